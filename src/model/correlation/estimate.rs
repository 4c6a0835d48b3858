//! A given network's outages under a correlation, from draws that no design has seen.
//!
//! The draws are made for that network alone, and nearly all have enough sites out to break its
//! link. So they hold far more of its outages than the sample that it was designed on.

use super::Correlation;
use super::field::Field;
use super::sampler::{Sampler, Share, uncertain};
use super::subsets::{Subsets, binomial};
use crate::model::{Link, Measure, OutageTable, Problem};
use crate::{Error, Place};

/// The spread among so many separate samples gives the error.
const BATCHES: usize = 8;

/// The draws of a batch in each round. A figure goes on to the next until it is settled.
const ROUNDS: [usize; 4] = [1 << 11, 1 << 13, 1 << 15, 1 << 17];

/// The tightest figure of a network near its target goes on to this round at least.
const TIGHTEST_ROUND: usize = 2;

/// A figure is settled when its error is within this share of it, and it is so many errors away
/// from the allowed outage.
const PRECISION: f64 = 0.02;
const CLEAR_ERRORS: f64 = 3.0;

/// An outage that ties with the allowed one comes out within this share of it.
const ROUNDING: f64 = 1e-9;

/// The most groups of sites that get draws of their own.
const MAX_GROUPS: usize = 2048;

/// An outage, with its standard error.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Estimated {
    pub(crate) outage: f64,
    pub(crate) error: f64,
}

impl Estimated {
    pub(crate) fn is_within(&self, allowed: f64) -> bool {
        self.outage <= allowed * (1.0 + ROUNDING)
    }

    fn of_batches(outages: &[f64]) -> Self {
        let count = outages.len() as f64;
        let outage = outages.iter().sum::<f64>() / count;
        let squares: f64 = outages.iter().map(|own| (own - outage) * (own - outage)).sum();
        Self { outage: outage.min(1.0), error: (squares / (count - 1.0) / count).sqrt() }
    }

    fn is_settled(&self, allowed: f64) -> bool {
        let is_clear = (self.outage - allowed).abs() >= CLEAR_ERRORS * self.error;
        self.error <= ROUNDING * self.outage || (self.error <= PRECISION * self.outage && is_clear)
    }
}

impl Correlation {
    /// An estimate for each of the first rows of a problem, which are allowed these
    /// outages. With sites to lose, it is that of the worst loss.
    pub(crate) fn estimate(
        &self,
        problem: &Problem,
        selection: &[usize],
        allowed: &[f64],
    ) -> Result<Vec<Estimated>, Error> {
        let mut estimates = vec![Estimated::default(); allowed.len()];
        let Some(table) = problem.table() else { return Ok(estimates) };
        let mut open: Vec<_> = (0..allowed.len()).collect();
        for (round, draws) in ROUNDS.into_iter().enumerate() {
            let view = |row: usize| &problem.requirements[row].view;
            for rows in open.chunk_by(|&a, &b| view(a) == view(b)) {
                let network = Network::new(self, problem, table, view(rows[0]).among(selection))?;
                for (&row, estimate) in rows.iter().zip(network.estimate(problem, rows, draws)) {
                    estimates[row] = estimate;
                }
            }
            let load = |row: usize| estimates[row].outage / allowed[row].max(f64::MIN_POSITIVE);
            let tightest = (0..allowed.len()).max_by(|&a, &b| load(a).total_cmp(&load(b)));
            let is_far_off = tightest.is_some_and(|row| load(row) > 2.0);
            open.retain(|&row| match estimates[row] {
                _ if round < TIGHTEST_ROUND && Some(row) == tightest && !is_far_off => true,
                // Where another period misses by far, the verdict hangs on no near tie.
                estimate => !estimate.is_settled(if is_far_off { 0.0 } else { allowed[row] }),
            });
        }
        Ok(estimates)
    }
}

/// The chosen sites that serve one satellite.
struct Network<'a> {
    table: &'a OutageTable,
    link: &'a Link,
    sites: Vec<usize>,
    field: Field,
    /// Each way to lose sites, by their places in `sites`.
    losses: Vec<Vec<usize>>,
}

