//! Bounds a node, and finds whether it closes.

use super::{Explorer, Parts, Verdict};
use crate::Error;
use crate::branch::Candidate;
use crate::certificate::step::Step;
use crate::constraint::Finding;
use crate::lp::LpStatus;
use crate::node::{Fate, Solved};
use crate::search::open::{Level, Rank};
use crate::vector::members;

const WHOLE: f64 = Candidate::WHOLE;

/// The work of a node, beyond what its kernels count.
const NODE_WORK: usize = 100;

const BOUNDED: Verdict = Verdict::Closed(Step::Bound, Fate::Bounded);

fn out_of_reach(row: usize) -> Verdict {
    Verdict::Closed(Step::OutOfReach(row as u32), Fate::Infeasible)
}

impl Explorer<'_> {
    /// Lines 4 to 12 of the paper's Algorithm 2, and with reductions on, what the default adds.
    #[inline(always)]
    pub(super) fn examine(
        &mut self,
        parts: &mut Parts<'_>,
        rank: &mut Rank,
    ) -> Result<Verdict, Error> {
        if let Some(verdict) = self.screen().or_else(|| self.relax(parts, rank)) {
            return Ok(verdict);
        }
        if let Some(verdict) = self.try_point(rank) {
            return Ok(verdict);
        }
        self.try_heuristic(parts, rank)?;
        Ok(if self.best.upper <= rank.bound {
            BOUNDED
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
            let fate = if residual.broken { Fate::Infeasible } else { Fate::Bounded };
            return Some(Verdict::Closed(Step::Bound, fate));
        }
        // The default leaves this test to its LP, which closes such a node by its bound.
        if !program.reductions
            && let Some(row) = residual.out_of_reach()
        {
            return Some(out_of_reach(row));
        }
        let (room, context) = (self.best.upper - 1 - residual.cost, program.context(&self.meter));
        match program.target.inspect(residual, room, &mut self.buffers, &context) {
            Finding::NoCompletion => Some(Verdict::Closed(Step::Enumerated, Fate::Enumerated)),
            Finding::Completion(columns) => {
                let better =
                    self.best.offer(program.problem, residual.selection(columns), self.nodes);
                better.then_some(Verdict::Again { fixed: false })
            }
            Finding::OutOfReach(row) => Some(out_of_reach(row)),
            Finding::OutOfRoom(row) => {
                self.proof.push(Step::Room(row as u32));
                Some(BOUNDED)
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
        let status = self.relaxation.solve(&node, parts.lp);
        self.relaxed = true;
        self.proof.push(Step::Multipliers(&self.relaxation.bound.multipliers));
        if self.relaxation.bound.gap(node.cutoff) < 0.0 {
            return Some(BOUNDED);
        }
        rank.bound = rank.bound.max(residual.cost + self.relaxation.bound.units());
        if status == LpStatus::Optimal {
            return None;
        }
        if self.meter.stopped().is_some() {
            return Some(Verdict::Interrupted);
        }
        let has_point = matches!(status, LpStatus::Approximate | LpStatus::Unfinished);
        for value in self.relaxation.answer.values_mut() {
            *value = if has_point && *value > 0.0 { value.min(1.0) } else { 0.0 };
        }
        residual.out_of_reach().map(out_of_reach)
    }

    /// Lists the LP's fractional columns. If there are none, its point gets the exact test.
    #[inline(always)]
    fn try_point(&mut self, rank: &Rank) -> Option<Verdict> {
        let (problem, residual) = (self.program.problem, &self.open.top().residual);
        let values = self.relaxation.answer.values();
        self.candidates.clear();
        self.relaxation.answer.for_each_between(self.program.level, WHOLE, 1.0 - WHOLE, |column| {
            let (site, value) = (residual.site(column), values[column]);
            self.candidates.push(Candidate { site, column, value });
        });
        if !self.candidates.is_empty() {
            return None;
        }
        self.meter.spend(residual.rows * (residual.width + residual.chosen.len()));
        let point = residual.selection((0..residual.width).filter(|&column| values[column] > 0.5));
        if self.best.offer(problem, point, self.nodes) {
            return (self.best.upper <= rank.bound)
                .then_some(Verdict::Closed(Step::Bound, Fate::Integral));
        }
        let missed = problem.first_miss(&residual.selection(0..residual.width));
        self.near_misses += u64::from(missed.is_some());
        let step = missed.map(|row| Step::ExactTest(row as u32));
        let refused = || {
            let last = (residual.width == 0).then(|| residual.selection([]))?;
            self.program.rules.refusing(&last).next().map(|number| Step::Refused(number as u32))
        };
        step.or_else(|| residual.out_of_reach().map(|row| Step::OutOfReach(row as u32)))
            .or_else(refused)
            .map(|step| Verdict::Closed(step, Fate::Infeasible))
    }

    #[inline(always)]
    pub(super) fn try_heuristic(
        &mut self,
        parts: &mut Parts<'_>,
        rank: &Rank,
    ) -> Result<(), Error> {
        let (problem, level) = (self.program.problem, self.open.top());
        let solved = solved!(self, parts);
        let node = subproblem!(self, level, rank, self.relaxed.then_some(&solved as &dyn Solved));
        if let Some(proposal) = parts.heuristic.propose(&node, &self.relaxation.answer) {
            let selection = (problem.sites().checked(&proposal, "selection"))
                .map_err(|error| Error::faulty("UpperBoundHeuristic", error.to_string()))?;
            self.best.offer(problem, selection, self.nodes);
        }
        Ok(())
    }

    /// Fixes columns by their reduced costs, adds the cuts that the point breaks, and leaves the
    /// candidates that are still free.
    #[inline(always)]
    fn reduce(&mut self, rank: &Rank) -> Verdict {
        let level = self.open.top();
        let node = subproblem!(self, level, rank);
        level.fixing.reset(level.residual.width);
        let fixed = self.program.reductions && self.relaxation.bound.fix(&node, &mut level.fixing);
        if (self.program.rules.have_cuts() || self.program.has_lazy_requirements) && self.rounds > 0
        {
            self.rounds -= 1;
            let (Level { residual, fixing, .. }, program) = (&mut *level, self.program);
            let (lp, meter) = (&self.relaxation, &self.meter);
            let added =
                self.separator.add_cuts(residual, fixing, lp, program, meter, &mut self.proof);
            for selection in self.separator.refusals.passed.drain(..) {
                self.best.offer(program.problem, selection, self.nodes);
            }
            if self.best.upper <= rank.bound {
                return BOUNDED;
            } else if added {
                return Verdict::Again { fixed: true };
            }
        }
        if self.program.reductions && self.program.target.branches_on_the_best() {
            let (values, reduced) =
                (self.relaxation.answer.values(), &self.relaxation.bound.reduced);
            list_best(level, values, reduced, &mut self.candidates);
        }
        if fixed {
            self.candidates.retain(|candidate| level.fixing.is_free(candidate.column));
            if self.candidates.is_empty() {
                return Verdict::Again { fixed: true };
            }
        }
        if self.candidates.is_empty() {
            list_free(level, self.relaxation.answer.values(), &mut self.candidates);
        }
        Verdict::Branch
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

/// Puts in place of the candidates the free column that the LP values most above its cost, if it
/// values any so.
fn list_best(level: &Level, values: &[f64], reduced: &[f64], candidates: &mut Vec<Candidate>) {
    let worth = |column: usize| -reduced[column] / level.residual.cost_of(column).max(1e-9);
    let taken = members(&level.fixing.free).filter(|&column| values[column] > 1.0 - WHOLE);
    if let Some(column) = taken.max_by(|&a, &b| worth(a).total_cmp(&worth(b))) {
        candidates.clear();
        candidates.push(Candidate { site: level.residual.site(column), column, value: 1.0 });
    }
}
