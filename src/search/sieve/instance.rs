//! A problem in the form that the sieve works on.

use fearless_simd::{Level, dispatch};

use super::bits::{self, Bits, WIDTH};
use super::matrix::{MAX_DEMAND, Matrix, Tier};
use super::rules::Rules;
use crate::Problem;
use crate::certificate::sieve::{self, Lost, Proof, Step};
use crate::work::Meter;

/// Only so many of the cheapest sites are tried in place of another.
const MAX_RIVALS: usize = 2048;

/// The weight of the cheapest sites.
const TOP_WEIGHT: f64 = 15.0;

#[derive(Debug)]
pub(super) struct Instance {
    pub(super) level: Level,
    pub(super) matrix: Matrix,
    pub(super) rules: Rules,
    /// The problem's index of the site at each place. Excluded sites have no place.
    pub(super) sites: Vec<usize>,
    /// The sites in every selection, and their cost.
    pub(super) fixed: Vec<u32>,
    pub(super) fixed_cost: u64,
    pub(super) free: Vec<Bits>,
    /// With no site lost. Those of the requirements come first, and are `period_tiers` many.
    pub(super) tiers: Vec<Tier>,
    period_tiers: usize,
    pub(super) losses: usize,
    /// The cost of a cheap site, at least 1.
    pub(super) scale: u64,
    /// No selection that keeps the rules costs more.
    pub(super) dearest: u64,
    /// What every proof starts with.
    pub(super) preface: Proof,
}

impl Instance {
    /// `None` if the problem does not suit the sieve, or if the meter says to stop.
    pub(super) fn new(problem: &Problem, meter: &Meter) -> Option<Self> {
        let (samples, units) = (sieve::samples(problem)?, &problem.sites().units);
        let mut sites = problem.allowed_sites();
        sites.sort_by_key(|&site| units[site]);
        let costs: Vec<u64> =
            sites.iter().map(|&site| units[site].try_into().unwrap_or(u64::MAX)).collect();

        // A selection's size limits the number of its dear sites, so cheap ones count far more. One
        // or two bargains do not set the scale.
        let paid = &costs[costs.partition_point(|&cost| cost == 0)..];
        let scale = *paid.get((paid.len() / 8).min(7))?;
        let weight = |&cost: &u64| {
            let ratio = scale as f64 / cost.max(scale) as f64;
            ((TOP_WEIGHT * ratio * ratio * ratio + 0.5) as u8).max(1)
        };
        let mut weights: Vec<u8> = costs.iter().map(weight).collect();
        if weights.iter().all(|&weight| weight == weights[0]) {
            weights.fill(1);
        }
        let mut preface = Proof { weights: vec![0; units.len()], ..Proof::default() };
        sites.iter().zip(&weights).for_each(|(&site, &weight)| preface.weights[site] = weight);

        let rules = Rules::new(problem, &sites)?;
        let minimums = &rules.minimums;
        let demand = minimums.iter().map(|minimum| minimum.0).fold(problem.min_clear(), usize::max);
        if !sieve::fits(problem, &samples) || demand > MAX_DEMAND {
            return None;
        }

        let (level, mut matrix, mut tiers) = (Level::new(), Matrix::new(costs), Vec::new());
        let mut push = |shape, clear: &dyn Fn(usize, usize) -> u64| dispatch!(level, simd => matrix.push_row(simd, shape, &weights, clear, meter));
        for (row, samples) in samples.iter().enumerate() {
            let allowed = problem.goals[row].allowed_samples(samples.len()).try_into().ok()?;
            let words: Vec<_> = samples.words().collect();
            let serves = |&site: &usize| if problem.serves(row, site) { u64::MAX } else { 0 };
            let masks: Vec<_> = sites.iter().map(serves).collect();
            let clear = |word: usize, place: usize| !words[word][sites[place]] & masks[place];
            push((samples.len(), allowed, problem.min_clear()), &clear)?;
            let shortfalls = 1..=problem.min_clear() as u32;
            tiers.extend(shortfalls.map(|shortfall| Tier {
                row: row as u32,
                shortfall,
                lost: Lost::default(),
            }));
        }
        // An at-least rule is a sample that only its group clears.
        for (row, &(least, ref group)) in (problem.rows() as u32..).zip(minimums) {
            tiers.extend((least > 0).then_some(Tier { row, shortfall: 1, lost: Lost::default() }));
            let clear = |_, place: usize| u64::from(group.coefficient(sites[place]) != 0);
            push((1, 0, least), &clear)?;
        }

        let free =
            (0..sites.len()).step_by(WIDTH).map(|start| Bits::below(sites.len() - start)).collect();
        let (fixed, fixed_cost, dearest) = (Vec::new(), 0, rules.dearest(&matrix.costs));
        let mut instance = Self {
            level,
            matrix,
            rules,
            sites,
            fixed,
            fixed_cost,
            free,
            tiers,
            period_tiers: problem.rows() * problem.min_clear(),
            losses: problem.link().losses,
            scale,
            dearest,
            preface,
        };
        instance.fix(problem)?;
        if demand == 1 && instance.losses == 0 && !instance.rules.forbid() {
            instance.drop_dominated(meter)?;
        }
        Some(instance)
    }

