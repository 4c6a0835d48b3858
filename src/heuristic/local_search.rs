//! The default heuristic, and when it runs.

use super::candidates::{Play, around, scramble};
use super::exchanges::Exchanges;
use super::swaps::{Swaps, full_groups};
use super::{CfGreedy, UpperBoundHeuristic};
use crate::lp::LpSolution;
use crate::residual::to_float;
use crate::vector::members;
use crate::{Problem, Subproblem};

/// Rounding takes the sites with an LP value above this.
const NEARLY_ONE: f64 = 0.99;

/// The work of one turn, for each row: a few dozen swaps.
const TURN_WORK: u64 = 600;

/// After a turn that found nothing, the search works at least this many times as long. The pause
/// grows with the work spent, up to [`LONGEST_PAUSE`], since the incumbent is then likely the best.
const SHORTEST_PAUSE: f64 = 3.0;
const LONGEST_PAUSE: f64 = 30.0;
const PAUSE_WORK: f64 = 2e5;

/// While the rules leave no selection known, the turns get one in so many units of all work, beyond the
/// first [`GRACE_WORK`] and up to [`PLENTY_WORK`].
const URGENT_PART: u64 = 2;
const GRACE_WORK: u64 = 10_000_000;
const PLENTY_WORK: u64 = 1_000_000_000;

/// The work of picking the sites in play where the rules bind, for each site of the problem.
const PICKING_WORK: usize = 60;

/// A site's score is then moved at random by up to this share of the mean cost.
const JITTER: f64 = 0.3;

/// The default heuristic. It rounds the LP's point and completes it greedily. Then, with a small and
/// falling share of the search's work, a tabu search swaps sites to find a cheaper selection. It
/// knows the rules' rows and distances. On a plain record it only rounds and completes. Where no
/// linear row describes a requirement, as with M of N, it exchanges sites by the requirement's own test.
#[derive(Debug, Default)]
pub struct LocalSearch {
    greedy: CfGreedy,
    swaps: Swaps,
    exchanges: Exchanges,
    /// The solve that the rest belongs to.
    run: u64,
    prices: Option<Prices>,
    /// The search's count of work at which the next turn is due.
    due: u64,
    /// The work of all turns so far, and the total at which to start the swaps anew.
    spent: u64,
    restart_at: u64,
    restarts: u32,
    /// The work up to which one turn follows another without a pause.
    unbroken: u64,
    /// Of all sites. A lower cost to beat comes from a selection or a budget.
    total_cost: u128,
}

/// Every site, priced by the multipliers of the first node seen.
#[derive(Debug)]
struct Prices {
    multipliers: Vec<f64>,
    /// The bound that they give the whole problem, but for rounding.
    bound: f64,
    /// Reduced costs with their sites. The first `sorted` are the smallest in size, in order.
    reduced: Vec<(f64, usize)>,
    sorted: usize,
}

