use serde_json::json;

use crate::harness::{Desk, column};

#[test]
fn evaluate_has_the_shape_of_solve() {
    let desk = Desk::new();
    let solved = desk.json("solve priced.csv --availability 90%");
    let given = desk.json("evaluate priced.csv --availability 90% --site B --site A");
    for field in ["objective", "selected", "periods", "tightest_period"] {
        assert_eq!(given[field], solved[field]);
    }
    assert_eq!((&given["status"], &given["lower_bound"]), (&json!("feasible"), &json!(null)));
    desk.run("evaluate priced.csv --site A").exits(0).prints("Worst period: dry, 50.00%");
    let missed = desk.run("evaluate priced.csv --site A --availability 90% --json").exits(1);
    assert_eq!(missed.json()["status"], "infeasible");
    desk.run("evaluate triangle.mps --site a").exits(1).prints("1 of 3 rows: bc");
}

#[test]
fn the_frontier_rises_with_the_budget() {
    let desk = Desk::new();
    let frontier = desk.json("frontier small.csv");
    assert_eq!(column(&frontier["points"], "cost"), json!([1, 2, 3, 4]));
    assert_eq!(column(&frontier["points"], "availability"), json!([0.8, 0.95, 0.99, 0.991]));
    assert_eq!(frontier["points"][1]["selected"], json!(["A", "B"]));
    assert_eq!(frontier["complete"], true);
    desk.run("frontier small.csv").prints("4 points, all proven").prints("2 95.00% 5.00e-2 A, B\n");

    let capped = desk.json("frontier priced.csv --max-cost 10.5 --require C");
    assert_eq!(column(&capped["points"], "cost"), json!([9, 10.5]));
    assert_eq!(desk.json("frontier priced.csv --max-cost 1")["points"], json!([]));
}

#[test]
fn alternatives_say_whether_they_are_all() {
    let desk = Desk::new();
    let line = "alternatives small.csv --availability 90%";
    let mut all = desk.json(line)["selections"].as_array().unwrap().clone();
    all.sort_by_key(ToString::to_string);
    assert_eq!(json!(all), json!([["A", "B"], ["A", "C"], ["B", "C"]]));
    for (limit, complete) in [(2, false), (3, true)] {
        let some = desk.json(&format!("{line} --limit {limit}"));
        assert_eq!(some["selections"].as_array().unwrap().len(), limit);
        assert_eq!(some["complete"], complete);
    }
    desk.run(&format!("{line} --require C")).prints("In every one listed:\n C\n");
    let none = desk.run("alternatives small.csv --availability 100% --json").exits(1).json();
    assert_eq!((&none["selections"], &none["complete"]), (&json!([]), &json!(true)));
}

#[test]
fn importance_prices_the_loss_of_each_site() {
    let desk = Desk::new();
    let study = desk.json("importance priced.csv --availability 90%");
    assert_eq!(column(&study["sites"], "name"), json!(["A", "B"]));
    assert_eq!(column(&study["sites"], "availability_if_failed"), json!([0.5, 0.5]));
    assert_eq!(column(&study["sites"], "periods_missed_if_failed"), json!([["wet"], ["dry"]]));
    let optima = column(&study["sites"], "optimum_without");
    assert_eq!(column(&optima, "objective"), json!([11.25, 10.5]));
    let run = desk.run("importance priced.csv --availability 95% --site A --site B --site C");
    run.exits(0).prints("A 90.00% 1 of 2 infeasible").prints("C 95.00% 0 of 2 cost 3.75");
    desk.run("importance priced.csv --availability 100%").exits(1).prints("Infeasible");
}

#[test]
fn a_stopped_study_says_that_it_is_unproven() {
    let desk = Desk::new().with_hard_table();
    for study in
        ["frontier", "alternatives --availability 99.999", "importance --availability 99.999"]
    {
        let line = format!("{study} hard.csv --node-limit 2");
        let result = desk.json(&line);
        assert_eq!(
            (&result["complete"], &result["stop_reason"]),
            (&json!(false), &json!("node_limit"))
        );
        desk.run(&line).exits(0).prints("stopped at the node limit");
    }
}
