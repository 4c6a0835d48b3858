//! The exact test of a covering program's row.

use crate::{CoveringProgram, Decimal};

pub(super) struct Sum<'a> {
    gains: &'a [(usize, Decimal)],
    pub(super) demand: &'a Decimal,
}

impl<'a> Sum<'a> {
    pub(super) fn of(program: &'a CoveringProgram, row: usize) -> Self {
        let (gains, demand) = program.row(row);
        Self { gains, demand }
    }

    /// `None` for a gain of zero, which is less than any other.
    pub(super) fn gain(&self, site: usize) -> Option<&'a Decimal> {
        self.gains
            .binary_search_by_key(&site, |entry| entry.0)
            .ok()
            .map(|found| &self.gains[found].1)
    }

    /// The sum over a sorted selection, and whether it reaches the demand.
    pub(super) fn judge(&self, selection: &[usize]) -> (f64, bool) {
        let Self { gains, demand } = *self;
        let terms = || {
            gains
                .iter()
                .filter(|entry| selection.binary_search(&entry.0).is_ok())
                .map(|entry| &entry.1)
        };
        let is_whole = |value: &Decimal| value.short().is_some_and(|v| v == f64::from(v as u32));
        let (sum, whole) = terms().fold((0.0, is_whole(demand)), |(sum, whole), gain| {
            (sum + gain.to_f64(), whole && is_whole(gain))
        });
        // Small whole numbers add exactly. Otherwise each term and each sum is rounded once.
        let error =
            (gains.len() + 2) as f64 * 2.0 * (f64::EPSILON * demand.to_f64() + f64::MIN_POSITIVE);
        if whole || (sum - demand.to_f64()).abs() > error {
            return (sum, sum >= demand.to_f64());
        }
        let exact: Decimal = terms().sum();
        (exact.to_f64(), exact >= *demand)
    }
}
