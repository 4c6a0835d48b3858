//! Runs a job: one search tree, which the [strategies](super::strategy) may pause.

use super::explorer::{Explorer, Parts};
use super::incumbent::Incumbent;
use super::job::{Job, Outcome, State};
use super::open::{DetachedNode, Rank};
use super::recorder::Recorder;
use super::{strategy, threads};
use crate::certificate::proof::Proof;
use crate::node::Program;
use crate::residual::Fixing;
use crate::work::Meter;
use crate::{Error, Stats, StopReason};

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

pub(super) struct Driver<'a> {
    pub(super) job: Job<'a>,
    pub(super) parts: Parts<'a>,
    /// The tree. It holds the incumbent, and counts the nodes of the side searches too.
    pub(super) explorer: Explorer<'a>,
    /// The LP iterations and threads of the side searches.
    pub(super) side_stats: Stats,
    /// The incumbent's cost at the last report, and the nodes and work at which the next is due.
    reported: u128,
    due_nodes: u64,
    due_work: u64,
}

/// Searches from the incumbent `best` until the job is done or stopped.
pub(super) fn search(
    mut job: Job<'_>,
    mut parts: Parts<'_>,
    mut best: Incumbent,
) -> Result<Outcome<Proof>, Error> {
    let meter = Meter::new(job.settings.time_limit, job.settings.cancel.clone());
    if let Some(root) = job.root.take() {
        return Driver::new(job.shorten(), parts.lend(), root, best, meter).run();
    }
    strategy::price_minimums(&mut job, &mut best, &meter);
    let (problem, nodes) = (job.problem, job.nodes);
    let bound = Some(problem.sites().total(problem.required()));
    let stop = job.report(&State { best: &best, bound, nodes, open: 1 }).or_else(|| meter.poll());
    let needed = stop.is_none() && !job.is_proved(&best);
    let program = needed.then(|| Program::new(problem, job.level, job.reductions, &meter));
    let Some(program) = program.flatten() else {
        let stats = Stats { nodes, threads: 1, ..Stats::default() };
        let proof = job.settings.certificate.then(Proof::default);
        let stop = stop.or(meter.poll());
        return Ok(job.conclude(Outcome { best, bound, open: 1, stop, stats, proof }));
    };
    let root = (&program, program.first_fixing());
    let outcome = Driver::new(job.shorten(), parts.lend(), root, best, meter.clone()).run();
    program.release(&meter);
    outcome
}

impl<'a> Driver<'a> {
    /// With a tree whose root has the decisions of `fixing`.
    fn new(
        job: Job<'a>,
        mut parts: Parts<'a>,
        (program, fixing): (&'a Program<'a>, Fixing),
        best: Incumbent,
        meter: Meter,
    ) -> Self {
        let (settings, reported) = (&job.settings, best.upper);
        let proof = Recorder::new(settings.certificate, 0, settings.proof_budget);
        let mut explorer = Explorer::new(program, meter, best, proof);
        (explorer.nodes, explorer.events) = (job.nodes, job.events.feeder());
        let rank = Rank { bound: job.problem.sites().total(&fixing.ones), ..Rank::default() };
        parts.queue.clear();
        explorer.adopt(&mut parts, &DetachedNode { fixing, rank, link: None });
        let due_nodes = job.nodes.saturating_add(settings.progress_interval.unwrap_or(1));
        let side_stats = Stats::default();
        Self { job, parts, explorer, side_stats, reported, due_nodes, due_work: 0 }
    }

    fn run(mut self) -> Result<Outcome<Proof>, Error> {
        let paused = self.try_strategies().and_then(|()| self.search_until_forked());
        self.job.events.take_from(&mut self.explorer.events.pending);
        let Self { mut job, explorer, side_stats, .. } = self;
        let mut outcome = match paused {
            Ok(forks) => threads::explore(&mut job, explorer, forks)?,
            Err(Halt::Over(stop)) => explorer.finish(stop),
            Err(Halt::Failed(error)) => return Err(error),
        };
        outcome.stats.absorb(&side_stats);
        Ok(job.conclude(outcome.into()))
    }

    /// Searches on this thread to the end, unless the search grows long enough for several.
    fn search_until_forked(&mut self) -> Result<threads::Forks, Halt> {
        let threads = self.job.settings.threads;
        let mut until = if threads == 1 { u64::MAX } else { WARM_UP_WORK };
        loop {
            self.search_until(until)?;
            if let Some(forks) = threads::fork(&self.parts, threads) {
                return Ok(forks);
            }
            until = u64::MAX;
        }
    }

    /// Takes up the tree's nodes on this thread until the count of work reaches `until`.
    pub(super) fn search_until(&mut self, until: u64) -> Result<(), Halt> {
        let Self { job, parts, explorer, .. } = self;
        let interval = job.settings.progress_interval;
        let stop = loop {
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
                if let Some(stop) = job.report(&state(explorer)) {
                    break Some(stop);
                }
            } else if let Some(stop) = job.keep_in_touch(|| state(explorer)) {
                break Some(stop);
            }
            if let Some(stop) = explorer.meter.between_nodes() {
                break Some(stop);
            } else if job.settings.node_limit.is_some_and(|limit| nodes >= limit) {
                break Some(StopReason::NodeLimit);
            } else if explorer.open.bytes() > job.settings.queue_budget {
                break Some(StopReason::MemoryLimit);
            } else if work >= until {
                return Ok(());
            }
            explorer.step(parts)?;
        };
        Err(Halt::Over(stop))
    }

    /// Tells the observer where things stand, and halts if that or `stop` ends the job.
    pub(super) fn go_on(&mut self, stop: Option<StopReason>) -> Result<(), Halt> {
        if self.job.is_content(self.best()) {
            return Err(Halt::Over(None));
        }
        match stop.or_else(|| self.job.report(&state(&self.explorer))) {
            None => Ok(()),
            stop => Err(Halt::Over(stop)),
        }
    }

    /// The tree's work so far.
    pub(super) fn work(&self) -> u64 {
        self.explorer.meter.work()
    }

    pub(super) fn best(&self) -> &Incumbent {
        &self.explorer.best
    }

    pub(super) fn lower_bound(&self) -> u128 {
        state(&self.explorer).lower_bound().max(self.job.floor.bound)
    }
}

fn state<'e>(explorer: &'e Explorer<'_>) -> State<'e> {
    let Explorer { best, nodes, open, .. } = explorer;
    State { best, bound: explorer.lowest_bound(), nodes: *nodes, open: open.count() }
}

impl Parts<'_> {
    /// The same parts, for a shorter time.
    pub(super) fn lend(&mut self) -> Parts<'_> {
        Parts { lp: self.lp, heuristic: self.heuristic, rule: self.rule, queue: self.queue }
    }
}
