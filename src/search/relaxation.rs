//! A node's LP with the bound that comes of it, and the probes that parts make of its children.

use std::cell::RefCell;

use super::bound::Bound;
use super::open::ID_BITS;
use crate::Subproblem;
use crate::branch::PseudoCost;
use crate::constraint::{Buffers, Finding};
use crate::lp::{LpRelaxation, LpSolution, LpStatus};
use crate::node::{Lineage, Solved};
use crate::residual::{Fixing, Residual, to_float};

/// The work put down for each cell of a node whose LP counts none, as a user's does not.
const OUTSIDE_LP_WORK: usize = 20;

/// Probes take their ids from the upper half of their worker's.
const FIRST_PROBE: u64 = 1 << (ID_BITS - 1);

/// The last LP that was solved.
#[derive(Debug, Default)]
pub(super) struct Relaxation {
    pub(super) answer: LpSolution,
    pub(super) bound: Bound,
    /// The bound on a whole selection, before rounding up.
    pub(super) estimate: f64,
    /// What the free sites could cost at that time.
    pub(super) room: u128,
    /// Of all LPs so far.
    pub(super) iterations: u64,
}

impl Relaxation {
    #[inline(always)]
    pub(super) fn solve(&mut self, node: &Subproblem<'_>, lp: &mut dyn LpRelaxation) -> LpStatus {
        let (residual, work) = (node.residual, node.meter.work());
        self.answer.reset(node);
        let status = lp.solve(node, &mut self.answer);
        self.iterations = self.iterations.saturating_add(self.answer.iterations());
        if node.meter.work() == work {
            node.meter.spend(OUTSIDE_LP_WORK * (residual.rows + 1) * (residual.width + 1));
        }
        self.bound.compute(node, self.answer.all_multipliers());
        self.room = node.upper.saturating_sub(residual.cost + 1);
        self.estimate = to_float(residual.cost) + self.bound.value.max(0.0);
        status
    }

    /// The multiplier that the bound uses for a row or a limit.
    pub(super) fn multiplier(&self, row: usize) -> f64 {
        let used = &self.bound.multipliers;
        let place = used.binary_search_by_key(&row, |entry| entry.0 as usize);
        place.map_or(0.0, |place| f64::from_bits(used[place].1))
    }
}

/// Solves children aside from the search, in memory of its own.
#[derive(Debug, Default)]
pub(super) struct Prober {
    child: Residual,
    fixing: Fixing,
    buffers: Buffers,
    relaxation: Relaxation,
    probes: u64,
}

impl Prober {
    pub(super) fn lp_iterations(&self) -> u64 {
        self.relaxation.iterations
    }

    /// A bound on a child of `node`, which is infinite if it would close the child.
    pub(super) fn probe(
        &mut self,
        node: &Subproblem<'_>,
        column: usize,
        chosen: bool,
        lp: &mut dyn LpRelaxation,
    ) -> f64 {
        let (program, meter, child) = (node.program, node.meter, &mut self.child);
        self.fixing.reset(node.columns());
        if chosen {
            self.fixing.choose(column)
        } else {
            self.fixing.drop(column)
        }
        if node.should_stop() || !program.derive(child, node.residual, &self.fixing, meter) {
            return 0.0;
        }
        if child.cost >= node.upper || child.broken || child.out_of_reach().is_some() {
            return f64::INFINITY;
        }
        let room = node.upper - 1 - child.cost;
        if let Finding::NoCompletion | Finding::OutOfReach(_) | Finding::OutOfRoom(_) =
            program.target.inspect(child, room, &mut self.buffers, &program.context(meter))
        {
            return f64::INFINITY;
        }

        // One level up, the probe starts from the node's basis and leaves it as it was.
        self.probes += 1;
        let id = (node.id() >> ID_BITS << ID_BITS) + FIRST_PROBE + self.probes;
        let lineage = &Lineage { id, source: node.id(), level: node.lineage.level + 1 };
        let (site, value) = (node.site(column), node.value(column));
        let ancestry = &node.ancestry.child(node.id(), node.bound(), site, value, chosen);
        let cutoff = to_float(room);
        let child =
            Subproblem { residual: child, cutoff, lineage, ancestry, solved: None, ..*node };
        self.relaxation.solve(&child, lp);
        if self.relaxation.bound.gap(cutoff) < 0.0 {
            f64::INFINITY
        } else {
            self.relaxation.estimate
        }
    }
}

/// What stands behind a [`Subproblem`] whose LP is solved.
pub(super) struct SolvedNode<'a, 'l> {
    pub(super) relaxation: &'a Relaxation,
    pub(super) history: &'a PseudoCost,
    pub(super) tools: RefCell<(&'a mut Prober, &'a mut (dyn LpRelaxation + 'l))>,
}

impl Solved for SolvedNode<'_, '_> {
    fn given_multipliers(&self) -> &[f64] {
        self.relaxation.answer.multipliers()
    }

    fn edge_weights(&self) -> &[(usize, f64)] {
        self.relaxation.answer.edge_weights()
    }

    fn pseudo_cost(&self, site: usize, chosen: bool) -> f64 {
        self.history.rate(site, chosen)
    }

    fn bound(&self) -> f64 {
        self.relaxation.estimate
    }

    fn value(&self, column: usize) -> f64 {
        self.relaxation.answer.values()[column]
    }

    fn multiplier(&self, row: usize) -> f64 {
        self.relaxation.multiplier(row)
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.relaxation.bound.reduced[column]
    }

    fn probe(&self, node: &Subproblem<'_>, column: usize, chosen: bool) -> f64 {
        // The LP is shown a child that cannot probe in turn, so this is never borrowed twice.
        let (prober, lp) = &mut *self.tools.borrow_mut();
        prober.probe(node, column, chosen, *lp)
    }
}
