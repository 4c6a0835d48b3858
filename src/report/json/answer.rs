//! The JSON of a solve, or of a given network.

use serde::Serialize;
use serde_json::{Map, Value};

use super::periods::Periods;
use super::terms::Terms;
use super::traffic::JsonMission;
use super::{Exact, document, stop_reason};
use crate::report::answer::Report;
use crate::report::years::estimate_target;
use crate::study::{Answer, Conflict, Estimate, Evaluation, Finding, HeldOut, Shortfall};
use crate::{Problem, Solution, Status};

#[derive(Serialize)]
struct Json<'a> {
    status: String,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    selected: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<Vec<Site<'a>>>,
    #[serde(flatten)]
    periods: Periods<'a>,
    #[serde(flatten)]
    terms: Terms<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mission: Option<JsonMission<'a>>,
    stats: Stats,
    #[serde(flatten)]
    search: Option<Search<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    broken_rules: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    validation: Option<JsonValidation<'a>>,
}

#[derive(Serialize)]
struct Stats {
    nodes: u64,
    seconds: Option<f64>,
    nodes_to_best: u64,
    lp_iterations: u64,
    threads: usize,
}

/// What a given network lacks.
#[derive(Serialize)]
struct Search<'a> {
    method: Option<&'a str>,
    stop_reason: Option<String>,
    proof_dropped: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounding_hint: Option<&'a str>,
    conflict: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict_minimal: Option<bool>,
    #[serde(flatten)]
    study: Option<JsonStudy<'a>>,
    #[serde(flatten)]
    margin_after_study: Option<JsonStudy<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum JsonStudy<'a> {
    BestMargin { proven: bool, stop_reason: Option<String> },
    Budget { max_cost: Exact, availability: Option<f64>, target: Option<Exact>, proven: bool },
    HeldOut(JsonHeldOut<'a>),
}

#[derive(Serialize)]
struct JsonHeldOut<'a> {
    supported: bool,
    confidence: f64,
    years: &'a [i32],
    periods: Vec<JsonEstimate<'a>>,
    plain_objective: Option<Exact>,
    extra_cost: Option<Exact>,
    reason: Option<String>,
    supported_target: Option<Exact>,
}

#[derive(Serialize)]
struct JsonEstimate<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    satellite: Option<String>,
    expected: f64,
    lower_bound: f64,
    target: Option<Exact>,
    supported: bool,
}

#[derive(Serialize)]
struct JsonValidation<'a> {
    from: &'a str,
    met: bool,
    #[serde(flatten)]
    periods: Periods<'a>,
}

impl Report<'_> {
    /// What `sitediv solve --json` prints, or `sitediv evaluate --json` for a given network.
    pub fn json(&self, warnings: &[String]) -> String {
        let (problem, solution) = (self.problem, self.solution);
        let stats = solution.map(Solution::stats).unwrap_or_default();
        let is_given = solution.is_none() && self.answer.is_none();
        let has_periods =
            self.cost().is_some() || solution.is_some_and(|it| it.objective().is_none());
        let body = Json {
            status: match self.status() {
                Status::Infeasible if self.unsupported().is_some() => "unsupported".to_owned(),
                status => status.to_string(),
            },
            objective: self.cost().map(Exact::from),
            lower_bound: solution.and_then(Solution::lower_bound).map(Exact::from),
            selected: self.evaluation.as_ref().map_or(&[], Evaluation::selected_names),
            sites: sites(problem, self.selected()),
            periods: if has_periods { Periods::new(&self.figures()) } else { Periods::default() },
            terms: Terms::new(self),
            mission: JsonMission::new(self),
            stats: Stats {
                nodes: stats.nodes,
                seconds: self.elapsed.map(|elapsed| elapsed.as_secs_f64()),
                nodes_to_best: stats.nodes_to_best,
                lp_iterations: stats.lp_iterations,
                threads: stats.threads.max(1),
            },
            search: (!is_given).then(|| search(self)),
            broken_rules: is_given.then(|| self.broken_rules()),
            validation: self.validation.as_ref().map(|validation| {
                let figures = validation.figures();
                let met = figures.missed().is_empty();
                JsonValidation { from: &validation.from, met, periods: Periods::new(&figures) }
            }),
        };
        document(body, warnings)
    }
}

