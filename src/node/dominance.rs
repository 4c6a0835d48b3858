//! Finds the sites that another can replace at no loss.
//!
//! A selection that holds the worse site without the better one can swap them. So the branch that
//! leaves the better site out may leave the worse ones out too.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::program::Program;
use crate::residual::{Fixing, Residual};
use crate::vector::{lanes, load};
use crate::work::Meter;

impl Residual {
    /// Lists the free columns that `column` dominates. The residual's gains sift them, and the
    /// model's exact data decide.
    pub(crate) fn dominated(
        &self,
        column: usize,
        fixing: &Fixing,
        program: &Program<'_>,
        meter: &Meter,
        found: &mut Vec<usize>,
    ) {
        dispatch!(program.level, simd => self.sift(simd, column, fixing, found));
        meter.spend(4 * self.blocks);
        let better = self.site(column);
        found.retain(|&worse| {
            !meter.spend(2 * self.rows) && program.problem.dominates(better, self.site(worse))
        });
    }

    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, column: usize, fixing: &Fixing, found: &mut Vec<usize>) {
        for (block, (&free, costs)) in fixing.free.iter().zip(self.costs()).enumerate() {
            let mut left =
                free & load(simd, costs).simd_ge(self.cost_of(column)).to_bitmask() as u8;
            for row in 0..self.rows {
                if left == 0 {
                    break;
                }
                let gains = load(simd, &self.row(row)[block]);
                left &= gains.simd_le(self.gain(row, column)).to_bitmask() as u8;
            }
            found.extend(lanes(block, left));
        }
    }
}
