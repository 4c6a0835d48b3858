//! A record's years: each by itself, and each left out of the design in turn.

use super::figures::Figures;
use super::percent;
use super::wording::{count, grouped, site_noun};
use crate::study::{Estimate, HeldOut, Year};
use crate::{Decimal, Period, Problem};

/// How the network fares in each year, if the record has several.
pub(super) fn each<'a>(figures: &Figures<'a>) -> Vec<(&'a Year, Figures<'a>)> {
    let years = figures.evaluation.map(|all| all.years()).filter(|years| years.len() > 1);
    let own = |year: &'a Year| Figures { periods: year.periods(), evaluation: None, ..*figures };
    years.into_iter().flatten().map(|year| (year, own(year))).collect()
}

/// `months are pooled over 10 years`, if some period has samples of several years.
pub(super) fn pooled(figures: &Figures<'_>) -> Option<String> {
    let (years, problem) = (figures.evaluation?.years(), figures.problem);
    let rows = &problem.requirements[..problem.period_rows];
    let has = |year: &&Year, name: &str| year.periods().iter().any(|period| period.name() == name);
    let recurs = |name: &str| years.iter().filter(|year| has(year, name)).count() > 1;
    let is_of = |kind: Period, name: &str| kind.of_a_year().any(|key| kind.name(key) == name);
    let is_pooled =
        |kind: Period| rows.iter().any(|row| is_of(kind, &row.name) && recurs(&row.name));
    let what = match (is_pooled(Period::Month), is_pooled(Period::Season)) {
        (true, true) => "months and seasons",
        (true, false) => "months",
        (false, true) => "seasons",
        (false, false) => rows.iter().any(|row| recurs(&row.name)).then_some("samples")?,
    };
    Some(format!("{what} are pooled over {}", count(years.len(), "year")))
}

/// `Target met in 7 of 10 years`, if there is a target. A partial year counts neither way.
pub(super) fn held(figures: &Figures<'_>) -> Option<String> {
    let evaluation = figures.evaluation.filter(|_| figures.targeted)?;
    let (met, whole) = (evaluation.years_met(), evaluation.whole_years());
    Some(match evaluation.years().len() - whole {
        0 => format!("Target met in {met} of {}", count(whole, "year")),
        partial => format!(
            "Target met in {met} of {} (the record has {partial} more only in part)",
            count(whole, "whole year")
        ),
    })
}

/// `The months are pooled over 10 years; the target held in 1 of 10 whole years.`
pub(super) fn caveat(figures: &Figures<'_>) -> Option<String> {
    let evaluation = figures.evaluation.filter(|it| it.years().len() > 1)?;
    let whole = count(evaluation.whole_years(), "whole year");
    let held =
        figures.targeted.then(|| format!("target held in {} of {whole}", evaluation.years_met()));
    let parts: Vec<_> = pooled(figures).into_iter().chain(held).collect();
    (!parts.is_empty()).then(|| format!("The {}.", parts.join("; the ")))
}

/// The year, its worst period, the availability there, its samples, and a verdict if it has one.
pub(super) fn cells(year: &Year, figures: &Figures<'_>) -> Vec<String> {
    let (period, reached) =
        figures.worst().map(|(row, reached)| (figures.label(row), reached)).unwrap_or_default();
    let name = format!("{}{}", year.year(), if year.is_partial() { " (in part)" } else { "" });
    let verdict = match figures.missed().len() {
        0 if year.is_partial() => "not counted".to_owned(),
        0 => "met".to_owned(),
        missed => format!("missed in {}", count(missed, "period")),
    };
    let mut cells = vec![name, period, reached, grouped(year.samples())];
    cells.extend(figures.targeted.then_some(verdict));
    cells
}

/// `80% confidence`.
pub(super) fn confidence(held_out: &HeldOut) -> String {
    let level = Decimal::try_from(held_out.confidence()).unwrap_or_default();
    format!("{} confidence", percent::exact(&level))
}

/// What the caution costs beside the plain optimum.
pub(super) fn price(problem: &Problem, held_out: &HeldOut) -> Option<String> {
    let plain = held_out.plain_cost()?;
    let amount = |cost| match problem.has_costs() {
        true => grouped(cost),
        false => count(cost, site_noun(problem)),
    };
    Some(match held_out.extra_cost() {
        None => format!("The plain optimum, which only fits the record, costs {}.", amount(plain)),
        Some(extra) if *extra == Decimal::ZERO => {
            "The caution costs nothing: the plain optimum costs the same.".to_owned()
        }
        Some(extra) => {
            format!(
                "The caution costs {} beyond the plain optimum's {}.",
                amount(extra),
                grouped(plain)
            )
        }
    })
}

/// The target that an estimate is judged by.
pub(super) fn estimate_target(problem: &Problem, held_out: &HeldOut, row: usize) -> Decimal {
    let target = held_out.periods()[row].bound.target();
    let mut stated = problem.goals.iter().map(|goal| &goal.availability);
    stated.find(|stated| stated.to_f64() == target).cloned().unwrap_or_default()
}

/// For each row: the period, the availability to expect, its lower bound, the target, the verdict.
pub(super) fn estimates(problem: &Problem, held_out: &HeldOut) -> Vec<Vec<String>> {
    let line = |(row, estimate): (usize, &Estimate)| {
        let target = estimate_target(problem, held_out, row);
        let decimals = percent::decimals(0.0, Some(&target));
        let verdict = Some((&target, estimate.is_supported()));
        let name = match estimate.satellite().filter(|_| problem.satellites().len() > 1) {
            Some(satellite) => format!("{} for {satellite}", estimate.name()),
            None => estimate.name().to_owned(),
        };
        vec![
            name,
            percent::reached(1.0 - estimate.expected(), None, decimals),
            percent::reached(1.0 - estimate.lower_bound(), verdict, decimals),
            percent::exact(&target),
            if estimate.is_supported() { "supported" } else { "not supported" }.to_owned(),
        ]
    };
    held_out.periods().iter().enumerate().map(line).collect()
}
