//! The result of `solve`, as text and as JSON.

use serde::Serialize;
use site_diversity::study::{Evaluation, Margin};
use site_diversity::{Problem, Solution, Status};

use super::Method;
use crate::figures::{self, Figures};
use crate::json::{self, Exact};
use crate::limits::stopped;
use crate::{Outcome, text};

pub(super) struct Answer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) method: Method,
    pub(super) solution: &'a Solution,
    pub(super) margin: Option<&'a Margin>,
    pub(super) seconds: f64,
    /// Absent if the problem is infeasible.
    pub(super) evaluation: Option<Evaluation>,
    pub(super) validation: Option<Validation<'a>>,
}

/// The selection on the samples that its design never saw.
pub(super) struct Validation<'a> {
    pub(super) from: &'a str,
    pub(super) problem: Problem,
    pub(super) evaluation: Evaluation,
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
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

impl Answer<'_> {
    fn figures(&self) -> Figures<'_> {
        Figures {
            problem: self.problem,
            periods: self.solution.periods(),
            tightest: self.solution.tightest_period(),
            targeted: true,
            evaluation: self.evaluation.as_ref(),
        }
    }

    pub(super) fn json(&self) -> Json<'_> {
        let (solution, stats) = (self.solution, self.solution.stats());
        Json {
            answer: json::Answer {
                status: solution.status().to_string(),
                objective: solution.objective().map(Exact::from),
                lower_bound: solution.lower_bound().map(Exact::from),
                selected: solution.selected_names(),
                periods: json::Periods::new(&self.figures()),
                stats: json::Stats {
                    nodes: stats.nodes,
                    seconds: self.seconds,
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
            validation: self.validation.as_ref().map(|validation| JsonValidation {
                from: validation.from,
                met: validation.evaluation.is_met(),
                periods: json::Periods::new(&validation.figures()),
            }),
        }
    }

    pub(super) fn text(&self) -> Outcome<String> {
        let (problem, solution, figures) = (self.problem, self.solution, self.figures());
        let Some(bound) = solution.lower_bound() else {
            let allowed = if problem.excluded().is_empty() { "" } else { "allowed " };
            let (noun, misses) = (figures::noun(problem), figures.misses().unwrap_or_default());
            return Ok(format!(
                "Infeasible: even with every {allowed}{noun}, the target is missed in {misses}\n{}",
                figures.text()
            ));
        };
        let size = figures::size(problem, solution.selected())?;
        let mut text = match (solution.status(), solution.stop_reason()) {
            (Status::Optimal, _) => format!("Optimal: {size}\n"),
            (_, Some(reason)) => {
                format!("Feasible: {size}; not proven optimal, {}\n", stopped(reason))
            }
            (_, None) => format!("Feasible: {size}; not proven optimal, found by a heuristic\n"),
        };
        text += &figures::sites(problem, solution.selected())?;
        text += &figures.text();
        text += &format!("Proven lower bound: {}\n", figures::amount(problem, bound));
        match self.margin.map(Margin::stop_reason) {
            Some(None) => text += "Margin: proven the best of all the cheapest selections\n",
            Some(Some(reason)) => text += &format!("Margin: the best found, {}\n", stopped(reason)),
            None => {}
        }
        let (nodes, time) = (solution.stats().nodes, text::duration(self.seconds));
        text += &format!("Search: {} in {time}\n", text::count(nodes, "node"));
        Ok(text + &self.validation.as_ref().map(Validation::text).unwrap_or_default())
    }
}

impl Validation<'_> {
    fn figures(&self) -> Figures<'_> {
        Figures::of(&self.problem, &self.evaluation)
    }

    fn text(&self) -> String {
        let figures = self.figures();
        let verdict = match figures.misses() {
            Some(misses) => format!("target missed in {misses}"),
            None => "target met in every period".to_owned(),
        };
        format!("\nValidation from {}: {verdict}\n{}", text::safe(self.from), figures.text())
    }
}
