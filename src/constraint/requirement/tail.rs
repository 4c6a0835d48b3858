//! M of N on a table: the chance that fewer than M chosen sites are clear is within the allowance.
//!
//! That chance is a tail of the Poisson-binomial distribution, which no logarithm makes linear. But
//! it falls with each further site, and with each site that is swapped for a clearer one. So no `k`
//! free sites do better in a period than its `k` clearest. Two things follow at a node:
//!
//! - The row: if it takes the `k` clearest to meet the period, it takes at least `k` sites.
//! - A site is useless if the period is missed with it and the `k` clearest, where `k` is the most
//!   other sites that the room then pays for.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::kind::{Buffers, Condition, Context, Finding, RowScale, Target};
use crate::model::Fraction;
use crate::residual::Residual;
use crate::{Decimal, OutageTable, Problem};

/// The relative error of a tail in floating point is far below this, for any number of sites: each
/// adds a few roundings to a sum of terms that are not negative.
const RELATIVE_ERROR: f64 = 1e-9;

/// Below this a tail could have underflowed.
const SMALLEST_FLOAT: f64 = 1e-280;

/// The checker's tail is too low by less than this for each site.
const CHECKER_ERROR: f64 = 1.0 / (1u64 << 60) as f64;

pub(super) struct Tail<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    /// M, or one more than there are sites if that is less.
    clear: usize,
    orders: OnceLock<Orders>,
}

struct Orders {
    by_cost: Vec<usize>,
    rows: Vec<RowOrder>,
}

struct RowOrder {
    outages: Vec<f64>,
    /// The sites, clearest first.
    by_outage: Vec<u32>,
    /// A computed tail above this misses the period for certain, by the checker's reckoning too.
    too_high: f64,
}

/// Adds a site to `at_most`, whose entry `k` is the chance that at most `k` sites are clear.
#[inline]
fn add_site(at_most: &mut [f64], outage: f64) {
    let mut fewer = 0.0;
    for chance in at_most {
        (*chance, fewer) = (*chance * outage + fewer * (1.0 - outage), *chance);
    }
}

impl<'a> Tail<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        let clear = problem.min_clear().min(table.site_names().len() + 1);
        Self { problem, table, clear, orders: OnceLock::new() }
    }

    fn outage(&self, site: usize, row: usize) -> Decimal {
        self.problem.outage_in_row(self.table, site, row)
    }

    fn nearest_outage(&self, site: usize, row: usize) -> f64 {
        let serves = self.problem.serves(row, site);
        if serves { self.table.row(site)[self.problem.row_period(row)] } else { 1.0 }
    }

    fn exact(&self, selection: &[usize], row: usize) -> Fraction {
        let mut denominator = BigUint::from(1u32);
        let mut at_most = vec![denominator.clone(); self.clear];
        for &site in selection {
            let (blocked, whole) = Fraction::from(&self.outage(site, row)).into_parts();
            let (clear, mut fewer) = (&whole - &blocked, BigUint::ZERO);
            for chance in &mut at_most {
                let next = &*chance * &blocked + fewer * &clear;
                fewer = std::mem::replace(chance, next);
            }
            denominator *= whole;
        }
        Fraction::new(at_most.swap_remove(self.clear - 1), denominator)
    }

    fn orders(&self) -> &Orders {
        self.orders.get_or_init(|| {
            let units = &self.problem.sites().units;
            let mut by_cost: Vec<_> = (0..units.len()).collect();
            by_cost.sort_by_key(|&site| units[site]);
            let row = |row: usize| {
                let goal = &self.problem.goals[row];
                // For a target of 100%, only the sites that are never out are of any use.
                let outage = |site| match self.nearest_outage(site, row) {
                    outage if goal.allowed.is_zero() => outage.ceil(),
                    outage => outage,
                };
                let outages: Vec<_> = (0..units.len()).map(outage).collect();
                let mut by_outage: Vec<_> = (0..units.len() as u32).collect();
                by_outage.sort_by(|&a, &b| outages[a as usize].total_cmp(&outages[b as usize]));
                let slack = CHECKER_ERROR * (units.len() + 2) as f64;
                RowOrder {
                    outages,
                    by_outage,
                    too_high: goal.nearest * (1.0 + RELATIVE_ERROR) + slack,
                }
            };
            Orders { by_cost, rows: (0..self.rows()).map(row).collect() }
        })
    }

    /// The most free sites that the room pays for. Leaves in `counts` how many others it pays for
    /// beside each column, or `usize::MAX` for one that it does not pay for.
    fn afford(&self, node: &Residual, room: u128, buffers: &mut Buffers, units: &[u128]) -> usize {
        let Buffers { columns, sums, counts, .. } = buffers;
        let free = || self.orders().by_cost.iter().filter(|&&site| columns[site] != usize::MAX);
        sums.clear();
        sums.push(0);
        let in_all = self.problem.rules.max_sites.unwrap_or(usize::MAX);
        for &site in free().take(in_all.saturating_sub(node.chosen.len())) {
            match sums[sums.len() - 1] + units[site] {
                sum if sum <= room => sums.push(sum),
                _ => break,
            }
        }
        let most = sums.len() - 1;
        counts.clear();
        counts.extend((0..node.width).map(|column| {
            let Some(left) = room.checked_sub(units[node.site(column)]) else { return usize::MAX };
            sums[..most].partition_point(|&sum| sum <= left).wrapping_sub(1)
        }));
        most
    }

    /// [`inspect`](Target::inspect), once `buffers` knows each site's column.
    fn examine(
        &self,
        node: &mut Residual,
        room: u128,
        buffers: &mut Buffers,
        context: &Context<'_>,
    ) -> Finding {
        let most = context.reductions.then(|| self.afford(node, room, buffers, context.units));
        let Buffers { columns, counts: others, chances: [at_most, worst], .. } = buffers;
        let (mut rows, mut useless, last) = (Vec::new(), Vec::new(), self.clear - 1);
        for (row, RowOrder { outages, by_outage, too_high }) in
            self.orders().rows.iter().enumerate()
        {
            at_most.clear();
            at_most.resize(self.clear, 1.0);
            node.chosen.iter().for_each(|&site| add_site(at_most, outages[site]));
            let mut clearest =
                by_outage.iter().filter(|&&site| columns[site as usize] != usize::MAX);
            // Entry `k` is the highest outage of a site that meets the period with the `k` clearest.
            worst.clear();
            while at_most[last] > *too_high {
                if Some(worst.len()) == most {
                    return Finding::OutOfRoom(row);
                }
                let Some(&site) = clearest.next() else { return Finding::OutOfReach(row) };
                let (blocked, clear) = (at_most[last], at_most[last - 1]);
                let margin = RELATIVE_ERROR * blocked;
                worst.push((too_high + margin - clear) / (blocked - clear).max(margin));
                add_site(at_most, outages[site as usize]);
            }
            node.need[row] = worst.len() as f64;
            let work = (node.chosen.len() + worst.len()) * (self.clear + 4) + 2 * node.width;
            if context.meter.spend(work) {
                return Finding::Undecided;
            }
            if most.is_some() && !worst.is_empty() {
                let before = useless.len();
                for (column, others) in others.iter_mut().enumerate() {
                    if worst.get(*others).is_some_and(|&worst| outages[node.site(column)] > worst) {
                        useless.push(column);
                        *others = usize::MAX;
                    }
                }
                rows.extend((useless.len() > before).then_some(row));
            }
        }
        if rows.is_empty() {
            Finding::Undecided
        } else {
            Finding::Useless { rows, columns: useless }
        }
    }
}