    /// Chooses the required sites, and those that cost nothing if no rule can count against them.
    /// `None` if the required sites break a rule.
    fn fix(&mut self, problem: &Problem) -> Option<()> {
        let harmless = !self.rules.forbid() && self.rules.max_sites.is_none();
        self.rules.restrict(&[], &mut self.free);
        for (place, (site, &cost)) in self.sites.iter().zip(&self.matrix.costs).enumerate() {
            if problem.required().binary_search(site).is_ok() || (harmless && cost == 0) {
                (bits::contains(&self.free, place) && self.rules.slots(self.fixed.len()) > 0)
                    .then_some(())?;
                bits::remove(&mut self.free, place);
                self.fixed.push(place as u32);
                self.fixed_cost = self.fixed_cost.checked_add(cost)?;
                self.rules.restrict(&self.fixed, &mut self.free);
            }
        }
        Some(())
    }

    fn drop_dominated(&mut self, meter: &Meter) -> Option<()> {
        let Self { matrix, sites, free, preface, .. } = self;
        let mut dropped = vec![false; sites.len()];
        // Of twins, the first stays.
        for worse in bits::members(free).collect::<Vec<_>>().into_iter().rev() {
            let rivals = matrix.affordable(matrix.costs[worse]).min(MAX_RIVALS);
            let outdoes = |&better: &usize| {
                better != worse && !dropped[better] && matrix.outdoes(better, worse)
            };
            if let Some(better) = (0..rivals).find(outdoes) {
                dropped[worse] = true;
                bits::remove(free, worse);
                preface.steps.push(Step::Dominated {
                    site: sites[worse] as u32,
                    better: sites[better] as u32,
                });
            }
            (!meter.spend(4 * rivals)).then_some(())?;
        }
        Some(())
    }

    /// The tiers in which the last of `chosen` is lost, beside as many of the others as may be.
    pub(super) fn tiers_without_last(&self, chosen: &[u32]) -> impl Iterator<Item = Tier> {
        let (last, earlier) =
            chosen.split_last().map_or((None, chosen), |(&last, rest)| (Some(last), rest));
        let partners = if self.losses > 1 { earlier } else { &[] };
        let alone = (partners.is_empty() && self.losses > 0 && last.is_some()).then_some(None);
        partners.iter().map(|&other| Some(other)).chain(alone).flat_map(move |other| {
            self.tiers[..self.period_tiers]
                .iter()
                .map(move |tier| Tier { lost: [last, other], ..*tier })
        })
    }

    /// The tiers in which any of `chosen` are lost. They are feasible if these and the others have no need.
    pub(super) fn tiers_with_losses(&self, chosen: &[u32]) -> impl Iterator<Item = Tier> {
        let ends = if self.losses > 0 { chosen.len() } else { 0 };
        (1..=ends).rev().flat_map(move |end| self.tiers_without_last(&chosen[..end]))
    }

    /// The problem's indices of the sites at these places, rising.
    pub(super) fn selection(&self, places: &[u32]) -> Vec<usize> {
        let mut selection: Vec<_> =
            places.iter().map(|&place| self.sites[place as usize]).collect();
        selection.sort_unstable();
        selection
    }

    pub(super) fn cost(&self, places: &[u32]) -> u64 {
        places.iter().fold(0, |sum, &place| sum.saturating_add(self.matrix.costs[place as usize]))
    }
}
