//! The search on several threads, the same in every run.
//!
//! Workers share nothing. Each carries out orders of a fixed amount of counted work, and answers
//! each with a report. The calling thread reads the reports in turn and writes the next orders, so
//! what a worker knows at each node does not depend on timing. A worker always has further orders
//! waiting, so it idles only when it is well ahead of another.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::explorer::{Explorer, Parts};
use super::incumbent::Incumbent;
use super::open::Parcel;
use super::recorder::Recorder;
use super::run::{Job, Outcome, State};
use crate::branch::BranchRule;
use crate::certificate::tree::{Address, Link};
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::queue::NodeQueue;
use crate::{Error, StopReason};

/// The work in one order, a millisecond or two.
const ORDER_WORK: u64 = 1_500_000;

/// Orders that a worker has in hand.
const ORDERS_AHEAD: usize = 3;

/// Unstarted nodes that a worker keeps for when its own run out.
const RESERVE: usize = 2;

/// More threads than this are not started.
const MAX_THREADS: usize = 256;

/// The parts of one worker.
pub(super) struct Crew {
    lp: Box<dyn LpRelaxation + Send>,
    heuristic: Box<dyn UpperBoundHeuristic + Send>,
    rule: Box<dyn BranchRule + Send>,
    queue: Box<dyn NodeQueue + Send>,
}

/// Parts for each of several workers, if all four can fork.
pub(super) fn fork(parts: &Parts<'_>, threads: usize) -> Option<Vec<Crew>> {
    let count = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        count => count,
    };
    let crew = |_| {
        let (lp, heuristic) = (parts.lp.fork()?, parts.heuristic.fork()?);
        Some(Crew { lp, heuristic, rule: parts.rule.fork()?, queue: parts.queue.fork()? })
    };
    (count > 1).then(|| (0..count.min(MAX_THREADS)).map(crew).collect())?
}

struct Order {
    best: Option<Incumbent>,
    parcels: Vec<Parcel>,
    /// How many nodes to give away afterwards.
    wanted: usize,
    node_limit: u64,
    drop_proof: bool,
}

#[derive(Default)]
struct Report {
    /// A selection that this order found.
    best: Option<Incumbent>,
    parcels: Vec<Parcel>,
    pointers: Vec<(Link, Address)>,
    nodes: u64,
    status: Status,
    stop: Option<StopReason>,
}

/// A worker after its last order.
#[derive(Default, Clone, Copy)]
struct Status {
    bound: Option<u128>,
    open: usize,
    reserve: usize,
    queue_bytes: usize,
    proof_bytes: usize,
}

/// Carries out orders until there are no more.
fn work(
    mut explorer: Explorer<'_>,
    orders: Receiver<Order>,
    reports: Sender<Result<Report, Error>>,
) -> Outcome {
    let mut reserve = VecDeque::new();
    for order in orders {
        if reports.send(carry_out(order, &mut explorer, &mut reserve)).is_err() {
            break;
        }
    }
    explorer.finish(None)
}

fn carry_out(
    order: Order,
    explorer: &mut Explorer<'_>,
    reserve: &mut VecDeque<Parcel>,
) -> Result<Report, Error> {
    if let Some(best) = order.best.filter(|best| best.upper < explorer.best.upper) {
        explorer.best = best;
    }
    if order.drop_proof {
        explorer.proof.abandon();
    }
    reserve.extend(order.parcels);
    let (upper, nodes, work) = (explorer.best.upper, explorer.nodes, explorer.watch.work());
    let mut report = Report::default();
    while explorer.watch.work() - work < ORDER_WORK && explorer.nodes - nodes < order.node_limit {
        if explorer.watch.between_nodes().is_some() {
            break;
        }
        if explorer.open.count() == 0 {
            let Some(parcel) = reserve.pop_front() else { break };
            report.pointers.extend(explorer.adopt(&parcel));
        }
        explorer.step()?;
    }
    while report.parcels.len() < order.wanted && explorer.open.count() > 1 {
        report.parcels.extend(explorer.open.give(explorer.program, &mut explorer.proof));
    }
    report.best = (explorer.best.upper < upper).then(|| explorer.best.clone());
    (report.nodes, report.stop) = (explorer.nodes - nodes, explorer.watch.stopped());
    report.status = Status {
        bound: lowest(&*reserve).into_iter().chain(explorer.lowest_bound()).min(),
        open: explorer.open.count() + reserve.len(),
        reserve: reserve.len(),
        queue_bytes: explorer.open.bytes(),
        proof_bytes: explorer.proof.size().unwrap_or(usize::MAX),
    };
    Ok(report)
}

