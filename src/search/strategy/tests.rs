//! Every strategy, started at once on small problems, against the tree alone.

use std::ops::ControlFlow;

use fearless_simd::Level;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::branch::HighestImpact;
use crate::certificate::Claim;
use crate::certificate::proof::{Body, Lemma};
use crate::heuristic::NoHeuristic;
use crate::lp::RevisedSimplex;
use crate::queue::DepthFirst;
use crate::search::driver;
use crate::search::explorer::Parts;
use crate::search::incumbent::{Incumbent, Start};
use crate::search::job::{Job, Strategies};
use crate::{
    BranchAndBound, CoveringProgram, Group, OutageTable, Position, Problem, Progress, Record, Rule,
    Settings, Solution, StopReason,
};

/// A table, a record or a covering program. Its sites may fall into blocks with rows of their own.
fn problem(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (blocks, each) = (rng.random_range(1..=3), rng.random_range(8..=18));
    let (sites, rows) = (blocks * each, blocks * rng.random_range(2..=5));
    let names: Vec<_> = (0..sites).map(|site| format!("s{site}")).collect();
    let counts = |site: usize, row: usize| site % blocks == row % blocks;
    let prices = [1..2, 0..4, 50..150, 1000..1030].choose(rng).unwrap().clone();
    let costs: Vec<u32> = (0..sites).map(|_| rng.random_range(prices.clone())).collect();
    let mut problem = match seed % 3 {
        0 => {
            let mut cell =
                |site, row| if counts(site, row) { rng.random_range(5..80) } else { 100 };
            let mut row =
                |site| (0..rows).map(|row| format!("{}%", cell(site, row))).collect::<Vec<_>>();
            let table = OutageTable::from_rows((0..sites).map(|site| (&names[site], row(site))));
            table.unwrap().with_costs(costs).unwrap().problem("99%").unwrap()
        }
        1 => {
            let mut record = Record::builder(&names, (0..rows).map(|row| row.to_string())).unwrap();
            for row in (0..rows * 100).map(|sample| sample % rows) {
                let blocked = (0..sites).map(|site| !counts(site, row) || rng.random_bool(0.45));
                record.push(row, blocked).unwrap();
            }
            record.build().unwrap().with_costs(costs).unwrap().problem("98%").unwrap()
        }
        _ => {
            let program = CoveringProgram::new(&names).unwrap().with_costs(costs).unwrap();
            let add = |program: CoveringProgram, row| {
                let sites = (0..sites).filter(|&site| counts(site, row));
                let gains: Vec<_> = sites.map(|site| (site, rng.random_range(0..20))).collect();
                program.with_row(format!("r{row}"), gains, 45)
            };
            (0..rows).try_fold(program, add).unwrap().into()
        }
    };
    let mut place = |_| Position::new(rng.random_range(0.0..30.0), rng.random_range(0.0..30.0));
    problem = problem.with_positions((0..sites).map(&mut place)).unwrap();
    for _ in 0..rng.random_range(0..3) {
        let group = Group::new("g", (0..sites).filter(|_| rng.random_bool(0.3)));
        let site = rng.random_range(0..sites);
        let changed = match rng.random_range(0..7) {
            0 => problem.clone().with_rule(Rule::AtMost(blocks, group)),
            1 => problem.clone().with_rule(Rule::AtLeast(2 * blocks, group)),
            2 => problem.clone().with_rule(Rule::MaxSites(blocks * rng.random_range(3..6))),
            3 => problem.clone().with_rule(Rule::MinDistance(400.0)),
            4 => problem.clone().with_rule(Rule::MinClear(2)),
            5 => problem.clone().require_all([site]),
            _ => problem.clone().exclude_all([site]),
        };
        problem = changed.unwrap_or(problem);
    }
    problem
}

