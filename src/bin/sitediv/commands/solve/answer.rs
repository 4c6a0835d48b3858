//! What `solve` found.

use std::time::Duration;

use site_diversity::report::Report;
use site_diversity::study::{BestAvailability, Conflict, HeldOut, Margin};
use site_diversity::{Decimal, Problem, Solution, Status, StopReason};

use super::method::Method;
use crate::{Exit, Outcome};

/// The result of the question that the options ask.
pub(super) enum Finding {
    Cheapest(Solution),
    Margin(Margin),
    /// With the plain optimum.
    HeldOut(Solution, HeldOut),
    /// With the budget.
    Budget(Decimal, BestAvailability),
}

pub(super) struct Answer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) method: Method,
    pub(super) finding: Finding,
    pub(super) conflict: Option<Conflict>,
    pub(super) elapsed: Duration,
    /// The date from which samples were held back, and the problem on those.
    pub(super) validation: Option<(&'a str, &'a Problem)>,
}

impl Finding {
    /// The solution that holds the certificate and the counts.
    pub(super) fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Cheapest(solution) => Some(solution),
            Self::Margin(margin) => Some(margin.solution()),
            Self::HeldOut(plain, study) => study.solution().or(Some(plain)),
            Self::Budget(_, best) => best.solution(),
        }
    }

    /// The same, if its selection is the answer.
    pub(super) fn network(&self) -> Option<&Solution> {
        let is_refused = matches!(self, Self::HeldOut(_, study) if !study.is_supported());
        self.solution().filter(|solution| solution.objective().is_some() && !is_refused)
    }

    pub(super) fn stop_reason(&self) -> Option<StopReason> {
        let own = self.solution().and_then(Solution::stop_reason);
        match self {
            Self::HeldOut(_, study) => study.stop_reason().or(own),
            Self::Budget(_, best) => best.stop_reason(),
            _ => own,
        }
    }

    /// The JSON's word for it, and the exit status.
    pub(super) fn status(&self) -> (String, Exit) {
        let own = self.solution().map(Solution::status);
        let status = match self {
            _ if own == Some(Status::Infeasible) => Status::Infeasible,
            _ if self.network().is_none() && self.stop_reason().is_some() => Status::Unknown,
            Self::HeldOut(_, study) if !study.is_supported() => {
                return ("unsupported".to_owned(), Exit::No);
            }
            Self::Budget(_, best) if own.is_some() && !best.is_proven() => Status::Feasible,
            _ => own.unwrap_or(Status::Infeasible),
        };
        (status.to_string(), status.into())
    }
}

impl Answer<'_> {
    /// The problem that the solution and its certificate answer.
    pub(super) fn posed(&self) -> &Problem {
        match &self.finding {
            Finding::Budget(_, best) => best.problem().unwrap_or(self.problem),
            _ => self.problem,
        }
    }

    pub(super) fn report(&self) -> Outcome<Report<'_>> {
        let problem = self.problem;
        let report = match &self.finding {
            Finding::Cheapest(solution) => Report::new(problem, solution)?,
            Finding::Margin(margin) => Report::new(problem, margin.solution())?.margin(margin),
            Finding::HeldOut(plain, study) => Report::of_held_out(problem, plain, study)?,
            Finding::Budget(max_cost, best) => Report::of_budget(problem, max_cost, best)?,
        };
        let report = report.method(self.method.to_string()).elapsed(self.elapsed);
        let report = self.conflict.iter().fold(report, Report::conflict);
        Ok(match self.validation {
            Some((from, problem)) => report.validation(from, problem)?,
            None => report,
        })
    }
}