impl Prices {
    fn new(node: &Subproblem<'_>, lp: &LpSolution) -> Self {
        let root = &node.program.root;
        let usable = |&y: &f64| if y > 0.0 && y < 1e40 { y } else { 0.0 };
        let multipliers: Vec<_> = lp.multipliers().iter().map(usable).collect();
        let (mut costs, mut bound) = (root.costs().as_flattened().to_vec(), 0.0);
        for (row, &y) in multipliers.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            let gains = root.row(row).as_flattened();
            costs.iter_mut().zip(gains).for_each(|(cost, gain)| *cost -= y * gain);
            bound += y * root.need[row];
            node.meter.spend(2 * root.blocks);
        }
        let fixing = node.program.first_fixing();
        let reduced: Vec<_> = members(&fixing.free).map(|site| (costs[site], site)).collect();
        bound += fixing.ones.iter().map(|&site| costs[site]).sum::<f64>();
        bound += reduced.iter().map(|entry| entry.0.min(0.0)).sum::<f64>();
        Self { multipliers, bound, reduced, sorted: 0 }
    }

    /// How far a selection cheaper than `upper` may lie above the bound, if there can be one.
    fn gap(&self, upper: u128) -> Option<f64> {
        Some(to_float(upper.checked_sub(1)?) * (1.0 + 1e-9) - self.bound).filter(|&gap| gap >= 0.0)
    }

    /// Up to `count` sites that a selection within `gap` of the bound may treat otherwise than the LP
    /// does. The rest are settled as the LP has them.
    fn most_in_doubt(&mut self, problem: &Problem, count: usize, gap: f64) -> Play {
        let count = count.min(self.reduced.len());
        if self.sorted < count {
            let size = |&(reduced, site): &(f64, usize)| (reduced.abs().to_bits(), site);
            self.reduced.select_nth_unstable_by_key(count - 1, size);
            self.reduced[..count].sort_unstable_by_key(size);
            self.sorted = count;
        }
        let count = self.reduced[..count].partition_point(|entry| entry.0.abs() <= gap);
        let (play, rest) = self.reduced.split_at(count);
        let settled = rest.iter().filter(|entry| entry.0 < 0.0).map(|entry| entry.1);
        Play {
            sites: play.iter().map(|entry| entry.1).collect(),
            settled: settled.chain(problem.required.iter().copied()).collect(),
        }
    }

    /// The sites that a selection within `gap` of the bound may have, each with its reduced cost and
    /// some jitter. Until there is a cost to beat, a site's gains alone count.
    fn scores(
        &self,
        units: &[u128],
        gap: f64,
        costs_count: bool,
        seed: u64,
    ) -> impl Iterator<Item = (f64, usize)> {
        let jitter = JITTER * to_float(units.iter().sum()) / units.len() as f64;
        self.reduced.iter().filter(move |entry| entry.0 <= gap).map(move |&(reduced, site)| {
            let random =
                (scramble(site as u64 ^ scramble(!seed)) >> 40) as f64 / f64::from(1 << 24);
            let cost = if costs_count { 0.0 } else { to_float(units[site]) };
            (reduced - cost + jitter * random, site)
        })
    }
}

/// Whether the LP has had to be told of a lazy rule, or no selection is known in spite of them.
fn rules_bind(node: &Subproblem<'_>) -> bool {
    node.program.rules.follow_choices() && (node.cuts() > 0 || node.incumbent.is_none())
}

impl LocalSearch {
    /// The heuristic.
    pub fn new() -> Self {
        Self::default()
    }

    #[cold]
    fn take_turns(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        let mut best = self.take_turn(node, lp, node.upper);
        while self.spent < self.owed(node, best.is_some())
            && self.prices.is_some()
            && !node.meter.spend(0)
        {
            let (sites, before) = (node.problem().sites(), self.spent);
            let upper = best.as_ref().map_or(node.upper, |best| sites.total(best));
            let found = self.take_turn(node, lp, upper);
            best = found.filter(|found| node.problem().accepts(found)).or(best);
            if self.spent == before {
                break;
            }
        }
        best
    }

    /// The work that the turns should have had by now. One turn at a node falls short of it where
    /// nodes are slow.
    fn owed(&self, node: &Subproblem<'_>, has_found: bool) -> u64 {
        let work = node.work().saturating_sub(GRACE_WORK);
        let is_urgent = !has_found && node.incumbent.is_none() && node.upper > self.total_cost;
        let urgent = if is_urgent { PLENTY_WORK.min(work / URGENT_PART) } else { 0 };
        self.unbroken.max(urgent).max(work / (LONGEST_PAUSE as u64 + 2))
    }

    /// A selection that may cost less than `upper`.
    fn take_turn(
        &mut self,
        node: &Subproblem<'_>,
        lp: &LpSolution,
        upper: u128,
    ) -> Option<Vec<usize>> {
        let (program, began) = (node.program, node.meter.work());
        if self.run != program.run {
            (self.run, self.prices) = (program.run, None);
            (self.spent, self.restart_at, self.restarts) = (0, 0, 0);
            self.total_cost = program.units.iter().sum();
            // Workers start from different nodes. Seeded by that, they do not repeat each other.
            let start = node.chosen().iter().sum::<usize>() + node.columns();
            self.swaps.forget(start as u64 ^ self.unbroken);
        }
        let mut rounded = None;
        if self.spent >= self.restart_at && !self.wanders(node) {
            let high = |&column: &usize| lp.values()[column] > NEARLY_ONE;
            let taken: Vec<_> = (0..node.columns()).filter(high).collect();
            rounded = self.greedy.complete(node.residual, &taken, program, node.meter);
        }
        let kept = rounded.as_ref().filter(|sites| program.rules.are_kept(sites));
        let cost = kept.map_or(u128::MAX, |sites| node.problem().sites().total(sites));
        let unpriced = node.depth() == 0 && lp.multipliers().iter().all(|&y| y == 0.0);
        let settled =
            program.recounted_rows > 0 || unpriced || (node.depth() == 0 && cost <= node.floor);
        let swapped = match settled {
            true => None,
            false => self.swap(node, lp, rounded.as_deref(), cost.min(upper)),
        };
        let best = swapped.or(rounded.filter(|_| cost < upper));

        let spent = node.meter.work() - began;
        self.spent += spent;
        let pause = (SHORTEST_PAUSE + (self.spent as f64 / PAUSE_WORK).sqrt()).min(LONGEST_PAUSE);
        self.due =
            node.meter.work() + if best.is_some() { 0 } else { (spent as f64 * pause) as u64 };
        best
    }

