//! M of N, or capacities, on a table: the chance that the clear sites carry too little is allowed.
//!
//! No logarithm makes that chance linear. But it falls with each further site, and with each site
//! that is swapped for a clearer or a larger one, and it is least if the clearer of two sites is the
//! larger. So no `k` free sites do better in a period than `k` *ideal* ones: the `k` lowest outages,
//! paired in order with the `k` largest capacities. Two things follow at a node:
//!
//! - The row: if it takes `k` ideal sites to meet the period, it takes at least `k` sites.
//! - A site is useless if the period is missed with it and `k` ideal ones, where `k` is the most
//!   other sites that the room then pays for.

use std::sync::OnceLock;

use super::{Buffers, Context, Finding, RowScale, Standing};
use crate::constraint::requirement::chance::{RELATIVE_ERROR, add_site, outage_with};
use crate::model::Goal;
use crate::residual::Residual;
use crate::{Decimal, OutageTable, Problem};

/// The checker's chance is too low by less than this for each site.
const CHECKER_ERROR: f64 = 1.0 / (1u64 << 60) as f64;

pub(super) struct Tail<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    orders: OnceLock<Orders>,
}

struct Orders {
    by_cost: Vec<usize>,
    /// Largest first; empty without capacities.
    by_capacity: Vec<usize>,
    rows: Vec<RowOrder>,
}

struct RowOrder {
    outages: Vec<f64>,
    /// The sites, clearest first.
    by_outage: Vec<u32>,
    too_high: f64,
}

/// A computed chance above this misses the goal for certain, by the checker's reckoning too.
pub(in crate::constraint::requirement) fn too_high(goal: &Goal, sites: usize) -> f64 {
    goal.nearest * (1.0 + RELATIVE_ERROR) + CHECKER_ERROR * (sites + 2) as f64
}

impl<'a> Tail<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        Self { problem, table, orders: OnceLock::new() }
    }

    fn orders(&self) -> &Orders {
        self.orders.get_or_init(|| {
            let (problem, units) = (self.problem, &self.problem.sites().units);
            let mut by_cost: Vec<_> = (0..units.len()).collect();
            by_cost.sort_by_key(|&site| units[site]);
            let capacities = problem.link().capacities.as_deref().unwrap_or_default();
            let mut by_capacity: Vec<_> = (0..capacities.len()).collect();
            by_capacity.sort_by_key(|&site| std::cmp::Reverse(capacities[site]));
            let row = |row: usize| {
                let goal = &problem.goals[row];
                // For a target of 100%, only the sites that are never out are of any use.
                let outage = |site| match self.table.row(site)[problem.row_period(row)] {
                    _ if !problem.serves(row, site) => 1.0,
                    outage if goal.allowed.is_zero() => outage.ceil(),
                    outage => outage,
                };
                let outages: Vec<_> = (0..units.len()).map(outage).collect();
                let mut by_outage: Vec<_> = (0..units.len() as u32).collect();
                by_outage.sort_by(|&a, &b| outages[a as usize].total_cmp(&outages[b as usize]));
                RowOrder { outages, by_outage, too_high: too_high(goal, units.len()) }
            };
            Orders { by_cost, by_capacity, rows: (0..problem.standing_rows()).map(row).collect() }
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

    /// [`inspect`](Standing::inspect), once `buffers` knows each site's column.
    fn examine(
        &self,
        node: &mut Residual,
        room: u128,
        buffers: &mut Buffers,
        context: &Context<'_>,
    ) -> Finding {
        let most = context.reductions.then(|| self.afford(node, room, buffers, context.units));
        let Buffers { columns, counts: others, chances: [at_most, missing], .. } = buffers;
        let (link, orders) = (self.problem.link(), self.orders());
        let (mut rows, mut useless, levels) = (Vec::new(), Vec::new(), link.levels.len());
        let is_free = |site: usize| columns[site] != usize::MAX;
        for (row, RowOrder { outages, by_outage, too_high }) in orders.rows.iter().enumerate() {
            at_most.clear();
            at_most.resize(levels, 1.0);
            node.chosen
                .iter()
                .for_each(|&site| add_site(link, at_most, outages[site], link.carries(site)));
            let mut clearest = by_outage.iter().filter(|&&site| is_free(site as usize));
            let mut largest = orders
                .by_capacity
                .iter()
                .filter(|&&site| is_free(site) && self.problem.serves(row, site));
            // The distributions with none, one, two and so on ideal sites, while they miss the period.
            missing.clear();
            let mut need = 0;
            while at_most[levels - 1] > *too_high {
                if Some(need) == most {
                    return Finding::OutOfRoom(row);
                }
                let Some(&site) = clearest.next() else { return Finding::OutOfReach(row) };
                missing.extend_from_slice(at_most);
                need += 1;
                let carries = largest.next().map_or(0, |&site| link.carries(site));
                add_site(link, at_most, outages[site as usize], carries);
            }
            node.need[row] = need as f64;
            if context.meter.spend((node.chosen.len() + need) * (levels + 4) + 2 * node.width) {
                return Finding::Undecided;
            }
            if most.is_some() {
                let before = useless.len();
                for (column, others) in
                    others.iter_mut().enumerate().filter(|entry| *entry.1 < need)
                {
                    let (site, at_most) =
                        (node.site(column), &missing[*others * levels..][..levels]);
                    if outage_with(link, at_most, outages[site], link.carries(site)) > *too_high {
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

impl Standing for Tail<'_> {
    /// A site that is ever clear counts 1. The needs are left to `inspect`.
    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        let sites = root.width;
        scales.iter_mut().enumerate().all(|(row, scale)| {
            scale.largest = sites as f64;
            for (site, cell) in root.row_mut(row)[..sites].iter_mut().enumerate() {
                *cell = f64::from(u8::from(
                    self.problem.outage_in_row(self.table, site, row) != Decimal::ONE,
                ));
            }
            !context.meter.spend(20 * sites)
        })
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
