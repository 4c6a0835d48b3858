//! The count of work done, and the limits that can interrupt it.

use std::cell::Cell;
use std::time::Duration;

use super::clock::{Instant, Stride};
use super::stop::{CancelToken, StopReason};

/// Work between two looks at the clock inside a long step: about 0.1 ms.
const POLL_WORK: u64 = 100_000;

/// Work is counted in units of about one vector operation, or a nanosecond. Everything that
/// shapes the search goes by this count, never by the clock, so that runs repeat.
#[derive(Debug, Clone)]
pub(crate) struct Meter {
    deadline: Option<Instant>,
    cancel: Option<CancelToken>,
    work: Cell<u64>,
    next_poll: Cell<u64>,
    stop: Cell<Option<StopReason>>,
    stride: Stride,
}

impl Meter {
    pub(crate) fn new(limit: Option<Duration>, cancel: Option<CancelToken>) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            cancel,
            work: Cell::new(0),
            next_poll: Cell::new(POLL_WORK),
            stop: Cell::new(None),
            stride: Stride::default(),
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// The limit that was last seen to be reached.
    pub(crate) fn stopped(&self) -> Option<StopReason> {
        self.stop.get()
    }

    /// Counts work, and says whether to stop.
    #[inline(always)]
    pub(crate) fn spend(&self, work: usize) -> bool {
        self.work.set(self.work.get() + work as u64);
        self.work.get() >= self.next_poll.get() && self.poll().is_some()
    }

    /// Looks at the limits now.
    #[cold]
    pub(crate) fn poll(&self) -> Option<StopReason> {
        if self.stop.get().is_none() {
            if self.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
                self.stop.set(Some(StopReason::Cancelled));
            } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                self.stop.set(Some(StopReason::TimeLimit));
            }
        }
        let running = self.stop.get().is_none();
        self.next_poll.set(if running { self.work.get() + POLL_WORK } else { 0 });
        self.stop.get()
    }

    /// Looks at the limits between nodes. A user's part counts no work, so how often is set by
    /// how long nodes take.
    #[inline]
    pub(crate) fn between_nodes(&mut self) -> Option<StopReason> {
        let looks = match self.deadline {
            Some(_) => self.stride.look().is_some(),
            None => self.cancel.is_some(),
        };
        if looks { self.poll() } else { self.stop.get() }
    }
}
