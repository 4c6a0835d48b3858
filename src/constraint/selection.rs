//! How a selection fares under all of a problem's requirements and rules.

use super::Rules;
use crate::error::shortened;
use crate::{Error, PeriodResult, Problem, Rule, Violation};

impl Problem {
    /// Whether a selection meets every period, exactly, and keeps every rule, with every
    /// required site and no excluded one.
    ///
    /// # Errors
    /// If an index is out of range, or a [`Condition`](crate::Condition) returns an error.
    pub fn is_feasible(&self, selection: &[usize]) -> Result<bool, Error> {
        self.asking(|problem| Ok(problem.accepts(&self.sites().checked(selection, "selection")?)))
    }

    /// The rules that a selection breaks. Those that say when the link is up, or set a target for its
    /// availability, show in the periods' results instead.
    ///
    /// # Errors
    /// If an index is out of range, or a [`Condition`](crate::Condition) returns an error.
    pub fn broken_rules(&self, selection: &[usize]) -> Result<Vec<Violation>, Error> {
        let selection = self.sites().checked(selection, "selection")?;
        let mut broken = self.asking(|problem| Ok(problem.violations(&selection)))?;
        broken.extend(self.long_outage(&selection));
        Ok(broken)
    }

    /// The rule on the longest outage, if it is broken, with the sites whose loss breaks it.
    fn long_outage(&self, selection: &[usize]) -> Option<Violation> {
        let mut sites =
            (self.period_rows..self.rows()).find_map(|row| self.fatal_loss(selection, row))?;
        sites.sort_unstable();
        let longest =
            |rule: &Rule| if let Rule::MaxOutage(longest) = rule { Some(*longest) } else { None };
        let rule = Rule::MaxOutage(self.rules().iter().filter_map(longest).min()?);
        let lost: Vec<_> = sites.iter().map(|&site| shortened(&self.site_names()[site])).collect();
        let after = if lost.is_empty() {
            String::new()
        } else {
            format!(" after the loss of {}", lost.join(" and "))
        };
        Some(Violation { rule, sites, detail: format!("one is longer{after}") })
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
        (0..self.rows()).find(|&row| !self.meets(selection, row))
    }

    /// How a selection fares in each period; with a twin, in the worse of the two.
    pub(crate) fn period_results(&self, selection: &[usize]) -> Vec<PeriodResult> {
        let result = |row| {
            let own = self.assess(selection, row);
            let twin = self.twin(row).map_or(own, |twin| self.assess(selection, twin));
            self.row_result(row, own.0.max(twin.0), own.1 && twin.1)
        };
        (0..self.period_rows).map(result).collect()
    }

    /// The result of a row with this outage (or sum) and this exact verdict.
    pub(crate) fn row_result(&self, row: usize, figure: f64, met: bool) -> PeriodResult {
        let ratio = |top: f64, bottom: f64| if top == 0.0 { 0.0 } else { top / bottom };
        let name = self.requirements[row].name.to_string();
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
            && (0..self.rows()).all(|row| self.may_replace(row, better, worse))
    }
}
