//! How a selection fares in each row: a period, for one satellite if the problem has any.

use super::percent;
use super::wording::{MAX_NAMED, count, period_noun, some_names};
use crate::model::{Measure, tightest};
use crate::study::Evaluation;
use crate::{Decimal, PeriodResult, Problem};

#[derive(Debug, Clone, Copy)]
pub(super) struct Figures<'a> {
    pub(super) problem: &'a Problem,
    /// One for each row, or for each that has samples in some year.
    pub(super) periods: &'a [PeriodResult],
    /// Whether the user gave a target.
    pub(super) targeted: bool,
    /// Absent if there is no network to follow through a record.
    pub(super) evaluation: Option<&'a Evaluation>,
}

impl<'a> Figures<'a> {
    pub(super) fn of(problem: &'a Problem, evaluation: &'a Evaluation) -> Self {
        Self { evaluation: Some(evaluation), ..Self::of_periods(problem, evaluation.periods()) }
    }

    pub(super) fn of_periods(problem: &'a Problem, periods: &'a [PeriodResult]) -> Self {
        Self { problem, periods, targeted: true, evaluation: None }
    }

    /// The problem's row for one of these. A year may lack some.
    fn problem_row(&self, row: usize) -> Option<usize> {
        let (problem, result) = (self.problem, self.periods.get(row)?);
        if self.periods.len() == problem.period_rows {
            return Some(row);
        }
        problem.goals.iter().position(|goal| goal.availability.to_f64() == result.target())
    }

    pub(super) fn target(&self, row: usize) -> Option<Decimal> {
        let goal = self.problem.goals.get(self.problem_row(row)?).filter(|_| self.targeted)?;
        Some(goal.availability.clone())
    }

    /// The target, if every period has the same one.
    pub(super) fn common_target(&self) -> Option<Decimal> {
        let first = self.target(0)?;
        (1..self.periods.len())
            .all(|row| self.target(row).as_ref() == Some(&first))
            .then_some(first)
    }

    /// On a record, how many samples a row has.
    pub(super) fn samples(&self, row: usize) -> Option<usize> {
        let (record, requirement) = (self.problem.record()?, self.problem.requirements.get(row)?);
        match &requirement.measure {
            Measure::Samples(samples) => Some(samples.len()),
            _ => record.sample_counts().get(requirement.period).copied(),
        }
    }

    /// On a record or under a correlation, the outages that independent sites would have.
    pub(super) fn independent(&self) -> Option<&'a [f64]> {
        self.evaluation?.independent_outages().filter(|all| all.len() == self.periods.len())
    }

    /// Under a correlation, the standard error of each figure.
    pub(super) fn errors(&self) -> Option<&'a [f64]> {
        self.evaluation?.standard_errors()
    }

    /// `jan`, or `jan for 19.2E` among several satellites.
    pub(super) fn label(&self, row: usize) -> String {
        let result = &self.periods[row];
        match result.satellite().filter(|_| self.problem.satellites().len() > 1) {
            Some(satellite) => format!("{} for {satellite}", result.name()),
            None => result.name().to_owned(),
        }
    }

    pub(super) fn tightest(&self) -> Option<usize> {
        let tightest = tightest(self.periods)?;
        self.periods.iter().position(|period| std::ptr::eq(period, tightest))
    }

    /// The first row with the highest outage, and what it reaches; `None` for a covering program.
    pub(super) fn worst(&self) -> Option<(usize, String)> {
        // The bits of floats that are not negative order as the floats do.
        let key = |&row: &usize| {
            (self.periods[row].outage().map(f64::to_bits), !self.periods[row].is_met())
        };
        let row = (0..self.periods.len()).rev().max_by_key(key)?;
        let decimals = percent::decimals(self.periods[row].outage()?, self.target(row).as_ref());
        Some((row, self.reached(row, decimals)))
    }

    pub(super) fn worst_outage(&self) -> f64 {
        self.periods.iter().filter_map(PeriodResult::outage).fold(0.0, f64::max)
    }

    /// Decimals of a percentage that serve every row.
    pub(super) fn decimals(&self) -> usize {
        let worst = self.worst_outage();
        let own = |row| percent::decimals(worst, self.target(row).as_ref());
        (0..self.periods.len()).map(own).max().unwrap_or(0)
    }

    /// The availability, or a covering row's sum, always on the right side of its target.
    pub(super) fn reached(&self, row: usize, decimals: usize) -> String {
        let (result, target) = (&self.periods[row], self.target(row));
        let verdict = target.as_ref().map(|target| (target, result.is_met()));
        match result.outage() {
            Some(outage) => percent::reached(outage, verdict, decimals),
            None if result.is_met() => result.achieved().max(result.target()).to_string(),
            None => result.achieved().min(result.target().next_down()).max(0.0).to_string(),
        }
    }

    pub(super) fn missed(&self) -> Vec<usize> {
        (0..self.periods.len()).filter(|&row| !self.periods[row].is_met()).collect()
    }

    /// `2 of 12 periods: jan, dec`, if any is missed.
    pub(super) fn misses(&self) -> Option<String> {
        let (missed, all) = (self.missed(), count(self.periods.len(), period_noun(self.problem)));
        let names = some_names(missed.iter().map(|&row| self.label(row)), MAX_NAMED);
        (!missed.is_empty()).then(|| format!("{} of {all}: {names}", missed.len()))
    }
}

/// The rows of a record in which the allowed outage is less than one sample, with their samples.
/// Those of the first satellite stand for all.
pub(super) fn unresolved_rows(problem: &Problem) -> Vec<(usize, usize)> {
    let unresolved = |row: usize| {
        let Measure::Samples(samples) = &problem.requirements[row].measure else { return None };
        let goal = &problem.goals[row];
        let is_first = problem.row_satellite(row) == problem.row_satellite(0);
        (is_first && !goal.allowed.is_zero() && goal.allowed_samples(samples.len()) < 1)
            .then(|| (row, samples.len()))
    };
    (0..problem.period_rows).filter_map(unresolved).collect()
}
