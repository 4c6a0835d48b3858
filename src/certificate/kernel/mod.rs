//! The kernel of the checker: plain loops over whole numbers, which decide whether a tree holds.
//!
//! It has no vector code and no search, and imports only the model and the proof's steps. Read
//! [`walk`] first, and then [`bound`]. Beside it stand the faster ways to check a record:
//! [`packed`](super::packed), which is tested against it, and the [`sieve`](super::sieve) and a
//! mission's [`savings`](super::savings), which are tested against enumeration.

pub(crate) mod bound;
pub(crate) mod exact;
pub(crate) mod logarithm;
pub(crate) mod node;
pub(crate) mod part;
pub(crate) mod prices;
pub(crate) mod requirement;
pub(crate) mod rules;
pub(crate) mod shares;
pub(crate) mod slots;
mod sparse;
#[cfg(test)]
mod tests;
pub(crate) mod walk;
