//! A record's samples, with equal ones merged.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::model::{Samples, View};

/// The sites that are clear and of use in a sample, at one bit a site.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(in crate::io) struct Pattern(Arc<[u64]>);

impl Pattern {
    pub(in crate::io) fn is_clear(&self, site: usize) -> bool {
        self.0[site / 64] >> (site % 64) & 1 == 1
    }
}

/// The distinct patterns of any rows, numbered in the order of their first appearance.
#[derive(Debug)]
pub(in crate::io) struct Patterns {
    sites: usize,
    pub(in crate::io) list: Vec<Pattern>,
    numbers: HashMap<Pattern, usize>,
}

impl Patterns {
    pub(in crate::io) fn new(sites: usize) -> Self {
        Self { sites, list: Vec::new(), numbers: HashMap::new() }
    }

    /// The number of each sample's pattern among the sites of a view.
    pub(in crate::io) fn of(&mut self, samples: &Samples, view: &View) -> Vec<usize> {
        let serving: Vec<_> = (0..self.sites).filter(|&site| view.has(site)).collect();
        let number = |sample| {
            let mut clear = vec![0; self.sites.div_ceil(64)];
            for &site in &serving {
                clear[site / 64] |= u64::from(!samples.is_blocked(site, sample)) << (site % 64);
            }
            self.number(clear)
        };
        (0..samples.len()).map(number).collect()
    }

    /// The number of the pattern in which just these sites are clear.
    pub(super) fn of_sites(&mut self, sites: &[usize]) -> usize {
        let mut clear = vec![0; self.sites.div_ceil(64)];
        sites.iter().for_each(|site| clear[site / 64] |= 1 << (site % 64));
        self.number(clear)
    }

    /// The number of what is left of a pattern when some sites are lost.
    pub(super) fn without(&mut self, pattern: usize, lost: &[usize]) -> usize {
        let mut clear = self.list[pattern].0.to_vec();
        lost.iter().for_each(|site| clear[site / 64] &= !(1 << (site % 64)));
        self.number(clear)
    }

    fn number(&mut self, clear: Vec<u64>) -> usize {
        *self.numbers.entry(Pattern(clear.into())).or_insert_with_key(|pattern| {
            self.list.push(pattern.clone());
            self.list.len() - 1
        })
    }
}

/// Each distinct item, rising, with the sum of its counts.
pub(in crate::io) fn tally<T: Ord>(items: impl IntoIterator<Item = (T, u64)>) -> Vec<(T, u64)> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|(item, count)| *counts.entry(item).or_insert(0) += count);
    counts.into_iter().collect()
}
