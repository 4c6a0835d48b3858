//! The searches that the crate runs for its own ends, with the default parts.

use fearless_simd::Level;

use super::driver;
use super::explorer::Parts;
use super::incumbent::{Incumbent, Start};
use super::job::{Job, Outcome, Strategies};
use crate::branch::HighestImpact;
use crate::certificate::proof::Proof;
use crate::heuristic::LocalSearch;
use crate::lp::RevisedSimplex;
use crate::queue::DepthFirst;
use crate::{Error, Problem, Settings, StopReason};

/// What [`find`] established, with costs in units.
#[derive(Debug)]
pub(crate) struct Found {
    /// With no selection and no stop, there is none within the ceiling.
    pub(crate) selection: Option<Vec<usize>>,
    pub(crate) lower_bound: u128,
    pub(crate) stop: Option<StopReason>,
    pub(crate) nodes: u64,
}

/// The studies' solve, with no proof: the cheapest selection that costs at most `ceiling`, or the
/// first one found that costs at most `enough`.
pub(crate) fn find(
    problem: &Problem,
    settings: &Settings,
    ceiling: u128,
    enough: u128,
) -> Result<Found, Error> {
    problem.asking(|problem| find_asking(problem, settings, ceiling, enough))
}

fn find_asking(
    problem: &Problem,
    settings: &Settings,
    ceiling: u128,
    enough: u128,
) -> Result<Found, Error> {
    let none = |nodes| Found {
        selection: None,
        lower_bound: ceiling.saturating_add(1),
        stop: None,
        nodes,
    };
    let Start::From(start) = Start::new(problem, settings, true)? else { return Ok(none(0)) };
    let job = Job::new(problem, settings.clone().certificate(false), Level::new());
    // Where any selection will do, a rising bound is of no use.
    let strategies = Strategies { rising: enough == 0, ..job.strategies };
    let best = Incumbent::new(problem, start, ceiling);
    let outcome = search_by_default(Job { enough, strategies, ..job }, best)?;
    let (lower_bound, Outcome { best, stop, stats, .. }) = (outcome.lower_bound(), outcome);
    let proved = lower_bound == best.upper;
    if proved && best.selection.is_none() {
        return Ok(none(stats.nodes));
    }
    let settled = proved || (best.selection.is_some() && best.upper <= enough);
    let stop = stop.filter(|_| !settled);
    Ok(Found { selection: best.selection, lower_bound, stop, nodes: stats.nodes })
}

/// A proof made of trees alone that no selection costs `budget` units or less, if that is so and
/// takes no more than `nodes`.
#[cfg(feature = "io")]
pub(crate) fn tree_proof(problem: &Problem, budget: u128, nodes: u64) -> Option<Proof> {
    if !problem.link().is_single() {
        return uncut_proof(problem, budget, nodes);
    }
    let job = Job::new(problem, Settings::new().node_limit(nodes), Level::new());
    let strategies = Strategies { split: true, fewest: true, ..Strategies::NONE };
    let best = Incumbent::new(problem, None, budget);
    let outcome = search_by_default(Job { strategies, ..job }, best).ok()?;
    let complete = outcome.best.selection.is_none() && outcome.lower_bound() == outcome.best.upper;
    outcome.proof.filter(|_| complete)
}

/// The same for M of N, by one tree with no cuts from the requirements.
#[cfg(feature = "io")]
fn uncut_proof(problem: &Problem, budget: u128, nodes: u64) -> Option<Proof> {
    let job = Job::new(problem, Settings::new().node_limit(nodes), Level::new());
    let meter = crate::work::Meter::new(None, None);
    let mut program = crate::node::Program::new(problem, job.level, job.reductions, &meter)?;
    program.has_lazy_requirements = false;
    let root = Some((&program, program.first_fixing()));
    let job = Job { root, strategies: Strategies::NONE, ..job };
    let outcome = search_by_default(job, Incumbent::new(problem, None, budget)).ok()?;
    let complete = outcome.best.selection.is_none() && outcome.lower_bound() == outcome.best.upper;
    outcome.proof.filter(|_| complete)
}

pub(super) fn search_by_default(job: Job<'_>, best: Incumbent) -> Result<Outcome<Proof>, Error> {
    let parts = Parts {
        lp: &mut RevisedSimplex::new(),
        heuristic: &mut LocalSearch::new(),
        rule: &mut HighestImpact::new(),
        queue: &mut DepthFirst::new(),
    };
    driver::search(job, parts, best)
}
