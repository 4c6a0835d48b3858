//! The keywords that say which network is wanted, and how to search for it.

use std::time::Instant;

use pyo3::prelude::*;
use site_diversity::report::History;
use site_diversity::study::{self, Question};
use site_diversity::{Decimal, ToDecimal};

use crate::answer::{Answer, Found};
use crate::error::{input, of};
use crate::options::{self, Options};
use crate::problem::Problem;
use crate::watch::{Outcome, watched};

pub(crate) fn solve(
    py: Python<'_>,
    asked: &Problem,
    mut options: Options,
    show: Option<Py<PyAny>>,
) -> Outcome<Answer> {
    let gap = options.read("gap", gap)?;
    let (key, question) = question(&mut options, gap.is_some())?;
    let certificate = options.flag("certificate")?.unwrap_or(true);
    let method = options.text("method")?.unwrap_or("default".to_owned());
    watched(py, options, show, |watch| {
        let problem = &asked.problem;
        question.check(problem).map_err(of(key))?;
        if asked.has_target && matches!(question, Question::MaxCost(_)) {
            return Err(input("max_cost takes the place of availability; give one of them"));
        }
        let validation = asked.validation()?;
        let settings = watch.left(0).certificate(certificate).gap_limit(gap.unwrap_or(0.0));
        let (mut history, started) = (History::new(), Instant::now());
        let answer = study::answer(problem, &question, watch.control(&settings), |it, settings| {
            site_diversity::BranchAndBound::new().with_settings(settings).solve_observed(
                it,
                |progress| {
                    history.record(progress);
                    watch.observe(progress)
                },
            )
        });
        let (answer, elapsed) = (answer.map_err(input)?.into(), started.elapsed());
        Answer::of(asked, Found::Solved { answer, method, history, validation }, elapsed)
    })
}

/// With the keyword that asks it.
fn question(options: &mut Options, has_gap: bool) -> PyResult<(&'static str, Question)> {
    let level = options.read("confidence", options::level)?;
    let questions = [
        ("max_cost", options.read("max_cost", str::parse)?.map(Question::MaxCost)),
        ("confidence", level.map(|level| Question::Confidence(level.to_f64()))),
        (
            "best_margin",
            options.flag("best_margin")?.filter(|&on| on).map(|_| Question::BestMargin),
        ),
        ("gap", has_gap.then_some(Question::Cheapest)),
    ];
    let mut asked = questions.into_iter().filter_map(|(key, question)| Some((key, question?)));
    match (asked.next(), asked.next()) {
        (Some((first, _)), Some((second, _))) => {
            Err(input(format!("{first} does not go with {second}")))
        }
        (only, _) => Ok(only.unwrap_or(("availability", Question::Cheapest))),
    }
}

/// A bare 1 could mean 1% as well as 100%.
fn gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.to_probability().ok();
    let gap = gap.filter(|gap| *gap < Decimal::ONE || text.ends_with('%') && *gap == Decimal::ONE);
    gap.map(|gap| gap.to_f64()).ok_or("write it as 0.01 or \"1%\"")
}
