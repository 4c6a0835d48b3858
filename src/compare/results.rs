//! The runs of a comparison, their means and their performance profiles.

use std::fmt;
use std::time::Duration;

use crate::{Stats, Status};

/// What is compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Nodes taken from the queue.
    Nodes,
    /// Simplex iterations, those of probes included.
    LpIterations,
    /// Time on the clock, in seconds.
    Seconds,
}

impl Measure {
    fn of(self, run: &Run) -> f64 {
        match self {
            Self::Nodes => run.stats.nodes as f64,
            Self::LpIterations => run.stats.lp_iterations as f64,
            Self::Seconds => run.time.as_secs_f64(),
        }
    }

    /// The least value that counts in a ratio.
    fn resolution(self) -> f64 {
        if self == Self::Seconds { 1e-6 } else { 1.0 }
    }

    fn shift(self) -> f64 {
        match self {
            Self::Nodes => 10.0,
            Self::LpIterations => 100.0,
            Self::Seconds => 1e-3,
        }
    }
}

/// One solver on one problem.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub status: Status,
    /// Its counts.
    pub stats: Stats,
    /// Its time on the clock.
    pub time: Duration,
}

impl Run {
    /// Whether it proved its selection optimal, or that there is none.
    pub fn is_solved(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Infeasible)
    }
}

/// One solver on every problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Runs {
    pub(super) name: String,
    pub(super) runs: Vec<Run>,
}

impl Runs {
    /// The solver's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its runs, in the order of the problems.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// How many problems it [solved](Run::is_solved).
    pub fn solved(&self) -> usize {
        self.runs.iter().filter(|run| run.is_solved()).count()
    }

    /// The [shifted geometric mean](Self::shifted_mean), with a shift of 10 nodes, 100 iterations
    /// or 1 ms.
    pub fn mean(&self, measure: Measure) -> f64 {
        self.shifted_mean(measure, measure.shift())
    }

    /// The geometric mean of each value plus `shift`, less `shift`. So neither the hardest problems
    /// nor the trivial ones decide it. A run that a limit stopped counts with what it had spent.
    pub fn shifted_mean(&self, measure: Measure, shift: f64) -> f64 {
        let logs: f64 = self.runs.iter().map(|run| (measure.of(run) + shift).ln()).sum();
        // Rounding must not take a mean of zeros below zero.
        ((logs / self.runs.len() as f64).exp() - shift).clamp(0.0, f64::INFINITY)
    }
}

/// The result of a [`Comparison`](super::Comparison). It displays as a Markdown table of the solved
/// counts and the [means](Runs::mean).
#[derive(Debug, Clone, PartialEq)]
pub struct Results {
    /// At least one, with at least one run.
    pub(super) solvers: Vec<Runs>,
}

impl Results {
    /// The solvers, in the order in which they were added.
    pub fn solvers(&self) -> &[Runs] {
        &self.solvers
    }

    /// The performance profile of each solver, in that order (Dolan and Moré, 2002).
    pub fn profiles(&self, measure: Measure) -> Vec<Profile> {
        let cost = |run: &Run| run.is_solved().then(|| measure.of(run).max(measure.resolution()));
        let best = |problem: usize| {
            self.solvers.iter().filter_map(|solver| cost(&solver.runs[problem])).reduce(f64::min)
        };
        let profile = |solver: &Runs| {
            let ratio = |(problem, run)| Some(cost(run)? / best(problem)?);
            let mut ratios: Vec<_> = solver.runs.iter().enumerate().filter_map(ratio).collect();
            ratios.sort_by(f64::total_cmp);
            Profile { ratios, problems: solver.runs.len() }
        };
        self.solvers.iter().map(profile).collect()
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |solver: &Runs| {
            let figure = |measure, scale: f64, places: usize| {
                let (own, first) = (solver.mean(measure), self.solvers[0].mean(measure));
                let ratio = (first > 1e-9).then(|| format!(" ({:.2})", own / first));
                format!("{:.places$}{}", own * scale, ratio.unwrap_or_default())
            };
            [
                solver.name.clone(),
                format!("{} of {}", solver.solved(), solver.runs.len()),
                figure(Measure::Nodes, 1.0, 1),
                figure(Measure::LpIterations, 1.0, 0),
                figure(Measure::Seconds, 1e3, 3),
            ]
        };
        let head = ["Solver", "Solved", "Nodes", "LP iterations", "Time, ms"].map(String::from);
        let mut rows: Vec<_> = [head].into_iter().chain(self.solvers.iter().map(row)).collect();
        let widths: [usize; 5] = std::array::from_fn(|column| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
        });
        let rule =
            |column: usize| "-".repeat(widths[column] - 1) + if column == 0 { "-" } else { ":" };
        rows.insert(1, std::array::from_fn(rule));
        for (index, [name, figures @ ..]) in rows.iter().enumerate() {
            write!(f, "{}| {name:<1$} |", if index == 0 { "" } else { "\n" }, widths[0])?;
            for (figure, width) in figures.iter().zip(&widths[1..]) {
                write!(f, " {figure:>width$} |")?;
            }
        }
        Ok(())
    }
}

/// For each factor, the share of the problems that a solver solved within that factor of the best
/// solver on each.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// One for each problem solved, rising.
    ratios: Vec<f64>,
    problems: usize,
}

impl Profile {
    /// The share of the problems solved within `factor` of the best. At 1 that is the share on
    /// which it was best, ties included.
    pub fn share_within(&self, factor: f64) -> f64 {
        self.ratios.partition_point(|&ratio| ratio <= factor) as f64 / self.problems as f64
    }

    /// Each factor at which the share rises, with the share from there on.
    pub fn steps(&self) -> impl Iterator<Item = (f64, f64)> {
        self.ratios.chunk_by(|a, b| a == b).map(|run| (run[0], self.share_within(run[0])))
    }
}
