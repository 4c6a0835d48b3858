//! The stored form of a solution.

use serde::{Deserialize, Serialize};

use super::through;
use super::version::{Version, read_grown};
use crate::{Certificate, Decimal, Error, PeriodResult, Solution, Stats, Status, StopReason};

const FIELDS: &[&str] = &[
    "version",
    "status",
    "stop_reason",
    "selected",
    "selected_names",
    "objective",
    "lower_bound",
    "periods",
    "stats",
    "certificate",
    "proof_dropped",
    "rounding_hint",
];

through!(Solution, SolutionForm, |source| read_grown(source, "Solution", FIELDS, 1));

#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution", deny_unknown_fields)]
struct SolutionForm {
    version: Version<2>,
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
    /// Version 2 only.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rounding_hint: Option<Option<String>>,
}

impl From<&Solution> for SolutionForm {
    fn from(solution: &Solution) -> Self {
        let solution = solution.clone();
        let is_new = solution.status == Status::Unknown
            || solution.rounding_hint.is_some()
            || solution.status == Status::Infeasible
                && solution.periods.iter().all(PeriodResult::is_met)
            || solution.periods.iter().any(|period| period.satellite().is_some());
        Self {
            version: Version(1 + u32::from(is_new)),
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
            rounding_hint: is_new.then_some(solution.rounding_hint),
        }
    }
}

impl SolutionForm {
    /// Without the problem, all that can be checked is that the fields agree with each other.
    fn restore(self) -> Result<Solution, Error> {
        let status = match (&self.objective, &self.lower_bound) {
            (None, None) if self.selected.is_empty() => Some(Status::Infeasible),
            (None, Some(_)) if self.selected.is_empty() => Some(Status::Unknown),
            (Some(cost), Some(bound)) if bound == cost => Some(Status::Optimal),
            (Some(cost), Some(bound)) if bound < cost => Some(Status::Feasible),
            _ => None,
        };
        let all_met = self.periods.iter().all(PeriodResult::is_met);
        // Without rules, all the sites together miss a period exactly if there is no selection.
        let fits_periods = match self.objective {
            Some(_) => all_met,
            None => !all_met || self.version != Version(1),
        };
        let faults = [
            (status != Some(self.status), "status", "it contradicts the objective and the bound"),
            (!fits_periods, "status", "it contradicts the periods"),
            (
                self.stop_reason.is_some()
                    && !matches!(self.status, Status::Feasible | Status::Unknown),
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
            stop_reason: self.stop_reason,
            selected: self.selected,
            names: self.selected_names,
            objective: self.objective,
            lower_bound: self.lower_bound,
            periods: self.periods,
            stats: self.stats,
            certificate: self.certificate,
            proof_dropped: self.proof_dropped,
            rounding_hint: self.rounding_hint.flatten(),
        })
    }
}
