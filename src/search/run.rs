//! A solve from start to end: its limits, its observer and its result.

use super::explorer::{Explorer, Parts};
use super::incumbent::Incumbent;
use super::job::{Job, Outcome, State};
use super::open::{DetachedNode, Rank};
use super::recorder::Recorder;
use super::threads;
use crate::certificate::Claim;
use crate::certificate::tree::Tree;
use crate::node::Program;
use crate::work::Meter;
use crate::{Certificate, Error, Solution, Stats, StopReason};

/// Work between two reports to the observer, a few milliseconds' worth.
const REPORT_WORK: u64 = 2_000_000;

/// Work done on the calling thread before others start, so that starting them is cheap beside it.
const WARM_UP_WORK: u64 = 4_000_000;

impl Job<'_, '_> {
    pub(super) fn solve(mut self, parts: Parts<'_>) -> Result<Solution, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let (mut solution, claim) = match self.search(parts)? {
            Err(period) => (Solution::infeasible(problem), Some(Claim::Infeasible { period })),
            Ok(outcome) => {
                let (lower, Outcome { best, stop, stats, proof, .. }) =
                    (outcome.lower_bound(), outcome);
                let solution = match best.selection {
                    Some(selection) => Solution::found(problem, selection, lower, stop, stats),
                    None if lower < best.upper => Solution::unknown(problem, lower, stop, stats),
                    None => Solution { stats, ..Solution::infeasible(problem) },
                };
                let claim = proof.map(|pieces| solution.claim(Tree::from_pieces(pieces).into()));
                (solution, claim)
            }
        };
        if settings.certificate {
            let (sites, periods) = (problem.sites().len(), problem.rows());
            solution.proof_dropped = claim.is_none();
            solution.certificate = claim.map(|claim| Certificate { sites, periods, claim });
        }
        Ok(solution)
    }

    /// The inner `Err` is a period that cannot be met.
    pub(super) fn search(&mut self, mut parts: Parts<'_>) -> Result<Result<Outcome, usize>, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let meter = Meter::new(settings.time_limit, settings.cancel.clone());
        settings.check()?;
        let start = settings.checked_start(problem)?;
        parts.begin_solve(problem);
        let fallback = || Incumbent::fallback(problem, self.reductions);
        let best = match start.map_or_else(fallback, |start| Ok(Some(start))) {
            Ok(selection) => Incumbent::new(problem, selection, self.ceiling),
            Err(row) => return Ok(Err(row)),
        };

        let rank = Rank { bound: problem.sites().total(&problem.required), ..Rank::default() };
        let state = State { best: &best, bound: Some(rank.bound), nodes: 0, open: 1 };
        let stop = self.report(&state).or_else(|| meter.poll());
        let program = stop
            .map_or_else(|| Program::new(problem, self.level, self.reductions, &meter), |_| None);
        let proof = Recorder::new(settings.certificate, 0, settings.proof_budget);
        let outcome = match &program {
            None => Outcome {
                best,
                bound: Some(rank.bound),
                open: 1,
                stop: stop.or_else(|| meter.poll()),
                stats: Stats { threads: 1, ..Stats::default() },
                proof: proof.finish().map(|piece| vec![piece]),
            },
            Some(program) => {
                let mut explorer = Explorer::new(program, meter.clone(), best, proof);
                parts.queue.clear();
                explorer.adopt(
                    &mut parts,
                    &DetachedNode { fixing: program.first_fixing(), rank, link: None },
                );
                self.explore(explorer, &mut parts)?
            }
        };
        self.report(&outcome.state());
        if let Some(program) = program {
            program.release(&meter);
        }
        Ok(Ok(outcome))
    }

    fn explore(
        &mut self,
        mut explorer: Explorer<'_>,
        parts: &mut Parts<'_>,
    ) -> Result<Outcome, Error> {
        let settings = self.settings;
        let interval = settings.progress_interval;
        let mut may_fork = settings.threads != 1;
        let (mut upper, mut due_nodes, mut due_work) =
            (explorer.best.upper, interval.unwrap_or(1), 0);
        explorer.events = self.events.feeder();
        let stop = loop {
            let (nodes, work) = (explorer.nodes, explorer.meter.work());
            if explorer.open.count() == 0 || self.is_content(&explorer.best) {
                break explorer.meter.stopped();
            }
            let due = nodes >= due_nodes || (interval.is_none() && work >= due_work);
            if nodes > 0 && (due || explorer.best.upper < upper) {
                upper = explorer.best.upper;
                if due {
                    due_nodes = nodes.saturating_add(interval.unwrap_or(u64::MAX));
                    due_work = work + REPORT_WORK;
                }
                self.events.take_from(&mut explorer.events.pending);
                let (bound, open) = (explorer.lowest_bound(), explorer.open.count());
                if let Some(stop) = self.report(&State { best: &explorer.best, bound, nodes, open })
                {
                    break Some(stop);
                }
            }
            if let Some(stop) = explorer.meter.between_nodes() {
                break Some(stop);
            } else if settings.node_limit.is_some_and(|limit| nodes >= limit) {
                break Some(StopReason::NodeLimit);
            } else if explorer.open.bytes() > settings.queue_budget {
                break Some(StopReason::MemoryLimit);
            }
            if may_fork && work >= WARM_UP_WORK {
                may_fork = false;
                if let Some(forks) = threads::fork(parts, settings.threads) {
                    return threads::explore(self, explorer, forks);
                }
            }
            explorer.step(parts)?;
        };
        self.events.take_from(&mut explorer.events.pending);
        Ok(explorer.finish(stop))
    }
}
