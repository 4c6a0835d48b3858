//! The search on several threads, the same in every run.
//!
//! Workers share nothing. Each carries out orders of a set amount of counted work, and answers
//! each with a report. The calling thread reads the reports in turn and writes the next orders, so
//! what a worker knows at each node does not depend on timing. There are more workers than threads,
//! and a free thread takes up whichever is furthest behind, so a fast core never waits for a slow one.

mod coordinator;
mod scheduler;
mod worker;

use std::thread;

use super::explorer::{Explorer, Parts};
use super::job::{Job, Outcome, State};
use super::recorder::Recorder;
use crate::Error;
use coordinator::Coordinator;
use scheduler::Scheduler;
use worker::{ForkedParts, Worker};

/// No more threads than this are used.
const MAX_THREADS: usize = 256;

/// Up to this many threads, the work is divided as asked even among fewer cores, so that the result
/// is the same on a small machine as on a large one.
const PORTABLE_THREADS: usize = 8;

pub(super) struct Forks {
    threads: usize,
    parts: Vec<ForkedParts>,
}

/// The threads that a setting comes to on this machine.
pub(super) fn count(threads: usize) -> usize {
    let cores = || thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
    match threads {
        0 => cores(),
        1 => 1,
        _ => threads.min(cores()),
    }
}

/// Three workers for every two threads, if there are several and all four parts can fork.
pub(super) fn fork(parts: &Parts<'_>, threads: usize) -> Option<Forks> {
    let cores = count(0);
    let shares = if threads == 0 { cores } else { threads.min(cores.max(PORTABLE_THREADS)) };
    let workers = (shares > 1).then_some(shares + shares / 2)?;
    let parts = (0..workers).map(|_| ForkedParts::fork(parts)).collect::<Option<_>>()?;
    Some(Forks { threads: shares.min(cores), parts })
}

/// Shares out the open nodes of `first`, and searches them to the end.
pub(super) fn explore(
    job: &mut Job<'_>,
    mut first: Explorer<'_>,
    forks: Forks,
) -> Result<Outcome, Error> {
    let (program, proof_budget, meter) =
        (first.program, job.settings.proof_budget, first.meter.clone());
    let pool = std::iter::from_fn(|| first.open.give(program, &mut first.proof)).collect();
    let mut outcome = first.finish(None);
    let mut coordinator = Coordinator::new(pool, &outcome, forks.parts.len());
    let scheduler = Scheduler::new((1..).zip(forks.parts).map(|(piece, parts)| {
        let proof = Recorder::new(!coordinator.drop_proof, piece, proof_budget);
        let mut explorer = Explorer::new(program, meter.clone(), coordinator.best.clone(), proof);
        explorer.open.number_as(piece);
        explorer.events = job.events.feeder();
        Worker::new(parts, explorer)
    }));
    outcome.stats.threads = thread::scope(|scope| {
        let handle = scheduler.handle();
        // Where the system refuses a thread, the others do its work.
        let start =
            |_| thread::Builder::new().spawn_scoped(scope, || scheduler.handle().serve()).ok();
        let helpers: Vec<_> = (1..forks.threads).map_while(start).collect();
        let result = coordinator.direct(handle, job).map(|()| helpers.len() + 1);
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        result
    })?;

    let State { bound, open, nodes, .. } = coordinator.state();
    (outcome.bound, outcome.open, outcome.stats.nodes) = (bound, open, nodes);
    outcome.proof = outcome.proof.filter(|_| !coordinator.drop_proof);
    (outcome.stats.nodes_to_best, outcome.best, outcome.stop) =
        (coordinator.best.found_at, coordinator.best, coordinator.stop);
    for end in scheduler.into_workers().map(|worker| worker.finish()) {
        outcome.stats.absorb(&end.stats);
        outcome.proof = outcome.proof.zip(end.proof).map(|(mut all, more)| {
            all.extend(more);
            all
        });
    }
    if let Some(pieces) = &mut outcome.proof {
        for (link, address) in coordinator.pointers {
            pieces[link.piece as usize].point(link.index, address);
        }
    }
    Ok(outcome)
}
