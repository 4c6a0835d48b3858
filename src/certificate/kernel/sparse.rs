//! A row of whole numbers on a few sites, as a rule or a cut gives it.

use crate::model::{EXACT_BITS, Row};

/// The gains of the chosen sites add up to the need or more. The need is below `2^61`, and so is
/// each gain.
#[derive(Debug)]
pub(super) struct SparseRow {
    pub(super) need: i128,
    /// Each site with its gain.
    pub(super) terms: Vec<(usize, i64)>,
    /// A multiplier is for `2^places` of these units.
    pub(super) places: u32,
}

impl SparseRow {
    /// Numbers that add up to `2^EXACT_BITS` or more are divided by a power of two, with the gains
    /// rounded up and the need down. A multiplier is for about the largest gain.
    pub(super) fn of(row: &Row, sites: impl Iterator<Item = usize>) -> Self {
        let bits = row.size().checked_ilog2().map_or(0, |log| log + 1);
        let shift = bits.saturating_sub(EXACT_BITS);
        let gain =
            |site| (site, (row.coefficient(site) + (1 << shift) - 1).div_euclid(1 << shift) as i64);
        let terms = sites.map(gain).filter(|term| term.1 != 0).collect();
        Self {
            need: row.least().div_euclid(1 << shift),
            terms,
            places: row.largest().ilog2() - shift,
        }
    }
}

/// A cut's list of sites or samples, which must rise and lie below `end`.
pub(super) fn rising(list: &[u32], end: usize) -> Result<Vec<usize>, String> {
    let list: Vec<_> = list.iter().map(|&index| index as usize).collect();
    let is_valid = list.is_sorted_by(|a, b| a < b) && list.last() < Some(&end);
    is_valid
        .then_some(list)
        .ok_or_else(|| "a list of the cut is out of range or out of order".into())
}
