//! Satellites that move: their passes, and the networks that serve them.

#[cfg(feature = "orbit")]
mod orbits;
mod passes;
mod reading;
mod search;
mod uses;

use std::fmt::{Debug, Display};

/// Midnight before 1 March 2025.
const MARCH: i64 = 1_740_787_200;
const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;

#[track_caller]
fn refused<T: Debug, E: Display>(result: Result<T, E>, parts: &[&str]) {
    let message = result.map_err(|error| error.to_string()).expect_err("it should be refused");
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}
