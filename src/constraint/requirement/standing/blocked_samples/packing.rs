//! A record at a node: the samples that every chosen site leaves blocked.
//!
//! They are packed anew whenever a site is chosen, so the work at a node follows the samples that
//! are left, which about halve with each site.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

use crate::constraint::requirement::standing::Context;
use crate::residual::{Origin, PackedPeriod, Residual, Words};
use crate::vector::{LANES, mask, within};
use crate::work::Meter;

impl Residual {
    /// Keeps the parent's samples, when no site was chosen.
    #[inline(always)]
    pub(super) fn copy_samples<S: Simd>(&mut self, simd: S, parent: &Self, meter: &Meter) -> bool {
        let (rows, stride) = (parent.samples.words.blocks().len() / parent.stride(), self.stride());
        self.samples.periods.clone_from(&parent.samples.periods);
        self.samples.words.reset(rows * stride);
        for row in 0..rows {
            let target = &mut self.samples.words[row * stride * LANES..][..stride * LANES];
            pack_columns(simd, parent.sample_row(row), &self.origins, target, self.width);
            if meter.spend(2 * parent.blocks + 4) {
                return false;
            }
        }
        true
    }

    /// Keeps the samples that `ones` leave blocked, and counts the needs and gains on them.
    #[inline(always)]
    pub(super) fn recount<S: Simd>(
        &mut self,
        simd: S,
        parent: &Self,
        ones: &[usize],
        context: &Context<'_>,
    ) -> bool {
        let meter = context.meter;
        let left = |period: PackedPeriod, row: usize| {
            let words = parent.sample_row(row).as_flattened();
            ones.iter().fold(period.used(row), |left, &column| left & words[column])
        };
        let mut rows = 0;
        self.samples.periods.clear();
        for (index, &period) in parent.samples.periods.iter().enumerate() {
            let mut count = 0;
            for row in period.rows() {
                count += left(period, row).count_ones() as usize;
            }
            let need = (count as i64 - period.allowed).max(0);
            let count = if need == 0 { 0 } else { count };
            self.need[index] = need as f64;
            self.samples.periods.push(PackedPeriod { first_row: rows, count, ..period });
            rows += count.div_ceil(64);
        }

        let (stride, blocks) = (self.stride(), self.blocks);
        // One more row takes the empty overflow of the last.
        let words = self.samples.words.fresh((rows + 1) * stride);
        self.samples.scratch.reset(stride);
        for (&from, to) in parent.samples.periods.iter().zip(&self.samples.periods) {
            let mut filled = 0;
            words[to.first_row * stride..][..blocks].fill([0; LANES]);
            for row in from.rows().filter(|_| to.count > 0) {
                let (kept, scratch) = (left(from, row), &mut self.samples.scratch);
                pack_columns(simd, parent.sample_row(row), &self.origins, scratch, self.width);
                let target = &mut words[(to.first_row + filled / 64) * stride..][..2 * stride];
                append_bits(simd, &scratch.blocks()[..blocks], kept, target, filled as u32 % 64);
                filled += kept.count_ones() as usize;
                if meter.spend(16 * blocks + 30) || filled == to.count {
                    break;
                }
            }
            if filled < to.count {
                return false;
            }
        }
        self.samples.words.resize(rows * stride);
        self.count_gains(simd, context.reductions, meter)
    }

    #[inline(always)]
    pub(super) fn count_gains<S: Simd>(&mut self, simd: S, clip: bool, meter: &Meter) -> bool {
        let (stride, words) = (self.stride(), self.samples.words.blocks());
        let cells = self.cells.blocks_mut();
        for (index, period) in self.samples.periods.iter().enumerate() {
            let cap = if clip { self.need[index] } else { f64::INFINITY };
            for block in 0..self.blocks {
                let mut cleared = u64x8::splat(simd, period.count as u64);
                for row in period.rows() {
                    cleared -= u64x8::load_array(simd, words[row * stride + block]).count_ones();
                }
                let gains = cleared.to_float::<f64x8<S>>().min(cap);
                let used = mask(simd, within(self.width, block));
                cells[index * stride + block] =
                    used.select(gains, f64x8::splat(simd, 0.0)).to_array();
                if meter.spend(period.rows().len() + 4) {
                    return false;
                }
            }
        }
        true
    }
}

#[inline(always)]
fn pack_columns<S: Simd>(
    simd: S,
    source: &[Words],
    origins: &[Origin],
    target: &mut [u64],
    width: usize,
) {
    for (words, origin) in source.iter().zip(origins) {
        let packed = u64x8::load_array_ref(simd, words).compress(mask(simd, origin.kept));
        packed.store_slice(&mut target[origin.first as usize..][..LANES]);
    }
    target[width..][..LANES].fill(0);
}

/// Gathers the `kept` bits of each word, and appends them to the first row of `target`, which
/// holds `filled` bits a word. The second row is set to what does not fit.
///
/// The gathering is the parallel-suffix method of Warren's *Hacker's Delight*: step `i` moves a
/// bit down by `2^i` if that bit is set in the count of dropped bits below it.
#[inline(always)]
fn append_bits<S: Simd>(simd: S, source: &[Words], kept: u64, target: &mut [Words], filled: u32) {
    let mut moves = [0; 6];
    let (mut places, mut dropped) = (kept, !kept << 1);
    for (step, moving) in moves.iter_mut().enumerate() {
        let parity = (0..6).fold(dropped, |parity, shift| parity ^ parity << (1 << shift));
        *moving = parity & places;
        places = places ^ *moving | *moving >> (1 << step);
        dropped &= !parity;
    }
    let (current, next) = target.split_at_mut(target.len() / 2);
    for ((words, current), next) in source.iter().zip(current).zip(next) {
        let mut bits = u64x8::load_array_ref(simd, words) & kept;
        for (step, &moving) in moves.iter().enumerate() {
            bits = (bits & !moving) | ((bits & moving) >> (1u32 << step));
        }
        *current = (u64x8::load_array_ref(simd, current) | (bits << filled)).to_array();
        *next = ((bits >> 1u32) >> (63 - filled)).to_array();
    }
}
