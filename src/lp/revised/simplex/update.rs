//! The change of basis, and the choice of the variable that leaves next.

use fearless_simd::prelude::*;

use super::{PRIMAL_TOLERANCE, Simplex};
use crate::lp::revised::FIXED;
use crate::vector::{LANES, Tags, add_rows, indices, load, mask, splat, within};

/// With no more blocks of rows than this, a branch on the block costs more than it saves.
const FEW_BLOCKS: usize = 3;

impl<S: Simd> Simplex<'_, S> {
    /// One pass over the inverse. If `PIVOT`, it pivots on `entering` at `row` and swaps that row
    /// with `home`. It computes the basic values and the exact edge weights, and returns the row
    /// to repair next by the steepest edge.
    #[inline(always)]
    pub(super) fn survey<const PIVOT: bool>(&mut self, row: usize, home: usize) -> Option<usize> {
        let (simd, height) = (self.simd, self.left.len());
        let (inverse, tags) = (self.basis.inverse.blocks_mut(), Tags::new(height));
        let entering = self.entering.as_flattened();
        let (scale, at_home) =
            if PIVOT { (entering[row].recip(), entering[home]) } else { (0.0, 0.0) };
        let factors = &mut self.factors[..self.basis.tight.len()];
        for (index, (entry, tight)) in factors.iter_mut().zip(&self.basis.tight).enumerate() {
            if PIVOT {
                let column = &inverse.as_flattened()[index * height * LANES..];
                entry.factor = column[row] * scale;
                entry.moved = column[home] - entry.factor * at_home;
            }
            entry.left = self.left.as_flattened()[tight.row];
        }
        let zero = splat(simd, 0.0);
        let mut best = zero;
        for block in 0..height {
            let (upper, entering) =
                (load(simd, &self.upper[block]), -load(simd, &self.entering[block]));
            let (slack, places) = (upper.simd_gt(1.0), indices(simd, block));
            let (is_row, is_home) = (places.simd_eq(row as u64), places.simd_eq(home as u64));
            let mut value = slack.select(-load(simd, &self.left[block]), zero);
            let mut weight = slack.select(splat(simd, 1.0), zero);
            // Only the blocks that hold the two rows need their lanes picked out.
            let plain = height > FEW_BLOCKS && block != row / LANES && block != home / LANES;
            for (index, entry) in factors.iter().enumerate() {
                let stored = &mut inverse[index * height + block];
                let mut column = load(simd, stored);
                if PIVOT {
                    column = entering.mul_add(entry.factor, column);
                    if !plain {
                        column = is_row.select(splat(simd, entry.moved), column);
                        column = is_home.select(splat(simd, entry.factor), column);
                    }
                    *stored = column.to_array();
                }
                value = column.mul_add(entry.left, value);
                weight = column.mul_add(column, weight);
            }
            (self.values[block], self.weights[block]) = (value.to_array(), weight.to_array());
            let outside = (-value).max(value - upper);
            let score = tags.attach(simd, outside * outside / weight, block);
            best = best.max(outside.simd_gt(PRIMAL_TOLERANCE).select(score, zero));
        }
        let best = best.reduce_max();
        if self.bland {
            return self.first_outside();
        }
        (best > 0.0).then(|| tags.index(best).min(self.residual.rows - 1))
    }

    /// Bland's choice: the variable of the lowest index, with slacks first.
    #[cold]
    fn first_outside(&self) -> Option<usize> {
        let (values, upper) = (self.values.as_flattened(), self.upper.as_flattened());
        let outside =
            |&row: &usize| (-values[row]).max(values[row] - upper[row]) > PRIMAL_TOLERANCE;
        let column = |row| self.basis.tight.iter().find(|tight| tight.row == row).map(|t| t.column);
        (0..self.residual.rows).filter(outside).min_by_key(|&row| column(row))
    }

    /// Returns the row in whose place the column will stand.
    #[inline(always)]
    pub(super) fn enter_column(&mut self, column: usize, place: usize, to_upper: bool) -> usize {
        let (simd, residual, height) = (self.simd, self.residual, self.left.len());
        if std::mem::replace(&mut self.side.as_flattened_mut()[column], 0.0) < 0.0 {
            residual.add_column(column, 1.0, self.left.as_flattened_mut());
        }
        let (inverse, row) = (self.basis.inverse.blocks(), self.basis.tight[place].row);
        self.upper.as_flattened_mut()[row] = 1.0;
        let (gains, step) = (&self.cells.as_flattened()[column..], residual.stride() * LANES);
        for (index, term) in self.terms.iter_mut().enumerate() {
            *term = (index * height, gains[term.0 * LANES]);
        }
        for (block, (entering, upper)) in self.entering.iter_mut().zip(&*self.upper).enumerate() {
            let mut own = [0.0; LANES];
            for (lane, own) in own.iter_mut().enumerate() {
                *own = gains[(block * LANES + lane).min(residual.rows) * step];
            }
            let slack = load(simd, upper).simd_gt(1.0) & mask(simd, within(residual.rows, block));
            *entering = slack.select(-load(simd, &own), splat(simd, 0.0)).to_array();
        }
        add_rows(simd, self.entering, inverse, self.terms);
        self.leave(place, to_upper);
        self.basis.tight[place].column = column;
        row
    }

    /// Returns the row in whose place the slack will stand.
    #[inline(always)]
    pub(super) fn enter_slack(&mut self, slack: usize, place: usize, to_upper: bool) -> usize {
        let (height, last) = (self.left.len(), self.basis.tight.len() - 1);
        let (row, freed) = (self.basis.tight[place].row, self.basis.tight[slack]);
        self.leave(place, to_upper);
        // The slack goes to its own place, and the variable that stood there to the vacant one.
        self.basis.tight[place].column = freed.column;
        let upper = self.upper.as_flattened_mut();
        upper[row] = upper[freed.row];
        upper[freed.row] = f64::INFINITY;

        let inverse = self.basis.inverse.blocks_mut();
        for block in 0..height {
            self.entering[block] = (-load(self.simd, &inverse[slack * height + block])).to_array();
            inverse[slack * height + block] = inverse[last * height + block];
        }
        self.basis.tight.swap_remove(slack);
        self.basis.inverse.resize(last * height);
        freed.row
    }

    /// Puts the column that leaves the basis at its bound.
    #[inline(always)]
    fn leave(&mut self, place: usize, to_upper: bool) {
        let column = self.basis.tight[place].column;
        if column != FIXED {
            self.side.as_flattened_mut()[column] = if to_upper { -1.0 } else { 1.0 };
            if to_upper {
                self.residual.add_column(column, -1.0, self.left.as_flattened_mut());
            }
        }
    }
}
