//! Every reference case: the right answer, with a certificate that verifies.

use std::fs;

use crate::harness::{Desk, column, number, shared, site_options};

/// Solves and verifies each row of a folder's `cases.csv`, whose columns are the file, values of
/// options, and the optimum.
fn check(folder: &str) {
    let folder = shared(folder);
    let cases =
        fs::read_to_string(folder.join("cases.csv")).expect("the reference data is missing");
    let rows: Vec<Vec<_>> = cases.lines().map(|line| line.split(',').collect()).collect();
    let (header, rows) = rows.split_first().unwrap();
    let answer = header.iter().position(|&name| name == "optimum").unwrap();
    assert!(!rows.is_empty());

    let desk = Desk::new();
    for row in rows {
        println!("{row:?}");
        let file = folder.join(row[0]);
        let mut problem: Vec<_> = (1..answer)
            .map(|column| format!("--{}={}", header[column].replace('_', "-"), row[column]))
            .collect();
        problem.extend(header.contains(&"blocked_from").then(|| "--record".to_owned()));
        problem.push(file.to_str().unwrap().to_owned());
        let problem: Vec<_> = problem.iter().map(String::as_str).collect();

        if row[answer] == "refused" {
            let message = desk.run_with("solve", &problem).exits(2).err;
            assert!(message.contains("row \"") || message.contains("column \""), "{message}");
        } else {
            solve_and_verify(&desk, &problem, row[answer]);
        }
    }
}

fn solve_and_verify(desk: &Desk, problem: &[&str], optimum: &str) {
    let (exit, status, optimum) = match optimum {
        "infeasible" => (1, "infeasible", "null"),
        optimum => (0, "optimal", optimum),
    };
    let solved = desk.run_with("solve --json --certificate proof", problem).exits(exit);
    let verified = desk.run_with("verify --json", &[problem, &["proof"]].concat()).exits(0);
    for run in [solved, verified] {
        assert_eq!(run.json()["status"], status);
        let run = run.prints(&format!("\"objective\": {optimum},"));
        run.prints(&format!("\"lower_bound\": {optimum},"));
    }
}

/// Solves and verifies each row of a file whose columns are the arguments and the optimum.
fn check_arguments(folder: &str, file: &str) {
    let (desk, folder) = (Desk::new(), shared(folder));
    let mut cases =
        csv::Reader::from_path(folder.join(file)).expect("the reference data is missing");
    let cases: Vec<_> = cases.records().map(Result::unwrap).collect();
    assert!(!cases.is_empty());
    for case in cases {
        println!("{case:?}");
        let mut line = csv::ReaderBuilder::new();
        let mut line = line.delimiter(b' ').has_headers(false).from_reader(case[0].as_bytes());
        let locate = |word: &str| match word.ends_with(".csv") {
            true => folder.join(word).display().to_string(),
            false => word.to_owned(),
        };
        let words: Vec<_> = line.records().next().unwrap().unwrap().iter().map(locate).collect();
        solve_and_verify(&desk, &Vec::from_iter(words.iter().map(String::as_str)), &case[1]);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn rules() {
    check_arguments("rules", "cases.csv");
}

#[test]
#[ignore = "needs ../shared/data"]
fn sums() {
    check_arguments("contracts", "sums.csv");
}

#[test]
#[ignore = "needs ../shared/data"]
fn contracts() {
    check_arguments("contracts", "cases.csv");
}

#[test]
#[ignore = "needs ../shared/data"]
fn tables() {
    check("tables");
}

#[test]
#[ignore = "needs ../shared/data"]
fn edge() {
    check("edge");
}

#[test]
#[ignore = "needs ../shared/data"]
fn records() {
    check("records");
}

#[test]
#[ignore = "needs ../shared/data"]
fn mps() {
    check("mps");
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_manual_states_what_independence_costs() {
    let desk = Desk::new();
    fs::copy(shared("records/europe-13-daily.csv"), desk.path("europe.csv")).unwrap();
    let record = "--record europe.csv --blocked-from 6";
    desk.run(&format!("table {record} --output months.csv")).exits(0);
    for target in [85, 90, 95, 98, 99] {
        let designs = desk.json(&format!("alternatives months.csv --availability {target}%"));
        let worst_month = |sites: &serde_json::Value| {
            let run = desk.run_with(&format!("evaluate {record} --json"), &site_options(sites));
            let months = column(&run.exits(0).json()["periods"], "availability");
            100.0 * months.as_array().unwrap().iter().map(number).fold(1.0, f64::min)
        };
        let mut worst: Vec<_> =
            designs["selections"].as_array().unwrap().iter().map(worst_month).collect();
        worst.sort_by(f64::total_cmp);
        let (assumed, count) = (&designs["objective"], worst.len());
        let (low, high) = (worst[0], worst[count - 1]);
        let met = worst.iter().filter(|&&worst| worst > f64::from(target) - 1e-9).count();
        let real = desk.run(&format!("solve {record} --availability {target}% --json")).json();
        let real = real["objective"].as_u64().map_or("all 13 fall short".into(), |n| n.to_string());
        let row = format!(
            "| {target}% | {assumed} | {count} | {met} | {low:.1}% to {high:.1}% | {real} |"
        );
        assert!(include_str!("../../docs/records.md").contains(&row), "{row}");
    }
}
