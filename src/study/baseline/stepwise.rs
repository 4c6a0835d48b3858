//! GHA and CHA, which add one site at a time and differ in what they minimise.

use crate::Problem;
use crate::constraint::Partial;
use crate::study::{open_sites, with_site};
use crate::work::Meter;

/// How far a selection is from its targets. Zero or less is there.
#[derive(Debug, Clone, Copy)]
pub(super) enum Measure {
    WorstOutage,
    SquaredShortfall,
}

impl Measure {
    fn of(self, problem: &Problem, outages: &[f64]) -> f64 {
        let periods = outages.iter().zip(problem.goals.iter());
        match self {
            Self::WorstOutage => periods
                .map(|(outage, goal)| outage / goal.nearest.max(f64::MIN_POSITIVE))
                .fold(0.0, f64::max)
                .ln(),
            Self::SquaredShortfall => {
                periods.map(|(outage, goal)| (outage - goal.nearest).max(0.0).powi(2)).sum()
            }
        }
    }
}

/// The method's selection for a feasible table or record; `None` if interrupted.
pub(super) fn select(problem: &Problem, measure: Measure, meter: &Meter) -> Option<Vec<usize>> {
    let mut network = problem.required.to_vec();
    let mut free: Vec<_> = open_sites(problem).collect();
    while problem.first_miss(&network).is_some() {
        if meter.spend(super::cells(problem, network.len())) {
            return None;
        }
        let rows: Vec<_> =
            (0..problem.rows()).map(|row| Partial::new(problem, row, &network)).collect();
        let mut outages: Vec<_> = rows.iter().map(Partial::outage).collect();
        let before = measure.of(problem, &outages);
        let work = super::cells(problem, 1);
        let mut best = (0, [f64::NEG_INFINITY; 3]);
        for (position, &site) in free.iter().enumerate() {
            if meter.spend(work) {
                return None;
            }
            outages.clear();
            outages.extend(rows.iter().map(|row| row.outage_with(site)));
            let after = measure.of(problem, &outages);
            let fall = before - after.max(0.0);
            let rate = if fall > 0.0 { fall / problem.sites().units[site] as f64 } else { 0.0 };
            // While two periods share the worst outage, no one site may lower it. The last key
            // then prefers a site that helps some period to one that helps none.
            let unmet = || Measure::SquaredShortfall.of(problem, &outages);
            let merit = [rate, -after, -unmet()];
            if merit > best.1 {
                best = (position, merit);
            }
        }
        network = with_site(&network, free.remove(best.0));
    }
    Some(network)
}
