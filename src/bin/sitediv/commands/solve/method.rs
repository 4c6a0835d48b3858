//! The choice of `--method`.

use std::fmt;
use std::ops::ControlFlow;

use clap::ValueEnum;
use site_diversity::study::baseline;
use site_diversity::{BranchAndBound, Error, Problem, Progress, Settings, Solution};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Method {
    /// The fast branch and bound
    Default,
    /// The paper's branch and bound, line by line
    Paper,
    /// Try every subset
    Exhaustive,
    /// Heuristic: the paper's greedy method
    Greedy,
    /// Heuristic: add the site that most lowers the worst period's outage
    Gha,
    /// Heuristic: add the site that most lowers the squared shortfalls
    Cha,
}

impl Method {
    /// Whether it has a proof to record and a tree to share among threads.
    pub(super) fn branches(self) -> bool {
        matches!(self, Self::Default | Self::Paper)
    }

    pub(super) fn is_exact(self) -> bool {
        self.branches() || self == Self::Exhaustive
    }

    pub(crate) fn solve(
        self,
        problem: &Problem,
        settings: Settings,
        observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        match self {
            Self::Default => {
                BranchAndBound::new().with_settings(settings).solve_observed(problem, observer)
            }
            Self::Paper => {
                BranchAndBound::paper().with_settings(settings).solve_observed(problem, observer)
            }
            Self::Exhaustive => baseline::exhaustive_observed(problem, &settings, observer),
            Self::Greedy => baseline::greedy(problem, &settings),
            Self::Gha => baseline::gha(problem, &settings),
            Self::Cha => baseline::cha(problem, &settings),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}
