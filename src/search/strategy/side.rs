//! A search that runs beside the tree, with the solver's own parts.

use std::ops::ControlFlow;

use crate::certificate::proof::Proof;
use crate::heuristic::{NoHeuristic, UpperBoundHeuristic};
use crate::lp::LpSolution;
use crate::search::driver::{self, Driver};
use crate::search::explorer::Parts;
use crate::search::incumbent::Incumbent;
use crate::search::job::{Call, Job, Outcome, State, Strategies};
use crate::{Error, Problem, Progress, Settings, StopReason, Subproblem};

pub(super) struct SideSearch<'s> {
    pub(super) job: Job<'s>,
    best: Incumbent,
    pub(super) heuristic: HeuristicUse,
}

/// What a side search asks of the heuristic.
#[derive(Clone, Copy)]
pub(super) enum HeuristicUse {
    AtEachNode,
    Never,
    /// It may spend this much work.
    AtLength(u64),
}

impl<'a> Driver<'a> {
    /// A search of another problem from `best`, within what is left of this job's limits.
    pub(super) fn side_search<'s>(
        &self,
        problem: &'s Problem,
        best: Incumbent,
        strategies: Strategies,
    ) -> SideSearch<'s> {
        let Job { ref settings, reductions, level, ref heartbeat, .. } = self.job;
        let time_limit = self.explorer.meter.time_left();
        let settings = Settings { time_limit, gap_limit: 0.0, ..settings.clone() };
        let (nodes, heartbeat) = (self.explorer.nodes, heartbeat.clone());
        let job = Job::new(problem, settings, level);
        let job = Job { reductions, strategies, heartbeat, nodes, ..job };
        SideSearch { job, best, heuristic: HeuristicUse::AtEachNode }
    }

    /// One more tree on this job's problem, with no strategy and no heuristic.
    pub(super) fn side_tree(&self, best: Incumbent) -> SideSearch<'a> {
        let program = self.explorer.program;
        let mut side = self.side_search(self.job.problem, best, Strategies::NONE);
        side.job.root = Some((program, program.first_fixing()));
        SideSearch { heuristic: HeuristicUse::Never, ..side }
    }

    /// Runs a side search. `view` says what its progress means for the whole problem: a bound, and
    /// perhaps a selection. The second value is a stop that holds for the whole job.
    pub(super) fn run_beside(
        &mut self,
        side: SideSearch<'_>,
        mut view: impl for<'v> FnMut(&Progress<'v>) -> (u128, Option<&'v [usize]>),
    ) -> Result<(Outcome<Proof>, Option<StopReason>), Error> {
        let Self { job, parts, explorer, .. } = self;
        let (problem, tree_bound) = (job.problem, explorer.lowest_bound());
        let tickets = explorer.open.tickets();
        let (mut stop, mut offered, mut bound) = (None, u128::MAX, 0);
        let mut observer = |progress: &Progress<'_>, call| {
            if call == Call::Report {
                let selection;
                (bound, selection) = view(progress);
                if let Some(selection) = selection.filter(|_| progress.cost < offered) {
                    offered = progress.cost;
                    explorer.best.offer(problem, selection.to_vec(), progress.nodes);
                }
            }
            let (best, bound) = (&explorer.best, tree_bound.map(|own| own.max(bound)));
            let open = explorer.open.count() + progress.open;
            let state = State { best, bound, nodes: progress.nodes, open };
            stop = stop.or_else(|| match call {
                Call::Report => job.report(&state),
                Call::Heartbeat => job.tell(&state, call),
            });
            let over = stop.is_some() || job.is_content(best);
            if over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let job = Job { observer: Some(&mut observer), ..side.job.shorten() };
        let outcome = SideSearch { job, best: side.best, heuristic: side.heuristic }
            .run(parts, problem, tickets)?;

        self.explorer.nodes = outcome.stats.nodes;
        self.side_stats.absorb(&outcome.stats);
        let spent = self.job.settings.node_limit.is_some_and(|limit| self.explorer.nodes >= limit);
        let stop = (stop.or_else(|| self.explorer.meter.poll()))
            .or(spent.then_some(StopReason::NodeLimit))
            .or(outcome.stop.filter(|&stop| stop == StopReason::MemoryLimit));
        Ok((outcome, stop))
    }
}

impl SideSearch<'_> {
    /// Searches with forks of the parts. One that cannot fork is lent, and then made ready to go on
    /// with the tree of `problem`, which has so many `tickets` in the queue.
    fn run(
        self,
        parts: &mut Parts<'_>,
        problem: &Problem,
        tickets: usize,
    ) -> Result<Outcome<Proof>, Error> {
        let (mut lp, mut rule, mut queue) =
            (parts.lp.fork(), parts.rule.fork(), parts.queue.fork());
        let mut heuristic: Option<Box<dyn UpperBoundHeuristic + Send>> = match self.heuristic {
            HeuristicUse::Never => Some(Box::new(NoHeuristic)),
            _ => parts.heuristic.fork(),
        };
        let mut waiting = Vec::new();
        if queue.is_none() {
            waiting.extend(std::iter::from_fn(|| parts.queue.pop()).take(tickets));
            waiting.sort_unstable_by_key(|node| node.sequence);
        }

        let mut side = parts.lend();
        lp.iter_mut().for_each(|fork| side.lp = fork);
        heuristic.iter_mut().for_each(|fork| side.heuristic = fork);
        rule.iter_mut().for_each(|fork| side.rule = fork);
        queue.iter_mut().for_each(|fork| side.queue = fork);
        side.begin_solve(self.job.problem);
        let outcome = match self.heuristic {
            HeuristicUse::AtLength(work) => {
                let Parts { lp, heuristic, rule, queue } = side;
                let heuristic = &mut AtLength { heuristic, work: Some(work) };
                driver::search(self.job, Parts { lp, heuristic, rule, queue }, self.best)
            }
            _ => driver::search(self.job, side, self.best),
        };

        if lp.is_none() {
            parts.lp.begin_solve(problem);
        }
        if heuristic.is_none() {
            parts.heuristic.begin_solve(problem);
        }
        if rule.is_none() {
            parts.rule.begin_solve(problem);
        }
        if queue.is_none() {
            parts.queue.begin_solve(problem);
            parts.queue.clear();
            waiting.into_iter().for_each(|node| parts.queue.push(node));
        }
        outcome
    }
}

/// Asks a heuristic once to propose at length, as soon as there is an LP to go by.
struct AtLength<'h> {
    heuristic: &'h mut dyn UpperBoundHeuristic,
    work: Option<u64>,
}

impl UpperBoundHeuristic for AtLength<'_> {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        match self.work.take_if(|_| node.solved.is_some()) {
            Some(work) => self.heuristic.propose_at_length(node, lp, work),
            None => self.heuristic.propose(node, lp),
        }
    }
}
