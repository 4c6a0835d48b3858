//! A solve from start to end: its limits, its observer and its result.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::explorer::{Explorer, Parts};
use super::incumbent::Incumbent;
use super::open::{Parcel, Rank};
use super::recorder::Recorder;
use super::threads;
use crate::certificate::Claim;
use crate::certificate::tree::{Piece, Tree};
use crate::node::{Program, Watch, to_float};
use crate::{Certificate, Error, Problem, Progress, Settings, Solution, Stats, StopReason};

/// Work between two reports to the observer, a few milliseconds' worth.
const REPORT_WORK: u64 = 2_000_000;

/// Work done on the calling thread before others start, so that starting them is cheap beside it.
const WARM_UP_WORK: u64 = 4_000_000;

pub(super) type Observer<'a> = &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>;

/// What is asked of a search.
pub(super) struct Job<'a, 'o> {
    pub(super) problem: &'a Problem,
    pub(super) settings: &'a Settings,
    pub(super) reductions: bool,
    pub(super) level: Level,
    pub(super) observer: Option<Observer<'o>>,
    /// Only selections that cost at most this are of interest.
    pub(super) ceiling: u128,
    /// A selection that costs at most this ends the search.
    pub(super) enough: u128,
}

/// Where a search stands.
pub(super) struct State<'a> {
    pub(super) best: &'a Incumbent,
    /// The least bound of the open nodes, if there are any.
    pub(super) bound: Option<u128>,
    pub(super) nodes: u64,
    pub(super) open: usize,
}

impl State<'_> {
    fn lower_bound(&self) -> u128 {
        self.bound.unwrap_or(u128::MAX).min(self.best.upper)
    }
}

/// How a search ended.
pub(super) struct Outcome {
    pub(super) best: Incumbent,
    pub(super) bound: Option<u128>,
    pub(super) open: usize,
    pub(super) stop: Option<StopReason>,
    pub(super) stats: Stats,
    pub(super) proof: Option<Vec<Piece>>,
}

impl Outcome {
    fn state(&self) -> State<'_> {
        State { best: &self.best, bound: self.bound, nodes: self.stats.nodes, open: self.open }
    }

    pub(super) fn lower_bound(&self) -> u128 {
        self.state().lower_bound()
    }
}

