//! The shipped simplex methods against `microlp`, at every node of real searches, so that warm
//! starts are covered too.

use approx::assert_relative_eq;
use microlp::{ComparisonOp, OptimizationDirection};
use proptest::collection::vec;
use proptest::prelude::*;
use site_diversity::heuristic::NoHeuristic;
use site_diversity::lp::{DenseSimplex, LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::{BranchAndBound, CoveringProgram, Problem, Settings, Subproblem, generate};

use super::{priced, seeded};

/// The optimum by `microlp`, or `None` if there is no feasible point.
fn reference(node: &Subproblem<'_>) -> Option<f64> {
    let mut lp = microlp::Problem::new(OptimizationDirection::Minimize);
    let x: Vec<_> = (0..node.columns()).map(|j| lp.add_var(node.cost(j), (0.0, 1.0))).collect();
    for row in 0..node.rows() {
        let terms = (0..x.len()).map(|j| (x[j], node.gain(row, j)));
        lp.add_constraint(terms, ComparisonOp::Ge, node.demand(row));
    }
    match lp.solve() {
        Err(microlp::Error::Infeasible) => None,
        outcome => Some(outcome.unwrap().into_solution().unwrap().objective()),
    }
}

/// Passes a part's answers on, once it has held them against the reference.
struct Audited<'a, L> {
    lp: L,
    tolerance: f64,
    optima: &'a mut usize,
}

impl<L: LpRelaxation> LpRelaxation for Audited<'_, L> {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let status = self.lp.solve(node, answer);
        let (x, y, tolerance) = (answer.values(), answer.multipliers(), self.tolerance);
        let (rows, columns) = (|| 0..node.rows(), || 0..node.columns());
        let reduced = |j| node.cost(j) - rows().map(|i| y[i] * node.gain(i, j)).sum::<f64>();
        let dual =
            rows().map(|i| y[i] * node.demand(i)).chain(columns().map(|j| reduced(j).min(0.0)));
        let (dual, optimum) = (dual.sum::<f64>(), reference(node));
        match status {
            LpStatus::Optimal => {
                *self.optima += 1;
                let primal: f64 = columns().map(|j| node.cost(j) * x[j]).sum();
                for value in [primal, dual] {
                    assert_relative_eq!(
                        value,
                        optimum.unwrap(),
                        epsilon = tolerance,
                        max_relative = tolerance
                    );
                }
                for i in rows() {
                    let supply: f64 = columns().map(|j| node.gain(i, j) * x[j]).sum();
                    assert!(supply >= node.demand(i) - tolerance * node.demand(i).max(1.0));
                }
            }
            LpStatus::CutOff => {
                assert!(dual > node.cutoff() * (1.0 - tolerance));
                assert!(optimum.is_none_or(|optimum| optimum > node.cutoff()));
            }
            LpStatus::Infeasible => assert_eq!(optimum, None),
            status => panic!("{status:?} at {node:?}"),
        }
        status
    }
}

/// Audits the first nodes of a search under each simplex. Returns how many optima were compared.
fn audit(problem: &Problem) -> usize {
    let mut optima = 0;
    for reductions in [false, true] {
        let solvers: [(Box<dyn LpRelaxation>, _); 3] = [
            (Box::new(RevisedSimplex::new()), 1e-6),
            (Box::new(DenseSimplex::new()), 1e-6),
            (Box::new(DenseSimplex::<f32>::default()), 1e-2),
        ];
        for (lp, tolerance) in solvers {
            (BranchAndBound::new().with_lp(Audited { lp, tolerance, optima: &mut optima }))
                .with_heuristic(NoHeuristic::new())
                .with_reductions(reductions)
                .with_settings(Settings::new().node_limit(60))
                .solve(problem)
                .unwrap();
        }
    }
    optima
}

fn program(rows: &[Vec<u32>], demand: u32) -> Problem {
    let mut program = CoveringProgram::new((0..rows[0].len()).map(|j| j.to_string())).unwrap();
    for (row, gains) in rows.iter().enumerate() {
        let demand = demand.min(gains.iter().sum());
        program = program.with_row(row.to_string(), gains.iter().enumerate(), demand).unwrap();
    }
    program.into()
}

#[test]
fn tables_and_records() {
    for seed in 0..4 {
        assert!(audit(&priced(50, seed)) > 100);
        assert!(audit(&generate::table(30, 40, 0.99, seed).unwrap().problem(0.99).unwrap()) > 6);
        let record = generate::Weather::new(14, 8760, seed).record().unwrap();
        assert!(audit(&record.problem(0.95).unwrap()) > 3);
    }
}

#[test]
fn a_pivot_may_flip_hundreds_of_bounds() {
    let rows: Vec<_> =
        (1..4).map(|row| (0..400).map(|j| 1 + (j * j + 7 * row * j) % 97).collect()).collect();
    assert!(audit(&program(&rows, 12_000)) > 6);
}

#[test]
fn steiner_triples_tie_everywhere() {
    // The 117 lines of three-dimensional space over the field of three elements.
    let third =
        |a: usize, b: usize| [1, 3, 9].iter().map(|p| (6 - a / p % 3 - b / p % 3) % 3 * p).sum();
    let pairs = (0..27).flat_map(|a| (0..a).map(move |b| [a, b, third(a, b)]));
    let lines = pairs.filter(|line| line[2] < line[1]);
    let rows: Vec<_> =
        lines.map(|line| (0..27).map(|j| line.contains(&j).into()).collect()).collect();
    assert_eq!(rows.len(), 117);
    assert!(audit(&program(&rows, 1)) > 100);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Equal costs, few distinct gains and repeated rows: most pivots are degenerate.
    #[test]
    fn degenerate_programs_end(rows in vec(vec(0..3u32, 16), 1..14), copies in 1..4usize, demand in 1..7u32) {
        let rows: Vec<_> = rows.iter().cycle().take(copies * rows.len()).cloned().collect();
        prop_assert!(audit(&program(&rows, demand)) >= 6);
    }
}
