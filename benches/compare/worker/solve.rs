//! Solves a problem with this crate.

use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};
use site_diversity::queue::{BestBound, Fifo};
use site_diversity::{BranchAndBound, Decimal, Error, Problem, Settings, Solution, Status};

use crate::{Outcome, measure};

/// The two sides of a comparison take at least this many turns, for at least this long.
const TURNS: usize = 5;
const TURNS_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Method {
    #[default]
    Default,
    Paper,
    BreadthFirst,
    BestBound,
}

/// What is left out is as a user gets it by default.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Options {
    limit: f64,
    #[serde(default)]
    method: Method,
    threads: Option<usize>,
    certificate: Option<bool>,
    queue_budget: Option<usize>,
    /// Whether to check the certificate afterwards, on a clock of its own.
    #[serde(default)]
    verify: bool,
    repeat: Option<f64>,
}

impl Options {
    pub(crate) fn run(&self, problem: &Problem) -> Outcome<Value> {
        let (settings, repeat) = (self.settings()?, self.repeat.unwrap_or(measure::REPEAT));
        let run = measure::median(repeat, || self.solve(problem, settings.clone()))?;
        let solution = &run.value;
        if solution.objective().is_some() && !problem.is_feasible(solution.selected())? {
            return Err("the selection is not feasible".into());
        }
        let check = (solution.certificate().filter(|_| self.verify))
            .map(|certificate| measure::median(0.0, || certificate.verify(problem)))
            .transpose()?;
        if check.as_ref().is_some_and(|check| check.value.lower_bound() != solution.lower_bound()) {
            return Err("the certificate proves another bound".into());
        }
        Ok(json!({
            "status": match solution.status() {
                Status::Optimal => "optimal",
                Status::Infeasible => "infeasible",
                _ => "stopped",
            },
            "stop": solution.stop_reason().map(|reason| reason.to_string()),
            "seconds": run.first_seconds,
            "repeated_seconds": run.seconds,
            "objective": solution.objective().map(Decimal::to_f64),
            "bound": solution.lower_bound().map(Decimal::to_f64),
            "selected": solution.selected(),
            "sites": problem.site_names().len(),
            "nodes": solution.stats().nodes,
            "peak_mb": run.peak_mb,
            "proof_dropped": solution.proof_dropped(),
            "check_seconds": check.map(|check| check.first_seconds),
        }))
    }

    /// Solves with these options and with `other` in turn, so that a change in the machine's speed
    /// falls on both alike. The ratio is the median, over the turns, of this time over the other.
    pub(crate) fn compare(&self, other: &Self, problem: &Problem) -> Outcome<Value> {
        let (began, mut turns, mut selections) = (Instant::now(), Vec::new(), [None, None]);
        while turns.len() < TURNS || began.elapsed() < TURNS_TIME {
            let mut seconds = [0.0; 2];
            for side in [turns.len() % 2, 1 - turns.len() % 2] {
                let options = [self, other][side];
                let settings = options.settings()?;
                let run = measure::median(0.0, || options.solve(problem, settings.clone()))?;
                let selected = run.value.selected();
                if run.value.status() != Status::Optimal {
                    return Err("a solve did not reach the optimum".into());
                } else if selections[side].get_or_insert_with(|| selected.to_vec()) != selected {
                    return Err("two runs with the same settings chose different sites".into());
                }
                seconds[side] = run.seconds;
            }
            turns.push(seconds);
        }
        let side = |side: usize| measure::middle(turns.iter().map(|turn| turn[side]));
        Ok(json!({
            "status": "compared",
            "seconds": side(0),
            "other_seconds": side(1),
            "ratio": measure::middle(turns.iter().map(|[this, other]| this / other)),
        }))
    }

    fn settings(&self) -> Outcome<Settings> {
        let mut settings = Settings::new().time_limit(Duration::try_from_secs_f64(self.limit)?);
        settings = self.threads.into_iter().fold(settings, Settings::threads);
        settings = self.certificate.into_iter().fold(settings, Settings::certificate);
        Ok(self.queue_budget.into_iter().fold(settings, Settings::queue_budget))
    }

    /// The solver is made afresh, so that no run gains from an earlier one's buffers.
    fn solve(&self, problem: &Problem, settings: Settings) -> Result<Solution, Error> {
        let default = || BranchAndBound::new().with_settings(settings.clone());
        match self.method {
            Method::Default => default().solve(problem),
            Method::Paper => BranchAndBound::paper().with_settings(settings).solve(problem),
            Method::BreadthFirst => default().with_queue(Fifo::new()).solve(problem),
            Method::BestBound => default().with_queue(BestBound::new()).solve(problem),
        }
    }
}
