//! What a part sees of a node.

use std::fmt;

use super::program::Program;
use crate::Problem;
use crate::residual::Residual;
use crate::work::Meter;

/// Where a subproblem stands in the search.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lineage {
    /// Counted from 1.
    pub(crate) id: u64,
    /// Zero unless the residual was derived from its parent's.
    pub(crate) parent: u64,
    /// Its place on the stack of residuals: the parent's, or the one above.
    pub(crate) level: usize,
    pub(crate) depth: usize,
}

/// The covering program that is left at a node, as the search hands it to a part:
///
/// ```text
/// minimise    sum of cost(j) x[j]
/// subject to  sum of gain(i, j) x[j] >= demand(i)    for each row i
///             sum of usage(l, j) x[j] <= capacity(l) for each limit l
///             0 <= x[j] <= 1                         for each column j
/// ```
///
/// A *column* is a site that is still free; [`site`](Self::site) gives its index in the problem. The
/// rows start with one for each period (and satellite), and rules may add more. No gain is negative.
/// Rows are scaled, and rounded so that every feasible selection meets them. The converse does not
/// hold, least of all on a record, where two sites may clear the same sample: only
/// [`Problem::is_feasible`] is exact.
///
/// *Limits* come from caps and distances, and are added as the LP's point breaks them. An LP that
/// ignores them gives a weaker bound, and still a valid one.
///
/// Costs count in whole multiples of their largest common unit: 1 without costs, cents for prices
/// such as 10.25 and 7.99.
#[derive(Clone, Copy)]
pub struct Subproblem<'a> {
    pub(crate) program: &'a Program<'a>,
    pub(crate) residual: &'a Residual,
    pub(crate) meter: &'a Meter,
    pub(crate) incumbent: Option<&'a [usize]>,
    /// Only selections that cost less than this are of use.
    pub(crate) upper: u128,
    /// No selection below this node costs less than this.
    pub(crate) floor: u128,
    pub(crate) cutoff: f64,
    pub(crate) lineage: Lineage,
}

impl<'a> Subproblem<'a> {
    /// The whole problem.
    pub fn problem(&self) -> &'a Problem {
        self.program.problem
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.residual.covering_rows
    }

    /// The number of limits. It is zero without rules.
    pub fn limits(&self) -> usize {
        self.residual.slots()
    }

    /// What a column takes of a limit.
    ///
    /// # Panics
    /// If the limit or the column is out of range.
    pub fn usage(&self, limit: usize, column: usize) -> f64 {
        self.residual.gain(self.limit(limit), self.column(column)).abs()
    }

    /// What a limit still allows after the chosen sites.
    ///
    /// # Panics
    /// If the limit is out of range.
    pub fn capacity(&self, limit: usize) -> f64 {
        self.residual.need[self.limit(limit)].abs()
    }

    /// The number of free sites.
    pub fn columns(&self) -> usize {
        self.residual.width
    }

    /// The site of a column. Sites rise with their columns.
    ///
    /// # Panics
    /// If the column is out of range.
    pub fn site(&self, column: usize) -> usize {
        self.residual.site(self.column(column))
    }

    /// The cost of a column.
    ///
    /// # Panics
    /// If the column is out of range.
    pub fn cost(&self, column: usize) -> f64 {
        self.residual.cost_of(self.column(column))
    }

    /// What a column adds to a row: the paper's alpha, scaled.
    ///
    /// # Panics
    /// If the row or the column is out of range.
    pub fn gain(&self, row: usize, column: usize) -> f64 {
        self.residual.gain(self.row(row), self.column(column))
    }

    /// What a row still asks for after the chosen sites; zero or less if they meet it.
    ///
    /// # Panics
    /// If the row is out of range.
    pub fn demand(&self, row: usize) -> f64 {
        self.residual.need[self.row(row)]
    }

    /// The sites that every selection below this node holds, in no set order.
    pub fn chosen(&self) -> &'a [usize] {
        &self.residual.chosen
    }

    /// The best selection so far, by rising site index.
    pub fn incumbent(&self) -> Option<&'a [usize]> {
        self.incumbent
    }

    /// Free sites that cost more than this in all cannot improve on the incumbent.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The branchings between the root and this node.
    pub fn depth(&self) -> usize {
        self.lineage.depth
    }

    /// A number that no other subproblem has in this solve, on this thread.
    pub fn id(&self) -> u64 {
        self.lineage.id
    }

    /// The [`id`](Self::id) of the subproblem that this one was made from, as a key for a warm
    /// start. `None` at the root, and for a node that was put aside and rebuilt.
    pub fn parent_id(&self) -> Option<u64> {
        (self.lineage.parent != 0).then_some(self.lineage.parent)
    }

    /// Whether the time limit has passed or the solve is cancelled. A part that may run for
    /// long should ask now and then, and return what it has.
    pub fn should_stop(&self) -> bool {
        self.meter.poll().is_some()
    }

    #[track_caller]
    fn column(&self, column: usize) -> usize {
        assert!(column < self.columns(), "no column {column}: there are {}", self.columns());
        column
    }

    /// The row that holds a limit.
    #[track_caller]
    fn limit(&self, limit: usize) -> usize {
        assert!(limit < self.limits(), "no limit {limit}: there are {}", self.limits());
        self.rows() + limit
    }

    #[track_caller]
    fn row(&self, row: usize) -> usize {
        assert!(row < self.rows(), "no row {row}: there are {}", self.rows());
        row
    }
}

impl fmt::Debug for Subproblem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subproblem")
            .field("depth", &self.depth())
            .field("rows", &self.rows())
            .field("columns", &self.columns())
            .field("chosen", &self.chosen())
            .field("cutoff", &self.cutoff)
            .finish_non_exhaustive()
    }
}
