//! How a selection fares in one period.

use std::fmt;

use super::satellite::Satellite;
use crate::error::shortened;

/// How a selection fares in one period, or in one row of a covering program.
///
/// The figures are rounded to `f64`; [`is_met`](Self::is_met) is exact.
#[derive(Debug, Clone, PartialEq)]
pub struct PeriodResult {
    pub(crate) name: String,
    pub(crate) satellite: Option<Satellite>,
    pub(crate) achieved: f64,
    pub(crate) target: f64,
    pub(crate) outage: Option<f64>,
    pub(crate) load: f64,
    pub(crate) met: bool,
}

impl PeriodResult {
    /// The period's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The satellite whose link this is, if the problem has satellites.
    pub fn satellite(&self) -> Option<Satellite> {
        self.satellite
    }

    /// The availability reached; for a covering program, the row's sum.
    pub fn achieved(&self) -> f64 {
        self.achieved
    }

    /// The availability asked for; for a covering program, the row's demand.
    pub fn target(&self) -> f64 {
        self.target
    }

    /// One minus the availability, with its full precision; `None` for a covering program.
    pub fn outage(&self) -> Option<f64> {
        self.outage
    }

    /// The outage as a multiple of the allowed outage (for a covering program, the demand as a
    /// multiple of the sum): below 1 with room to spare, above 1 for a miss.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// Whether the target is met.
    pub fn is_met(&self) -> bool {
        self.met
    }
}

impl fmt::Display for PeriodResult {
    /// As in `jan at 19.2E reaches 0.9994 against a target of 0.999`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(&self.name))?;
        self.satellite.iter().try_for_each(|satellite| write!(f, " at {satellite}"))?;
        // Enough places to show three digits of the outage, but none that would hide a miss.
        let places =
            self.outage.map_or(6, |outage| (2.0 - outage.log10().floor()).clamp(1.0, 15.0) as i32);
        let rounded = (self.achieved * 10f64.powi(places)).round() / 10f64.powi(places);
        let achieved = if (rounded >= self.target) == self.met { rounded } else { self.achieved };
        write!(f, " reaches {achieved} against a target of {}", self.target)
    }
}

/// The first period with the highest load, missed periods first.
pub(crate) fn tightest(periods: &[PeriodResult]) -> Option<&PeriodResult> {
    periods.iter().rev().max_by(|a, b| b.met.cmp(&a.met).then(a.load.total_cmp(&b.load)))
}
