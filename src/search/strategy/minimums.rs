//! Settles a problem with very many minimums before its LP is built, where they decide the cost.
//!
//! The LP is dense, and takes seconds over thousands of rows. But hundreds of sites meet nearly any
//! target, so that only the minimums matter. *Dual ascent* gives each in turn the highest price that
//! its cheapest sites bear. Where no two minimums share a site, that bound is exact.

use std::num::NonZeroU64;

use super::pricing::{Pricing, rule_rows};
use crate::certificate::proof::Proof;
use crate::model::Stated;
use crate::search::incumbent::Incumbent;
use crate::search::job::Job;
use crate::work::Meter;

/// With fewer minimums than this the LP is quick.
const MANY: usize = 64;

/// Raises the job's floor, and offers a selection.
pub(in crate::search) fn price_minimums(job: &mut Job<'_>, best: &mut Incumbent, meter: &Meter) {
    let (problem, minimums) = (job.problem, job.problem.rules.side().standing);
    let least = if job.strategies.patient { MANY } else { 1 };
    if !job.strategies.prices || minimums.rows.len() < least {
        return;
    }
    let units = &problem.sites().units;
    let mut left: Vec<_> = units.iter().map(|&cost| cost as i128).collect();
    let mut is_chosen: Vec<_> = (0..units.len()).map(|site| problem.required.has(site)).collect();
    let (mut chosen, mut prices) =
        (problem.required().to_vec(), vec![0; rule_rows(problem).count()]);
    for (Stated { row, .. }, price) in minimums.rows.iter().zip(&mut prices) {
        // The required sites come first, and then the others by what is left of their cost.
        let rate = |&(site, coefficient): &(usize, i128)| match problem.required.has(site) {
            true => 0,
            false => left[site].max(0) / coefficient,
        };
        let mut terms: Vec<_> = row.terms().filter(|term| !problem.excluded.has(term.0)).collect();
        terms.sort_by_key(rate);
        let mut lack = row.least();
        let needed = terms.iter().take_while(|term| {
            lack -= term.1;
            lack + term.1 > 0
        });
        let highest = needed.last().map_or(0, rate);
        *price = highest as u128;
        for &(site, coefficient) in &terms {
            left[site] = left[site].saturating_sub(highest.saturating_mul(coefficient));
        }

        let held = terms.iter().filter(|term| is_chosen[term.0]).map(|term| term.1);
        let mut lack = row.least() - held.sum::<i128>();
        for (site, coefficient) in terms {
            if lack > 0 && !is_chosen[site] && problem.may_add(&chosen, site) {
                (is_chosen[site], lack) = (true, lack - coefficient);
                chosen.push(site);
            }
        }
        if meter.poll().is_some() {
            return;
        }
    }
    chosen.sort_unstable();
    best.offer(problem, chosen, job.nodes);
    if let Some(pricing) = Pricing::new(problem, NonZeroU64::MIN, &prices) {
        let required = pricing.problem.sites().total(problem.required());
        let proof = Proof::of_lemmas(vec![pricing.lemma(required, Proof::default())]);
        job.floor.raise(pricing.true_bound(required), Some(proof));
    }
}
