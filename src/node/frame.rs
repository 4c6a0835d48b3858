//! The covering program at one node, over its free sites only.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::samples::Samples;
use super::{Program, Watch};
use crate::vector::{Aligned, Block, LANES, load, mask, within};

/// Which columns of a frame stay free in a child, and which are chosen. The rest are left out.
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
pub(super) struct Origin {
    /// The new column of the first one kept.
    pub(super) first: u32,
    pub(super) kept: u8,
    /// Those whose gains are no longer the parent's.
    pub(super) changed: u8,
}

/// Fixed columns are removed, so a deep node is tiny and stays in the first-level cache.
#[derive(Debug, Default)]
pub(crate) struct Frame {
    pub(crate) rows: usize,
    /// Free columns.
    pub(crate) width: usize,
    /// Blocks that hold them. Lanes past `width` are zero.
    pub(crate) blocks: usize,
    /// The gains row by row, then a row of costs and a row of site indices.
    pub(super) cells: Aligned,
    /// What each row still asks for, padded with zeros; zero or less once it is met.
    pub(crate) need: Aligned,
    pub(crate) chosen: Vec<usize>,
    /// The cost of the chosen sites, in units.
    pub(crate) cost: u128,
    pub(super) origins: Vec<Origin>,
    /// Whether every gain differs from the parent's, as on a record once a site is chosen.
    pub(crate) recounted: bool,
    /// What each row of `cells` was clipped to.
    caps: Aligned,
    pub(super) samples: Samples,
}

impl Frame {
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
        (0..self.rows).find(|&row| {
            let mut left = self.need[row];
            left > 0.0
                && self.row(row).iter().all(|block| {
                    left -= block.iter().sum::<f64>();
                    left > 0.0
                })
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + size_of_val(&*self.samples.words)
    }

    #[inline(always)]
    pub(super) fn shape(&mut self, rows: usize, width: usize) {
        (self.rows, self.width, self.blocks) = (rows, width, width.div_ceil(LANES));
        self.cells.reset((rows + 2) * self.stride());
        self.need.reset(rows.div_ceil(LANES));
    }

    /// Becomes a child of `parent`. Returns false, with the frame unusable, if interrupted.
    pub(crate) fn derive(
        &mut self,
        parent: &Self,
        fixing: &Fixing,
        program: &Program<'_>,
        watch: &Watch,
    ) -> bool {
        dispatch!(program.level, simd => self.derive_with(simd, parent, fixing, program, watch))
    }

    #[inline(always)]
    fn derive_with<S: Simd>(
        &mut self,
        simd: S,
        parent: &Self,
        fixing: &Fixing,
        program: &Program<'_>,
        watch: &Watch,
    ) -> bool {
        let mut width = 0;
        self.origins.clear();
        for &kept in &fixing.free {
            self.origins.push(Origin { first: width, kept, changed: 0 });
            width += kept.count_ones();
        }
        self.shape(parent.rows, width as usize);
        self.chosen.clone_from(&parent.chosen);
        self.cost = parent.cost;
        for &column in &fixing.ones {
            let site = parent.site(column);
            self.chosen.push(site);
            self.cost += program.units[site];
        }
        for (need, inherited) in self.need.blocks_mut().iter_mut().zip(parent.need.blocks()) {
            *need = *inherited;
        }

        self.caps.fresh(self.rows / LANES + 2).fill([f64::INFINITY; LANES]);

        self.recounted = program.is_record && !fixing.ones.is_empty();
        if self.recounted {
            self.copy_rows(simd, parent, parent.rows, watch)
                && self.recount(simd, parent, &fixing.ones, program, watch)
        } else if program.is_record {
            self.copy_rows(simd, parent, 0, watch) && self.copy_samples(simd, parent, watch)
        } else {
            self.subtract_and_clip(simd, parent, &fixing.ones, program, watch)
        }
    }

    #[inline(always)]
    fn subtract_and_clip<S: Simd>(
        &mut self,
        simd: S,
        parent: &Self,
        ones: &[usize],
        program: &Program<'_>,
        watch: &Watch,
    ) -> bool {
        for &column in ones {
            parent.add_column(column, -1.0, &mut self.need);
            // A floor keeps every sum within the range where the grid is exact.
            for block in self.need.blocks_mut() {
                *block = load(simd, block).max(-1.0).to_array();
            }
            if watch.spend(self.rows) {
                return false;
            }
        }
        // A gain is clipped no lower than the true need, which each chosen site's rounded gain
        // may have hidden a little of. A row that is met is left alone: clipping it would help
        // no bound, and would cost the simplex its basis.
        if program.reductions {
            let rows = self.need.blocks().iter().zip(program.excess.as_chunks().0);
            for (caps, (need, excess)) in self.caps.blocks_mut().iter_mut().zip(rows) {
                let cap = load(simd, excess).mul_add(self.chosen.len() as f64, *need);
                *caps = load(simd, need).simd_gt(0.0).select(cap, load(simd, caps)).to_array();
            }
        }
        self.copy_rows(simd, parent, 0, watch)
    }

    /// Packs the kept columns of the parent's rows from `first` on, each clipped to its cap.
    #[inline(always)]
    fn copy_rows<S: Simd>(&mut self, simd: S, parent: &Self, first: usize, watch: &Watch) -> bool {
        let (step, stride) = (self.stride() * LANES, parent.stride());
        let (cells, caps) = (&mut self.cells[first * step..], &self.caps[first..self.rows + 2]);
        let source = &parent.cells()[first * stride..];
        for (block, origin) in self.origins.iter_mut().enumerate() {
            if origin.kept == 0 {
                continue;
            }
            let (kept, mut changed) = (mask(simd, origin.kept), mask(simd, 0));
            let (source, cells) = (&source[block..], &mut cells[origin.first as usize..]);
            for (row, &cap) in caps.iter().enumerate() {
                let gains = load(simd, &source[row * stride]);
                changed |= gains.simd_gt(cap);
                gains
                    .min(cap)
                    .compress(kept)
                    .store_slice(&mut cells[row * step..row * step + LANES]);
            }
            origin.changed = changed.to_bitmask() as u8;
            if watch.spend(2 * caps.len()) {
                return false;
            }
        }
        for row in 0..caps.len() {
            cells[row * step + self.width..][..LANES].fill(0.0);
        }
        true
    }
}
