//! An answer as text, as an HTML page with plots and a map, as JSON and as GeoJSON. Needs the
//! feature `report`.
//!
//! ```
//! use site_diversity::report::Report;
//! use site_diversity::{OutageTable, Settings, solve};
//!
//! let rows = [("Coast", [0.45, 0.10]), ("Desert", [0.08, 0.25]), ("Island", [0.30, 0.40])];
//! let problem = OutageTable::from_rows(rows)?.problem(0.95)?;
//! let solution = solve(&problem)?;
//!
//! let report = Report::new(&problem, &solution)?.name("Three candidates");
//! assert!(report.to_string().starts_with("Optimal: 2 of 3 sites"));
//! assert!(report.html(&Settings::new())?.contains("2 sites meet 95% availability"));
//! # Ok::<(), site_diversity::Error>(())
//! ```
//!
//! Wording and layout are for people, and may change in any release. Programs should read the JSON.

mod answer;
mod correlation;
mod figures;
mod geojson;
mod history;
pub mod json;
mod missing;
mod neighbours;
mod page;
mod percent;
mod plot;
mod terms;
pub mod text;
mod traffic;
mod wording;
mod years;

pub use answer::Report;
pub use history::History;
