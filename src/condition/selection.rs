//! How a selection fares under all of a problem's conditions.

use crate::model::Fraction;
use crate::{Error, PeriodResult, Problem};

impl Problem {
    /// Whether a selection meets every period, exactly, with every required site and no excluded
    /// one.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn is_feasible(&self, selection: &[usize]) -> Result<bool, Error> {
        Ok(self.accepts(&self.sites().checked(selection, "selection")?))
    }

    /// [`is_feasible`](Self::is_feasible) for a selection that is sorted, distinct and in range,
    /// as every selection below this line must be.
    pub(crate) fn accepts(&self, selection: &[usize]) -> bool {
        let has = |site| selection.binary_search(site).is_ok();
        self.required.iter().all(has)
            && !selection.iter().any(|site| self.excluded.binary_search(site).is_ok())
            && self.target_condition().is_met(selection)
    }

    /// The first row of the target that a selection misses.
    pub(crate) fn first_miss(&self, selection: &[usize]) -> Option<usize> {
        let target = self.target_condition();
        (0..target.rows()).find(|&row| !target.assess(selection, row).1)
    }

    /// A selection's exact outage in a row; `None` for a covering program.
    pub(crate) fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        self.target_condition().exact_outage(selection, row)
    }

    /// How a selection fares in each period.
    pub(crate) fn period_results(&self, selection: &[usize]) -> Vec<PeriodResult> {
        let ratio = |top: f64, bottom: f64| if top == 0.0 { 0.0 } else { top / bottom };
        let condition = self.target_condition();
        let result = |(period, name): (usize, &String)| {
            let (name, (figure, met)) = (name.clone(), condition.assess(selection, period));
            if let Some(program) = self.program() {
                let target = program.row(period).1.to_f64();
                return PeriodResult {
                    name,
                    achieved: figure,
                    target,
                    outage: None,
                    load: ratio(target, figure),
                    met,
                };
            }
            let goal = &self.goals[period];
            let target = goal.availability.to_f64();
            // The subtraction rounds, and must not carry the figure across its target.
            let achieved =
                if met { (1.0 - figure).max(target) } else { (1.0 - figure).min(target) };
            PeriodResult {
                name,
                achieved,
                target,
                outage: Some(figure),
                load: ratio(figure, goal.nearest),
                met,
            }
        };
        self.period_names().iter().enumerate().map(result).collect()
    }

    /// Whether `better` can replace `worse` in any selection at no loss and no higher cost.
    pub(crate) fn dominates(&self, better: usize, worse: usize) -> bool {
        let units = &self.sites().units;
        units[better] <= units[worse] && self.target_condition().may_replace(better, worse)
    }
}
