//! A table's target: the chosen sites' outages multiply to no more than the period allows.
//!
//! In logarithms that is a covering row, in which a site's share is `ln p / ln allowed`.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::share::{self, RISE, SHIFT, round_up};
use super::{Context, RowScale, Standing};
use crate::model::{Fraction, Goal};
use crate::residual::Residual;
use crate::vector::{Block, LANES, load, negative_ln, splat};
use crate::{Decimal, OutageTable, Problem};

/// Reading an outage as an `f64` moves it by a relative 2^-53 at most, and so moves its logarithm by
/// that much in absolute terms, however small the logarithm is. This is four times as much.
const READING_ERROR: f64 = 2.0 * f64::EPSILON;

pub(super) struct Product<'a> {
    pub(super) problem: &'a Problem,
    pub(super) table: &'a OutageTable,
}

impl Product<'_> {
    fn outage(&self, site: usize, row: usize) -> Decimal {
        self.problem.outage_in_row(self.table, site, row)
    }
}

impl Standing for Product<'_> {
    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        let (table, meter, step) = (self.table, context.meter, root.stride() * LANES);
        let goals = &self.problem.goals[..scales.len()];
        let rows: Vec<_> = goals.iter().map(Scale::new).collect();
        for (row, goal) in goals.iter().enumerate() {
            root.need[row] = f64::from(u8::from(goal.asks_anything()));
            scales[row] = share::scale(goal.demand, rows[row].error);
        }
        // The outages are laid out by row first, and the rare ones below `f64`'s range noted.
        let (cells, mut rare) = (&mut root.cells, Vec::new());
        let firsts = || (0..rows.len()).step_by(table.period_names().len());
        for first in firsts() {
            let seen = self.problem.served_by(first);
            for site in 0..root.width {
                let serves = seen.is_none_or(|seen| seen[site]);
                for (row, &outage) in (first..).zip(table.row(site)) {
                    let outage = if serves { outage } else { 1.0 };
                    cells[row * step + site] = outage;
                    if outage < f64::MIN_POSITIVE {
                        rare.push((site, row));
                    }
                }
                if meter.spend(2 * table.period_names().len()) {
                    return false;
                }
            }
        }
        for (row, scale) in cells.chunks_exact_mut(step).zip(&rows) {
            row[root.width..].fill(1.0);
            dispatch!(context.level, simd => scale.convert(simd, row.as_chunks_mut().0));
            if meter.spend(step) {
                return false;
            }
        }
        for (site, row) in rare {
            let (share, work) = match self.outage(site, row) {
                outage if outage.is_zero() => (1.0, 10),
                outage => (rows[row].share(Fraction::from(&outage).negative_ln()), 2000),
            };
            cells[row * step + site] = share;
            if meter.spend(work) {
                return false;
            }
        }
        // A long decimal may round to 1 without being 1.
        for (site, period, _) in table.long_cells().filter(|cell| cell.2.to_f64() == 1.0) {
            for first in firsts().filter(|&first| self.problem.serves(first, site)) {
                cells[(first + period) * step + site] = rows[first + period].share(0.0);
            }
        }
        true
    }
}

/// Turns a gain, minus the logarithm of an outage, into its share of a period's demand.
struct Scale {
    inverse: f64,
    error: f64,
}

impl Scale {
    fn new(goal: &Goal) -> Self {
        let inverse = if goal.allowed.is_zero() { 0.0 } else { goal.demand.recip().min(f64::MAX) };
        Self { inverse, error: (READING_ERROR * inverse).min(1.0) }
    }

    /// For an outage strictly between 0 and 1. Under a target of 100% it is worth nothing.
    fn share(&self, gain: f64) -> f64 {
        if self.inverse == 0.0 { 0.0 } else { round_up(gain * self.inverse + self.error) }
    }

    /// [`share`](Self::share) for a row of outages, of which any may be 1.
    #[inline(always)]
    fn convert<S: Simd>(&self, simd: S, row: &mut [Block]) {
        let ceiling = if self.inverse == 0.0 { 0.0 } else { 1.0 };
        for block in row {
            let outage = load(simd, block).max(f64::MIN_POSITIVE);
            let share = negative_ln(simd, outage).mul_add(self.inverse, self.error);
            let rounded = (share.min(1.0) + SHIFT - SHIFT + RISE).min(ceiling);
            *block = outage.simd_lt(1.0).select(rounded, splat(simd, 0.0)).to_array();
        }
    }
}
