//! The results of the trade studies.

use super::answer::headline;
use super::layout::{Align, columns, wrapped};
use super::selection::amount;
use super::stopped;
use crate::report::answer::Report;
use crate::report::figures::Figures;
use crate::report::percent;
use crate::report::wording::{count, escaped, list, names, site_noun};
use crate::study::{Frontier, Importance, Point, SiteImportance};
use crate::{Error, Problem, Solution, StopReason};

/// Up to this many sites are always named in full.
const SHORT_SELECTION: usize = 6;

/// The points of a frontier, as a table.
pub fn frontier(problem: &Problem, frontier: &Frontier) -> String {
    let points = frontier.points();
    let proven = points.iter().filter(|point| point.is_proven()).count();
    let all = count(points.len(), "point");
    let headline = match frontier.stop_reason() {
        None if points.is_empty() => {
            let keeps = if problem.rules().is_empty() { "" } else { "keeps the rules and " };
            return format!(
                "Frontier: no points, since no selection within the budget {keeps}is better than none\n"
            );
        }
        Some(reason) if points.is_empty() => {
            return format!("Frontier, {}: no points yet\n", stopped(reason));
        }
        None => format!("Frontier: {all}, all proven"),
        Some(reason) => format!("Frontier, {}: {all}, {proven} proven", stopped(reason)),
    };
    let headings = [
        (if problem.has_costs() { "cost" } else { "sites" }, Align::Right),
        ("worst period", Align::Left),
        ("outage", Align::Right),
        ("", Align::Left),
        ("selection", Align::Left),
    ];
    let before = std::iter::once(&[][..]).chain(points.iter().map(Point::selected_names));
    let rows = points.iter().zip(before).map(|(point, before)| {
        vec![
            point.cost().to_string(),
            percent::of_outage(point.outage()),
            format!("{:.2e}", point.outage()),
            if point.is_proven() { "" } else { "unproven" }.to_owned(),
            selection(before, point.selected_names()),
        ]
    });
    format!("{headline}\n\n{}", columns(&headings, rows))
}

/// A long selection that differs little from the one before it is given by the difference.
fn selection(before: &[String], after: &[String]) -> String {
    let added: Vec<_> = after.iter().filter(|name| !before.contains(name)).collect();
    let gone: Vec<_> = before.iter().filter(|name| !after.contains(name)).collect();
    if after.len() <= SHORT_SELECTION || added.is_empty() || added.len() + gone.len() >= after.len()
    {
        list(after)
    } else if gone.is_empty() {
        format!("as above, with {}", list(added))
    } else {
        format!("as above, with {}; without {}", list(added), list(gone))
    }
}

/// Optimal selections, with the sites that all of them have set apart. The list is `complete`, or
/// ended for `stop_reason`, or else was cut off by the caller.
///
/// # Errors
/// If an index is out of range.
pub fn alternatives(
    problem: &Problem,
    selections: &[Vec<usize>],
    complete: bool,
    stop_reason: Option<StopReason>,
) -> Result<String, Error> {
    let checked = selections.iter().map(|sites| problem.sites().checked(sites, "selections"));
    let selections = checked.collect::<Result<Vec<_>, _>>()?;
    let stop = stop_reason.map(stopped);
    let Some((first, others)) = selections.split_first() else {
        return Ok(match stop {
            Some(stop) => format!("No selections: {stop} before the optimum was proven\n"),
            None if complete => "Infeasible: `sitediv solve` shows why\n".to_owned(),
            None => "No selections listed; there are more, past the limit\n".to_owned(),
        });
    };
    let extent = match stop {
        _ if complete => "there are no others".to_owned(),
        Some(stop) => format!("{stop}, so there may be more"),
        None => "there are more, past the limit".to_owned(),
    };
    let all = count(selections.len(), "optimal selection");
    let mut text = format!("{all} ({}); {extent}\n", amount(problem, &problem.cost(first)?));

    let mut shared = if others.is_empty() { Vec::new() } else { first.clone() };
    shared.retain(|site| others.iter().all(|other| other.binary_search(site).is_ok()));
    if !shared.is_empty() {
        text += &format!("\nIn every one listed:\n{}", wrapped(names(problem, &shared)));
    }
    let rows = (1u64..).zip(&selections).map(|(number, selection)| {
        let mut own = selection.clone();
        own.retain(|site| shared.binary_search(site).is_err());
        vec![number.to_string(), list(names(problem, &own))]
    });
    let heading = if shared.is_empty() { "selection" } else { "and with those" };
    Ok(text + "\n" + &columns(&[("#", Align::Right), (heading, Align::Left)], rows))
}

/// What it means to lose each site of the `network`.
pub fn importance(network: &Report<'_>, importance: &Importance) -> String {
    let problem = network.problem;
    let mut text = headline(network) + "\n";
    for broken in network.broken_rules() {
        text += &format!("Rule broken: {}\n", escaped(&broken));
    }
    let has_outages = problem.program().is_none();
    let mut headings = vec![(site_noun(problem), Align::Left)];
    headings.extend(has_outages.then_some(("worst period if it fails", Align::Right)));
    headings.push((if has_outages { "periods missed" } else { "rows missed" }, Align::Right));
    headings.push(("optimum if it cannot be built", Align::Left));
    let row = |site: &SiteImportance| {
        let failed = Figures::of_periods(problem, site.periods_if_failed());
        let mut row = vec![site.name().to_owned()];
        row.extend(has_outages.then(|| failed.worst().unwrap_or_default().1));
        row.push(format!("{} of {}", failed.missed().len(), failed.periods.len()));
        row.push(site.optimum_without().map_or("unknown".into(), |other| optimum(problem, other)));
        row
    };
    if !importance.sites().is_empty() {
        text += &format!("\n{}", columns(&headings, importance.sites().iter().map(row)));
    }
    if let Some(reason) = importance.stop_reason().filter(|_| !importance.sites().is_empty()) {
        text += &format!("\nNot all proven: {}\n", stopped(reason));
    }
    text
}

fn optimum(problem: &Problem, solution: &Solution) -> String {
    match (solution.objective(), solution.lower_bound()) {
        (_, None) => "infeasible".to_owned(),
        (None, Some(bound)) => format!("none found; at least {}", amount(problem, bound)),
        (Some(cost), Some(bound)) if cost == bound => amount(problem, cost),
        (Some(cost), Some(bound)) => {
            format!("{} or less; at least {bound}", amount(problem, cost))
        }
    }
}
