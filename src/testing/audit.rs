//! Watches the advice of an LP and a heuristic, whose mistakes the search passes over in silence.

use crate::heuristic::UpperBoundHeuristic;
use crate::lp::{LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use crate::{Problem, Subproblem};

/// The relative error that an LP may have. Single precision keeps within it.
const TOLERANCE: f64 = 1e-3;

/// An LP, with the first claim of its that was false.
pub(super) struct AuditedLp<L> {
    pub(super) lp: L,
    pub(super) fault: Option<String>,
}

impl<L: LpRelaxation> LpRelaxation for AuditedLp<L> {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let status = self.lp.solve(node, answer);
        if self.fault.is_none() {
            let said = |but| format!("at depth {} the LP said {status:?}, but {but}", node.depth());
            self.fault = refute(node, answer, status).map(said);
        }
        status
    }

    fn begin_solve(&mut self, problem: &Problem) {
        self.lp.begin_solve(problem);
    }
}

/// Why an answer does not bear out its status. An LP is free to ignore the limits.
fn refute(node: &Subproblem<'_>, answer: &LpSolution, status: LpStatus) -> Option<String> {
    let (values, dual) = (answer.values(), dual_objective(node, answer));
    let reaches = |value: f64, goal: f64| value >= goal - TOLERANCE * (1.0 + goal.abs());
    let sum = |of: &dyn Fn(usize) -> f64| values.iter().enumerate().map(|(j, x)| x * of(j)).sum();
    match status {
        LpStatus::Optimal => {
            let cost: f64 = sum(&|column| node.cost(column));
            let is_met = |row| reaches(sum(&|column| node.gain(row, column)), node.demand(row));
            if let Some(value) = values.iter().find(|&&x| !(reaches(x, 0.0) && reaches(1.0, x))) {
                Some(format!("a column has the value {value}"))
            } else if let Some(row) = (0..node.rows()).find(|&row| !is_met(row)) {
                Some(format!("its point misses row {row}"))
            } else {
                (!reaches(dual, cost))
                    .then(|| format!("its point costs {cost} and its multipliers prove {dual}"))
            }
        }
        LpStatus::CutOff => (!reaches(dual, node.cutoff())).then(|| {
            format!("its multipliers prove {dual}, below the cutoff of {}", node.cutoff())
        }),
        LpStatus::Infeasible => has_point(node).then(|| "a point meets every row".to_owned()),
        LpStatus::Approximate => (values.iter().find(|value| value.is_nan()))
            .map(|_| "a column has the value NaN".into()),
        LpStatus::Unfinished => None,
    }
}

/// Whether a second LP finds a point that owes nothing to its own tolerance. Rounded cuts can leave
/// a node infeasible by a hair.
fn has_point(node: &Subproblem<'_>) -> bool {
    let (mut point, residual) = (LpSolution::new(node), node.residual);
    let status = RevisedSimplex::new().solve(node, &mut point);
    let is_met = |row: usize| {
        let terms = point.values().iter().enumerate().map(|(j, x)| x * residual.gain(row, j));
        terms.sum::<f64>() >= residual.need[row] - 1e-12
    };
    status == LpStatus::Optimal && (0..residual.rows).all(is_met)
}

fn dual_objective(node: &Subproblem<'_>, answer: &LpSolution) -> f64 {
    let residual = node.residual;
    let rows = answer.all_multipliers().iter().enumerate();
    let used = rows.filter(|entry| entry.1.is_finite() && *entry.1 > 0.0);
    let priced = |of: &dyn Fn(usize) -> f64| used.clone().map(|(row, y)| y * of(row)).sum::<f64>();
    let saving = |column| (node.cost(column) - priced(&|row| residual.gain(row, column))).min(0.0);
    priced(&|row| residual.need[row]) + (0..node.columns()).map(saving).sum::<f64>()
}

/// A heuristic, with counts of what it proposed.
pub(super) struct AuditedHeuristic<H> {
    pub(super) heuristic: H,
    pub(super) proposals: u64,
    pub(super) feasible: u64,
}

impl<H: UpperBoundHeuristic> UpperBoundHeuristic for AuditedHeuristic<H> {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        let proposal = self.heuristic.propose(node, lp)?;
        self.proposals += 1;
        self.feasible += u64::from(node.problem().is_feasible(&proposal) == Ok(true));
        Some(proposal)
    }

    fn begin_solve(&mut self, problem: &Problem) {
        self.heuristic.begin_solve(problem);
    }
}
