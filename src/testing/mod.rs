//! Tests for a part of one's own: a single node to call it on, and a check against enumeration.
//!
//! The check needs the feature `generate`.

#[cfg(feature = "generate")]
mod audit;
#[cfg(feature = "generate")]
mod check;
#[cfg(feature = "generate")]
mod problems;

pub use crate::search::TestNode;
#[cfg(feature = "generate")]
pub use check::{Checked, Failure, check};
