//! Derives the cut of a requirement from its reason. `docs/certificates.md` says why each kind holds.
//!
//! A kind gives *shares*: those of any sites of the node that meet the requirement, with none lost,
//! add up to [`WHOLE`] or more. [`Cuts::derive`] then allows for the losses.

use std::collections::HashMap;

use super::product::ratio_above;
use super::samples::Counter;
use super::table::{ONE, Table, add_site, mixed, rounded_down};
use super::{backlog, cover, suffice};
use crate::Problem;
use crate::certificate::kernel::exact::{allowed_outage, allowed_weight};
use crate::certificate::kernel::logarithm::{WIDTH, negative_log_of_ratio, negative_logs};
use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::shares::{PLACES, WHOLE};
use crate::certificate::kernel::sparse::{SparseRow, rising};
use crate::certificate::step::{CutKind, FLOOR_BITS, Reason};
use crate::model::{Measure, Requirement};

/// Stands for the logarithm of an outage of zero. It is above any need.
const INFINITE: u128 = 1 << 94;

pub(in crate::certificate::kernel) struct Cuts<'a> {
    pub(super) problem: &'a Problem,
    /// For each row and period of a table that has been asked for, by site: the outage rounded down,
    /// and an upper bound on minus its logarithm. Zeros stand for those not yet worked out.
    cells: HashMap<(usize, usize), Vec<(u64, u128)>>,
}

/// A reason with its lists checked.
pub(super) struct Claim<'r> {
    pub(super) row: usize,
    pub(super) reason: &'r Reason,
    /// The node's chosen and free sites and those of the order, less those named as lost.
    pub(super) sites: Vec<usize>,
}

impl<'a> Cuts<'a> {
    pub(in crate::certificate::kernel) fn new(problem: &'a Problem) -> Self {
        Self { problem, cells: HashMap::new() }
    }

    /// If `k` sites are lost beside those named, the shares of a selection, less its `k` largest,
    /// still make a whole. Each share above zero is raised to the floor, and `k` floors are added to
    /// the need and put first in the order. Each site of the order then keeps no more than the `k`th
    /// largest before it: no more does it add to the sum less the `k` largest of any of those.
    pub(in crate::certificate::kernel) fn derive(
        &mut self,
        reason: &Reason,
        node: &Node<'_>,
    ) -> Result<SparseRow, String> {
        let (row, lost) = (reason.of as usize, rising(&reason.lost, node.costs.len())?);
        let unnamed =
            self.problem.link().losses.checked_sub(lost.len()).ok_or("too many sites are lost")?;
        if row >= self.problem.rows() || reason.floor > 1 << FLOOR_BITS {
            return Err("the cut's period or floor is out of range".into());
        }
        // The order's sites count even if they are out, so that no gain depends on the node.
        let ordered = reason.order.iter().map(|&site| site as usize);
        let mut sites: Vec<_> =
            node.chosen().iter().chain(node.free()).copied().chain(ordered).collect();
        sites.retain(|site| *site < node.costs.len() && lost.binary_search(site).is_err());
        sites.sort_unstable();
        sites.dedup();
        let claim = Claim { row, reason, sites };
        let floor = u64::from(reason.floor) << (PLACES - FLOOR_BITS);
        let raised = |share: u64| if share > 0 { share.min(WHOLE).max(floor) } else { 0 };
        let mut gains: Vec<_> = self.shares(&claim)?.into_iter().map(raised).collect();

        let (mut largest, mut seen) = (vec![floor; unnamed], vec![false; gains.len()]);
        for place in
            reason.order.iter().filter_map(|&site| claim.sites.binary_search(&(site as usize)).ok())
        {
            if !std::mem::replace(&mut seen[place], true)
                && largest.first().is_some_and(|&kth| kth < gains[place])
            {
                std::mem::swap(&mut largest[0], &mut gains[place]);
                largest.sort_unstable();
            }
        }
        // Fewer losses only ask for less, and keep the need within a row's range.
        let need = i128::from(WHOLE) + unnamed.min(255) as i128 * i128::from(floor);
        let terms = claim.sites.into_iter().zip(gains).map(|(site, gain)| (site, gain as i64));
        Ok(SparseRow { need, terms: terms.filter(|term| term.1 > 0).collect(), places: PLACES })
    }

