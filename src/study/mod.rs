//! Questions around the cheapest selection. All but the last are answered exactly.
//!
//! | Question | Function |
//! | --- | --- |
//! | How does this network fare? | [`evaluate`], [`overall`], [`worst_loss`] |
//! | What does one more station buy? | [`frontier`] |
//! | What is the best that this budget buys? | [`best_availability`] |
//! | Which of the cheapest networks is safest? | [`best_margin`] |
//! | Which other networks cost the same? | [`alternatives`] |
//! | Which site can we not do without? | [`site_importance`] |
//! | Which rules put the target out of reach? | [`conflict`] |
//! | Which network will hold in other years? | [`held_out`] |
//!
//! Each honours the problem's rules. All but the first take many solves.
//! Their limits hold for the study as a whole (see [`Control`]),
//! and each result says whether a limit left it unproven.
//!
//! [`answer()`] runs a solve and the studies that follow it under one set of limits.
//! [`baseline`] has the simpler methods that the paper compares its search with.

mod alternatives;
mod answer;
mod availability;
pub mod baseline;
mod calendar;
mod conflict;
mod control;
mod correlated;
mod estimates;
mod evaluate;
mod figures;
mod frontier;
mod held_out;
mod hints;
mod importance;
mod load;
mod margin;
mod missing;
mod timeline;
mod traffic;
mod validation;
mod wording;

pub use alternatives::{Alternatives, alternatives};
pub use answer::{Answer, Question, answer};
pub use availability::{BestAvailability, best_availability};
pub use conflict::{Conflict, conflict};
pub use control::{Control, Progress};
pub use correlated::Correlated;
pub use evaluate::{Evaluation, Year, evaluate};
pub use figures::{Loss, overall, worst_loss};
pub use frontier::{Frontier, Point, frontier};
pub use held_out::{Estimate, HeldOut, Shortfall, held_out, held_out_years};
pub use importance::{Importance, SiteImportance, site_importance};
pub use margin::{Margin, best_margin};
pub use missing::MissingOutages;
pub use timeline::Outage;
pub use traffic::{MonthTraffic, SiteTraffic, Traffic, traffic};
pub use validation::validation;

#[cfg(any(feature = "report", feature = "serde"))]
pub(crate) use answer::Finding;
#[cfg(feature = "serde")]
pub(crate) use {availability::Reached, timeline::Timeline};

use crate::certificate::Claim;
use crate::{Error, Problem, Solution};

fn names(problem: &Problem, selection: &[usize]) -> Vec<String> {
    selection.iter().map(|&site| problem.site_names()[site].clone()).collect()
}

fn needs_outages(problem: &Problem, study: &str) -> Result<(), Error> {
    if problem.program().is_none() {
        return Ok(());
    }
    let reason = format!("{study} needs a table or a record; a covering program has no outages");
    Err(Error::invalid("problem", reason))
}

/// The sites that are neither required nor excluded.
fn open_sites(problem: &Problem) -> impl Iterator<Item = usize> {
    problem.allowed_sites().into_iter().filter(|site| problem.required.binary_search(site).is_err())
}

/// The open sites that cost nothing.
fn costless_sites(problem: &Problem) -> impl Iterator<Item = usize> {
    open_sites(problem).filter(|&site| problem.sites().units[site] == 0)
}

/// The problem with every costless site required, unless a site can break a rule. None of them
/// can raise an outage.
fn with_costless_sites(problem: &Problem) -> Problem {
    let mut padded = problem.clone();
    if problem.is_monotone() {
        padded.required.extend(costless_sites(problem));
    }
    padded
}

/// The problem with rows for the model's own periods, which a further target may have replaced.
/// What they ask is left open.
fn with_own_periods(problem: &Problem) -> Result<Problem, Error> {
    match problem.requirements.first().is_some_and(|first| first.kind.is_some()) {
        true => problem.clone().with_target(1),
        false => Ok(problem.clone()),
    }
}

/// Whether a row is one of the model's own periods, or its twin under a correlation.
fn is_own_period(problem: &Problem, row: usize) -> bool {
    let is_period = row < problem.period_rows || problem.correlation().is_some();
    is_period && problem.requirements[row].kind.is_none()
}

/// What is left of a selection after its worst loss in a row.
fn after_worst_loss(problem: &Problem, selection: &[usize], row: usize) -> Vec<usize> {
    let lost = problem.worst_loss(selection, row);
    selection.iter().copied().filter(|site| !lost.contains(site)).collect()
}

fn foreign_solution() -> Error {
    Error::invalid("solution", "it is not a solution of this problem")
}

/// The selection of a user's solution of this problem, if it has one.
fn checked_solution(problem: &Problem, solution: &Solution) -> Result<Option<Vec<usize>>, Error> {
    let sites = problem.sites();
    let Some(objective) = solution.objective() else {
        let is_refuted =
            solution.lower_bound().is_none() && problem.accepts(&problem.allowed_sites());
        return if is_refuted { Err(foreign_solution()) } else { Ok(None) };
    };
    let selection = sites.checked(solution.selected(), "solution")?;
    if !problem.accepts(&selection)
        || sites.amount(sites.total(&selection)) != *objective
        || problem.period_results(&selection) != solution.periods()
    {
        return Err(foreign_solution());
    }
    Ok(Some(selection))
}

/// Another feasible selection with a solution's bound, statistics and certificate.
fn with_selection(
    problem: &Problem,
    solution: &Solution,
    selection: Vec<usize>,
) -> Result<Solution, Error> {
    let sites = problem.sites();
    let bound = solution.lower_bound().map_or(0, |bound| sites.units_in(bound).0);
    if sites.total(&selection) < bound {
        return Err(foreign_solution());
    }
    let mut other =
        Solution::found(problem, selection, bound, solution.stop_reason, solution.stats);
    (other.certificate, other.proof_dropped) =
        (solution.certificate.clone(), solution.proof_dropped);
    other.rounding_hint.clone_from(&solution.rounding_hint);
    // The proof's tree speaks only of the lower bound, so it serves any selection.
    if let Some(certificate) = &mut other.certificate
        && let Claim::Bounded { selection, objective, .. } = &mut certificate.claim
    {
        selection.clone_from(&other.selected);
        *objective = sites.amount(sites.total(selection));
    }
    Ok(other)
}

fn with_site(sorted: &[usize], site: usize) -> Vec<usize> {
    let mut list = sorted.to_vec();
    if let Err(position) = list.binary_search(&site) {
        list.insert(position, site);
    }
    list
}

fn without_site(list: &[usize], site: usize) -> Vec<usize> {
    list.iter().copied().filter(|&other| other != site).collect()
}
