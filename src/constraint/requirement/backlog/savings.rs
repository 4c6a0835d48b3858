//! What each free site saves in each stretch, which bounds what several of them save together.
//!
//! In one stretch, sites together save no more than the sum of their separate savings, nor more than
//! is lost there. That is far tighter than one sum over all stretches, and far cheaper than running
//! the buffer again.

use fearless_simd::{Level, dispatch};

use super::gaps::Gaps;
use crate::model::mission::Backlog;

/// Free sites in one block of numbers.
pub(super) const BLOCK: usize = 64;

/// Beyond this many, neighbouring stretches are taken together.
const MOST_STRETCHES: usize = 256;

/// A number for each of [`BLOCK`] free sites.
pub(super) type Block<T = u16> = [T; BLOCK];

/// All numbers are in a unit that makes the need fit. It is rounded down, and the others up.
#[derive(Debug)]
pub(super) struct Savings {
    /// The blocks of one stretch after those of another.
    saved: Vec<Block>,
    pub(super) at_first: Shortfall,
}

/// What is still to be saved.
#[derive(Debug, Clone, Default)]
pub(super) struct Shortfall {
    pub(super) need: u16,
    /// For each stretch that still loses data, its first block of savings and its loss.
    stretches: Vec<(u32, u16)>,
}

impl Savings {
    /// For the stretches that `gaps` has found, in which `need` must be saved.
    pub(super) fn new(
        level: Level,
        gaps: &mut Gaps,
        backlog: &Backlog,
        need: i64,
        free: &[usize],
    ) -> Self {
        let group = gaps.stretches(backlog.flow).div_ceil(MOST_STRETCHES).max(1);
        let shift = (i64::BITS - need.leading_zeros()).saturating_sub(u16::BITS);
        let up = |amount: i64| ((amount + (1 << shift) - 1) >> shift).min(u16::MAX.into()) as u16;
        let (mut saved, mut stretches) = (Vec::new(), Vec::new());
        let blocks = free.len().div_ceil(BLOCK);
        dispatch!(level, _ => gaps.try_each_site(backlog, group, |lost, with_site| {
            let first = saved.len();
            stretches.push((first as u32, up(lost)));
            saved.resize(first + blocks, [0; BLOCK]);
            for (saved, &site) in saved[first..].as_flattened_mut().iter_mut().zip(free) {
                *saved = up(lost - with_site[site]);
            }
        }));
        gaps.work += stretches.len() * free.len();
        Self { saved, at_first: Shortfall { need: (need >> shift) as u16, stretches } }
    }

    /// Writes what is left of a shortfall once the free site at `place` has joined.
    #[inline(always)]
    pub(super) fn subtract(&self, place: usize, before: &Shortfall, after: &mut Shortfall) {
        after.stretches.resize(before.stretches.len(), (0, 0));
        let (mut gain, mut kept) = (0, 0);
        let (column, left) = (&self.saved.as_flattened()[place..], &mut after.stretches[..]);
        for &(first, lost) in &before.stretches {
            let saved = column[first as usize * BLOCK].min(lost);
            // Each is written, and then counted or not: a branch here could not be predicted.
            left[kept] = (first, lost - saved);
            kept += usize::from(saved < lost);
            gain += u32::from(saved);
        }
        after.stretches.truncate(kept);
        after.need = u32::from(before.need).saturating_sub(gain) as u16;
    }

    /// The most that each site of a block saves of a shortfall.
    #[inline(always)]
    pub(super) fn gains(&self, block: usize, shortfall: &Shortfall) -> Block {
        let (mut sums, saved) = ([0u16; BLOCK], self.saved.get(block..).unwrap_or_default());
        for &(first, lost) in &shortfall.stretches {
            for (sum, saved) in sums.iter_mut().zip(&saved[first as usize]) {
                *sum = sum.saturating_add(lost.min(*saved));
            }
        }
        sums
    }
}

impl Shortfall {
    pub(super) fn len(&self) -> usize {
        self.stretches.len()
    }
}
