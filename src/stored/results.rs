//! The stored forms of a solution and its parts.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Version, through};
use crate::{Certificate, Decimal, Error, PeriodResult, Solution, Stats, Status, StopReason};

through!(PeriodResult, PeriodForm);
through!(Solution, SolutionForm);

/// A rounded figure, zero or more. As a string it comes back bit for bit, and may be infinite.
struct Figure(f64);

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:?}", self.0))
    }
}

impl<'de> Deserialize<'de> for Figure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let value = text.parse().ok().filter(|value| *value >= 0.0).map(Self);
        value.ok_or_else(|| D::Error::custom(format!("{text:?} is not a number, zero or more")))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "PeriodResult", deny_unknown_fields)]
struct PeriodForm {
    name: String,
    achieved: Figure,
    target: Figure,
    outage: Option<Figure>,
    load: Figure,
    met: bool,
}

impl From<&PeriodResult> for PeriodForm {
    fn from(period: &PeriodResult) -> Self {
        Self {
            name: period.name.clone(),
            achieved: Figure(period.achieved),
            target: Figure(period.target),
            outage: period.outage.map(Figure),
            load: Figure(period.load),
            met: period.met,
        }
    }
}

impl PeriodForm {
    fn restore(self) -> Result<PeriodResult, Error> {
        let Self { name, achieved: Figure(achieved), target: Figure(target), load, met, .. } = self;
        let outage = self.outage.map(|outage| outage.0);
        let reason = if outage.is_some_and(|outage| outage.max(achieved).max(target) > 1.0) {
            "a probability must lie between 0 and 1"
        } else if achieved != target && met != (achieved > target) {
            "`met` contradicts its figures"
        } else {
            return Ok(PeriodResult {
                name,
                satellite: None,
                achieved,
                target,
                outage,
                load: load.0,
                met,
            });
        };
        Err(Error::Invalid { place: crate::Place::Period(name), reason: reason.to_owned() })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution", deny_unknown_fields)]
struct SolutionForm {
    version: Version,
    status: Status,
    stop_reason: Option<StopReason>,
    selected: Vec<usize>,
    selected_names: Vec<String>,
    objective: Option<Decimal>,
    lower_bound: Option<Decimal>,
    periods: Vec<PeriodResult>,
    stats: Stats,
    certificate: Option<Certificate>,
    proof_dropped: bool,
}

impl From<&Solution> for SolutionForm {
    fn from(solution: &Solution) -> Self {
        let solution = solution.clone();
        Self {
            version: Version,
            status: solution.status,
            stop_reason: solution.stop_reason,
            selected: solution.selected,
            selected_names: solution.names,
            objective: solution.objective,
            lower_bound: solution.lower_bound,
            periods: solution.periods,
            stats: solution.stats,
            certificate: solution.certificate,
            proof_dropped: solution.proof_dropped,
        }
    }
}

impl SolutionForm {
    /// Without the problem, all that can be checked is that the fields agree with each other.
    fn restore(self) -> Result<Solution, Error> {
        let status = match (&self.objective, &self.lower_bound) {
            (None, None) if self.selected.is_empty() => Some(Status::Infeasible),
            (Some(cost), Some(bound)) if bound == cost => Some(Status::Optimal),
            (Some(cost), Some(bound)) if bound < cost => Some(Status::Feasible),
            _ => None,
        };
        let all_met = self.periods.iter().all(PeriodResult::is_met);
        let faults = [
            (status != Some(self.status), "status", "it contradicts the objective and the bound"),
            (
                all_met == (self.status == Status::Infeasible),
                "status",
                "it contradicts the periods",
            ),
            (
                self.stop_reason.is_some() && self.status != Status::Feasible,
                "stop_reason",
                "a proved answer has none",
            ),
            (!self.selected.is_sorted_by(|a, b| a < b), "selected", "the indices must rise"),
            (
                self.selected.len() != self.selected_names.len(),
                "selected_names",
                "there must be one for each selected site",
            ),
            (
                self.proof_dropped && self.certificate.is_some(),
                "proof_dropped",
                "there is a certificate",
            ),
        ];
        if let Some((_, field, reason)) = faults.into_iter().find(|fault| fault.0) {
            return Err(Error::invalid(field, reason));
        }
        Ok(Solution {
            status: self.status,
            rounding_hint: None,
            stop_reason: self.stop_reason,
            selected: self.selected,
            names: self.selected_names,
            objective: self.objective,
            lower_bound: self.lower_bound,
            periods: self.periods,
            stats: self.stats,
            certificate: self.certificate,
            proof_dropped: self.proof_dropped,
        })
    }
}