impl<'a> Network<'a> {
    fn new(
        correlation: &Correlation,
        problem: &'a Problem,
        table: &'a OutageTable,
        sites: Vec<usize>,
    ) -> Result<Self, Error> {
        let position = |&site: &usize| {
            problem.positions()[site].ok_or_else(|| Error::Invalid {
                place: Place::Site(problem.site_names()[site].clone()),
                reason: "it has no position (latitude and longitude), which a correlation needs"
                    .into(),
            })
        };
        let positions = sites.iter().map(position).collect::<Result<Vec<_>, _>>()?;
        let (link, mut losses) = (problem.link(), Vec::new());
        let (places, lost) = (Vec::from_iter(0..sites.len()), link.losses.min(sites.len()));
        let ways = binomial(sites.len(), lost);
        Error::check_limit(
            "ways to lose sites under a correlation",
            ways,
            crate::limits::MAX_CORRELATED_LOSSES,
        )?;
        Subsets::new(sites.len(), lost)
            .each(&places, lost, &mut |_, lost| losses.push(lost.to_vec()));
        Ok(Self { table, link, field: correlation.field(&positions)?, sites, losses })
    }

    fn estimate(&self, problem: &Problem, rows: &[usize], draws: usize) -> Vec<Estimated> {
        let periods = |row: usize| match &problem.requirements[row].measure {
            Measure::Chance(periods) => &periods[..],
            _ => &[],
        };
        // By row, by loss and by batch.
        let mut outages = vec![vec![[0.0; BATCHES]; self.losses.len()]; rows.len()];
        for batch in 0..BATCHES {
            let sampler = Sampler::new(&self.field, (draws + batch) as u64, draws);
            let mut known = vec![None; self.table.period_names().len()];
            for (&row, outages) in rows.iter().zip(&mut outages) {
                let total: f64 = periods(row).iter().map(|it| f64::from(it.1)).sum();
                for &(period, weight) in periods(row) {
                    let own = known[period].get_or_insert_with(|| self.outages(&sampler, period));
                    for (batches, outage) in outages.iter_mut().zip(own.iter()) {
                        batches[batch] += f64::from(weight) / total * outage;
                    }
                }
            }
        }
        let worst = |losses: &Vec<[f64; BATCHES]>| {
            let estimates = losses.iter().map(|batches| Estimated::of_batches(batches));
            estimates.max_by(|a, b| a.outage.total_cmp(&b.outage)).unwrap_or_default()
        };
        outages.iter().map(worst).collect()
    }

    /// A period's outage after each loss, from one sample.
    fn outages(&self, sampler: &Sampler<'_>, period: usize) -> Vec<f64> {
        let own: Vec<_> = self.sites.iter().map(|&site| self.table.row(site)[period]).collect();
        let candidates = uncertain(&own).len();
        let mut sizes = (0..=self.fewest_to_break(&own)).rev();
        let size = sizes.find(|&size| binomial(candidates, size) <= MAX_GROUPS).unwrap_or(0);
        let mut outages = vec![0.0; self.losses.len()];
        for (pattern, chance) in sampler.sample(&own, &[size], Share::ByChance) {
            let carried = |place: usize| match pattern.is_out(place) {
                true => 0,
                false => u128::from(self.link.carries(self.sites[place])),
            };
            let all: u128 = (0..self.sites.len()).map(carried).sum();
            for (outage, lost) in outages.iter_mut().zip(&self.losses) {
                let left = all - lost.iter().copied().map(carried).sum::<u128>();
                *outage += if left < u128::from(self.link.demand) { chance } else { 0.0 };
            }
        }
        outages
    }

    /// Beside those that are lost or always out, at least so many sites are out when the link is down.
    fn fewest_to_break(&self, outages: &[f64]) -> usize {
        let serving = self.sites.iter().zip(outages).filter(|(_, outage)| **outage < 1.0);
        let mut carried: Vec<_> = serving.map(|(&site, _)| self.link.carries(site)).collect();
        carried.sort_unstable();
        let mut sum = 0;
        let falls_short = |carried: &&u64| {
            sum += **carried;
            sum < self.link.demand
        };
        let most_left = carried.iter().take_while(falls_short).count();
        (carried.len() - most_left).saturating_sub(self.link.losses)
    }
}
