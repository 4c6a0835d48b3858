//! Solves with coarser costs first, where the true ones are nearly whole multiples of something.
//!
//! With nearly equal costs the LP buys 7.6 sites when every selection has 8, and the tree closes that
//! gap leaf by leaf. With each site costing 1, the same bound rounds up at once. So the first stage
//! solves with such *weights* for costs. The second has the true costs, and the rule that the weights
//! add up to the first stage's bound. The same goes for costs that are round but for a float's noise.

use std::num::NonZeroU64;

use super::pricing::{Pricing, rule_rows};
use crate::certificate::proof::{Lemma, Proof};
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;
use crate::search::job::Strategies;
use crate::{Decimal, Problem, Progress};

/// Costs of fewer units than this are too short to have noise.
const NOISY_UNITS: u128 = 1_000_000_000_000;

/// Rounded costs are of use as weights if none is more than this many of their common unit.
const MAX_WEIGHT: u128 = 10_000_000;

/// The problem with the first stage's bound as its last rule, and the lemma that allows that.
struct Ruled {
    problem: Problem,
    lemma: Option<(Lemma, Proof)>,
}

impl Driver<'_> {
    /// Proves how many sites any selection needs.
    pub(super) fn count_first(&mut self) -> Result<(), Halt> {
        let problem = self.job.problem;
        if !count_decides(problem, self.best()) {
            return Ok(());
        }
        let strategies = Strategies { fewest: false, ..self.stage_strategies() };
        let most = problem.rules.max_sites.map_or(u128::MAX, |most| most as u128);
        let state = |count| {
            let count = count as usize;
            Some((problem.with_fewest(count).ok()?, Lemma::Fewest(count)))
        };
        let Some(ruled) = self.first_stage(&problem.unpriced(), most, strategies, state)? else {
            return Ok(());
        };
        let side = self.side_search(&ruled.problem, self.best().clone(), strategies);
        let (outcome, stop) =
            self.run_beside(side, |progress| (progress.bound, progress.selected))?;
        self.job.floor.raise(outcome.lower_bound(), after(ruled.lemma, outcome.proof));
        self.go_on(stop)
    }

    /// Proves the optimum of the costs without their noise.
    pub(super) fn round_first(&mut self) -> Result<(), Halt> {
        let (problem, units) = (self.job.problem, &self.job.problem.sites().units);
        let Some((weighted, unit)) = without_noise(problem) else { return Ok(()) };
        let weights: Vec<_> = weighted.sites().units.iter().map(|&weight| weight as u64).collect();
        let (most, strategies) = (self.best().upper / unit + 1, self.stage_strategies());
        let state = |bound| {
            let bound = u64::try_from(bound).ok()?;
            let ruled = problem.with_least_weight(&weights, bound).ok()?;
            Some((ruled, Lemma::Weighted { weights: weights.clone(), bound }))
        };
        let Some(ruled) = self.first_stage(&weighted, most, strategies, state)? else {
            return Ok(());
        };

        // What is left to decide is far below the LP's rounding error. A price on the new rule takes
        // the round part off each cost, all but enough to outweigh the noise of a whole selection.
        let noise = |(&cost, &weight): (&u128, &u64)| cost.abs_diff(unit * u128::from(weight));
        let noise = units.iter().zip(&weights).map(noise).max().unwrap_or(0);
        let size = self.best().selection.as_ref().map_or(units.len(), |best| 2 * best.len());
        let price = unit.saturating_sub(1 + 2 * noise * size as u128);
        let Some(pricing) = price_last_rule(&ruled.problem, price) else { return Ok(()) };
        let Incumbent { selection, upper, .. } = self.best().clone();
        let start = Incumbent::new(&pricing.problem, selection, pricing.ceiling(upper));
        let side =
            self.side_search(&pricing.problem, start, Strategies { fewest: false, ..strategies });
        let (outcome, stop) = self
            .run_beside(side, |progress| (pricing.true_bound(progress.bound), progress.selected))?;
        let bound = outcome.lower_bound();
        let proof = outcome.proof.map(|proof| Proof::of_lemmas(vec![pricing.lemma(bound, proof)]));
        self.job.floor.raise(pricing.true_bound(bound), after(ruled.lemma, proof));
        self.go_on(stop)
    }

    fn stage_strategies(&self) -> Strategies {
        Strategies { split: false, cases: false, rounded: false, ..self.job.strategies }
    }

    /// Solves `weighted` up to a weight of `most`. `state` turns a bound on the weight into a rule and
    /// its lemma, unless the problem is at its limit of rows.
    fn first_stage(
        &mut self,
        weighted: &Problem,
        most: u128,
        strategies: Strategies,
        state: impl Fn(u128) -> Option<(Problem, Lemma)>,
    ) -> Result<Option<Ruled>, Halt> {
        // Until the second stage, a weight is worth what it costs at the sites where it is cheapest.
        let (problem, weights) = (self.job.problem, &weighted.sites().units);
        let mut bargains = problem.allowed_sites();
        bargains.retain(|&site| weights[site] > 0);
        let rate = |site: usize| problem.sites().units[site] / weights[site];
        bargains.sort_by_key(|&site| rate(site));
        // Rates are rounded, so an earlier one may give more. The bound must never fall.
        let mut best_rate = 0;
        let mut worth = |bound: u128| {
            let mut bought = 0;
            let last = bargains.iter().find(|&&site| {
                bought += weights[site];
                bought >= bound
            });
            let (ruled, lemma) = state(bound)?;
            let rates = [best_rate, last.map_or(0, |&site| rate(site))].into_iter();
            let pricings = rates.filter_map(|rate| Some((rate, price_last_rule(&ruled, rate)?)));
            let pricing;
            (best_rate, pricing) = pricings.max_by_key(|(_, pricing)| pricing.true_bound(0))?;
            Some((ruled, lemma, pricing))
        };

        let start = Incumbent::new(weighted, self.best().selection.clone(), most);
        let side = self.side_search(weighted, start, strategies);
        let (mut weight, mut cost) = (0, 0);
        let (outcome, stop) = self.run_beside(side, |progress: &Progress<'_>| {
            if progress.bound > weight {
                weight = progress.bound;
                cost = worth(weight).map_or(cost, |(.., pricing)| pricing.true_bound(0));
            }
            (cost, progress.selected)
        })?;
        let ruled = worth(outcome.lower_bound()).map(|(problem, lemma, pricing)| {
            let lemma = outcome.proof.map(|proof| (lemma, proof));
            if pricing.true_bound(0) > self.lower_bound() {
                let proof = Proof::of_lemmas(vec![pricing.lemma(0, Proof::default())]);
                self.job.floor.raise(pricing.true_bound(0), after(lemma.clone(), Some(proof)));
            }
            Ruled { problem, lemma }
        });
        self.go_on(stop).map(|()| ruled)
    }
}

