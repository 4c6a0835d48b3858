//! The options for satellites that move.

use std::fs;

use crate::harness::{Desk, Run, SITEDIV, column, number, shared};

const RECORD: &str = "--record synthetic-record.csv --blocked-from 1 --sites synthetic-sites.csv";
const DOWNLINK: &str = "--data-per-day 4Tb --link-rate 10Gb/s --buffer 2Tb";
const DAY: &str = "--sites priced-sites.csv --span 2025-03-01..2025-03-02 --passes passes.csv";

/// With the downlink, B alone delivers everything, and A or C alone three quarters or so.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("priced-sites.csv", "site,cost,lat,lon\nA,2,10,0\nB,5,60,0\nC,1,-10,170\n");
    desk.write(
        "passes.csv",
        "site,start,end\nA,2025-03-01 06:00,2025-03-01 06:10\nB,2025-03-01 12:00,2025-03-01 12:06\n\
         C,2025-03-01 18:00,2025-03-01 18:08\n",
    );
    desk
}

#[test]
fn each_measure_has_its_own_optimum() {
    let desk = desk();
    for (target, selected) in [
        ("--availability 0.6%", "A"),
        ("--availability 75% --in-view-only", "A,C"),
        (&format!("--delivered 75% {DOWNLINK}"), "C"),
        (&format!("--delivered all=100% {DOWNLINK}"), "A,C"),
        ("--max-outage 11h", "A,B,C"),
        ("--availability 0.1% --survive 1", "A,C"),
        ("--availability 0.1% --sun-below -6 --exclude C", ""),
    ] {
        let run = desk.run(&format!("solve {DAY} {target} --json --certificate proof"));
        let names = run.exits(i32::from(selected.is_empty())).json()["selected"].clone();
        let names: Vec<_> =
            names.as_array().unwrap().iter().filter_map(|name| name.as_str()).collect();
        assert_eq!(names.join(","), selected, "{target}");
        desk.run(&format!("verify {DAY} {target} proof")).exits(0);
    }
}

#[test]
fn an_evaluation_shows_the_data_the_gap_and_the_shares() {
    let desk = desk();
    let line = format!("evaluate {DAY} {DOWNLINK} --site A --site B");
    let satellite = &desk.json(&line)["mission"]["satellites"][0];
    assert_eq!(satellite["longest_gap"]["start"], "2025-03-01T12:06:00Z");
    assert_eq!(satellite["months"][0]["delivered_bits_per_day"], 4e12);
    assert_eq!(column(&satellite["sites"], "contact_seconds"), serde_json::json!([600, 360]));
    assert!((number(&satellite["sites"][0]["share"]) - 370.0 / 726.0).abs() < 1e-12);
    desk.run(&line).exits(0).prints("share of data").prints("mar 100.00% 4.00 Tb");
    let run = desk.run(&format!("solve {DAY} --availability 50%")).exits(1);
    run.prints("even with every site")
        .prints("Longest gap of the satellite with every allowed site");
}

#[test]
fn a_geostationary_satellite_is_served_at_night() {
    let desk = desk();
    let line = "evaluate --sites priced-sites.csv --span 2025-03-20..2025-03-22 --satellite 0E --sun-below 0";
    let share = |site: &str| {
        number(&desk.json(&format!("{line} --site {site}"))["periods"][0]["availability"])
    };
    assert!((share("A") - 0.5).abs() < 0.005 && share("C") == 0.0);
}

#[test]
fn the_manual_goes_from_an_orbit_to_a_report() {
    let (desk, page) = (Desk::new(), include_str!("../../docs/orbits.md"));
    let command = page.split("```sh\nsitediv ").nth(1).unwrap().split("```").next().unwrap();
    let command = command.replace("\\\n", "").replace("examples/data/", "");
    desk.run(&format!("{command} --time-limit 100")).exits(0).prints("Optimal").says("no forecast");
    let report = desk.read("mission.html");
    assert!(report.contains("Passes and data") && report.contains("Reach of"));
}

#[test]
fn a_design_is_validated_on_later_years() {
    let orbit = "--orbit circular:20000km:0 --availability 20% --validate-from 2003";
    let json = Desk::new().json(&format!("solve {RECORD} {orbit}"));
    let later = column(&json["validation"]["periods"], "availability");
    assert!(later.as_array().unwrap().iter().all(|share| (0.05..0.5).contains(&number(share))));
}

#[test]
fn bad_missions_are_refused() {
    let desk = desk();
    let slow = "--data-per-day 4TB --link-rate 100Mb/s --buffer 2Tb";
    for (options, message) in [
        ("small.csv --passes passes.csv --availability 1%".to_owned(), "needs a weather record"),
        (format!("{RECORD} --passes passes.csv --availability 1%"), "unknown site"),
        (format!("{} --availability 1%", DAY.replace("2025", "2024")), "do not cover"),
        (format!("{DAY} --delivered 90% {slow}"), "slower than the data"),
        (format!("{DAY} --delivered 90% {}", DOWNLINK.replace("4Tb", "4")), "has no unit"),
        (format!("{DAY} --delivered 90%"), "--data-per-day"),
        (format!("{DAY} --availability 90% {DOWNLINK}"), "--delivered"),
        (format!("{DAY} --availability 1% --min-clear 2"), "does not go with"),
        (format!("{DAY} --availability 1% --min-elevation 5"), "needs --satellite or --orbit"),
        (format!("{DAY} --availability 1% --blocked-from 1"), "needs a weather record"),
        (format!("{DAY} --availability 1% --veripb proof"), "VeriPB"),
        (format!("{DAY} --availability 1% --record synthetic-record.csv"), "--span"),
    ] {
        desk.refuses(&format!("solve {options}"), message);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_reference_missions_have_their_optima() {
    let (desk, folder) = (Desk::new(), shared("passes"));
    let cases =
        fs::read_to_string(folder.join("cases.csv")).expect("the reference data is missing");
    assert_eq!(cases.lines().count(), 16);
    for case in cases.lines().skip(1) {
        println!("{case}");
        let [arguments, optimum, best_known, _] = case.split(',').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let run = |before: &[&str], after: &[&str]| -> Run {
            let mut command = desk.command(SITEDIV);
            command.current_dir(&folder).args(before).args(arguments.split(' ')).args(after);
            command.arg(desk.path("proof")).output().unwrap().into()
        };
        // The proof of the open case would take most of the time that the tests have.
        let limit = if optimum.is_empty() { &["--node-limit", "150"][..] } else { &[] };
        let solved = run(&[&["solve", "--json"], limit].concat(), &["--certificate"]).json();
        let verified = run(&["verify", "--json"], &[]).exits(0).json();
        for json in [solved, verified] {
            match optimum {
                "" => assert!(number(&json["lower_bound"]) <= best_known.parse().unwrap()),
                "infeasible" => assert_eq!(json["status"], "infeasible"),
                _ => assert_eq!(
                    (&json["status"], json["objective"].to_string()),
                    (&"optimal".into(), optimum.into())
                ),
            }
        }
    }
}
