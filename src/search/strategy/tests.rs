//! Every strategy, started at once on small problems, against the tree alone.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::ControlFlow;

use fearless_simd::Level;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::branch::HighestImpact;
use crate::certificate::kernel::prices::priced;
use crate::certificate::proof::{Body, Lemma, Proof};
use crate::heuristic::NoHeuristic;
use crate::lp::RevisedSimplex;
use crate::queue::DepthFirst;
use crate::search::driver;
use crate::search::explorer::Parts;
use crate::search::find::search_by_default;
use crate::search::incumbent::{Incumbent, Start};
use crate::search::job::{Job, Strategies};
use crate::{
    BranchAndBound, CoveringProgram, Group, Linear, OutageTable, Position, Problem, Progress,
    Record, Relation, Rule, Settings, Solution, StopReason,
};

/// A table, a record or a covering program. Its sites may fall into blocks with rows of their own,
/// which the first few sites may bridge.
fn problem(seed: u64, each: std::ops::RangeInclusive<usize>) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (blocks, each) = (rng.random_range(1..=3), rng.random_range(each));
    let (sites, rows) = (blocks * each, blocks * rng.random_range(2..=5));
    let names: Vec<_> = (0..sites).map(|site| format!("s{site}")).collect();
    let bridges = [0, 0, 1, 3][rng.random_range(0..4)];
    let counts = |site: usize, row: usize| site < bridges || site % blocks == row % blocks;
    let prices = [1..2, 0..4, 50..150, 1000..1030].choose(rng).unwrap().clone();
    // Tenths that were multiplied out in floating point have noise.
    let unit = if rng.random_bool(0.2) { 0.1 } else { 1.0 };
    let cost = |_| unit * f64::from(rng.random_range::<u32, _>(prices.clone()));
    let costs: Vec<_> = (0..sites).map(cost).collect();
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
        let changed = match rng.random_range(0..9) {
            0 => problem.clone().with_rule(Rule::AtMost(blocks, group)),
            1 => problem.clone().with_rule(Rule::AtLeast(2 * blocks, group)),
            2 => problem.clone().with_rule(Rule::MaxSites(blocks * rng.random_range(3..6))),
            3 => problem.clone().with_rule(Rule::MinDistance(400.0)),
            4 => problem.clone().with_rule(Rule::MinClear(2)),
            5 => problem.clone().require_all([site]),
            6 => {
                let terms = group.sites().iter().map(|&site| (site, rng.random_range(-2..5)));
                let sum = Linear::new("sum", terms.collect::<Vec<_>>(), Relation::AtMost, 2);
                problem.clone().with_rule(Rule::Linear(sum.unwrap()))
            }
            7 => problem.clone().with_rule(Rule::Needs(names[site].clone(), names[0].clone())),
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
        let is_steady = now.bound >= last.0 && now.cost <= last.1 && now.nodes >= last.2;
        assert!(is_steady, "seed {seed}: {last:?}, then {:?}", (now.bound, now.cost, now.nodes));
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
    let (mut kinds, mut compared) = (BTreeMap::new(), 0);
    for seed in 0..600 {
        let problem = problem(seed, 8..=18);
        let solution = solve_at_once(&problem, &Settings::new().node_limit(20_000), seed);
        let mut plain = BranchAndBound::new().with_queue(DepthFirst::new());
        plain.set_settings(Settings::new().node_limit(2000));
        let plain = plain.solve(&problem).unwrap();
        if plain.stop_reason().is_none() && solution.stop_reason().is_none() {
            assert_eq!(solution.objective(), plain.objective(), "seed {seed}");
            compared += 1;
        }
        solution.certificate().unwrap().proof().iter().for_each(|proof| count(proof, &mut kinds));
    }
    let is_used = kinds.len() == 7 && kinds.values().all(|&count| count > 5);
    assert!(compared > 400 && is_used, "{compared}, {kinds:?}");
}

/// Counts the lemmas and bodies of each kind.
fn count(proof: &Proof, kinds: &mut BTreeMap<&str, usize>) {
    let body = if matches!(proof.body, Body::Tree(_)) { "tree" } else { "sieve" };
    *kinds.entry(body).or_default() += 1;
    for (lemma, proof) in &proof.lemmas {
        let kind = match lemma {
            Lemma::Fewest(_) => "fewest",
            Lemma::Part { .. } => "part",
            Lemma::Weighted { .. } => "weighted",
            Lemma::Priced { .. } => "priced",
            Lemma::OneOf(_) => "one-of",
        };
        *kinds.entry(kind).or_default() += 1;
        count(proof, kinds);
    }
}

