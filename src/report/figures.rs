//! How a selection fares in each row: a period, for one satellite if the problem has any.

use super::percent;
use super::wording::{MAX_NAMED, count, period_noun, some_names};
use crate::model::tightest;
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

    pub(super) fn target(&self, row: usize) -> Option<Decimal> {
        let period = if self.periods.len() == self.problem.rows() {
            self.problem.row_period(row)
        } else {
            let name = self.periods.get(row)?.name();
            self.problem.period_names().iter().position(|known| known == name)?
        };
        self.problem.target(period).filter(|_| self.targeted)
    }

    /// The target, if every period has the same one.
    pub(super) fn common_target(&self) -> Option<Decimal> {
        let first = self.target(0)?;
        let mut others = 1..self.problem.period_names().len();
        others.all(|row| self.target(row).as_ref() == Some(&first)).then_some(first)
    }

    /// On a record, the outages that independent sites would have.
    pub(super) fn independent(&self) -> Option<&'a [f64]> {
        self.evaluation?.independent_outages()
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
