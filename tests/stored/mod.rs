//! The feature `serde`.

mod rules;
mod studies;

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use site_diversity::{
    BranchAndBound, CoveringProgram, Decimal, OutageTable, Problem, Record, Settings, Solution,
    Status, solve,
};

/// Three problems and a solution, as the first release stored them. It must always load.
const VERSION_1: &str = include_str!("version-1.json");

fn table() -> Problem {
    let rows = [
        ("La Palma", ["0.1", "0.30000000000000000001"]),
        ("München", ["0.5", "1e-400"]),
        ("Nemea", ["0.1", "1"]),
        ("Teide", ["0", "0.2"]),
    ];
    let table = OutageTable::from_rows(rows).unwrap().with_period_names(["jan", "jul"]).unwrap();
    let table = table.with_costs(["1000000000.01", "2.5", "0", "7"]).unwrap();
    table.problem_per_period([0.99, 0.9]).unwrap().exclude("Teide").unwrap()
}

fn record() -> Problem {
    let mut builder = Record::builder(["A", "B"], ["wet", "dry"]).unwrap();
    builder.push_at(0, 0, [true, false]).unwrap();
    builder.push_at(3600, 1, [Some(false), None]).unwrap();
    builder.push_at(7200, 1, [None, None]).unwrap();
    builder.push_at(10_800, 0, [true, true]).unwrap();
    builder.build().unwrap().problem(0.5).unwrap().require("A").unwrap()
}

fn program() -> Problem {
    let program = CoveringProgram::new(["a", "b", "c"]).unwrap();
    let program = program.with_row("ab", [(0, 0.1), (1, 0.2)], 0.3).unwrap();
    program.with_row("c", [(2, 1)], 0).unwrap().into()
}

fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), value, "{text}");
    // This format has no names, and nothing but a form itself tells where it ends.
    let bytes = postcard::to_allocvec(&(value, 7u8)).unwrap();
    let (back, after): (T, u8) = postcard::from_bytes(&bytes).unwrap();
    assert_eq!((&back, after), (value, 7));
}

#[test]
fn problems_and_their_solutions_come_back_equal() {
    let mut builder = Record::builder(["A", "B", "C"], ["x", "y"]).unwrap();
    for sample in 0..300 {
        builder.push(sample % 7 / 4, [2, 3, 5].map(|step| sample % step == 0)).unwrap();
    }
    let long = builder.build().unwrap().with_costs([3, 2, 2]).unwrap();
    assert_round_trip(&long);
    // The last is infeasible, and its periods' loads are infinite.
    for problem in
        [table(), record(), program(), long.problem(0.9).unwrap(), long.problem(1).unwrap()]
    {
        assert_round_trip(&problem);
        for settings in [Settings::new(), Settings::new().node_limit(0)] {
            assert_round_trip(
                &BranchAndBound::new().with_settings(settings).solve(&problem).unwrap(),
            );
        }
    }
    assert_round_trip(table().table().unwrap());
    assert_round_trip(program().program().unwrap());
    assert_round_trip(&"1.00000000000000000001e-900".parse::<Decimal>().unwrap());
}

fn stored(key: &str) -> Value {
    serde_json::from_str::<Value>(VERSION_1).unwrap()[key].take()
}

#[test]
fn version_1_still_loads() {
    for (key, problem) in [("table", table()), ("record", record()), ("program", program())] {
        assert_eq!(serde_json::from_value::<Problem>(stored(key)).unwrap(), problem);
    }
    let solution: Solution = serde_json::from_value(stored("solution")).unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    assert_eq!(solution.selected_names(), ["La Palma", "München", "Nemea"]);
    assert_eq!(solution.objective(), Some(&"1000000002.51".parse().unwrap()));
    assert_eq!(solution.periods(), solve(&table()).unwrap().periods());
    assert!(solution.certificate().unwrap().verify(&table()).unwrap().is_optimal());
}

#[test]
fn what_a_constructor_refuses_is_refused() {
    for (key, pointer, value, words) in [
        ("table", "/version", json!(4), "version 4"),
        ("table", "/model/table/version", json!(2), "version 2"),
        ("table", "/model/table/outages/1/0", json!("1.5"), r#"site "München", period 1"#),
        ("table", "/model/table/outages/1/0", json!("NaN"), "not a finite number"),
        ("table", "/model/table/outages/1/0", json!(0.5), "expected a string"),
        ("table", "/model/table/outages/1", json!(["0.5"]), "expected 2 values, found 1"),
        ("table", "/model/table/sites", json!(["A"]), "outages: expected 1 values, found 4"),
        ("table", "/model/table/sites/0", json!("Nemea"), "both named"),
        ("table", "/model/table/costs/0", json!("-1"), "negative"),
        ("table", "/targets", json!(["0.9"]), "availability: expected 2"),
        ("table", "/required", json!([3]), "both required and excluded"),
        ("table", "/required", json!([4]), "out of range"),
        ("record", "/model/record/samples/0/1", json!("1x"), "sample 1: expected 0"),
        ("record", "/model/record/samples/0/1", json!("1"), "expected 2 values"),
        ("record", "/model/record/samples/1/0", json!(0), "has no samples"),
        ("record", "/model/record/times", json!([0]), "times: expected 3"),
        ("record", "/model/record/times/1", json!(0), "not after"),
        ("record", "/model/record/missing_values", json!(5), "only 4 values"),
        ("program", "/model/program/rows/0/gains/0/0", json!(9), "out of range"),
        ("program", "/targets", json!(["0.9"]), "targets: expected 0"),
        ("solution", "/lower_bound", json!("1"), "contradicts the objective"),
        ("solution", "/selected", json!([2, 1, 0]), "must rise"),
        ("solution", "/selected_names", json!([]), "one for each"),
        ("solution", "/stop_reason", json!("time_limit"), "a proved answer has none"),
        ("solution", "/periods/0/achieved", json!("0.5"), "contradicts its figures"),
        ("solution", "/periods/0/load", json!("NaN"), "not a number"),
    ] {
        let mut form = stored(key);
        *form.pointer_mut(pointer).unwrap() = value;
        let error = match key {
            "solution" => serde_json::from_value::<Solution>(form).unwrap_err(),
            _ => serde_json::from_value::<Problem>(form).unwrap_err(),
        };
        assert!(error.to_string().contains(words), "{pointer}: {error}");
    }
}

#[test]
fn a_misspelt_field_is_not_passed_over() {
    let text = stored("table").to_string().replace("\"costs\"", "\"cost\"");
    let error = serde_json::from_str::<Problem>(&text).unwrap_err();
    assert!(error.to_string().contains("unknown field `cost`"), "{error}");
}
