//! What a part sees of a node.

use std::fmt;

use super::event::{Ancestry, Decision};
use super::program::Program;
use crate::Problem;
use crate::residual::{Residual, Signs, to_float};
use crate::work::Meter;

/// Where a residual comes from, for warm starts.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lineage {
    /// Never zero.
    pub(crate) id: u64,
    /// The residual that it was derived from, or zero if it was rebuilt from the root.
    pub(crate) source: u64,
    /// Its place on the stack of residuals: the source's, or the one above.
    pub(crate) level: usize,
}

/// What the search knows of a node once its LP is solved.
pub(crate) trait Solved {
    /// The rows' multipliers as the LP gave them.
    fn given_multipliers(&self) -> &[f64];
    fn edge_weights(&self) -> &[(usize, f64)];
    fn pseudo_cost(&self, site: usize, chosen: bool) -> f64;
    fn bound(&self) -> f64;
    fn value(&self, column: usize) -> f64;
    /// Cuts are numbered after the rows.
    fn multiplier(&self, row: usize) -> f64;
    fn reduced_cost(&self, column: usize) -> f64;
    fn probe(&self, node: &Subproblem<'_>, column: usize, chosen: bool) -> f64;
}

/// The covering program that is left at a node, as the search hands it to a part:
///
/// ```text
/// minimise    sum of cost(j) x[j]
/// subject to  sum of gain(i, j) x[j] >= demand(i)    for each row i
///             sum of cut_gain(c, j) x[j] >= cut_demand(c) for each cut c
///             0 <= x[j] <= 1                         for each column j
/// ```
///
/// A *column* is a site that is still free; [`site`](Self::site) gives its index in the problem. The
/// rows start with one for each period (and satellite), and rules may add more. No gain is negative.
/// Rows are scaled, and rounded so that every feasible selection meets them. The converse does not
/// hold, least of all on a record, where two sites may clear the same sample: only
/// [`Problem::is_feasible`] is exact.
///
/// *Cuts* are the lazy rows, added as the LP's point breaks them; their numbers may have either
/// sign. An LP that ignores them gives a weaker bound, and still a valid one. *Limits* are the same
/// list for a part that knows only rows of the form `sum of usage(l, j) x[j] <= capacity(l)`, as caps
/// and distances give: a cut of another form shows there as a row of zeros.
///
/// Costs count in whole multiples of their largest common unit: 1 without costs, cents for prices
/// such as 10.25 and 7.99.
///
/// A heuristic, a rule and a queue see the node after its LP: its [`bound`](Self::bound), point,
/// multipliers and reduced costs, and they can [`probe`](Self::probe) a child. The LP itself sees
/// the parent's bound, and a point and multipliers of zero.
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
    pub(crate) lineage: &'a Lineage,
    pub(crate) ancestry: &'a Ancestry,
    pub(crate) solved: Option<&'a dyn Solved>,
}

