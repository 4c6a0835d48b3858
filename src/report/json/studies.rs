//! The JSON of the studies, and of a certificate's check.

use serde::Serialize;

use super::periods::achieved;
use super::{Exact, document, stop_reason};
use crate::certificate::{Rejection, Verified};
use crate::report::answer::Report;
use crate::study::{Frontier, Importance, SiteImportance};
use crate::{Decimal, Error, PeriodResult, Problem, Solution, Status, StopReason};

/// Whether a study ran to its end.
#[derive(Serialize)]
struct End {
    complete: bool,
    stop_reason: Option<String>,
}

/// A solve, or what a certificate proves of one.
#[derive(Default, Serialize)]
struct Found<'a> {
    status: Option<String>,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    selected: &'a [String],
}

/// The points of a frontier.
pub fn frontier(frontier: &Frontier, warnings: &[String]) -> String {
    #[derive(Serialize)]
    struct Json<'a> {
        points: Vec<Point<'a>>,
        #[serde(flatten)]
        end: End,
    }
    #[derive(Serialize)]
    struct Point<'a> {
        cost: Exact,
        availability: f64,
        outage: f64,
        selected: &'a [String],
        proven: bool,
    }
    let points = frontier.points().iter().map(|point| Point {
        cost: point.cost().into(),
        availability: point.availability(),
        outage: point.outage(),
        selected: point.selected_names(),
        proven: point.is_proven(),
    });
    let end =
        End { complete: frontier.is_complete(), stop_reason: stop_reason(frontier.stop_reason()) };
    document(Json { points: points.collect(), end }, warnings)
}

/// Selections taken from [`Alternatives`](crate::study::Alternatives), with its cost and how it ended.
///
/// # Errors
/// If an index is out of range.
pub fn alternatives(
    problem: &Problem,
    selections: &[Vec<usize>],
    cost: Option<&Decimal>,
    complete: bool,
    stop: Option<StopReason>,
    warnings: &[String],
) -> Result<String, Error> {
    #[derive(Serialize)]
    struct Json<'a> {
        selections: Vec<Vec<&'a str>>,
        objective: Option<Exact>,
        #[serde(flatten)]
        end: End,
    }
    let names = |selection: &Vec<usize>| {
        let sites = problem.sites().checked(selection, "selection")?;
        Ok(sites.iter().map(|&site| problem.site_names()[site].as_str()).collect())
    };
    let body = Json {
        selections: selections.iter().map(names).collect::<Result<_, Error>>()?,
        objective: cost.map(Exact::from),
        end: End { complete, stop_reason: stop_reason(stop) },
    };
    Ok(document(body, warnings))
}

/// The importance of each site of a network.
pub fn importance(network: &Report<'_>, importance: &Importance, warnings: &[String]) -> String {
    #[derive(Serialize)]
    struct Json<'a> {
        status: String,
        objective: Option<Exact>,
        sites: Vec<Site<'a>>,
        #[serde(flatten)]
        end: End,
    }
    let stop = network.solution.and_then(Solution::stop_reason).or(importance.stop_reason());
    let body = Json {
        status: network.status().to_string(),
        objective: network.cost().map(Exact::from),
        sites: importance.sites().iter().map(Site::new).collect(),
        end: End { complete: stop.is_none(), stop_reason: stop_reason(stop) },
    };
    document(body, warnings)
}

#[derive(Serialize)]
struct Site<'a> {
    name: &'a str,
    availability_if_failed: Option<f64>,
    periods_missed_if_failed: Vec<&'a str>,
    optimum_without: Option<Found<'a>>,
}

impl<'a> Site<'a> {
    fn new(site: &'a SiteImportance) -> Self {
        let periods = site.periods_if_failed().iter();
        let worst = periods.clone().map(achieved).reduce(f64::min);
        let missed = periods.filter(|period| !period.is_met());
        Self {
            name: site.name(),
            availability_if_failed: site.availability_if_failed().and(worst),
            periods_missed_if_failed: missed.map(PeriodResult::name).collect(),
            optimum_without: site.optimum_without().map(|solution| Found {
                status: Some(solution.status().to_string()),
                objective: solution.objective().map(Exact::from),
                lower_bound: solution.lower_bound().map(Exact::from),
                selected: solution.selected_names(),
            }),
        }
    }
}

/// What a certificate proved, or why it was rejected.
pub fn verdict(verdict: &Result<Verified, Rejection>, warnings: &[String]) -> String {
    #[derive(Serialize)]
    struct Json<'a> {
        verified: bool,
        reason: Option<String>,
        #[serde(flatten)]
        proved: Found<'a>,
    }
    let proved = verdict.as_ref().map(|verified| {
        let status = match verified.objective() {
            None if verified.lower_bound().is_some() => Status::Unknown,
            None => Status::Infeasible,
            Some(_) if verified.is_optimal() => Status::Optimal,
            Some(_) => Status::Feasible,
        };
        Found {
            status: Some(status.to_string()),
            objective: verified.objective().map(Exact::from),
            lower_bound: verified.lower_bound().map(Exact::from),
            selected: verified.selected_names(),
        }
    });
    let reason = verdict.as_ref().err().map(ToString::to_string);
    document(
        Json { verified: verdict.is_ok(), reason, proved: proved.unwrap_or_default() },
        warnings,
    )
}
