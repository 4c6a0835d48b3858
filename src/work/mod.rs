//! Counting work, and stopping it.

mod clock;
mod meter;
mod release;
mod stop;

pub(crate) use clock::{Heartbeat, Instant};
pub(crate) use meter::Meter;
pub(crate) use release::release;
pub use stop::{CancelToken, StopReason};