impl Target for Tail<'_> {
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let goal = &self.problem.goals[row];
        if goal.allowed.is_zero() {
            let never_out = selection.iter().filter(|&&site| self.outage(site, row).is_zero());
            if never_out.count() >= self.clear {
                return (0.0, !goal.strict);
            }
        }
        let mut at_most = vec![1.0; self.clear];
        selection.iter().for_each(|&site| add_site(&mut at_most, self.nearest_outage(site, row)));
        let outage = at_most[self.clear - 1].min(1.0);
        let decided = (outage - goal.nearest).abs() > RELATIVE_ERROR * goal.nearest;
        if goal.allowed.is_zero() || (decided && outage.max(goal.nearest) > SMALLEST_FLOAT) {
            return (outage, outage < goal.nearest);
        }
        let exact = self.exact(selection, row);
        (exact.to_f64(), goal.admits(&exact))
    }

    fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        Some(self.exact(selection, row))
    }

    fn inspect(
        &self,
        node: &mut Residual,
        room: u128,
        buffers: &mut Buffers,
        context: &Context<'_>,
    ) -> Finding {
        buffers.columns.resize(context.units.len(), usize::MAX);
        (0..node.width).for_each(|column| buffers.columns[node.site(column)] = column);
        let finding = self.examine(node, room, buffers, context);
        (0..node.width).for_each(|column| buffers.columns[node.site(column)] = usize::MAX);
        finding
    }
}

impl Condition for Tail<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows()).all(|row| self.outage(better, row) <= self.outage(worse, row))
    }

    fn rows(&self) -> usize {
        self.problem.rows()
    }

    /// A site that is ever clear counts 1. The needs are left to `inspect`.
    fn load(
        &self,
        root: &mut Residual,
        _: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        let sites = root.width;
        scales.iter_mut().enumerate().all(|(row, scale)| {
            scale.largest = sites as f64;
            for (site, cell) in root.row_mut(row)[..sites].iter_mut().enumerate() {
                *cell = f64::from(u8::from(self.outage(site, row) != Decimal::ONE));
            }
            !context.meter.spend(20 * sites)
        })
    }
}