    fn shares(&mut self, claim: &Claim<'_>) -> Result<Vec<u64>, String> {
        let (problem, Claim { row, reason, sites }) = (self.problem, claim);
        let (Requirement { view, measure, .. }, link) =
            (&problem.requirements[*row], problem.link());
        let anchor = || rising(&reason.sites, problem.sites().len());
        let each_beside = |anchor: &[usize], share: &dyn Fn(usize) -> u64| {
            let counts = |site| view.has(site) && anchor.binary_search(&site).is_err();
            Ok(sites.iter().map(|&site| if counts(site) { share(site) } else { 0 }).collect())
        };
        match (reason.kind, measure, Table::of(problem, *row)) {
            (CutKind::Outside, ..) if suffice(problem, &anchor()?, *row) => {
                Err("the cut's sites meet the period".into())
            }
            (CutKind::Outside, ..) => each_beside(&anchor()?, &|_| WHOLE),
            (CutKind::Sum, &Measure::Sum(row), _) => {
                let row = problem
                    .program()
                    .map(|program| cover::shares(program, row))
                    .filter(|row| row.demand > 0);
                let shares = row.ok_or("the row asks for nothing")?.shares;
                each_beside(&[], &|site| shares[site])
            }
            (CutKind::Logarithms, _, Some(table)) => self.logarithms(&table, claim),
            (CutKind::Count, _, Some(table)) => {
                let (anchor, &[count @ 1..=u32::MAX]) = (anchor()?, &reason.numbers[..]) else {
                    return Err("the cut needs one count".into());
                };
                self.confirm_count(&table, claim, &anchor, count as usize)?;
                each_beside(&anchor, &|_| WHOLE.div_ceil(count.into()))
            }
            (CutKind::Samples, Measure::Samples(samples), _) => {
                let (counter, anchor) = (Counter { samples, view, link }, anchor()?);
                let (short, to_save) = short_samples(
                    counter,
                    claim,
                    &anchor,
                    allowed_weight(problem, *row, samples.total()),
                )?;
                each_beside(&anchor, &|site| share_of(&short, to_save, site))
            }
            (CutKind::Savings, Measure::Backlog(_), _) => {
                let (backlog, allowed) =
                    backlog::of_row(problem, *row).ok_or("there is no such period")?;
                let anchor = anchor()?;
                let stretches = backlog::stretches(backlog, &anchor);
                let lost: u64 = stretches.iter().map(|stretch| stretch.lost).sum();
                let need = lost
                    .checked_sub(allowed)
                    .filter(|&need| need > 0)
                    .ok_or("the cut asks for nothing")?;
                each_beside(&anchor, &|site| {
                    let saved = backlog::saved(backlog, &stretches, site).sum::<u64>().min(need);
                    (u128::from(saved) << PLACES).div_ceil(need.into()) as u64
                })
            }
            (CutKind::Window, Measure::Runs(runs, views), _)
                if allowed_outage(problem, *row).is_zero() =>
            {
                let (anchor, mut numbers) =
                    (anchor()?, reason.numbers.iter().map(|&number| number as usize));
                let window = numbers
                    .next()
                    .and_then(|number| runs.windows.get(number))
                    .ok_or("there is no such window")?;
                let short = |sample| {
                    let counter =
                        Counter { samples: &runs.samples, view: views.get(numbers.next()?)?, link };
                    Some(Short { counter, sample, weight: 1, lack: counter.lack(&anchor, sample) })
                        .filter(|it| it.lack > 0)
                };
                let short: Vec<_> = window
                    .clone()
                    .map(short)
                    .collect::<Option<_>>()
                    .ok_or("a sample of the window is not short")?;
                each_beside(&anchor, &|site| share_of(&short, 1, site))
            }
            _ => Err("this period has no cut of that kind".into()),
        }
    }

