//! The result of `solve`, as a report and as JSON.

use std::time::Duration;

use serde::Serialize;
use site_diversity::report::Report;
use site_diversity::study::{self, Margin};
use site_diversity::{Problem, Solution};

use super::method::Method;
use crate::Outcome;
use crate::json::{self, Exact};

pub(super) struct Answer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) method: Method,
    pub(super) solution: &'a Solution,
    pub(super) margin: Option<&'a Margin>,
    pub(super) elapsed: Duration,
    /// The date from which samples were held back, and the problem on those.
    pub(super) validation: Option<(&'a str, &'a Problem)>,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    answer: json::Answer<'a>,
    method: String,
    stop_reason: Option<String>,
    proof_dropped: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_margin: Option<JsonMargin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    validation: Option<JsonValidation<'a>>,
}

#[derive(Serialize)]
struct JsonMargin {
    proven: bool,
    stop_reason: Option<String>,
}

#[derive(Serialize)]
struct JsonValidation<'a> {
    from: &'a str,
    met: bool,
    #[serde(flatten)]
    periods: json::Periods<'a>,
}

impl<'a> Answer<'a> {
    pub(super) fn report(&self) -> Outcome<Report<'a>> {
        let report = Report::new(self.problem, self.solution)?;
        let report = report.method(self.method.to_string()).elapsed(self.elapsed);
        let report = self.margin.into_iter().fold(report, Report::margin);
        Ok(match self.validation {
            Some((from, problem)) => report.validation(from, problem)?,
            None => report,
        })
    }

    pub(super) fn print_json(&self, warnings: &[String]) -> Outcome<()> {
        let (problem, solution, stats) = (self.problem, self.solution, self.solution.stats());
        let evaluate = |problem| {
            solution.objective().map(|_| study::evaluate(problem, solution.selected())).transpose()
        };
        let evaluation = evaluate(problem)?;
        let unseen = self.validation.map_or(Ok(None), |(_, problem)| evaluate(problem))?;
        let body = Json {
            answer: json::Answer {
                status: solution.status().to_string(),
                objective: solution.objective().map(Exact::from),
                lower_bound: solution.lower_bound().map(Exact::from),
                selected: solution.selected_names(),
                sites: json::sites(problem, solution.selected()),
                periods: match &evaluation {
                    Some(evaluation) => json::Periods::of(problem, evaluation, true),
                    None => json::Periods::of_all_sites(problem, solution),
                },
                stats: json::Stats {
                    nodes: stats.nodes,
                    seconds: self.elapsed.as_secs_f64(),
                    nodes_to_best: stats.nodes_to_best,
                    lp_iterations: stats.lp_iterations,
                    threads: stats.threads,
                },
            },
            method: self.method.to_string(),
            stop_reason: json::stop_reason(solution.stop_reason()),
            proof_dropped: solution.proof_dropped(),
            best_margin: self.margin.map(|margin| JsonMargin {
                proven: margin.is_proven(),
                stop_reason: json::stop_reason(margin.stop_reason()),
            }),
            validation: self.validation.zip(unseen.as_ref()).map(|((from, problem), unseen)| {
                let periods = json::Periods::of(problem, unseen, true);
                JsonValidation { from, met: unseen.is_met(), periods }
            }),
        };
        json::print(body, warnings)
    }
}
