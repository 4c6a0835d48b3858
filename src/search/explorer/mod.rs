//! One worker's search: takes a node from the queue, bounds it, and closes or splits it.

use super::cuts::Separator;
use super::events::EventLog;
use super::incumbent::Incumbent;
use super::job::Outcome;
use super::open::{DetachedNode, Open, Rank, Taken};
use super::recorder::Recorder;
use super::relaxation::{Prober, Relaxation};
use crate::branch::{BranchRule, Candidate, PseudoCost};
use crate::certificate::step::Step;
use crate::certificate::tree::{Address, Link};
use crate::constraint::Buffers;
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::node::{Fate, NodeEvent, Program};
use crate::queue::NodeQueue;
use crate::residual::to_float;
use crate::work::{Meter, release};
use crate::{Error, Problem, Stats, StopReason};

/// From this many rows squared times columns, the first LP can take a second or more.
const LONG_LP: f64 = 1e9;

/// How often one node may have cuts added and be solved again.
const ROOT_ROUNDS: u32 = 200;
const NODE_ROUNDS: u32 = 4;

/// Nor does a round start once the node has taken this much work.
const MOST_CUT_WORK: u64 = 1_000_000_000;

/// The four parts. The search is compiled once, and calls each of them once a node.
pub(super) struct Parts<'a> {
    pub(super) lp: &'a mut dyn LpRelaxation,
    pub(super) heuristic: &'a mut dyn UpperBoundHeuristic,
    pub(super) rule: &'a mut dyn BranchRule,
    pub(super) queue: &'a mut dyn NodeQueue,
}

impl Parts<'_> {
    pub(super) fn begin_solve(&mut self, problem: &Problem) {
        self.lp.begin_solve(problem);
        self.heuristic.begin_solve(problem);
        self.rule.begin_solve(problem);
        self.queue.begin_solve(problem);
    }
}

pub(super) struct Explorer<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) meter: Meter,
    pub(super) best: Incumbent,
    pub(super) open: Open,
    pub(super) proof: Recorder,
    pub(super) events: EventLog,
    pub(super) nodes: u64,
    /// The bound of a node that was interrupted, and so is in no queue.
    interrupted: Option<u128>,
    relaxation: Relaxation,
    /// Whether the present node has had an LP.
    relaxed: bool,
    prober: Prober,
    /// What the branchings so far have gained.
    history: PseudoCost,
    separator: Separator,
    buffers: Buffers,
    candidates: Vec<Candidate>,
    dominated: Vec<u32>,
    dominance_credit: usize,
    /// The rounds of cuts that the present node has left.
    rounds: u32,
    near_misses: u64,
}

