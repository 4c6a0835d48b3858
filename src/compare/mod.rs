//! Compares solvers over a set of problems.
//!
//! ```
//! use site_diversity::branch::StrongBranching;
//! use site_diversity::compare::{Comparison, Measure};
//! use site_diversity::{BranchAndBound, OutageTable};
//!
//! let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.2, 0.2])])?;
//! let problems = [table.problem(0.9)?, table.problem(0.96)?];
//! let results = Comparison::new()
//!     .with("paper", BranchAndBound::paper())
//!     .with("strong", BranchAndBound::paper().with_branch_rule(StrongBranching::new()))
//!     .run(&problems)?;
//!
//! println!("{results}");
//! assert_eq!(results.solvers()[1].solved(), 2);
//! assert_eq!(results.profiles(Measure::Nodes)[1].share_within(10.0), 1.0);
//! # Ok::<(), site_diversity::Error>(())
//! ```

mod results;

use std::fmt;

use crate::branch::BranchRule;
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::queue::NodeQueue;
use crate::work::Instant;
use crate::{BranchAndBound, Error, Problem, Solution};

pub use results::{Measure, Profile, Results, Run, Runs};

type Solve<'a> = Box<dyn FnMut(&Problem) -> Result<Solution, Error> + 'a>;

/// The solvers to compare. Each keeps its own [`Settings`](crate::Settings), so that is where a
/// limit for each run goes.
#[derive(Default)]
#[must_use]
pub struct Comparison<'a> {
    solvers: Vec<(String, Solve<'a>)>,
}

impl<'a> Comparison<'a> {
    /// No solver yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a solver. The table gives each one's figures as multiples of the first's.
    pub fn with<L, H, B, Q>(
        self,
        name: impl Into<String>,
        mut solver: BranchAndBound<L, H, B, Q>,
    ) -> Self
    where
        L: LpRelaxation + 'a,
        H: UpperBoundHeuristic + 'a,
        B: BranchRule + 'a,
        Q: NodeQueue + 'a,
    {
        self.with_fn(name, move |problem| solver.solve(problem))
    }

    /// Adds any function that solves a problem, such as a [baseline](crate::study::baseline).
    pub fn with_fn(
        mut self,
        name: impl Into<String>,
        solve: impl FnMut(&Problem) -> Result<Solution, Error> + 'a,
    ) -> Self {
        self.solvers.push((name.into(), Box::new(solve)));
        self
    }

    /// Runs every solver once on each problem. They take turns, so that a change in the machine's
    /// load falls on all alike.
    ///
    /// # Errors
    /// If there is no solver or no problem, or a solver returns an error.
    pub fn run<'p>(
        &mut self,
        problems: impl IntoIterator<Item = &'p Problem>,
    ) -> Result<Results, Error> {
        let empty = |(name, _): &(String, _)| Runs { name: name.clone(), runs: Vec::new() };
        let mut solvers: Vec<_> = self.solvers.iter().map(empty).collect();
        for problem in problems {
            for ((_, solve), record) in self.solvers.iter_mut().zip(&mut solvers) {
                let start = Instant::now();
                let solution = solve(problem)?;
                let time = start.elapsed();
                record.runs.push(Run::new(&solution, time));
            }
        }
        if solvers.first().is_none_or(|first| first.runs.is_empty()) {
            return Err(Error::invalid(
                "comparison",
                "it needs at least one solver and one problem",
            ));
        }
        Ok(Results { solvers })
    }
}

impl fmt::Debug for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.solvers.iter().map(|solver| &solver.0).collect();
        f.debug_tuple("Comparison").field(&names).finish()
    }
}