    /// Whether the next start goes on from where the swaps are, with other sites in play. Where rules
    /// bind, all but one in eight do.
    fn wanders(&self, node: &Subproblem<'_>) -> bool {
        !self.restarts.is_multiple_of(8) && rules_bind(node)
    }

    /// The cheapest selection below `upper` that one turn of swaps finds.
    fn swap(
        &mut self,
        node: &Subproblem<'_>,
        lp: &LpSolution,
        rounded: Option<&[usize]>,
        mut upper: u128,
    ) -> Option<Vec<usize>> {
        let (problem, meter) = (node.problem(), node.meter);
        let turn = TURN_WORK * (node.rows() as u64 + 8);
        let wanders = self.wanders(node);
        let prices = self.prices.get_or_insert_with(|| Prices::new(node, lp));
        if self.spent >= self.restart_at {
            self.restarts += 1;
            let gap = prices.gap(upper)?;
            let start = match wanders {
                true => &self.swaps.selection(),
                false => rounded.or(node.incumbent).unwrap_or_default(),
            };
            let mut length = 4 * turn * u64::from(self.restarts.isqrt());
            let Play { sites, settled } = if wanders {
                let work = PICKING_WORK * prices.reduced.len();
                meter.spend(work);
                length = 4 * turn.max(work as u64 / 2);
                let seed = u64::from(self.restarts) ^ self.unbroken;
                let scores = prices.scores(node.program.units, gap, upper <= self.total_cost, seed);
                around(problem, start, scores, full_groups(4), seed)
            } else {
                // Every second start has twice the sites in play, every fourth three times, and so
                // on. An unbroken search does best with the most sites, and unless rules bind, with
                // no second start.
                let wider =
                    if self.unbroken > 0 { u32::MAX } else { self.restarts.trailing_zeros() };
                if !rules_bind(node) {
                    length = length.max(self.unbroken);
                }
                meter.spend(2 * prices.reduced.len());
                prices.most_in_doubt(problem, full_groups(1 + wider.min(3) as usize), gap)
            };
            let sites = sites.into_iter().map(|site| (site, start.binary_search(&site).is_ok()));
            self.swaps.start(node.program, sites, settled.into_iter(), &prices.multipliers);
            meter.spend(self.swaps.start_work());
            self.restart_at = self.spent + length;
        }
        let (mut best, mut until) = (None, meter.work() + turn);
        while prices.gap(upper).is_some()
            && let Some(selection) = self.swaps.run(upper, until, node.program, meter)
        {
            let cost = problem.sites().total(&selection);
            meter.spend(selection.len() * node.rows());
            if cost < upper && problem.accepts(&selection) {
                (upper, best, until) = (cost, Some(selection), meter.work() + turn);
            }
        }
        best
    }
}

/// It keeps only working memory, which a clone does not need.
impl Clone for LocalSearch {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl UpperBoundHeuristic for LocalSearch {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        // The rows say too little of such requirements, and are left to find a first selection.
        if node.program.has_lazy_requirements && node.problem().program().is_none() {
            let found = self.exchanges.propose(node, lp);
            if found.is_some() || node.incumbent.is_some() {
                return found;
            }
        }
        if self.run == node.program.run && node.meter.work() < self.due {
            return None;
        }
        self.take_turns(node, lp)
    }

    fn propose_at_length(
        &mut self,
        root: &Subproblem<'_>,
        lp: &LpSolution,
        work: u64,
    ) -> Option<Vec<usize>> {
        self.unbroken = work;
        self.propose(root, lp)
    }

    fn begin_solve(&mut self, _: &Problem) {
        (self.run, self.unbroken) = (0, 0);
    }

    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        Some(Box::new(Self::new()))
    }
}
