//! The keywords that say which network is wanted, and how to search for it.

use std::time::{Duration, Instant};

use pyo3::prelude::*;
use site_diversity::report::History;
use site_diversity::study::{self, Question};
use site_diversity::tree::Tree;
use site_diversity::{Decimal, Method, Settings, ToDecimal};

use crate::answer::{Answer, Found};
use crate::error::{detached, input, of};
use crate::options::{self, Options};
use crate::problem::Problem;
use crate::rules;
use crate::watch::{Outcome, watched};

/// The most nodes that a tree shows.
const TREE_NODES: u64 = 100_000;

#[pyfunction]
pub(crate) fn evaluate(py: Python<'_>, asked: &Problem, mut options: Options) -> PyResult<Answer> {
    detached(py, || {
        let sites = rules::indices(&asked.problem, "site", &options.all("site"))?;
        options.finish()?;
        Answer::of(asked, Found::Given(sites), Duration::ZERO)
    })
}

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    asked: &Problem,
    previous: Option<&Answer>,
    mut options: Options,
    show: Option<Py<PyAny>>,
) -> Outcome<Answer> {
    let gap = options.read("gap", gap)?;
    let (key, question) = question(&mut options, gap.is_some())?;
    let (certificate, has_tree) =
        (options.flag("certificate")?, options.flag("tree")? == Some(true));
    let method = method(&mut options)?;
    let is_study = !matches!(question, Question::Cheapest | Question::BestMargin);
    let misfits = [
        ("certificate", certificate == Some(true) && !method.branches()),
        ("threads", options.has("threads") && !method.branches()),
        ("previous", previous.is_some() && !method.branches()),
        ("tree", has_tree && !method.branches()),
        (key, question == Question::BestMargin && !method.is_exact()),
        ("gap", gap.is_some() && !method.is_exact()),
    ];
    if let Some((key, _)) = misfits.iter().find(|misfit| misfit.1) {
        return Err(input(format!("{key} does not apply to the method {method}")));
    } else if is_study && (has_tree || method != Method::default()) {
        return Err(input(format!("{key} needs the default method and parts, and has no tree")));
    } else if previous.is_some() && matches!(question, Question::MaxCost(_)) {
        return Err(input("previous does not go with max_cost"));
    }

    watched(py, options, show, |watch| {
        let problem = &asked.problem;
        question.check(problem).map_err(of(key))?;
        if asked.has_target && matches!(question, Question::MaxCost(_)) {
            return Err(input("max_cost takes the place of availability; give one of them"));
        }
        let validation = asked.validation()?.map(Box::new);
        let settings = watch.left(0).certificate(certificate.unwrap_or(method.branches()));
        let control = watch.control(&settings.gap_limit(gap.unwrap_or(0.0)));
        let (mut history, mut tree, started) =
            (History::new(), has_tree.then(Tree::new), Instant::now());
        let answer = study::answer(problem, &question, control, |problem, settings| {
            let settings = settings.node_events(if has_tree { TREE_NODES } else { 0 });
            let settings =
                previous.and_then(Answer::solution).into_iter().fold(settings, Settings::previous);
            method.solve(problem, settings, |progress| {
                history.record(progress);
                tree.iter_mut().for_each(|tree| tree.record(progress));
                watch.observe(progress)
            })
        });
        let (answer, elapsed) = (answer.map_err(input)?.into(), started.elapsed());
        let (method, tree) = (method.to_string(), tree.as_ref().map(Tree::to_dot));
        Answer::of(asked, Found::Solved { answer, method, history, tree, validation }, elapsed)
    })
}

fn method(options: &mut Options) -> PyResult<Method> {
    let parts = [
        ("branch", Method::with_branch_rule as fn(Method, &str) -> _),
        ("queue", Method::with_queue),
        ("heuristic", Method::with_heuristic),
        ("lp", Method::with_lp),
    ];
    let method = options.text("method")?.map(|name| name.parse()).transpose().map_err(input)?;
    let method =
        parts.into_iter().try_fold(method.unwrap_or_default(), |method, (key, swap)| {
            options.text(key)?.map_or(Ok(method), |name| swap(method, &name).map_err(input))
        })?;
    options.flag("strategies")?.into_iter().try_fold(method, Method::with_strategies).map_err(input)
}

/// With the keyword that asks it.
fn question(options: &mut Options, has_gap: bool) -> PyResult<(&'static str, Question)> {
    let level = options.read("confidence", options::level)?.map(|level| level.to_f64());
    let has_margin = options.flag("best_margin")? == Some(true);
    let confidence = if has_margin { Question::ConfidenceWithMargin } else { Question::Confidence };
    let questions = [
        ("max_cost", options.read("max_cost", str::parse)?.map(Question::MaxCost)),
        ("confidence", level.map(confidence)),
        ("best_margin", (has_margin && level.is_none()).then_some(Question::BestMargin)),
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
