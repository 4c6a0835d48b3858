//! A record's target: in each period, few enough samples have every chosen site blocked.
//!
//! At a node, a site's gain is the number of samples still blocked that it clears, and the need is
//! how many must be cleared. Two sites may clear the same sample, so the row is only a relaxation.

mod enumerate;
mod packing;

use fearless_simd::dispatch;

use super::{Buffers, Context, Finding, RowScale, Standing};
use crate::Problem;
use crate::residual::{PackedPeriod, Residual};
use crate::vector::LANES;

pub(super) struct BlockedSamples<'a> {
    pub(super) problem: &'a Problem,
}

impl Standing for BlockedSamples<'_> {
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

    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        let (mut first_row, samples) = (0, self.problem.standing_samples());
        for (row, goal) in self.problem.goals[..samples.len()].iter().enumerate() {
            let count = samples[row].len();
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
            let (seen, words) = (self.problem.served_by(row), samples[row].words());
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