fn lowest<'a>(parcels: impl IntoIterator<Item = &'a Parcel>) -> Option<u128> {
    parcels.into_iter().map(|parcel| parcel.rank.bound).min()
}

/// The calling thread's account of one worker.
struct Worker {
    orders: Sender<Order>,
    reports: Receiver<Result<Report, Error>>,
    status: Status,
    /// The orders not yet answered.
    sent: VecDeque<Sent>,
    /// The cost of the best selection that it has been told of.
    upper: u128,
}

struct Sent {
    parcels: usize,
    bound: Option<u128>,
    wanted: usize,
    node_limit: u64,
}

struct Coordinator {
    workers: Vec<Worker>,
    /// Nodes that no worker has.
    pool: VecDeque<Parcel>,
    pointers: Vec<(Link, Address)>,
    best: Incumbent,
    nodes: u64,
    /// The size of the proof that the calling thread recorded.
    proof_bytes: usize,
    drop_proof: bool,
    stop: Option<StopReason>,
}

/// Shares out the open nodes of `first`, and searches them to the end.
pub(super) fn explore(
    job: &mut Job<'_, '_>,
    mut first: Explorer<'_>,
    team: Vec<Crew>,
) -> Result<Outcome, Error> {
    let (program, settings, watch) = (first.program, job.settings, first.watch.clone());
    let pool = std::iter::from_fn(|| first.open.give(program, &mut first.proof)).collect();
    let proof_bytes = first.proof.size().unwrap_or(usize::MAX);
    let mut outcome = first.finish(None);
    let mut lead = Coordinator {
        workers: Vec::new(),
        pool,
        pointers: Vec::new(),
        best: outcome.best.clone(),
        nodes: outcome.stats.nodes,
        proof_bytes,
        drop_proof: outcome.proof.is_none(),
        stop: None,
    };
    let ends = thread::scope(|scope| {
        let mut handles = Vec::new();
        for (index, mut crew) in (1..).zip(team) {
            let ((orders, inbox), (outbox, reports)) = (channel(), channel());
            let (watch, best) = (watch.clone(), lead.best.clone());
            let proof = Recorder::new(!lead.drop_proof, index, settings.proof_budget);
            let body = move || {
                let Crew { lp, heuristic, rule, queue } = &mut crew;
                let parts = Parts { lp, heuristic, rule, queue };
                work(Explorer::new(parts, program, watch, best, proof), inbox, outbox)
            };
            match thread::Builder::new().spawn_scoped(scope, body) {
                Ok(handle) => handles.push(handle),
                Err(_) if index > 1 => break,
                Err(error) => {
                    return Err(Error::invalid(
                        "threads",
                        format!("none could be started: {error}"),
                    ));
                }
            }
            let (status, upper) = (Status::default(), lead.best.upper);
            lead.workers.push(Worker { orders, reports, status, sent: VecDeque::new(), upper });
        }
        // The channels must close even if the observer panics, or the scope would never end.
        let mut lead = lead;
        let result = lead.direct(job);
        let State { bound, open, .. } = lead.state();
        (outcome.bound, outcome.open) = (bound, open);
        lead.workers.clear();
        let join = |handle: thread::ScopedJoinHandle<'_, _>| {
            handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let ends: Vec<Outcome> = handles.into_iter().map(join).collect();
        result.map(|()| (lead, ends))
    });

    let (lead, ends) = ends?;
    outcome.proof = outcome.proof.filter(|_| !lead.drop_proof);
    (outcome.stats.nodes, outcome.stats.threads) = (lead.nodes, ends.len());
    (outcome.stats.nodes_to_best, outcome.best, outcome.stop) =
        (lead.best.found_at, lead.best, lead.stop);
    for end in ends {
        outcome.stats.lp_iterations += end.stats.lp_iterations;
        outcome.proof = outcome.proof.zip(end.proof).map(|(mut all, more)| {
            all.extend(more);
            all
        });
    }
    if let Some(pieces) = &mut outcome.proof {
        for (link, address) in lead.pointers {
            pieces[link.piece as usize].point(link.index, address);
        }
    }
    Ok(outcome)
}

