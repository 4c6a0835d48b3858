//! A faster way to the kernel's figures for a record on which one clear site is enough: the samples
//! that a node's chosen sites leave blocked are packed, and counted by vector code.

mod enumerate;
mod remaining;

use super::kernel::node::Node;
use super::kernel::requirement::{self, Covering, NodeRow};
use crate::Problem;
use remaining::Remaining;

/// The kernel's twin of the problem's target, made faster where that is possible.
pub(crate) fn target(problem: &Problem) -> Box<dyn Covering + '_> {
    let plain = requirement::target(problem);
    match problem.record().filter(|_| problem.min_clear() == 1) {
        Some(record) => Box::new(Packed { plain, remaining: Remaining::new(problem, record) }),
        None => plain,
    }
}

struct Packed<'a> {
    plain: Box<dyn Covering + 'a>,
    remaining: Remaining<'a>,
}

impl Covering for Packed<'_> {
    fn rows(&self) -> usize {
        self.plain.rows()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        self.plain.meets(sites, row)
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.plain.may_replace(better, worse)
    }

    /// All but the allowed samples must be cleared, each by at least one free site.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let need = self.remaining.blocked(row, node.chosen()).need();
        NodeRow { need, gains: self.remaining.gains(row, node.chosen()), places: 0 }
    }

    fn is_out_of_reach(&mut self, row: usize, node: &Node<'_>) -> bool {
        !self.remaining.blocked(row, node.chosen()).is_met_with(node.free())
    }

    fn enumerate(&mut self, node: &Node<'_>, room: u128) -> Result<(), String> {
        enumerate::refute(&mut self.remaining, node, room)
    }

    fn forget_after(&mut self, length: usize) {
        self.remaining.forget_after(length);
    }
}
