//! The samples in which the link is down: those in which the clear sites fall short of the demand.

use std::ops::Range;

use crate::model::{Block, Link, Runs, Samples, View};

/// For each of a block's samples, what the clear sites among some carry, as a counter with one word
/// for each binary digit. It starts so high that it overflows just when the demand is met.
#[derive(Debug, Clone)]
pub(super) struct Shortfalls {
    digits: Vec<u64>,
    /// The samples that have not overflowed.
    pub(super) short: u64,
}

impl Shortfalls {
    pub(super) fn new(link: &Link) -> Self {
        Self { digits: vec![0; link.demand.next_power_of_two().ilog2() as usize], short: 0 }
    }

    /// Starts on a block, and adds the sites, which must serve.
    #[inline(always)]
    pub(super) fn count(&mut self, link: &Link, block: Block<'_>, sites: &[usize]) -> u64 {
        let start = (1 << self.digits.len()) - link.demand;
        for (place, digit) in self.digits.iter_mut().enumerate() {
            *digit = if start >> place & 1 == 1 { !0 } else { 0 };
        }
        self.short = block.used;
        self.add_all(link, block, sites)
    }

    /// Adds sites until no sample is short, and returns those that are.
    #[inline(always)]
    pub(super) fn add_all(&mut self, link: &Link, block: Block<'_>, sites: &[usize]) -> u64 {
        if link.capacities.is_none() {
            for &site in sites {
                let mut carry = !block.blocked[site];
                self.digits
                    .iter_mut()
                    .for_each(|digit| (*digit, carry) = (*digit ^ carry, *digit & carry));
                self.short &= !carry;
                if self.short == 0 {
                    break;
                }
            }
            return self.short;
        }
        for &site in sites {
            if self.short == 0 {
                break;
            }
            let (clear, mut carries, mut carry) = (!block.blocked[site], link.carries(site), 0);
            for digit in &mut self.digits {
                let added = if carries & 1 == 1 { clear } else { 0 };
                (*digit, carry) =
                    (*digit ^ added ^ carry, *digit & added | carry & (*digit | added));
                carries >>= 1;
            }
            self.short &= !(if carries > 0 { clear } else { carry });
        }
        self.short
    }

    /// The short samples that a clear site would save if it carried so much.
    #[inline]
    pub(super) fn saved_by(&self, mut carries: u64) -> u64 {
        let mut carry = 0;
        for digit in &self.digits {
            carry = if carries & 1 == 1 { carry | digit } else { carry & digit };
            carries >>= 1;
        }
        self.short & if carries > 0 { !0 } else { carry }
    }

    /// What a short sample lacks of the demand.
    #[inline]
    pub(super) fn of(&self, bit: u32) -> u64 {
        let counter = self.digits.iter().rfold(0, |sum, digit| 2 * sum + (digit >> bit & 1));
        (1 << self.digits.len()) - counter
    }

    pub(super) fn copy(&mut self, other: &Self) {
        self.digits.copy_from_slice(&other.digits);
        self.short = other.short;
    }
}

/// One link through some samples.
#[derive(Clone, Copy)]
pub(super) struct Counted<'a> {
    pub(super) samples: &'a Samples,
    pub(super) view: &'a View,
    pub(super) link: &'a Link,
}

impl<'a> Counted<'a> {
    /// Each block, with its samples in which the link is down.
    #[inline]
    pub(super) fn down(
        self,
        selection: &[usize],
    ) -> impl Iterator<Item = (Block<'a>, u64)> + use<'a> {
        let (sites, mut shortfalls) = (self.view.among(selection), Shortfalls::new(self.link));
        self.samples.blocks().map(move |block| match self.link.is_single() {
            true => (block, sites.iter().fold(block.used, |all, &site| all & block.blocked[site])),
            false => (block, shortfalls.count(self.link, block, &sites)),
        })
    }

    /// The weight of those samples, and of all.
    pub(super) fn count(&self, selection: &[usize]) -> (u64, u64) {
        (self.down(selection).map(|(block, down)| block.weigh(down)).sum(), self.samples.total())
    }

    /// Whether `better` counts as clear in every sample in which `worse` does.
    pub(super) fn is_no_worse(&self, better: usize, worse: usize) -> bool {
        !self.view.has(worse)
            || self.view.has(better)
                && self.samples.words().all(|words| words[better] & !words[worse] == 0)
    }
}

/// Every satellite's link through a record in the order of time.
#[derive(Clone, Copy)]
pub(super) struct Windows<'a> {
    pub(super) runs: &'a Runs,
    pub(super) views: &'a [View],
    pub(super) link: &'a Link,
}

impl<'a> Windows<'a> {
    pub(super) fn links(self) -> impl Iterator<Item = Counted<'a>> {
        self.views.iter().map(move |view| Counted {
            samples: &self.runs.samples,
            view,
            link: self.link,
        })
    }

    /// The numbers of the windows in each sample of which some link is down, outage by outage.
    pub(super) fn failed(&self, selection: &[usize]) -> Vec<Range<usize>> {
        let mut down = vec![0; self.runs.samples.blocks().len() + 1];
        for link in self.links() {
            down.iter_mut().zip(link.down(selection)).for_each(|(any, own)| *any |= own.1);
        }
        let (mut windows, mut failed) = (&self.runs.windows[..], Vec::new());
        // The first sample from a given one on that is down, or that is up.
        let next = |from: usize, flip: u64| {
            let bits = |block: usize| {
                (down[block] ^ flip) & if block == from / 64 { !0 << (from % 64) } else { !0 }
            };
            let block = (from / 64..down.len()).find(|&block| bits(block) != 0)?;
            Some(64 * block + bits(block).trailing_zeros() as usize)
        };
        let mut end = 0;
        while let Some(start) = next(end, 0) {
            end = next(start, !0).unwrap_or(start + 1);
            if windows.first().is_some_and(|window| window.end <= end) {
                let ended = windows.partition_point(|window| window.end <= end);
                let (passed, first) = (
                    self.runs.windows.len() - windows.len(),
                    windows[..ended].partition_point(|window| window.start < start),
                );
                failed.extend((first < ended).then_some(passed + first..passed + ended));
                windows = &windows[ended..];
            }
        }
        failed
    }

    /// How many of those there are, and how many windows.
    pub(super) fn count(&self, selection: &[usize]) -> (u64, u64) {
        (
            self.failed(selection).iter().map(|windows| windows.len() as u64).sum(),
            self.runs.windows.len() as u64,
        )
    }
}
