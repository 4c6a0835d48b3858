//! The search on several threads, the same in every run.
//!
//! Workers share nothing. Each carries out orders of a set amount of counted work, and answers
//! each with a report. The calling thread reads the reports in turn and writes the next orders, so
//! what a worker knows at each node does not depend on timing. There are more workers than threads,
//! and a free thread takes up whichever is furthest behind, so a fast core never waits for a slow one.

mod board;
mod coordinator;
mod worker;

use std::thread;

use super::explorer::{Explorer, Parts};
use super::recorder::Recorder;
use super::run::{Job, Outcome, State};
use crate::Error;
use board::Board;
use coordinator::Coordinator;
use worker::{Crew, Worker};

/// No more threads than this are used.
const MAX_THREADS: usize = 256;

pub(super) struct Team {
    threads: usize,
    crews: Vec<Crew>,
}

/// Three workers for every two threads, if there are several and all four parts can fork.
pub(super) fn fork(parts: &Parts<'_>, threads: usize) -> Option<Team> {
    let threads = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        count => count,
    };
    let threads = (threads > 1).then_some(threads.min(MAX_THREADS))?;
    let crews = (0..threads + threads / 2).map(|_| Crew::fork(parts)).collect::<Option<_>>()?;
    Some(Team { threads, crews })
}

/// Shares out the open nodes of `first`, and searches them to the end.
pub(super) fn explore(
    job: &mut Job<'_, '_>,
    mut first: Explorer<'_>,
    team: Team,
) -> Result<Outcome, Error> {
    let (program, settings, watch) = (first.program, job.settings, first.watch.clone());
    let pool = std::iter::from_fn(|| first.open.give(program, &mut first.proof)).collect();
    let mut outcome = first.finish(None);
    let mut lead = Coordinator::new(pool, &outcome, team.crews.len());
    let board = Board::new((1..).zip(team.crews).map(|(piece, crew)| {
        let proof = Recorder::new(!lead.drop_proof, piece, settings.proof_budget);
        Worker::new(crew, Explorer::new(program, watch.clone(), lead.best.clone(), proof))
    }));
    outcome.stats.threads = thread::scope(|scope| {
        let seat = board.seat();
        // Where the system refuses a thread, the others do its work.
        let start = |_| thread::Builder::new().spawn_scoped(scope, || board.seat().serve()).ok();
        let helpers: Vec<_> = (1..team.threads).map_while(start).collect();
        let result = lead.direct(seat, job).map(|()| helpers.len() + 1);
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        result
    })?;

    let State { bound, open, nodes, .. } = lead.state();
    (outcome.bound, outcome.open, outcome.stats.nodes) = (bound, open, nodes);
    outcome.proof = outcome.proof.filter(|_| !lead.drop_proof);
    (outcome.stats.nodes_to_best, outcome.best, outcome.stop) =
        (lead.best.found_at, lead.best, lead.stop);
    for end in board.into_workers().map(|worker| worker.finish()) {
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
