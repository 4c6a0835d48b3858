//! How a child's columns come from its parent's.

use crate::vector::{LANES, members, within};

/// Which columns of a node stay free in a child, and which are chosen. The rest are left out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fixing {
    /// A mask for each block.
    pub(crate) free: Vec<u8>,
    pub(crate) ones: Vec<usize>,
}

impl Fixing {
    /// Leaves all of `width` columns free.
    pub(crate) fn reset(&mut self, width: usize) {
        self.free.clear();
        self.free.extend((0..width.div_ceil(LANES)).map(|block| within(width, block)));
        self.ones.clear();
    }

    pub(crate) fn free_columns(&self) -> impl Iterator<Item = usize> {
        members(&self.free)
    }

    pub(crate) fn is_free(&self, column: usize) -> bool {
        self.free[column / LANES] >> (column % LANES) & 1 == 1
    }

    pub(crate) fn drop(&mut self, column: usize) {
        self.free[column / LANES] &= !(1 << (column % LANES));
    }

    pub(crate) fn release(&mut self, column: usize) {
        self.free[column / LANES] |= 1 << (column % LANES);
    }

    pub(crate) fn choose(&mut self, column: usize) {
        self.drop(column);
        self.ones.push(column);
    }
}

/// What became of one block of the parent's columns.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    /// The new column of the first one kept.
    pub(crate) first: u32,
    pub(crate) kept: u8,
    /// Those whose gains are no longer the parent's.
    pub(crate) changed: u8,
}
