//! Versions 2 and 3: positions, rules and what they lead to.

use serde::Serialize;
use serde_json::{Value, json};
use site_diversity::{
    BranchAndBound, Demand, Group, Linear, Period, Position, Problem, Relation, Rule, Satellite,
    Settings, Solution, Status, generate, solve, study,
};

use super::{assert_round_trip, stored, table};

/// A problem with every kind of rule, and its solution, as release 0.2.0 stored them. It must
/// always load.
const VERSION_2: &str = include_str!("version-2.json");

pub(crate) fn ruled() -> Problem {
    let places = [(28.76, -17.89), (48.14, 11.58), (37.82, 22.66), (28.3, -16.51)];
    let problem = table().table().unwrap().problem(0.4).unwrap();
    let problem = problem.with_positions(places.map(|(north, east)| Position::new(north, east)));
    let rules = [
        Rule::AtMost(1, Group::new("islands", [0, 3])),
        Rule::AtLeast(1, Group::new("mainland", [1, 2])),
        Rule::MaxSites(3),
        Rule::MinDistance(200.1),
        Rule::Satellite(Satellite::new(-5.0).unwrap().with_min_elevation(20.5).unwrap()),
        Rule::MinClear(2),
    ];
    problem.unwrap().with_rules(rules).unwrap()
}

fn version(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap()["version"].take()
}

#[test]
fn version_2_is_written_only_where_version_1_cannot_say_it() {
    assert_eq!(serde_json::to_value(table()).unwrap(), stored("table"));
    let placed = table().with_positions([Position::new(1.0, -2.0), None, None, None]).unwrap();
    let capped = |most| table().with_rule(Rule::MaxSites(most)).unwrap();
    for (problem, status, solution_version) in [
        (placed, Status::Optimal, 1),
        (capped(2), Status::Infeasible, 2),
        (ruled(), Status::Optimal, 2),
    ] {
        let solution = solve(&problem).unwrap();
        assert_eq!((version(&problem), version(&solution)), (json!(2), json!(solution_version)));
        assert_eq!(solution.status(), status);
        assert_round_trip(&problem);
        assert_round_trip(&solution);
    }
    let mut stopped =
        BranchAndBound::new().with_settings(Settings::new().time_limit(Default::default()));
    let unknown = stopped.solve(&capped(2)).unwrap();
    assert_eq!((unknown.status(), version(&unknown)), (Status::Unknown, json!(2)));
    assert_round_trip(&unknown);
}

#[test]
fn version_2_still_loads() {
    let (problem, solution): (Problem, Solution) = serde_json::from_str(VERSION_2).unwrap();
    assert_eq!(problem, ruled());
    assert_eq!(solution.periods(), solve(&problem).unwrap().periods());
    assert!(solution.certificate().unwrap().verify(&problem).unwrap().is_optimal());
}

#[test]
fn a_bad_rule_or_position_is_refused() {
    for (pointer, value, words) in [
        ("/0/version", json!(1), "need version 2"),
        ("/0/positions/0/latitude", json!("91"), "not a latitude"),
        ("/0/positions/0", json!(null), "La Palma"),
        ("/0/rules/0/at_most/sites", json!([9]), "has the index 9"),
        ("/0/rules/2", json!({"max_height": 3}), "unknown variant"),
        ("/0/rules/3/min_distance", json!("NaN"), "distance"),
        ("/0/rules/4/satellite/longitude", json!("400"), "longitude"),
        ("/1/periods/0/target", json!("0.4 for 400 above 10"), "at most a satellite"),
        ("/1/status", json!("unknown"), "contradicts the objective"),
    ] {
        let mut form: Value = serde_json::from_str(VERSION_2).unwrap();
        *form.pointer_mut(pointer).unwrap() = value;
        let error = serde_json::from_value::<(Problem, Solution)>(form).unwrap_err();
        assert!(error.to_string().contains(words), "{pointer}: {error}");
    }
}

#[test]
fn version_3_is_written_only_for_the_newer_rules() {
    let record = generate::Weather::new(4, 3 * 365, 1).interval(24).record().unwrap();
    let plain = record.problem(0.5).unwrap();
    for rule in [
        Rule::Linear(
            Linear::new("sum", [(0, "-0.1"), (2, "1e-20")], Relation::Equal, "-0.1").unwrap(),
        ),
        Rule::Needs("S2".into(), "S1".into()),
        Rule::Availability(Period::EachMonth, "0.95".parse().unwrap()),
        Rule::Survive(1),
        Rule::Demand(Demand::new(2.5, [1.0, 1.5, 0.0, 3.0]).unwrap()),
        Rule::max_outage("2d").unwrap(),
    ] {
        let problem = plain.clone().with_rule(rule.clone()).unwrap();
        assert_eq!(version(&problem), 3, "{rule}");
        assert_round_trip(&problem);
        assert_round_trip(&solve(&problem).unwrap());
        assert_round_trip(&study::evaluate(&problem, &[1]).unwrap());
        assert_round_trip(&study::worst_loss(&problem, &[1, 2]).unwrap());

        let mut older = serde_json::to_value(&problem).unwrap();
        older["version"] = json!(2);
        let error = serde_json::from_value::<Problem>(older).unwrap_err();
        assert!(error.to_string().contains("needs version 3"), "{error}");
    }

    let conflict = |rule| {
        let problem = plain.clone().with_rule(rule).unwrap();
        study::conflict(&problem, &Settings::new()).unwrap().unwrap()
    };
    assert_eq!([Rule::MaxSites(0), Rule::Survive(4)].map(|rule| version(&conflict(rule))), [1, 3]);
    assert_round_trip(&conflict(Rule::Survive(4)));

    let question = study::Question::ConfidenceWithMargin(0.6);
    let answer = study::answer(&plain, &question, &Settings::new(), |it, _| solve(it)).unwrap();
    assert_eq!(version(&answer), 3);
    assert_round_trip(&answer);
}

#[test]
fn a_condition_is_refused_by_its_name() {
    let problem = table().with_condition("link budget", |_: &[usize]| true).unwrap();
    assert!(serde_json::to_string(&problem).unwrap_err().to_string().contains("link budget"));
}
