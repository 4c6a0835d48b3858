//! What `solve --json` prints.

use serde::Serialize;
use site_diversity::study::{self, Conflict, Estimate, HeldOut, Shortfall};
use site_diversity::{Problem, Solution};

use super::answer::{Answer, Finding};
use crate::Outcome;
use crate::json::{self, Exact, Periods};

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    answer: json::Answer<'a>,
    method: String,
    stop_reason: Option<String>,
    proof_dropped: bool,
    conflict: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict_minimal: Option<bool>,
    #[serde(flatten)]
    study: Option<JsonStudy<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    validation: Option<JsonValidation<'a>>,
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

pub(super) fn print(answer: &Answer<'_>, warnings: &[String]) -> Outcome<()> {
    let (problem, finding) = (answer.problem, &answer.finding);
    let (solution, network) = (finding.solution(), finding.network());
    let evaluate =
        |problem| network.map(|network| study::evaluate(problem, network.selected())).transpose();
    let evaluation = evaluate(problem)?;
    let unseen = answer.validation.map_or(Ok(None), |(_, problem)| evaluate(problem))?;
    let stats = solution.map(Solution::stats).unwrap_or_default();
    let targeted = !matches!(finding, Finding::Budget(..));
    let body = Json {
        answer: json::Answer {
            status: finding.status().0,
            objective: network.and_then(Solution::objective).map(Exact::from),
            lower_bound: solution.and_then(Solution::lower_bound).map(Exact::from),
            selected: network.map_or(&[], Solution::selected_names),
            sites: json::sites(problem, network.map_or(&[], Solution::selected)),
            periods: match (&evaluation, solution) {
                (Some(evaluation), _) => Periods::of(problem, evaluation, targeted),
                (None, Some(none)) if none.objective().is_none() => {
                    Periods::of_all_sites(problem, none)
                }
                (None, _) => Periods::default(),
            },
            stats: json::Stats {
                nodes: stats.nodes,
                seconds: answer.elapsed.as_secs_f64(),
                nodes_to_best: stats.nodes_to_best,
                lp_iterations: stats.lp_iterations,
                threads: stats.threads.max(1),
            },
        },
        method: answer.method.to_string(),
        stop_reason: json::stop_reason(finding.stop_reason()),
        proof_dropped: solution.is_some_and(Solution::proof_dropped),
        conflict: answer.conflict.as_ref().map(Conflict::descriptions),
        conflict_minimal: answer.conflict.as_ref().map(Conflict::is_minimal),
        study: study(problem, finding),
        validation: answer.validation.zip(unseen.as_ref()).map(|((from, problem), unseen)| {
            let periods = Periods::of(problem, unseen, true);
            JsonValidation { from, met: unseen.is_met(), periods }
        }),
    };
    json::print(body, warnings)
}

fn study<'a>(problem: &Problem, finding: &'a Finding) -> Option<JsonStudy<'a>> {
    Some(match finding {
        Finding::Cheapest(_) => return None,
        Finding::Margin(margin) => JsonStudy::BestMargin {
            proven: margin.is_proven(),
            stop_reason: json::stop_reason(margin.stop_reason()),
        },
        Finding::Budget(max_cost, best) => JsonStudy::Budget {
            max_cost: max_cost.into(),
            availability: best.availability(),
            target: best.target().map(Exact::from),
            proven: best.is_proven(),
        },
        Finding::HeldOut(_, study) => JsonStudy::HeldOut(held_out(problem, study)),
    })
}

fn held_out<'a>(problem: &Problem, study: &'a HeldOut) -> JsonHeldOut<'a> {
    let estimate = |(row, estimate): (usize, &'a Estimate)| JsonEstimate {
        name: estimate.name(),
        satellite: estimate.satellite().map(|satellite| satellite.to_string()),
        expected: estimate.expected(),
        lower_bound: estimate.lower_bound(),
        target: problem.target(row % problem.period_names().len()).as_ref().map(Exact::from),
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
