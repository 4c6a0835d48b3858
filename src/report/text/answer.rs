//! The text of a solve, or of a given network.

use std::fmt;

use super::layout::{Align, columns};
use super::selection::{amount, sites, size};
use super::{periods, stopped, years};
use crate::report::answer::{Report, Validation};
use crate::report::percent;
use crate::report::wording::{count, duration, escaped, sentence, site_noun};
use crate::report::years::{caveat, confidence};
use crate::study::{BestAvailability, Margin};
use crate::{Decimal, Rule, Solution, Status};

/// The most rules that are listed.
const MAX_TERMS: usize = 40;

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (problem, figures) = (self.problem, self.figures());
        writeln!(f, "{}", headline(self))?;
        self.conflict_sentence().iter().try_for_each(|why| writeln!(f, "{why}"))?;
        for broken in self.broken_rules() {
            writeln!(f, "Rule broken: {}", escaped(&broken))?;
        }
        f.write_str(&sites(problem, self.selected()))?;
        f.write_str(&terms(self))?;
        // What all the sites reach together says nothing where only the rules stand in the way.
        if self.cost().is_some() || figures.misses().is_some() {
            f.write_str(&periods::text(&figures))?;
        }
        remarks(self).iter().try_for_each(|line| writeln!(f, "{line}"))?;
        f.write_str(&super::traffic::text(self))?;
        match self.solution {
            Some(solution) => search(self, solution, f)?,
            None => f.write_str(&years::each(&figures))?,
        }
        self.held_out()
            .iter()
            .try_for_each(|study| f.write_str(&years::held_out(problem, study)))?;
        self.validation.iter().try_for_each(|rest| validation(rest, f))
    }
}

/// What the network comes to under each rule that the periods do not show.
fn terms(report: &Report<'_>) -> String {
    let terms = report.terms();
    let row = |(rule, standing): &(&Rule, String)| vec![rule.to_string(), standing.clone()];
    let headings = [("rule", Align::Left), ("this network", Align::Left)];
    match terms.len() {
        0 => String::new(),
        1..=MAX_TERMS => format!("\n{}", columns(&headings, terms.iter().map(row))),
        all => {
            let table = columns(&headings, terms[..MAX_TERMS].iter().map(row));
            format!("\n{table}  and {} more\n", all - MAX_TERMS)
        }
    }
}

/// The lines that follow the periods.
fn remarks(report: &Report<'_>) -> Vec<String> {
    let lines = [
        report.yearly().map(|(label, reached)| format!("{label}: {reached}")),
        report.worst_loss().map(|(lost, left)| format!("Worst loss: {lost}, which {left}")),
        report.missing_remark().map(sentence),
        caveat(&report.figures()).filter(|_| report.solution.is_some()),
        report.correlation_remark(),
        report.independent_optimum(),
    ];
    lines.into_iter().flatten().collect()
}

pub(super) fn headline(report: &Report<'_>) -> String {
    let (problem, figures) = (report.problem, report.figures());
    if let Some((max_cost, best)) = report.max_cost() {
        return within_budget(report, max_cost, best);
    }
    let stop = report.solution.and_then(Solution::stop_reason).map(stopped);
    let Some(cost) = report.cost() else { return no_selection(report, stop) };
    let size = size(problem, report.selected().len(), cost);
    let status = report.solution.map(Solution::status);
    if let Some(study) = report.held_out() {
        let word = if status == Some(Status::Optimal) { "Optimal" } else { "Feasible" };
        let stop = study.stop_reason().map(|reason| format!("; {}", stopped(reason)));
        return format!(
            "{word}: {size}; supported at {}{}",
            confidence(study),
            stop.unwrap_or_default()
        );
    }
    match (status, figures.misses()) {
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

fn within_budget(report: &Report<'_>, max_cost: &Decimal, best: &BestAvailability) -> String {
    let (budget, stop) = (amount(report.problem, max_cost), best.stop_reason().map(stopped));
    let (Some(cost), Some((_, reached))) = (report.cost(), report.figures().worst()) else {
        return match stop {
            Some(stop) => format!("Unknown: {stop} before any selection was found within {budget}"),
            None => format!("Infeasible: no selection within {budget} keeps the rules"),
        };
    };
    let size = size(report.problem, report.selected().len(), cost);
    let found = format!("{size}; {reached} in the worst period");
    match stop.filter(|_| !best.is_proven()) {
        None => format!("Optimal: {found}, the best within {budget}"),
        Some(stop) => format!("Feasible: {found}; not proven the best within {budget}, {stop}"),
    }
}

fn no_selection(report: &Report<'_>, stop: Option<String>) -> String {
    if let Some(study) = report.unsupported() {
        let level = confidence(study);
        return match study.stop_reason().map(stopped) {
            Some(stop) => format!("Unknown: {stop} before any network was supported at {level}"),
            None => format!("Unsupported: the record supports no network at {level}"),
        };
    }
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
    let Some(bound) = solution.lower_bound().filter(|_| report.unsupported().is_none()) else {
        return Ok(());
    };
    let bound = amount(report.problem, bound);
    match report.max_cost().and_then(|(_, best)| best.target()).map(percent::exact) {
        Some(target) => writeln!(f, "Proven lower bound for {target}: {bound}")?,
        None => writeln!(f, "Proven lower bound: {bound}")?,
    }
    match report.margin().filter(|_| report.cost().is_some()).map(Margin::stop_reason) {
        Some(None) if report.held_out().is_some() => {
            writeln!(f, "Margin: proven the best at this cost")?
        }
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
