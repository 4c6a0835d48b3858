//! The sample on which a problem with a correlation is solved.
//!
//! Certificates speak of it, so nothing here or in the sampler may change its bits.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::Correlation;
use super::sampler::{Pattern, Sampler, Share, uncertain};
use super::subsets::binomial;
use crate::Error;
use crate::model::{OutageTable, Position, Samples, View};

const SEED: u64 = 1853;

/// The draws for each period, as long as there are at most twelve.
const DRAWS: usize = 1 << 17;

/// With more periods, each gets fewer, down to this.
const FEWEST_DRAWS: usize = 1 << 14;

/// Groups of up to two sites always get draws. Larger ones do up to this size, if there are at
/// most one for every `DRAWS_PER_GROUP`.
const LARGEST_GROUP: usize = 6;
const DRAWS_PER_GROUP: usize = 64;

/// The whole weight that stands for a probability of 1.
const CERTAIN: f64 = (1u64 << 50) as f64;

/// Samples share a block, and so one weight, if theirs are within this ratio.
const ALIKE: f64 = 1.0625;

/// The samples that some problem still holds. Studies state a problem's rules anew many times.
#[derive(Debug, Clone, Default)]
pub(super) struct Cache(Arc<Mutex<Vec<Drawn>>>);

#[derive(Debug)]
struct Drawn {
    sites: Vec<Option<(Position, Vec<f64>)>>,
    periods: Vec<Weak<Samples>>,
}

/// What has been drawn takes no part in comparisons.
impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Correlation {
    /// Each period's sample, in which a site outside the view or without a position is always out.
    pub(super) fn samples(
        &self,
        table: &OutageTable,
        positions: &[Option<Position>],
        view: &View,
    ) -> Result<Vec<Arc<Samples>>, Error> {
        let site = |(site, at): (usize, &Option<Position>)| {
            at.filter(|_| view.has(site)).map(|at| (at, table.row(site).to_vec()))
        };
        let sites: Vec<_> = positions.iter().enumerate().map(site).collect();
        let mut cache = self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache.retain(|drawn| drawn.periods.iter().all(|samples| samples.strong_count() > 0));
        let known = cache.iter().find(|drawn| drawn.sites == sites);
        if let Some(periods) = known.and_then(|it| it.periods.iter().map(Weak::upgrade).collect()) {
            return Ok(periods);
        }
        let periods = self.draw(&sites, table.period_names().len())?;
        cache.push(Drawn { sites, periods: periods.iter().map(Arc::downgrade).collect() });
        Ok(periods)
    }

    fn draw(
        &self,
        sites: &[Option<(Position, Vec<f64>)>],
        periods: usize,
    ) -> Result<Vec<Arc<Samples>>, Error> {
        let field = self.field(&Vec::from_iter(sites.iter().flatten().map(|site| site.0)))?;
        let draws = (12 * DRAWS / periods).clamp(FEWEST_DRAWS, DRAWS);
        let sampler = Sampler::new(&field, SEED, draws);
        let mut placed = 0..;
        let places: Vec<_> =
            sites.iter().map(|site| site.as_ref().and_then(|_| placed.next())).collect();
        let sample = |period: usize| {
            let outages: Vec<_> = sites.iter().flatten().map(|site| site.1[period]).collect();
            let candidates = uncertain(&outages).len();
            let is_drawn =
                |&size: &usize| size <= 2 || binomial(candidates, size) <= draws / DRAWS_PER_GROUP;
            let sizes: Vec<_> = (0..=LARGEST_GROUP.min(candidates)).take_while(is_drawn).collect();
            let patterns = in_blocks(sampler.sample(&outages, &sizes, Share::Equally));
            let samples = patterns.iter().map(|(weight, pattern)| {
                (
                    *weight,
                    places.iter().map(|place| place.is_none_or(|place| pattern.is_out(place))),
                )
            });
            Arc::new(Samples::weighted(sites.len(), samples))
        };
        Ok((0..periods).map(sample).collect())
    }
}

/// The patterns by falling weight, in runs of up to 64 that each take their mean as a whole number.
fn in_blocks(mut patterns: Vec<(Pattern, f64)>) -> Vec<(u64, Pattern)> {
    patterns.retain(|entry| entry.1 > 0.0);
    patterns.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total: f64 = patterns.iter().map(|entry| entry.1).sum();
    let (mut weighted, mut rest) = (Vec::with_capacity(patterns.len()), &patterns[..]);
    while let Some(first) = rest.first() {
        let length = rest.iter().take(64).take_while(|entry| entry.1 * ALIKE >= first.1).count();
        let block;
        (block, rest) = rest.split_at(length);
        let mean = block.iter().map(|entry| entry.1).sum::<f64>() / length as f64;
        let weight = (mean / total * CERTAIN).ceil() as u64;
        weighted.extend(block.iter().map(|entry| (weight, entry.0)));
    }
    weighted
}
