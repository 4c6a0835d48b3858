//! The studies' results.

use serde_json::{Value, json};
use site_diversity::study::{
    self, BestAvailability, Conflict, Evaluation, Frontier, HeldOut, Importance, Margin, Question,
};
use site_diversity::{Record, Rule, Settings, solve};

use super::assert_round_trip;
use super::rules::ruled;

/// One of each, as release 0.2.0 stored them. It must always load.
const VERSION_1: &str = include_str!("studies-1.json");

type Results = (Evaluation, Frontier, BestAvailability, Margin, Importance, Conflict, [HeldOut; 2]);

fn three_years() -> Record {
    let mut builder = Record::builder(["A", "B", "C"], ["all"]).unwrap();
    for day in 0..3 * 365 {
        builder.push_at(day * 86_400, 0, [2, 3, 5].map(|step| day % step == 0)).unwrap();
    }
    builder.build().unwrap()
}

fn results(settings: &Settings) -> Results {
    let (record, problem) = (three_years(), ruled());
    let held_out = |target| {
        let problem = record.problem(target).unwrap();
        study::held_out(&problem, &solve(&problem).unwrap(), 0.8, settings).unwrap()
    };
    let capped = record.problem(0.9).unwrap().with_rule(Rule::MaxSites(1)).unwrap();
    let solution = solve(&problem).unwrap();
    (
        study::evaluate(&capped, &[0, 1]).unwrap(),
        study::frontier(&problem, None, settings).unwrap(),
        study::best_availability(&problem, &10.into(), settings).unwrap(),
        study::best_margin(&problem, &solution, settings).unwrap(),
        study::site_importance(&problem, solution.selected(), settings).unwrap(),
        study::conflict(&capped, settings).unwrap().unwrap(),
        [0.8, 0.9999].map(held_out),
    )
}

#[test]
fn results_come_back_equal() {
    assert_round_trip(&results(&Settings::new()));
    assert_round_trip(&results(&Settings::new().node_limit(1)));
}

#[test]
fn version_1_still_loads_whole_and_displays() {
    let results: Results = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(json!(results), serde_json::from_str::<Value>(VERSION_1).unwrap());
    let (evaluation, frontier, best, margin, importance, conflict, [design, _]) = results;
    for (text, words) in [
        (evaluation.to_string(), "\n  broken: at most 1 site in all, but 2 are chosen\n  1970: "),
        (frontier.to_string(), "1 point\n  cost 9.5: 80% with München, Nemea, Teide"),
        (best.to_string(), "80% at cost 9.5"),
        (margin.to_string(), "best margin: optimal"),
        (importance.to_string(), "München: 0% if it fails; infeasible without it"),
        (conflict.to_string(), "conflicts with this rule: at most 1 site in all."),
        (
            design.to_string(),
            "1 above the plain solution\n  all: expect 93.33%, and at least 92.67%",
        ),
    ] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn fields_that_contradict_each_other_are_refused() {
    for (pointer, value, words) in [
        ("/0/names", json!([]), "each with a name"),
        ("/1/version", json!(2), "version 2"),
        ("/1/points/0/outage", json!("1.5"), "between 0 and 1"),
        ("/2/answer/target", json!("1"), "must meet"),
        ("/6/0/confidence", json!("80"), "below 1"),
    ] {
        let mut form: Value = serde_json::from_str(VERSION_1).unwrap();
        *form.pointer_mut(pointer).unwrap() = value;
        let error = serde_json::from_value::<Results>(form).unwrap_err();
        assert!(error.to_string().contains(words), "{pointer}: {error}");
    }
}

#[test]
fn an_answer_to_each_question_comes_back_equal() {
    let capped = three_years().problem(0.9).unwrap().with_rule(Rule::MaxSites(1)).unwrap();
    for problem in [three_years().problem(0.8).unwrap(), capped] {
        for question in [
            Question::Cheapest,
            Question::BestMargin,
            Question::Confidence(0.8),
            Question::MaxCost(2.into()),
        ] {
            let answer = study::answer(&problem, &question, &Settings::new(), |it, _| solve(it));
            assert_round_trip(&answer.unwrap());
        }
    }
}
