//! Weighted draws of which sites are out, aimed at the rare moments when several are.
//!
//! A site is out when its value in a [`Field`] is above the level of its outage. Plain draws would
//! hardly ever show three gateways out at once. So each set of a few sites, a *group*, gets draws
//! of its own in which those sites are out, and the others follow by their correlation.
//!
//! A pattern of outages can then come from every group within it. Each of those has a *rate*: its
//! draws over a rough estimate of the chance that it is out. A draw weighs its own chance, over that
//! estimate, over the sum of the rates within its pattern. This is the balance heuristic of
//! multiple importance sampling, and has no bias however rough the estimates are.

use std::collections::HashMap;

use super::field::{Field, add};
use super::normal::{Generator, chance_above, level_of};
use super::subsets::Subsets;
use crate::limits::MAX_CORRELATED_SITES;

/// The most unconditional draws that are kept. Each serves with either sign, and for many groups.
const MAX_PLAIN_DRAWS: usize = 1 << 15;

/// The draws from which a group's chance is roughly estimated.
const PILOT_DRAWS: usize = 4;

/// No estimate is below this, so that every rate is finite.
const LEAST_CHANCE: f64 = 1e-280;

/// The sites that are out at one moment, by their places in the field.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern([u64; MAX_CORRELATED_SITES.div_ceil(64)]);

impl Pattern {
    fn above(values: &[f64], levels: &[f64]) -> Self {
        let mut pattern = Self::default();
        let chunks = values.chunks(64).zip(levels.chunks(64));
        for (word, (values, levels)) in pattern.0.iter_mut().zip(chunks) {
            let bits = values.iter().zip(levels).enumerate();
            *word =
                bits.fold(0, |word, (bit, (value, level))| word | u64::from(value > level) << bit);
        }
        pattern
    }

    pub(crate) fn is_out(&self, place: usize) -> bool {
        self.0[place / 64] >> (place % 64) & 1 == 1
    }
}

/// How the groups of one size share their draws.
#[derive(Debug, Clone, Copy)]
pub(super) enum Share {
    /// Every network is measured about as well, however seldom it fails.
    Equally,
    /// The chance that some group is out is measured best.
    ByChance,
}

/// Draws from one field and one seed, for any outages of its sites.
#[derive(Debug)]
pub(super) struct Sampler<'a> {
    field: &'a Field,
    plain: Vec<f64>,
    seed: u64,
    draws: usize,
}

impl<'a> Sampler<'a> {
    /// Each sample will have about so many draws.
    pub(super) fn new(field: &'a Field, seed: u64, draws: usize) -> Self {
        let plain = field.draws(draws.div_ceil(2).min(MAX_PLAIN_DRAWS), &mut Generator::new(seed));
        Self { field, plain, seed, draws }
    }

    /// Distinct patterns in rising order, each with an estimate of its probability. The groups have
    /// the given `sizes`, each of which gets as many draws. Patterns with fewer [`uncertain`] sites
    /// out than the least size are left out.
    pub(super) fn sample(
        &self,
        outages: &[f64],
        sizes: &[usize],
        share: Share,
    ) -> Vec<(Pattern, f64)> {
        if outages.is_empty() {
            return vec![(Pattern::default(), 1.0)];
        }
        let mut drawing = Drawing {
            sampler: self,
            levels: outages.iter().map(|&outage| level_of(outage)).collect(),
            generator: Generator::new(!self.seed),
            drawn: 0,
            counts: HashMap::new(),
        };
        let candidates = uncertain(outages);
        let subsets = Subsets::new(candidates.len(), sizes.iter().copied().max().unwrap_or(0));
        let mut rates = Vec::new();
        for &size in sizes {
            let mut groups = Vec::new();
            subsets.each(&Vec::from_iter(0..candidates.len()), size, &mut |_, places| {
                let sites: Vec<_> = places.iter().rev().map(|&place| candidates[place]).collect();
                groups.push((drawing.rough_chance(&sites, outages), sites));
            });
            let total: f64 = groups.iter().map(|group| group.0).sum();
            let draw = |(chance, sites): &(f64, Vec<usize>)| {
                let part = match share {
                    Share::Equally => 1.0 / groups.len() as f64,
                    Share::ByChance => chance / total,
                };
                let draws = (part * (self.draws / sizes.len()) as f64).ceil().max(1.0);
                drawing.count(sites, draws as usize, *chance);
                draws / chance
            };
            rates.push(Vec::from_iter(groups.iter().map(draw)));
        }
        let mut patterns = Vec::from_iter(drawing.counts);
        patterns.sort_unstable_by_key(|entry| entry.0);
        let mut out = Vec::new();
        for (pattern, count) in &mut patterns {
            out.clear();
            out.extend((0..candidates.len()).filter(|&place| pattern.is_out(candidates[place])));
            let mut rate = 0.0;
            for (&size, rates) in sizes.iter().zip(&rates) {
                subsets.each(&out, size, &mut |number, _| rate += rates[number]);
            }
            *count = if rate > 0.0 { *count / rate } else { 0.0 };
        }
        patterns
    }
}

