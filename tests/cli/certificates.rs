use std::fs;

use serde_json::json;

use crate::harness::Desk;

const EUROPE: &str = "europe-13.csv --availability 99%";

#[test]
fn what_solve_claims_verify_confirms() {
    let desk = Desk::new().with_hard_table();
    let record = "--record synthetic-record.csv --blocked-from 1 --availability 97%";
    for (problem, options, status) in [
        (EUROPE, "", "optimal"),
        (EUROPE, "--method paper", "optimal"),
        (EUROPE, "--best-margin", "optimal"),
        ("europe-13.csv --availability 95% --require Oslo --exclude Roma", "", "optimal"),
        ("europe-13.csv --availability 99.9%", "", "infeasible"),
        ("hard.csv --availability 99.999%", "--node-limit 5", "feasible"),
        ("triangle.mps", "", "optimal"),
        (record, "", "optimal"),
        (&format!("{record} --validate-from 2003-01-01"), "", "optimal"),
    ] {
        let run = desk.run(&format!("solve {problem} {options} --certificate proof --json"));
        let answer = run.exits(i32::from(status == "infeasible")).json();
        let verdict = desk.json(&format!("verify {problem} proof"));
        assert_eq!((&verdict["verified"], &verdict["status"]), (&json!(true), &json!(status)));
        for field in ["status", "objective", "lower_bound", "selected"] {
            assert_eq!(verdict[field], answer[field], "{problem} {options}");
        }
    }
}

#[test]
fn a_certificate_of_another_problem_is_rejected() {
    let desk = Desk::new();
    desk.run(&format!("solve {EUROPE} --certificate proof")).exits(0);
    desk.run("verify europe-13.csv proof --availability 99%").exits(0).prints("Verified");
    for other in [
        "europe-13.csv --availability 95%",
        "europe-13.csv --availability 99.5%",
        "europe-13.csv --availability 99% --exclude Roma",
        "us-34.csv --availability 99%",
    ] {
        desk.run(&format!("verify {other} proof")).exits(1).prints("Rejected: ");
        let verdict = desk.run(&format!("verify {other} proof --json")).exits(1).json();
        assert!(verdict["verified"] == false && verdict["reason"].is_string(), "{verdict}");
    }
}

#[test]
fn an_unreadable_certificate_is_bad_input() {
    let desk = Desk::new();
    desk.run(&format!("solve {EUROPE} --certificate proof")).exits(0);
    let whole = fs::read(desk.path("proof")).unwrap();
    desk.write("half", &whole[..whole.len() / 2]);
    desk.write("empty", "");
    for file in ["half", "empty", "absent", "small.csv"] {
        desk.refuses(&format!("verify {EUROPE} {file}"), file);
    }
    desk.refuses(&format!("verify {EUROPE}"), "certificate");
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_the_files() {
    let desk = Desk::new();
    desk.run(&format!("solve {EUROPE} --veripb run.1")).exits(0);
    let checked = desk.command("veripb").args(["run.1.opb", "run.1.pbp"]).output().unwrap();
    crate::harness::Run::from(checked).exits(0).prints("VERIFIED BOUNDS 9 <= obj <= 9");
}
