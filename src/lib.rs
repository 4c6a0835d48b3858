//! Picks the cheapest set of satellite ground stations that keeps a link available in every
//! period, and proves that no cheaper set exists.

pub mod certificate;
mod error;
#[cfg(feature = "generate")]
pub mod generate;
#[cfg(feature = "io")]
pub mod io;
pub mod limits;
mod model;
mod search;
pub mod study;

/// The version of `nalgebra` whose matrices [`OutageTable::from_matrix`] takes.
pub use nalgebra;

pub use certificate::Certificate;
pub use error::{Error, Place};
pub use model::{
    CoveringProgram, Decimal, NumberError, OutageTable, PeriodResult, Problem, Record,
    RecordBuilder, ToDecimal,
};
pub use search::{CancelToken, Progress, Settings, Solution, Stats, Status, StopReason};