    pub(super) fn cell(
        &mut self,
        table: &Table<'_>,
        row: usize,
        period: usize,
    ) -> impl FnMut(usize) -> (u64, u128) {
        let cells = self
            .cells
            .entry((row, period))
            .or_insert_with(|| vec![(0, 0); self.problem.sites().len()]);
        move |site| {
            if cells[site].1 == 0 {
                let outage = table.outage(site, period);
                let log =
                    if outage.is_zero() { INFINITE } else { negative_logs([&outage])[0] + WIDTH };
                cells[site] = (rounded_down(&outage), log);
            }
            cells[site]
        }
    }

    /// With the shares `s` of the periods and their weights `w`, the need is
    /// `sum of s log(w / s) - log allowed`, and a site gains the sum of `s` times its gain in each.
    fn logarithms(&mut self, table: &Table<'_>, claim: &Claim<'_>) -> Result<Vec<u64>, String> {
        let Claim { row, reason, sites } = claim;
        let parts = if table.periods.len() == 1 { &[1][..] } else { &reason.numbers };
        let (whole, allowed) = (
            parts.iter().map(|&part| u64::from(part)).sum::<u64>(),
            allowed_outage(self.problem, *row),
        );
        let mut order: Vec<_> = reason.sites.iter().map(|&site| site as usize).collect();
        order.sort_unstable();
        let is_listed =
            order.is_sorted_by(|a, b| a < b) && order.last() < Some(&self.problem.sites().len());
        if !is_listed
            || parts.len() != table.periods.len()
            || !(1..1 << 32).contains(&whole)
            || allowed.is_zero()
        {
            return Err("the cut's order or shares are not valid here".into());
        }
        let (mut need, mut less) = (negative_logs([&allowed])[0] * u128::from(whole), 0);
        let mut gains = vec![0; sites.len()];
        for (&part, &(period, weight)) in
            parts.iter().zip(table.periods).filter(|entry| *entry.0 > 0)
        {
            need += u128::from(part) * negative_log_of_ratio(part.into(), whole);
            less += u128::from(part)
                * (negative_log_of_ratio(weight.into(), table.total_weight()) + WIDTH);
            let mut cell = self.cell(table, *row, period);
            let mut logs: Vec<_> = sites.iter().map(|&site| cell(site).1).collect();
            // Entry `k` is a lower bound on the chance of at most `k - 1` clear sites over that of `k`.
            let mut ratios = vec![ONE; table.link.fewest];
            ratios[0] = 0;
            for site in reason.sites.iter().map(|&site| site as usize) {
                let (outage, mut factor) = (cell(site).0, 0);
                for ratio in &mut ratios {
                    let below = std::mem::replace(&mut factor, mixed(ONE, *ratio, outage));
                    *ratio =
                        (u128::from(*ratio) * u128::from(below) / u128::from(factor + 1)) as u64;
                }
                if let Some(place) = sites.binary_search(&site).ok().filter(|_| factor > 0) {
                    logs[place] = logs[place].min(negative_log_of_ratio(factor, ONE) + WIDTH);
                }
            }
            for (gain, log) in gains.iter_mut().zip(logs) {
                *gain = if log == INFINITE {
                    u128::MAX
                } else {
                    gain.saturating_add(u128::from(part) * log)
                };
            }
        }
        let need = need.saturating_sub(less) / u128::from(whole);
        if need == 0 {
            return Err("the cut asks for nothing".into());
        }
        let share = |(&site, gain): (&usize, u128)| {
            if table.view.has(site) { ratio_above(gain.div_ceil(whole.into()), need) } else { 0 }
        };
        Ok(sites.iter().zip(gains).map(share).collect())
    }

