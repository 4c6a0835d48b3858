//! The rules that limit which sites may be added, and those that reserve part of the room.

use std::sync::{Arc, OnceLock};

use super::bits::{self, Bits, WIDTH};
use crate::Problem;
use crate::model::{Row, SideRules, Spacing};

/// Sites are known by their place in the matrix.
#[derive(Debug)]
pub(super) struct Rules {
    pub(super) max_sites: Option<usize>,
    /// The most sites of each group.
    caps: Vec<(usize, Vec<Bits>)>,
    /// For each site, the caps that count it.
    caps_of: Vec<Vec<usize>>,
    budgets: Vec<Budget>,
    /// The rows that ask for so many of their sites.
    pub(super) minimums: Vec<(usize, Arc<Row>)>,
    /// The least sites of each group, for groups that do not overlap.
    quotas: Vec<(usize, Vec<Bits>)>,
    spacing: Option<Arc<Spacing>>,
    /// Each site's index in the problem and the sites too near it.
    near: Vec<(usize, OnceLock<Vec<Bits>>)>,
}

/// A row with no coefficient above zero that is no mere cap.
#[derive(Debug)]
struct Budget {
    most: i128,
    /// What the site at each place takes of it.
    shares: Vec<i128>,
    /// The places that take any, those that take the most first.
    by_share: Vec<usize>,
}

impl Budget {
    fn new(row: &Row, sites: &[usize]) -> Self {
        let shares: Vec<_> = sites.iter().map(|&site| -row.coefficient(site)).collect();
        let mut by_share: Vec<_> = (0..sites.len()).filter(|&place| shares[place] > 0).collect();
        by_share.sort_by_key(|&place| -shares[place]);
        Self { most: -row.least(), shares, by_share }
    }

    /// Takes from `free` the sites that it no longer pays for.
    fn restrict(&self, chosen: &[u32], free: &mut [Bits]) {
        if chosen.last().is_none_or(|&last| self.shares[last as usize] > 0) {
            let left =
                self.most - chosen.iter().map(|&place| self.shares[place as usize]).sum::<i128>();
            let too_dear = self.by_share.iter().take_while(|&&place| self.shares[place] > left);
            let end = free.len() * WIDTH;
            too_dear.filter(|&&place| place < end).for_each(|&place| bits::remove(free, place));
        }
    }
}

impl Rules {
    /// `sites` gives the problem's index at each place. `None` if a rule is one that the sieve does
    /// not know: it takes distances, budgets, and rows that count sites.
    pub(super) fn new(problem: &Problem, sites: &[usize]) -> Option<Self> {
        let SideRules { standing, lazy, spacing, conditions } = problem.rules.side();
        conditions.is_empty().then_some(())?;
        let mut places = vec![None; problem.sites().len()];
        sites.iter().enumerate().for_each(|(place, &site)| places[site] = Some(place));
        let members =
            |row: &Row| row.sites().iter().filter_map(|&site| places[site]).collect::<Vec<_>>();
        let set = |row: &Row| {
            let mut set = vec![Bits::default(); sites.len().div_ceil(WIDTH)];
            members(row).into_iter().for_each(|place| bits::insert(&mut set, place));
            set
        };
        let (mut caps, mut budgets, mut caps_of) =
            (Vec::new(), Vec::new(), vec![Vec::new(); sites.len()]);
        for row in lazy.rows.iter().map(|stated| &stated.row) {
            let Some(most) = row.as_cap() else {
                (!lazy.has_gains && row.least() <= 0)
                    .then(|| budgets.push(Budget::new(row, sites)))?;
                continue;
            };
            if row.sites().len() < places.len() {
                members(row).into_iter().for_each(|place| caps_of[place].push(caps.len()));
                caps.push((most, set(row)));
            }
        }
        let minimum = |row: &Arc<Row>| Some((row.as_minimum()?, row.clone()));
        let minimums: Vec<_> =
            standing.rows.iter().map(|stated| minimum(&stated.row)).collect::<Option<_>>()?;
        // The checker keeps the same ones.
        let (mut quotas, mut reserved) = (Vec::new(), vec![false; places.len()]);
        for (least, row) in &minimums {
            if *least > 0 && row.sites().iter().all(|&site| !reserved[site]) {
                row.sites().iter().for_each(|&site| reserved[site] = true);
                quotas.push((*least, set(row)));
            }
        }
        let near = sites.iter().map(|&site| (site, OnceLock::new())).collect();
        let (max_sites, spacing) = (problem.rules.max_sites, spacing.cloned());
        Some(Self { max_sites, caps, caps_of, budgets, minimums, quotas, spacing, near })
    }

