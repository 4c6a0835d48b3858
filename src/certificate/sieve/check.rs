//! The walk through a proof's tree.
//!
//! A *node* has chosen sites, free sites and a *room*: the budget less the cost of the chosen. A
//! *completion* is a set of free sites that fits in the room and makes the chosen ones feasible. The
//! proof holds if the root has no completion.
//!
//! **The need.** Take any samples of one row. A completion lets at most `allowed` of them stay short,
//! and gives each of the others its shortfall in clear sites. So if a site's *gain* is the number of
//! these samples in which it is clear, a completion's gains add up to at least the *need*: the sum of
//! the shortfalls, less the `allowed` largest.
//!
//! Where the selection must survive losses, that holds with any few of the chosen sites taken as lost.
//!
//! **The sift.** Let the need be above 0. A site of cost `c` is in no completion of more than `m(c)`
//! sites, where `m(c)` is 1 and the number of cheapest free sites that fit in `room - c`, or what the
//! limit on sites leaves if that is less. Any completion holds a site that *passes* each of these:
//!
//! - By count: `gain * m(c) >= need`. Of `k` sites one gains `need / k` or more, and its `m(c) >= k`.
//! - By cost: `gain >= need`, or else `gain > 0`, `m(c) > 1` and `gain * room >= need * c`. A lone
//!   site gains the whole need. Several all have `m(c) > 1`, and if those with a gain all failed, the
//!   gains times the room would add up to less than `need` times their costs, which fit in the room.
//!
//! So a node has no completion if it has none with a site that passes. Those sites are tried in
//! turn, and each is left out once it has been tried.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::rules::Rules;
use super::table::{self, Gains, RankedRow, Set, below, has, members, put, shared};
use super::{Lost, MAX_DEPTH, MAX_ENUMERATED, Proof, Share, Sift, Step};
use crate::Problem;

type Reason = &'static str;

/// A row, a shortfall and a loss, after an estimate of how many sites would pass a sift on them.
type Choice = (u64, u32, u32, Lost);

#[derive(Debug, Clone, Default)]
struct Frame {
    /// How many of [`Checker::chosen`] are this node's.
    depth: usize,
    free: Vec<Set>,
    /// `None` if the node is known to have no completion.
    room: Option<u64>,
    /// These two serve the enumeration, and decide only how long it takes.
    choices: Vec<Choice>,
    passed: Vec<(u64, usize)>,
}

struct Checker<'a> {
    /// By place, rising.
    costs: &'a [u64],
    rows: &'a [RankedRow],
    rules: Rules<'a>,
    /// How many sites the first `periods` rows must be able to lose.
    losses: usize,
    periods: usize,
    chosen: Vec<usize>,
    /// The chosen sites without those lost.
    kept: Vec<usize>,
    list: Vec<u32>,
    gains: Gains,
}

