//! The residual program of a node: what is left to cover, over its free sites only.

mod derive;
mod fixing;
mod samples;
mod slots;

pub(crate) use fixing::{Fixing, Origin};
pub(crate) use samples::{PackedPeriod, PackedSamples, Words};
pub(crate) use slots::Signs;

use crate::vector::{Aligned, Block, LANES};

/// Fixed columns are removed, so a deep node is tiny and stays in the first-level cache.
#[derive(Debug, Default)]
pub(crate) struct Residual {
    /// The standing rows, which are all covering rows, and then the cuts in the slots.
    pub(crate) rows: usize,
    pub(crate) covering_rows: usize,
    /// One for each slot.
    pub(crate) signs: Vec<Signs>,
    /// Free columns.
    pub(crate) width: usize,
    /// Blocks that hold them. Lanes past `width` are zero.
    pub(crate) blocks: usize,
    /// The gains row by row, then a row of costs and a row of site indices.
    pub(crate) cells: Aligned,
    /// What each row still asks for, padded with zeros; zero or less once it is met.
    pub(crate) need: Aligned,
    pub(crate) chosen: Vec<usize>,
    /// The cost of the chosen sites, in units.
    pub(crate) cost: u128,
    pub(crate) origins: Vec<Origin>,
    /// Whether every gain differs from the parent's, as on a record once a site is chosen.
    pub(crate) recounted: bool,
    /// The rows of cuts that differ from those of the parent's LP.
    pub(crate) renewed: Vec<usize>,
    /// The rows of cuts that were written here, and so are renewed in the children.
    written: Vec<usize>,
    /// Whether the chosen sites break a rule, which closes the node.
    pub(crate) broken: bool,
    /// What each row of `cells` was clipped to.
    caps: Aligned,
    pub(crate) samples: PackedSamples,
}

impl Residual {
    /// Blocks from one row to the next. The extra one takes what a packing store writes past the end.
    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.blocks + 1
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> &[Block] {
        self.cells.blocks()
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[Block] {
        &self.cells()[row * self.stride()..][..self.blocks]
    }

    #[inline(always)]
    pub(crate) fn costs(&self) -> &[Block] {
        self.row(self.rows)
    }

    #[inline(always)]
    pub(crate) fn gain(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.stride() * LANES + column]
    }

    #[inline(always)]
    pub(crate) fn cost_of(&self, column: usize) -> f64 {
        self.gain(self.rows, column)
    }

    #[inline(always)]
    pub(crate) fn site(&self, column: usize) -> usize {
        self.gain(self.rows + 1, column) as u32 as usize
    }

    /// The site of each column.
    pub(crate) fn free_sites(&self) -> Vec<usize> {
        (0..self.width).map(|column| self.site(column)).collect()
    }

    pub(crate) fn column_of(&self, site: usize) -> Option<usize> {
        let sites = &self.row(self.rows + 1).as_flattened()[..self.width];
        sites.binary_search_by(|other| other.total_cmp(&(site as f64))).ok()
    }

    /// Adds `factor` times a column's gains to `sums`.
    #[inline(always)]
    pub(crate) fn add_column(&self, column: usize, factor: f64, sums: &mut [f64]) {
        let (cells, step) = (&self.cells[column..], self.stride() * LANES);
        for (row, sum) in sums[..self.rows].iter_mut().enumerate() {
            *sum += factor * cells[row * step];
        }
    }

    /// Where a column of the parent stands now, if it is still free with the same gains.
    #[inline(always)]
    pub(crate) fn inherited(&self, column: usize) -> Option<usize> {
        let (origin, bit) = (self.origins.get(column / LANES)?, 1u8 << (column % LANES));
        let rank = (origin.kept & (bit - 1)).count_ones();
        (origin.kept & !origin.changed & bit != 0).then_some((origin.first + rank) as usize)
    }

    /// The chosen sites with those of `columns`, sorted.
    pub(crate) fn selection(&self, columns: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut sites = self.chosen.clone();
        sites.extend(columns.into_iter().map(|column| self.site(column)));
        sites.sort_unstable();
        sites
    }

    /// A row that all the free sites together cannot meet. The sums are exact, since gains lie
    /// on a grid.
    pub(crate) fn out_of_reach(&self) -> Option<usize> {
        (0..self.covering_rows).find(|&row| {
            let mut left = self.need[row];
            left > 0.0
                && self.row(row).iter().all(|block| {
                    left -= block.iter().sum::<f64>();
                    left > 0.0
                })
        })
    }

    /// The words of the free columns for 64 of a record's samples.
    #[inline(always)]
    pub(crate) fn sample_row(&self, row: usize) -> &[Words] {
        &self.samples.words.blocks()[row * self.stride()..][..self.blocks]
    }

    /// A row's cells with their padding, to write.
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let step = self.stride() * LANES;
        &mut self.cells[row * step..][..step]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + size_of_val(&*self.samples.words)
    }

    #[inline(always)]
    pub(crate) fn shape(&mut self, rows: usize, width: usize) {
        (self.rows, self.width, self.blocks) = (rows, width, width.div_ceil(LANES));
        self.cells.reset((rows + 2) * self.stride());
        self.need.reset(rows.div_ceil(LANES));
    }
}

/// The nearest `f64`, by the processor's own conversion where that reaches.
#[inline(always)]
pub(crate) fn to_float(units: u128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(units: u128) -> f64 {
        units as f64
    }
    i64::try_from(units).map_or_else(|_| wide(units), |units| units as f64)
}