/// The sites that are neither always clear nor always out, from the driest on. A group's draws
/// are most alike in weight if its rarest outage comes first.
pub(super) fn uncertain(outages: &[f64]) -> Vec<usize> {
    let mut sites: Vec<_> =
        (0..outages.len()).filter(|&site| outages[site] > 0.0 && outages[site] < 1.0).collect();
    sites.sort_by(|&a, &b| outages[a].total_cmp(&outages[b]));
    sites
}

/// One sample while it is drawn.
struct Drawing<'a> {
    sampler: &'a Sampler<'a>,
    levels: Vec<f64>,
    generator: Generator,
    drawn: usize,
    /// How often each pattern came.
    counts: HashMap<Pattern, f64>,
}

impl Drawing<'_> {
    /// Puts the sites out one after the other, each given the values of those before it, and
    /// returns the product of the chances of that. Its mean is the chance that all are out: this is
    /// the Geweke-Hajivassiliou-Keane simulator. `surprises` gets the part of each site's value
    /// that those before it leave open.
    fn put_out(
        &mut self,
        sites: &[usize],
        influences: &[Vec<f64>],
        surprises: &mut Vec<f64>,
    ) -> f64 {
        surprises.clear();
        let mut chance = 1.0;
        for (&site, influence) in sites.iter().zip(influences) {
            let needed =
                (self.levels[site] - expected(site, influences, surprises)) / influence[site];
            chance *= chance_above(needed);
            if chance == 0.0 {
                break;
            }
            surprises.push(self.generator.normal_above(needed));
        }
        chance
    }

    /// It is no less than for independent sites, so that a few unlucky draws do no harm.
    fn rough_chance(&mut self, sites: &[usize], outages: &[f64]) -> f64 {
        let (influences, mut surprises) = (self.sampler.field.influences(sites), Vec::new());
        let sum: f64 =
            (0..PILOT_DRAWS).map(|_| self.put_out(sites, &influences, &mut surprises)).sum();
        let independent: f64 = sites.iter().map(|&site| outages[site]).product();
        (sum / PILOT_DRAWS as f64).max(independent).max(LEAST_CHANCE)
    }

    /// Counts the patterns of so many draws in which `sites` are out.
    fn count(&mut self, sites: &[usize], draws: usize, rough_chance: f64) {
        let (influences, mut surprises) = (self.sampler.field.influences(sites), Vec::new());
        let mut values = vec![0.0; self.levels.len()];
        // Most draws repeat the pattern before them, and need no look-up.
        let mut found: Vec<(Pattern, f64)> = Vec::new();
        for _ in 0..draws {
            let chance = self.put_out(sites, &influences, &mut surprises);
            self.next_plain(&mut values);
            for (step, (&site, surprise)) in sites.iter().zip(&surprises).enumerate() {
                let open = values[site] - expected(site, &influences, &surprises[..step]);
                add(&mut values, surprise - open / influences[step][site], &influences[step]);
            }
            let pattern = Pattern::above(&values, &self.levels);
            match found.last_mut() {
                Some(last) if last.0 == pattern => last.1 += chance,
                _ => found.push((pattern, chance)),
            }
        }
        for (pattern, chance) in found {
            *self.counts.entry(pattern).or_insert(0.0) += chance / rough_chance;
        }
    }

    fn next_plain(&mut self, values: &mut [f64]) {
        let plain = &self.sampler.plain;
        let kept = plain.len() / values.len();
        let sign = if (self.drawn / kept).is_multiple_of(2) { 1.0 } else { -1.0 };
        let draw = &plain[self.drawn % kept * values.len()..];
        values.iter_mut().zip(draw).for_each(|(value, plain)| *value = sign * plain);
        self.drawn += 1;
    }
}

/// The mean of a site's value, given the first surprises.
fn expected(site: usize, influences: &[Vec<f64>], surprises: &[f64]) -> f64 {
    influences.iter().zip(surprises).map(|(influence, surprise)| influence[site] * surprise).sum()
}
