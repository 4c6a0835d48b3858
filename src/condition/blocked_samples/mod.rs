//! A record's target: in each period, few enough samples have every chosen site blocked.
//!
//! At a node, a site's gain is the number of samples still blocked that it clears, and the need is
//! how many must be cleared. Two sites may clear the same sample, so the row is only a relaxation.

mod enumerate;
mod packing;

use fearless_simd::dispatch;

use super::kind::{Buffers, Condition, Context, Finding, RowScale, Target};
use crate::Record;
use crate::model::{Fraction, Goal};
use crate::residual::{PackedPeriod, Residual};
use crate::vector::LANES;

pub(super) struct BlockedSamples<'a> {
    pub(super) record: &'a Record,
    pub(super) goals: &'a [Goal],
}

impl BlockedSamples<'_> {
    /// The samples of a row that stay blocked, and all its samples.
    fn count(&self, selection: &[usize], row: usize) -> (usize, usize) {
        (self.record.blocked_count(selection, row), self.record.sample_counts()[row])
    }
}

impl Target for BlockedSamples<'_> {
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let (blocked, samples) = self.count(selection, row);
        let met = blocked as i64 <= self.goals[row].allowed_samples(samples);
        (blocked as f64 / samples as f64, met)
    }

    fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        let (blocked, samples) = self.count(selection, row);
        Some(Fraction::new(blocked, samples))
    }

    fn recounts(&self) -> bool {
        true
    }

    fn recount(
        &self,
        child: &mut Residual,
        parent: &Residual,
        ones: &[usize],
        context: &Context<'_>,
    ) -> bool {
        dispatch!(context.level, simd => match ones {
            [] => child.copy_samples(simd, parent, context.meter),
            _ => child.recount(simd, parent, ones, context),
        })
    }

    fn inspect(
        &self,
        node: &mut Residual,
        room: u128,
        buffers: &mut Buffers,
        context: &Context<'_>,
    ) -> Finding {
        match context.reductions {
            true => enumerate::run(node, room, buffers, context),
            false => Finding::Undecided,
        }
    }
}

impl Condition for BlockedSamples<'_> {
    fn is_met(&self, selection: &[usize]) -> bool {
        (0..self.rows()).all(|row| self.assess(selection, row).1)
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows())
            .all(|row| self.record.words(row).all(|words| words[better] & !words[worse] == 0))
    }

    fn rows(&self) -> usize {
        self.goals.len()
    }

    fn load(
        &self,
        root: &mut Residual,
        _: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        let mut first_row = 0;
        for (row, goal) in self.goals.iter().enumerate() {
            let count = self.record.sample_counts()[row];
            let allowed = goal.allowed_samples(count);
            root.samples.periods.push(PackedPeriod { first_row, count, allowed });
            root.need[row] = (count as i64 - allowed) as f64;
            scales[row].largest = count as f64;
            first_row += count.div_ceil(64);
        }
        let step = root.stride() * LANES;
        root.samples.words.reset(first_row * root.stride());
        let rows = (0..self.rows()).flat_map(|row| self.record.words(row));
        let copied = rows.zip(root.samples.words.chunks_exact_mut(step)).all(|(words, row)| {
            row[..words.len()].copy_from_slice(words);
            !context.meter.spend(step)
        });
        let (clip, meter) = (context.reductions, context.meter);
        copied && dispatch!(context.level, simd => root.count_gains(simd, clip, meter))
    }
}
