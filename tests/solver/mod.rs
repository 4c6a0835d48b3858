//! The models, the search and the shipped parts, through the public API.

mod again;
mod branching;
mod compare;
mod enumeration;
mod greedy;
mod hard;
mod hooks;
mod limits;
mod models;
mod rounding;
mod simplex;
mod strategies;
mod testing;
mod threads;
mod tree;

use proptest::test_runner::{Config, RngSeed};
use site_diversity::{Problem, Solution, generate};

/// Property tests draw the same cases in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

/// A table from the paper's distribution, with costs from 50 to 150.
fn priced(sites: usize, seed: u64) -> Problem {
    let table = generate::table(sites, 12, 0.999, seed).unwrap();
    table.with_costs(generate::costs(sites, seed)).unwrap().problem(0.999).unwrap()
}

/// A problem that no search finishes while a test runs.
fn endless() -> Problem {
    generate::table(300, 100, 0.999999, 1).unwrap().problem(0.999999).unwrap()
}

/// The lower bound and the cost.
fn bounds(solution: &Solution) -> (f64, f64) {
    (solution.lower_bound().unwrap().to_f64(), solution.objective().unwrap().to_f64())
}
