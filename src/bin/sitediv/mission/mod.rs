//! The options for satellites that move.

pub(crate) mod orbits;
pub(crate) mod span;
