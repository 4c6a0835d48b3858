//! Every reference case: the right answer, with a certificate that verifies.

use std::fs;
use std::path::Path;

use crate::harness::Desk;

/// Solves and verifies each row of a folder's `cases.csv`, whose columns are the file, values of
/// options, and the optimum.
fn check(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(folder);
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
        let mut problem: Vec<_> = problem.iter().map(String::as_str).collect();

        let solved = desk.run_with("solve --json --certificate proof", &problem);
        let (exit, status, optimum) = match row[answer] {
            "refused" => {
                let message = solved.exits(2).err;
                assert!(message.contains("row \"") || message.contains("column \""), "{message}");
                continue;
            }
            "infeasible" => (1, "infeasible", "null"),
            optimum => (0, "optimal", optimum),
        };
        problem.push("proof");
        for run in [solved.exits(exit), desk.run_with("verify --json", &problem).exits(0)] {
            assert_eq!(run.json()["status"], status);
            let run = run.prints(&format!("\"objective\": {optimum},"));
            run.prints(&format!("\"lower_bound\": {optimum},"));
        }
    }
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
