//! The samples of a record that a node's chosen sites leave blocked, over its free sites.

use std::ops::Range;

use crate::vector::{Aligned, LANES};

pub(crate) type Words = [u64; LANES];

#[derive(Debug, Default)]
pub(crate) struct PackedSamples {
    /// Rows of 64 samples by the free columns, in the stride of the gains. A set bit is blocked.
    pub(crate) words: Aligned<u64>,
    pub(crate) periods: Vec<PackedPeriod>,
    /// A row before its columns are packed.
    pub(crate) scratch: Aligned<u64>,
}

/// The samples that a period has left. One that is met keeps none.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PackedPeriod {
    pub(crate) first_row: usize,
    pub(crate) count: usize,
    /// How many may stay blocked.
    pub(crate) allowed: i64,
}

impl PackedPeriod {
    pub(crate) fn rows(self) -> Range<usize> {
        self.first_row..self.first_row + self.count.div_ceil(64)
    }

    /// The bits of a row that hold samples.
    #[inline(always)]
    pub(crate) fn used(self, row: usize) -> u64 {
        u64::MAX >> (64 - (self.count - (row - self.first_row) * 64).min(64))
    }
}
