//! The chance that the link is down on a table, exactly and as a lower bound.
//!
//! A *distribution* holds, for each of the link's levels, the chance that the clear sites carry no
//! more than that. Its last entry is the outage.

use num_bigint::BigUint;

use crate::model::{Fraction, Link, Measure, View};
use crate::{Decimal, OutageTable, Problem};

/// A lower bound counts chances in whole 2^-63ths, rounded down.
pub(super) const ONE: u64 = 1 << 63;

pub(super) fn rounded_down(chance: &Decimal) -> u64 {
    match crate::certificate::kernel::exact::whole_multiple(chance, 10u64.pow(15)) {
        Some(digits) => ((u128::from(digits) << 63) / 10u128.pow(15)) as u64,
        None => (&Fraction::from(chance) * &Fraction::new(ONE, 1u32)).floor().0 as u64,
    }
}

/// A chance that is `if_blocked` with the chance `outage`, and otherwise `if_clear`, which is no more.
pub(super) fn mixed(if_blocked: u64, if_clear: u64, outage: u64) -> u64 {
    let sum = u128::from(if_blocked) * u128::from(outage)
        + u128::from(if_clear) * u128::from(ONE - outage);
    (sum >> 63) as u64
}

/// Adds a site to a distribution of lower bounds.
pub(super) fn add_site(link: &Link, at_most: &mut [u64], outage: u64, carries: u64) {
    for (place, &level) in link.levels.iter().enumerate().rev() {
        let fewer = link.level_below(level, carries).map_or(0, |below| at_most[below]);
        at_most[place] = mixed(at_most[place], fewer, outage);
    }
}

/// A requirement on a table.
pub(super) struct Table<'a> {
    table: &'a OutageTable,
    /// Each with its weight in the mean.
    pub(super) periods: &'a [(usize, u32)],
    pub(super) view: &'a View,
    pub(super) link: &'a Link,
}

impl<'a> Table<'a> {
    pub(super) fn of(problem: &'a Problem, row: usize) -> Option<Self> {
        let requirement = &problem.requirements[row];
        let Measure::Chance(periods) = &requirement.measure else { return None };
        Some(Self {
            table: problem.table()?,
            periods,
            view: &requirement.view,
            link: problem.link(),
        })
    }

    /// A site that does not serve is always out.
    pub(super) fn outage(&self, site: usize, period: usize) -> Decimal {
        if self.view.has(site) { self.table.cell(site, period) } else { Decimal::ONE }
    }

    pub(super) fn total_weight(&self) -> u64 {
        self.periods.iter().map(|period| u64::from(period.1)).sum()
    }

    /// Whether a lower bound on the outage in each period shows the mean to be too high.
    pub(super) fn is_too_high(
        &self,
        outages: impl Iterator<Item = u64>,
        allowed: &Decimal,
    ) -> bool {
        let weighted = outages
            .zip(self.periods)
            .map(|(outage, period)| u128::from(outage) * u128::from(period.1));
        weighted.sum::<u128>() / u128::from(self.total_weight()) > rounded_down(allowed).into()
    }

    /// Whether the mean outage is allowed.
    pub(super) fn suffice(&self, sites: &[usize], allowed: &Decimal) -> bool {
        if allowed.is_zero() {
            let carried = |period| {
                let never_out = sites.iter().filter(|&&site| self.outage(site, period).is_zero());
                never_out.map(|&site| u128::from(self.link.carries(site))).sum::<u128>()
            };
            return self.periods.iter().all(|period| carried(period.0) >= self.link.demand.into());
        }
        // Big numbers are slow, and the lower bound is within `error` of the outage.
        let lower: Vec<_> =
            self.periods.iter().map(|period| self.lower_bound(sites, period.0)).collect();
        let error = 2 * sites.len() as u64 + 2;
        if self.is_too_high(lower.iter().copied(), allowed) {
            return false;
        } else if !self.is_too_high(lower.iter().map(|outage| outage + error), allowed) {
            return true;
        }
        let term = |sites, &(period, weight): &(usize, u32)| {
            &self.exact(sites, period) * &Fraction::new(weight, self.total_weight())
        };
        let meet = |sites| {
            let mean = self
                .periods
                .iter()
                .map(|period| term(sites, period))
                .reduce(|sum, term| &sum + &term);
            mean.is_some_and(|mean| mean <= Fraction::from(allowed))
        };
        [64, 1024].into_iter().any(|few| few < sites.len() && meet(&sites[..few])) || meet(sites)
    }

    /// Rounding a site's outage, and its step, each lose less than one last place.
    fn lower_bound(&self, sites: &[usize], period: usize) -> u64 {
        let mut at_most = vec![ONE; self.link.levels.len()];
        for &site in sites {
            add_site(
                self.link,
                &mut at_most,
                rounded_down(&self.outage(site, period)),
                self.link.carries(site),
            );
        }
        at_most[at_most.len() - 1]
    }

    fn exact(&self, sites: &[usize], period: usize) -> Fraction {
        if self.link.is_single() {
            return Fraction::product(sites.iter().map(|&site| self.outage(site, period)));
        }
        // Over the denominator, the chance that the clear sites carry exactly each level.
        let (levels, mut denominator) = (&self.link.levels, BigUint::from(1u32));
        let mut exactly = vec![BigUint::ZERO; levels.len()];
        exactly[0] = denominator.clone();
        for &site in sites {
            let (blocked, whole) = Fraction::from(&self.outage(site, period)).into_parts();
            for place in (0..levels.len()).rev() {
                let if_clear = &exactly[place] * (&whole - &blocked);
                exactly[place] *= &blocked;
                if let Ok(raised) = levels.binary_search(&(levels[place] + self.link.carries(site)))
                {
                    exactly[raised] += if_clear;
                }
            }
            denominator *= whole;
        }
        Fraction::new(exactly.into_iter().sum::<BigUint>(), denominator)
    }
}