/// An error is the number of the step that fails, and the reason.
pub(super) fn refute(
    proof: &Proof,
    problem: &Problem,
    budget: u128,
    goes_on: &mut dyn FnMut(u64) -> bool,
) -> Result<(), (u64, Reason)> {
    let record = &table::samples(problem).ok_or((1, "the sieve is for plain records only"))?;
    let units = &problem.sites().units;
    if proof.weights.len() != units.len() {
        return Err((1, "the weights are not one for each site"));
    }
    if !table::fits(problem, record) {
        return Err((1, "the record is too large for the sieve"));
    }
    // A cost that is cut down to `u64::MAX` is still above the budget.
    let budget = u64::try_from(budget.min(units.iter().sum())).ok().filter(|&b| b < u64::MAX);
    let budget = budget.ok_or((1, "the bound is too large for the sieve"))?;
    let mut order: Vec<usize> = (0..units.len()).collect();
    order.sort_by_key(|&site| units[site]);
    let mut places = order.clone();
    order.iter().enumerate().for_each(|(place, &site)| places[site] = place);
    let cost = |&site: &usize| u64::try_from(units[site]).unwrap_or(u64::MAX);
    let costs: &[u64] = &order.iter().map(cost).collect::<Vec<_>>();
    let level = Level::new();
    let rules =
        Rules::new(problem, &order, &places).ok_or((1, "the sieve does not know a rule"))?;
    let rows = &dispatch!(level, _ => table::rows(problem, record, &rules.minimums, &order, &proof.weights));
    let (chosen, kept, list, gains) = Default::default();
    let (losses, periods) = (problem.link().losses, problem.rows());
    let mut checker = Checker { costs, rows, rules, losses, periods, chosen, kept, list, gains };

    let limited = checker.rules.forbid();
    let mut root = Frame { room: Some(budget), ..Frame::default() };
    root.free = (0..costs.len()).step_by(256).map(|start| below(costs.len() - start)).collect();
    for (row, samples) in (0..).zip(rows) {
        root.choices.extend(
            (1..=samples.demand as u32).map(|shortfall| (0, row, shortfall, Lost::default())),
        );
    }
    problem.excluded().iter().for_each(|&site| put(&mut root.free, places[site], false));
    checker.rules.restrict(&[], &mut root.free);
    problem.required().iter().for_each(|&site| checker.choose(&mut root, places[site]));
    if !limited && checker.rules.max_sites == usize::MAX {
        // Nothing forbids a site, so one that costs nothing can join any feasible selection.
        let costless: Vec<_> = members(&root.free).take_while(|&place| costs[place] == 0).collect();
        costless.into_iter().for_each(|place| checker.choose(&mut root, place));
    }

    // With one clear site enough and none forbidden or lost, a selection that holds a dominated site does as
    // well with the better one in its place, or without it if it holds both.
    let may_swap = !limited && losses == 0 && rows.iter().all(|row| row.demand <= 1);
    let place = |site: u32| places.get(site as usize).copied().ok_or("there is no such site");
    let mut spare = vec![Frame::default(); MAX_ENUMERATED as usize + 1];
    let (start, mut pending, mut number) = (root.depth, vec![root], 0);
    let mut take = |step, pending: &mut Vec<Frame>| {
        let mut node = pending.pop().ok_or("the tree is already complete")?;
        checker.chosen.truncate(node.depth);
        match step {
            Step::Dominated { site, better } => {
                let (site, better) = (place(site)?, place(better)?);
                let covers =
                    |sets: &Vec<Set>| (0..4).all(|w| sets[site][w] & !sets[better][w] == 0);
                put(&mut node.free, site, false);
                let present = has(&node.free, better) || checker.chosen.contains(&better);
                let outdoes = costs[better] <= costs[site]
                    && rows.iter().flat_map(|row| &row.by_site).all(covers);
                if !(may_swap && present && outdoes) {
                    return Err("the site is not dominated");
                }
                pending.push(node);
            }
            Step::Branch(_) if node.depth - start >= MAX_DEPTH => {
                return Err("the tree is too deep");
            }
            Step::Branch(site) => {
                let (site, mut with) = (place(site)?, node.clone());
                checker.choose(&mut with, site);
                put(&mut node.free, site, false);
                pending.extend([node, with]);
            }
            Step::Sift(sift) if sift.row as usize >= rows.len() => {
                return Err("there is no such row");
            }
            Step::Sift(mut sift) => {
                let may_lose = if (sift.row as usize) < periods { losses } else { 0 };
                if sift.lost.iter().flatten().count() > may_lose {
                    return Err("too many sites are lost");
                }
                for site in sift.lost.iter_mut().flatten() {
                    *site = place(*site)? as u32;
                }
                dispatch!(level, simd => checker.close(simd, &mut node, Some(sift), &mut spare))?
            }
        }
        Ok(())
    };
    for step in proof.steps.iter() {
        number += 1;
        take(step, &mut pending).map_err(|reason| (number, reason))?;
        goes_on(1).then_some(()).ok_or((number, "the check was stopped"))?;
    }
    if pending.is_empty() { Ok(()) } else { Err((number + 1, "the tree ends early")) }
}