/// What is to become of a node.
enum Verdict {
    Closed(Step<'static>, Fate),
    /// Its fixing or a new incumbent calls for another look.
    Again {
        fixed: bool,
    },
    Branch,
    /// A limit was reached inside it.
    Interrupted,
}

/// The view of the top node. A macro, so that it borrows only these fields.
macro_rules! subproblem {
    ($explorer:ident, $level:ident, $rank:ident) => {
        subproblem!($explorer, $level, $rank, None)
    };
    ($explorer:ident, $level:ident, $rank:ident, $solved:expr) => {
        crate::Subproblem {
            program: $explorer.program,
            residual: &$level.residual,
            meter: &$explorer.meter,
            incumbent: $explorer.best.selection.as_deref(),
            upper: $explorer.best.upper,
            floor: $rank.bound,
            cutoff: crate::residual::to_float($explorer.best.upper - 1 - $level.residual.cost),
            lineage: &$level.lineage,
            ancestry: &$rank.ancestry,
            solved: $solved,
        }
    };
}

/// The top node's LP, and the means to probe its children.
macro_rules! solved {
    ($explorer:ident, $parts:ident) => {
        crate::search::relaxation::SolvedNode {
            relaxation: &$explorer.relaxation,
            history: &$explorer.history,
            tools: (&mut $explorer.prober, &mut *$parts.lp).into(),
        }
    };
}

// These come after the macros, which they use.
mod examine;
mod split;

impl<'a> Explorer<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        meter: Meter,
        best: Incumbent,
        proof: Recorder,
    ) -> Self {
        Self {
            program,
            meter,
            best,
            open: Open::default(),
            proof,
            events: EventLog::default(),
            nodes: 0,
            interrupted: None,
            relaxation: Relaxation::default(),
            relaxed: false,
            prober: Prober::default(),
            history: PseudoCost::new(),
            separator: Separator::default(),
            buffers: Buffers::default(),
            candidates: Vec::new(),
            dominated: Vec::new(),
            dominance_credit: split::DOMINANCE_CREDIT,
            rounds: 0,
            near_misses: 0,
        }
    }

    pub(super) fn lp_iterations(&self) -> u64 {
        self.relaxation.iterations.saturating_add(self.prober.lp_iterations())
    }

    /// The least bound of the open nodes, if there are any.
    pub(super) fn lowest_bound(&self) -> Option<u128> {
        self.open.lowest_bound().into_iter().chain(self.interrupted).min()
    }

    /// The sites that the node just branched on had chosen, each free one with its reduced cost, and
    /// how many rows were tight.
    pub(super) fn prices(&mut self) -> (Vec<usize>, Vec<(f64, usize)>, usize) {
        let (residual, reduced) = (&self.open.top().residual, &self.relaxation.bound.reduced);
        let free = (0..residual.width).map(|column| (reduced[column], residual.site(column)));
        (residual.chosen.clone(), free.collect(), self.relaxation.bound.multipliers.len())
    }

    /// Queues a node from elsewhere. Returns where its link must point, if it has one.
    pub(super) fn adopt(
        &mut self,
        parts: &mut Parts<'_>,
        node: &DetachedNode,
    ) -> Option<(Link, Address)> {
        self.open.unwind(0, self.program, &mut self.proof);
        let pointer = node.link.and_then(|link| self.proof.resume(link));
        parts.queue.push(self.open.adopt(node, &mut self.proof));
        pointer
    }

    /// Takes up the next node. There must be an open one.
    pub(super) fn step(&mut self, parts: &mut Parts<'_>) -> Result<(), Error> {
        let Some(node) = parts.queue.pop() else {
            let reason = format!("it lost {} of the nodes given to it", self.open.tickets());
            return Err(Error::faulty("NodeQueue", reason));
        };
        match self.open.take(node, self.best.upper, self.program, &self.meter, &mut self.proof)? {
            Taken::Given => {}
            Taken::Interrupted(bound) => self.interrupted = Some(bound),
            Taken::Closed(ancestry) => {
                self.nodes += 1;
                let (id, fate) = (self.open.new_id(), Fate::Pruned);
                self.tell(parts, &NodeEvent { id, ancestry, bound: None, found: None, fate });
            }
            Taken::Ready(rank) => {
                self.nodes += 1;
                self.expand(parts, rank)?;
            }
        }
        self.program.problem.check_conditions()
    }

    /// Asks the heuristic ahead of a long LP, so that a stop inside that has a fair selection.
    fn anticipate(&mut self, parts: &mut Parts<'_>, rank: &Rank) -> Result<(), Error> {
        let level = self.open.top();
        if (level.residual.rows as f64).powi(2) * (level.residual.width as f64) < LONG_LP
            || level.residual.cost >= self.best.upper
        {
            return Ok(());
        }
        self.relaxation.answer.reset(&subproblem!(self, level, rank));
        self.try_heuristic(parts, rank)
    }

    fn expand(&mut self, parts: &mut Parts<'_>, mut rank: Rank) -> Result<(), Error> {
        let (upper, is_root) = (self.best.upper, rank.ancestry.depth == 0);
        (self.rounds, self.relaxed) = (if is_root { ROOT_ROUNDS } else { NODE_ROUNDS }, false);
        if is_root && self.program.reductions {
            self.anticipate(parts, &rank)?;
        }
        let last_round = self.meter.work() + MOST_CUT_WORK;
        let fate = loop {
            if self.meter.work() > last_round {
                self.rounds = 0;
            }
            match self.examine(parts, &mut rank)? {
                Verdict::Closed(reason, fate) => {
                    self.proof.push(reason);
                    // With no selection to beat, a bound closes only a node that holds none.
                    let empty = fate == Fate::Bounded && self.best.selection.is_none();
                    break if empty { Fate::Infeasible } else { fate };
                }
                Verdict::Branch => break Fate::Branched,
                Verdict::Again { fixed: false } => {}
                Verdict::Again { .. } if self.open.descend(None, self.program, &self.meter) => {}
                Verdict::Again { .. } | Verdict::Interrupted => {
                    self.interrupted = Some(rank.bound);
                    self.proof.push(Step::Open);
                    break Fate::Interrupted;
                }
            }
        };
        let event = NodeEvent {
            id: self.open.top().lineage.id,
            ancestry: rank.ancestry,
            bound: self.relaxed.then_some(self.relaxation.estimate),
            found: (self.best.upper < upper).then(|| to_float(self.best.upper)),
            fate,
        };
        self.tell(parts, &event);
        if fate == Fate::Branched { self.branch(parts, &rank) } else { Ok(()) }
    }

    #[inline(always)]
    fn tell(&mut self, parts: &mut Parts<'_>, event: &NodeEvent) {
        self.history.learn(event);
        parts.rule.learn(event);
        self.events.push(event);
    }

    pub(super) fn finish(mut self, stop: Option<StopReason>) -> Outcome {
        self.open.unwind(0, self.program, &mut self.proof);
        let stats = Stats {
            nodes: self.nodes,
            nodes_to_best: self.best.found_at,
            lp_iterations: self.lp_iterations(),
            threads: 1,
            near_misses: self.near_misses,
        };
        let (bound, open) = (self.lowest_bound(), self.open.count());
        let bytes = self.open.bytes() + self.open.path_bytes();
        release(self.open, bytes, &self.meter);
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
