//! Several targets, a lost site, capacities and the longest outage, in the command.

use approx::assert_relative_eq;
use serde_json::json;

use crate::harness::{Desk, column, number};

const RECORD: &str = "--record days.csv --blocked-from 1";

/// In `days.csv`, A is blocked on four days in a row of January 2001, B on every tenth day, and C
/// on every other. It has one day of 2004.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write(
        "links.csv",
        "site,cost,rate,jan,jul\nA,1,10,0.1,0\nB,2,25,0.1,0.1\nC,4,15,0,0.1\nD,8,,0.5,0.5\n",
    );
    let mut text = "date,A,B,C\n".to_owned();
    let months = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].into_iter().zip(1..);
    let days = months.flat_map(|(days, month)| (1..=days).map(move |day| (month, day)));
    let dates = (2001..).flat_map(|year| days.clone().map(move |(month, day)| (year, month, day)));
    for (count, (year, month, day)) in dates.take(3 * 365 + 1).enumerate() {
        let [a, b, c] = [(1..5).contains(&count), count % 10 == 9, count % 2 == 1].map(u8::from);
        text += &format!("{year}-{month:02}-{day:02},{a},{b},{c}\n");
    }
    desk.write("days.csv", text);
    desk
}

#[test]
fn each_term_changes_the_answer_and_its_proof() {
    let desk = desk();
    let (table, record) = (
        "links.csv --periods jan,jul --availability 90%",
        &*format!("{RECORD} --availability 95%"),
    );
    for (plain, term, selected) in [
        (table, "--availability all=99%", json!(["A", "B"])),
        (table, "--survive 1", json!(["A", "B"])),
        (table, "--demand 12 --capacity-column rate --exclude D", json!(["B"])),
        (record, "--availability each-month=95%", json!(["A", "B"])),
        (record, "--availability year=99.9%", json!(["A", "B"])),
        (record, "--max-outage 1d", json!(["A", "B"])),
    ] {
        assert_eq!(desk.json(&format!("solve {plain}"))["selected"], json!(["A"]));
        let answer = desk.json(&format!("solve {plain} {term} --certificate proof"));
        assert_eq!(
            answer["selected"].as_array().unwrap().len(),
            selected.as_array().unwrap().len(),
            "{term}"
        );
        assert_eq!(desk.json(&format!("verify {plain} {term} proof"))["status"], "optimal");
        desk.run(&format!("verify {plain} proof")).exits(1);
        let all = desk.json(&format!("alternatives {plain} {term}"));
        assert!(all["selections"].as_array().unwrap().contains(&selected), "{term}: {all}");
        if !term.contains("--exclude") {
            desk.run(&format!("evaluate {plain} {term} --site A")).exits(1);
            desk.run(&format!("evaluate {plain} {term} --site A --site B")).exits(0);
        }

        let only_a = format!("solve {plain} {term} --require A --max-sites 1 --json");
        assert!(
            desk.run(&only_a).exits(1).json()["conflict"].as_array().unwrap().len() >= 2,
            "{term}"
        );
        desk.refuses(&format!("solve {plain} {term} --method greedy"), "cannot express the rule");
        desk.refuses(&format!("solve {plain} {term} --veripb out"), "--veripb");
    }
}

#[test]
fn a_short_period_is_left_out_with_a_note() {
    let run = desk().run(&format!("solve {RECORD} --availability year=99% --json")).exits(0);
    assert_eq!(column(&run.json()["periods"], "name"), json!(["2001", "2002", "2003"]));
    run.says("under a tenth").says("2004");
}

#[test]
fn a_further_target_holds_on_the_frontier_and_within_a_budget() {
    let desk = desk();
    let frontier =
        desk.json("frontier links.csv --periods jan,jul --availability all=99% --max-cost 4");
    assert_eq!(column(&frontier["points"], "cost"), json!([3]));
    desk.run("solve links.csv --periods jan,jul --availability all=99% --max-cost 2").exits(1);
    let problem = format!("{RECORD} --availability each-month=95%");
    let answer = desk.json(&format!("solve {problem} --max-cost 2 --certificate proof"));
    let target = &answer["budget"]["target"];
    desk.run(&format!("verify {problem} --availability {target} proof")).exits(0);
}

#[test]
fn a_confidence_goes_with_the_best_margin_and_the_terms() {
    let line = format!(
        "solve {RECORD} --availability each-month=80% --max-outage 2d --confidence 80% --best-margin"
    );
    let desk = desk();
    let answer = desk.json(&line);
    assert_eq!(
        (&answer["held_out"]["supported"], &answer["best_margin"]["proven"]),
        (&json!(true), &json!(true))
    );
    assert_eq!(answer["held_out"]["periods"][0]["name"], "any jan");
    desk.run(&format!("{line} --report page.html")).exits(0);
}

#[test]
fn held_back_samples_are_judged_by_the_same_terms() {
    let line =
        format!("solve {RECORD} --availability year=80% --survive 1 --validate-from 2003-01-01");
    let unseen = &desk().json(&line)["validation"];
    assert_eq!(column(&unseen["periods"], "name"), json!(["2003"]));
    assert_relative_eq!(number(&unseen["periods"][0]["outage"]), 36.0 / 365.0, epsilon = 1e-12);
}

#[test]
fn a_bad_term_is_refused_with_its_cause() {
    let desk = desk();
    desk.write("negative.csv", "site,rate,all\nA,-3,0.1\n");
    let rows = (0..40)
        .map(|site| format!("s{site},{},0.1\n", 1_000_003 * (site + 1) * (site + 7) % 99_999_989));
    desk.write("fine.csv", rows.fold("site,rate,all\n".to_owned(), |text, row| text + &row));
    for (options, message) in [
        ("links.csv --periods jan,jul --availability week=99%", "unknown kind \"week\""),
        (
            "links.csv --periods jan,jul --availability all=99% --availability all=98%",
            "given twice",
        ),
        ("links.csv --periods jan,jul --availability 98%", "given twice"),
        ("links.csv --periods jan,jul --availability all=0.9,0.8", "one target"),
        ("links.csv --periods jan,jul --availability all=101", "above 100%"),
        ("links.csv --periods jan,jul --availability each-month=99%", "needs a record"),
        ("links.csv --periods jan,jul --survive -1", "--survive"),
        ("links.csv --periods jan,jul --demand 10", "--capacity-column"),
        ("links.csv --periods jan,jul --capacity-column rate", "--demand"),
        ("links.csv --periods jan,jul --demand 10 --capacity-column rate", "line 5, column 3"),
        ("links.csv --periods jan,jul --demand 0 --capacity-column rate --exclude D", "above zero"),
        (
            "links.csv --periods jan,jul --demand 10 --capacity-column rate --min-clear 2",
            "--min-clear",
        ),
        ("negative.csv --demand 10 --capacity-column rate", "negative"),
        ("fine.csv --demand 900000000 --capacity-column rate", "distinct sums"),
        ("links.csv --periods jan,jul --max-outage 6h", "needs a record"),
        (&format!("{RECORD} --max-outage 6h"), "shorter than the record's step"),
        (&format!("{RECORD} --max-outage 6"), "with a unit"),
    ] {
        desk.refuses(&format!("solve {options} --availability 90%"), message);
    }
    desk.refuses("export links.csv --periods jan,jul --availability all=99%", "not linear");
}
