//! Serde files. Each value is stored as JSON, and as postcard, which has no names for its fields
//! and is what a pickle holds.

use std::fs;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use site_diversity::report::{History, Report};
use site_diversity::study::{self, Answer};
use site_diversity::{Group, Position, Problem, Rule, Satellite, Solution, Status, io};

use super::folder;
use crate::released::{Outcome, decimal};

/// Reads a value from both formats, and asserts that neither has lost anything.
fn load<T: Serialize + DeserializeOwned>(name: &str) -> T {
    let read = |ending| fs::read(folder().join(format!("serde/{name}.{ending}"))).unwrap();
    let (json, bytes): (Value, _) =
        (serde_json::from_slice(&read("json")).unwrap(), read("postcard"));
    let named: T =
        serde_json::from_value(json.clone()).unwrap_or_else(|error| panic!("{name}.json: {error}"));
    let (unnamed, rest): (T, _) = postcard::take_from_bytes(&bytes)
        .unwrap_or_else(|error| panic!("{name}.postcard: {error}"));
    assert!(rest.is_empty(), "{name}.postcard has {} bytes left over", rest.len());
    for value in [&named, &unnamed] {
        assert!(serde_json::to_value(value).unwrap() == json, "{name} is written back otherwise");
    }
    unnamed
}

/// A table with every kind of rule.
fn ruled() -> Result<Problem, Box<dyn std::error::Error>> {
    let file = io::TableReader::new().read(fs::File::open(folder().join("table.csv"))?)?;
    let problem = file.table().problem(0.95)?.with_positions(file.positions().to_vec())?;
    Ok(problem.require("S2")?.exclude("S3")?.with_rules([
        Rule::AtMost(1, Group::new("a", [0, 5, 10, 15, 20])),
        Rule::AtLeast(2, Group::new("b", [1, 6, 11, 16, 21])),
        Rule::MaxSites(9),
        Rule::MinDistance(300.5),
        Rule::Satellite(Satellite::new(-5.0)?.with_min_elevation(20.5)?),
        Rule::MinClear(2),
    ])?)
}

#[test]
fn a_problem_keeps_its_rules() -> Outcome {
    let (problem, ..): (Problem, Solution) = load("optimal");
    assert_eq!(problem, ruled()?);
    let (rules, positions): (Vec<Rule>, Vec<Option<Position>>) = load("rules");
    assert_eq!((&rules[..], &positions[..]), (problem.rules(), problem.positions()));
    Ok(())
}

#[test]
fn solutions_load_and_verify() -> Outcome {
    for (name, status) in [
        ("optimal", Status::Optimal),
        ("infeasible", Status::Infeasible),
        ("unknown", Status::Unknown),
        ("rounded", Status::Optimal),
        ("program", Status::Optimal),
    ] {
        let (problem, solution): (Problem, Solution) = load(name);
        assert_eq!(solution.status(), status, "{name}");
        assert_eq!(solution.rounding_hint().is_some(), name == "rounded");
        let verified = solution.certificate().unwrap().verify(&problem)?;
        assert_eq!(verified.selected(), solution.selected(), "{name}");
        assert_eq!(verified.lower_bound(), solution.lower_bound(), "{name}");
    }
    Ok(())
}

#[test]
fn the_studies_load() {
    let evaluation: study::Evaluation = load("evaluation");
    assert_eq!((evaluation.years().len(), evaluation.broken_rules().len()), (3, 1));
    let frontier: study::Frontier = load("frontier");
    assert!(frontier.is_complete() && frontier.points().last().unwrap().cost() <= &decimal("250"));
    let importance: study::Importance = load("importance");
    assert!(importance.sites().iter().any(|site| site.name() == "S2"));
    assert_eq!(load::<study::Conflict>("conflict").rules(), [Rule::MaxSites(1)]);
}

/// The answers hold the other studies' results: the margin, the held-out design and the budget.
#[test]
fn an_answer_to_each_question_loads_and_reports() -> Outcome {
    let (problem, answers, history): (Problem, Vec<Answer>, History) = load("answers");
    assert_eq!(answers.len(), 5);
    for answer in &answers {
        let report = Report::of_answer(&problem, answer)?.history(&history).to_string();
        let selected = answer.network().map_or(&[][..], Solution::selected_names);
        assert!(selected.iter().all(|name| report.contains(name)), "{report}");
    }
    assert_eq!(answers.iter().filter(|answer| answer.network().is_some()).count(), 4);
    Ok(())
}
