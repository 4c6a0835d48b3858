//! An outside LP solver, `microlp`, behind `LpRelaxation`.
//!
//!     cargo run --release --features generate --example outside_lp

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus};
use site_diversity::{BranchAndBound, Subproblem, generate};

/// `microlp` reports no dual values, so this solves the dual program too.
struct MicroLp;

impl LpRelaxation for MicroLp {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        match optimise(primal(node), answer.values_mut()) {
            LpStatus::Optimal => optimise(dual(node), answer.multipliers_mut()),
            failure => failure,
        }
    }
}

fn primal(node: &Subproblem<'_>) -> (Problem, Vec<Variable>) {
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let x: Vec<_> = (0..node.columns()).map(|j| lp.add_var(node.cost(j), (0.0, 1.0))).collect();
    for i in 0..node.rows() {
        let terms = x.iter().enumerate().map(|(j, &x)| (x, node.gain(i, j)));
        lp.add_constraint(terms, ComparisonOp::Ge, node.demand(i));
    }
    (lp, x)
}

fn dual(node: &Subproblem<'_>) -> (Problem, Vec<Variable>) {
    const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);
    let mut lp = Problem::new(OptimizationDirection::Maximize);
    let y: Vec<_> = (0..node.rows()).map(|i| lp.add_var(node.demand(i), POSITIVE)).collect();
    for j in 0..node.columns() {
        let upper_bound = (lp.add_var(-1.0, POSITIVE), -1.0);
        let terms = y.iter().enumerate().map(|(i, &y)| (y, node.gain(i, j)));
        lp.add_constraint(terms.chain([upper_bound]), ComparisonOp::Le, node.cost(j));
    }
    (lp, y)
}

fn optimise((lp, variables): (Problem, Vec<Variable>), values: &mut [f64]) -> LpStatus {
    match lp.solve().map(|outcome| outcome.into_solution()) {
        Ok(Ok(solution)) => {
            for (value, variable) in values.iter_mut().zip(variables) {
                *value = solution.var_value(variable);
            }
            LpStatus::Optimal
        }
        Err(microlp::Error::Infeasible) => LpStatus::Infeasible,
        _ => LpStatus::Unfinished,
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem =
        generate::table(40, 12, 0.999, 3)?.with_costs(generate::costs(40, 3))?.problem(0.999)?;
    let solution = BranchAndBound::new().with_lp(MicroLp).solve(&problem)?;
    println!("{} after {} nodes", solution.status(), solution.stats().nodes);

    // The proof is as good as with the built-in simplex, since the search trusts neither.
    if let Some(certificate) = solution.certificate() {
        println!("{}", certificate.verify(&problem)?);
    }
    Ok(())
}
