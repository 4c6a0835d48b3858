//! A record's target: in each period, few enough samples have every chosen site blocked.
//!
//! At a node, a site's gain is the number of samples still blocked that it clears, and the need is
//! how many must be cleared. Two sites may clear the same sample, so the row is only a relaxation.

mod enumerate;
mod packing;

use fearless_simd::dispatch;

use super::kind::{Buffers, Condition, Context, Finding, RowScale, Target};
use crate::model::Fraction;
use crate::residual::{PackedPeriod, Residual};
use crate::vector::LANES;
use crate::{Problem, Record};

pub(super) struct BlockedSamples<'a> {
    pub(super) problem: &'a Problem,
    pub(super) record: &'a Record,
}

impl BlockedSamples<'_> {
    /// The samples of a row that stay blocked, and all its samples.
    fn count(&self, selection: &[usize], row: usize) -> (usize, usize) {
        let period = self.problem.row_period(row);
        let mut serving = selection.to_vec();
        serving.retain(|&site| self.problem.serves(row, site));
        (self.record.blocked_count(&serving, period), self.record.sample_counts()[period])
    }
}

impl Target for BlockedSamples<'_> {
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let (blocked, samples) = self.count(selection, row);
        let met = blocked as i64 <= self.problem.goals[row].allowed_samples(samples);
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
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        is_clear_whenever(self.problem, self.record, better, worse)
    }

    fn rows(&self) -> usize {
        self.problem.goals.len()
    }

    fn load(
        &self,
        root: &mut Residual,
        _: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        let mut first_row = 0;
        for (row, goal) in self.problem.goals.iter().enumerate() {
            let count = self.record.sample_counts()[self.problem.row_period(row)];
            let allowed = goal.allowed_samples(count);
            root.samples.periods.push(PackedPeriod { first_row, count, allowed });
            root.need[row] = (count as i64 - allowed) as f64;
            scales[row].largest = count as f64;
            first_row += count.div_ceil(64);
        }
        let step = root.stride() * LANES;
        root.samples.words.reset(first_row * root.stride());
        let mut targets = root.samples.words.chunks_exact_mut(step);
        for (row, period) in root.samples.periods.iter().enumerate() {
            let (seen, words) =
                (self.problem.served_by(row), self.record.words(self.problem.row_period(row)));
            for ((index, words), target) in period.rows().zip(words).zip(&mut targets) {
                target[..words.len()].copy_from_slice(words);
                for (word, _) in target.iter_mut().zip(seen.unwrap_or_default()).filter(|at| !at.1)
                {
                    *word = period.used(index);
                }
                if context.meter.spend(step) {
                    return false;
                }
            }
        }
        dispatch!(context.level, simd => root.count_gains(simd, context.reductions, context.meter))
    }
}

/// Whether `better` counts as clear in every sample of every row in which `worse` does.
pub(super) fn is_clear_whenever(
    problem: &Problem,
    record: &Record,
    better: usize,
    worse: usize,
) -> bool {
    (0..problem.rows()).filter(|&row| problem.serves(row, worse)).all(|row| {
        let mut words = record.words(problem.row_period(row));
        problem.serves(row, better) && words.all(|words| words[better] & !words[worse] == 0)
    })
}