impl Coordinator {
    fn direct(&mut self, job: &mut Job<'_, '_>) -> Result<(), Error> {
        let mut reported = self.nodes;
        loop {
            for index in 0..self.workers.len() {
                let ending =
                    self.stop.is_some() || self.state().open == 0 || job.is_content(&self.best);
                if ending && self.workers.iter().all(|worker| worker.sent.is_empty()) {
                    return Ok(());
                }
                let upper = self.best.upper;
                if self.workers[index].sent.len() >= if ending { 1 } else { ORDERS_AHEAD } {
                    // A worker that sends nothing has panicked, and joining it passes that on.
                    let Ok(report) = self.workers[index].reports.recv() else { return Ok(()) };
                    self.read(index, report?, job);
                }
                let due = self.nodes - reported >= job.settings.progress_interval.unwrap_or(1);
                if !ending && (due || self.best.upper < upper) {
                    reported = self.nodes;
                    self.stop = self.stop.or_else(|| job.report(&self.state()));
                }
                if !ending && self.stop.is_none() {
                    self.order(index, job);
                }
            }
        }
    }

    fn state(&self) -> State<'_> {
        let sent = || self.workers.iter().flat_map(|worker| &worker.sent);
        let statuses = || self.workers.iter().map(|worker| worker.status);
        let bounds = statuses().map(|status| status.bound).chain(sent().map(|sent| sent.bound));
        let open = statuses().map(|status| status.open).chain(sent().map(|sent| sent.parcels));
        State {
            best: &self.best,
            bound: bounds.flatten().chain(lowest(&self.pool)).min(),
            nodes: self.nodes,
            open: open.sum::<usize>() + self.pool.len(),
        }
    }

    fn read(&mut self, index: usize, report: Report, job: &Job<'_, '_>) {
        let settings = job.settings;
        self.workers[index].sent.pop_front();
        self.workers[index].status = report.status;
        self.nodes += report.nodes;
        self.pool.extend(report.parcels);
        self.pointers.extend(report.pointers);
        if let Some(best) = report.best.filter(|best| best.upper < self.best.upper) {
            self.best = Incumbent { found_at: self.nodes, ..best };
        }
        let total = |bytes: fn(&Status) -> usize| {
            self.workers.iter().map(|worker| bytes(&worker.status)).fold(0, usize::saturating_add)
        };
        let proof_bytes = total(|status| status.proof_bytes).saturating_add(self.proof_bytes);
        self.drop_proof |= proof_bytes > settings.proof_budget;
        let full = total(|status| status.queue_bytes) > settings.queue_budget;
        let spent = settings.node_limit.is_some_and(|limit| self.nodes >= limit);
        self.stop = (self.stop.or(report.stop))
            .or(spent.then_some(StopReason::NodeLimit))
            .or(full.then_some(StopReason::MemoryLimit));
    }

    fn order(&mut self, index: usize, job: &Job<'_, '_>) {
        let short = |worker: &Worker| {
            let coming: usize = worker.sent.iter().map(|sent| sent.parcels).sum();
            // One that has run dry gets more at a time, in case the nodes are small.
            let target = if worker.status.open == 0 { 2 * RESERVE } else { RESERVE };
            target.saturating_sub(worker.status.reserve + coming)
        };
        let sent = || self.workers.iter().flat_map(|worker| &worker.sent);
        let (worker, team) = (&self.workers[index], self.workers.len());
        let count =
            short(worker).max(self.pool.len() / (2 * team)).min(self.pool.len().div_ceil(team));
        let others = self.workers.iter().map(short).sum::<usize>() - short(worker);
        let asked: usize = worker.sent.iter().map(|sent| sent.wanted).sum();
        let wanted = others.saturating_sub(self.pool.len() - count + asked);

        // The nodes that a limit still allows are dealt out, so that it is never passed.
        let promised = sent().map(|sent| sent.node_limit).fold(self.nodes, u64::saturating_add);
        let busy =
            worker.status.open + count + worker.sent.iter().map(|sent| sent.parcels).sum::<usize>()
                > 0;
        let node_limit = match job.settings.node_limit {
            Some(limit) => {
                u64::from(busy) * limit.saturating_sub(promised).div_ceil(2 * team as u64)
            }
            None => u64::MAX,
        };

        let parcels: Vec<_> = self.pool.drain(..count).collect();
        let worker = &mut self.workers[index];
        worker.sent.push_back(Sent { parcels: count, bound: lowest(&parcels), wanted, node_limit });
        let news = std::mem::replace(&mut worker.upper, self.best.upper) > self.best.upper;
        let best = news.then(|| self.best.clone());
        // A worker that has gone is noticed when its report is due.
        worker
            .orders
            .send(Order { best, parcels, wanted, node_limit, drop_proof: self.drop_proof })
            .ok();
    }
}
