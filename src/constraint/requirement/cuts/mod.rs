//! Cuts for what the standing rows leave out: M of N, capacities, means, weights, a longest outage
//! and the loss of sites.
//!
//! Each kind drafts a covering row that holds with no site lost, with gains as shares of its need.
//! [`Draft::cut`] then makes it hold after the losses. The checker derives each row again, in whole
//! numbers, and every share here is rounded up by more than the two can differ.

mod backlog;
mod outs;
mod samples;
mod spares;
mod table;

use super::Subject;
use super::loss::without;
use super::partial::Partial;
use crate::Problem;
use crate::certificate::step::{CutKind, Reason};
use crate::constraint::cut::{Cut, Point};
use crate::work::Meter;
use outs::Outs;
use spares::Draft;

/// The most cuts that one point gets.
const TAKEN: usize = 4;

/// A fractional point that lacks less than this share of a cut's need is left alone.
const SLIGHT: f64 = 2e-3;

/// An integral point is cut off if it lacks more than this, which an LP can tell from rounding.
const TINY: f64 = 2e-4;

/// With M of N on a record and no more sites than this in reach, a cut costs more than it saves.
const FEW_SITES: usize = 12;

/// A point, in the forms that the drafts want.
struct Probe<'a> {
    point: &'a Point<'a>,
    /// The chosen sites and those of the support, by falling value.
    used: Vec<(usize, f64)>,
    /// The other free sites by rising reduced cost, as far as they matter.
    next: Vec<usize>,
    meter: &'a Meter,
}

impl<'a> Probe<'a> {
    fn new(point: &'a Point<'a>, meter: &'a Meter) -> Self {
        const MOST_NEXT: usize = 32;
        let mut used = point.used();
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut next: Vec<_> =
            (0..point.free.len()).filter(|&place| point.values[place] <= 1e-6).collect();
        let by_price = |a: &usize, b: &usize| point.reduced[*a].total_cmp(&point.reduced[*b]);
        if next.len() > MOST_NEXT {
            next.select_nth_unstable_by(MOST_NEXT, by_price);
            next.truncate(MOST_NEXT);
        }
        next.sort_by(by_price);
        Self { point, used, next: next.into_iter().map(|place| point.free[place]).collect(), meter }
    }

    /// The sites with a value above a half, by rising index.
    fn rounded(&self) -> Vec<usize> {
        let mut sites: Vec<_> =
            self.used.iter().filter(|entry| entry.1 > 0.5).map(|entry| entry.0).collect();
        sites.sort_unstable();
        sites
    }
}

impl Problem {
    /// Whether the standing rows leave out anything that a cut can say.
    pub(crate) fn has_lazy_requirements(&self) -> bool {
        !self.link().is_single() || self.link().losses > 0 || self.standing_rows() < self.rows()
    }

    /// Adds the cuts of the requirements that a point breaks the most.
    pub(crate) fn separate(&self, point: &Point<'_>, meter: &Meter, cuts: &mut Vec<Cut>) {
        let (probe, is_integral) = (Probe::new(point, meter), point.is_integral());
        let (selection, link) = (probe.rounded(), self.link());
        let mut is_support_cut = false;
        let has_few_sites = || {
            self.record().is_some()
                && link.capacities.is_none()
                && point.chosen.len() + self.most_within_room(point) <= FEW_SITES
        };
        let rows_suffice = link.losses == 0 && (link.is_single() || has_few_sites());
        let first = if rows_suffice { self.standing_rows() } else { 0 };
        let (mut drafts, mut limits, mut missed) = (Vec::new(), Vec::new(), None);
        let mut most = None;
        for row in (first..self.rows())
            .filter(|&row| self.goals.get(row).is_none_or(|goal| goal.asks_anything()))
        {
            // A cut on weighted samples costs too much, but for the first miss of a selection.
            if self.has_weights(row) && (!is_integral || missed.is_some()) {
                if !is_integral && !is_support_cut {
                    let draft = self.outside_the_support(row, &probe);
                    is_support_cut = draft.is_some();
                    drafts.extend(draft.map(|draft| (1.0, draft)));
                }
                continue;
            }
            // Of the losses, one that hurts the rounded point is named. The cut allows for the rest.
            let lost = if is_integral {
                let Some(lost) = self.fatal_loss(&selection, row) else { continue };
                missed.get_or_insert((row, lost.clone()));
                lost
            } else if link.losses == 0 || (link.is_single() && self.has_ranked_losses(row)) {
                Vec::new()
            } else {
                Partial::new(self, row, &selection).worst_loss().to_vec()
            };
            if let (Subject::Chance(chances), Some(goal)) = (self.subject(row), self.goals.get(row))
                && row < self.standing_rows()
                && link.capacities.is_none()
                && link.demand > 1
            {
                let most = *most.get_or_insert_with(|| self.most_within_room(point));
                let fewest = point.needs[row].max(0.0) as usize;
                if let Some(outs) = Outs::new(chances, fewest..=most, &probe) {
                    limits.extend(outs.cut(goal, row));
                    // With fewer spare sites than working ones, logarithms add little but time.
                    let spare = (point.chosen.len() + fewest).saturating_sub(link.fewest);
                    if spare < link.fewest && link.losses == 0 && !is_integral {
                        continue;
                    }
                }
            }
            let mut best = Vec::new();
            self.draft(row, &lost, &probe, &mut best);
            let lacks = best.into_iter().map(|draft| (draft.lack(link.losses, &probe), draft));
            drafts.extend(lacks.filter(|entry| entry.0 > if is_integral { TINY } else { SLIGHT }));
            if meter.spend(20 * probe.used.len()) {
                return;
            }
        }
        limits.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.extend(limits.into_iter().take(TAKEN).map(|entry| entry.1));
        drafts.sort_by(|a, b| b.0.total_cmp(&a.0));
        if let Some((row, lost)) = missed.filter(|_| drafts.is_empty() && cuts.is_empty()) {
            drafts.push((
                1.0,
                self.one_of_the_others(row, &without(&selection, &lost), lost, &probe),
            ));
        }
        for (_, draft) in drafts.into_iter().take(TAKEN) {
            let cut = draft.cut(link.losses, &probe);
            cuts.extend((cut.lack(point) > TINY).then_some(cut));
        }
    }