impl<'a> Subproblem<'a> {
    /// The whole problem.
    pub fn problem(&self) -> &'a Problem {
        self.program.problem
    }

    /// The number of rows.
    #[allow(clippy::misnamed_getters, reason = "the residual counts its cuts as rows too")]
    pub fn rows(&self) -> usize {
        self.residual.covering_rows
    }

    /// The number of cuts. It is zero without rules.
    pub fn cuts(&self) -> usize {
        self.residual.slots()
    }

    /// What a column adds to a cut.
    ///
    /// # Panics
    /// If the cut or the column is out of range.
    pub fn cut_gain(&self, cut: usize, column: usize) -> f64 {
        self.residual.gain(self.cut(cut), self.column(column))
    }

    /// What a cut still asks for after the chosen sites.
    ///
    /// # Panics
    /// If the cut is out of range.
    pub fn cut_demand(&self, cut: usize) -> f64 {
        self.residual.need[self.cut(cut)]
    }

    /// The number of limits, which is that of the [`cuts`](Self::cuts).
    pub fn limits(&self) -> usize {
        self.cuts()
    }

    /// What a column takes of a limit.
    ///
    /// # Panics
    /// If the limit or the column is out of range.
    pub fn usage(&self, limit: usize, column: usize) -> f64 {
        self.as_limit(limit, self.cut_gain(limit, column))
    }

    /// What a limit still allows after the chosen sites.
    ///
    /// # Panics
    /// If the limit is out of range.
    pub fn capacity(&self, limit: usize) -> f64 {
        self.as_limit(limit, self.cut_demand(limit))
    }

    fn as_limit(&self, cut: usize, number: f64) -> f64 {
        if self.residual.signs[cut] == Signs::Limit { number.min(0.0).abs() } else { 0.0 }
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

    /// The incumbent's cost, in the units of [`cost`](Self::cost).
    pub fn incumbent_cost(&self) -> Option<f64> {
        self.incumbent.map(|_| to_float(self.upper))
    }

    /// The cost of the [`chosen`](Self::chosen) sites.
    pub fn chosen_cost(&self) -> f64 {
        to_float(self.residual.cost)
    }

    /// Free sites that cost more than this in all cannot improve on the incumbent.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The LP bound on the cost of a whole selection below this node, chosen sites included. It is
    /// not rounded up.
    pub fn bound(&self) -> f64 {
        self.solved.map_or(self.ancestry.bound, Solved::bound)
    }

    /// A column's value in the LP's point.
    ///
    /// # Panics
    /// If the column is out of range.
    pub fn value(&self, column: usize) -> f64 {
        let column = self.column(column);
        self.solved.map_or(0.0, |solved| solved.value(column))
    }

    /// A row's multiplier (dual value), as the bound uses it: finite, and never negative.
    ///
    /// # Panics
    /// If the row is out of range.
    pub fn multiplier(&self, row: usize) -> f64 {
        let row = self.row(row);
        self.solved.map_or(0.0, |solved| solved.multiplier(row))
    }

    /// The multiplier of a cut or a limit, which is never negative either.
    ///
    /// # Panics
    /// If the limit is out of range.
    pub fn limit_multiplier(&self, limit: usize) -> f64 {
        let row = self.cut(limit);
        self.solved.map_or(0.0, |solved| solved.multiplier(row))
    }

    /// A column's cost, less its gains in the rows and the cuts, each priced by its multiplier. To choose
    /// the site raises the bound by at least this, and to leave it out by at least minus this.
    ///
    /// # Panics
    /// If the column is out of range.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let cost = self.cost(column);
        self.solved.map_or(cost, |solved| solved.reduced_cost(column))
    }

    /// The [edge weights](crate::lp::LpSolution::edge_weights) that the LP gave, if any.
    pub fn edge_weights(&self) -> &'a [(usize, f64)] {
        self.solved.map_or(&[], Solved::edge_weights)
    }

    /// What earlier branchings on a site gained for each unit that its value moved, up if `chosen` or
    /// else down, as [`PseudoCost::rate`](crate::branch::PseudoCost::rate) estimates it. The search
    /// keeps this for every rule. It is 1 until something has been learnt, and for the LP itself.
    pub fn pseudo_cost(&self, site: usize, chosen: bool) -> f64 {
        self.solved.map_or(1.0, |solved| solved.pseudo_cost(site, chosen))
    }

    /// The [`bound`](Self::bound) of the child that has a column's site, or leaves it out. It is
    /// infinite if that child holds nothing cheaper than the incumbent, and never below this
    /// node's bound.
    ///
    /// A probe costs one call of the solver's LP part. It counts as LP iterations and as no node,
    /// and the search draws no conclusion from it. With reductions on, the real child may have more
    /// sites fixed and so a higher bound. An LP that probes is only given this node's bound.
    ///
    /// # Panics
    /// If the column is out of range.
    pub fn probe(&self, column: usize, chosen: bool) -> f64 {
        let (column, bound) = (self.column(column), self.bound());
        self.solved.map_or(bound, |solved| solved.probe(self, column, chosen).max(bound))
    }

    /// The branchings between the root and this node.
    pub fn depth(&self) -> usize {
        self.ancestry.depth as usize
    }

    /// The branching that made this node; `None` at the root.
    pub fn decision(&self) -> Option<Decision> {
        self.ancestry.decision()
    }

    /// A number that no other subproblem has in this solve, on any thread. A node that the search
    /// shrinks and solves again gets a new one.
    pub fn id(&self) -> u64 {
        self.lineage.id
    }

    /// The [`id`](Self::id) that the parent had when it was split; `None` only at the root. On
    /// several threads, the parent may have been shown to another fork of the part.
    pub fn parent_id(&self) -> Option<u64> {
        self.ancestry.parent_id()
    }

    /// Whether the time limit has passed or the solve is cancelled. A part that may run for
    /// long should ask now and then, and return what it has.
    pub fn should_stop(&self) -> bool {
        self.meter.poll().is_some()
    }

    /// The work that this search has counted, in units of about a nanosecond. A part that paces
    /// itself by this, and not by the clock, does the same in every run.
    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Counts a part's own work, which decides when strategies start and threads exchange results. An
    /// LP that counts none is put down for 20 a cell.
    pub fn add_work(&self, work: u32) {
        self.meter.spend(work as usize);
    }

    #[track_caller]
    fn column(&self, column: usize) -> usize {
        assert!(column < self.columns(), "no column {column}: there are {}", self.columns());
        column
    }

    /// The row that holds a cut.
    #[track_caller]
    fn cut(&self, cut: usize) -> usize {
        assert!(cut < self.cuts(), "no limit or cut {cut}: there are {}", self.cuts());
        self.rows() + cut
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
            .field("bound", &self.bound())
            .field("cutoff", &self.cutoff)
            .finish_non_exhaustive()
    }
}
