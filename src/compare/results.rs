//! The runs of a comparison, their means and their performance profiles.

use std::fmt;
use std::time::Duration;

use crate::{Decimal, Solution, Stats, Status};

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
    /// The cost of the selection, which ranks heuristics and stopped runs. It is infinite for a run
    /// that stopped without one, and 0 for an infeasible problem.
    Cost,
    /// The [gap](Run::gap) that was left. It is 1 for a run that stopped without a selection, and 0
    /// for an infeasible problem.
    Gap,
}

impl Measure {
    fn of(self, run: &Run) -> f64 {
        match self {
            Self::Nodes => run.stats.nodes as f64,
            Self::LpIterations => run.stats.lp_iterations as f64,
            Self::Seconds => run.time.as_secs_f64(),
            Self::Cost | Self::Gap if run.status == Status::Infeasible => 0.0,
            Self::Cost => run.cost.unwrap_or(f64::INFINITY),
            Self::Gap => run.gap.unwrap_or(1.0),
        }
    }

    /// The value that counts in a ratio, if the run has one. An effort counts only if it solved the
    /// problem.
    fn in_profile(self, run: &Run) -> Option<f64> {
        let (counts, least) = match self {
            Self::Nodes | Self::LpIterations => (run.is_solved(), 1.0),
            Self::Seconds => (run.is_solved(), 1e-6),
            Self::Cost => (run.status != Status::Unknown, f64::MIN_POSITIVE),
            Self::Gap => (run.status != Status::Unknown, 1e-4),
        };
        counts.then(|| self.of(run).max(least))
    }

    fn shift(self) -> f64 {
        match self {
            Self::Nodes => 10.0,
            Self::LpIterations => 100.0,
            Self::Seconds => 1e-3,
            Self::Cost => 1.0,
            Self::Gap => 0.01,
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
    /// The cost of its selection, to the nearest `f64`; `None` if it has none.
    pub cost: Option<f64>,
    /// Its lower bound, likewise; `None` if the problem is infeasible.
    pub bound: Option<f64>,
    /// As [`Solution::gap`].
    pub gap: Option<f64>,
}

impl Run {
    pub(super) fn new(solution: &Solution, time: Duration) -> Self {
        Self {
            status: solution.status(),
            stats: solution.stats(),
            time,
            cost: solution.objective().map(Decimal::to_f64),
            bound: solution.lower_bound().map(Decimal::to_f64),
            gap: solution.gap(),
        }
    }

    /// Whether it proved its selection optimal, or that there is none.
    pub fn is_solved(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Infeasible)
    }
}

/// One solver on every problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Runs {
    pub(crate) name: String,
    pub(crate) runs: Vec<Run>,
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

    /// The [shifted geometric mean](Self::shifted_mean), with a shift of 10 nodes, 100 iterations,
    /// 1 ms, a cost of 1 or a gap of 0.01.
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
/// counts and the [means](Runs::mean), with those of cost and gap unless every run is solved. With
/// the feature `serde` it can be stored.
#[derive(Debug, Clone, PartialEq)]
pub struct Results {
    /// At least one, with at least one run.
    pub(crate) solvers: Vec<Runs>,
}

impl Results {
    /// The solvers, in the order in which they were added.
    pub fn solvers(&self) -> &[Runs] {
        &self.solvers
    }

    /// The performance profile of each solver, in that order (Dolan and Moré, 2002). By cost or gap,
    /// a run counts if it has a selection, proved or not.
    pub fn profiles(&self, measure: Measure) -> Vec<Profile> {
        let cost = |run: &Run| measure.in_profile(run);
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
        let mut columns = vec![
            ("Nodes", Measure::Nodes, 1.0, 1),
            ("LP iterations", Measure::LpIterations, 1.0, 0),
            ("Time, ms", Measure::Seconds, 1e3, 3),
        ];
        if self.solvers.iter().any(|solver| solver.solved() < solver.runs.len()) {
            columns.extend([("Cost", Measure::Cost, 1.0, 2), ("Gap, %", Measure::Gap, 100.0, 2)]);
        }
        let row = |solver: &Runs| -> Vec<String> {
            let figure = |&(_, measure, scale, places): &(_, _, f64, usize)| {
                let (own, first) = (solver.mean(measure), self.solvers[0].mean(measure));
                let has_ratio = first > 1e-9 && first.is_finite() && own.is_finite();
                let ratio = has_ratio.then(|| format!(" ({:.2})", own / first));
                format!("{:.places$}{}", own * scale, ratio.unwrap_or_default())
            };
            let solved = format!("{} of {}", solver.solved(), solver.runs.len());
            [solver.name.clone(), solved].into_iter().chain(columns.iter().map(figure)).collect()
        };
        let head = ["Solver", "Solved"].into_iter().chain(columns.iter().map(|column| column.0));
        let mut rows = vec![head.map(String::from).collect::<Vec<_>>()];
        rows.extend(self.solvers.iter().map(row));
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..rows[0].len()).filter_map(width).collect();
        let rule =
            |column: usize| "-".repeat(widths[column] - 1) + if column == 0 { "-" } else { ":" };
        rows.insert(1, (0..widths.len()).map(rule).collect());
        for (index, row) in rows.iter().enumerate() {
            let (name, figures) = (&row[0], &row[1..]);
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
