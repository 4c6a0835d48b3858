//! The dual ratio test, with bound flipping: which variable enters the basis.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use super::{PRIMAL_TOLERANCE, Simplex};
use crate::limits::MAX_PERIODS;
use crate::lp::revised::{FIXED, Tight};
use crate::vector::{LANES, Tags, add_rows, indices, load, splat};

/// A smaller pivot would spoil the inverse.
const PIVOT_TOLERANCE: f64 = 1e-9;

/// Added to each reduced cost in the ratio test, so that the larger pivot wins a tie at zero.
const TIE_BREAK: f64 = 1e-11;

/// The ratio of a column that cannot enter.
const NEVER: f64 = 1e300;

/// The last bits of a value, which are enough to hold a row's index.
const ROW_BITS: u64 = MAX_PERIODS.next_power_of_two() as u64 - 1;

/// After this many bound flips in one pivot, sorting the ratios beats scanning them again.
const MANY_FLIPS: usize = 32;

pub(super) enum Entering {
    Column(usize),
    /// The slack of this entry of `tight`.
    Slack(usize),
    /// The objective passes the cutoff on the way.
    None,
}

impl<S: Simd> Simplex<'_, S> {
    /// Sets `terms` to the direction in which the multipliers move to repair a row, and returns
    /// the row's entry in `tight`. A slack that is about to leave gets one.
    #[inline(always)]
    pub(super) fn aim(&mut self, row: usize, to_upper: bool) -> usize {
        let (height, count) = (self.left.len(), self.basis.tight.len());
        if self.upper.as_flattened()[row] > 1.0 {
            self.basis.tight.push(Tight { row, column: FIXED, multiplier: 0.0 });
            self.basis.inverse.resize((count + 1) * height);
            for (block, unit) in
                self.basis.inverse.blocks_mut()[count * height..].iter_mut().enumerate()
            {
                let own = indices(self.simd, block).simd_eq(row as u64);
                *unit = own.select(splat(self.simd, -1.0), splat(self.simd, 0.0)).to_array();
            }
        }
        let (sign, inverse) =
            (select_unpredictable(to_upper, 1.0, -1.0), &self.basis.inverse[row..]);
        let mut place = 0;
        self.terms.clear();
        for (index, tight) in self.basis.tight.iter().enumerate() {
            let rate = sign * inverse[index * height * LANES];
            self.terms.push((tight.row * self.residual.stride(), rate));
            place = select_unpredictable(tight.row == row, index, place);
        }
        place
    }

    /// Moves the multipliers for as long as the objective rises, flipping each column whose reduced
    /// cost changes sign on the way. Returns what enters and the length of the step.
    #[inline(always)]
    pub(super) fn ratio_test(&mut self, mut slope: f64, cutoff: f64) -> (Entering, f64) {
        let (simd, residual, tags) = (self.simd, self.residual, Tags::new(self.residual.blocks));
        let (never, zero) = (splat(simd, NEVER), splat(simd, 0.0));
        let tie_break = if self.bland { 0.0 } else { TIE_BREAK };
        let mut least = never;
        add_rows(simd, self.rates, self.cells, self.terms);
        for block in 0..residual.blocks {
            let rate = load(simd, &self.rates[block]);
            let side = load(simd, &self.side[block]);
            let ratio =
                ((load(simd, &self.reduced[block]) * side).max(zero) + tie_break) / rate.abs();
            let closing = (rate * side).simd_gt(PIVOT_TOLERANCE);
            let ratio = closing.select(tags.attach(simd, ratio, block), never);
            self.ratios[block] = ratio.to_array();
            least = least.min(ratio);
        }
        let (slack, limit) = self.first_multiplier_to_vanish();

        let (mut next, mut step, mut flips) = (least.reduce_min(), 0.0, 0);
        loop {
            let reach = next.min(limit);
            if reach >= NEVER || self.objective + slope * (reach - step) > cutoff {
                // As far as the next breakpoint, which gives the best bound, if there is one.
                let enough = step + (2.0 * cutoff + 1.0 - self.objective) / slope;
                return (Entering::None, reach.min(enough));
            }
            if limit <= next {
                self.objective += slope * (limit - step);
                return (Entering::Slack(slack), limit);
            }
            let column = tags.index(next);
            let rate = self.rates.as_flattened()[column];
            let exact = (self.reduced.as_flattened()[column] / rate).max(step);
            self.objective += slope * (exact - step);
            (step, slope) = (exact, slope - rate.abs());
            if slope <= PRIMAL_TOLERANCE || self.bland {
                return (Entering::Column(column), step);
            }
            let side = &mut self.side.as_flattened_mut()[column];
            *side = -*side;
            residual.add_column(column, *side, self.left.as_flattened_mut());
            flips += 1;
            next = self.next_ratio(next, flips);
        }
    }

    /// The entry of `tight` whose multiplier reaches zero first, and the step to there. Among equals
    /// it is the lowest row, as Bland's rule asks.
    #[inline(always)]
    fn first_multiplier_to_vanish(&self) -> (usize, f64) {
        // Comparing bit patterns as integers leaves no branch to mispredict.
        let (mut fastest, mut slack) = (0, 0);
        for (index, (tight, term)) in self.basis.tight.iter().zip(&*self.terms).enumerate() {
            let speed = (-term.1 - PIVOT_TOLERANCE) / (tight.multiplier + 1e-100);
            let key = (speed.to_bits() | ROW_BITS) as i64 ^ tight.row as i64;
            slack = select_unpredictable(key > fastest, index, slack);
            fastest = fastest.max(key);
        }
        let step = self.basis.tight[slack].multiplier / -self.terms[slack].1;
        (slack, select_unpredictable(fastest > ROW_BITS as i64, step, NEVER))
    }

    /// The least ratio above `last`.
    #[inline(always)]
    fn next_ratio(&mut self, last: f64, flips: usize) -> f64 {
        if flips < MANY_FLIPS {
            let never = splat(self.simd, NEVER);
            let mut least = never;
            for ratios in &*self.ratios {
                let ratios = load(self.simd, ratios);
                least = least.min(ratios.simd_gt(last).select(ratios, never));
            }
            return least.reduce_min();
        }
        if flips == MANY_FLIPS {
            sort_above(last, self.ratios.as_flattened(), self.sorted);
        }
        self.sorted.pop().unwrap_or(NEVER)
    }
}

/// Lists the ratios above `last`, the least at the end.
#[cold]
fn sort_above(last: f64, ratios: &[f64], sorted: &mut Vec<f64>) {
    sorted.clear();
    sorted.extend(ratios.iter().filter(|&&ratio| last < ratio && ratio < NEVER));
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
}
