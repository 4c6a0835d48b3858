//! The standing rows for M of N, or capacities, on a table.
//!
//! The outage never rises when a site is added, or swapped for one that is out less often or carries
//! more, and it is least if the clearer of two sites carries the more. So `k` free sites leave at
//! least the outage that `k` *ideal* ones do: their lowest outages, paired in order with their largest
//! capacities. Chances are rounded down, so one that is found too high is too high.

use super::table::{ONE, add_site, mixed, rounded_down};
use super::{NodeRow, Standing};
use crate::certificate::kernel::exact::allowed_outage;
use crate::certificate::kernel::node::Node;
use crate::{Decimal, OutageTable, Problem};

pub(super) struct Tail<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    by_cost: Vec<usize>,
    /// The rows that have been asked for.
    rows: Vec<Option<Chances>>,
}

struct Chances {
    allowed: u64,
    outages: Vec<u64>,
    by_outage: Vec<usize>,
    /// The serving sites, largest first.
    by_capacity: Vec<usize>,
    /// 1 for a site that is ever clear.
    gains: Vec<u64>,
}

impl Chances {
    /// The distributions of the chosen sites with none, one, two and so on ideal ones, one after
    /// another, for as long as they miss the row.
    fn misses(&self, problem: &Problem, node: &Node<'_>) -> Vec<u64> {
        let link = problem.link();
        let (mut at_most, mut misses) = (vec![ONE; link.levels.len()], Vec::new());
        for &site in node.chosen() {
            add_site(link, &mut at_most, self.outages[site], link.carries(site));
        }
        let mut clearest = self.by_outage.iter().filter(|&&site| node.is_free(site));
        let mut largest = self.by_capacity.iter().filter(|&&site| node.is_free(site));
        while at_most[at_most.len() - 1] > self.allowed {
            misses.extend(&at_most);
            let Some(&site) = clearest.next() else { break };
            let carries = link
                .capacities
                .as_ref()
                .map_or(1, |all| largest.next().map_or(0, |&site| all[site]));
            add_site(link, &mut at_most, self.outages[site], carries);
        }
        misses
    }
}

impl<'a> Tail<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        let costs = &problem.sites().units;
        let mut by_cost: Vec<_> = (0..costs.len()).collect();
        by_cost.sort_by_key(|&site| costs[site]);
        Self { problem, table, by_cost, rows: (0..problem.rows()).map(|_| None).collect() }
    }

    fn chances(&mut self, row: usize) -> &Chances {
        let (problem, table, sites) = (self.problem, self.table, 0..self.by_cost.len());
        self.rows[row].get_or_insert_with(|| {
            let (allowed, exact) =
                (allowed_outage(problem, row), |site| problem.outage_in_row(table, site, row));
            // A target of 100% is met only by sites that are never out.
            let outage = |site| match exact(site) {
                outage if allowed.is_zero() && !outage.is_zero() => ONE,
                outage => rounded_down(&outage),
            };
            let outages: Vec<_> = sites.clone().map(outage).collect();
            let mut by_outage: Vec<_> = sites.clone().collect();
            by_outage.sort_by_key(|&site| outages[site]);
            let mut by_capacity: Vec<_> =
                sites.clone().filter(|&site| problem.serves(row, site)).collect();
            by_capacity.sort_by_key(|&site| std::cmp::Reverse(problem.link().carries(site)));
            let gains = sites.map(|site| u64::from(exact(site) != Decimal::ONE)).collect();
            Chances { allowed: rounded_down(&allowed), outages, by_outage, by_capacity, gains }
        })
    }
}

impl Standing for Tail<'_> {
    /// If `k` ideal sites miss the row, it takes more than `k` that are ever clear. If all of them
    /// miss it, any need is true; a high one keeps it from falling as a node narrows.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let problem = self.problem;
        let chances = self.chances(row);
        let misses = chances.misses(problem, node).len() / problem.link().levels.len();
        let need = if misses > node.free().len() { node.costs.len() + 1 } else { misses };
        NodeRow { need: need as u64, gains: &chances.gains, places: 0 }
    }

    fn useless(&mut self, row: usize, node: &Node<'_>, room: u128) -> Option<Vec<usize>> {
        // What the cheapest none, one, two and so on of the free sites cost, as far as the room and
        // a cap on all sites go.
        let most =
            self.problem.rules.max_sites.unwrap_or(usize::MAX).saturating_sub(node.chosen().len());
        let mut sums = vec![0];
        for &site in self.by_cost.iter().filter(|&&site| node.is_free(site)).take(most) {
            let sum = sums[sums.len() - 1] + node.costs[site];
            if sum > room {
                break;
            }
            sums.push(sum);
        }
        let (problem, link) = (self.problem, self.problem.link());
        let chances = self.chances(row);
        let (misses, most) = (chances.misses(problem, node), sums.len() - 1);
        let misses: Vec<_> = misses.chunks_exact(link.levels.len()).collect();
        // A completion with a site has fewer than `most` others, and they fit in what it leaves.
        let is_useless = |&site: &usize| {
            let left = room.checked_sub(node.costs[site]);
            let counts = left.map_or(0, |left| sums[..most].partition_point(|&sum| sum <= left));
            let misses_with = |at_most: &&[u64]| {
                let even_so = link
                    .level_below(link.demand - 1, link.carries(site))
                    .map_or(0, |level| at_most[level]);
                mixed(at_most[at_most.len() - 1], even_so, chances.outages[site]) > chances.allowed
            };
            counts.checked_sub(1).is_none_or(|others| misses.get(others).is_some_and(misses_with))
        };
        (misses.len() <= most).then(|| node.free().iter().copied().filter(is_useless).collect())
    }
}
