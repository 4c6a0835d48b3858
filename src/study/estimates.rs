//! A selection's periods under a correlation, where they can only be estimated.

use crate::{Correlation, Decimal, Error, PeriodResult, Problem};

/// A selection's estimated results against the stated targets, their standard errors, and the
/// outages of independent sites.
pub(super) struct Estimates {
    pub(super) periods: Vec<PeriodResult>,
    pub(super) errors: Vec<f64>,
    pub(super) independent: Vec<f64>,
}

pub(super) fn estimates(
    problem: &Problem,
    correlation: &Correlation,
    selection: &[usize],
) -> Result<Estimates, Error> {
    let stated = problem.with_allowance(&Decimal::ONE)?;
    let allowed: Vec<_> =
        stated.goals[..stated.period_rows].iter().map(|goal| goal.nearest).collect();
    let mut estimates = correlation.estimate(&stated, selection, &allowed)?;
    let independent: Vec<_> =
        (0..allowed.len()).map(|row| stated.assess(selection, row).0).collect();
    for (estimate, &independent) in estimates.iter_mut().zip(&independent) {
        // No draw broke the link, though it can break: all that is known is that it seldom does.
        if estimate.outage == 0.0 {
            (estimate.outage, estimate.error) = (independent, independent);
        }
    }
    let result = |row: usize| {
        stated.row_result(row, estimates[row].outage, estimates[row].is_within(allowed[row]))
    };
    Ok(Estimates {
        periods: (0..allowed.len()).map(result).collect(),
        errors: estimates.iter().map(|estimate| estimate.error).collect(),
        independent,
    })
}