    /// The most free sites that the room pays for.
    fn most_within_room(&self, point: &Point<'_>) -> usize {
        let mut costs: Vec<_> = point.free.iter().map(|&site| self.sites().units[site]).collect();
        costs.sort_unstable();
        let pay = |left: &mut u128, cost| left.checked_sub(cost).map(|rest| *left = rest);
        let in_all = self.rules.max_sites.unwrap_or(usize::MAX).saturating_sub(point.chosen.len());
        costs.into_iter().scan(point.room, pay).count().min(in_all)
    }

    fn draft<'a>(
        &'a self,
        row: usize,
        lost: &[usize],
        probe: &Probe<'_>,
        drafts: &mut Vec<Draft<'a>>,
    ) {
        match (self.subject(row), self.goals.get(row)) {
            (Subject::Chance(chances), Some(goal)) => {
                let variants = if lost.is_empty() { &[lost][..] } else { &[lost, &[]] };
                for &lost in variants {
                    drafts.extend(table::logarithms(chances, goal, row, lost, probe));
                    if !self.link().is_single()
                        && (self.link().losses > 0 || row >= self.standing_rows())
                    {
                        drafts.extend(table::count(chances, goal, row, lost, probe));
                    }
                }
            }
            (Subject::Samples(counted), Some(goal)) => {
                samples::shortfalls(counted, goal, row, lost, probe, drafts)
            }
            (Subject::Backlog(backlog), Some(goal)) => {
                drafts.extend(backlog::savings(backlog, goal, row, lost, probe));
            }
            (Subject::Runs(windows), _) => {
                drafts.extend(samples::window(windows, row, lost, probe))
            }
            (Subject::Sum(sum), _) => {
                let demand = sum.demand.to_f64();
                let share = move |site| {
                    sum.gain(site).map_or(0.0, |gain| spares::above(gain.to_f64() / demand))
                };
                let reason = Reason::new(CutKind::Sum, row, []);
                drafts.extend(demand.is_normal().then(|| Draft::new(reason, &[], share)));
            }
            (Subject::Chance(_) | Subject::Samples(_) | Subject::Backlog(_), None) => {}
        }
    }

    fn has_weights(&self, row: usize) -> bool {
        matches!(self.subject(row), Subject::Samples(counted) if counted.samples.has_weights())
    }

    /// One of the other sites must be chosen, if all that the point uses miss a row together.
    fn outside_the_support(&self, row: usize, probe: &Probe<'_>) -> Option<Draft<'_>> {
        let used = probe.used.iter().map(|entry| entry.0);
        let mut support: Vec<_> = used.filter(|site| !probe.next.contains(site)).collect();
        support.sort_unstable();
        probe.meter.spend(1000 * support.len());
        let lost = self.fatal_loss(&support, row)?;
        Some(self.one_of_the_others(row, &without(&support, &lost), lost, probe))
    }

    /// For any requirement: sites that miss it are grown while they still do, and one of the others
    /// must be chosen.
    fn one_of_the_others(
        &self,
        row: usize,
        missing: &[usize],
        lost: Vec<usize>,
        probe: &Probe<'_>,
    ) -> Draft<'_> {
        let mut sites = missing.to_vec();
        for &site in &probe.next {
            let place = sites.partition_point(|&other| other < site);
            sites.insert(place, site);
            if probe.meter.spend(100 * sites.len())
                || self.judge(&sites, row, self.goals.get(row)).1
            {
                sites.remove(place);
            }
        }
        let reason = Reason::new(CutKind::Outside, row, sites.iter().copied());
        let view = &self.requirements[row].view;
        Draft::new(reason, &lost, move |site| {
            f64::from(u8::from(view.has(site) && sites.binary_search(&site).is_err()))
        })
    }
}
