//! One search tree, with its limits and its reports. It can pause, and go on later.

use super::explorer::{Explorer, Parts};
use super::incumbent::Incumbent;
use super::job::{Job, Outcome, State};
use super::open::{DetachedNode, Rank};
use super::recorder::Recorder;
use super::threads;
use crate::certificate::proof::Proof;
use crate::node::Program;
use crate::residual::Fixing;
use crate::work::Meter;
use crate::{Error, StopReason};

/// Work between two reports to the observer, a few milliseconds' worth.
const REPORT_WORK: u64 = 2_000_000;

/// Work done on the calling thread before others start, so that starting them is cheap beside it.
const WARM_UP_WORK: u64 = 4_000_000;

/// Why a job cannot go on.
pub(super) enum Halt {
    /// It is complete, or has reached this limit.
    Over(Option<StopReason>),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct TreeSearch<'a> {
    pub(super) explorer: Explorer<'a>,
    /// The incumbent's cost at the last report, and the nodes and work at which the next is due.
    reported: u128,
    due_nodes: u64,
    due_work: u64,
}

impl<'a> TreeSearch<'a> {
    /// A tree whose root has the decisions of `fixing`.
    pub(super) fn new(
        job: &Job<'_, '_>,
        parts: &mut Parts<'_>,
        (program, fixing): (&'a Program<'a>, Fixing),
        best: Incumbent,
        meter: Meter,
    ) -> Self {
        let (settings, reported) = (job.settings, best.upper);
        let proof = Recorder::new(settings.certificate, 0, settings.proof_budget);
        let mut explorer = Explorer::new(program, meter, best, proof);
        (explorer.nodes, explorer.events) = (job.nodes, job.events.feeder());
        let rank = Rank { bound: job.problem.sites().total(&fixing.ones), ..Rank::default() };
        parts.queue.clear();
        explorer.adopt(parts, &DetachedNode { fixing, rank, link: None });
        let due_nodes = job.nodes.saturating_add(settings.progress_interval.unwrap_or(1));
        Self { explorer, reported, due_nodes, due_work: 0 }
    }

    pub(super) fn state(&self) -> State<'_> {
        let Explorer { best, nodes, open, .. } = &self.explorer;
        State { best, bound: self.explorer.lowest_bound(), nodes: *nodes, open: open.count() }
    }

    /// Searches on this thread until the meter's work reaches `until`.
    pub(super) fn advance(
        &mut self,
        job: &mut Job<'_, '_>,
        parts: &mut Parts<'_>,
        until: u64,
    ) -> Result<(), Halt> {
        let (settings, interval) = (job.settings, job.settings.progress_interval);
        let stop = loop {
            let explorer = &mut self.explorer;
            let (nodes, work) = (explorer.nodes, explorer.meter.work());
            if explorer.open.count() == 0 || job.is_content(&explorer.best) {
                break explorer.meter.stopped();
            }
            let due = nodes >= self.due_nodes || (interval.is_none() && work >= self.due_work);
            if nodes > job.nodes && (due || explorer.best.upper < self.reported) {
                self.reported = explorer.best.upper;
                if due {
                    self.due_nodes = nodes.saturating_add(interval.unwrap_or(u64::MAX));
                    self.due_work = work + REPORT_WORK;
                }
                job.events.take_from(&mut explorer.events.pending);
                if let Some(stop) = job.report(&self.state()) {
                    break Some(stop);
                }
            }
            let explorer = &mut self.explorer;
            if let Some(stop) = explorer.meter.between_nodes() {
                break Some(stop);
            } else if settings.node_limit.is_some_and(|limit| nodes >= limit) {
                break Some(StopReason::NodeLimit);
            } else if explorer.open.bytes() > settings.queue_budget {
                break Some(StopReason::MemoryLimit);
            } else if work >= until {
                return Ok(());
            }
            explorer.step(parts)?;
        };
        Err(Halt::Over(stop))
    }

    /// Searches to the end, on as many threads as are allowed.
    pub(super) fn finish(
        mut self,
        job: &mut Job<'_, '_>,
        parts: &mut Parts<'_>,
    ) -> Result<Outcome<Proof>, Error> {
        let mut until = if job.settings.threads == 1 { u64::MAX } else { WARM_UP_WORK };
        loop {
            if let Err(halt) = self.advance(job, parts, until) {
                return self.end(job, halt);
            }
            if let Some(forks) = threads::fork(parts, job.settings.threads) {
                return Ok(threads::explore(job, self.explorer, forks)?.into());
            }
            until = u64::MAX;
        }
    }

    pub(super) fn end(
        mut self,
        job: &mut Job<'_, '_>,
        halt: Halt,
    ) -> Result<Outcome<Proof>, Error> {
        job.events.take_from(&mut self.explorer.events.pending);
        match halt {
            Halt::Over(stop) => Ok(self.explorer.finish(stop).into()),
            Halt::Failed(error) => Err(error),
        }
    }
}
