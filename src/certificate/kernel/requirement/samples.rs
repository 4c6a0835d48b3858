//! The samples in which the link is down, and the standing rows of a record.

use super::{NodeRow, Standing};
use crate::Problem;
use crate::certificate::kernel::exact::allowed_weight;
use crate::certificate::kernel::node::Node;
use crate::model::{Block, Link, Runs, Samples, View};

/// One link through some samples.
#[derive(Clone, Copy)]
pub(super) struct Counter<'a> {
    pub(super) samples: &'a Samples,
    pub(super) view: &'a View,
    pub(super) link: &'a Link,
}

/// Sets entry `k` to the samples of a block in which at most `k` of `sites` are clear.
fn count_clear(block: Block<'_>, sites: &[usize], at_most: &mut [u64]) {
    at_most.fill(block.used);
    for &site in sites {
        for k in (1..at_most.len()).rev() {
            at_most[k] = at_most[k] & block.blocked[site] | at_most[k - 1];
        }
        at_most[0] &= block.blocked[site];
    }
}

impl Counter<'_> {
    /// What a site carries in a sample.
    pub(super) fn carried(&self, site: usize, sample: usize) -> u64 {
        let is_clear = self.view.has(site) && !self.samples.is_blocked(site, sample);
        if is_clear { self.link.carries(site) } else { 0 }
    }

    /// What distinct sites lack of the demand in a sample.
    pub(super) fn lack(&self, sites: &[usize], sample: usize) -> u64 {
        let less = |lack: u64, &site: &usize| lack.checked_sub(self.carried(site, sample));
        sites.iter().try_fold(self.link.demand, less).unwrap_or(0)
    }

    /// For each block, the samples in which distinct sites lack anything.
    fn down(&self, sites: &[usize]) -> Vec<u64> {
        let (sites, mut at_most) = (self.view.among(sites), vec![0; self.link.fewest]);
        let of_block = |(index, block): (usize, Block<'_>)| {
            if self.link.capacities.is_none() {
                count_clear(block, &sites, &mut at_most);
                return at_most[at_most.len() - 1];
            }
            let is_down =
                |bit: &usize| block.used >> bit & 1 == 1 && self.lack(&sites, 64 * index + bit) > 0;
            (0..64).filter(is_down).fold(0, |down, bit| down | 1 << bit)
        };
        self.samples.blocks().enumerate().map(of_block).collect()
    }

    /// The weight of those samples.
    pub(super) fn outage(&self, sites: &[usize]) -> u64 {
        self.samples.blocks().zip(self.down(sites)).map(|(block, down)| block.weigh(down)).sum()
    }

    /// Whether `better` serves if `worse` does, and is then clear whenever it is.
    pub(super) fn is_never_worse(&self, better: usize, worse: usize) -> bool {
        let is_clearer =
            || self.samples.words().all(|blocked| blocked[better] & !blocked[worse] == 0);
        !self.view.has(worse) || (self.view.has(better) && is_clearer())
    }
}

/// How many windows have the link of some view down in each of their samples.
pub(super) fn failed_windows(runs: &Runs, views: &[View], link: &Link, sites: &[usize]) -> u64 {
    let down: Vec<_> = views
        .iter()
        .map(|view| Counter { samples: &runs.samples, view, link }.down(sites))
        .collect();
    let is_down =
        |sample: usize| down.iter().any(|down| down[sample / 64] >> (sample % 64) & 1 == 1);
    runs.windows.iter().filter(|&window| window.clone().all(is_down)).count() as u64
}

/// The link needs at least so many clear sites: M, or the fewest that can carry the demand.
pub(super) struct ShortSamples<'a> {
    problem: &'a Problem,
    /// Each row's samples, and how many of them may be short.
    rows: Vec<(&'a Samples, u64)>,
    gains: Vec<u64>,
}

impl<'a> ShortSamples<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let samples = problem.standing_samples().into_iter().enumerate();
        let rows =
            samples.map(|(row, samples)| (samples, allowed_weight(problem, row, samples.total())));
        Self { problem, rows: rows.collect(), gains: vec![0; problem.sites().len()] }
    }
}

impl Standing for ShortSamples<'_> {
    /// For each `k` below M, count the samples in which at most `k` chosen sites are clear. A sample
    /// that is `d` sites short is in `d` of the counts, and if it is made up, it adds `d` or more to
    /// the free sites' gains. Of each count, all but the allowed samples are made up.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let ((samples, allowed), view) = (self.rows[row], &self.problem.requirements[row].view);
        let (chosen, free, clear) =
            (view.among(node.chosen()), view.among(node.free()), self.problem.link().fewest);
        let (mut counts, mut at_most) = (vec![0; clear], vec![0; clear]);
        node.free().iter().for_each(|&site| self.gains[site] = 0);
        for block in samples.blocks() {
            count_clear(block, &chosen, &mut at_most);
            counts
                .iter_mut()
                .zip(&at_most)
                .for_each(|(count, &samples)| *count += block.weigh(samples));
            for &site in &free {
                self.gains[site] += block.weigh(at_most[clear - 1] & !block.blocked[site]);
            }
        }
        let need = counts.iter().map(|count: &u64| count.saturating_sub(allowed)).sum();
        NodeRow { need, gains: &self.gains, places: 0 }
    }
}
