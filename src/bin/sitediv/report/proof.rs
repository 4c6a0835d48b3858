//! What was proved, and under which assumptions.

use site_diversity::Record;

use super::Report;
use super::html::Page;
use super::wording::{count, grouped, some_names};

/// Checking can take ten times as long as the solve, so a longer one is left to `sitediv verify`.
const MAX_SECONDS_TO_CHECK: f64 = 1.0;

/// The most names that a sentence lists.
const MAX_NAMES: usize = 20;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    page.section("proof", "What was proved");
    page.list("points", &claims(report));
    page.subheading("Under these assumptions");
    page.list("points", &assumptions(report));
    if !report.notes.is_empty() {
        page.subheading("Notes on the input");
        page.list("points", report.notes);
    }
}

fn claims(report: &Report<'_>) -> Vec<String> {
    let (solution, period) = (report.solution, report.period_noun());
    let mut claims = Vec::new();
    if let Some((cost, bound)) = solution.objective().zip(solution.lower_bound()) {
        claims.push(format!("The selection meets every {period}, in exact arithmetic."));
        let least = match report.problem.has_costs() {
            true => format!("No selection that does so costs less than {}", grouped(bound)),
            false => format!("No selection that does so has fewer than {}", report.budget(bound)),
        };
        let verdict =
            if cost == bound { "so this one is optimal" } else { "but one may beat this" };
        claims.push(format!("{least}, {verdict}."));
    } else {
        claims.push(format!(
            "All allowed candidates together miss a {period}, in exact arithmetic, so every \
             selection does."
        ));
    }
    claims.extend(report.margin_proven.filter(|_| solution.objective().is_some()).map(|proven| {
        let claim = "no selection of this cost has a better margin in its tightest period";
        format!("It is {}proved that {claim}.", if proven { "" } else { "not " })
    }));
    claims.push(certificate(report));
    let studies = report.studies;
    if studies.frontier.is_some() || !studies.importance.sites().is_empty() {
        let complete = studies.importance.is_complete()
            && studies.frontier.as_ref().is_none_or(|frontier| frontier.is_complete());
        let unless = if complete { "" } else { ", except where marked as unproven" };
        claims
            .push(format!("The studies on this page are exact{unless}. They have no certificate."));
    }
    claims
}

fn certificate(report: &Report<'_>) -> String {
    let how = "the option --certificate saves it, and the command “sitediv verify” checks it";
    match report.solution.certificate() {
        None if report.solution.proof_dropped() => {
            "The certificate outgrew its memory budget and was dropped.".to_owned()
        }
        None => "This run recorded no certificate.".to_owned(),
        Some(_) if report.seconds > MAX_SECONDS_TO_CHECK => {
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
        assumptions.push(
            "The link is up whenever one chosen site is clear. Handovers are instant, and the \
             satellite is in view of every site."
                .to_owned(),
        );
    }
    assumptions.push(match problem.has_costs() {
        true => "Every number is the decimal that was written, and costs add up.".to_owned(),
        false => "Every number is the decimal that was written, and all candidates cost the same."
            .to_owned(),
    });
    for (verb, sites) in [("Required", problem.required()), ("Excluded", problem.excluded())] {
        if !sites.is_empty() {
            let names = sites.iter().map(|&site| problem.site_names()[site].as_str());
            assumptions.push(format!("{verb}: {}.", some_names(names, MAX_NAMES)));
        }
    }
    assumptions
}

fn of_record(report: &Report<'_>, record: &Record) -> Vec<String> {
    let samples = count(record.sample_counts().iter().sum::<usize>(), "sample");
    let check = match report.validation {
        Some((date, _)) => format!("the samples from {date} on were held back to test it"),
        None => "the option --validate-from tests it on samples that it has not seen".to_owned(),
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
