//! Questions around the cheapest selection, each answered exactly.
//!
//! | Question | Function |
//! | --- | --- |
//! | How does this network fare? | [`evaluate`] |
//! | What does one more station buy? | [`frontier`] |
//! | Which of the cheapest networks is safest? | [`best_margin`] |
//! | Which other networks cost the same? | [`alternatives`] |
//! | Which site can we not do without? | [`site_importance`] |
//!
//! The last four take many solves. Their limits hold for the study as a whole (see [`Control`]),
//! and each result says whether a limit left it unproven.
//!
//! [`baseline`] has the simpler methods that the paper compares its search with.

mod alternatives;
pub mod baseline;
mod control;
mod evaluate;
mod frontier;
mod hints;
mod importance;
mod margin;
mod timeline;

pub use alternatives::{Alternatives, alternatives};
pub use control::{Control, Progress};
pub use evaluate::{Evaluation, evaluate};
pub use frontier::{Frontier, Point, frontier};
pub use importance::{Importance, SiteImportance, site_importance};
pub use margin::{Margin, best_margin};
pub use timeline::Outage;

use crate::{Error, Problem};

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

/// The problem with every costless site required: none of them can raise an outage.
fn with_costless_sites(problem: &Problem) -> Problem {
    let mut padded = problem.clone();
    padded.required.extend(costless_sites(problem));
    padded.required.sort_unstable();
    padded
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
