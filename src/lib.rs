//! Picks the cheapest set of satellite ground stations that keeps a link available in every
//! period, and proves that no cheaper set exists.
//!
//! ```
//! use site_diversity::{OutageTable, Status, solve};
//!
//! // The chance that cloud blocks each site, in winter and in summer.
//! let rows = [("Coast", [0.45, 0.10]), ("Desert", [0.08, 0.25]), ("Island", [0.30, 0.40])];
//! let problem = OutageTable::from_rows(rows)?.with_costs([2.0, 4.5, 3.0])?.problem(0.95)?;
//!
//! let solution = solve(&problem)?;
//! assert_eq!(solution.status(), Status::Optimal);
//! assert_eq!(solution.selected_names(), ["Coast", "Desert"]);
//! assert!(solution.certificate().unwrap().verify(&problem)?.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! | --- | --- |
//! | Describe independent sites | [`OutageTable`] |
//! | Let a table's neighbours share their rain | [`Correlation`] |
//! | Describe correlated sites by simultaneous samples | [`Record`] |
//! | Describe any 0-1 covering program | [`CoveringProgram`] |
//! | Require or exclude sites | [`Problem`] |
//! | State caps, sums, distances, satellites or a contract's terms | [`Rule`], [`Linear`] |
//! | Add a test of your own | [`Condition`] |
//! | Serve satellites that move | [`Mission`], [`Passes`] |
//! | Set limits, cancel, or use threads | [`BranchAndBound`], [`Settings`], [`CancelToken`] |
//! | Change one thing and solve again | [`Problem::with_cost`], [`solve_again`] |
//! | Watch progress | [`BranchAndBound::solve_observed`] |
//! | Read the answer, and check its proof | [`Solution`], [`Certificate`] |
//! | Ask what more money buys, or which site matters | [`study`] |
//! | Swap a part of the search | [`lp`], [`heuristic`], [`branch`], [`queue`], or by name [`Method`] |
//! | Test a part, compare solvers, or draw the search | [`testing`], [`compare`], [`tree`] |
//!
//! A number means the decimal that was written, and an `f64` its shortest decimal: see [`Decimal`].
//! Bad input is an [`Error`]. An infeasible problem and a stop at a limit are results.
//!
//! # In a debug build
//!
//! Unoptimised, the search is over 100 times slower, and a browser refuses it as WebAssembly. Use
//! `--release`, or put this in your `Cargo.toml`:
//!
//! ```toml
//! [profile.dev.package.site-diversity]
//! opt-level = 3
//! ```
//!
//! # Credit
//!
//! The search is that of Efrem and Panagopoulos (2020),
//! [doi:10.1109/LWC.2020.2982139](https://doi.org/10.1109/LWC.2020.2982139); see
//! [`BranchAndBound::paper`].
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `io` | The module `io`: tables, records, MPS, LP and certificates as files |
//! | `netcdf` | Records from NetCDF 3 and 4 files |
//! | `orbit` | The module `orbit`: passes from TLEs, or from a height and an inclination |
//! | `report` | The module `report`: a result as text, JSON, GeoJSON or one HTML page |
//! | `generate` | The module `generate`: seeded tables and synthetic weather records |
//! | `serde` | `Serialize` and `Deserialize` for problems and results |
//! | `cli` | The `sitediv` command |

/// Implements a part's trait for `Box<T>`, to choose a part at run time, and for `&mut T`, to keep
/// hold of it.
macro_rules! forward_through_pointers {
    ($part:ident { $($methods:tt)* }) => {
        impl<T: $part + ?Sized> $part for Box<T> { $($methods)* }
        impl<T: $part + ?Sized> $part for &mut T { $($methods)* }
    };
}

pub mod branch;
pub mod certificate;
pub mod compare;
mod constraint;
mod error;
#[cfg(feature = "generate")]
pub mod generate;
pub mod heuristic;
#[cfg(feature = "io")]
pub mod io;
pub mod limits;
pub mod lp;
mod method;
mod model;
mod node;
#[cfg(feature = "orbit")]
pub mod orbit;
pub mod queue;
#[cfg(feature = "report")]
pub mod report;
mod residual;
mod search;
#[cfg(feature = "serde")]
mod stored;
pub mod study;
pub mod testing;
pub mod tree;
mod vector;
mod work;

/// The version of `nalgebra` whose matrices [`OutageTable::from_matrix`] takes.
pub use nalgebra;

pub use certificate::Certificate;
pub use error::{ConditionError, Error, Place};
pub use method::Method;
pub use model::mission::{DataRate, DataVolume, Downlink, Mission, Pass, Passes};
pub use model::{
    Condition, Correlation, CoveringProgram, Decimal, Demand, Group, Linear, Monotone,
    NamedCondition, NumberError, OutageTable, Period, PeriodResult, Position, Problem, Record,
    RecordBuilder, Relation, Rule, Sample, Satellite, Signed, ToDecimal, Verdict, Violation,
};
pub use node::Subproblem;
pub use search::{BranchAndBound, Progress, Settings, Solution, Stats, Status, solve, solve_again};
pub use work::{CancelToken, StopReason};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "generate"))]
#[doc = include_str!("../docs/parts.md")]
struct PartsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/rules.md")]
struct RulesPage;
