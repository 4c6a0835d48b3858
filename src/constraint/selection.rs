//! How a selection fares under all of a problem's requirements and rules.

use super::Rules;
use crate::model::Fraction;
use crate::{Error, PeriodResult, Problem, Violation};

impl Problem {
    /// Whether a selection meets every period, exactly, and keeps every rule, with every
    /// required site and no excluded one.
    ///
    /// # Errors
    /// If an index is out of range, or a [`Condition`](crate::Condition) returns an error.
    pub fn is_feasible(&self, selection: &[usize]) -> Result<bool, Error> {
        self.asking(|problem| Ok(problem.accepts(&self.sites().checked(selection, "selection")?)))
    }

    /// The rules that a selection breaks. Satellites and M of N show in
    /// the periods' results instead.
    ///
    /// # Errors
    /// If an index is out of range, or a [`Condition`](crate::Condition) returns an error.
    pub fn broken_rules(&self, selection: &[usize]) -> Result<Vec<Violation>, Error> {
        self.asking(
            |problem| Ok(problem.violations(&self.sites().checked(selection, "selection")?)),
        )
    }

    /// [`is_feasible`](Self::is_feasible) for a selection that is sorted, distinct and in range,
    /// as every selection below this line must be.
    pub(crate) fn accepts(&self, selection: &[usize]) -> bool {
        let has = |site| selection.binary_search(site).is_ok();
        self.required.iter().all(has)
            && !selection.iter().any(|&site| self.excluded.has(site))
            && Rules::of(self).are_kept(selection)
            && self.first_miss(selection).is_none()
            && Rules::of(self).refusing(selection).next().is_none()
    }

    pub(crate) fn violations(&self, selection: &[usize]) -> Vec<Violation> {
        let rules = Rules::of(self);
        let mut found = rules.violations(selection);
        found.extend(rules.refusing(selection).map(|number| rules.refusal(number, selection)));
        found
    }

    /// Whether adding a site to a feasible selection always leaves it feasible.
    pub(crate) fn is_monotone(&self) -> bool {
        Rules::of(self).are_monotone()
    }

    /// Whether no row or distance keeps `site` from joining a selection, which need not be sorted.
    pub(crate) fn may_add(&self, selection: &[usize], site: usize) -> bool {
        Rules::of(self).admit(selection, site)
    }

    /// The first row of the target that a selection misses.
    pub(crate) fn first_miss(&self, selection: &[usize]) -> Option<usize> {
        self.target_condition().first_miss(selection)
    }

    /// A selection's exact outage in a row; `None` for a covering program.
    pub(crate) fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        self.target_condition().exact_outage(selection, row)
    }

    /// How a selection fares in each row.
    pub(crate) fn period_results(&self, selection: &[usize]) -> Vec<PeriodResult> {
        let target = self.target_condition();
        let result = |row| {
            let (figure, met) = target.assess(selection, row);
            self.row_result(row, figure, met)
        };
        (0..self.rows()).map(result).collect()
    }

    /// The result of a row with this outage (or sum) and this exact verdict.
    pub(crate) fn row_result(&self, row: usize, figure: f64, met: bool) -> PeriodResult {
        let ratio = |top: f64, bottom: f64| if top == 0.0 { 0.0 } else { top / bottom };
        let name = self.period_names()[self.row_period(row)].clone();
        let satellite = self.row_satellite(row);
        if let Some(program) = self.program() {
            let target = program.row(row).1.to_f64();
            let load = ratio(target, figure);
            return PeriodResult {
                name,
                satellite,
                achieved: figure,
                target,
                outage: None,
                load,
                met,
            };
        }
        let goal = &self.goals[row];
        let (target, load) = (goal.availability.to_f64(), ratio(figure, goal.nearest));
        // The subtraction rounds, and must not carry the figure across its target.
        let achieved = if met { (1.0 - figure).max(target) } else { (1.0 - figure).min(target) };
        PeriodResult { name, satellite, achieved, target, outage: Some(figure), load, met }
    }

    /// Whether `better` can replace `worse` in any selection at no loss and no higher cost.
    pub(crate) fn dominates(&self, better: usize, worse: usize) -> bool {
        let units = &self.sites().units;
        units[better] <= units[worse]
            && Rules::of(self).allow_swap(better, worse)
            && self.target_condition().may_replace(better, worse)
    }
}
