//! `sitediv passes`.

use std::fs;

use site_diversity::io::PassReader;

use crate::harness::{Desk, shared};

const SITES: &str = "--sites synthetic-sites.csv";

#[test]
fn passes_are_written_for_each_orbit() {
    let desk = Desk::new();
    desk.write("polar.tle", include_str!("../mission/fixtures/polar.tle"));
    let line = format!("passes --orbit polar.tle --orbit circular:550km:53 {SITES}");
    let run = desk.run(&format!("{line} --span 2025-03-01..2025-03-02T12:00")).exits(0);
    let run = run.prints("satellite,site,start,end\nPOLAR,").prints("\ncircular:550km:53,");
    assert!(!run.says("no forecast").err.contains("warning"));

    let late = format!("{line} --span 2040-03-01..2040-03-02");
    let all = desk.run(&late).exits(0).says("local time drifts").out;
    desk.run(&format!("{late} --sun-below -12 --output night.csv")).exits(0);
    assert!((2..all.lines().count()).contains(&desk.read("night.csv").lines().count()));
}

#[test]
fn bad_options_are_refused() {
    let desk = Desk::new();
    let (orbit, span) = ("--orbit circular:550km:53", "--span 2025-03-01..2025-03-02");
    for (options, message) in [
        (format!("{orbit} {SITES} --span 2025-03-02..2025-03-01"), "end after it starts"),
        (format!("{orbit} {SITES} --span 2025-02-30..2025-03-01"), "not a date"),
        (format!("{orbit} {SITES} {span} --min-elevation 91"), "--min-elevation: 91"),
        (format!("{orbit} {orbit} {SITES} {span}"), "two satellites are named"),
        (format!("{orbit} --sites priced.csv {span}"), "needs the sites' positions"),
        (format!("--orbit polar:550km {SITES} {span}"), "sun-synchronous:700km:10:30"),
        (format!("--orbit none.tle {SITES} {span}"), "cannot read none.tle"),
    ] {
        desk.refuses(&format!("passes {options}"), message);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn passes_match_those_of_skyfield() {
    let (desk, folder) = (Desk::new(), shared("orbits"));
    let read = |name: &str| fs::read_to_string(folder.join(name)).expect("the data is missing");
    let sites = read("sites.csv");
    let reader = PassReader::new(sites.lines().skip(1).filter_map(|row| row.split(',').next()));
    let windows = |text: &str| {
        let file = reader.read(text.as_bytes()).unwrap();
        let passes = file.passes().iter().map(|pass| (pass.site.to_owned(), pass.start, pass.end));
        let mut windows: Vec<_> = passes.collect();
        windows.sort();
        windows
    };
    let cases = read("cases.csv");
    assert_eq!(cases.lines().count(), 6);
    for case in cases.lines().skip(1) {
        let (arguments, answer) = case.rsplit_once(',').unwrap();
        let mut command = desk.command(crate::harness::SITEDIV);
        let run = command.current_dir(&folder).args(arguments.split(' ')).output().unwrap();
        let (ours, theirs) =
            (windows(&crate::harness::Run::from(run).exits(0).out), windows(&read(answer)));
        assert_eq!(ours.len(), theirs.len(), "{case}");
        for (ours, theirs) in ours.iter().zip(&theirs) {
            let error = (ours.1 - theirs.1).abs().max((ours.2 - theirs.2).abs());
            assert!(ours.0 == theirs.0 && error <= 3, "{case}: {ours:?} and {theirs:?}");
        }
    }
}
