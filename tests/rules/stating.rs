//! Positions, satellites, groups, and the errors for rules that make no sense.

use site_diversity::{
    CoveringProgram, Error, Group, OutageTable, Position, Problem, Rule, Satellite, solve,
};

fn at(lat: f64, lon: f64) -> Position {
    Position::new(lat, lon).unwrap()
}

fn three_sites() -> Problem {
    let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1])]).unwrap();
    table.problem("99%").unwrap()
}

fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn distances_are_great_circles_to_the_metre() {
    // A degree is 6371 pi / 180 km, and half the way round 6371 pi.
    assert_eq!(at(0.0, 179.5).distance_km(at(0.0, -179.5)), 111.195);
    assert_eq!(at(89.5, 10.0).distance_km(at(89.5, 190.0)), 111.195);
    assert_eq!(at(30.0, 20.0).distance_km(at(-30.0, -160.0)), 20015.087);
    assert_eq!(at(90.0, 0.0).distance_km(at(90.0, 77.0)), 0.0);
}

#[test]
fn sites_exactly_the_least_distance_apart_go_together() {
    let placed =
        three_sites().with_positions([at(0.0, 0.0), at(0.0, 1.0), at(0.0, 180.0)]).unwrap();
    let broken = |km, sites: &[usize]| {
        let problem = placed.clone().with_rule(Rule::MinDistance(km)).unwrap();
        problem.broken_rules(sites).unwrap().iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(broken(111.195, &[0, 1]), "");
    assert_eq!(broken(20015.087, &[0, 2]), "");
    assert_eq!(
        broken(111.1951, &[0, 1]),
        "at least 111.1951 km between sites, but \"A\" and \"B\" are 111.195 km apart"
    );
    assert!(broken(1e9, &[0, 2]).ends_with("20015.087 km apart"));
}

/// The figures are among ITU-R's validation examples.
#[test]
fn elevations_match_the_published_ones() {
    let satellite: Satellite = "60W".parse().unwrap();
    assert!((satellite.elevation(at(25.768, -80.205)) - 52.40999).abs() < 1e-4);
    assert!((satellite.elevation(at(25.889, -80.278)) - 52.25682).abs() < 1e-4);
    assert_eq!(satellite.elevation(at(0.0, -60.0)), 90.0);
    assert_eq!(satellite.elevation(at(0.0, 120.0)), -90.0);
}

#[test]
fn longitudes_are_read_as_people_write_them() {
    for (text, shown) in [
        ("19.2E", "19.2E"),
        ("101 w", "101W"),
        ("19.2°E", "19.2E"),
        ("-61.5", "61.5W"),
        ("340.8E", "19.2W"),
        ("0W", "0E"),
    ] {
        assert_eq!(text.parse::<Satellite>().unwrap().to_string(), shown);
    }
    for text in ["", "E", "19.2N", "-19W", "400E", "181W", "NaN", "1e1", "19,2E"] {
        assert!(message(text.parse::<Satellite>()).contains("longitude"), "{text}");
    }
    assert!(message(Satellite::new(0.0).unwrap().with_min_elevation(91.0)).contains("0 to 90"));
}

#[test]
fn each_satellite_has_its_own_results() {
    let satellites = ["10E", "100W"].map(|text| Rule::Satellite(text.parse().unwrap()));
    let table =
        OutageTable::from_rows([("A", [0.1, 0.05]), ("B", [0.02, 0.1]), ("C", [0.01, 0.01])]);
    let problem = table.unwrap().with_costs([1, 1, 3]).unwrap().problem(0.9).unwrap();
    let problem =
        problem.with_positions([at(40.0, 10.0), at(40.0, -100.0), at(0.0, -45.0)]).unwrap();
    let solution = solve(&problem.with_rules(satellites).unwrap()).unwrap();
    assert_eq!(solution.selected_names(), ["A", "B"]);
    let results: Vec<_> = solution.periods().iter().map(ToString::to_string).collect();
    let expected = [
        "p1 at 10E reaches 0.9",
        "p2 at 10E reaches 0.95",
        "p1 at 100W reaches 0.98",
        "p2 at 100W reaches 0.9",
    ];
    assert_eq!(results, expected.map(|start| format!("{start} against a target of 0.9")));
}

#[test]
fn bad_rules_are_refused_with_their_cause() {
    let problem = three_sites();
    let with = |rule| message(problem.clone().with_rule(rule));
    assert!(with(Rule::MinClear(0)).contains("1 or more"));
    assert!(with(Rule::MinDistance(f64::NAN)).contains("not NaN"));
    assert!(with(Rule::MinDistance(1.0)).contains("no site has one"));
    assert!(with(Rule::AtMost(1, Group::new("g", [3]))).contains("index 3, but there are 3 sites"));
    let program = Problem::from(CoveringProgram::new(["a"]).unwrap());
    assert!(message(program.with_rule(Rule::MinClear(2))).contains("not a covering program"));

    let placed =
        problem.clone().with_positions([Some(at(0.0, 0.0)), None, Some(at(1.0, 1.0))]).unwrap();
    let satellite = Rule::Satellite(Satellite::new(0.0).unwrap());
    assert!(
        message(placed.clone().with_rule(satellite.clone()))
            .starts_with("site \"B\": it has no position")
    );
    let seen = placed.exclude("B").unwrap().with_rule(satellite.clone()).unwrap();
    assert_eq!(solve(&seen).unwrap().selected_names(), ["A", "C"]);
    assert!(message(seen.with_rule(satellite)).contains("given twice"));

    assert!(
        message(problem.groups("country", ["X", " ", "Y"]))
            .starts_with("site \"B\": it is in no group")
    );
    let unknown = message(problem.group("country", ["Chile", "Peru", "Peru"], "Chili"));
    assert!(
        unknown.ends_with("\"Chili\" in column \"country\"; did you mean \"Chile\"?"),
        "{unknown}"
    );
    assert_eq!(
        problem.group("country", ["Chile", "Peru", "Peru"], "Peru"),
        Ok(Group::new("country=Peru", [1, 2]))
    );
}

#[test]
fn more_clear_sites_than_there_are_is_infeasible() {
    let problem = three_sites().with_rule(Rule::MinClear(usize::MAX)).unwrap();
    let solution = solve(&problem).unwrap();
    assert_eq!(solution.periods()[0].achieved(), 0.0);
    assert!(solution.certificate().unwrap().verify(&problem).unwrap().is_infeasible());
}

#[test]
fn m_of_n_is_exact_at_a_tie() {
    // Two of three sites at 0.1 are clear with a chance of exactly 0.972.
    let table = three_sites().table().unwrap().clone();
    for (target, sites) in [("0.972", 3), ("0.97200000000000000000001", 0), ("0.81", 2)] {
        let problem = table.problem(target).unwrap().with_rule(Rule::MinClear(2)).unwrap();
        let solution = solve(&problem).unwrap();
        assert_eq!(solution.selected().len(), sites, "{target}");
        super::assert_proved(&problem, &solution, target);
    }
}

#[test]
fn many_sites_are_required_or_excluded_at_once() {
    let problem = three_sites().exclude_all([2, 0, 2]).unwrap();
    assert_eq!(problem, three_sites().exclude("C").unwrap().exclude("A").unwrap());
    assert_eq!(
        message(problem.clone().require_all([1, 2])),
        "site \"C\" is both required and excluded"
    );
    assert!(message(problem.require_all([3])).contains("index 3 is out of range"));
}

#[test]
fn messages_cut_long_names_short() {
    let error = message(three_sites().require("x".repeat(5000)));
    assert!(error.len() < 100 && error.ends_with("x\"..."), "{error}");
}
