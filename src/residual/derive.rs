//! The steps by which a child's residual program is made from its parent's.

use fearless_simd::prelude::*;

use super::{Fixing, Origin, Residual};
use crate::vector::{LANES, load, mask};
use crate::work::Meter;

impl Residual {
    /// Takes the child's shape, chosen sites and cost, and the parent's needs. No cell is written.
    #[inline(always)]
    pub(crate) fn inherit(&mut self, parent: &Self, fixing: &Fixing, units: &[u128]) {
        let mut width = 0;
        self.origins.clear();
        for &kept in &fixing.free {
            self.origins.push(Origin { first: width, kept, changed: 0 });
            width += kept.count_ones();
        }
        self.shape(parent.rows, width as usize);
        self.covering_rows = parent.covering_rows;
        self.signs.clone_from(&parent.signs);
        self.renewed.clear();
        self.written.clear();
        self.chosen.clone_from(&parent.chosen);
        self.cost = parent.cost;
        for &column in &fixing.ones {
            let site = parent.site(column);
            self.chosen.push(site);
            self.cost += units[site];
        }
        for (need, inherited) in self.need.blocks_mut().iter_mut().zip(parent.need.blocks()) {
            *need = *inherited;
        }
        self.caps.fresh(self.rows / LANES + 2).fill([f64::INFINITY; LANES]);
    }

    /// Takes the gains of the parent's columns `ones` from the needs. False if interrupted.
    #[inline(always)]
    pub(crate) fn subtract<S: Simd>(
        &mut self,
        simd: S,
        parent: &Self,
        ones: &[usize],
        meter: &Meter,
    ) -> bool {
        for &column in ones {
            parent.add_column(column, -1.0, &mut self.need);
            // A floor keeps every sum within the range where the grid of gains is exact.
            for block in self.need.blocks_mut() {
                *block = load(simd, block).max(-1.0).to_array();
            }
            if meter.spend(self.rows) {
                return false;
            }
        }
        if self.slots() > 0 {
            self.inherit_cuts(parent, ones);
        }
        true
    }

    /// Has the rows that are copied next clipped to their needs.
    ///
    /// A site whose gain is above the need meets the row alone, and still does with its gain cut to
    /// the need. So no selection is lost, provided that the cap is no lower than the *true* need.
    /// Ours is lower than that by what the chosen sites' gains were rounded up: at most the row's
    /// `excess` each, which is added back. A row that is met is left alone: clipping it would help
    /// no bound, and would cost the simplex its basis.
    #[inline(always)]
    pub(crate) fn clip_to_needs<S: Simd>(&mut self, simd: S, excess: &[f64]) {
        let rows = self.need.blocks().iter().zip(excess.as_chunks().0);
        for (caps, (need, excess)) in self.caps.blocks_mut().iter_mut().zip(rows) {
            let cap = load(simd, excess).mul_add(self.chosen.len() as f64, *need);
            *caps = load(simd, need).simd_gt(0.0).select(cap, load(simd, caps)).to_array();
        }
        if self.slots() > 0 {
            self.clip_cuts();
        }
    }

    /// Packs the kept columns of the parent's rows from `first` on, each clipped to its cap, and
    /// its costs and sites. False if interrupted.
    #[inline(always)]
    pub(crate) fn copy_rows<S: Simd>(
        &mut self,
        simd: S,
        parent: &Self,
        first: usize,
        meter: &Meter,
    ) -> bool {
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
            if meter.spend(2 * caps.len()) {
                return false;
            }
        }
        for row in 0..caps.len() {
            cells[row * step + self.width..][..LANES].fill(0.0);
        }
        true
    }
}