impl Checker<'_> {
    /// Narrows a node to the selections that hold a site, other than those already chosen. There are
    /// none if the site is not free.
    #[inline(always)]
    fn choose(&mut self, node: &mut Frame, site: usize) {
        let fits = has(&node.free, site) && self.chosen.len() < self.rules.max_sites;
        node.room = node.room.filter(|_| fits).and_then(|room| room.checked_sub(self.costs[site]));
        put(&mut node.free, site, false);
        self.chosen.push(site);
        node.depth += 1;
        self.rules.restrict(&self.chosen, &mut node.free);
        if self.losses > 0 {
            self.add_losses(node, site as u32);
        }
    }

    /// Adds the choices in which a site that has just been chosen is lost.
    fn add_losses(&self, node: &mut Frame, site: u32) {
        let earlier = self.chosen[..self.chosen.len() - 1].iter().map(|&other| Some(other as u32));
        for other in earlier.filter(|_| self.losses > 1).chain([None]) {
            for (row, samples) in (0..).zip(&self.rows[..self.periods]) {
                let choice = |shortfall| (0, row, shortfall, [Some(site), other]);
                node.choices.extend((1..=samples.demand as u32).map(choice));
            }
        }
    }

    /// [`RankedRow::hardest`] for the chosen sites that are not lost.
    #[inline(always)]
    fn hardest<S: Simd>(
        &mut self,
        simd: S,
        row: &RankedRow,
        lost: Lost,
        hardest: (usize, usize),
    ) -> u64 {
        if lost == Lost::default() {
            return row.hardest(simd, &self.chosen, hardest, &mut self.list);
        }
        self.kept.clear();
        self.kept.extend(self.chosen.iter().filter(|&&site| !lost.contains(&Some(site as u32))));
        row.hardest(simd, &self.kept, hardest, &mut self.list)
    }

    /// Shows that a node has no completion, by the given sift or else by one of its own choice.
    /// `spare` has a node for each site that may yet be added.
    fn close<S: Simd>(
        &mut self,
        simd: S,
        node: &mut Frame,
        sift: Option<Sift>,
        spare: &mut [Frame],
    ) -> Result<(), Reason> {
        simd.vectorize(
            #[inline(always)]
            || {
                let Some(room) = node.room else { return Ok(()) };
                let (costs, slots) = (self.costs, self.rules.max_sites - node.depth);
                let end = if slots == 0 { 0 } else { costs.partition_point(|&cost| cost <= room) };
                for (chunk, set) in node.free.iter_mut().enumerate() {
                    let affordable = below(end.saturating_sub(256 * chunk));
                    (0..4).for_each(|word| set[word] &= affordable[word]);
                }
                let (owed_sites, owed_cost) = self.rules.owed(&self.chosen, &node.free, costs);
                if owed_sites > slots || owed_cost > room {
                    return Ok(());
                }
                let least = members(&node.free).next().map_or(room, |place| costs[place]);
                let fit = |cost: u64| {
                    let others = (room - cost).checked_div(least).unwrap_or(u64::MAX);
                    others.saturating_add(1).min(slots as u64)
                };

                let most = if end == 0 { 0 } else { fit(least) };
                let given = sift.is_some();
                let sift = match sift {
                    Some(sift) => sift,
                    None if most <= 1 && self.lacks_last_site(simd, node) => return Ok(()),
                    None => {
                        self.pick(simd, node, most, costs[end.max(1) - 1] <= room / most.max(1))?
                    }
                };
                let row = &self.rows[sift.row as usize];
                let hardest = (sift.shortfall as usize, sift.count as usize);
                let need = self.hardest(simd, row, sift.lost, hardest);
                if need == 0 {
                    return Err("the samples call for no more sites");
                }
                let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
                let passes = |gain: u64, cost: u64| match sift.share {
                    Share::Count => times(gain, fit(cost)) >= need.into(),
                    Share::Cost if gain >= need => true,
                    Share::Cost => {
                        gain > 0 && times(gain, room) >= times(need, cost) && fit(cost) > 1
                    }
                };
                node.passed.clear();
                for (chunk, mut set) in node.free.iter().map(|&set| [set]).enumerate() {
                    self.gains.count(simd, &row.by_sample[chunk], &self.list);
                    while let Some(bit) = { members(&set).next() } {
                        let (site, gain) = (256 * chunk + bit, self.gains.of(bit));
                        if passes(gain, costs[site]) {
                            node.passed.push((costs[site].saturating_mul(1 << 20) / gain, site));
                            put(&mut set, bit, false);
                        } else {
                            // The sites after it cost no less, so they fail too unless they gain more.
                            self.gains.keep_above(simd, gain, &mut set[0]);
                        }
                    }
                }
                if node.passed.iter().any(|&(_, site)| fit(costs[site]) > MAX_ENUMERATED + 1) {
                    return Err("a site passes that leaves room for too many more");
                }

                if given && !node.passed.is_empty() {
                    self.pick(simd, node, u64::MAX, false)?;
                }
                node.passed.sort_unstable();
                for &(_, site) in &node.passed {
                    let (child, spare) = spare.split_first_mut().ok_or("too many sites fit")?;
                    child.free.clone_from(&node.free);
                    child.choices.clone_from(&node.choices);
                    (child.depth, child.room) = (node.depth, node.room);
                    self.choose(child, site);
                    self.close(simd, child, None, spare)?;
                    self.chosen.pop();
                    put(&mut node.free, site, false);
                }
                Ok(())
            },
        )
    }

    /// With room for one site at most, that site must gain the whole need of any samples. Takes the
    /// others from the free sites, row by row, and says whether a need is left and no site.
    #[inline(always)]
    fn lacks_last_site<S: Simd>(&mut self, simd: S, node: &mut Frame) -> bool {
        for &(_, row, shortfall, lost) in &node.choices {
            let row = &self.rows[row as usize];
            let hardest = (shortfall as usize, 3 * row.allowed + 6);
            let need = self.hardest(simd, row, lost, hardest);
            if need > 0 {
                for (set, samples) in node.free.iter_mut().zip(&row.by_sample) {
                    if *set != [0; 4] {
                        self.gains.count(simd, samples, &self.list);
                        self.gains.keep_above(simd, need - 1, set);
                    }
                }
                if node.free.iter().all(|set| *set == [0; 4]) {
                    return true;
                }
            }
        }
        false
    }

    /// A sift that few sites are likely to pass. Any with a need would be sound.
    #[inline(always)]
    fn pick<S: Simd>(
        &mut self,
        simd: S,
        node: &mut Frame,
        most: u64,
        all_fit: bool,
    ) -> Result<Sift, Reason> {
        // The more room is left, the more choices with a need are worth comparing.
        let mut wanted = match most {
            0..=2 => 1,
            3 => 4,
            _ => usize::MAX,
        };
        let mut seen = 0;
        for (estimate, row, shortfall, lost) in &mut node.choices {
            let row = &self.rows[*row as usize];
            let count = if most > 2 { 5 * row.allowed } else { row.allowed } + 1;
            let need = self.hardest(simd, row, *lost, (*shortfall as usize, count));
            let mut gains = 0;
            for (free, samples) in node.free.iter().zip(&row.by_sample) {
                self.list
                    .iter()
                    .for_each(|&sample| gains += shared(free, &samples[sample as usize]));
            }
            *estimate = (gains << 8).checked_div(need).unwrap_or(u64::MAX);
            (wanted, seen) = (wanted - usize::from(need > 0), seen + 1);
            if wanted == 0 {
                break;
            }
        }
        node.choices[..seen].sort_unstable();
        let best = node.choices.first().filter(|choice| choice.0 < u64::MAX);
        let &(_, row, shortfall, lost) =
            best.ok_or("a selection within the bound meets every period")?;
        let count = (8 * self.rows[row as usize].allowed).max(1) as u32;
        let share = if all_fit || most <= 2 { Share::Count } else { Share::Cost };
        Ok(Sift { row, shortfall, count, share, lost })
    }
}
