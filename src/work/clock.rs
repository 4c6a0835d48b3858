//! Reads the clock between nodes, seldom enough that quick nodes do not pay for it.

use std::time::Duration;
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub(crate) use std::time::Instant;

// In a browser the standard library has no clock, and panics when asked the time.
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub(crate) use web_time::Instant;

/// Up to this many nodes pass without a look at the clock, while they take less than [`QUICK`].
const MAX_STRIDE: u32 = 16;
const QUICK: Duration = Duration::from_micros(200);

/// An observer that has not been called for this long is called after the present node.
const SILENCE: Duration = Duration::from_millis(50);

/// How many nodes pass between two looks at the clock.
#[derive(Debug, Clone, Default)]
pub(super) struct Stride {
    last_look: Option<Instant>,
    length: u32,
    /// The nodes still to pass before the next look.
    left: u32,
}

impl Stride {
    /// Counts a node, and gives the time if a look is due.
    #[inline]
    pub(super) fn look(&mut self) -> Option<Instant> {
        if self.left > 0 {
            self.left -= 1;
            return None;
        }
        let now = Instant::now();
        let quick = self.last_look.replace(now).is_some_and(|last| now - last < QUICK);
        self.length = if quick { MAX_STRIDE.min(2 * self.length) } else { 1 };
        self.left = self.length - 1;
        Some(now)
    }
}

/// Says when an observer has waited too long. Reports go by counted work, of which a slow part of
/// the user's does little or none.
#[derive(Debug, Clone)]
pub(crate) struct Heartbeat {
    last_call: Instant,
    stride: Stride,
}

impl Heartbeat {
    pub(crate) fn new() -> Self {
        Self { last_call: Instant::now(), stride: Stride::default() }
    }

    /// To be asked between nodes.
    #[inline]
    pub(crate) fn is_due(&mut self) -> bool {
        self.stride.look().is_some_and(|now| now - self.last_call >= SILENCE)
    }

    /// The observer has just been called.
    pub(crate) fn restart(&mut self) {
        self.last_call = Instant::now();
    }
}
