//! What was proved, and the notes on the input.

use std::time::Duration;

use super::html::Page;
use super::studies::Studies;
use crate::Solution;
use crate::report::answer::Report;
use crate::report::percent;
use crate::report::wording::period_noun;

/// Checking can take ten times as long as the solve, so a longer one is left to `sitediv verify`.
const MAX_TIME_TO_CHECK: Duration = Duration::from_secs(1);

pub(super) fn write(report: &Report<'_>, studies: &Studies, page: &mut Page) {
    if let Some(solution) = report.solution.filter(|_| report.unsupported().is_none()) {
        page.section("proof", "What was proved");
        page.list("points", &claims(report, solution, studies));
        page.caption("All this holds under the assumptions above. Every number is the decimal that was written.");
    }
    if !report.notes.is_empty() {
        page.section("notes", "Notes on the input");
        page.list("points", &report.notes);
    }
}

fn claims(report: &Report<'_>, solution: &Solution, studies: &Studies) -> Vec<String> {
    let (problem, period) = (report.problem, period_noun(report.problem));
    let rules = if problem.rules().is_empty() { "" } else { " and every rule" };
    let least = |bound| match problem.has_costs() {
        true => format!("costs less than {}", report.money(bound)),
        false => format!("has fewer than {}", report.budget(bound)),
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
    if problem.correlation().is_some() {
        let scope = "All that is about the problem's fixed sample, together with the same target \
                     for independent sites. The availabilities on this page are estimates.";
        claims.push(scope.to_owned());
    }
    if let Some((max_cost, best)) = report.max_cost() {
        let target = best.target().map(percent::exact).unwrap_or_default();
        claims.insert(0, format!("The certificate is for a target of {target}."));
        claims.push(format!(
            "It is {}proved that nothing within {} has a better worst period. That is no part of \
             the certificate.",
            if best.is_proven() { "" } else { "not " },
            report.budget(max_cost),
        ));
    }
    claims.extend(report.margin().filter(|_| report.cost().is_some()).map(|margin| {
        let claim = "no selection of this cost has a better margin in its tightest period";
        let is_proven =
            margin.is_proven() || (report.held_out().is_some() && margin.stop_reason().is_none());
        format!("It is {}proved that {claim}.", if is_proven { "" } else { "not " })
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
