//! What an observer sees.

use crate::node::NodeEvent;
use crate::{Decimal, Problem};

/// The state of a running search, as given to the observer of
/// [`BranchAndBound::solve_observed`](crate::BranchAndBound::solve_observed).
#[derive(Debug, Clone, Copy)]
pub struct Progress<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) selected: Option<&'a [usize]>,
    pub(crate) cost: u128,
    pub(crate) bound: u128,
    pub(crate) nodes: u64,
    pub(crate) open: usize,
    pub(crate) events: &'a [NodeEvent],
}

impl Progress<'_> {
    /// The best selection so far, by rising site index; empty while there is none.
    pub fn selected(&self) -> &[usize] {
        self.selected.unwrap_or_default()
    }

    /// Its cost, the paper's upper bound U, or `None` while there is no selection. A problem
    /// without rules has one from the start.
    pub fn objective(&self) -> Option<Decimal> {
        self.selected.map(|_| self.problem.sites().amount(self.cost))
    }

    /// No selection costs less than this.
    pub fn lower_bound(&self) -> Decimal {
        self.problem.sites().amount(self.bound)
    }

    /// Nodes taken from the queue so far.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// Nodes that wait in the queue: the paper's active subproblems.
    pub fn open_nodes(&self) -> usize {
        self.open
    }

    /// The nodes dealt with since the last call, each after its parent. It is empty unless
    /// [`Settings::node_events`](crate::Settings::node_events) asks for them.
    pub fn events(&self) -> &[NodeEvent] {
        self.events
    }

    /// The cost that counts as 1 in the events' bounds.
    pub fn cost_unit(&self) -> Decimal {
        self.problem.sites().amount(1)
    }
}
