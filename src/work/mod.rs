//! Counting work, and stopping it.

mod meter;
mod release;
mod stop;

pub(crate) use meter::{Instant, Meter};
pub(crate) use release::release;
pub use stop::{CancelToken, StopReason};
