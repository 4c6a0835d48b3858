use std::ops::ControlFlow;
use std::time::Duration;

use site_diversity::study::baseline::{cha, exhaustive, exhaustive_observed, gha, greedy};
use site_diversity::{
    CancelToken, CoveringProgram, Decimal, Error, OutageTable, Problem, Settings, Solution, Status,
    StopReason, generate,
};

use crate::certificate::random::{Case, feasible};

type Method = fn(&Problem, &Settings) -> Result<Solution, Error>;
type Measure = fn(&[f64]) -> f64;

fn assert_honest(problem: &Problem, solution: &Solution, optimum: Option<&Decimal>) {
    assert_eq!(solution.status() == Status::Infeasible, optimum.is_none(), "{problem:?}");
    if optimum.is_some() {
        assert!(problem.is_feasible(solution.selected()).unwrap(), "{problem:?}");
        assert!(solution.lower_bound() <= optimum, "{problem:?}");
        let is_optimal = solution.objective() == optimum;
        assert!(is_optimal || solution.status() == Status::Feasible, "{problem:?}");
    }
}

#[test]
fn enumeration_finds_the_optimum_and_no_method_claims_too_much() {
    for seed in 0..1500 {
        let problem = Case::new(seed, 8).0.problem();
        let optimum = feasible(&problem).into_iter().next().map(|(cost, _)| cost);
        let enumerated = exhaustive(&problem, &Settings::new()).unwrap();
        assert_eq!(enumerated.objective(), optimum.as_ref(), "{problem:?}");
        assert_ne!(enumerated.status(), Status::Feasible);

        let methods: [Method; 4] = [exhaustive, greedy, gha, cha];
        for method in &methods[..if problem.program().is_some() { 2 } else { 4 }] {
            let limited = Settings::new().node_limit(seed % 7);
            for settings in [Settings::new(), limited, Settings::new().time_limit(Duration::ZERO)] {
                assert_honest(&problem, &method(&problem, &settings).unwrap(), optimum.as_ref());
            }
        }
    }
}

#[test]
fn enumeration_tries_every_smaller_subset() {
    // Five of these twelve are needed, so all subsets of one to four are tried.
    let table = OutageTable::from_rows((0..12).map(|site| (site.to_string(), [0.5]))).unwrap();
    let solution = exhaustive(&table.problem(0.96875).unwrap(), &Settings::new()).unwrap();
    assert_eq!((solution.selected().len(), solution.stats().nodes), (5, 12 + 66 + 220 + 495));
}

#[test]
fn each_limit_stops_a_hopeless_enumeration() {
    let problem = generate::table(200, 12, 0.999, 1).unwrap().problem(0.999).unwrap();
    let token = CancelToken::new();
    token.cancel();
    for (settings, reason) in [
        (Settings::new().time_limit(Duration::from_millis(20)), StopReason::TimeLimit),
        (Settings::new().node_limit(1000), StopReason::NodeLimit),
        (Settings::new().gap_limit(0.8), StopReason::GapLimit),
        (Settings::new().cancel_token(token.clone()), StopReason::Cancelled),
    ] {
        let solution = exhaustive(&problem, &settings).unwrap();
        assert_eq!((solution.status(), solution.stop_reason()), (Status::Feasible, Some(reason)));
        if reason == StopReason::NodeLimit {
            assert_eq!((solution.stats().nodes, solution.lower_bound()), (1000, Some(&2.into())));
        }
    }
    let watched = exhaustive_observed(&problem, &Settings::new(), |progress| {
        if progress.nodes() < 2_000_000 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    assert_eq!(watched.unwrap().stop_reason(), Some(StopReason::Observer));

    let large = generate::table(5000, 12, 0.999, 1).unwrap().problem(0.999).unwrap();
    for method in [exhaustive, greedy, gha, cha] {
        let settings = Settings::new().cancel_token(token.clone()).start(0..100);
        let solution = method(&large, &settings).unwrap();
        assert_eq!(solution.stop_reason(), Some(StopReason::Cancelled));
        assert_eq!(solution.selected().len(), 100);
    }
}

/// Adds the site that minimises `measure` of the periods' outages, until the problem is met.
fn by_rule(problem: &Problem, measure: Measure) -> Vec<usize> {
    let table = problem.table().unwrap();
    let score = |sites: &[usize]| {
        let outage = |t| sites.iter().map(|&k| table.outage(k, t).unwrap().to_f64()).product();
        measure(&(0..12).map(outage).collect::<Vec<f64>>())
    };
    let mut chosen = Vec::new();
    while !problem.is_feasible(&chosen).unwrap() {
        let others = (0..problem.site_names().len()).filter(|site| !chosen.contains(site));
        let longer = others.map(|site| [&chosen[..], &[site]].concat());
        chosen = longer.min_by(|a, b| score(a).total_cmp(&score(b))).unwrap();
    }
    chosen
}

#[test]
fn each_heuristic_follows_its_rule() {
    let rules: [(Method, Measure); 3] = [
        (gha, |outages| outages.iter().copied().fold(0.0, f64::max)),
        (cha, |outages| outages.iter().map(|p| (p - 0.001).max(0.0).powi(2)).sum()),
        (greedy, |outages| outages.iter().map(|p| (p / 0.001).ln().max(0.0)).sum()),
    ];
    for seed in 0..20 {
        let problem = generate::table(25, 12, 0.999, seed).unwrap().problem(0.999).unwrap();
        for (method, measure) in rules {
            let solution = method(&problem, &Settings::new()).unwrap();
            let expected = by_rule(&problem, measure);
            assert_eq!(solution.selected().len(), expected.len());
            // Several sites may do equally well as the last.
            assert!(expected.iter().rev().skip(1).all(|site| solution.selected().contains(site)));
        }
    }
}

#[test]
fn the_heuristics_weigh_costs() {
    let table = OutageTable::from_rows([("dear", [0.01]), ("a", [0.3]), ("b", [0.3])]).unwrap();
    let priced = table.clone().with_costs([100, 1, 1]).unwrap();
    for method in [gha, cha, greedy] {
        let solve = |table: &OutageTable| method(&table.problem(0.9).unwrap(), &Settings::new());
        assert_eq!(solve(&table).unwrap().selected_names(), ["dear"]);
        assert_eq!(solve(&priced).unwrap().selected_names(), ["a", "b"]);
    }
}

#[test]
fn bad_arguments_are_errors() {
    let program = CoveringProgram::new(["a"]).unwrap().with_row("r", [(0, 1)], 1).unwrap().into();
    for method in [gha, cha] {
        let error = method(&program, &Settings::new()).unwrap_err();
        assert!(error.to_string().contains("covering program"), "{error}");
    }
    for settings in [Settings::new().start([]), Settings::new().gap_limit(f64::NAN)] {
        assert!(exhaustive(&program, &settings).is_err());
    }
}