/// The proof with a lemma before it, if both were kept.
fn after(lemma: Option<(Lemma, Proof)>, proof: Option<Proof>) -> Option<Proof> {
    let mut proof = proof?;
    proof.lemmas.insert(0, lemma?);
    Some(proof)
}

fn price_last_rule(problem: &Problem, price: u128) -> Option<Pricing> {
    let last = problem.rules().len() - 1;
    let prices = rule_rows(problem).map(|stated| if stated.rule == last { price } else { 0 });
    Pricing::new(problem, NonZeroU64::MIN, &prices.collect::<Vec<_>>())
}

/// The problem whose costs are the true ones to twelve digits, counted in their common unit, and how
/// many units of the true costs that is. `None` unless that makes long costs short.
fn without_noise(problem: &Problem) -> Option<(Problem, u128)> {
    let sites = problem.sites();
    sites.units.iter().any(|&cost| cost >= NOISY_UNITS).then_some(())?;
    let round =
        |&cost: &u128| format!("{:.11e}", sites.amount(cost).to_f64()).parse::<Decimal>().ok();
    let rounded = sites.with_costs(&sites.units.iter().map(round).collect::<Option<Vec<_>>>()?)?;
    let unit = sites.units_in(&rounded.amount(1)).0;
    (unit > 0 && rounded.units.iter().all(|&weight| weight <= MAX_WEIGHT)).then_some(())?;
    Some((problem.with_units(rounded.units)?, unit))
}

/// Whether most selections with one site fewer than the incumbent would be cheaper. The search must
/// then rule those out in any case, so that solving for the count is little extra work. The same
/// holds while no selection is known within a cap on all sites.
fn count_decides(problem: &Problem, best: &Incumbent) -> bool {
    let units = &problem.sites().units;
    let is_open = |&site: &usize| !problem.required.has(site);
    let mut costs: Vec<_> =
        problem.allowed_sites().into_iter().filter(is_open).map(|site| units[site]).collect();
    if costs.iter().all(|&cost| cost == 1) {
        return false;
    }
    let Some(selection) = &best.selection else { return problem.rules.max_sites.is_some() };
    let rank = costs.len() * 3 / 4;
    let dear = *costs.select_nth_unstable(rank).1;
    let chosen = (selection.len() - problem.required().len()) as u128;
    let spent = best.upper - problem.sites().total(problem.required());
    dear > 0 && chosen.saturating_sub(1).saturating_mul(dear) < spent
}