/// The least cost of a feasible selection, by enumeration.
fn cheapest(problem: &Problem) -> Option<u128> {
    let sites = problem.sites();
    let subset = |bits: u32| (0..sites.len()).filter(|site| bits >> site & 1 == 1).collect();
    let mut all: Vec<Vec<_>> = (0..1 << sites.len()).map(subset).collect();
    all.sort_by_cached_key(|selection| sites.total(selection));
    all.iter().find(|selection| problem.accepts(selection)).map(|best| sites.total(best))
}

/// The highest bound that holds for a problem, with its proof.
fn proved(problem: &Problem) -> (u128, Proof) {
    let job = Job::new(problem, Settings::new(), Level::new());
    let outcome = search_by_default(job, Incumbent::new(problem, None, u128::MAX)).unwrap();
    (outcome.lower_bound(), outcome.proof.unwrap())
}

/// Each proof is a chain of arbitrary lemmas, each with the best proof that its own problem has.
#[test]
fn no_chain_of_lemmas_rules_out_the_optimum() {
    let (mut tried, mut complete, mut by_prices) = (0, 0, 0);
    for seed in 0..3000 {
        let whole = problem(seed, 3..=9);
        let sites = whole.sites().len();
        let Some(optimum @ 1..) = (sites <= 10).then(|| cheapest(&whole)).flatten() else {
            continue;
        };
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut problem, mut lemmas) = (whole.clone(), Vec::new());
        for _ in 0..rng.random_range(1..=4) {
            // One bound in five is claimed too high.
            let excess = u128::from(rng.random_bool(0.2));
            let mut some = problem.allowed_sites();
            some.retain(|&site| !problem.required.has(site) && rng.random_bool(0.4));
            lemmas.push(match rng.random_range(0..4) {
                0 => {
                    let weights: Vec<u64> = (0..sites).map(|_| rng.random_range(0..4)).collect();
                    let units = weights.iter().map(|&weight| weight.into()).collect();
                    let (bound, proof) = proved(&problem.with_units(units).unwrap());
                    let bound = (bound + excess) as u64;
                    problem = problem.with_least_weight(&weights, bound).unwrap();
                    (Lemma::Weighted { weights, bound }, proof)
                }
                1 if !some.is_empty() => {
                    let proof = proved(&problem.clone().exclude_all(some.clone()).unwrap()).1;
                    problem = problem.with_one_of(&some).unwrap();
                    (Lemma::OneOf(some), proof)
                }
                2 if !some.is_empty() => {
                    let (bound, proof) = proved(&problem.part(&some).unwrap());
                    (Lemma::Part { sites: some, bound: bound + excess }, proof)
                }
                _ => {
                    let scale = NonZeroU64::new(rng.random_range(1..4)).unwrap();
                    let rows = 0..super::pricing::rule_rows(&problem).count();
                    let prices: Vec<_> =
                        rows.map(|row| (row, rng.random_range(0..=optimum) / 4)).collect();
                    let (bound, proof) = proved(&priced(&problem, scale, &prices, 0).unwrap().0);
                    (Lemma::Priced { scale, prices, bound: bound + excess }, proof)
                }
            });
        }
        let mut finished = proved(&problem).1;
        finished.lemmas.splice(..0, lemmas.clone());
        let holds = |proof: &Proof, budget| proof.refute(&whole, budget, &mut ()).is_ok();
        let alone = Proof::of_lemmas(lemmas);
        assert!(!holds(&finished, optimum) && !holds(&alone, optimum), "seed {seed}");
        tried += 1;
        complete += usize::from(holds(&finished, optimum - 1));
        by_prices += usize::from(holds(&alone, optimum - 1));
    }
    assert!(
        tried > 200 && complete > tried / 4 && by_prices > 20,
        "{tried}, {complete}, {by_prices}"
    );
}

#[test]
fn a_stop_inside_a_strategy_keeps_its_limit_and_proves_its_bound() {
    let (mut stopped, mut at_gap) = (0, 0);
    for seed in 0..600 {
        let (problem, limit) = (problem(seed, 8..=18), 1 + seed * 7 % 90);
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
