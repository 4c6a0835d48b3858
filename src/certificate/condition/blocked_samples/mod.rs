//! A record's target: few enough of a period's samples have every chosen site blocked.

mod enumerate;
mod remaining;

use super::kind::{NodeRow, Twin};
use crate::certificate::exact::allowed_samples;
use crate::certificate::node::Node;
use crate::{Problem, Record};
use remaining::Remaining;

pub(super) struct BlockedSamples<'a> {
    problem: &'a Problem,
    record: &'a Record,
    remaining: Remaining<'a>,
}

impl<'a> BlockedSamples<'a> {
    pub(super) fn new(problem: &'a Problem, record: &'a Record) -> Self {
        Self { problem, record, remaining: Remaining::new(problem, record) }
    }
}

impl Twin for BlockedSamples<'_> {
    fn rows(&self) -> usize {
        self.remaining.periods()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        let blocked = if sites.is_empty() {
            self.record.sample_counts()[row] as u64
        } else {
            let by_all = |words: &[u64]| sites.iter().fold(!0, |all, &site| all & words[site]);
            self.record.words(row).map(|words| u64::from(by_all(words).count_ones())).sum()
        };
        blocked <= allowed_samples(self.problem, self.record, row)
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows())
            .all(|row| self.record.words(row).all(|blocked| blocked[better] & !blocked[worse] == 0))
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
