//! The decisions of the nodes that are off the current path.
//!
//! They lie in one block, two bits a site, so that millions of nodes are freed at once when a
//! limit stops the search.

use std::collections::BTreeMap;

use crate::residual::Fixing;
use crate::vector::{LANES, members};

#[derive(Debug, Default)]
pub(super) struct OffPath {
    /// For each slot, a mask of the free sites and one of the chosen.
    masks: Vec<u8>,
    /// The length of one mask.
    blocks: usize,
    /// How many nodes have each bound.
    bounds: BTreeMap<u128, usize>,
}

impl OffPath {
    pub(super) fn bytes(&self) -> usize {
        self.masks.len()
    }

    pub(super) fn lowest_bound(&self) -> Option<u128> {
        self.bounds.keys().next().copied()
    }

    /// `fixing` is over the root's columns.
    pub(super) fn put(&mut self, slot: u32, fixing: &Fixing, bound: u128) {
        self.blocks = fixing.free.len();
        let start = slot as usize * 2 * self.blocks;
        self.masks.resize(self.masks.len().max(start + 2 * self.blocks), 0);
        let (free, ones) = self.masks[start..][..2 * self.blocks].split_at_mut(self.blocks);
        free.copy_from_slice(&fixing.free);
        ones.fill(0);
        fixing.ones.iter().for_each(|site| ones[site / LANES] |= 1 << (site % LANES));
        *self.bounds.entry(bound).or_default() += 1;
    }

    pub(super) fn take(&mut self, slot: u32, bound: u128, fixing: &mut Fixing) {
        let (free, ones) = self.masks[slot as usize * 2 * self.blocks..].split_at(self.blocks);
        free.clone_into(&mut fixing.free);
        fixing.ones.clear();
        fixing.ones.extend(members(&ones[..self.blocks]));
        match self.bounds.get_mut(&bound) {
            Some(count) if *count > 1 => *count -= 1,
            _ => drop(self.bounds.remove(&bound)),
        }
    }
}
