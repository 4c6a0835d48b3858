//! One worker's search: takes a node from the queue, bounds it, and closes or splits it.

use super::bound::Bound;
use super::incumbent::Incumbent;
use super::job::Outcome;
use super::limits::{self, Answer};
use super::open::{DetachedNode, Level, Open, Rank, Taken};
use super::recorder::Recorder;
use crate::branch::{BranchRule, Candidate};
use crate::certificate::step::Step;
use crate::certificate::tree::{Address, Link};
use crate::condition::{Buffers, Finding};
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::{LpRelaxation, LpSolution, LpStatus};
use crate::node::Program;
use crate::queue::NodeQueue;
use crate::residual::to_float;
use crate::vector::members;
use crate::work::{Meter, release};
use crate::{Error, Stats, StopReason, Subproblem};

/// An LP value this close to 0 or 1 counts as whole. The point is then only a candidate.
const WHOLE: f64 = 1e-6;

/// The work of a node, beyond what its kernels count.
const NODE_WORK: usize = 100;

/// The work put down for each cell of a node whose LP counts none, as a user's does not.
const OUTSIDE_LP_WORK: usize = 20;

/// From this many rows squared times columns, the first LP can take a second or more.
const LONG_LP: f64 = 1e9;

/// A site found dominated pays for this many searches that find none.
const DOMINANCE_CREDIT: usize = 8;

/// Without credit, one branching in this many still looks for dominated sites.
const DOMINANCE_PROBE: u64 = 64;

/// How often one node may have limits added and be solved again, at the root and below it.
const LIMIT_ROUNDS: [u32; 2] = [200, 4];

/// The four parts. The search is compiled once, and calls each of them once a node.
pub(super) struct Parts<'a> {
    pub(super) lp: &'a mut dyn LpRelaxation,
    pub(super) heuristic: &'a mut dyn UpperBoundHeuristic,
    pub(super) rule: &'a mut dyn BranchRule,
    pub(super) queue: &'a mut dyn NodeQueue,
}

pub(super) struct Explorer<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) meter: Meter,
    pub(super) best: Incumbent,
    pub(super) open: Open,
    pub(super) proof: Recorder,
    pub(super) nodes: u64,
    /// The bound of a node that was interrupted, and so is in no queue.
    interrupted: Option<u128>,
    answer: LpSolution,
    bound: Bound,
    buffers: Buffers,
    candidates: Vec<Candidate>,
    dominated: Vec<u32>,
    dominance_credit: usize,
    /// The rounds of limits that the present node has left.
    rounds: u32,
}

