//! The text of a solve, or of a given network.

use std::fmt;

use super::selection::{amount, sites, size};
use super::{periods, stopped};
use crate::report::answer::{Report, Validation};
use crate::report::wording::{count, duration, escaped, site_noun};
use crate::study::Margin;
use crate::{Solution, Status};

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (problem, figures) = (self.problem, self.figures());
        writeln!(f, "{}", headline(self))?;
        for broken in self.broken_rules() {
            writeln!(f, "Rule broken: {}", escaped(&broken))?;
        }
        f.write_str(&sites(problem, self.selected()))?;
        // What all the sites reach together says nothing where only the rules stand in the way.
        if self.cost().is_some() || figures.misses().is_some() {
            f.write_str(&periods::text(&figures))?;
        }
        if let Some(solution) = self.solution {
            search(self, solution, f)?;
        }
        self.validation.iter().try_for_each(|rest| validation(rest, f))
    }
}

pub(super) fn headline(report: &Report<'_>) -> String {
    let (problem, figures) = (report.problem, report.figures());
    let stop = report.solution.and_then(Solution::stop_reason).map(stopped);
    let Some(cost) = report.cost() else { return no_selection(report, stop) };
    let size = size(problem, report.selected().len(), cost);
    match (report.solution.map(Solution::status), figures.misses()) {
        (Some(Status::Optimal), _) => format!("Optimal: {size}"),
        (Some(_), _) => {
            let why = stop.as_deref().unwrap_or("found by a heuristic");
            format!("Feasible: {size}; not proven optimal, {why}")
        }
        (None, Some(misses)) => format!("Target missed with {size}, in {misses}"),
        (None, None) if figures.targeted => format!("Target met with {size}"),
        (None, None) => format!("Network: {size}"),
    }
}

fn no_selection(report: &Report<'_>, stop: Option<String>) -> String {
    if report.solution.is_some_and(|solution| solution.status() == Status::Unknown) {
        let why = stop.as_deref().unwrap_or("the heuristic ended");
        return format!("Unknown: {why} before any selection was found; one may still exist");
    }
    let problem = report.problem;
    let allowed = if problem.excluded().is_empty() { "" } else { "allowed " };
    match report.figures().misses() {
        Some(misses) => format!(
            "Infeasible: even with every {allowed}{}, the target is missed in {misses}",
            site_noun(problem)
        ),
        None => "Infeasible: no selection meets the target within the rules".to_owned(),
    }
}

fn search(report: &Report<'_>, solution: &Solution, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Some(bound) = solution.lower_bound() else { return Ok(()) };
    writeln!(f, "Proven lower bound: {}", amount(report.problem, bound))?;
    match report.margin.filter(|_| report.cost().is_some()).map(Margin::stop_reason) {
        Some(None) => writeln!(f, "Margin: proven the best of all the cheapest selections")?,
        Some(Some(reason)) => writeln!(f, "Margin: the best found, {}", stopped(reason))?,
        None => {}
    }
    let time = report.elapsed.map(|time| format!(" in {}", duration(time.as_secs_f64())));
    writeln!(f, "Search: {}{}", count(solution.stats().nodes, "node"), time.unwrap_or_default())
}

fn validation(validation: &Validation<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let figures = validation.figures();
    let verdict = match figures.misses() {
        Some(misses) => format!("target missed in {misses}"),
        None => "target met in every period".to_owned(),
    };
    let from = escaped(&validation.from);
    write!(f, "\nValidation from {from}: {verdict}\n{}", periods::text(&figures))
}
