//! Each option for reading reaches the reader, and none is passed over in silence.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::harness::{Desk, Run, SITEDIV, column, number, shared};

#[test]
fn every_option_for_tables_takes_effect() {
    let desk = Desk::new();
    desk.write(
        "odd.txt",
        b"site~p1\nX~0\ncode~label~capex~wet~dry~wind~lat\n\
          a~\xa3\xf3d\x9f~1.200~90~80~7~?\nb~Nemea~3~10~10~9~?\n",
    );
    let result = desk.json(
        "solve odd.txt --availability 0.8 --input-format table --header-line 3 --delimiter ~ \
         --encoding windows-1250 --decimal comma --site-column label --cost-column capex \
         --ignore-column wind --periods wet..#6 --percent --values availability --sites-in rows",
    );
    assert_eq!((&result["selected"], &result["objective"]), (&json!(["Łódź"]), &json!(1200)));
    assert_eq!(column(&result["periods"], "outage"), json!([0.1, 0.2]));
}

#[test]
fn every_option_for_records_takes_effect() {
    let desk = Desk::new();
    desk.write(
        "long.csv",
        "date,taken,who,cloud,wind\n\
         20300101,01/03/2020,A,80%,1\n20300101,01/03/2020,B,10%,1\n\
         20300101,02/03/2020,A,20%,1\n20300101,02/03/2020,B,10%,1\n\
         20300101,03/03/2020,A,-99,1\n20300101,03/03/2020,B,90%,1\n",
    );
    desk.write("sites.csv", "site,price\nB,5\nA,2\n");
    desk.run(
        "table --record long.csv --blocked-from 50% --time-column taken --site-column who \
         --value-column cloud --date-order dmy --missing -99 --drop-incomplete --period season \
         --sites sites.csv --cost-column price",
    )
    .exits(0)
    .prints("site,cost,mam\nA,2,0.5\nB,5,0\n");
}

#[test]
fn an_option_that_does_not_apply_is_refused() {
    let desk = Desk::new();
    desk.write("t.csv", "site,p1\nA,0.1\n");
    desk.write("r.csv", "date,A\n20200101,1\n");
    desk.write("m.mps", "");
    desk.refuses("solve t.csv --availability 0.9 --missing M", "--missing needs a weather record");
    desk.refuses("solve t.csv --availability 0.9 --sheet data", "--sheet is for workbooks");
    desk.refuses("solve m.mps --percent", "--percent does not apply");
    desk.refuses("table --record r.csv", "--blocked-from");
    desk.refuses("table --record r.csv --blocked-from 1 --percent", "--percent is for tables");
    desk.refuses("table --record r.csv --blocked-from 1 --cost-column c", "needs --sites");
    desk.refuses("table --record - --blocked-from 1 --sites -", "standard input");
}

#[test]
fn a_grid_and_a_list_of_sites_give_a_proven_network_and_its_report() {
    let desk = Desk::new();
    desk.write("era5.nc", include_bytes!("../input/fixtures/grid.nc"));
    desk.write("sites.csv", "site,lat,lon,cost\nWest,50,-0.2,5\nMid,50,0.05,2\nEast,49.8,0.2,1\n");
    let problem = "--record era5.nc --sites sites.csv --blocked-from 0.5 --availability 60%";
    let result = desk.json(&format!("solve {problem} --certificate proof --report design.html"));
    assert_eq!((&result["selected"], &result["objective"]), (&json!(["Mid"]), &json!(2)));
    assert!(desk.read("design.html").contains("Mid"));
    desk.run(&format!("verify {problem} proof")).exits(0);
}

#[test]
fn the_cells_of_a_grid_have_positions_for_the_rules() {
    let desk = Desk::new();
    desk.write("era5.nc", include_bytes!("../input/fixtures/grid.nc"));
    let solve = "solve --record era5.nc --blocked-from 0.5 --availability 60%";
    let pair = format!("{solve} --require 50N_0.25W --require 50N_0E --min-distance");
    desk.run(&format!("{pair} 17")).exits(0);
    desk.run(&format!("{pair} 19")).exits(1);
    desk.run(&format!("{solve} --satellite 10")).exits(0);
    desk.run(&format!("{solve} --satellite 170")).exits(1);
}

