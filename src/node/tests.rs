//! Tests of the residuals and kernels, and what other modules' tests need to reach a node.

use std::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Ancestry, Lineage, Program, Subproblem};
use crate::residual::Residual;
use crate::vector::{load, negative_ln};
use crate::work::Meter;
use crate::{BranchAndBound, OutageTable, Problem, Record, Status};

pub(crate) fn random_table(sites: usize, periods: usize, seed: u64) -> OutageTable {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut row = || (0..periods).map(|_| rng.random_range(0.1..1.0)).collect::<Vec<f64>>();
    OutageTable::from_rows((0..sites).map(|site| (site.to_string(), row()))).unwrap()
}

fn random_record(sites: usize, samples: usize, seed: u64) -> Record {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut record =
        Record::builder((0..sites).map(|site| site.to_string()), ["a", "b", "c"]).unwrap();
    for _ in 0..samples {
        let (period, cover) = (rng.random_range(0..3), rng.random_range(0.3..0.8));
        record.push(period, (0..sites).map(|_| rng.random_bool(cover))).unwrap();
    }
    record.build().unwrap()
}

/// Shows `test` the first node of a problem, with no cutoff to speak of.
pub(crate) fn with_root(problem: &Problem, test: impl FnOnce(&Subproblem<'_>)) {
    let meter = Meter::new(None, None);
    let program = Program::new(problem, Level::new(), true, &meter).unwrap();
    test(&Subproblem {
        program: &program,
        residual: &program.root,
        meter: &meter,
        incumbent: None,
        upper: 1_000_000,
        floor: 0,
        cutoff: 999_999.0,
        lineage: &Lineage { id: 1, ..Lineage::default() },
        ancestry: &Ancestry::default(),
        solved: None,
    });
}

/// The portable kernels first, then each instruction set that this processor has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::fallback(), Level::baseline(), best];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        best.as_sse4_2().map(Level::Sse4_2).into_iter().chain(best.as_avx2().map(Level::Avx2)),
    );
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

#[test]
fn every_instruction_set_proves_the_optimum_of_the_portable_kernels() {
    for seed in 0..6 {
        let costs = |sites| (0..sites).map(|site: u64| 50 + (site * 37 + seed) % 100);
        for problem in [
            random_table(45, 12, seed).problem(0.999).unwrap(),
            random_table(37, 19, seed).with_costs(costs(37)).unwrap().problem(0.99).unwrap(),
            random_record(19, 900, seed).problem(0.97).unwrap(),
            random_record(19, 900, seed).with_costs(costs(19)).unwrap().problem(0.97).unwrap(),
        ] {
            let solve = |level| BranchAndBound::new().with_level(level).solve(&problem).unwrap();
            let solutions: Vec<_> = levels().into_iter().map(solve).collect();
            for solution in &solutions {
                assert_eq!(solution.status(), Status::Optimal);
                assert_eq!(solution.objective(), solutions[0].objective());
                assert!(solution.certificate().unwrap().verify(&problem).unwrap().is_optimal());
            }
        }
    }
}

#[test]
fn the_vector_logarithm_keeps_to_its_error_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for level in levels() {
        for _ in 0..20_000 {
            let (unit, wide): (f64, f64) =
                (rng.random_range(1e-9..1.0), rng.random_range(0.0..708.0));
            let edge = FRAC_1_SQRT_2 + (unit - 0.5) * 1e-3;
            let values = [
                unit,
                edge,
                edge / 2.0,
                (-wide).exp(),
                1.0 - unit.powi(30),
                1.0,
                0.5,
                f64::MIN_POSITIVE,
            ];
            let logs = dispatch!(level, simd => negative_ln(simd, load(simd, &values)).to_array());
            for (value, log) in values.into_iter().zip(logs) {
                assert!((log + value.ln()).abs() <= -value.ln() * 3.5 * f64::EPSILON, "{value:e}");
            }
        }
    }
}

#[test]
fn a_records_needs_and_gains_are_its_counts_at_every_depth() {
    let record = random_record(21, 2000, 5);
    let (problem, meter) = (record.problem(0.995).unwrap(), Meter::new(None, None));
    for level in levels() {
        let program = Program::new(&problem, level, false, &meter).unwrap();
        let (mut fixing, mut residual) = (program.first_fixing(), Residual::default());
        assert!(program.derive(&mut residual, &program.root, &fixing, &meter));
        for depth in 0..7 {
            fixing.reset(residual.width);
            fixing.drop(depth);
            (0..depth % 3).for_each(|more| fixing.choose(residual.width - 1 - more));
            let parent = std::mem::take(&mut residual);
            assert!(program.derive(&mut residual, &parent, &fixing, &meter));
            for row in 0..residual.rows {
                let blocked = record.blocked_count(&residual.chosen, row) as i64;
                assert_eq!(
                    residual.need[row],
                    (blocked - residual.samples.periods[row].allowed) as f64
                );
                for column in 0..residual.width {
                    let left = record.blocked_count(&residual.selection([column]), row) as i64;
                    assert_eq!(residual.gain(row, column), (blocked - left) as f64);
                }
            }
        }
    }
}
