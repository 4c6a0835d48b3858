//! The sieve's account of its results and its effort.

use std::ops::ControlFlow::{self, Break, Continue};

use super::task::{Effort, Halt, Walked};
use crate::certificate::sieve::Proof;
use crate::search::incumbent::Incumbent;
use crate::work::Meter;
use crate::{Problem, StopReason};

/// Work between two reports, a few milliseconds' worth.
const REPORT_WORK: u64 = 1_000_000;

/// Is told the incumbent, the proven bound and the nodes so far, and may end the search.
pub(in crate::search) type Report<'a> =
    &'a mut dyn FnMut(&Incumbent, u128, u64) -> Option<StopReason>;

/// What is asked of the sieve.
#[derive(Debug, Clone, Copy)]
pub(in crate::search) struct Request {
    /// A bound that is already proved. The first round aims above it.
    pub(in crate::search) lower_bound: u128,
    /// At least 1.
    pub(in crate::search) threads: usize,
    /// The most bytes of a proof, if one is wanted.
    pub(in crate::search) proof_budget: Option<usize>,
    /// The nodes that were taken before. They count towards the limit and in every report.
    pub(in crate::search) nodes: u64,
    pub(in crate::search) node_limit: Option<u64>,
}

/// How the sieve ended.
#[derive(Debug)]
pub(in crate::search) struct Sieved {
    /// Nothing feasible costs less. It is the request's if no round was completed, and the
    /// incumbent's `upper` if the search was.
    pub(in crate::search) lower_bound: u128,
    /// For a bound above the request's, unless none was wanted or it passed its budget.
    pub(in crate::search) proof: Option<Proof>,
    pub(in crate::search) nodes: u64,
    pub(in crate::search) stop: Option<StopReason>,
    pub(in crate::search) threads: usize,
}

/// What the search has found and spent, and who is told.
pub(super) struct Ledger<'a> {
    problem: &'a Problem,
    pub(super) best: &'a mut Incumbent,
    pub(super) meter: &'a Meter,
    report: Report<'a>,
    /// No selection of interest costs more.
    pub(super) all: u64,
    pub(super) sieved: Sieved,
    pub(super) work: u64,
    pub(super) next_report: u64,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        best: &'a mut Incumbent,
        request: Request,
        all: u64,
        meter: &'a Meter,
        report: Report<'a>,
    ) -> Self {
        let Request { lower_bound, nodes, .. } = request;
        let sieved = Sieved { lower_bound, proof: None, nodes, stop: None, threads: 1 };
        Self { problem, best, meter, report, all, sieved, work: 0, next_report: 0 }
    }

    /// The highest budget of interest. `None` once the search is complete.
    pub(super) fn top(&self) -> Option<u64> {
        let open = self.sieved.lower_bound < self.best.upper;
        open.then(|| (self.best.upper - 1).min(self.all.into()) as u64)
    }

    /// Reports with `ahead` added to the effort if that is due, and looks at the limits.
    pub(super) fn poll(&mut self, ahead: Effort) -> ControlFlow<()> {
        let Sieved { lower_bound, nodes, stop, .. } = &mut self.sieved;
        if stop.is_none() && self.work + ahead.work >= self.next_report {
            self.next_report = self.work + ahead.work + REPORT_WORK;
            *stop =
                (self.report)(self.best, self.best.upper.min(*lower_bound), *nodes + ahead.nodes);
        }
        *stop = stop.or_else(|| self.meter.poll());
        if stop.is_some() { Break(()) } else { Continue(()) }
    }

    /// Reports at once.
    pub(super) fn tell(&mut self) -> ControlFlow<()> {
        self.next_report = 0;
        self.poll(Effort::default())
    }

    /// Breaks with no reason to stop if the gate refuses the selection, so that the general search
    /// takes over.
    pub(super) fn offer(&mut self, selection: Vec<usize>) -> ControlFlow<()> {
        if self.best.offer(self.problem, selection, self.sieved.nodes) {
            self.tell()
        } else {
            Break(())
        }
    }

    /// Books a walk's effort, and says why it ended early. A walk that passes the limit on nodes is cut
    /// off there, as it would have been had it known the count before it.
    pub(super) fn book(&mut self, walked: &mut Walked, node_limit: u64) -> Option<Halt> {
        let Sieved { nodes, stop, .. } = &mut self.sieved;
        self.work += walked.effort.work;
        *nodes += walked.effort.nodes;
        if *nodes > node_limit || (*nodes == node_limit && walked.halt == Some(Halt::Stopped)) {
            (*nodes, *stop) = (node_limit, stop.or(Some(StopReason::NodeLimit)));
            return Some(Halt::Stopped);
        }
        walked.halt.take()
    }
}
