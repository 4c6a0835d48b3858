//! The chance that the link is down on a table, whose sites are independent.
//!
//! With one clear site enough, it is the product of the outages. Otherwise a *distribution* holds,
//! for each of the link's levels, the chance that the clear sites carry no more than that. The link
//! is down with the last of these chances.

use num_bigint::BigUint;

use crate::model::{Fraction, Goal, Link, View};
use crate::{Decimal, OutageTable};

/// The relative error of a chance in floating point is far below this, for any number of sites: each
/// adds a few roundings to a sum of terms that are not negative.
pub(super) const RELATIVE_ERROR: f64 = 1e-9;

/// Below this a chance could have underflowed.
const SMALLEST_FLOAT: f64 = 1e-280;

#[derive(Clone, Copy)]
pub(super) struct Chances<'a> {
    pub(super) table: &'a OutageTable,
    /// Each with its weight in the mean.
    pub(super) periods: &'a [(usize, u32)],
    pub(super) view: &'a View,
    pub(super) link: &'a Link,
}

/// Adds a site with this outage, which carries so much, to a distribution.
#[inline]
pub(super) fn add_site(link: &Link, at_most: &mut [f64], outage: f64, carries: u64) {
    if link.capacities.is_none() {
        let mut fewer = 0.0;
        for chance in at_most {
            (*chance, fewer) = (*chance * outage + fewer * (1.0 - outage), *chance);
        }
        return;
    }
    // One past the highest level from which the site stays within the present one.
    let mut below = at_most.len();
    for (place, &level) in link.levels.iter().enumerate().rev() {
        while below > 0 && link.levels[below - 1] + carries > level {
            below -= 1;
        }
        let fewer = if below > 0 { at_most[below - 1] } else { 0.0 };
        at_most[place] = at_most[place] * outage + fewer * (1.0 - outage);
    }
}

/// The chance that the link is down once such a site is added.
#[inline]
pub(super) fn outage_with(link: &Link, at_most: &[f64], outage: f64, carries: u64) -> f64 {
    let even_so = link.level_below(link.demand - 1, carries).map_or(0.0, |level| at_most[level]);
    at_most[at_most.len() - 1] * outage + even_so * (1.0 - outage)
}

impl Chances<'_> {
    /// The `f64` nearest to a site's outage, which is 1 if it does not serve.
    #[inline]
    pub(super) fn nearest(&self, site: usize, period: usize) -> f64 {
        if self.view.has(site) { self.table.row(site)[period] } else { 1.0 }
    }

    pub(super) fn cell(&self, site: usize, period: usize) -> Decimal {
        if self.view.has(site) { self.table.cell(site, period) } else { Decimal::ONE }
    }

    pub(super) fn distribution(&self, selection: &[usize], period: usize) -> Vec<f64> {
        let mut at_most = vec![1.0; self.link.levels.len()];
        for &site in selection {
            add_site(self.link, &mut at_most, self.nearest(site, period), self.link.carries(site));
        }
        at_most
    }

    /// The weighted mean of a figure for each of the periods, which are passed by their places.
    #[inline]
    pub(super) fn mean(&self, mut figure: impl FnMut(usize) -> f64) -> f64 {
        if self.periods.len() == 1 {
            return figure(0);
        }
        let weights = self.periods.iter().map(|period| f64::from(period.1));
        let sum: f64 =
            weights.clone().enumerate().map(|(place, weight)| weight * figure(place)).sum();
        sum / weights.sum::<f64>()
    }

    #[inline]
    pub(super) fn outage(&self, selection: &[usize]) -> f64 {
        let in_period = |period| {
            if !self.link.is_single() {
                return self.distribution(selection, period)[self.link.levels.len() - 1];
            }
            let times = |product: f64, &site: &usize| {
                Some(product * self.nearest(site, period)).filter(|&it| it > 0.0)
            };
            selection.iter().try_fold(1.0, times).unwrap_or(0.0)
        };
        self.mean(|place| in_period(self.periods[place].0)).min(1.0)
    }

    pub(super) fn exact(&self, selection: &[usize]) -> Fraction {
        let weights: u64 = self.periods.iter().map(|period| u64::from(period.1)).sum();
        let term = |&(period, weight): &(usize, u32)| {
            &self.exact_in(selection, period) * &Fraction::new(weight, weights)
        };
        self.periods
            .iter()
            .map(term)
            .reduce(|sum, term| &sum + &term)
            .unwrap_or(Fraction::new(0u32, 1u32))
    }

    fn exact_in(&self, selection: &[usize], period: usize) -> Fraction {
        let link = self.link;
        if link.is_single() {
            return Fraction::product(selection.iter().map(|&site| self.cell(site, period)));
        }
        let mut denominator = BigUint::from(1u32);
        let mut at_most = vec![denominator.clone(); link.levels.len()];
        for &site in selection {
            let (blocked, whole) = Fraction::from(&self.cell(site, period)).into_parts();
            let clear = &whole - &blocked;
            for (place, &level) in link.levels.iter().enumerate().rev() {
                let below = link.level_below(level, link.carries(site));
                let fewer = below.map_or(BigUint::ZERO, |below| &at_most[below] * &clear);
                at_most[place] = &at_most[place] * &blocked + fewer;
            }
            denominator *= whole;
        }
        Fraction::new(at_most.swap_remove(link.levels.len() - 1), denominator)
    }

    /// The outage, and whether it meets the goal. Floating point decides where its error allows.
    #[inline]
    pub(super) fn judge(&self, selection: &[usize], goal: &Goal) -> (f64, bool) {
        let outage = self.outage(selection);
        if goal.allowed.is_zero() {
            let never_down = |&(period, _): &(usize, u32)| {
                let never_out = selection.iter().filter(|&&site| self.cell(site, period).is_zero());
                never_out.map(|&site| u128::from(self.link.carries(site))).sum::<u128>()
                    >= self.link.demand.into()
            };
            return (outage, !goal.strict && self.periods.iter().all(never_down));
        }
        // In a product, each factor and each step is rounded once, and so is the allowance.
        let steps = selection.len() + 2 * self.periods.len();
        let error =
            if self.link.is_single() { steps as f64 * 2.0 * f64::EPSILON } else { RELATIVE_ERROR };
        if (outage - goal.nearest).abs() > error * goal.nearest
            && outage.max(goal.nearest) > SMALLEST_FLOAT
        {
            return (outage, outage < goal.nearest);
        }
        let exact = self.exact(selection);
        (exact.to_f64(), goal.admits(&exact))
    }

    pub(super) fn is_no_worse(&self, better: usize, worse: usize) -> bool {
        self.periods
            .iter()
            .all(|&(period, _)| self.cell(better, period) <= self.cell(worse, period))
    }
}