    /// Whether choosing one site can forbid another, short of the limit on all sites.
    #[inline(always)]
    pub(super) fn forbid(&self) -> bool {
        !self.caps.is_empty() || !self.budgets.is_empty() || self.spacing.is_some()
    }

    /// The most that a selection can cost, by the limit on all sites and each site's first cap.
    pub(super) fn dearest(&self, costs: &[u64]) -> u64 {
        let mut left: Vec<_> = self.caps.iter().map(|cap| cap.0).collect();
        let mut fits = |place: &usize| {
            let Some(&cap) = self.caps_of[*place].first() else { return true };
            left[cap].checked_sub(1).inspect(|&rest| left[cap] = rest).is_some()
        };
        let dearest = (0..costs.len()).rev().filter(&mut fits);
        let dearest = dearest.take(self.max_sites.unwrap_or(usize::MAX));
        dearest.fold(0, |sum, place| sum.saturating_add(costs[place]))
    }

    /// How many more sites may join those chosen.
    #[inline(always)]
    pub(super) fn slots(&self, chosen: usize) -> u64 {
        self.max_sites.map_or(u64::MAX, |most| most.saturating_sub(chosen) as u64)
    }

    /// Takes from `free` the sites that the last of `chosen` forbids, or with none chosen those that
    /// are forbidden anyway.
    #[inline(always)]
    pub(super) fn restrict(&self, chosen: &[u32], free: &mut [Bits]) {
        if self.forbid() {
            self.take_forbidden(chosen, free);
        }
    }

    fn take_forbidden(&self, chosen: &[u32], free: &mut [Bits]) {
        self.budgets.iter().for_each(|budget| budget.restrict(chosen, free));
        let mut take = |forbidden: &[Bits]| {
            for (free, forbidden) in free.iter_mut().zip(forbidden) {
                free.0 = std::array::from_fn(|word| free.0[word] & !forbidden.0[word]);
            }
        };
        let Some(last) = chosen.last().map(|&last| last as usize) else {
            return self.caps.iter().filter(|cap| cap.0 == 0).for_each(|cap| take(&cap.1));
        };
        for (most, group) in self.caps_of[last].iter().map(|&cap| &self.caps[cap]) {
            if held(group, chosen) >= *most {
                take(group);
            }
        }
        if let Some(spacing) = &self.spacing {
            let (own, near) = &self.near[last];
            take(near.get_or_init(|| {
                let mut near = vec![Bits::default(); self.near.len().div_ceil(WIDTH)];
                for (place, (other, _)) in self.near.iter().enumerate() {
                    if spacing.too_close(*own, *other) {
                        bits::insert(&mut near, place);
                    }
                }
                near
            }));
        }
    }

    /// Whether the sites that the quotas still call for may fit in `room`.
    #[inline(always)]
    pub(super) fn quotas_fit(
        &self,
        chosen: &[u32],
        free: &[Bits],
        costs: &[u64],
        room: u64,
    ) -> bool {
        let mut left = Some((room, self.slots(chosen.len())));
        for (least, group) in &self.quotas {
            let lacks = least.saturating_sub(held(group, chosen)) as u64;
            if lacks > 0 {
                left = left.and_then(|(room, slots)| {
                    let words = free.iter().zip(group).flat_map(|(a, b)| a.0.into_iter().zip(b.0));
                    let (word, bits) =
                        words.map(|(a, b)| a & b).enumerate().find(|word| word.1 != 0)?;
                    let cost =
                        costs[64 * word + bits.trailing_zeros() as usize].checked_mul(lacks)?;
                    room.checked_sub(cost).zip(slots.checked_sub(lacks))
                });
            }
        }
        left.is_some()
    }
}

fn held(group: &[Bits], chosen: &[u32]) -> usize {
    chosen.iter().filter(|&&place| bits::contains(group, place as usize)).count()
}