#[test]
fn several_records_join_and_an_excluded_site_adds_no_samples() {
    let desk = Desk::new();
    for (name, minute, cloud) in [("a.csv", "00", 0), ("b.csv", "20", 8)] {
        let rows: String =
            (10..20).map(|hour| format!("2020-01-01 {hour}:{minute},{cloud}\n")).collect();
        desk.write(name, format!("time,cloud\n{rows}"));
    }
    let solve = "solve --record a.csv --record b.csv --blocked-from 6 --availability 90%";
    desk.refuses(solve, "--step \"1h\"");
    for option in ["--step 1h", "--exclude b"] {
        desk.run(&format!("{solve} {option}")).exits(0).says("10 samples");
    }
}

#[test]
fn messages_name_flags_in_place_of_methods() {
    let desk = Desk::new();
    desk.write("r.csv", "date,A\n01/02/2020,1\n");
    desk.refuses("table --record r.csv --blocked-from 1", "--date-order dmy or --date-order mdy");
    desk.refuses("solve r.csv --availability 0.9", "with --record and --blocked-from");
    desk.write("t.csv", "site,clear_jan\nA,0.1\n");
    desk.refuses("solve t.csv --availability 0.9", "--values availability");
}

/// Whether `text` matches a Perl pattern, in any letter case.
fn matches(pattern: &str, text: &str) -> bool {
    let mut grep =
        Command::new("grep").args(["-Pziq", "-e", pattern]).stdin(Stdio::piped()).spawn().unwrap();
    grep.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    grep.wait().unwrap().success()
}

/// Runs each row of a folder's `cases.csv`, and returns how many there were.
fn check_cases(folder: &str) -> usize {
    let folder = shared(folder);
    let mut cases =
        csv::Reader::from_path(folder.join("cases.csv")).expect("the reference data is missing");
    let cases: Vec<[String; 7]> = cases.deserialize().map(Result::unwrap).collect();
    let mut failures = Vec::new();
    for [name, arguments, objective, worst, refusal, warning, _] in &cases {
        let mut command = Command::new(SITEDIV);
        let run: Run = command
            .current_dir(&folder)
            .args(arguments.split(' '))
            .arg("--json")
            .output()
            .unwrap()
            .into();
        let is_right = if run.status == Some(0) {
            let result = run.json();
            let periods = result["periods"].as_array().unwrap().iter();
            let least =
                || periods.map(|period| number(&period["availability"])).fold(1.0, f64::min);
            objective.parse() == Ok(number(&result["objective"]))
                && (worst.is_empty() || (least() - worst.parse::<f64>().unwrap()).abs() < 1e-6)
        } else {
            run.status == Some(2) && !refusal.is_empty() && matches(refusal, &run.err)
        };
        if !is_right || !warning.is_empty() && !matches(warning, &run.err) {
            failures.push(format!("{name}: exit {:?}\n{}", run.status, run.err));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    cases.len()
}

#[test]
#[ignore = "needs ../shared/data and grep"]
fn downloads_are_read_as_providers_deliver_them() {
    assert_eq!(check_cases("downloads"), 38);
}

#[test]
#[ignore = "needs ../shared/data and grep"]
fn workbooks_and_models_are_read_as_programs_write_them() {
    assert_eq!(check_cases("writers"), 18);
}

#[test]
#[ignore = "needs ../shared/data and grep"]
fn forty_years_of_era5_are_read() {
    assert_eq!(check_cases("era5"), 3);
}

#[test]
#[ignore = "needs ../shared/data and grep"]
fn no_provider_is_misread() {
    assert_eq!(check_cases("providers"), 45);
}
