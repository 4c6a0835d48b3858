//! Puts a price on some of the rules' rows: a Lagrangian relaxation in whole numbers.
//!
//! Let each site's *priced cost* be `scale * cost - sum of price * coefficient`, over the rows. A
//! feasible selection meets every row, and no price is negative, so
//!
//! ```text
//! scale * its cost  >=  its priced cost + sum of price * least.
//! ```
//!
//! A problem has no negative cost. So a priced cost below zero becomes zero, and is counted as if
//! the site were chosen.

use std::num::NonZeroU64;

use crate::Problem;

/// The problem with the priced costs, and the least cost of a selection whose priced cost is `bound`
/// or more. `prices` pairs the number of a row, counted through the standing and then the lazy ones,
/// with its price. `None` if there is no such row, or the numbers grow too large.
pub(crate) fn priced(
    problem: &Problem,
    scale: NonZeroU64,
    prices: &[(usize, u128)],
    bound: u128,
) -> Option<(Problem, u128)> {
    let (rules, scale) = (problem.rules.side(), i128::from(scale.get()));
    let rows: Vec<_> = rules.standing.rows.iter().chain(&rules.lazy.rows).collect();
    let scaled = |&units: &u128| i128::try_from(units).ok()?.checked_mul(scale);
    let mut costs = problem.sites().units.iter().map(scaled).collect::<Option<Vec<_>>>()?;
    let mut least = i128::try_from(bound).ok()?;
    for &(number, price) in prices {
        let (row, price) = (&rows.get(number)?.row, i128::try_from(price).ok()?);
        least = least.checked_add(price.checked_mul(row.least())?)?;
        for (site, coefficient) in row.terms() {
            costs[site] = costs[site].checked_sub(price.checked_mul(coefficient)?)?;
        }
    }
    for site in problem.allowed_sites() {
        least = least.checked_add(costs[site].min(0))?;
    }
    let whole = |value: i128| value.max(0).unsigned_abs();
    let problem = problem.with_units(costs.into_iter().map(whole).collect())?;
    Some((problem, whole(least).div_ceil(whole(scale))))
}
