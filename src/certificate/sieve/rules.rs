//! What the rules say about the sites that may still be added.

use super::table::{Set, has, members, put};
use crate::Problem;
use crate::model::{Row, SideRules, Spacing};

/// A count, and a group as a set of places.
type Count = (usize, Vec<Set>);

#[derive(Debug)]
pub(super) struct Rules<'a> {
    pub(super) max_sites: usize,
    caps: Vec<Count>,
    /// The other rows with no coefficient above zero.
    budgets: Vec<&'a Row>,
    /// The count and the sites of each at-least rule.
    pub(super) minimums: Vec<(usize, &'a [usize])>,
    /// The at-least rules, but for those that share a site with an earlier one of this list.
    quotas: Vec<Count>,
    spacing: Option<&'a Spacing>,
    /// The site at each place.
    order: &'a [usize],
    /// For each site that was ever chosen, the sites far enough from it.
    far: Vec<Vec<Set>>,
}

impl<'a> Rules<'a> {
    /// `places` gives each site's place. `None` unless every rule is a distance, a budget or a count.
    pub(super) fn new(problem: &'a Problem, order: &'a [usize], places: &[usize]) -> Option<Self> {
        let SideRules { standing, lazy, spacing, conditions } = problem.rules.side();
        conditions.is_empty().then_some(())?;
        let set = |sites: &[usize]| {
            let mut set = vec![[0; 4]; order.len().div_ceil(256)];
            sites.iter().for_each(|&site| put(&mut set, places[site], true));
            set
        };
        let (mut minimums, mut quotas) = (Vec::new(), Vec::<Count>::new());
        for row in standing.rows.iter().map(|stated| &stated.row) {
            let (count, sites) = (row.as_minimum()?, row.sites());
            let meets = |(_, other): &Count| sites.iter().any(|&site| has(other, places[site]));
            if count > 0 && !quotas.iter().any(meets) {
                quotas.push((count, set(sites)));
            }
            minimums.push((count, sites));
        }
        let (mut max_sites, mut caps, mut budgets) = (usize::MAX, Vec::new(), Vec::new());
        for row in lazy.rows.iter().map(|stated| &stated.row) {
            match row.as_cap() {
                Some(most) if row.sites().len() == order.len() => max_sites = max_sites.min(most),
                Some(most) => caps.push((most, set(row.sites()))),
                None if lazy.has_gains || row.least() > 0 => return None,
                None => budgets.push(&**row),
            }
        }
        let (spacing, far) = (spacing.map(|spacing| &**spacing), vec![Vec::new(); order.len()]);
        Some(Self { max_sites, caps, budgets, minimums, quotas, spacing, order, far })
    }

    /// Whether choosing one site can forbid another, short of the limit on all sites.
    pub(super) fn forbid(&self) -> bool {
        !self.caps.is_empty() || !self.budgets.is_empty() || self.spacing.is_some()
    }

    /// Takes from `free` the groups that `chosen` fills, the sites that a budget no longer pays for,
    /// and those too near the last chosen.
    #[inline(always)]
    pub(super) fn restrict(&mut self, chosen: &[usize], free: &mut [Set]) {
        for (count, group) in &self.caps {
            let changed = chosen.last().is_none_or(|&last| has(group, last));
            if changed && chosen.iter().filter(|&&place| has(group, place)).count() >= *count {
                let words = free.as_flattened_mut().iter_mut().zip(group.as_flattened());
                words.for_each(|(free, full)| *free &= !full);
            }
        }
        for row in &self.budgets {
            let left = chosen.iter().map(|&place| row.coefficient(self.order[place])).sum::<i128>()
                - row.least();
            let is_too_dear = |&place: &usize| -row.coefficient(self.order[place]) > left;
            if chosen.last().is_none_or(|&last| row.coefficient(self.order[last]) != 0) {
                let too_dear: Vec<_> = members(free).filter(is_too_dear).collect();
                too_dear.into_iter().for_each(|place| put(free, place, false));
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
