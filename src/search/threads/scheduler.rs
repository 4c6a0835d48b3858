//! Where orders wait, and from which any free thread takes up a worker.
//!
//! Timing decides only which thread carries out an order, never what comes of it.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::worker::{Order, Report, Worker};
use crate::Error;

/// A thread keeps its worker, whose data is in its cache, until another is this many orders behind.
const AFFINITY: usize = 2;

/// How long a thread waits before it asks again whether to stop.
const PATIENCE: Duration = Duration::from_millis(20);

pub(super) struct Scheduler<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
    /// Once set, every order ends after its present node.
    stopping: AtomicBool,
}

struct State<'a> {
    workers: Vec<WorkerQueues<'a>>,
    closed: bool,
}

struct WorkerQueues<'a> {
    /// `None` while a thread has it.
    worker: Option<Box<Worker<'a>>>,
    orders: VecDeque<Order>,
    reports: VecDeque<Result<Report, Error>>,
}

/// One thread's access to the scheduler, which closes when any handle is dropped, so that a panic
/// on one thread leaves no other waiting.
pub(super) struct ThreadHandle<'b, 'a> {
    scheduler: &'b Scheduler<'a>,
    /// The worker that it ran last.
    last: Option<usize>,
}

impl<'a> Scheduler<'a> {
    pub(super) fn new(workers: impl Iterator<Item = Worker<'a>>) -> Self {
        let queues = |worker| WorkerQueues {
            worker: Some(Box::new(worker)),
            orders: VecDeque::new(),
            reports: VecDeque::new(),
        };
        let state = State { workers: workers.map(queues).collect(), closed: false };
        Self { state: Mutex::new(state), changed: Condvar::new(), stopping: AtomicBool::new(false) }
    }

    pub(super) fn handle(&self) -> ThreadHandle<'_, 'a> {
        ThreadHandle { scheduler: self, last: None }
    }

    pub(super) fn into_workers(self) -> impl Iterator<Item = Box<Worker<'a>>> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        state.workers.into_iter().filter_map(|queues| queues.worker)
    }

    /// No part runs under the lock, so a panic cannot leave the state half changed.
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> ThreadHandle<'_, 'a> {
    pub(super) fn send(&self, worker: usize, order: Order) {
        self.scheduler.lock().workers[worker].orders.push_back(order);
        self.scheduler.changed.notify_one();
    }

    /// Carries out orders until a worker's next report is in. `None` if a thread has panicked.
    /// Between nodes and while it waits, it asks whether all workers `should_stop`.
    pub(super) fn receive(
        &mut self,
        worker: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Option<Result<Report, Error>> {
        self.serve_until(|state| state.workers[worker].reports.pop_front(), should_stop)
    }

    /// Carries out orders until the scheduler closes.
    pub(super) fn serve(mut self) {
        self.serve_until(|_| None::<()>, &mut || false);
    }

    fn serve_until<T>(
        &mut self,
        mut awaited: impl FnMut(&mut State<'a>) -> Option<T>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Option<T> {
        let Scheduler { changed, stopping, .. } = self.scheduler;
        let mut is_stopping = || {
            if should_stop() {
                stopping.store(true, Relaxed);
            }
            stopping.load(Relaxed)
        };
        let mut state = self.scheduler.lock();
        while !state.closed {
            if let Some(found) = awaited(&mut state) {
                return Some(found);
            }
            let Some((index, mut worker, order)) = self.take(&mut state.workers) else {
                drop(changed.wait_timeout(state, PATIENCE));
                is_stopping();
                state = self.scheduler.lock();
                continue;
            };
            drop(state);
            let report = worker.carry_out(order, &mut is_stopping);
            state = self.scheduler.lock();
            let queues = &mut state.workers[index];
            // After an error its search is in no state to go on.
            queues.worker = report.is_ok().then_some(worker);
            queues.reports.push_back(report);
            self.scheduler.changed.notify_all();
        }
        None
    }

    /// The free worker that is furthest behind, with its next order.
    fn take(
        &mut self,
        workers: &mut [WorkerQueues<'a>],
    ) -> Option<(usize, Box<Worker<'a>>, Order)> {
        let is_ready =
            |queues: &WorkerQueues<'_>| queues.worker.is_some() && !queues.orders.is_empty();
        let affinity = |index| AFFINITY * usize::from(self.last == Some(index));
        let (index, queues) =
            (workers.iter_mut().enumerate().filter(|(_, queues)| is_ready(queues)))
                .max_by_key(|(index, queues)| queues.orders.len() + affinity(*index))?;
        self.last = Some(index);
        Some((index, queues.worker.take()?, queues.orders.pop_front()?))
    }
}

impl Drop for ThreadHandle<'_, '_> {
    fn drop(&mut self) {
        self.scheduler.lock().closed = true;
        self.scheduler.changed.notify_all();
    }
}
