//! Bounds a problem whose parts are tied by rules alone, such as caps across the regions of several
//! satellites: a Lagrangian decomposition.
//!
//! With a price on each such rule, the parts are solved one by one in whole sites, and so the bound is
//! well above the LP's. The subgradient method raises the price of a rule that the parts' selections
//! break together, and lowers that of a rule with room to spare.

use std::num::NonZeroU64;

use super::partition::Partition;
use super::pricing::{Pricing, rule_rows};
use crate::Problem;
use crate::certificate::proof::{Lemma, Proof};
use crate::residual::{Fixing, to_float};
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;
use crate::search::job::Strategies;

/// Prices are whole numbers, so costs are scaled up until their mean is at least this.
const LEAST_MEAN_COST: u128 = 64;

/// A part that takes more nodes than this is too hard to be solved at every step.
const PART_NODES: u64 = 200_000;

/// The step is halved after so many that bring no better bound. At the last halving the method ends.
const PATIENCE: u32 = 4;
const HALVINGS: u32 = 7;
const MOST_STEPS: u32 = 200;

/// While no selection is known, each step aims at this many times the best bound.
const AIM: f64 = 1.1;

/// The share of the last direction that is kept in the next, against zigzags.
const MOMENTUM: f64 = 0.5;

struct Part {
    /// Its open sites in the whole problem, rising.
    sites: Vec<usize>,
    problem: Problem,
    /// Its cheapest selection at the last prices.
    selection: Option<Vec<usize>>,
}

impl Part {
    /// That selection's open sites, by their indices in the whole problem.
    fn chosen(&self) -> impl Iterator<Item = usize> {
        self.selection.iter().flatten().filter_map(|&at| self.sites.get(at).copied())
    }
}

impl Driver<'_> {
    pub(super) fn price_rules(&mut self) -> Result<(), Halt> {
        let problem = self.job.problem;
        let rows: Vec<_> = rule_rows(problem).map(|stated| &stated.row).collect();
        let partition = (!rows.is_empty())
            .then(|| Partition::by_rows(self.explorer.program, &self.explorer.meter));
        let sets = partition.flatten().map_or_else(Vec::new, |mut it| it.active_sets());
        if sets.len() < 2 {
            return Ok(());
        }
        let mut parts = Vec::new();
        for sites in sets {
            parts.push(Part { problem: problem.part(&sites)?, sites, selection: None });
            self.go_on(self.explorer.meter.poll())?;
        }
        let units = &problem.sites().units;
        let mean = (units.iter().sum::<u128>() / units.len() as u128).max(1);
        let scale =
            NonZeroU64::new(LEAST_MEAN_COST.div_ceil(mean) as u64).unwrap_or(NonZeroU64::MIN);

        // Each row is taken with a largest coefficient of 1, so that all prices move alike.
        let sizes: Vec<_> = rows.iter().map(|row| to_float(row.largest())).collect();
        let (mut prices, mut direction) = (vec![0.0; rows.len()], vec![0.0; rows.len()]);
        let (mut best, mut stalled, mut halvings) = (f64::MIN, 0, 0);
        for _ in 0..MOST_STEPS {
            let whole: Vec<_> = prices
                .iter()
                .zip(&sizes)
                .map(|(price, size): (&f64, _)| (price / size).round() as u128)
                .collect();
            let Some(pricing) = Pricing::new(problem, scale, &whole) else { break };
            let Some(bound) = self.solve_priced(&pricing, &mut parts)? else { break };
            let mut union: Vec<_> = parts.iter().flat_map(Part::chosen).collect();
            union.extend(problem.required().iter().chain(&pricing.rewarded));
            union.sort_unstable();
            union.dedup();
            self.complete_by_each(&parts, &union)?;

            let value = to_float(bound) + pricing.constant as f64;
            stalled = if value > best { 0 } else { stalled + 1 };
            best = best.max(value);
            if stalled == PATIENCE {
                (stalled, halvings) = (0, halvings + 1);
            }
            for (at, row) in rows.iter().enumerate() {
                let sum: i128 = union.iter().map(|&site| row.coefficient(site)).sum();
                let along = (row.least() - sum) as f64 / sizes[at] + MOMENTUM * direction[at];
                direction[at] = if prices[at] > 0.0 { along } else { along.max(0.0) };
            }
            let length: f64 = direction.iter().map(|along| along * along).sum();
            if length == 0.0 || halvings == HALVINGS {
                break;
            }
            let scale = scale.get() as f64;
            let aim = (scale * to_float(self.best().upper)).min(AIM * best + scale);
            let step = (aim - value) / length / f64::from(1 << halvings);
            for (price, along) in prices.iter_mut().zip(&direction) {
                *price = (*price + step * along).max(0.0);
            }
        }
        Ok(())
    }

    /// Solves each part at these prices, and raises the floor. Gives the bound on the priced cost,
    /// unless a part is too hard or has no selection.
    fn solve_priced(
        &mut self,
        pricing: &Pricing,
        parts: &mut [Part],
    ) -> Result<Option<u128>, Halt> {
        let (priced, count) = (pricing.problem.sites(), parts.len());
        let (mut total, mut lemmas) = (priced.total(pricing.problem.required()), Some(Vec::new()));
        for part in parts {
            let mut units: Vec<_> = part.sites.iter().map(|&site| priced.units[site]).collect();
            units.resize(part.problem.sites().len(), 0);
            let Some(problem) = &part.problem.with_units(units) else { return Ok(None) };
            let start = Incumbent::new(problem, part.selection.take(), u128::MAX);
            let strategies = Strategies { fewest: true, sieve: true, ..Strategies::NONE };
            let mut side = self.side_search(problem, start, strategies);
            side.job.settings.proof_budget /= count;
            side.job.stop_at(self.explorer.nodes + PART_NODES);
            let (outcome, stop) = self.run_beside(side, |_| (0, None))?;
            self.go_on(stop)?;
            let bound = outcome.lower_bound();
            if bound < outcome.best.upper || outcome.best.selection.is_none() {
                return Ok(None);
            }
            (total, part.selection) = (total + bound, outcome.best.selection);
            lemmas = lemmas.zip(outcome.proof).map(|(mut lemmas, proof)| {
                lemmas.push((Lemma::Part { sites: part.sites.clone(), bound }, proof));
                lemmas
            });
        }
        if pricing.true_bound(total) > self.lower_bound() {
            let lemma = lemmas.map(|lemmas| pricing.lemma(total, Proof::of_lemmas(lemmas)));
            let proof = lemma.map(|lemma| Proof::of_lemmas(vec![lemma]));
            self.job.floor.raise(pricing.true_bound(total), proof);
        }
        Ok(Some(total))
    }

    /// Looks for a better selection: each part in turn is solved at its true costs, within what the
    /// rest of `union` leaves of the rules.
    fn complete_by_each(&mut self, parts: &[Part], union: &[usize]) -> Result<(), Halt> {
        let program = self.explorer.program;
        for part in parts {
            let mut fixing = Fixing { free: vec![0; program.root.blocks], ones: union.to_vec() };
            fixing.ones.retain(|site| part.sites.binary_search(site).is_err());
            part.sites.iter().for_each(|&site| fixing.release(site));
            self.search_within(fixing, self.explorer.nodes + PART_NODES)?;
        }
        Ok(())
    }
}
