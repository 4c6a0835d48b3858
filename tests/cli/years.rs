//! A record's years: each by itself, and designs for those to come.

use serde_json::{Value, json};

use crate::harness::{Desk, column, number};

const RECORD: &str = "--record synthetic-record.csv --blocked-from 1";

#[test]
fn evaluate_shows_each_year() {
    let desk = Desk::new();
    let samples = "2001-01-01,0\n2001-01-02,0\n2001-02-01,0\n2002-02-01,1\n2002-02-02,0\n";
    desk.write("two.csv", format!("time,A\n{samples}"));
    let line = "evaluate --record two.csv --blocked-from 1 --site A --availability 100%,60%";
    let answer = desk.json(line);
    assert_eq!(column(&answer["years"], "year"), json!([2001, 2002]));
    assert_eq!(column(&answer["years"], "availability"), json!([1.0, 0.5]));
    assert_eq!(column(&answer["years"], "met"), json!([true, false]));
    assert_eq!(
        (&answer["years"][1]["worst_period"], &answer["years_met"]),
        (&json!("feb"), &json!(1))
    );
    let run = desk.run(&format!("{line} --report page")).exits(0);
    run.prints("feb 50.00% 2 missed in 1 period")
        .prints("Target met in 1 of 1 whole year (the record has 1 more only in part)");
    assert!(desk.read("page").contains("Target met in 1 of 1 whole year"));
}

#[test]
fn a_supported_design_says_what_its_caution_costs() {
    let desk = Desk::new();
    let line = format!("solve {RECORD} --availability 85%");
    let plain = desk.run(&format!("{line} --json")).says("3 years").says("--confidence").json();
    let run = desk.run(&format!("{line} --confidence 80% --json --certificate proof")).exits(0);
    assert!(!run.err.contains("fitted"));
    let (answer, study) = (run.json(), run.json()["held_out"].clone());
    assert_eq!((&study["supported"], &study["confidence"]), (&json!(true), &json!(0.8)));
    assert_eq!(study["years"], json!([2001, 2002, 2003]));
    assert_eq!(study["plain_objective"], plain["objective"]);
    let extra = number(&answer["objective"]) - number(&plain["objective"]);
    assert_eq!(number(&study["extra_cost"]), extra);
    assert_eq!(answer["status"], if extra == 0.0 { "optimal" } else { "feasible" });
    assert_eq!(study["periods"].as_array().unwrap().len(), 12);
    for period in study["periods"].as_array().unwrap() {
        assert!((0.85..=number(&period["expected"])).contains(&number(&period["lower_bound"])));
    }
    let verdict = desk.json(&format!("verify {RECORD} proof --availability 85%"));
    assert_eq!(verdict["selected"], answer["selected"]);
    let run = desk.run(&format!("{line} --confidence 0.8 --report page")).exits(0);
    run.prints("supported at 80% confidence").prints("The caution costs");
    assert!(desk.read("page").contains("Lower bound at 80% confidence"));
}

#[test]
fn a_design_that_the_record_cannot_support_is_not_given() {
    let desk = Desk::new();
    desk.run("generate --sites 40 --samples 1095 --interval 24 --output daily.csv").exits(0);
    let line = "solve --record daily.csv --blocked-from 1 --availability 99.9% --confidence 80%";
    desk.run(&format!("{line} --report page")).exits(1).prints("Unsupported").prints("too short");
    assert!(!desk.read("page").contains("roved optimal"));
    let answer = desk.run(&format!("{line} --json")).exits(1).json();
    assert_eq!(answer["held_out"]["supported"], false);
    assert_eq!((&answer["selected"], &answer["objective"]), (&json!([]), &Value::Null));
}

#[test]
fn a_stop_leaves_every_site_if_the_rules_allow_that() {
    let desk = Desk::new();
    let line = format!("solve {RECORD} --availability 85% --confidence 80% --time-limit 0");
    let answer = desk.json(&line);
    assert_eq!((&answer["objective"], &answer["stop_reason"]), (&json!(16), &json!("time_limit")));
    let capped = desk.run(&format!("{line} --max-sites 10 --json")).exits(3).json();
    assert_eq!(capped["status"], "unknown");
}

#[test]
fn confidence_needs_three_years_of_a_record() {
    let desk = Desk::new();
    for options in [
        "small.csv --confidence 80%".to_owned(),
        format!("{RECORD} --confidence 80% --period year"),
        format!("{RECORD} --confidence 80% --validate-from 2003-01-01"),
        format!("{RECORD} --confidence 100%"),
        format!("{RECORD} --confidence 80% --method greedy"),
    ] {
        desk.refuses(&format!("solve {options} --availability 85%"), "--confidence");
    }
}

#[test]
fn synthetic_years_can_be_made_to_differ() {
    let desk = Desk::new();
    let spread = |option: &str| {
        desk.run(&format!("generate --sites 1 --samples 8000 --interval 6 --output r {option}"))
            .exits(0);
        let answer = desk.json("evaluate --record r --blocked-from 1 --period all --site S1");
        let years: Vec<_> =
            (0..5).map(|year| number(&answer["years"][year]["availability"])).collect();
        years.iter().fold(0.0, |most, year| year.max(most))
            - years.iter().fold(1.0, |least, year| year.min(least))
    };
    assert!(spread("--variability 0.15") > 2.0 * spread(""));
}