/// Also asserts that the observer hears a steady story, and that the certificate proves the result.
fn solve_at_once(problem: &Problem, settings: &Settings, seed: u64) -> Solution {
    let mut last = (0, u128::MAX, 0);
    let mut observer = |now: &Progress<'_>, _| {
        assert!(now.bound >= last.0 && now.cost <= last.1 && now.nodes >= last.2, "seed {seed}");
        assert!(now.selected.is_none_or(|selection| problem.accepts(selection)), "seed {seed}");
        last = (now.bound, now.cost, now.nodes);
        ControlFlow::Continue(())
    };
    let strategies = Strategies { patient: false, ..Strategies::ALL };
    let job = Job::new(problem, settings.clone(), Level::new());
    let parts = Parts {
        lp: &mut RevisedSimplex::new(),
        heuristic: &mut NoHeuristic,
        rule: &mut HighestImpact::new(),
        queue: &mut DepthFirst::new(),
    };
    let job = Job { strategies, observer: Some(&mut observer), ..job };
    let solution = match Start::new(problem, settings, true).unwrap() {
        Start::Unreachable(row) => Solution::unreachable(problem, row, settings),
        Start::From(selection) => {
            let best = Incumbent::new(problem, selection, u128::MAX);
            Solution::of_search(problem, driver::search(job, parts, best).unwrap(), settings)
        }
    };
    let verified = solution.certificate().unwrap().verify(problem);
    let verified = verified.unwrap_or_else(|reason| panic!("seed {seed}: {reason}"));
    assert_eq!(verified.lower_bound(), solution.lower_bound(), "seed {seed}");
    solution
}

#[test]
fn the_strategies_agree_with_the_tree_alone() {
    let (mut parts, mut fewest, mut sieved, mut compared) = (0, 0, 0, 0);
    for seed in 0..600 {
        let problem = problem(seed);
        let solution = solve_at_once(&problem, &Settings::new().node_limit(20_000), seed);
        let mut plain = BranchAndBound::new().with_queue(DepthFirst::new());
        plain.set_settings(Settings::new().node_limit(2000));
        let plain = plain.solve(&problem).unwrap();
        if plain.stop_reason().is_none() && solution.stop_reason().is_none() {
            assert_eq!(solution.objective(), plain.objective(), "seed {seed}");
            compared += 1;
        }
        if let Claim::Bounded { proof, .. } | Claim::NoSelection { proof, .. } =
            &solution.certificate().unwrap().claim
        {
            parts += usize::from(matches!(proof.lemmas.first(), Some((Lemma::Part { .. }, _))));
            fewest += usize::from(matches!(proof.lemmas.first(), Some((Lemma::Fewest(_), _))));
            sieved += usize::from(!matches!(proof.body, Body::Tree(_)));
        }
    }
    let counts = [parts, fewest, sieved];
    assert!(compared > 450 && counts.iter().all(|&count| count > 15), "{compared}, {counts:?}");
}

#[test]
fn a_stop_inside_a_strategy_keeps_its_limit_and_proves_its_bound() {
    let (mut stopped, mut at_gap) = (0, 0);
    for seed in 0..600 {
        let (problem, limit) = (problem(seed), 1 + seed * 7 % 90);
        let solution = solve_at_once(&problem, &Settings::new().node_limit(limit), seed);
        assert!(solution.stats().nodes <= limit, "seed {seed}");
        if let Some(reason) = solution.stop_reason() {
            assert_eq!(
                (reason, solution.stats().nodes),
                (StopReason::NodeLimit, limit),
                "seed {seed}"
            );
            stopped += 1;
        }
        let solution =
            solve_at_once(&problem, &Settings::new().gap_limit(0.06).node_limit(3000), seed);
        if solution.stop_reason() == Some(StopReason::GapLimit) {
            assert!(solution.gap().unwrap() <= 0.06 + 1e-12, "seed {seed}");
            at_gap += 1;
        }
    }
    assert!(stopped > 100 && at_gap > 50, "{stopped} stopped, {at_gap} at their gap");
}
