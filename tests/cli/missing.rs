//! Answers that rest on missing values.

use serde_json::json;
use site_diversity::{Record, study};

use crate::harness::{Desk, shared};

/// A is always clear, but did not report on the 2nd and 3rd. B and C are blocked in turn.
const GAPS: &str = "date,A,B,C\n2020-01-01,0,1,1\n2020-01-02,,0,1\n2020-01-03,,1,0\n\
    2020-01-04,0,1,1\n2020-01-05,0,0,0\n";

const RECORD: &str = "--record gaps.csv --blocked-from 1 --period all";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("gaps.csv", GAPS);
    desk
}

#[test]
fn a_cheaper_answer_with_missing_values_clear_draws_a_warning() {
    let desk = desk();
    let run =
        desk.run(&format!("solve {RECORD} --availability 80% --json --report page.html")).exits(0);
    let run =
        run.says("blocked they give 2 sites, and taken as clear 1 site").says("--min-reporting");
    assert_eq!(run.json()["missing"]["objective_if_clear"], 1);
    assert!(desk.read("page.html").contains("Rests on missing values"));

    let none = desk.run(&format!("solve {RECORD} --availability 100% --exclude C")).exits(1);
    none.says("they give no network, and taken as clear 1 site");
}

#[test]
fn missing_values_that_cost_nothing_draw_none() {
    let desk = desk();
    // With all three sites, they decide no outage.
    assert!(desk.json(&format!("solve {RECORD} --availability 100%")).get("missing").is_none());
    let line = format!("solve {RECORD} --availability 60% --json --report page.html");
    let run = desk.run(&line).exits(0);
    assert!(run.json().get("missing").is_none() && !run.err.contains("rests on"), "{}", run.err);
    assert!(!desk.read("page.html").contains("Rests on"));
}

#[test]
fn evaluate_counts_the_outages_that_they_decide() {
    let desk = desk();
    let missing = |sites: &str| desk.json(&format!("evaluate {RECORD} {sites}"))["missing"].clone();
    let figures = |down, missing| json!({"outage_samples": down, "from_missing_values": missing, "in_longest_outage": true});
    assert_eq!(missing("--site A"), figures(2, 2));
    assert_eq!(missing("--site A --site B"), figures(1, 1));
    assert_eq!(missing("--site B"), json!(null));
    let run = desk.run(&format!("evaluate {RECORD} --site A"));
    run.prints(
        "Missing values decide 2 of the 2 samples with the link down; the longest outage involves",
    );
}

#[test]
fn a_longest_outage_that_was_observed_does_not_involve_them() {
    let mut builder = Record::builder(["A", "B"], ["all"]).unwrap();
    // The missing value lies past the first block of 64 samples.
    for sample in 0..130 {
        builder.push(0, [(sample != 100).then_some(sample < 3), Some(false)]).unwrap();
    }
    let problem = builder.build().unwrap().problem(0.5).unwrap();
    let missing = study::evaluate(&problem, &[0]).unwrap().missing_outages().unwrap();
    assert_eq!((missing.outage_samples(), missing.from_missing_values()), (4, 1));
    assert!(!missing.in_longest_outage());
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_manual_states_what_they_cost() {
    let desk = Desk::new();
    std::fs::copy(shared("records/us-34-6hourly.csv"), desk.path("us.csv")).unwrap();
    let solve = |options| {
        desk.json(&format!("solve --record us.csv --blocked-from 3 --availability 99% {options}"))
    };
    assert_eq!(solve("")["missing"]["objective_if_clear"], 3);
    let options = ["", "--min-reporting 50%", "--min-reporting 75%", "--drop-incomplete"];
    assert_eq!(options.map(|options| solve(options)["objective"].clone()), [6, 5, 4, 2]);
}