impl Job<'_, '_> {
    pub(super) fn solve(mut self, parts: Parts<'_>) -> Result<Solution, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let (mut solution, claim) = match self.search(parts)? {
            Err(period) => (Solution::infeasible(problem), Some(Claim::Infeasible { period })),
            Ok(outcome) => {
                let (lower, Outcome { best, stop, stats, proof, .. }) =
                    (outcome.lower_bound(), outcome);
                let selection = best.selection.unwrap_or_default();
                let claim = proof.map(|pieces| Claim::Bounded {
                    selection: selection.clone(),
                    objective: problem.sites().amount(best.upper),
                    lower_bound: problem.sites().amount(lower),
                    tree: Tree::from_pieces(pieces),
                });
                (Solution::found(problem, selection, lower, stop, stats), claim)
            }
        };
        if settings.certificate {
            let (sites, periods) = (problem.sites().len(), problem.period_names().len());
            solution.proof_dropped = claim.is_none();
            solution.certificate = claim.map(|claim| Certificate { sites, periods, claim });
        }
        Ok(solution)
    }

    /// The inner `Err` is a period that cannot be met.
    pub(super) fn search(&mut self, mut parts: Parts<'_>) -> Result<Result<Outcome, usize>, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let watch = Watch::new(settings.time_limit, settings.cancel.clone());
        settings.check()?;
        let start = settings.checked_start(problem)?;
        let selection =
            match start.map_or_else(|| Incumbent::fallback(problem, self.reductions), Ok) {
                Ok(selection) => selection,
                Err(period) => return Ok(Err(period)),
            };
        let best = match problem.sites().total(&selection) {
            upper if upper <= self.ceiling => {
                Incumbent { selection: Some(selection), upper, found_at: 0 }
            }
            _ => Incumbent { selection: None, upper: self.ceiling + 1, found_at: 0 },
        };

        let rank = Rank { bound: problem.sites().total(&problem.required), ..Rank::default() };
        let state = State { best: &best, bound: Some(rank.bound), nodes: 0, open: 1 };
        let stop = self.report(&state).or_else(|| watch.poll());
        let program = stop
            .map_or_else(|| Program::new(problem, self.level, self.reductions, &watch), |_| None);
        let proof = Recorder::new(settings.certificate, 0, settings.proof_budget);
        let outcome = match &program {
            None => Outcome {
                best,
                bound: Some(rank.bound),
                open: 1,
                stop: stop.or_else(|| watch.poll()),
                stats: Stats { threads: 1, ..Stats::default() },
                proof: proof.finish().map(|piece| vec![piece]),
            },
            Some(program) => {
                let mut explorer = Explorer::new(program, watch.clone(), best, proof);
                parts.queue.clear();
                explorer.adopt(
                    &mut parts,
                    &Parcel { fixing: program.first_fixing(), rank, link: None },
                );
                self.explore(explorer, &mut parts)?
            }
        };
        self.report(&outcome.state());
        if let Some(program) = program {
            program.release(&watch);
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
        let stop = loop {
            let (nodes, work) = (explorer.nodes, explorer.watch.work());
            if explorer.open.count() == 0 || self.is_content(&explorer.best) {
                break explorer.watch.stopped();
            }
            let due = nodes >= due_nodes || (interval.is_none() && work >= due_work);
            if nodes > 0 && (due || explorer.best.upper < upper) {
                upper = explorer.best.upper;
                if due {
                    due_nodes = nodes.saturating_add(interval.unwrap_or(u64::MAX));
                    due_work = work + REPORT_WORK;
                }
                let (bound, open) = (explorer.lowest_bound(), explorer.open.count());
                if let Some(stop) = self.report(&State { best: &explorer.best, bound, nodes, open })
                {
                    break Some(stop);
                }
            }
            if let Some(stop) = explorer.watch.between_nodes() {
                break Some(stop);
            } else if settings.node_limit.is_some_and(|limit| nodes >= limit) {
                break Some(StopReason::NodeLimit);
            } else if explorer.open.bytes() > settings.queue_budget {
                break Some(StopReason::MemoryLimit);
            }
            if may_fork && work >= WARM_UP_WORK {
                may_fork = false;
                if let Some(team) = threads::fork(parts, settings.threads) {
                    return threads::explore(self, explorer, team);
                }
            }
            explorer.step(parts)?;
        };
        Ok(explorer.finish(stop))
    }

    pub(super) fn is_content(&self, best: &Incumbent) -> bool {
        best.upper <= self.enough && best.selection.is_some()
    }

    /// Tells the observer, and says whether it or the gap ends the search.
    pub(super) fn report(&mut self, state: &State<'_>) -> Option<StopReason> {
        let (selected, cost) = (state.best.selection.as_deref()?, state.best.upper);
        let (problem, bound, nodes, open) =
            (self.problem, state.lower_bound(), state.nodes, state.open);
        let progress = Progress { problem, selected, cost, bound, nodes, open };
        if self.observer.as_mut().is_some_and(|observer| observer(&progress).is_break()) {
            return Some(StopReason::Observer);
        }
        let limit = self.settings.gap_limit;
        (limit > 0.0 && to_float(cost - bound) <= limit * to_float(cost))
            .then_some(StopReason::GapLimit)
    }
}

impl Explorer<'_> {
    pub(super) fn finish(mut self, stop: Option<StopReason>) -> Outcome {
        self.open.unwind(0, self.program, &mut self.proof);
        let stats = Stats {
            nodes: self.nodes,
            nodes_to_best: self.best.found_at,
            lp_iterations: self.lp_iterations(),
            threads: 1,
        };
        let (bound, open) = (self.lowest_bound(), self.open.count());
        let bytes = self.open.bytes() + self.open.path_bytes();
        self.watch.release(self.open, bytes);
        Outcome {
            best: self.best,
            bound,
            open,
            stop,
            stats,
            proof: self.proof.finish().map(|piece| vec![piece]),
        }
    }
}
