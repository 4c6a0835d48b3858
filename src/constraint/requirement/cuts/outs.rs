//! M of N on dry sites: an upper limit on the sum of their outages.
//!
//! Of `n` sites, more than `n - M` must be out for the link to be down, and the chance of that goes
//! mostly by the sum of their outages. Give each site the rate `-ln(1 - p)`, cut down to at most that
//! of some outage `q`. Moving rate from one site to another with more leaves the chance that either is
//! out as it is, and lowers the chance that both are. So no sites with a given sum of rates are out
//! less than those with the same sum packed into as few as can hold it: some at `q`, one with the
//! rest, and the others never out. That bounds the sum for each `n`.
//!
//! The room limits `n` from above, and the count of ideal sites from below. The cut is a line that
//! lies above the bounds from the one to the other, so it holds for the selections within the room.

use std::ops::RangeInclusive;

use super::Probe;
use crate::certificate::step::{CutKind, RATE_BITS, Reason};
use crate::constraint::cut::Cut;
use crate::constraint::requirement::chance::Chances;
use crate::constraint::requirement::standing::too_high;
use crate::model::Goal;

const UNIT: f64 = (1u64 << RATE_BITS) as f64;

/// A rate is within a few per cent of its outage only up to here.
const HIGHEST_OUTAGE: f64 = 0.15;

/// With more counts than this between the fewest and the most sites, the line is too far above them.
const WIDEST: usize = 3;

/// `q` is tried at the outages that these shares of the point's free sites exceed.
const QUANTILES: [f64; 2] = [0.02, 0.2];

/// The sum of rates at which `count` further sites, packed, make a distribution miss the goal. `q` and
/// the sum are in units.
fn limit(at_most: &[f64], count: usize, q: f64, too_high: f64) -> f64 {
    // Entry `i` is the chance that the link is down if `i` more of the sites are out than so far.
    let level = |outs: usize| (at_most.len() - 1 + outs).checked_sub(count);
    let mut down: Vec<_> =
        (0..=count).map(|outs| level(outs).map_or(0.0, |level| at_most[level])).collect();
    let (outage, rate) = (q / UNIT, |outage: f64| (UNIT * outage / (1.0 - outage)).ceil() + 2.0);
    for packed in 0..count {
        if down[0] + outage * (down[1] - down[0]) > too_high {
            let last = ((too_high - down[0]) / (down[1] - down[0])).max(0.0);
            return packed as f64 * rate(outage) + rate(last * (1.0 + 1e-6));
        }
        for outs in 0..count - packed {
            down[outs] += outage * (down[outs + 1] - down[outs]);
        }
    }
    count as f64 * q
}

/// A point whose sites are dry, in a node that leaves few counts of sites.
pub(super) struct Outs<'a> {
    chances: Chances<'a>,
    probe: &'a Probe<'a>,
    fewest: usize,
    most: usize,
    /// The outage and the value of each free site of the point, wettest first.
    used: Vec<(f64, f64)>,
}

impl<'a> Outs<'a> {
    /// `counts` is how many further sites the node may take. `None` where the cut is of no use.
    pub(super) fn new(
        chances: Chances<'a>,
        counts: RangeInclusive<usize>,
        probe: &'a Probe<'a>,
    ) -> Option<Self> {
        let ((fewest, most), point) = (counts.into_inner(), probe.point);
        if !(fewest..=fewest + WIDEST).contains(&most) {
            return None;
        }
        let support = point.support().filter(|&place| chances.view.has(point.free[place]));
        let outage = |place: usize| chances.nearest(point.free[place], chances.periods[0].0);
        let mut used: Vec<_> = support.map(|place| (outage(place), point.values[place])).collect();
        used.sort_by(|a, b| b.0.total_cmp(&a.0));
        (used.get(used.len() / 2)?.0 <= HIGHEST_OUTAGE).then_some(Self {
            chances,
            probe,
            fewest,
            most,
            used,
        })
    }

    /// The cut, with the share of its limit by which the point passes it.
    pub(super) fn cut(&self, goal: &Goal, row: usize) -> Option<(f64, Cut)> {
        let &Self { chances, probe, fewest, most, ref used } = self;
        let (point, period) = (probe.point, chances.periods[0].0);
        let mut anchor = point.chosen.to_vec();
        anchor.sort_unstable();
        let (at_most, too_high) =
            (chances.distribution(&anchor, period), too_high(goal, anchor.len() + most));
        probe.meter.spend(
            anchor.len() * at_most.len()
                + QUANTILES.len() * (most - fewest + 1) * (most * most / 4 + 40),
        );
        let rate = |outage: f64, q: f64| ((outage * UNIT).ceil() - 1.0).clamp(0.0, q);

        let line = |quantile: f64| {
            let q = (used[(quantile * used.len() as f64) as usize].0.min(HIGHEST_OUTAGE) * UNIT)
                .ceil()
                .max(1.0);
            let first = limit(&at_most, fewest, q, too_high);
            let rise = |count: usize| {
                ((limit(&at_most, count, q, too_high) - first) / (count - fewest) as f64).ceil()
            };
            let slope = (fewest + 1..=most).map(rise).fold(0.0, f64::max);
            let (sum, count) = used.iter().fold((0.0, 0.0), |sums, &(outage, value)| {
                (sums.0 + value * rate(outage, q), sums.1 + value)
            });
            let allowed = first + (count - fewest as f64) * slope;
            ((sum - allowed) / allowed.max(q), [q, first, slope])
        };
        let (excess, [q, first, slope]) =
            QUANTILES.map(line).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        if excess < super::SLIGHT || first.max(slope) > f64::from(u32::MAX) {
            return None;
        }
        let scale = 0.5f64.powi((q.max(slope) as u64).ilog2() as i32);
        let gain = |&site: &usize| {
            if chances.view.has(site) {
                (slope - rate(chances.nearest(site, period), q)) * scale
            } else {
                0.0
            }
        };
        let mut reason = Reason::new(CutKind::Outs, row, anchor);
        reason.numbers = vec![fewest as u32, q as u32, first as u32, slope as u32];
        let need = (fewest as f64 * slope - first) * scale;
        Some((excess, Cut { reason, need, gains: point.free.iter().map(gain).collect() }))
    }
}
