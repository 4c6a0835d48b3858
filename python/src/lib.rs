//! The native part of the Python package. It converts and calls.
//!
//! Keywords arrive as text, and results leave as the JSON of the command. All work runs without
//! the GIL, through [`error::detached`] or [`watch::watched`], which also stop a panic.

mod answer;
mod condition;
mod error;
mod mission;
mod options;
mod output;
mod passes;
mod pickle;
mod problem;
mod reading;
mod record;
mod rules;
mod search;
mod table;
mod targets;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::Answer,
        output::write,
        passes::passes,
        problem::{Problem, read_mps},
        record::{Block, Record, clear_record, join, judge, read_record, read_text},
        search::{evaluate, solve},
        table::{SiteList, Table},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
