//! A record's target: few enough of a period's samples have every chosen site blocked.

mod enumerate;
mod remaining;

use super::kind::{Covering, NodeRow};
use crate::certificate::exact::allowed_samples;
use crate::certificate::node::Node;
use crate::{Problem, Record};
use remaining::Remaining;
pub(super) use remaining::first_bits;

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

impl Covering for BlockedSamples<'_> {
    fn rows(&self) -> usize {
        self.remaining.periods()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        let period = self.problem.row_period(row);
        let sites: Vec<_> = sites.iter().filter(|&&site| self.problem.serves(row, site)).collect();
        let used = first_bits(self.record.sample_counts()[period] as u64);
        let by_all =
            |(words, used): (&[u64], u64)| sites.iter().fold(used, |all, &&site| all & words[site]);
        let blocked =
            self.record.words(period).zip(used).map(|word| u64::from(by_all(word).count_ones()));
        blocked.sum::<u64>() <= allowed_samples(self.problem, self.record, row)
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        is_never_worse(self.problem, self.record, better, worse)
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

/// Whether `better` serves every row that `worse` does, and is clear there whenever it is.
pub(super) fn is_never_worse(
    problem: &Problem,
    record: &Record,
    better: usize,
    worse: usize,
) -> bool {
    let is_clearer = |row| {
        record.words(problem.row_period(row)).all(|blocked| blocked[better] & !blocked[worse] == 0)
    };
    (0..problem.rows())
        .all(|row| !problem.serves(row, worse) || (problem.serves(row, better) && is_clearer(row)))
}
