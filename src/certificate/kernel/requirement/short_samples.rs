//! M of N on a record: few enough of a period's samples have fewer than M chosen sites clear.

use super::kind::{Covering, NodeRow};
use crate::certificate::kernel::exact::{allowed_samples, first_bits};
use crate::certificate::kernel::node::Node;
use crate::{Problem, Record};

pub(super) struct ShortSamples<'a> {
    problem: &'a Problem,
    record: &'a Record,
    /// M, or one more than there are sites, which is as far out of reach.
    clear: usize,
    allowed: Vec<u64>,
    gains: Vec<u64>,
}

impl<'a> ShortSamples<'a> {
    pub(super) fn new(problem: &'a Problem, record: &'a Record) -> Self {
        let sites = record.site_names().len();
        let allowed =
            (0..problem.rows()).map(|row| allowed_samples(problem, record, row)).collect();
        let clear = problem.min_clear().min(sites + 1);
        Self { problem, record, clear, allowed, gains: vec![0; sites] }
    }

    /// For each `k` below M, the count of the samples in which at most `k` of `sites` are clear.
    /// Then the words that mark those samples for the last `k`, the *short* ones.
    #[inline(always)]
    fn shortfalls(&self, sites: &[usize], row: usize) -> (Vec<u64>, Vec<u64>) {
        let period = self.problem.row_period(row);
        let sites: Vec<_> = sites.iter().filter(|&&site| self.problem.serves(row, site)).collect();
        let (mut counts, mut short, mut at_most) =
            (vec![0; self.clear], Vec::new(), vec![0; self.clear]);
        let used = first_bits(self.record.sample_counts()[period] as u64);
        for (blocked, used) in self.record.words(period).zip(used) {
            at_most.fill(used);
            for &&site in &sites {
                for k in (1..self.clear).rev() {
                    at_most[k] = at_most[k] & blocked[site] | at_most[k - 1];
                }
                at_most[0] &= blocked[site];
            }
            for (count, samples) in counts.iter_mut().zip(&at_most) {
                *count += u64::from(samples.count_ones());
            }
            short.push(at_most[self.clear - 1]);
        }
        (counts, short)
    }

    /// Writes the free sites' gains, and returns the need.
    #[inline(always)]
    fn count(&mut self, row: usize, node: &Node<'_>) -> u64 {
        let (counts, short) = self.shortfalls(node.chosen(), row);
        for &site in node.free() {
            let words = self.record.words(self.problem.row_period(row)).zip(&short);
            let cleared =
                words.map(|(blocked, short)| u64::from((short & !blocked[site]).count_ones()));
            self.gains[site] = if self.problem.serves(row, site) { cleared.sum() } else { 0 };
        }
        counts.iter().map(|count| count.saturating_sub(self.allowed[row])).sum()
    }
}

impl Covering for ShortSamples<'_> {
    fn rows(&self) -> usize {
        self.allowed.len()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        self.shortfalls(sites, row).0[self.clear - 1] <= self.allowed[row]
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        let is_clearer = |row| {
            let mut words = self.record.words(self.problem.row_period(row));
            words.all(|blocked| blocked[better] & !blocked[worse] == 0)
        };
        let serves = |row, site| self.problem.serves(row, site);
        (0..self.rows()).all(|row| !serves(row, worse) || (serves(row, better) && is_clearer(row)))
    }

    /// A sample that is `d` sites short is in `d` of the counts, and if it is made up, it adds `d`
    /// or more to the free sites' gains. Of each count, all but the allowed samples are made up.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let need = self.count(row, node);
        NodeRow { need, gains: &self.gains, places: 0 }
    }
}
