//! Which of the sites in play are too close together, for the tabu search.

use crate::model::Spacing;
use crate::vector::{Aligned, Block, LANES};

#[derive(Debug, Default)]
pub(super) struct Crowding {
    blocks: usize,
    /// For each column a row, with 1 for each column that is too close to it.
    near: Aligned,
    /// For each column, how many chosen sites are too close to it.
    crowd: Aligned,
    /// The pairs of chosen sites that are too close, but for those that are both settled.
    pub(super) pairs: f64,
}

impl Crowding {
    /// With none of `sites` chosen yet. The column after the last is close to nothing.
    pub(super) fn start(
        &mut self,
        spacing: &Spacing,
        sites: &[usize],
        settled: &[usize],
        blocks: usize,
    ) {
        (self.blocks, self.pairs) = (blocks, 0.0);
        self.near.fresh((sites.len() + 1) * blocks).fill([0.0; LANES]);
        self.crowd.fresh(blocks).fill([0.0; LANES]);
        let (index, step) = (spacing.index(settled), blocks * LANES);
        for (one, &site) in sites.iter().enumerate() {
            self.crowd[one] = index.neighbours(site).count() as f64;
            for other in (0..one).filter(|&other| spacing.too_close(site, sites[other])) {
                (self.near[one * step + other], self.near[other * step + one]) = (1.0, 1.0);
            }
        }
    }

    /// Chooses a column if `sign` is 1, and drops it if that is -1.
    pub(super) fn change(&mut self, column: usize, sign: f64) {
        self.pairs += sign * self.crowd[column];
        let near = &self.near[column * self.blocks * LANES..];
        self.crowd.iter_mut().zip(near).for_each(|(crowd, near)| *crowd += sign * near);
    }

    /// The pairs that are left without a chosen column. Any other column then adds as many as the
    /// first list says, less the second.
    #[inline(always)]
    pub(super) fn without(&self, column: usize) -> (f64, &[Block], &[Block]) {
        let near = &self.near.blocks()[column * self.blocks..][..self.blocks];
        (self.pairs - self.crowd[column], self.crowd.blocks(), near)
    }
}
