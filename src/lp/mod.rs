//! The linear relaxation of a node, which gives it a lower bound.

mod dense;
mod revised;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::vector::{Aligned, LANES, lanes, load};
use crate::{Problem, Subproblem};

pub use dense::DenseSimplex;
pub use revised::RevisedSimplex;

/// Solves the linear relaxation of a [`Subproblem`].
///
/// The answer is advice. The search computes the bound from the multipliers itself and tests any
/// integral point exactly, so a wrong answer costs time and nothing else. Without multipliers
/// there is no bound, and the search comes close to enumeration.
///
/// This relaxation keeps only the row with the highest demand, and prices it by its best buy:
///
/// ```
/// use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus};
/// use site_diversity::{BranchAndBound, OutageTable, Subproblem};
///
/// struct OneRow;
///
/// impl LpRelaxation for OneRow {
///     fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
///         let by_demand = |a: &usize, b: &usize| node.demand(*a).total_cmp(&node.demand(*b));
///         if let Some(row) = (0..node.rows()).max_by(by_demand) {
///             let prices = (0..node.columns()).map(|j| node.cost(j) / node.gain(row, j));
///             answer.multipliers_mut()[row] = prices.fold(f64::INFINITY, f64::min);
///         }
///         LpStatus::Unfinished
///     }
/// }
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let solution = BranchAndBound::new().with_lp(OneRow).solve(&table.problem(0.95)?)?;
/// assert_eq!(solution.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub trait LpRelaxation {
    /// Writes a multiplier for each row and a value for each column into `answer`, which comes
    /// filled with zeros.
    ///
    /// It may stop as soon as the dual objective passes [`Subproblem::cutoff`]. It should pass it
    /// by a relative 1e-5, or the search's allowance for rounding may keep the node open.
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus;

    /// Called at the start of each solve, and on each fork: the place to forget the last problem.
    fn begin_solve(&mut self, _problem: &Problem) {}

    /// A new part like this one, for another thread. The default, `None`, keeps the search on one.
    fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
        None
    }
}

forward_through_pointers! {
    LpRelaxation {
        fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
            (**self).solve(node, answer)
        }

        fn begin_solve(&mut self, problem: &Problem) {
            (**self).begin_solve(problem);
        }

        fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
            (**self).fork()
        }
    }
}

/// How an [`LpRelaxation`] ended. The search uses the multipliers in every case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LpStatus {
    /// The values are an optimal point.
    Optimal,
    /// The multipliers give a bound above the cutoff.
    CutOff,
    /// No point meets every row.
    Infeasible,
    /// The solver gave up, failed or was told to stop. Any values count as an approximate point.
    Unfinished,
    /// The values are near an optimal point, as a subgradient method's are, and may miss rows.
    /// Heuristics and rules see them, cut to the range from 0 to 1.
    Approximate,
}

/// A point and row multipliers.
#[derive(Debug, Default)]
pub struct LpSolution {
    pub(crate) values: Aligned,
    multipliers: Aligned,
    edge_weights: Vec<(usize, f64)>,
    columns: usize,
    rows: usize,
    limits: usize,
    iterations: u64,
}

impl LpSolution {
    /// Zeros in the shape of `node`, for a part that calls an [`LpRelaxation`] of its own.
    pub fn new(node: &Subproblem<'_>) -> Self {
        let mut answer = Self::default();
        answer.reset(node);
        answer
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self, node: &Subproblem<'_>) {
        (self.columns, self.rows, self.limits) = (node.columns(), node.rows(), node.limits());
        self.edge_weights.clear();
        self.iterations = 0;
        self.values.fresh(node.residual.blocks).fill([0.0; LANES]);
        self.multipliers.fresh(node.residual.rows.div_ceil(LANES)).fill([0.0; LANES]);
    }

    /// The value of each column, from 0 to 1.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.columns]
    }

    /// The values, to write.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values[..self.columns]
    }

    /// The multiplier (dual value) of each row. Any that is not positive and finite counts as zero.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers[..self.rows]
    }

    /// The multipliers, to write.
    pub fn multipliers_mut(&mut self) -> &mut [f64] {
        &mut self.multipliers[..self.rows]
    }

    /// The multiplier of each [limit](Subproblem::limits): what one more unit of its capacity would
    /// save, so positive too.
    pub fn limit_multipliers(&self) -> &[f64] {
        &self.multipliers[self.rows..][..self.limits]
    }

    /// The limits' multipliers, to write.
    pub fn limit_multipliers_mut(&mut self) -> &mut [f64] {
        &mut self.multipliers[self.rows..][..self.limits]
    }

    /// The rows' multipliers, then the limits'.
    pub(crate) fn all_multipliers(&self) -> &[f64] {
        &self.multipliers[..self.rows + self.limits]
    }

    /// Visits the columns whose values lie strictly between two positive limits.
    #[inline(always)]
    pub(crate) fn for_each_between(
        &self,
        level: Level,
        low: f64,
        high: f64,
        mut visit: impl FnMut(usize),
    ) {
        dispatch!(level, simd => for (block, values) in self.values.blocks().iter().enumerate() {
            let values = load(simd, values);
            for column in lanes(block, (values.simd_gt(low) & values.simd_lt(high)).to_bitmask() as u8) {
                visit(column);
            }
        });
    }

    /// Basic columns, each with its steepest-edge weight: the squared length of its row of the basis
    /// inverse. An LP need not give them; [`HighestImpact`](crate::branch::HighestImpact) then works
    /// them out from the multipliers.
    pub fn edge_weights(&self) -> &[(usize, f64)] {
        &self.edge_weights
    }

    /// Gives a column's edge weight.
    #[inline(always)]
    pub fn add_edge_weight(&mut self, column: usize, weight: f64) {
        self.edge_weights.push((column, weight));
    }

    /// The iterations that this answer took.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Adds to those, and so to [`Stats::lp_iterations`](crate::Stats::lp_iterations).
    pub fn add_iterations(&mut self, iterations: u64) {
        self.iterations = self.iterations.saturating_add(iterations);
    }
}

/// The objective at which the shipped solvers stop: enough above the cutoff that the bound still
/// closes the node after the search has rounded the multipliers.
#[inline(always)]
fn stopping_point(node: &Subproblem<'_>) -> f64 {
    node.cutoff * (1.0 + 1e-5) + 1e-5
}

/// Pivots without progress after which a simplex turns to Bland's rule, which cannot cycle.
fn patience(node: &Subproblem<'_>) -> u64 {
    50 + node.residual.rows as u64
}

/// Rounding can defeat even Bland's rule, so a simplex gives up after this many pivots.
fn most_pivots(node: &Subproblem<'_>) -> u64 {
    1000 + 50 * (node.residual.rows + node.columns()) as u64
}
