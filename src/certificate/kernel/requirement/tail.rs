//! M of N on a table: the chance that fewer than M chosen sites are clear is allowed.
//!
//! That chance never rises when a site is added, or swapped for one that is out less often. So `k`
//! free sites leave at least the chance that the `k` clearest do. Chances are counted in whole
//! 2^-63ths and rounded down, so one that is found too high is too high.

use num_bigint::BigUint;

use super::kind::{Covering, NodeRow};
use crate::certificate::kernel::exact::allowed_outage;
use crate::certificate::kernel::node::Node;
use crate::model::Fraction;
use crate::{Decimal, OutageTable, Problem};

const ONE: u64 = 1 << 63;

pub(super) struct Tail<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    /// M, or one more than there are sites, which is as far out of reach.
    clear: usize,
    by_cost: Vec<usize>,
    /// The rows that have been asked for.
    rows: Vec<Option<Chances>>,
}

struct Chances {
    allowed: u64,
    outages: Vec<u64>,
    by_outage: Vec<usize>,
    /// 1 for a site that is ever clear.
    gains: Vec<u64>,
}

fn rounded_down(chance: &Decimal) -> u64 {
    (&Fraction::from(chance) * &Fraction::new(ONE, 1u32)).floor().0 as u64
}

/// The chance of at most `k` clear sites after one more, from those of `k` and `k - 1` before.
fn with_site(at_most: u64, fewer: u64, outage: u64) -> u64 {
    let sum =
        u128::from(at_most) * u128::from(outage) + u128::from(fewer) * u128::from(ONE - outage);
    (sum >> 63) as u64
}

impl Chances {
    /// For the chosen sites with none, one, two and so on of the clearest free sites, for as long as
    /// they miss the row: the chances of at most M - 1 and of at most M - 2 clear sites.
    fn misses(&self, node: &Node<'_>, clear: usize) -> Vec<(u64, u64)> {
        let add = |at_most: &mut [u64], site: usize| {
            for k in (1..at_most.len()).rev() {
                at_most[k] = with_site(at_most[k], at_most[k - 1], self.outages[site]);
            }
            at_most[0] = with_site(at_most[0], 0, self.outages[site]);
        };
        let (mut at_most, mut misses) = (vec![ONE; clear], Vec::new());
        node.chosen().iter().for_each(|&site| add(&mut at_most, site));
        let mut clearest = self.by_outage.iter().filter(|&&site| node.is_free(site));
        while at_most[clear - 1] > self.allowed {
            misses.push((at_most[clear - 1], at_most[clear - 2]));
            let Some(&site) = clearest.next() else { break };
            add(&mut at_most, site);
        }
        misses
    }
}

impl<'a> Tail<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        let costs = &problem.sites().units;
        let mut by_cost: Vec<_> = (0..costs.len()).collect();
        by_cost.sort_by_key(|&site| costs[site]);
        let (clear, rows) =
            (problem.min_clear().min(costs.len() + 1), (0..problem.rows()).map(|_| None));
        Self { problem, table, clear, by_cost, rows: rows.collect() }
    }

    fn outage(&self, site: usize, row: usize) -> Decimal {
        self.problem.outage_in_row(self.table, site, row)
    }

    fn chances(&mut self, row: usize) -> &Chances {
        let chances = self.rows[row].take().unwrap_or_else(|| {
            let (allowed, sites) = (allowed_outage(self.problem, row), 0..self.by_cost.len());
            // A target of 100% is met exactly when M sites are never out.
            let outage = |site| match self.outage(site, row) {
                outage if allowed.is_zero() && !outage.is_zero() => ONE,
                outage => rounded_down(&outage),
            };
            let outages: Vec<_> = sites.clone().map(outage).collect();
            let mut by_outage: Vec<_> = sites.clone().collect();
            by_outage.sort_by_key(|&site| outages[site]);
            let gains =
                sites.map(|site| u64::from(self.outage(site, row) != Decimal::ONE)).collect();
            Chances { allowed: rounded_down(&allowed), outages, by_outage, gains }
        });
        self.rows[row].insert(chances)
    }

    /// The exact chance that fewer than M of `sites` are clear.
    fn exact(&self, sites: &[usize], row: usize) -> Fraction {
        // Entry `k` over the denominator is the chance that exactly `k` are clear.
        let (mut exactly, mut denominator) = (vec![BigUint::ZERO; self.clear], BigUint::from(1u32));
        exactly[0] = denominator.clone();
        for &site in sites {
            let (blocked, whole) = Fraction::from(&self.outage(site, row)).into_parts();
            for k in (1..self.clear).rev() {
                exactly[k] = &exactly[k] * &blocked + &exactly[k - 1] * (&whole - &blocked);
            }
            exactly[0] *= blocked;
            denominator *= whole;
        }
        Fraction::new(exactly.into_iter().sum::<BigUint>(), denominator)
    }
}

impl Covering for Tail<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        let allowed = allowed_outage(self.problem, row);
        let mut sites = sites.to_vec();
        sites.retain(|&site| self.outage(site, row) != Decimal::ONE);
        sites.sort_by_key(|&site| self.outage(site, row));
        if allowed.is_zero() {
            return sites.get(self.clear - 1).is_some_and(|&site| self.outage(site, row).is_zero());
        }
        // Long lists are slow, and the clearest few may well be enough.
        let meet = |count| self.exact(&sites[..count], row) <= Fraction::from(&allowed);
        [64, 1024].into_iter().any(|few| few < sites.len() && meet(few)) || meet(sites.len())
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows()).all(|row| self.outage(better, row) <= self.outage(worse, row))
    }

    /// If the `k` clearest free sites miss the row, it takes more than `k` that are ever clear. If
    /// all of them miss it, any need is true; a high one keeps it from falling as a node narrows.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let clear = self.clear;
        let chances = self.chances(row);
        let misses = chances.misses(node, clear).len();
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
        let clear = self.clear;
        let chances = self.chances(row);
        let (misses, most) = (chances.misses(node, clear), sums.len() - 1);
        // A completion with a site has fewer than `most` others, and they fit in what it leaves.
        let is_useless = |&site: &usize| {
            let left = room.checked_sub(node.costs[site]);
            let counts = left.map_or(0, |left| sums[..most].partition_point(|&sum| sum <= left));
            let misses_with = |&(at_most, fewer)| {
                with_site(at_most, fewer, chances.outages[site]) > chances.allowed
            };
            counts.checked_sub(1).is_none_or(|others| misses.get(others).is_some_and(misses_with))
        };
        (misses.len() <= most).then(|| node.free().iter().copied().filter(is_useless).collect())
    }
}
