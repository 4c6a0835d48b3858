//! A faster way to the kernel's figures for a record on which one clear site is enough: the samples
//! that a node's chosen sites leave blocked are packed, and counted by vector code.

mod enumerate;
mod remaining;

use super::kernel::node::Node;
use super::kernel::requirement::backlog::Backlogs;
use super::kernel::requirement::{self, NodeRow, Standing};
use super::savings::Enumerating;
use crate::Problem;
use remaining::Remaining;

/// The kernel's standing rows, made faster where that is possible.
pub(crate) fn standing(problem: &Problem) -> Box<dyn Standing + '_> {
    if problem.mission().is_some() {
        return Box::new(Enumerating(Backlogs::new(problem)));
    }
    match problem.record().is_some() && problem.link().fewest == 1 && problem.standing_rows() > 0 {
        true => Box::new(Remaining::new(problem)),
        false => requirement::standing(problem),
    }
}

impl Standing for Remaining<'_> {
    /// All but the allowed samples must be cleared, each by at least one free site.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let need = self.blocked(row, node.chosen()).need();
        NodeRow { need, gains: self.gains(row, node.chosen()), places: 0 }
    }

    fn is_out_of_reach(&mut self, row: usize, node: &Node<'_>) -> bool {
        !self.blocked(row, node.chosen()).is_met_with(node.free())
    }

    fn enumerate(&mut self, node: &Node<'_>, room: u128) -> Result<(), String> {
        enumerate::refute(self, node, room)
    }

    fn forget_after(&mut self, length: usize) {
        self.go_back_to(length);
    }
}
