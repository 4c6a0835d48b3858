//! Why a check failed.

use std::fmt;

use crate::Problem;

/// The problem on which a check failed, and why. It displays as a sentence.
#[derive(Clone, thiserror::Error)]
#[error("seed {seed}{}: {reason}", match reductions {
    Some(true) => ", with reductions on",
    Some(false) => ", with reductions off",
    None => "",
})]
pub struct Failure {
    seed: u64,
    /// `None` if nothing was solved.
    reductions: Option<bool>,
    problem: Box<Problem>,
    reason: String,
}

impl Failure {
    pub(super) fn new(
        seed: u64,
        reductions: Option<bool>,
        problem: &Problem,
        reason: String,
    ) -> Self {
        Self { seed, reductions, problem: Box::new(problem.clone()), reason }
    }

    /// The seed, which gives the same problem in every check by this version of the crate.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The problem, to solve again under a debugger.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }
}

/// The sentence alone, as that is what `unwrap` should show.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text of a panic.
pub(super) fn message(panic: &(dyn std::any::Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("with no message")
}
