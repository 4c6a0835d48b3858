//! Rows with an upper limit, which caps and distances add to a node as they are needed.
//!
//! "At most `n` of these" is held as "minus their count is at least `-n`", so that the simplex and
//! the bound treat it as any other row. A node has a list of such rows, its *slots*, which its
//! children inherit.

use super::Residual;
use crate::vector::LANES;

/// At most so many of these columns are chosen.
#[derive(Debug)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    pub(crate) members: Vec<usize>,
}

impl Residual {
    pub(crate) fn slots(&self) -> usize {
        self.rows - self.covering_rows
    }

    /// How far a point lies below the limit in a slot.
    pub(crate) fn slack(&self, slot: usize, values: &[f64]) -> f64 {
        let row = self.covering_rows + slot;
        let gains = self.row(row).as_flattened();
        gains.iter().zip(values).map(|(gain, value)| gain * value).sum::<f64>() - self.need[row]
    }

    /// Writes a limit into a slot, which may be the one after the last.
    pub(crate) fn set_limit(&mut self, slot: usize, limit: &Limit) {
        let row = self.covering_rows + slot;
        if row == self.rows {
            let step = self.stride() * LANES;
            self.rows += 1;
            self.cells.resize((self.rows + 2) * self.stride());
            self.cells.copy_within(row * step..(row + 2) * step, (row + 1) * step);
            self.need.resize(self.rows.div_ceil(LANES));
            self.need[row..].fill(0.0);
        }
        let cells = self.row_mut(row);
        cells.fill(0.0);
        limit.members.iter().for_each(|&column| cells[column] = -1.0);
        self.need[row] = -(limit.most as f64);
        self.written.push(row);
    }

    /// The limits' part of making a child: what is left of each after the parent's columns `ones`.
    pub(super) fn inherit_limits(&mut self, parent: &Self, ones: &[usize]) {
        self.renewed.extend(&parent.written);
        for row in self.covering_rows..self.rows {
            let used: f64 = ones.iter().map(|&column| parent.gain(row, column)).sum();
            self.need[row] = (parent.need[row] - used).min(0.0);
        }
    }
}