    /// Confirms that the anchor misses the row with `count - 1` ideal others, or with all of them.
    pub(super) fn confirm_count(
        &mut self,
        table: &Table<'_>,
        claim: &Claim<'_>,
        anchor: &[usize],
        count: usize,
    ) -> Result<(), String> {
        let (link, mut others) = (table.link, table.view.among(&claim.sites));
        others.retain(|site| anchor.binary_search(site).is_err());
        let mut largest: Vec<_> = others.iter().map(|&site| link.carries(site)).collect();
        largest.sort_unstable_by(|a, b| b.cmp(a));
        let allowed = allowed_outage(self.problem, claim.row);
        let outage = |&(period, _): &(usize, u32)| {
            let mut cell = self.cell(table, claim.row, period);
            let mut clearest: Vec<_> = others.iter().map(|&site| cell(site).0).collect();
            clearest.sort_unstable();
            let ideal = clearest.into_iter().zip(largest.iter().copied()).take(count - 1);
            let mut at_most = vec![ONE; link.levels.len()];
            for (outage, carries) in
                anchor.iter().map(|&site| (cell(site).0, link.carries(site))).chain(ideal)
            {
                add_site(link, &mut at_most, outage, carries);
            }
            at_most[at_most.len() - 1]
        };
        let is_too_high = table.is_too_high(table.periods.iter().map(outage), &allowed);
        is_too_high
            .then_some(())
            .ok_or_else(|| format!("fewer than {count} more sites may meet the period"))
    }
}

/// A sample, and what the anchor lacks of the demand in it.
struct Short<'a> {
    counter: Counter<'a>,
    sample: usize,
    weight: u64,
    lack: u64,
}

/// The cut's samples, and the weight of them that must be saved.
fn short_samples<'a>(
    counter: Counter<'a>,
    claim: &Claim<'_>,
    anchor: &[usize],
    allowed: u64,
) -> Result<(Vec<Short<'a>>, u64), String> {
    let [live, dead] =
        [&claim.reason.numbers, &claim.reason.dead].map(|list| rising(list, counter.samples.len()));
    let (live, dead) = (live?, dead?);
    let weight = |sample: usize| {
        let block = counter.samples.block(sample / 64);
        block.weigh(block.used & 1 << (sample % 64))
    };
    if dead.iter().any(|sample| {
        counter.lack(&claim.sites, *sample) == 0 || live.binary_search(sample).is_ok()
    }) {
        return Err("a sample that is said to be dead is not".into());
    }
    let short: Vec<_> = live
        .iter()
        .map(|&sample| Short {
            counter,
            sample,
            weight: weight(sample),
            lack: counter.lack(anchor, sample),
        })
        .collect();
    let all: u64 = live.iter().chain(&dead).map(|&sample| weight(sample)).sum();
    if all <= allowed || short.iter().any(|sample| sample.lack == 0) {
        return Err("the cut's samples are too few, or not all short".into());
    }
    Ok((short, all - allowed))
}

/// A saved sample has portions that add up to a whole, where a site's *portion* is what it carries of
/// the lack. So over a saved weight of `to_save`, the sites' mean portions do. A site's is at most its
/// largest, and at most its sum over all the samples, divided by that weight.
fn share_of(short: &[Short<'_>], to_save: u64, site: usize) -> u64 {
    let (mut sum, mut largest) = (0, 0);
    for Short { counter, sample, weight, lack } in short {
        let portion = match counter.carried(site, *sample) {
            0 => continue,
            carried if carried >= *lack => WHOLE,
            1 => WHOLE.div_ceil(*lack),
            carried => (u128::from(carried) << PLACES).div_ceil((*lack).into()) as u64,
        };
        (sum, largest) = (sum + u128::from(*weight) * u128::from(portion), largest.max(portion));
    }
    sum.div_ceil(to_save.into()).min(largest.into()) as u64
}
