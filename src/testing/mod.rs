//! Tests for a part or a condition of one's own: a single node to call a part on, and checks
//! against enumeration.
//!
//! The checks need the feature `generate`.

#[cfg(feature = "generate")]
mod audit;
#[cfg(feature = "generate")]
mod check;
#[cfg(feature = "generate")]
mod conditions;
#[cfg(feature = "generate")]
mod failure;
#[cfg(feature = "generate")]
mod problems;

pub use crate::search::TestNode;
#[cfg(feature = "generate")]
pub use {
    check::{Checked, check},
    conditions::{CheckedConditions, check_conditions},
    failure::Failure,
};
