//! `--correlation rain`.

use crate::harness::{Desk, column, number, shared};

/// A and B are 11 km apart, and C is far from both.
const GATEWAYS: &str = "site,lat,lon,cost,all\nA,40,0,1,0.005\nB,40.1,0,2,0.005\nC,50,20,3,0.005\n";

const RAIN: &str = "gateways.csv --availability 99.99% --correlation rain";

#[test]
fn a_design_for_rain_says_what_independence_would_have_given() {
    let desk = Desk::new();
    desk.write("gateways.csv", GATEWAYS);
    let run = desk.run(&format!("solve {RAIN} --certificate proof --report page.html")).exits(0);
    assert!(!run.err.contains("independent"), "{}", run.err);
    run.prints("cost 4")
        .prints("±0.000")
        .prints("has a cost of 3 (A, B)")
        .prints("times the allowed outage");
    desk.run(&format!("verify {RAIN} proof")).exits(0).prints("on the sample of rain correlation");
    desk.run("verify gateways.csv proof --availability 99.99%").exits(1);
    let page = desk.read("page.html");
    assert!(page.contains("Optimal on the sample") && page.contains("ITU-R P.1853"));

    let answer = desk.json(&format!("solve {RAIN}"));
    let independent = &answer["correlation"]["independent"];
    assert_eq!((number(&independent["objective"]), &independent["met"]), (3.0, &false.into()));
    let given = desk.run(&format!("evaluate {RAIN} --site A --site B --json")).exits(1).json();
    assert_eq!(given["periods"][0]["availability"], independent["availability"]);
    assert!(number(&given["periods"][0]["standard_error"]) > 0.0);

    assert_eq!(
        desk.json(&format!("alternatives {RAIN}"))["selections"],
        serde_json::json!([["A", "C"]])
    );
    let sites = &desk.json(&format!("importance {RAIN}"))["sites"];
    assert_eq!(column(sites, "name"), answer["selected"]);
    assert_eq!(sites[1]["optimum_without"]["status"], "infeasible");
}

#[test]
fn rain_needs_a_table_with_positions() {
    let desk = Desk::new();
    desk.refuses("solve small.csv --availability 90% --correlation rain", "position");
    desk.refuses("solve us-34.csv --availability 90% --correlation snow", "rain");
    let record = "--record synthetic-record.csv --blocked-from 1 --sites synthetic-sites.csv";
    desk.refuses(&format!("solve {record} --availability 90% --correlation rain"), "needs a table");
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_reference_cases_cost_what_they_should() {
    let (desk, folder) = (Desk::new(), shared("rain"));
    let cases =
        std::fs::read_to_string(folder.join("cases.csv")).expect("the reference data is missing");
    assert!(cases.lines().count() > 1);
    for case in cases.lines().skip(1) {
        let (arguments, figures) = case.split_once(',').unwrap();
        let figures: Vec<f64> = figures.split(',').map(|figure| figure.parse().unwrap()).collect();
        let [least, most, independent, excess] = figures[..] else { panic!("{case}") };
        let (file, options) = arguments.split_once(' ').unwrap();
        std::fs::copy(folder.join(file), desk.path(file)).unwrap();

        let answer = desk.json(&format!("solve {arguments} --certificate proof"));
        assert!((least..=most).contains(&number(&answer["objective"])), "{case}: {answer}");
        assert_eq!(desk.json(&format!("verify {file} proof {options}"))["status"], "optimal");
        let plain = &answer["correlation"]["independent"];
        assert_eq!(number(&plain["objective"]), independent, "{case}");
        let allowed = 1.0 - number(&answer["periods"][0]["target"]);
        let ratio = (1.0 - number(&plain["availability"])) / allowed / excess;
        assert!((0.85..1.15).contains(&ratio), "{case}: {ratio}");
    }
}
