//! A Python function as a condition of the user's own.

use std::error::Error;

use pyo3::prelude::*;
use site_diversity::{Condition, Verdict};

use crate::error::input;
use crate::rules;

pub(crate) struct Check {
    /// Takes the chosen sites' names, and returns a [`Reply`].
    pub(crate) function: Py<PyAny>,
    pub(crate) is_monotone: bool,
    /// The problem without the condition, for its sites' names.
    pub(crate) problem: site_diversity::Problem,
}

#[derive(FromPyObject)]
enum Reply {
    Passes(bool),
    /// A row, in the words of the keyword `linear`.
    Breaks(Vec<String>),
}

impl Condition for Check {
    fn check(&self, selection: &[usize]) -> Result<Verdict, Box<dyn Error + Send + Sync>> {
        let names = Vec::from_iter(selection.iter().map(|&site| &self.problem.site_names()[site]));
        let reply = Python::try_attach(|py| self.function.call1(py, (names,))?.extract(py));
        Ok(match reply.unwrap_or_else(|| Err(input("Python is shutting down")))? {
            Reply::Passes(passes) => passes.into(),
            Reply::Breaks(words) => {
                Verdict::Breaks(rules::linear(&self.problem, "check", &mut &words[..])?)
            }
        })
    }

    fn is_monotone(&self) -> bool {
        self.is_monotone
    }
}
