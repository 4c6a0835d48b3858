//! A problem whose costs include prices on its rules, and what its bounds mean for the true costs.

use std::num::NonZeroU64;

use crate::Problem;
use crate::certificate::proof::{Lemma, Proof};
use crate::model::Stated;

/// For any feasible selection, `scale` times its cost is at least its cost in `problem` plus
/// `constant`. The checker's [`prices`](crate::certificate::kernel::prices) gives the argument.
pub(super) struct Pricing {
    pub(super) problem: Problem,
    /// The allowed sites whose priced cost is below zero, and counts as zero in `problem`.
    pub(super) rewarded: Vec<usize>,
    pub(super) constant: i128,
    scale: NonZeroU64,
    prices: Vec<(usize, u128)>,
}

/// The rows of a problem's rules, in the order in which prices number them.
pub(super) fn rule_rows(problem: &Problem) -> impl Iterator<Item = &Stated> {
    let rules = problem.rules.side();
    rules.standing.rows.iter().chain(&rules.lazy.rows)
}

impl Pricing {
    /// With a price for each of the [`rule_rows`]. `None` if the numbers grow too large.
    pub(super) fn new(problem: &Problem, scale: NonZeroU64, prices: &[u128]) -> Option<Self> {
        let (units, times) = (&problem.sites().units, u128::from(scale.get()));
        let rows = || rule_rows(problem).map(|stated| &stated.row).zip(prices);
        // No sum below is larger than this.
        let size = units.iter().sum::<u128>().checked_mul(times)?;
        let size = rows().try_fold(size, |size, (row, &price)| {
            size.checked_add(price.checked_mul(2 * row.size() + 1)?)
        });
        size.filter(|&size| size < 1 << 120)?;

        let mut costs: Vec<_> = units.iter().map(|&cost| (cost * times) as i128).collect();
        let mut constant = 0;
        for (row, &price) in rows() {
            constant += price as i128 * row.least();
            row.terms().for_each(|(site, coefficient)| costs[site] -= price as i128 * coefficient);
        }
        let mut rewarded = problem.allowed_sites();
        rewarded.retain(|&site| costs[site] < 0);
        constant += rewarded.iter().map(|&site| costs[site]).sum::<i128>();
        let problem =
            problem.with_units(costs.iter().map(|&cost| cost.max(0) as u128).collect())?;
        let prices = prices.iter().copied().enumerate().filter(|entry| entry.1 > 0).collect();
        Some(Self { problem, rewarded, constant, scale, prices })
    }

    /// The bound on the true cost that follows from one on the priced cost.
    pub(super) fn true_bound(&self, bound: u128) -> u128 {
        bound.saturating_add_signed(self.constant).div_ceil(self.scale.get().into())
    }

    /// The highest priced cost of a selection whose true cost is below `upper`.
    pub(super) fn ceiling(&self, upper: u128) -> u128 {
        let scaled = upper.saturating_sub(1).saturating_mul(self.scale.get().into());
        scaled.saturating_add_signed(-self.constant)
    }

    /// The lemma that `proof` shows this bound on the priced cost.
    pub(super) fn lemma(&self, bound: u128, proof: Proof) -> (Lemma, Proof) {
        (Lemma::Priced { scale: self.scale, prices: self.prices.clone(), bound }, proof)
    }
}
