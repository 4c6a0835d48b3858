//! What was proved, and under which assumptions.

use std::time::Duration;

use super::html::Page;
use super::studies::Studies;
use crate::report::answer::Report;
use crate::report::percent;
use crate::report::wording::{budget, count, grouped, names, period_noun, some_names};
use crate::{Problem, Record, Solution};

/// Checking can take ten times as long as the solve, so a longer one is left to `sitediv verify`.
const MAX_TIME_TO_CHECK: Duration = Duration::from_secs(1);

/// The most names that a sentence lists.
const MAX_NAMES: usize = 20;

pub(super) fn write(report: &Report<'_>, studies: &Studies, page: &mut Page) {
    match report.solution.filter(|_| report.unsupported().is_none()) {
        Some(solution) => {
            page.section("proof", "What was proved");
            page.list("points", &claims(report, solution, studies));
            page.subheading("Under these assumptions");
        }
        None => page.section("proof", "What is assumed"),
    }
    page.list("points", &assumptions(report));
    if !report.notes.is_empty() {
        page.subheading("Notes on the input");
        page.list("points", &report.notes);
    }
}

fn claims(report: &Report<'_>, solution: &Solution, studies: &Studies) -> Vec<String> {
    let (problem, period) = (report.problem, period_noun(report.problem));
    let rules = if problem.rules().is_empty() { "" } else { " and every rule" };
    let least = |bound| match problem.has_costs() {
        true => format!("costs less than {}", grouped(bound)),
        false => format!("has fewer than {}", budget(problem, bound)),
    };
    let mut claims = match (solution.objective(), solution.lower_bound()) {
        (Some(cost), Some(bound)) => {
            let verdict = match report.held_out() {
                _ if cost == bound => "so this one is optimal",
                Some(_) => "and this one costs more, to hold in other years",
                None => "but one may beat this",
            };
            vec![
                format!("The selection meets every {period}{rules}, in exact arithmetic."),
                format!("No selection that does so {}, {verdict}.", least(bound)),
            ]
        }
        (None, Some(bound)) => vec![format!(
            "No selection that meets every {period}{rules} {}. There may be none at all.",
            least(bound)
        )],
        _ if report.figures().misses().is_some() => vec![format!(
            "All allowed candidates together miss a {period}, in exact arithmetic, so every \
             selection does."
        )],
        _ => vec![format!("No selection meets every {period}{rules}.")],
    };
    if let Some((max_cost, best)) = report.max_cost() {
        let target = best.target().map(percent::exact).unwrap_or_default();
        claims.insert(0, format!("The certificate is for a target of {target}."));
        claims.push(format!(
            "It is {}proved that nothing within {} has a better worst period. That is no part of \
             the certificate.",
            if best.is_proven() { "" } else { "not " },
            budget(problem, max_cost),
        ));
    }
    claims.extend(report.margin().filter(|_| report.cost().is_some()).map(|margin| {
        let claim = "no selection of this cost has a better margin in its tightest period";
        format!("It is {}proved that {claim}.", if margin.is_proven() { "" } else { "not " })
    }));
    claims.push(certificate(report, solution));
    let frontier = studies.frontier.as_ref().map(|frontier| frontier.is_complete());
    let importance = studies.importance.as_ref().map(|importance| importance.is_complete());
    if let Some(complete) = frontier.into_iter().chain(importance).min() {
        let unless = if complete { "" } else { ", except where marked as unproven" };
        claims
            .push(format!("The studies on this page are exact{unless}. They have no certificate."));
    }
    claims
}

fn certificate(report: &Report<'_>, solution: &Solution) -> String {
    let how = "“sitediv solve --certificate” saves it, and “sitediv verify” checks it";
    match solution.certificate() {
        None if solution.proof_dropped() => {
            "The certificate outgrew its memory budget and was dropped.".to_owned()
        }
        None => "This run recorded no certificate.".to_owned(),
        Some(_) if report.elapsed > Some(MAX_TIME_TO_CHECK) => {
            format!(
                "The search recorded a certificate, which was not checked for this page: {how}."
            )
        }
        Some(certificate) => match certificate.verify(report.problem) {
            Ok(_) => format!(
                "A checker that shares no code with the search has confirmed the certificate of \
                 this answer in integer arithmetic. For your own copy, {how}."
            ),
            Err(rejection) => format!("THE CHECKER REJECTED THE CERTIFICATE: {rejection}."),
        },
    }
}

fn assumptions(report: &Report<'_>) -> Vec<String> {
    let problem = report.problem;
    let mut assumptions = Vec::new();
    if problem.table().is_some() {
        assumptions.push(
            "The sites are blocked independently of each other, with the table's probabilities. \
             The command “sitediv evaluate --record” tests a network against real, correlated weather."
                .to_owned(),
        );
    }
    if let Some(record) = problem.record() {
        assumptions.extend(of_record(report, record));
    }
    if problem.program().is_none() {
        assumptions.push(link(problem));
    }
    assumptions.push(match problem.has_costs() {
        true => "Every number is the decimal that was written, and costs add up.".to_owned(),
        false => "Every number is the decimal that was written, and all candidates cost the same."
            .to_owned(),
    });
    for (verb, sites) in [("Required", problem.required()), ("Excluded", problem.excluded())] {
        if !sites.is_empty() {
            let names = names(problem, sites);
            assumptions.push(format!("{verb}: {}.", some_names(names, MAX_NAMES)));
        }
    }
    assumptions
}

fn link(problem: &Problem) -> String {
    let clear = match problem.min_clear() {
        1 => "one chosen site is".to_owned(),
        sites => format!("{sites} chosen sites are"),
    };
    let view = if problem.satellites().is_empty() {
        "the satellite is in view of every site"
    } else {
        "a site serves at once every satellite that stands high enough over a flat horizon"
    };
    format!("The link is up whenever {clear} clear. Handovers are instant, and {view}.")
}

fn of_record(report: &Report<'_>, record: &Record) -> Vec<String> {
    let samples = count(record.sample_counts().iter().sum::<usize>(), "sample");
    let check = match &report.validation {
        Some(rest) => format!("the samples from {} on were held back to test it", rest.from),
        None if report.held_out().is_some() => {
            "the estimates on this page allow for that".to_owned()
        }
        None => "“sitediv solve --confidence” designs for years that it has not seen".to_owned(),
    };
    let mut assumptions = vec![
        format!(
            "The weather to come is like the record's {samples}. Nothing is assumed about how the \
             sites are correlated. A design fitted to a record flatters itself: {check}."
        ),
        format!(
            "Missing values count as blocked ({} here). Samples dropped for want of reports: {}.",
            grouped(record.missing_values()),
            grouped(record.dropped_samples()),
        ),
    ];
    let unresolved = report.problem.unresolved_periods();
    if !unresolved.is_empty() {
        let names = unresolved.iter().map(|&period| record.period_names()[period].as_str());
        let names = some_names(names, MAX_NAMES);
        assumptions.push(format!("Too few samples to tell the target from 100%: {names}."));
    }
    assumptions
}
