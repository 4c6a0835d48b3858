//! What a period asks of a selection.

use std::sync::Arc;

use super::decimal::probability;
use super::{Decimal, Fraction, ToDecimal};
use crate::{Error, Place};

/// The outage that one period allows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Goal {
    /// The target as the user gave it.
    pub(crate) availability: Decimal,
    /// One minus the target, unless a study has tightened it.
    pub(crate) allowed: Fraction,
    /// Whether the outage must stay below `allowed`, and not merely reach it. Only studies ask so.
    pub(crate) strict: bool,
    /// The `f64` nearest to `allowed`.
    pub(crate) nearest: f64,
    /// Minus the logarithm of `allowed`: the paper's beta. Infinite for a target of 100%.
    pub(crate) demand: f64,
}

impl Goal {
    pub(crate) fn new(availability: Decimal, allowed: Fraction, strict: bool) -> Self {
        Self {
            availability,
            nearest: allowed.to_f64(),
            demand: allowed.negative_ln(),
            allowed,
            strict,
        }
    }

    /// No outage at all.
    pub(super) fn flawless() -> Self {
        Self::new(Decimal::ONE, Fraction::new(0u32, 1u32), false)
    }

    pub(crate) fn parse(
        availability: impl ToDecimal,
        place: impl FnOnce() -> Place,
    ) -> Result<Self, Error> {
        let availability =
            probability(availability).map_err(|cause| Error::Number { place: place(), cause })?;
        let allowed = Fraction::from(&availability).complement();
        Ok(Self::new(availability, allowed, false))
    }

    /// One target for all of `periods`.
    pub(super) fn uniform(
        periods: &[String],
        availability: impl ToDecimal,
    ) -> Result<Arc<[Self]>, Error> {
        Ok(vec![Self::parse(availability, || Place::Argument("availability"))?; periods.len()]
            .into())
    }

    /// One target for each of `periods`.
    pub(super) fn each(
        periods: &[String],
        availabilities: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Arc<[Self]>, Error> {
        let targets: Vec<_> = availabilities.into_iter().collect();
        Error::check_length(periods.len(), targets.len(), || Place::Argument("availability"))?;
        let goal =
            |(target, name): (_, &String)| Self::parse(target, || Place::Period(name.clone()));
        targets.into_iter().zip(periods).map(goal).collect()
    }

    /// Whether a link that is always out misses the goal.
    pub(crate) fn asks_anything(&self) -> bool {
        self.strict || self.demand > 0.0 || !self.allowed.complement().is_zero()
    }

    /// Whether this outage is allowed.
    pub(crate) fn admits(&self, outage: &Fraction) -> bool {
        if self.strict { *outage < self.allowed } else { *outage <= self.allowed }
    }

    /// How many of `samples` may be blocked; -1 if a strict goal admits nothing.
    pub(crate) fn allowed_samples(&self, samples: usize) -> i64 {
        self.allowed_weight(samples as u64)
    }

    /// The same for samples whose weights add up to so much.
    pub(crate) fn allowed_weight(&self, samples: u64) -> i64 {
        let (whole, exact) = (&self.allowed * &Fraction::new(samples, 1u32)).floor();
        whole as i64 - i64::from(self.strict && exact)
    }
}
