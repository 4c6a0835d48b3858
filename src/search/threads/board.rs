//! Where orders wait, and from which any free thread takes up a worker.
//!
//! Timing decides only which thread carries out an order, never what comes of it.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::worker::{Order, Report, Worker};
use crate::Error;

/// A thread keeps its worker, whose data is in its cache, until another is this many orders behind.
const LOYALTY: usize = 2;

pub(super) struct Board<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
}

struct State<'a> {
    desks: Vec<Desk<'a>>,
    closed: bool,
}

struct Desk<'a> {
    /// `None` while a thread has it.
    worker: Option<Box<Worker<'a>>>,
    orders: VecDeque<Order>,
    reports: VecDeque<Result<Report, Error>>,
}

/// One thread's place at the board. The board closes when any seat is dropped, so that a panic on
/// one thread leaves no other waiting.
pub(super) struct Seat<'b, 'a> {
    board: &'b Board<'a>,
    /// The worker that it ran last.
    last: Option<usize>,
}

impl<'a> Board<'a> {
    pub(super) fn new(workers: impl Iterator<Item = Worker<'a>>) -> Self {
        let desk = |worker| Desk {
            worker: Some(Box::new(worker)),
            orders: VecDeque::new(),
            reports: VecDeque::new(),
        };
        let state = State { desks: workers.map(desk).collect(), closed: false };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub(super) fn seat(&self) -> Seat<'_, 'a> {
        Seat { board: self, last: None }
    }

    pub(super) fn into_workers(self) -> impl Iterator<Item = Box<Worker<'a>>> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        state.desks.into_iter().filter_map(|desk| desk.worker)
    }

    /// No part runs under the lock, so a panic cannot leave the state half changed.
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> Seat<'_, 'a> {
    pub(super) fn send(&self, worker: usize, order: Order) {
        self.board.lock().desks[worker].orders.push_back(order);
        self.board.changed.notify_one();
    }

    /// Carries out orders until a worker's next report is in. `None` if a thread has panicked.
    pub(super) fn receive(&mut self, worker: usize) -> Option<Result<Report, Error>> {
        self.serve_until(|state| state.desks[worker].reports.pop_front())
    }

    /// Carries out orders until the board closes.
    pub(super) fn serve(mut self) {
        self.serve_until(|_| None::<()>);
    }

    fn serve_until<T>(
        &mut self,
        mut awaited: impl FnMut(&mut State<'a>) -> Option<T>,
    ) -> Option<T> {
        let mut state = self.board.lock();
        while !state.closed {
            if let Some(found) = awaited(&mut state) {
                return Some(found);
            }
            let Some((index, mut worker, order)) = self.take(&mut state.desks) else {
                state = self.board.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(state);
            let report = worker.carry_out(order);
            state = self.board.lock();
            let desk = &mut state.desks[index];
            // After an error its search is in no state to go on.
            desk.worker = report.is_ok().then_some(worker);
            desk.reports.push_back(report);
            self.board.changed.notify_all();
        }
        None
    }

    /// The free worker that is furthest behind, with its next order.
    fn take(&mut self, desks: &mut [Desk<'a>]) -> Option<(usize, Box<Worker<'a>>, Order)> {
        let is_ready = |desk: &Desk<'_>| desk.worker.is_some() && !desk.orders.is_empty();
        let loyalty = |index| LOYALTY * usize::from(self.last == Some(index));
        let (index, desk) = (desks.iter_mut().enumerate().filter(|(_, desk)| is_ready(desk)))
            .max_by_key(|(index, desk)| desk.orders.len() + loyalty(*index))?;
        self.last = Some(index);
        Some((index, desk.worker.take()?, desk.orders.pop_front()?))
    }
}

impl Drop for Seat<'_, '_> {
    fn drop(&mut self) {
        self.board.lock().closed = true;
        self.board.changed.notify_all();
    }
}
