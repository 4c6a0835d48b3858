//! Makes the proven bound climb, for the tree and the sieve alike.
//!
//! A *pass* is a search that only rules out the selections within a budget. Its effort grows about
//! exponentially with the budget, so passes with rising budgets prove ever better bounds for little
//! more than the effort of the last.

use std::ops::RangeInclusive;

use crate::residual::to_float;

/// A search that can rule out every selection within a budget.
pub(super) trait Prover {
    /// What ends the passes early.
    type Halt;

    /// Each pass aims at this many times the effort of the one before.
    const GROWTH: f64;

    /// One complete pass makes the step between budgets at most this many times shorter.
    const MOST_SHORTENING: f64;

    /// The budgets that are still worth a pass, if any is. The lowest is the proven bound.
    fn open_budgets(&self) -> Option<RangeInclusive<u128>>;

    /// Makes a pass at this budget, or at one that suits it better.
    fn refute(&mut self, budget: u128, forecast: &Forecast) -> Result<Pass, Self::Halt>;

    /// Looks for better selections, after a complete pass.
    fn improve(&mut self, forecast: &Forecast) -> Result<(), Self::Halt>;
}

/// What came of a pass. Its effort is in any unit that the prover likes.
pub(super) enum Pass {
    Complete {
        budget: u128,
        effort: f64,
    },
    GivenUp {
        budget: u128,
        effort: f64,
    },
    /// The prover did other work first, and is to be asked again.
    Postponed,
}

/// What the passes so far say of the next.
pub(super) struct Forecast {
    /// The lowest budget that the last pass left open, and that pass's effort.
    pub(super) bound: u128,
    pub(super) effort: f64,
    /// How much the logarithm of the effort rises with a unit of budget.
    slope: f64,
}

impl Forecast {
    pub(super) fn effort_at(&self, budget: u128) -> f64 {
        self.effort * (self.slope * self.rise_to(budget)).exp()
    }

    fn rise_to(&self, budget: u128) -> f64 {
        to_float((budget + 1).saturating_sub(self.bound).max(1))
    }

    /// The first of some equal steps to `top`, so that the last is not a small one.
    pub(super) fn next_budget(&self, growth: f64, top: u128) -> u128 {
        let span = (top + 1).saturating_sub(self.bound).max(1);
        let steps = (to_float(span) * self.slope / growth.ln()).round() as u128;
        self.bound + span.div_ceil(steps.clamp(1, span)) - 1
    }
}

/// Makes passes until none is left to make. `first_step` is a guess at how far the budget must rise
/// for the effort to grow as it should, and `first_effort` at that of a pass that proves nothing new.
pub(super) fn raise_bound<P: Prover>(
    prover: &mut P,
    first_step: f64,
    first_effort: f64,
) -> Result<(), P::Halt> {
    let Some(open) = prover.open_budgets() else { return Ok(()) };
    let slope = P::GROWTH.ln() / first_step;
    let mut forecast = Forecast { bound: *open.start(), effort: first_effort, slope };
    while let Some(open) = prover.open_budgets() {
        let budget = forecast.next_budget(P::GROWTH, *open.end()).clamp(*open.start(), *open.end());
        match prover.refute(budget, &forecast)? {
            Pass::Complete { budget, effort } => {
                // One pass may be out of line, so the step at most doubles.
                let slope = (effort / forecast.effort).ln() / forecast.rise_to(budget);
                let slope =
                    slope.max(forecast.slope / 2.0).min(forecast.slope * P::MOST_SHORTENING);
                forecast = Forecast { bound: budget + 1, effort: effort.max(1.0), slope };
                prover.improve(&forecast)?;
            }
            Pass::GivenUp { budget, effort } => {
                let growth = P::GROWTH * (effort / forecast.effort).max(1.0);
                forecast.slope = growth.ln() / forecast.rise_to(budget);
            }
            Pass::Postponed => {}
        }
    }
    Ok(())
}