/// What is to become of a node.
enum Verdict {
    Closed(Step<'static>),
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
        Subproblem {
            program: $explorer.program,
            residual: &$level.residual,
            meter: &$explorer.meter,
            incumbent: $explorer.best.selection.as_deref(),
            upper: $explorer.best.upper,
            floor: $rank.bound,
            cutoff: to_float($explorer.best.upper - 1 - $level.residual.cost),
            lineage: $level.lineage,
        }
    };
}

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
            nodes: 0,
            interrupted: None,
            answer: LpSolution::default(),
            bound: Bound::default(),
            buffers: Buffers::default(),
            candidates: Vec::new(),
            dominated: Vec::new(),
            dominance_credit: DOMINANCE_CREDIT,
            rounds: 0,
        }
    }

    pub(super) fn lp_iterations(&self) -> u64 {
        self.answer.iterations
    }

    /// The least bound of the open nodes, if there are any.
    pub(super) fn lowest_bound(&self) -> Option<u128> {
        self.open.lowest_bound().into_iter().chain(self.interrupted).min()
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
            Taken::Closed => self.nodes += 1,
            Taken::Ready(rank) => {
                self.nodes += 1;
                if rank.depth == 0 && self.program.reductions {
                    self.anticipate(parts, &rank)?;
                }
                self.expand(parts, rank)?;
            }
        }
        Ok(())
    }

    /// Asks the heuristic ahead of a long LP, so that a stop inside that has a fair selection.
    fn anticipate(&mut self, parts: &mut Parts<'_>, rank: &Rank) -> Result<(), Error> {
        let level = self.open.top();
        if (level.residual.rows as f64).powi(2) * (level.residual.width as f64) < LONG_LP
            || level.residual.cost >= self.best.upper
        {
            return Ok(());
        }
        self.answer.reset(&subproblem!(self, level, rank));
        self.try_heuristic(parts, rank)
    }

    fn expand(&mut self, parts: &mut Parts<'_>, mut rank: Rank) -> Result<(), Error> {
        self.rounds = LIMIT_ROUNDS[usize::from(rank.depth > 0)];
        loop {
            match self.examine(parts, &mut rank)? {
                Verdict::Closed(reason) => {
                    self.proof.push(reason);
                    return Ok(());
                }
                Verdict::Branch => return self.branch(parts, rank),
                Verdict::Again { fixed: false } => {}
                Verdict::Again { .. } if self.open.descend(None, self.program, &self.meter) => {}
                Verdict::Again { .. } | Verdict::Interrupted => {
                    self.interrupted = Some(rank.bound);
                    self.proof.push(Step::Open);
                    return Ok(());
                }
            }
        }
    }

    /// Lines 4 to 12 of the paper's Algorithm 2, and with reductions on, what the default adds.
    #[inline(always)]
    fn examine(&mut self, parts: &mut Parts<'_>, rank: &mut Rank) -> Result<Verdict, Error> {
        if let Some(verdict) = self.screen().or_else(|| self.relax(parts, rank)) {
            return Ok(verdict);
        }
        if let Some(verdict) = self.try_point(rank) {
            return Ok(verdict);
        }
        self.try_heuristic(parts, rank)?;
        Ok(if self.best.upper <= rank.bound {
            Verdict::Closed(Step::Bound)
        } else if self.meter.stopped().is_some() {
            Verdict::Interrupted
        } else {
            self.reduce(rank)
        })
    }

    /// Settles a node that needs no LP.
    #[inline(always)]
    fn screen(&mut self) -> Option<Verdict> {
        let (program, Level { residual, fixing, .. }) = (self.program, self.open.top());
        self.meter.spend(NODE_WORK);
        if residual.cost >= self.best.upper || residual.broken {
            return Some(Verdict::Closed(Step::Bound));
        }
        // The default leaves this test to its LP, which closes such a node by its bound.
        if !program.reductions
            && let Some(row) = residual.out_of_reach()
        {
            return Some(Verdict::Closed(Step::OutOfReach(row as u32)));
        }
        let (room, context) = (self.best.upper - 1 - residual.cost, program.context(&self.meter));
        match program.target.inspect(residual, room, &mut self.buffers, &context) {
            Finding::NoCompletion => Some(Verdict::Closed(Step::Enumerated)),
            Finding::Completion(columns) => {
                let better =
                    self.best.offer(program.problem, residual.selection(columns), self.nodes);
                better.then_some(Verdict::Again { fixed: false })
            }
            Finding::OutOfReach(row) => Some(Verdict::Closed(Step::OutOfReach(row as u32))),
            Finding::OutOfRoom(row) => {
                self.proof.push(Step::Room(row as u32));
                Some(Verdict::Closed(Step::Bound))
            }
            Finding::Useless { rows, columns } => {
                rows.into_iter().for_each(|row| self.proof.push(Step::Room(row as u32)));
                fixing.reset(residual.width);
                columns.into_iter().for_each(|column| fixing.drop(column));
                Some(Verdict::Again { fixed: true })
            }
            Finding::Undecided => None,
        }
    }

    /// Asks the LP, and raises the node's bound by its multipliers.
    #[inline(always)]
    fn relax(&mut self, parts: &mut Parts<'_>, rank: &mut Rank) -> Option<Verdict> {
        let level = self.open.top();
        let (node, residual) = (subproblem!(self, level, rank), &level.residual);
        self.answer.reset(&node);
        let work = self.meter.work();
        let status = parts.lp.solve(&node, &mut self.answer);
        if self.meter.work() == work {
            self.meter.spend(OUTSIDE_LP_WORK * (residual.rows + 1) * (residual.width + 1));
        }
        self.bound.compute(&node, self.answer.all_multipliers());
        self.proof.push(Step::Multipliers(&self.bound.multipliers));
        if self.bound.gap(node.cutoff) < 0.0 {
            return Some(Verdict::Closed(Step::Bound));
        }
        rank.bound = rank.bound.max(residual.cost + self.bound.units());
        rank.estimate = to_float(residual.cost) + self.bound.value.max(0.0);
        if status == LpStatus::Optimal {
            return None;
        }
        if self.meter.stopped().is_some() {
            return Some(Verdict::Interrupted);
        }
        self.answer.values_mut().fill(0.0);
        residual.out_of_reach().map(|row| Verdict::Closed(Step::OutOfReach(row as u32)))
    }

    /// Lists the LP's fractional columns. If there are none, its point gets the exact test.
    #[inline(always)]
    fn try_point(&mut self, rank: &Rank) -> Option<Verdict> {
        let (problem, residual) = (self.program.problem, &self.open.top().residual);
        let values = self.answer.values();
        self.candidates.clear();
        self.answer.for_each_between(self.program.level, WHOLE, 1.0 - WHOLE, |column| {
            let (site, value) = (residual.site(column), values[column]);
            self.candidates.push(Candidate { site, column, value });
        });
        if !self.candidates.is_empty() {
            return None;
        }
        self.meter.spend(residual.rows * (residual.width + residual.chosen.len()));
        let point = residual.selection((0..residual.width).filter(|&column| values[column] > 0.5));
        if self.best.offer(problem, point, self.nodes) {
            return (self.best.upper <= rank.bound).then_some(Verdict::Closed(Step::Bound));
        }
        let missed = problem.first_miss(&residual.selection(0..residual.width));
        let step = missed.map(|row| Step::ExactTest(row as u32));
        step.or_else(|| residual.out_of_reach().map(|row| Step::OutOfReach(row as u32)))
            .map(Verdict::Closed)
    }

    #[inline(always)]
    fn try_heuristic(&mut self, parts: &mut Parts<'_>, rank: &Rank) -> Result<(), Error> {
        let (problem, level) = (self.program.problem, self.open.top());
        let node = subproblem!(self, level, rank);
        if let Some(proposal) = parts.heuristic.propose(&node, &self.answer) {
            let selection = (problem.sites().checked(&proposal, "selection"))
                .map_err(|error| Error::faulty("UpperBoundHeuristic", error.to_string()))?;
            self.best.offer(problem, selection, self.nodes);
        }
        Ok(())
    }

    /// Fixes columns by their reduced costs, adds the limits that the point breaks, and leaves the
    /// candidates that are still free.
    #[inline(always)]
    fn reduce(&mut self, rank: &Rank) -> Verdict {
        let level = self.open.top();
        let node = subproblem!(self, level, rank);
        level.fixing.reset(level.residual.width);
        let fixed = self.program.reductions && self.bound.fix(&node, &mut level.fixing);
        if !self.program.restrictions.is_empty() && self.rounds > 0 {
            self.rounds -= 1;
            let answer = Answer { values: self.answer.values(), reduced: &self.bound.reduced };
            let Level { residual, fixing, .. } = level;
            if limits::add_broken(
                residual,
                fixing,
                &answer,
                self.program,
                &self.meter,
                &mut self.proof,
            ) {
                return Verdict::Again { fixed: true };
            }
        }
        if fixed {
            self.candidates.retain(|candidate| level.fixing.is_free(candidate.column));
            if self.candidates.is_empty() {
                return Verdict::Again { fixed: true };
            }
        }
        if self.candidates.is_empty() {
            list_free(level, self.answer.values(), &mut self.candidates);
        }
        Verdict::Branch
    }

    /// Lines 13 and 14.
    #[inline(always)]
    fn branch(&mut self, parts: &mut Parts<'_>, rank: Rank) -> Result<(), Error> {
        let (program, level) = (self.program, self.open.top());
        let site = parts.rule.choose(&subproblem!(self, level, rank), &self.candidates);
        let listed = self.candidates.iter().find(|candidate| candidate.site == site);
        let Some(column) = listed.map(Candidate::column).or_else(|| level.residual.column_of(site))
        else {
            let reason = format!("it chose site index {site}, which is not free at this node");
            return Err(Error::faulty("BranchRule", reason));
        };
        // The rule cannot see what the bound has just fixed, so such a site is set free again.
        if listed.is_none() {
            level.fixing.ones.retain(|&other| other != column);
        }
        level.fixing.drop(column);
        level.column = column;

        level.dominated.clear();
        self.dominated.clear();
        if program.reductions
            && (self.dominance_credit > 0 || self.nodes.is_multiple_of(DOMINANCE_PROBE))
        {
            level.residual.dominated(
                column,
                &level.fixing,
                program,
                &self.meter,
                &mut level.dominated,
            );
            self.dominated
                .extend(level.dominated.iter().map(|&worse| level.residual.site(worse) as u32));
            self.dominance_credit =
                (self.dominance_credit + DOMINANCE_CREDIT * self.dominated.len()).saturating_sub(1);
        }
        self.proof.push(Step::Branch { site: site as u32, dominated: &self.dominated });
        for child in self.open.branch(Rank { depth: rank.depth + 1, ..rank }) {
            parts.queue.push(child);
        }
        self.open.limit_path(program, &mut self.proof);
        Ok(())
    }
}

/// Lists the free columns of a node whose LP left none fractional: those at 1, or else all.
#[cold]
fn list_free(level: &Level, values: &[f64], candidates: &mut Vec<Candidate>) {
    let candidate = |column| {
        let value = f64::from(u8::from(values[column] > 0.5));
        Candidate { site: level.residual.site(column), column, value }
    };
    candidates.extend(members(&level.fixing.free).map(candidate));
    if candidates.iter().any(|candidate| candidate.value > 0.0) {
        candidates.retain(|candidate| candidate.value > 0.0);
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
