//! The samples of a record that a node's chosen sites leave blocked.

use std::borrow::Cow;

use fearless_simd::{Level, dispatch};

use crate::Problem;
use crate::certificate::kernel::exact::{allowed_weight, first_bits};
use crate::model::Samples;

/// A block is packed anew once this many times fewer of its samples are still blocked. All the
/// copies together thus take a fraction of the record's own memory.
const SHRINK: u64 = 4;

/// Samples of one period, with the first `depth` chosen sites blocked in each, and every such one.
#[derive(Debug)]
struct Block<'a> {
    depth: usize,
    samples: u64,
    /// Word `w` of site `k` is at `w * sites + k`. A set bit is a blocked sample.
    words: Cow<'a, [u64]>,
}

#[derive(Debug)]
struct PeriodState<'a> {
    allowed: u64,
    /// The whole period, then ever smaller parts of it along the list of chosen sites.
    blocks: Vec<Block<'a>>,
    /// Which samples of the last block the first `depth` chosen sites leave blocked.
    mask: Vec<u64>,
    count: u64,
    depth: usize,
}

/// A record, seen from the node being checked. Periods catch up with it when they are asked for.
#[derive(Debug)]
pub(super) struct Remaining<'a> {
    sites: usize,
    periods: Vec<PeriodState<'a>>,
    gains: Vec<u64>,
    /// Which instructions the processor has. The loops are plain integer code under each.
    pub(super) level: Level,
}

/// The samples of one period in which every chosen site is blocked.
pub(super) struct Blocked<'a> {
    pub(super) count: u64,
    pub(super) allowed: u64,
    sites: usize,
    words: &'a [u64],
    mask: &'a [u64],
}

impl<'a> Remaining<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let period = |(index, all): (usize, &'a Samples)| {
            let (samples, mut words) = (all.len(), Cow::Borrowed(all.all_words()));
            // A site that does not see the satellite is blocked throughout.
            if let Some(seen) = problem.served_by(index) {
                let words = words.to_mut().iter_mut().zip(seen.iter().cycle());
                words.filter(|(_, seen)| !**seen).for_each(|(word, _)| *word = !0);
            }
            let blocks = vec![Block { depth: 0, samples: samples as u64, words }];
            let allowed = allowed_weight(problem, index, all.total());
            let mut period = PeriodState { allowed, blocks, mask: Vec::new(), count: 0, depth: 0 };
            period.reset();
            period
        };
        let periods = problem.standing_samples().into_iter().enumerate().map(period).collect();
        Self { sites: problem.sites().len(), periods, gains: Vec::new(), level: Level::new() }
    }

    pub(super) fn periods(&self) -> usize {
        self.periods.len()
    }

    pub(super) fn blocked(&mut self, period: usize, chosen: &[usize]) -> Blocked<'_> {
        let period = &mut self.periods[period];
        if period.depth < chosen.len() {
            dispatch!(self.level, _ => period.catch_up(self.sites, chosen));
        }
        period.view(self.sites)
    }

    /// How many of the blocked samples each site would clear.
    pub(super) fn gains(&mut self, period: usize, chosen: &[usize]) -> &[u64] {
        self.blocked(period, chosen);
        let blocked = self.periods[period].view(self.sites);
        self.gains.clear();
        self.gains.resize(self.sites, 0);
        dispatch!(self.level, _ => blocked.add_gains(&mut self.gains));
        &self.gains
    }

    pub(super) fn go_back_to(&mut self, depth: usize) {
        for period in self.periods.iter_mut().filter(|period| period.depth > depth) {
            period.blocks.retain(|block| block.depth <= depth);
            period.reset();
        }
    }
}

impl PeriodState<'_> {
    fn last(&self) -> &Block<'_> {
        &self.blocks[self.blocks.len() - 1]
    }

    /// Goes back to all the samples of the last block.
    fn reset(&mut self) {
        (self.count, self.depth) = (self.last().samples, self.last().depth);
        self.mask.clear();
        self.mask.extend(first_bits(self.count));
    }

    fn view(&self, sites: usize) -> Blocked<'_> {
        let (words, mask) = (&self.last().words[..], &self.mask[..]);
        Blocked { count: self.count, allowed: self.allowed, sites, words, mask }
    }

    #[inline(always)]
    fn catch_up(&mut self, sites: usize, chosen: &[usize]) {
        for &site in &chosen[self.depth..] {
            // Packing waits for the next site, since the last one is the soonest to be undone.
            if self.mask.len() > 1 && self.count * SHRINK <= self.last().samples {
                let words = self.view(sites).packed().into();
                self.blocks.push(Block { depth: self.depth, samples: self.count, words });
                self.reset();
            }
            let words = self.blocks[self.blocks.len() - 1].words.chunks_exact(sites);
            (self.count, self.depth) = (0, self.depth + 1);
            for (mask, words) in self.mask.iter_mut().zip(words) {
                *mask &= words[site];
                self.count += u64::from(mask.count_ones());
            }
        }
    }
}

impl Blocked<'_> {
    /// How many samples must still be cleared.
    pub(super) fn need(&self) -> u64 {
        self.count.saturating_sub(self.allowed)
    }

    /// Whether the period is met once `more` sites are chosen too.
    #[inline(always)]
    pub(super) fn is_met_with(&self, more: &[usize]) -> bool {
        let mut count = 0;
        self.mask.iter().zip(self.words.chunks_exact(self.sites)).all(|(&mask, words)| {
            count += u64::from(more.iter().fold(mask, |all, &site| all & words[site]).count_ones());
            count <= self.allowed
        })
    }

    #[inline(always)]
    fn add_gains(&self, gains: &mut [u64]) {
        for (mask, words) in self.mask.iter().zip(self.words.chunks_exact(self.sites)) {
            for (gain, word) in gains.iter_mut().zip(words) {
                *gain += u64::from((mask & !word).count_ones());
            }
        }
    }

    /// These samples alone, laid out as in a block.
    #[inline(always)]
    pub(super) fn packed(&self) -> Vec<u64> {
        let mut packed = vec![0; self.count.div_ceil(64) as usize * self.sites];
        let mut sample = 0;
        for (&mask, words) in self.mask.iter().zip(self.words.chunks_exact(self.sites)) {
            let mut rest = mask;
            while rest != 0 {
                let (from, to) = (rest.trailing_zeros(), sample % 64);
                for (target, word) in packed[sample / 64 * self.sites..].iter_mut().zip(words) {
                    *target |= (word >> from & 1) << to;
                }
                (rest, sample) = (rest & (rest - 1), sample + 1);
            }
        }
        packed
    }
}
