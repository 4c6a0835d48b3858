//! Cuts on a table: logarithms of the outage, and a count of sites.
//!
//! **M of N.** Let `F(k)` be the chance that at most `k` of some sites are clear, so that their
//! outage is `F(M-1)`. A further site with outage `p` multiplies that by `p + (1-p) r`, where
//! `r = F(M-2) / F(M-1)`. `F` is log-concave, since each site convolves it with two terms, and so `r`
//! only falls as sites are added: a site does the more for the logarithm of the outage, the more
//! sites it joins. So put the sites in any order, and let each gain what it does for all before it.
//! The gains of a selection's sites then add up to at least what they do for each other. A site that
//! is left out of the order gains `-ln p`, which is the most. With capacities, M is the fewest sites
//! that can carry the demand.
//!
//! **A mean.** For the periods' weights `w`, and any shares `s` that add up to 1, the mean outage
//! is at least the product of `(w outage / s)^s`. So the gains, weighted by `s`, add up to at least
//! `sum of s ln(w/s) - ln allowed`. That is tight where `s` is in proportion to `w` times the outage.

use super::Probe;
use super::spares::{Draft, above};
use crate::certificate::step::{CutKind, Reason};
use crate::constraint::requirement::chance::{Chances, add_site};
use crate::constraint::requirement::loss::without;
use crate::constraint::requirement::standing::too_high;
use crate::model::{Fraction, Goal};

/// A smaller need would magnify the rounding of the logarithms.
const LEAST_NEED: f64 = 0.05;

/// Added to each logarithm, for its own rounding and the checker's.
const LOG_ERROR: f64 = 1e-11;

/// The checker's `r` is too low by less than this for each site.
const RATIO_ERROR: f64 = 1.0 / (1u64 << 59) as f64;

/// The shares of the periods are counted in so many parts.
const PARTS: f64 = 65_536.0;

/// Minus the logarithm of a site's outage.
fn gain_alone(chances: &Chances<'_>, site: usize, period: usize) -> f64 {
    match chances.nearest(site, period) {
        outage if outage.is_normal() => -outage.ln(),
        _ => match chances.cell(site, period) {
            outage if outage.is_zero() => f64::INFINITY,
            outage => Fraction::from(&outage).negative_ln(),
        },
    }
}

/// What each site of an order gains in a period.
fn gains_in_order(chances: &Chances<'_>, order: &[usize], period: usize) -> Vec<f64> {
    // Entry `k` is `F(k-1) / F(k)`, which cannot underflow as `F` itself could.
    let mut ratios = vec![1.0; chances.link.fewest];
    ratios[0] = 0.0;
    let gain = |(place, &site): (usize, &usize)| {
        let (outage, last) = (chances.nearest(site, period), ratios[ratios.len() - 1]);
        let factor = outage + (1.0 - outage) * last - RATIO_ERROR * (place + 2) as f64;
        let mut below = outage;
        for ratio in &mut ratios[1..] {
            let own = outage + (1.0 - outage) * *ratio;
            (*ratio, below) = (if own > 0.0 { *ratio * below / own } else { 0.0 }, own);
        }
        if factor > outage && factor.is_normal() {
            -factor.ln()
        } else {
            gain_alone(chances, site, period)
        }
    };
    order.iter().enumerate().map(gain).collect()
}

pub(super) fn logarithms<'a>(
    chances: Chances<'a>,
    goal: &Goal,
    row: usize,
    lost: &[usize],
    probe: &Probe<'_>,
) -> Option<Draft<'a>> {
    let counts = |site: &usize| chances.view.has(*site) && !lost.contains(site);
    let (order, values): (Vec<_>, Vec<_>) =
        probe.used.iter().copied().filter(|entry| counts(&entry.0)).unzip();
    let (mut parts, mut need) = (vec![1], goal.demand);
    if chances.periods.len() > 1 {
        let weights: f64 = chances.periods.iter().map(|period| f64::from(period.1)).sum();
        let weighted_outage = |&(period, weight): &(usize, u32)| {
            let gains = gains_in_order(&chances, &order, period);
            let sum: f64 = gains.iter().zip(&values).map(|(gain, value)| gain * value).sum();
            f64::from(weight) * (-sum).exp()
        };
        let outages: Vec<_> = chances.periods.iter().map(weighted_outage).collect();
        let all: f64 = outages.iter().sum();
        parts = outages.iter().map(|outage| (PARTS * outage / all).round() as u32).collect();
        let whole = f64::from(parts.iter().sum::<u32>());
        for (&part, period) in parts.iter().zip(chances.periods).filter(|entry| *entry.0 > 0) {
            let share = f64::from(part) / whole;
            need += share * (f64::from(period.1) / weights / share).ln();
        }
    }
    probe.meter.spend(chances.periods.len() * order.len() * (20 + 4 * chances.link.fewest));
    if !(LEAST_NEED..f64::INFINITY).contains(&need) || parts.iter().all(|&part| part == 0) {
        return None;
    }
    let weighted = Weighted { chances, row, parts, need: need - LOG_ERROR, lost: lost.to_vec() };
    if chances.link.fewest == 1 {
        return Some(weighted.draft(&[]));
    }
    Some(weighted.clone().draft(&order).refined_by(move |probe| {
        let next = probe.next.iter().copied().filter(|&site| chances.view.has(site));
        probe.meter.spend(
            chances.periods.len()
                * (probe.next.len() * (20 + 4 * chances.link.fewest) + 20 * probe.point.free.len()),
        );
        weighted.draft(&order.into_iter().chain(next).collect::<Vec<_>>())
    }))
}

