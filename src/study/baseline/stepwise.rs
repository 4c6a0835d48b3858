//! GHA and CHA, which add one site at a time and differ in what they minimise.

use super::free_sites;
use crate::Problem;
use crate::node::Watch;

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
pub(super) fn select(problem: &Problem, measure: Measure, watch: &Watch) -> Option<Vec<usize>> {
    let mut network =
        Network { problem, sites: Vec::new(), outages: vec![1.0; problem.goals.len()] };
    problem.required.iter().for_each(|&site| network.add(site));
    let mut free = free_sites(problem);
    let mut outages = Vec::new();
    while problem.first_miss(&network.sites).is_some() {
        let before = measure.of(problem, &network.outages);
        let work = super::cells(problem, network.sites.len() + 1);
        let mut best = (0, [f64::NEG_INFINITY; 3]);
        for (position, &site) in free.iter().enumerate() {
            if watch.spend(work) {
                return None;
            }
            network.outages_with(site, &mut outages);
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
        network.add(free.remove(best.0));
    }
    Some(network.sites)
}

/// The sites so far, sorted, with their outage in each period.
struct Network<'a> {
    problem: &'a Problem,
    sites: Vec<usize>,
    outages: Vec<f64>,
}

impl Network<'_> {
    fn outages_with(&self, site: usize, outages: &mut Vec<f64>) {
        outages.clear();
        match (self.problem.table(), self.problem.record()) {
            (Some(table), _) => {
                outages.extend(self.outages.iter().zip(table.row(site)).map(|(a, b)| a * b));
            }
            (_, Some(record)) => {
                let sites = [&self.sites[..], &[site]].concat();
                let share =
                    |(period, &count)| record.blocked_count(&sites, period) as f64 / count as f64;
                outages.extend(record.sample_counts().iter().enumerate().map(share));
            }
            _ => {}
        }
    }

    fn add(&mut self, site: usize) {
        let mut outages = Vec::new();
        self.outages_with(site, &mut outages);
        self.outages = outages;
        self.sites.insert(self.sites.partition_point(|&other| other < site), site);
    }
}
