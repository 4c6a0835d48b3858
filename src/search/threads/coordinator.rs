//! The calling thread's part: it deals out the open nodes, and keeps the best selection.

use std::collections::VecDeque;

use super::scheduler::ThreadHandle;
use super::worker::{Order, Report, Status, lowest};
use crate::certificate::tree::{Address, Link, Piece};
use crate::search::incumbent::Incumbent;
use crate::search::job::{Job, Outcome, State};
use crate::search::open::DetachedNode;
use crate::{Error, StopReason};

/// Orders that a worker has in hand.
const ORDERS_AHEAD: usize = 6;

/// The work in one order: a millisecond or two, but less at the start and after a worker has run
/// dry, since it takes several orders for nodes to change hands.
const MIN_WORK: u64 = 100_000;
const MAX_WORK: u64 = 1_500_000;

/// Unstarted nodes that a worker keeps for when its own run out.
const MIN_RESERVE: usize = 2;
const MAX_RESERVE: usize = 128;

/// The calling thread's account of one worker.
struct Account {
    status: Status,
    /// The orders not yet answered.
    sent: VecDeque<Sent>,
    /// The cost of the best selection that it has been told of.
    upper: u128,
    /// The unstarted nodes that it should have in reserve.
    reserve: usize,
}

struct Sent {
    detached: usize,
    bound: Option<u128>,
    wanted: usize,
    node_limit: u64,
}

pub(super) struct Coordinator {
    workers: Vec<Account>,
    /// The work of each order in this round.
    work: u64,
    /// Nodes that no worker has.
    pool: VecDeque<DetachedNode>,
    pub(super) pointers: Vec<(Link, Address)>,
    pub(super) best: Incumbent,
    pub(super) nodes: u64,
    /// The size of the proof that the calling thread recorded.
    proof_bytes: usize,
    pub(super) drop_proof: bool,
    pub(super) stop: Option<StopReason>,
}

impl Coordinator {
    pub(super) fn new(pool: VecDeque<DetachedNode>, so_far: &Outcome, workers: usize) -> Self {
        let account = |_| Account {
            status: Status::default(),
            sent: VecDeque::new(),
            upper: so_far.best.upper,
            reserve: MIN_RESERVE,
        };
        Self {
            workers: (0..workers).map(account).collect(),
            work: MIN_WORK,
            pool,
            pointers: Vec::new(),
            best: so_far.best.clone(),
            nodes: so_far.stats.nodes,
            proof_bytes: so_far.proof.iter().flatten().map(Piece::size).sum(),
            drop_proof: so_far.proof.is_none(),
            stop: None,
        }
    }

    /// Gives orders until the search is over and every order has been answered.
    pub(super) fn direct(
        &mut self,
        mut handle: ThreadHandle<'_, '_>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let mut reported = self.nodes;
        loop {
            let dry = self.workers.iter().any(|worker| worker.status.open == 0);
            let work = if dry { self.work - self.work / 4 } else { self.work + self.work / 16 };
            self.work = work.clamp(MIN_WORK, MAX_WORK);
            for index in 0..self.workers.len() {
                let ending =
                    self.stop.is_some() || self.state().open == 0 || job.is_content(&self.best);
                if ending && self.workers.iter().all(|worker| worker.sent.is_empty()) {
                    return Ok(());
                }
                let upper = self.best.upper;
                if self.workers[index].sent.len() >= if ending { 1 } else { ORDERS_AHEAD } {
                    let mut stop = self.stop;
                    let mut observer_stops = || {
                        stop = stop.or_else(|| job.keep_in_touch(|| self.state()));
                        stop == Some(StopReason::Observer)
                    };
                    let report = handle.receive(index, &mut observer_stops);
                    self.stop = stop;
                    // Joining the thread that has panicked passes that on.
                    let Some(report) = report else { return Ok(()) };
                    self.read(index, report?, job);
                }
                let due = self.nodes - reported >= job.settings.progress_interval.unwrap_or(1);
                if !ending && (due || self.best.upper < upper) {
                    reported = self.nodes;
                    self.stop = self.stop.or_else(|| job.report(&self.state()));
                }
                if !ending && self.stop.is_none() {
                    handle.send(index, self.order(index, job));
                }
            }
        }
    }

    pub(super) fn state(&self) -> State<'_> {
        let sent = || self.workers.iter().flat_map(|worker| &worker.sent);
        let statuses = || self.workers.iter().map(|worker| worker.status);
        let bounds = statuses().map(|status| status.bound).chain(sent().map(|sent| sent.bound));
        let open = statuses().map(|status| status.open).chain(sent().map(|sent| sent.detached));
        State {
            best: &self.best,
            bound: bounds.flatten().chain(lowest(&self.pool)).min(),
            nodes: self.nodes,
            open: open.sum::<usize>() + self.pool.len(),
        }
    }

    fn read(&mut self, index: usize, mut report: Report, job: &mut Job<'_>) {
        let settings = &job.settings;
        let worker = &mut self.workers[index];
        worker.sent.pop_front();
        worker.status = report.status;
        // Running dry shows that the nodes are small, so that it takes more to keep it busy.
        worker.reserve = match report.status.open {
            0 => (worker.reserve + 2).min(MAX_RESERVE),
            _ => (worker.reserve - 1).max(MIN_RESERVE),
        };
        self.nodes += report.nodes;
        job.events.take_from(&mut report.events);
        self.pool.extend(report.detached);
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

    fn order(&mut self, index: usize, job: &Job<'_>) -> Order {
        let short = |worker: &Account| {
            let coming: usize = worker.sent.iter().map(|sent| sent.detached).sum();
            worker.reserve.saturating_sub(worker.status.reserve + coming)
        };
        let sent = || self.workers.iter().flat_map(|worker| &worker.sent);
        let (worker, workers) = (&self.workers[index], self.workers.len());
        let count = short(worker)
            .max(self.pool.len() / (2 * workers))
            .min(self.pool.len().div_ceil(workers));
        let others = self.workers.iter().map(short).sum::<usize>() - short(worker);
        let asked: usize = worker.sent.iter().map(|sent| sent.wanted).sum();
        let wanted = others.saturating_sub(self.pool.len() - count + asked);

        // The nodes that a limit still allows are dealt out, so that it is never passed.
        let promised = sent().map(|sent| sent.node_limit).fold(self.nodes, u64::saturating_add);
        let busy = worker.status.open
            + count
            + worker.sent.iter().map(|sent| sent.detached).sum::<usize>()
            > 0;
        let node_limit = match job.settings.node_limit {
            Some(limit) => {
                u64::from(busy) * limit.saturating_sub(promised).div_ceil(2 * workers as u64)
            }
            None => u64::MAX,
        };

        let detached: Vec<_> = self.pool.drain(..count).collect();
        let worker = &mut self.workers[index];
        worker.sent.push_back(Sent {
            detached: count,
            bound: lowest(&detached),
            wanted,
            node_limit,
        });
        let news = std::mem::replace(&mut worker.upper, self.best.upper) > self.best.upper;
        let best = news.then(|| self.best.clone());
        Order { best, detached, wanted, work: self.work, node_limit, drop_proof: self.drop_proof }
    }
}
