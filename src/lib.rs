//! Picks the cheapest set of satellite ground stations that keeps a link available in every
//! period, and proves that no cheaper set exists.

pub mod branch;
pub mod certificate;
mod error;
#[cfg(feature = "generate")]
pub mod generate;
pub mod heuristic;
#[cfg(feature = "io")]
pub mod io;
pub mod limits;
pub mod lp;
mod model;
mod node;
pub mod queue;
mod search;
#[cfg(feature = "serde")]
mod stored;
pub mod study;
mod vector;

/// The version of `nalgebra` whose matrices [`OutageTable::from_matrix`] takes.
pub use nalgebra;

pub use certificate::Certificate;
pub use error::{Error, Place};
pub use model::{
    CoveringProgram, Decimal, NumberError, OutageTable, PeriodResult, Problem, Record,
    RecordBuilder, ToDecimal,
};
pub use node::Subproblem;
pub use search::{
    BranchAndBound, CancelToken, Progress, Settings, Solution, Stats, Status, StopReason, solve,
};
