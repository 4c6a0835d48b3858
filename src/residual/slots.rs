//! The cuts that a node holds beside its standing rows.
//!
//! Each is a row like any other, "the gains add up to the need", with numbers of either sign. A node
//! has a list of them, its *slots*, which its children inherit.

use super::Residual;
use crate::vector::LANES;

/// The most by which a gain of a covering cut exceeds the checker's.
pub(crate) const CUT_EXCESS: f64 = 1.0 / (1u64 << 24) as f64;

/// The signs of a cut's gains.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signs {
    /// None is above zero, as in "at most two of these".
    Limit,
    /// None is below zero, so they can be clipped to the need.
    Covering,
    Mixed,
}

impl Signs {
    pub(crate) fn of(gains: &[f64], need: f64) -> Self {
        match (gains.iter().any(|&gain| gain > 0.0), gains.iter().any(|&gain| gain < 0.0)) {
            (false, _) if need <= 0.0 => Self::Limit,
            (_, false) => Self::Covering,
            _ => Self::Mixed,
        }
    }
}

impl Residual {
    pub(crate) fn slots(&self) -> usize {
        self.signs.len()
    }

    /// By how much a point passes the need of the cut in a slot.
    pub(crate) fn slack(&self, slot: usize, values: &[f64]) -> f64 {
        let row = self.covering_rows + slot;
        let gains = self.row(row).as_flattened();
        gains.iter().zip(values).map(|(gain, value)| gain * value).sum::<f64>() - self.need[row]
    }

    /// Writes a cut into a slot, which may be the one after the last. `gains` are those of `columns`.
    pub(crate) fn set_cut(&mut self, slot: usize, need: f64, columns: &[usize], gains: &[f64]) {
        let (row, signs) = (self.covering_rows + slot, Signs::of(gains, need));
        if row == self.rows {
            let step = self.stride() * LANES;
            self.rows += 1;
            self.cells.resize((self.rows + 2) * self.stride());
            self.cells.copy_within(row * step..(row + 2) * step, (row + 1) * step);
            self.need.resize(self.rows.div_ceil(LANES));
            self.need[row..].fill(0.0);
            self.signs.push(signs);
        }
        let cells = self.row_mut(row);
        cells.fill(0.0);
        columns.iter().zip(gains).for_each(|(&column, &gain)| cells[column] = gain);
        (self.need[row], self.signs[slot]) = (need, signs);
        self.written.push(row);
    }

    /// The cuts' part of making a child: what each needs after the parent's columns `ones`.
    pub(super) fn inherit_cuts(&mut self, parent: &Self, ones: &[usize]) {
        self.renewed.extend(&parent.written);
        for (row, signs) in (self.covering_rows..).zip(&self.signs) {
            let need =
                ones.iter().fold(parent.need[row], |need, &one| need - parent.gain(row, one));
            self.need[row] = if *signs == Signs::Covering { need.max(-1.0) } else { need };
        }
    }

    /// The cuts' part of [`clip_to_needs`](Self::clip_to_needs).
    pub(super) fn clip_cuts(&mut self) {
        for (row, signs) in (self.covering_rows..).zip(&self.signs) {
            let (need, excess) = (self.need[row], CUT_EXCESS * (self.chosen.len() + 1) as f64);
            let clips = *signs == Signs::Covering && need > 0.0;
            self.caps[row] = if clips { need + excess } else { f64::INFINITY };
        }
    }
}