/// The periods of a requirement with their shares, and the need that goes with those.
#[derive(Clone)]
struct Weighted<'a> {
    chances: Chances<'a>,
    row: usize,
    parts: Vec<u32>,
    need: f64,
    lost: Vec<usize>,
}

impl<'a> Weighted<'a> {
    fn draft(self, order: &[usize]) -> Draft<'a> {
        let Self { chances, row, parts, need, lost } = self;
        let whole = f64::from(parts.iter().sum::<u32>());
        let shared = chances.periods.iter().zip(&parts).filter(|entry| *entry.1 > 0);
        let shares: Vec<_> =
            shared.map(|(period, &part)| (period.0, f64::from(part) / whole)).collect();
        let mut listed: Vec<_> = order.iter().map(|&site| (site, 0.0)).collect();
        for &(period, share) in &shares {
            let gains = gains_in_order(&chances, order, period);
            listed.iter_mut().zip(gains).for_each(|(entry, gain)| entry.1 += share * gain);
        }
        listed.sort_unstable_by_key(|entry| entry.0);

        let mut reason = Reason::new(CutKind::Logarithms, row, order.iter().copied());
        reason.numbers = if chances.periods.len() > 1 { parts } else { Vec::new() };
        Draft::new(reason, &lost, move |site| {
            let gain = match listed.binary_search_by_key(&site, |entry| entry.0) {
                _ if !chances.view.has(site) => return 0.0,
                Ok(place) => listed[place].1,
                Err(_) => shares
                    .iter()
                    .map(|&(period, share)| share * gain_alone(&chances, site, period))
                    .sum(),
            };
            above((gain + LOG_ERROR) / need)
        })
    }
}

/// If the chosen sites that are not lost miss the goal with `k - 1` ideal ones, as the standing row
/// of a single period has them, it takes `k` more.
pub(super) fn count<'a>(
    chances: Chances<'a>,
    goal: &Goal,
    row: usize,
    lost: &[usize],
    probe: &Probe<'_>,
) -> Option<Draft<'a>> {
    let (link, mut anchor) = (chances.link, without(probe.point.chosen, lost));
    anchor.sort_unstable();
    let free = chances.view.among(&without(probe.point.free, lost));
    let mut largest: Vec<_> = free.iter().map(|&site| link.carries(site)).collect();
    largest.sort_unstable_by(|a, b| b.cmp(a));
    let start = |&(period, _): &(usize, u32)| {
        let mut outages: Vec<_> = free.iter().map(|&site| chances.nearest(site, period)).collect();
        outages.sort_unstable_by(f64::total_cmp);
        (chances.distribution(&anchor, period), outages)
    };
    let mut periods: Vec<_> = chances.periods.iter().map(start).collect();
    let (too_high, mut count) = (too_high(goal, anchor.len() + free.len()), 0);
    while count <= free.len()
        && chances.mean(|place| periods[place].0[link.levels.len() - 1]) > too_high
    {
        for (at_most, outages) in periods.iter_mut().filter(|_| count < free.len()) {
            add_site(link, at_most, outages[count], largest[count]);
        }
        count += 1;
    }
    probe
        .meter
        .spend(periods.len() * (30 * free.len() + (anchor.len() + count) * link.levels.len()));
    let reason = Reason {
        numbers: vec![count as u32],
        ..Reason::new(CutKind::Count, row, anchor.iter().copied())
    };
    let counts = move |site| chances.view.has(site) && anchor.binary_search(&site).is_err();
    let share = move |site| if counts(site) { above(1.0 / count as f64) } else { 0.0 };
    (count > 0).then(|| Draft::new(reason, lost, share))
}
