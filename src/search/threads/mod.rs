//! The search on several threads, the same in every run.
//!
//! Workers share nothing. Each carries out orders of a fixed amount of counted work, and answers
//! each with a report. The calling thread reads the reports in turn and writes the next orders, so
//! what a worker knows at each node does not depend on timing. A worker always has further orders
//! waiting, so it idles only when it is well ahead of another.

mod coordinator;
mod worker;

use std::sync::mpsc::channel;
use std::thread;

use super::explorer::{Explorer, Parts};
use super::recorder::Recorder;
use super::run::{Job, Outcome, State};
use crate::Error;
use crate::branch::BranchRule;
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::queue::NodeQueue;
use coordinator::Coordinator;
use worker::work;

/// More threads than this are not started.
const MAX_THREADS: usize = 256;

/// The parts of one worker.
pub(super) struct Crew {
    lp: Box<dyn LpRelaxation + Send>,
    heuristic: Box<dyn UpperBoundHeuristic + Send>,
    rule: Box<dyn BranchRule + Send>,
    queue: Box<dyn NodeQueue + Send>,
}

/// Parts for each of several workers, if all four can fork.
pub(super) fn fork(parts: &Parts<'_>, threads: usize) -> Option<Vec<Crew>> {
    let count = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        count => count,
    };
    let crew = |_| {
        let (lp, heuristic) = (parts.lp.fork()?, parts.heuristic.fork()?);
        Some(Crew { lp, heuristic, rule: parts.rule.fork()?, queue: parts.queue.fork()? })
    };
    (count > 1).then(|| (0..count.min(MAX_THREADS)).map(crew).collect())?
}

/// Shares out the open nodes of `first`, and searches them to the end.
pub(super) fn explore(
    job: &mut Job<'_, '_>,
    mut first: Explorer<'_>,
    team: Vec<Crew>,
) -> Result<Outcome, Error> {
    let (program, settings, watch) = (first.program, job.settings, first.watch.clone());
    let pool = std::iter::from_fn(|| first.open.give(program, &mut first.proof)).collect();
    let mut outcome = first.finish(None);
    let ends = thread::scope(|scope| {
        // It lives in here so that its channels close even if the observer panics.
        let mut lead = Coordinator::new(pool, &outcome);
        let mut handles = Vec::new();
        for (index, mut crew) in (1..).zip(team) {
            let ((orders, inbox), (outbox, reports)) = (channel(), channel());
            let (watch, best) = (watch.clone(), lead.best.clone());
            let proof = Recorder::new(!lead.drop_proof, index, settings.proof_budget);
            let body = move || {
                let Crew { lp, heuristic, rule, queue } = &mut crew;
                let parts = Parts { lp, heuristic, rule, queue };
                work(Explorer::new(parts, program, watch, best, proof), inbox, outbox)
            };
            match thread::Builder::new().spawn_scoped(scope, body) {
                Ok(handle) => handles.push(handle),
                Err(_) if index > 1 => break,
                Err(error) => {
                    return Err(Error::invalid(
                        "threads",
                        format!("none could be started: {error}"),
                    ));
                }
            }
            lead.enlist(orders, reports);
        }
        let result = lead.direct(job);
        let State { bound, open, .. } = lead.state();
        (outcome.bound, outcome.open) = (bound, open);
        lead.dismiss();
        let join = |handle: thread::ScopedJoinHandle<'_, _>| {
            handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let ends: Vec<Outcome> = handles.into_iter().map(join).collect();
        result.map(|()| (lead, ends))
    });

    let (lead, ends) = ends?;
    outcome.proof = outcome.proof.filter(|_| !lead.drop_proof);
    (outcome.stats.nodes, outcome.stats.threads) = (lead.nodes, ends.len());
    (outcome.stats.nodes_to_best, outcome.best, outcome.stop) =
        (lead.best.found_at, lead.best, lead.stop);
    for end in ends {
        outcome.stats.lp_iterations += end.stats.lp_iterations;
        outcome.proof = outcome.proof.zip(end.proof).map(|(mut all, more)| {
            all.extend(more);
            all
        });
    }
    if let Some(pieces) = &mut outcome.proof {
        for (link, address) in lead.pointers {
            pieces[link.piece as usize].point(link.index, address);
        }
    }
    Ok(outcome)
}
