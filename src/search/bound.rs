//! The bound that row multipliers give a node, with rounding error allowed for.
//!
//! **The bound.** Take any `y >= 0`, and let `r[j] = cost[j] - y . gains[j]` be the reduced cost of
//! free column `j`. A completion `x` meets the rows, so `y . (gains x - need) >= 0`, and
//!
//! ```text
//! cost . x  >=  y . need + r . x  >=  y . need + sum of min(0, r[j])  =  L.
//! ```
//!
//! The last step is an equality for the `x` that takes exactly the columns with `r[j] < 0`. Each
//! column that is decided the other way adds `|r[j]|`, which is what fixes it once `L + |r[j]|`
//! passes the room. All this holds for every `y`, so nothing here trusts the LP. It also holds with
//! any lower estimate in the place of `r[j]`.
//!
//! **Rounding.** Let `u = 2^-53`, half of `f64::EPSILON`, and let `k` multipliers be in use.
//!
//! 1. A reduced cost is a sum of `k + 1` terms. Forming and adding them errs by less than
//!    `(k + 4) u` times the sum of their sizes. Each term is first moved down by twice that share
//!    of its size (`rounding`), so the computed `r[j]` is a lower estimate. A cut with gains of both
//!    signs moves every column down by that share of its largest gain, which is at most 2.
//! 2. `L` is a sum over rows and columns, whose terms have sizes that add up to at most
//!    `size - savings`. It errs by less than `(rows + columns) u` times that. Twice as much is
//!    taken off, and [`CHECKER_ERROR`] too, so that the checker's integers give no less.
//! 3. The room is a whole number rounded to `f64`, and comparing with it takes a few more
//!    operations. Both are far within the relative `2 * error` by which the room is raised.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::Subproblem;
use crate::residual::{Fixing, Signs};
use crate::vector::{Aligned, add_rows, lanes, load, splat};

/// The bit patterns of the multipliers that count, from the least normal `f64` to 2^130. A larger
/// one is of no use with costs below 10^36, and the checker does not take it.
const USABLE: Range<u64> = f64::MIN_POSITIVE.to_bits()..(1023 + 130) << 52;

/// With a cutoff below this, rounding each multiplier to 21 bits costs the bound a small part of
/// one unit, and makes the certificate smaller. It is done with recording off too, so that
/// recording never changes the search.
const SHORT_CUTOFF: f64 = 5e4;

/// The checker's own rounding, relative to the size of the terms.
const CHECKER_ERROR: f64 = 1.0 / (1u64 << 46) as f64;

#[derive(Debug, Default)]
pub(super) struct Bound {
    /// The multipliers in use, as the certificate takes them.
    pub(super) multipliers: Vec<(u32, u64)>,
    terms: Vec<(usize, f64)>,
    /// A lower estimate of each reduced cost.
    pub(super) reduced: Aligned,
    /// Free sites that complete the selection cost at least this.
    pub(super) value: f64,
    /// The relative error of a sum over the rows and columns.
    error: f64,
}

impl Bound {
    pub(super) fn compute(&mut self, node: &Subproblem<'_>, multipliers: &[f64]) {
        dispatch!(node.program.level, simd => self.compute_with(simd, node, multipliers));
    }

    #[inline(always)]
    fn compute_with<S: Simd>(&mut self, simd: S, node: &Subproblem<'_>, multipliers: &[f64]) {
        let residual = node.residual;
        let (half, kept) = if node.cutoff < SHORT_CUTOFF { (1 << 31, !0 << 32) } else { (0, !0) };
        let usable = |y: f64| u32::from(USABLE.contains(&y.to_bits()));
        self.multipliers.clear();
        for (word, chunk) in multipliers.chunks(32).enumerate() {
            let mut bits = chunk.iter().enumerate().fold(0, |bits, (i, &y)| bits | usable(y) << i);
            while bits != 0 {
                let row = word * 32 + bits.trailing_zeros() as usize;
                self.multipliers.push((row as u32, (multipliers[row].to_bits() + half) & kept));
                bits &= bits - 1;
            }
        }

        let rounding = (self.multipliers.len() + 4) as f64 * f64::EPSILON;
        let (mut priced, mut size, mut mixed) = (0.0, 0.0, 0.0);
        self.terms.clear();
        for &(row, bits) in &self.multipliers {
            let (row, y) = (row as usize, f64::from_bits(bits));
            let (moved, largest) = match node.program.scales.get(row) {
                Some(scale) => (1.0 + rounding, scale.largest),
                None => {
                    let signs = residual.signs[row - residual.covering_rows];
                    mixed += if signs == Signs::Mixed { y } else { 0.0 };
                    // A limit's gains are negative, so its terms are moved down by shrinking them.
                    let moved = if signs == Signs::Limit { 1.0 - rounding } else { 1.0 + rounding };
                    (moved, 2.0 + residual.need[row].abs())
                }
            };
            self.terms.push((row * residual.stride(), -y * moved));
            priced += y * residual.need[row];
            size += y * largest;
        }
        let reduced = self.reduced.fresh(residual.blocks);
        for (reduced, costs) in reduced.iter_mut().zip(residual.costs()) {
            *reduced = (load(simd, costs) * (1.0 - rounding) - 4.0 * rounding * mixed).to_array();
        }
        add_rows(simd, reduced, residual.cells(), &self.terms);
        let mut savings = splat(simd, 0.0);
        for reduced in &*reduced {
            savings += load(simd, reduced).min(0.0);
        }
        let savings = savings.reduce_sum();
        self.error =
            CHECKER_ERROR + (node.program.root.width + residual.rows) as f64 * f64::EPSILON;
        self.value = priced + savings - self.error * (size - savings);
        node.meter.spend((self.terms.len() + 3) * residual.blocks + residual.rows);
    }

    /// How far the bound is from closing a node whose free sites may cost `room`; negative if it
    /// does.
    #[inline(always)]
    pub(super) fn gap(&self, room: f64) -> f64 {
        room * (1.0 + 2.0 * self.error) - self.value
    }

    /// The bound in whole units.
    #[inline(always)]
    pub(super) fn units(&self) -> u128 {
        let value = self.value * (1.0 - 2.0 * self.error);
        if value < i64::MAX as f64 {
            let whole = value.max(0.0) as i64;
            (whole + i64::from((whole as f64) < value)) as u128
        } else {
            value as u128
        }
    }

    /// Fixes each column whose other value would close the node. Returns whether there was one.
    pub(super) fn fix(&self, node: &Subproblem<'_>, fixing: &mut Fixing) -> bool {
        let gap = self.gap(node.cutoff);
        dispatch!(node.program.level, simd => self.fix_with(simd, gap, fixing))
    }

    #[inline(always)]
    fn fix_with<S: Simd>(&self, simd: S, gap: f64, fixing: &mut Fixing) -> bool {
        let mut any = 0;
        for (block, (reduced, free)) in
            self.reduced.blocks().iter().zip(&mut fixing.free).enumerate()
        {
            let reduced = load(simd, reduced);
            let fixed = reduced.abs().simd_gt(gap).to_bitmask() as u8 & *free;
            for column in lanes(block, fixed & reduced.simd_lt(0.0).to_bitmask() as u8) {
                fixing.ones.push(column);
            }
            *free &= !fixed;
            any |= fixed;
        }
        any != 0
    }
}
