use serde_json::{Value, json};

use crate::harness::{Desk, column, number, site_options};

/// In January, north and south are blocked together from 06:00 on the 1st for three samples.
const CLOUDS: &str = "\
time,north,south,east
2020-01-01 00:00,0,8,8
2020-01-01 06:00,8,8,0
2020-01-01 12:00,8,7,0
2020-01-01 18:00,,3,2
2020-01-02 00:00,8,2,8
2020-01-02 06:00,0,0,8
2020-01-02 12:00,0,8,8
2020-01-02 18:00,0,0,0
2020-01-03 00:00,,,
2021-01-01 00:00,8,8,8
2021-01-01 06:00,0,0,0
";

const RECORD: &str = "--record clouds.csv --blocked-from 3";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("clouds.csv", CLOUDS);
    desk
}

#[test]
fn a_solve_counts_samples_and_reports_what_is_missing() {
    let run = desk().run(&format!("solve {RECORD} --availability 80% --json")).exits(0);
    let run = run.says("1 missing value counted as blocked, 1 sample dropped");
    assert!(!run.err.contains("independent") && !run.err.contains("too few"), "{}", run.err);
    let answer = run.json();
    assert_eq!(answer["selected"], json!(["north", "east"]));
    assert_eq!(column(&answer["periods"], "outage"), json!([0.2]));
    let counts = ["samples", "missing_values", "dropped_samples"].map(|key| &answer["record"][key]);
    assert_eq!(counts, [10, 1, 1]);
}

#[test]
fn too_few_samples_draw_a_warning() {
    let run = desk().run(&format!("solve {RECORD} --availability 99.9% --json")).exits(1);
    let answer = run.says("warning: too few samples").says("jan (99.9% from 10)").json();
    assert!(answer["warnings"].to_string().contains("too few samples"));
}

#[test]
fn validation_uses_only_the_later_samples() {
    let line = format!("solve {RECORD} --availability 87.5% --validate-from 2021-01-01");
    let answer = desk().json(&line);
    assert_eq!(column(&answer["periods"], "samples"), json!([8]));
    assert_eq!(column(&answer["validation"]["periods"], "availability"), json!([0.5]));
    assert_eq!(answer["validation"]["met"], false);
    desk().run(&line).exits(0).prints("Validation from 2021-01-01: target missed in 1 of 1 period");
}

#[test]
fn validation_matches_targets_by_period() {
    let desk = Desk::new();
    let line = "solve --record synthetic-record.csv --blocked-from 1 --validate-from 2003-11-01";
    let targets: Vec<_> = (81..=92).map(|percent| format!("{percent}%")).collect();
    let answer = desk.json(&format!("{line} --availability {}", targets.join(",")));
    assert_eq!(column(&answer["validation"]["periods"], "name"), json!(["nov", "dec"]));
    assert_eq!(column(&answer["validation"]["periods"], "target"), json!([0.91, 0.92]));

    let yearly = line.replace("11-01", "01-01 --period year");
    desk.refuses(&format!("{yearly} --availability 90%,95%"), "give a single target");
    let answer = desk.json(&format!("{yearly} --availability 90%"));
    assert_eq!(column(&answer["validation"]["periods"], "name"), json!(["2003"]));
}

#[test]
fn evaluate_follows_a_network_through_the_record() {
    let line = format!("evaluate {RECORD} --site north --site south");
    let answer = desk().json(&line);
    let period = &answer["periods"][0];
    assert_eq!((&period["availability"], &period["target"]), (&json!(0.6), &Value::Null));
    assert!((number(&period["independent_availability"]) - (1.0 - 0.5 * 0.6)).abs() < 1e-12);
    assert_eq!(
        answer["record"]["longest_outage"],
        json!({"samples": 3, "start": "2020-01-01T06:00:00Z", "seconds": 18 * 3600})
    );
    assert_eq!(answer["record"]["handovers"], 2);
    let run = desk().run(&line).prints("jan 60.00% 70.00% 10").prints("Fewest handovers: 2");
    run.prints("Longest outage: 18 h (3 samples) from 2020-01-01 06:00");

    desk().run(&format!("{line} --availability 60%")).exits(0).prints("Target met");
    desk().run(&format!("{line} --availability 60.01%")).exits(1).prints("Target missed");
}

#[test]
fn table_writes_each_sites_share_of_blocked_samples() {
    let run = desk().run(&format!("table {RECORD}")).exits(0);
    assert_eq!(run.out, "site,jan\nnorth,0.5\nsouth,0.6\neast,0.5\n");
}

#[test]
fn a_design_for_independent_sites_misses_on_the_record() {
    let desk = Desk::new();
    let record = "--record synthetic-record.csv --blocked-from 1";
    desk.run(&format!("table {record} --sites synthetic-sites.csv --output months.csv")).exits(0);
    assert!(desk.read("months.csv").starts_with("site,lat,lon,jan,"));
    let assumed = desk.json("solve months.csv --availability 99% --best-margin");
    let sites = site_options(&assumed["selected"]);
    let real = desk.run_with(&format!("evaluate {record} --availability 99% --json"), &sites);
    let real = real.exits(1).json();
    for month in 0..12 {
        let predicted = number(&real["periods"][month]["independent_availability"]);
        assert!((predicted - number(&assumed["periods"][month]["availability"])).abs() < 1e-12);
    }
}
