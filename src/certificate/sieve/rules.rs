//! What the rules say about the sites that may still be added.

use super::table::{Set, has, members, put};
use crate::Problem;
use crate::model::Spacing;

/// A count, and a group as a set of places.
type Count = (usize, Vec<Set>);

#[derive(Debug)]
pub(super) struct Rules<'a> {
    pub(super) max_sites: usize,
    caps: Vec<Count>,
    /// The at-least rules, but for those that share a site with an earlier one of this list.
    quotas: Vec<Count>,
    spacing: Option<&'a Spacing>,
    /// The site at each place.
    order: &'a [usize],
    /// For each site that was ever chosen, the sites far enough from it.
    far: Vec<Vec<Set>>,
}

impl<'a> Rules<'a> {
    /// `places` gives each site's place.
    pub(super) fn new(problem: &'a Problem, order: &'a [usize], places: &[usize]) -> Self {
        let set = |sites: &[usize]| {
            let mut set = vec![[0; 4]; order.len().div_ceil(256)];
            sites.iter().for_each(|&site| put(&mut set, places[site], true));
            set
        };
        let mut quotas: Vec<Count> = Vec::new();
        for (count, group) in &problem.rules.minimums {
            let meets =
                |(_, other): &Count| group.sites().iter().any(|&site| has(other, places[site]));
            if *count > 0 && !quotas.iter().any(meets) {
                quotas.push((*count, set(group.sites())));
            }
        }
        Self {
            max_sites: problem.rules.max_sites.unwrap_or(usize::MAX),
            caps: problem
                .rules
                .caps
                .iter()
                .map(|(count, group)| (*count, set(group.sites())))
                .collect(),
            quotas,
            spacing: problem.rules.spacing.as_deref(),
            order,
            far: vec![Vec::new(); order.len()],
        }
    }

    /// Takes from `free` the groups that `chosen` fills, and the sites too near the last chosen.
    #[inline(always)]
    pub(super) fn restrict(&mut self, chosen: &[usize], free: &mut [Set]) {
        for (count, group) in &self.caps {
            let changed = chosen.last().is_none_or(|&last| has(group, last));
            if changed && chosen.iter().filter(|&&place| has(group, place)).count() >= *count {
                let words = free.as_flattened_mut().iter_mut().zip(group.as_flattened());
                words.for_each(|(free, full)| *free &= !full);
            }
        }
        if let Some((&last, spacing)) = chosen.last().zip(self.spacing) {
            let far = &mut self.far[last];
            if far.is_empty() {
                far.resize(free.len(), [0; 4]);
                for (place, &site) in self.order.iter().enumerate() {
                    put(far, place, !spacing.too_close(self.order[last], site));
                }
            }
            let words = free.as_flattened_mut().iter_mut().zip(far.as_flattened());
            words.for_each(|(free, far)| *free &= far);
        }
    }

    /// The sites that the quotas still call for, and the least that they cost. No site counts for
    /// two quotas, and one that has no free site left costs more than any room.
    pub(super) fn owed(&self, chosen: &[usize], free: &[Set], costs: &[u64]) -> (usize, u64) {
        let (mut sites, mut cost) = (0usize, 0u64);
        for (count, group) in &self.quotas {
            let lacks =
                count.saturating_sub(chosen.iter().filter(|&&place| has(group, place)).count());
            if lacks > 0 {
                let cheapest = members(free).find(|&place| has(group, place));
                let each = cheapest.map_or(u64::MAX, |place| costs[place]);
                sites = sites.saturating_add(lacks);
                cost = cost.saturating_add(each.saturating_mul(lacks as u64));
            }
        }
        (sites, cost)
    }
}
