//! A worker: the orders that it takes, and the reports that it sends.

use std::collections::VecDeque;

use crate::branch::BranchRule;
use crate::certificate::tree::{Address, Link};
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::node::NodeEvent;
use crate::queue::NodeQueue;
use crate::search::explorer::{Explorer, Parts};
use crate::search::incumbent::Incumbent;
use crate::search::job::Outcome;
use crate::search::open::DetachedNode;
use crate::{Error, StopReason};

pub(super) struct Order {
    pub(super) best: Option<Incumbent>,
    pub(super) detached: Vec<DetachedNode>,
    /// How many nodes to give away.
    pub(super) wanted: usize,
    pub(super) work: u64,
    pub(super) node_limit: u64,
    pub(super) drop_proof: bool,
}

#[derive(Default)]
pub(super) struct Report {
    /// A selection that this order found.
    pub(super) best: Option<Incumbent>,
    pub(super) detached: Vec<DetachedNode>,
    pub(super) pointers: Vec<(Link, Address)>,
    pub(super) events: Vec<NodeEvent>,
    pub(super) nodes: u64,
    pub(super) status: Status,
    pub(super) stop: Option<StopReason>,
}

/// A worker after its last order.
#[derive(Default, Clone, Copy)]
pub(super) struct Status {
    pub(super) bound: Option<u128>,
    pub(super) open: usize,
    pub(super) reserve: usize,
    pub(super) queue_bytes: usize,
    pub(super) proof_bytes: usize,
}

/// The parts of one worker.
pub(super) struct ForkedParts {
    lp: Box<dyn LpRelaxation + Send>,
    heuristic: Box<dyn UpperBoundHeuristic + Send>,
    rule: Box<dyn BranchRule + Send>,
    queue: Box<dyn NodeQueue + Send>,
}

impl ForkedParts {
    /// `None` unless all four parts can fork.
    pub(super) fn fork(parts: &Parts<'_>) -> Option<Self> {
        let (lp, heuristic) = (parts.lp.fork()?, parts.heuristic.fork()?);
        Some(Self { lp, heuristic, rule: parts.rule.fork()?, queue: parts.queue.fork()? })
    }

    fn lend(&mut self) -> Parts<'_> {
        let Self { lp, heuristic, rule, queue } = self;
        Parts { lp: &mut **lp, heuristic: &mut **heuristic, rule: &mut **rule, queue: &mut **queue }
    }
}

/// A share of the search, which any thread can carry on.
pub(super) struct Worker<'a> {
    parts: ForkedParts,
    explorer: Explorer<'a>,
    /// Nodes that it has not started. Those with the fewest chosen sites, which are likely to hold
    /// the most work, come first.
    reserve: VecDeque<DetachedNode>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(mut parts: ForkedParts, explorer: Explorer<'a>) -> Self {
        parts.lend().begin_solve(explorer.program.problem);
        parts.queue.clear();
        Self { parts, explorer, reserve: VecDeque::new() }
    }

    pub(super) fn finish(self) -> Outcome {
        self.explorer.finish(None)
    }

    pub(super) fn carry_out(
        &mut self,
        order: Order,
        should_stop: &mut impl FnMut() -> bool,
    ) -> Result<Report, Error> {
        let Self { parts, explorer, reserve } = self;
        let parts = &mut parts.lend();
        if let Some(best) = order.best.filter(|best| best.upper < explorer.best.upper) {
            explorer.best = best;
        }
        if order.drop_proof {
            explorer.proof.abandon();
        }
        reserve.extend(order.detached);
        reserve.make_contiguous().sort_by_key(|node| node.fixing.ones.len());
        let (upper, nodes, work) = (explorer.best.upper, explorer.nodes, explorer.meter.work());
        let mut report = Report::default();
        while explorer.meter.work() - work < order.work && explorer.nodes - nodes < order.node_limit
        {
            if explorer.meter.between_nodes().is_some() || should_stop() {
                break;
            }
            if explorer.open.count() == 0 {
                let Some(node) = reserve.pop_front() else { break };
                report.pointers.extend(explorer.adopt(parts, &node));
            }
            explorer.step(parts)?;
            // The child without the site often holds nearly all the work, as a long chain of small
            // subtrees. Passing it on would only swap the busy worker for the idle one, so this one
            // runs down the chain and gives away the subtrees.
            if report.detached.len() < order.wanted
                && reserve.is_empty()
                && explorer.open.holds_only_twins()
            {
                report.detached.extend(explorer.open.give(explorer.program, &mut explorer.proof));
            }
        }
        // For the rest that is wanted, it parts with up to half of its nodes.
        let half = (explorer.open.count() + reserve.len()) / 2;
        for _ in 0..half.min(order.wanted - report.detached.len()) {
            let node = if reserve.len() > explorer.open.count() {
                reserve.pop_back()
            } else {
                explorer.open.give(explorer.program, &mut explorer.proof)
            };
            report.detached.extend(node);
        }
        report.events = std::mem::take(&mut explorer.events.pending);
        report.best = (explorer.best.upper < upper).then(|| explorer.best.clone());
        (report.nodes, report.stop) = (explorer.nodes - nodes, explorer.meter.stopped());
        report.status = Status {
            bound: lowest(&*reserve).into_iter().chain(explorer.lowest_bound()).min(),
            open: explorer.open.count() + reserve.len(),
            reserve: reserve.len(),
            queue_bytes: explorer.open.bytes(),
            proof_bytes: explorer.proof.size().unwrap_or(usize::MAX),
        };
        Ok(report)
    }
}

pub(super) fn lowest<'a>(detached: impl IntoIterator<Item = &'a DetachedNode>) -> Option<u128> {
    detached.into_iter().map(|node| node.rank.bound).min()
}
