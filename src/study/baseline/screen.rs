//! A quick floating-point test that turns most subsets away, and never a feasible one.

use crate::Problem;
use crate::work::Meter;

/// Demands are lowered by this share, which is far above the rounding of a sum of `MAX_SITES`
/// gains. It only decides how many subsets reach the exact test.
const MARGIN: f64 = 1e-8;

/// Stands in for the infinite demand of a target of 100%. A lower demand turns nothing more away.
const LARGEST_LOG_DEMAND: f64 = 1e4;

/// Linear rows that every feasible selection meets, over some of the sites.
pub(super) struct Screen {
    /// What is left of each period's demand after the required sites.
    pub(super) demands: Vec<f64>,
    /// The gains, site by site.
    by_site: Vec<f64>,
    /// The same, period by period.
    by_period: Vec<f64>,
    sites: usize,
}

impl Screen {
    /// A site's position in `sites` is its index here. `None` if interrupted.
    pub(super) fn new(problem: &Problem, sites: &[usize], meter: &Meter) -> Option<Self> {
        let periods = problem.rows();
        let mut screen = Self {
            demands: Vec::with_capacity(periods),
            by_site: vec![0.0; periods * sites.len()],
            by_period: Vec::with_capacity(periods * sites.len()),
            sites: sites.len(),
        };
        for period in 0..periods {
            if meter.spend(8 * problem.sites().len()) {
                return None;
            }
            let (gains, demand) = row(problem, period);
            let gain = |&site: &usize| {
                if problem.serves(period, site) { gains[site].min(demand.max(0.0)) } else { 0.0 }
            };
            screen.demands.push(demand - problem.required.iter().map(gain).sum::<f64>());
            screen.by_period.extend(sites.iter().map(gain));
            for (position, site) in sites.iter().enumerate() {
                screen.by_site[position * periods + period] = gain(site);
            }
        }
        Some(screen)
    }

    pub(super) fn of_site(&self, position: usize) -> &[f64] {
        &self.by_site[position * self.demands.len()..][..self.demands.len()]
    }

    pub(super) fn of_period(&self, period: usize) -> &[f64] {
        &self.by_period[period * self.sites..][..self.sites]
    }
}

/// Every site's gain in a row if it serves that row, and the lowered demand.
fn row(problem: &Problem, row: usize) -> (Vec<f64>, f64) {
    let period = problem.row_period(row);
    let sites = 0..problem.sites().len();
    match (problem.table(), problem.record(), problem.program()) {
        (Some(table), ..) => {
            // Too small a value has lost digits, so its logarithm might be too low.
            let gain = |outage: f64| if outage.is_normal() { -outage.ln() } else { f64::INFINITY };
            let demand = problem.goals[row].demand.min(LARGEST_LOG_DEMAND);
            let gains = sites.map(|site| gain(table.row(site)[period]));
            (gains.collect(), demand - MARGIN * (1.0 + demand))
        }
        (_, Some(record), _) if problem.mission().is_none() => {
            let samples = record.sample_counts()[period];
            let clear = |site| (samples - record.blocked_count(&[site], period)) as f64;
            let needed = samples as i64 - problem.goals[row].allowed_samples(samples);
            (sites.map(clear).collect(), needed as f64)
        }
        (.., Some(program)) => {
            let (entries, demand) = program.row(period);
            let mut gains = vec![0.0; sites.len()];
            entries.iter().for_each(|(site, gain)| gains[*site] = gain.to_f64());
            (gains, demand.to_f64() * (1.0 - MARGIN) - f64::MIN_POSITIVE)
        }
        _ => (vec![0.0; sites.len()], 0.0),
    }
}
