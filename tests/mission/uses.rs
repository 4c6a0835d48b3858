//! A mission in the studies, in storage and in other solvers, and what it refuses.

use std::time::Duration;

use site_diversity::generate::Weather;
use site_diversity::{
    Downlink, Mission, OutageTable, Passes, Period, Problem, Record, Rule, Settings, io, solve,
    study,
};

use super::search::Case;
use super::{DAY, HOUR, MARCH, refused};

/// Each site sees each satellite for ten minutes, every 12 hours, at a time of its own.
fn passes(record: &Record, satellites: &[&str]) -> Passes {
    let mut passes = Vec::new();
    for (number, site) in (0..).zip(record.site_names()) {
        for (shift, satellite) in (0..).zip(satellites) {
            let starts = record.span().unwrap().step_by(12 * HOUR as usize);
            let starts = starts.map(|start| start + (number * 5 + shift) % 12 * HOUR);
            passes.extend(starts.map(|start| (*satellite, site, start..start + 600)));
        }
    }
    Passes::new(passes).unwrap()
}

fn delivering(record: &Record, satellites: &[&str], target: &str) -> Problem {
    let [daily, buffer] = ["2Tb", "1Tb"].map(|volume| volume.parse().unwrap());
    let downlink = Downlink::new(daily, "10Gb/s".parse().unwrap(), buffer).unwrap();
    let mission = Mission::new(passes(record, satellites)).with_downlink(downlink);
    record.problem(target).unwrap().with_rule(Rule::Mission(mission)).unwrap()
}

#[test]
fn years_are_judged_by_themselves_and_held_out() {
    let record = Weather::new(8, 3 * 730, 1).interval(12).record().unwrap();
    let problem = delivering(&record, &["X", "Y"], "70%");
    let problem =
        problem.with_rule(Rule::Availability(Period::Year, "0.7".parse().unwrap())).unwrap();
    let plain = solve(&problem).unwrap();
    let evaluation = study::evaluate(&problem, plain.selected()).unwrap();
    let january = |year: &study::Year| year.periods()[0].outage().unwrap();
    let mean = evaluation.years().iter().map(january).sum::<f64>() / 3.0;
    assert!((mean - plain.periods()[0].outage().unwrap()).abs() < 1e-12);
    assert_eq!((plain.periods()[0].name(), plain.periods()[12].name()), ("jan (X)", "jan (Y)"));

    let design = study::held_out(&problem, &plain, 0.8, &Settings::new()).unwrap();
    assert!(design.is_supported() && design.periods().len() == 2 * 13);
    assert!(design.periods().iter().all(|period| (0.7..1.0).contains(&period.lower_bound())));
}

#[test]
fn the_frontier_has_the_best_share_for_each_budget() {
    let record = Weather::new(6, 200, 2).interval(6).record().unwrap();
    let problem = delivering(&record, &["X"], "0");
    let worst = |selection: &[usize]| {
        let evaluation = study::evaluate(&problem, selection).unwrap();
        evaluation.periods().iter().filter_map(|period| period.outage()).fold(0.0, f64::max)
    };
    for sites in 1..=4 {
        let sets = (0..64u32).filter(|set| set.count_ones() == sites);
        let outages =
            sets.map(|set| worst(&Vec::from_iter((0..6).filter(|site| set >> site & 1 == 1))));
        let best =
            study::best_availability(&problem, &u64::from(sites).into(), &Settings::new()).unwrap();
        assert_eq!(worst(best.solution().unwrap().selected()), outages.fold(1.0, f64::min));
    }
}

#[test]
fn a_conflict_never_drops_the_mission() {
    let record = Weather::new(4, 100, 3).interval(6).record().unwrap();
    let rules = [Rule::MaxSites(4), Rule::MaxOutage(Duration::from_secs(600))];
    let problem = delivering(&record, &["X"], "10%").with_rules(rules.clone()).unwrap();
    assert_eq!(study::conflict(&problem, &Settings::new()).unwrap().unwrap().rules(), &rules[1..]);
}

#[test]
fn a_mission_is_stored_whole() {
    for seed in 0..20 {
        let problem = Case::random(seed, 5).problem();
        let text = serde_json::to_string(&problem).unwrap();
        assert_eq!(serde_json::from_str::<Problem>(&text).unwrap(), problem);
        let bytes = postcard::to_allocvec(&problem).unwrap();
        assert_eq!(postcard::from_bytes::<Problem>(&bytes).unwrap(), problem);
    }
}

#[test]
#[ignore = "needs HiGHS"]
fn another_solver_finds_the_same_optimum() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..24 {
        let (problem, path) = (Case::random(seed, 5).problem(), folder.path().join("mission.mps"));
        io::write_mps(&problem, std::fs::File::create(&path).unwrap()).unwrap();
        let ours = solve(&problem).unwrap().objective().map(|cost| cost.to_f64());
        let theirs = crate::exchange::others::peer_optimum("highs", &path);
        assert_eq!(theirs.map(f64::round), ours, "seed {seed}");
    }
}

#[test]
fn what_a_mission_cannot_go_with_is_refused() {
    let record = Record::clear(["A", "B"], MARCH..MARCH + 800 * DAY, Period::Month).unwrap();
    let state =
        |passes: Passes| record.problem(0).unwrap().with_rule(Rule::Mission(Mission::new(passes)));
    let daily = |days: std::ops::Range<i64>| {
        days.map(|day| ("X", "A", MARCH + day * DAY..MARCH + day * DAY + 60))
    };
    let whole = Passes::new(daily(2..797)).unwrap();
    for passes in [
        Passes::new(daily(0..400)),
        Passes::new(daily(-900..-1)),
        Passes::new(daily(0..200).chain(daily(600..800))),
        whole.clone().with_span(MARCH + DAY..MARCH + 800 * DAY),
    ] {
        refused(state(passes.unwrap()), &["\"X\" do not cover the record's years", "2025-03-01"]);
    }
    refused(state(Passes::new([("X", "C", 0..1)]).unwrap()), &["no site is named \"C\""]);
    refused(state(whole.clone()).unwrap().with_rule(Rule::MinClear(2)), &["does not go with"]);

    let mission = Rule::Mission(Mission::new(whole));
    let table = OutageTable::from_rows([("A", [0.5])]).unwrap().problem(0).unwrap();
    refused(table.with_rule(mission.clone()), &["weather record", "table"]);
    let mut untimed = Record::builder(["A"], ["all"]).unwrap();
    untimed.push(0, [false]).unwrap();
    refused(untimed.build().unwrap().problem(0).unwrap().with_rule(mission), &["times"]);
}
