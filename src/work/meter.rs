//! The count of work done, and the limits that can interrupt it.

use std::cell::Cell;
use std::time::Duration;
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub(crate) use std::time::Instant;

// In a browser the standard library has no clock, and panics when asked the time.
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub(crate) use web_time::Instant;

use super::stop::{CancelToken, StopReason};

/// Work between two looks at the clock inside a long step: about 0.1 ms.
const POLL_WORK: u64 = 100_000;

/// Nodes may pass without a look at the clock while that many take less than [`QUICK`].
const MAX_STRIDE: u32 = 16;
const QUICK: Duration = Duration::from_micros(200);

/// Work is counted in units of about one vector operation, or a nanosecond. Everything that
/// shapes the search goes by this count, never by the clock, so that runs repeat.
#[derive(Debug, Clone)]
pub(crate) struct Meter {
    deadline: Option<Instant>,
    cancel: Option<CancelToken>,
    work: Cell<u64>,
    next_poll: Cell<u64>,
    stop: Cell<Option<StopReason>>,
    last_node: Option<Instant>,
    stride: u32,
    countdown: u32,
}

impl Meter {
    pub(crate) fn new(limit: Option<Duration>, cancel: Option<CancelToken>) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            cancel,
            work: Cell::new(0),
            next_poll: Cell::new(POLL_WORK),
            stop: Cell::new(None),
            last_node: None,
            stride: 1,
            countdown: 1,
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
        self.countdown -= 1;
        if self.countdown > 0 {
            return self.stop.get();
        }
        if self.deadline.is_some() {
            let now = Instant::now();
            let quick = self.last_node.replace(now).is_some_and(|last| now - last < QUICK);
            self.stride = if quick { MAX_STRIDE.min(2 * self.stride) } else { 1 };
        }
        self.countdown = self.stride;
        if self.deadline.is_none() && self.cancel.is_none() { None } else { self.poll() }
    }
}