fn search<'a>(report: &'a Report<'_>) -> Search<'a> {
    let (answer, solution) = (report.answer, report.solution);
    let conflict = answer.and_then(Answer::conflict);
    let stop = answer.map_or(solution.and_then(Solution::stop_reason), Answer::stop_reason);
    Search {
        method: report.method.as_deref(),
        stop_reason: stop_reason(stop),
        proof_dropped: solution.is_some_and(Solution::proof_dropped),
        rounding_hint: solution.and_then(Solution::rounding_hint),
        conflict: conflict.map(Conflict::descriptions),
        conflict_minimal: conflict.map(Conflict::is_minimal),
        study: answer.and_then(|answer| study(report.problem, &answer.finding)),
        margin_after_study: answer.and_then(|answer| margin_after_study(&answer.finding)),
    }
}

#[derive(Debug, Serialize)]
struct Site<'a> {
    name: &'a str,
    elevations: Map<String, Value>,
    serves: Vec<String>,
}

/// What each chosen site sees, if there are satellites.
fn sites<'a>(problem: &'a Problem, selection: &[usize]) -> Option<Vec<Site<'a>>> {
    let satellites = problem.satellites();
    let site = |&site: &usize| {
        let at = problem.positions()[site];
        let views = || satellites.iter().filter_map(move |satellite| Some((satellite, at?)));
        Site {
            name: &problem.site_names()[site],
            elevations: views().map(|(s, at)| (s.to_string(), s.elevation(at).into())).collect(),
            serves: views()
                .filter(|(s, at)| s.is_seen_from(*at))
                .map(|(s, _)| s.to_string())
                .collect(),
        }
    };
    (!satellites.is_empty()).then(|| selection.iter().map(site).collect())
}

fn study<'a>(problem: &Problem, finding: &'a Finding) -> Option<JsonStudy<'a>> {
    Some(match finding {
        Finding::Cheapest(_) => return None,
        Finding::Margin(margin) => JsonStudy::BestMargin {
            proven: margin.is_proven(),
            stop_reason: stop_reason(margin.stop_reason()),
        },
        Finding::Budget(max_cost, best) => JsonStudy::Budget {
            max_cost: max_cost.into(),
            availability: best.availability(),
            target: best.target().map(Exact::from),
            proven: best.is_proven(),
        },
        Finding::HeldOut(_, study) | Finding::HeldOutMargin(_, study, _) => {
            JsonStudy::HeldOut(held_out(problem, study))
        }
    })
}

/// That network need not be optimal for its margin to be the best.
fn margin_after_study(finding: &Finding) -> Option<JsonStudy<'_>> {
    let Finding::HeldOutMargin(.., margin) = finding else { return None };
    let stop = margin.stop_reason();
    Some(JsonStudy::BestMargin { proven: stop.is_none(), stop_reason: stop_reason(stop) })
}

fn held_out<'a>(problem: &Problem, study: &'a HeldOut) -> JsonHeldOut<'a> {
    let estimate = |(row, estimate): (usize, &'a Estimate)| JsonEstimate {
        name: estimate.name(),
        satellite: estimate.satellite().map(|satellite| satellite.to_string()),
        expected: estimate.expected(),
        lower_bound: estimate.lower_bound(),
        target: Some(Exact(estimate_target(problem, study, row))),
        supported: estimate.is_supported(),
    };
    JsonHeldOut {
        supported: study.is_supported(),
        confidence: study.confidence(),
        years: study.years(),
        periods: study.periods().iter().enumerate().map(estimate).collect(),
        plain_objective: study.plain_cost().map(Exact::from),
        extra_cost: study.extra_cost().map(Exact::from),
        reason: study.shortfall().map(ToString::to_string),
        supported_target: study.shortfall().and_then(Shortfall::supported_target).map(Exact::from),
    }
}
