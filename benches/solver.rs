//! `cargo bench`: the simplex, the greedy method, whole solves and the checker.
//!
//! It draws its own instances, so that it needs no feature.

use criterion::{Criterion, Throughput};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::heuristic::NoHeuristic;
use site_diversity::lp::{DenseSimplex, LpRelaxation, RevisedSimplex};
use site_diversity::nalgebra::DMatrix;
use site_diversity::study::baseline;
use site_diversity::{BranchAndBound, OutageTable, Problem, Record, Settings, solve};

fn table(sites: usize, periods: usize, costs: bool) -> (String, Problem) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let outages = DMatrix::from_fn(sites, periods, |_, _| rng.random_range(0.1..1.0));
    let mut table = OutageTable::from_matrix(&outages).unwrap();
    if costs {
        table = table.with_costs((0..sites).map(|_| rng.random_range(50..=150))).unwrap();
    }
    let name = format!("{sites}x{periods}{}", if costs { " with costs" } else { "" });
    (name, table.problem(0.999).unwrap())
}

/// Thirty sites under one sky, whose cover changes with each sample.
fn record() -> Problem {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let numbers = |count| (1..=count).map(|number: u32| number.to_string());
    let mut record = Record::builder(numbers(30), numbers(12)).unwrap();
    for sample in 0..8760 {
        let cover = rng.random_range(0.2..0.7);
        record.push(sample / 730, (0..30).map(|_| rng.random_bool(cover))).unwrap();
    }
    record.build().unwrap().problem(0.98).unwrap()
}

fn instances() -> Vec<(String, Problem)> {
    let tables = [(30, 12, false), (60, 12, false), (200, 12, true), (60, 52, false)];
    let tables = tables.into_iter().map(|(sites, periods, costs)| table(sites, periods, costs));
    tables.chain([("record 30x8760".to_owned(), record())]).collect()
}

/// The root's LP and nothing else, so that pivots take most of the time. Throughput is in pivots.
fn pivots(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pivots");
    for (name, problem) in [table(100, 12, true), table(200, 52, true), table(500, 200, true)] {
        let parts: [(_, Box<dyn LpRelaxation>); 2] = [
            ("revised", Box::new(RevisedSimplex::new())),
            ("dense", Box::new(DenseSimplex::<f64>::new())),
        ];
        for (simplex, part) in parts {
            let mut search = BranchAndBound::paper()
                .with_lp(part)
                .with_heuristic(NoHeuristic::new())
                .with_settings(Settings::new().node_limit(1).certificate(false));
            let pivots = search.solve(&problem).unwrap().stats().lp_iterations;
            group.throughput(Throughput::Elements(pivots));
            group.bench_function(format!("{simplex}/{name}"), |bencher| {
                bencher.iter(|| search.solve(&problem).unwrap());
            });
        }
    }
}

fn greedy(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("greedy");
    // With no node allowed, no time goes into a lower bound.
    let settings = Settings::new().node_limit(0);
    for (name, problem) in [table(100, 12, false), table(10_000, 12, true), table(100, 365, false)]
    {
        group.bench_function(name, |b| b.iter(|| baseline::greedy(&problem, &settings).unwrap()));
    }
}

fn solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    for (name, problem) in instances() {
        group.bench_function(name, |bencher| bencher.iter(|| solve(&problem).unwrap()));
    }
    let (name, problem) = table(30, 12, false);
    group.bench_function(format!("{name}, paper preset"), |bencher| {
        bencher.iter(|| BranchAndBound::paper().solve(&problem).unwrap());
    });
}

fn checks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("check");
    for (name, problem) in instances() {
        let solution = solve(&problem).unwrap();
        let certificate = solution.certificate().unwrap();
        group
            .bench_function(name, |bencher| bencher.iter(|| certificate.verify(&problem).unwrap()));
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for group in [pivots, greedy, solves, checks] {
        group(&mut criterion);
    }
    criterion.final_summary();
}
