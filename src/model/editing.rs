//! Changing one thing in a problem.

use std::sync::Arc;

use super::names::{folded, nearest};
use super::requirement::FurtherTarget;
use super::{CoveringProgram, Decimal, Goal, Linear, Model, Period, Problem, Rule, ToDecimal};
use crate::error::Quoted;
use crate::{Error, Place};

impl Problem {
    /// Each site's cost.
    pub fn costs(&self) -> Vec<Decimal> {
        self.sites().units.iter().map(|&units| self.sites().amount(units)).collect()
    }

    /// Changes one site's cost. A rule on the [sum](Self::with_sums) of the column `cost` follows.
    ///
    /// ```
    /// use site_diversity::{OutageTable, Rule, solve};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1])])?;
    /// let problem = table.problem("99%")?.exclude("C")?.with_rule(Rule::MaxSites(1))?;
    /// let problem = problem.with_cost("A", 5)?.release("C")?.without_rule(&Rule::MaxSites(1))?;
    /// assert_eq!(solve(&problem)?.selected_names(), ["B", "C"]);
    /// assert_eq!(solve(&problem.with_target("99.9%")?)?.selected().len(), 3);
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no site has this name, and as for [`with_costs`](Self::with_costs).
    pub fn with_cost(self, name: impl AsRef<str>, cost: impl ToDecimal) -> Result<Self, Error> {
        let (site, mut costs) = (self.site_index(name)?, self.costs());
        let place = Place::Cost(self.site_names()[site].clone());
        costs[site] = cost.to_decimal().map_err(|cause| Error::Number { place, cause })?;
        self.with_costs(costs)
    }

    /// Changes every cost, likewise.
    ///
    /// # Errors
    /// Unless there is one cost, zero or more, for each site.
    pub fn with_costs(
        mut self,
        costs: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Self, Error> {
        let before = self.costs();
        self.model = match self.model {
            Model::Table(table) => Model::Table(table.with_costs(costs)?),
            Model::Record(record) => Model::Record(record.with_costs(costs)?),
            Model::Covering(program) => Model::Covering(program.with_costs(costs)?),
        };
        let after = self.costs();
        let repriced = |rule: &Rule| match rule {
            Rule::Linear(sum) if adds_up(sum, &before) => {
                let terms = sum.terms().iter().map(|term| (term.0, &after[term.0]));
                Linear::new(sum.name(), terms, sum.relation(), sum.bound()).map(Rule::Linear)
            }
            other => Ok(other.clone()),
        };
        let rules = self.rules().iter().map(repriced).collect::<Result<Vec<_>, _>>()?;
        if rules == self.rules() { Ok(self) } else { self.without_rules().with_rules(rules) }
    }

    /// Changes the target of all of the model's periods. A [further target](Rule::Availability) is
    /// a rule: drop it, and state another.
    ///
    /// # Errors
    /// Unless `availability` lies between 0 and 1, and the model is a table or a record.
    pub fn with_target(self, availability: impl ToDecimal) -> Result<Self, Error> {
        if self.program().is_some() {
            let reason = "a covering program has none; change the demand of one row";
            return Err(Error::invalid("availability", reason));
        }
        Ok(self.with_own_goals(Goal::uniform(self.period_names(), availability)?.iter().cloned()))
    }

    /// Changes the target of the named period, or the demand of a covering program's row.
    ///
    /// # Errors
    /// If no period has this name, or the number is out of range.
    pub fn with_period_target(
        mut self,
        name: impl AsRef<str>,
        target: impl ToDecimal,
    ) -> Result<Self, Error> {
        let (name, names) = (name.as_ref(), self.period_names());
        let period = names.iter().position(|known| known == name).ok_or_else(|| {
            let hint = nearest(names, name).map(|near| format!("; did you mean {}?", Quoted(near)));
            let reason = format!("no period is named {}{}", Quoted(name), hint.unwrap_or_default());
            Error::invalid("period", reason)
        })?;
        let place = || Place::Period(name.to_owned());
        if let Some(program) = self.program() {
            let new =
                target.to_decimal().map_err(|cause| Error::Number { place: place(), cause })?;
            let mut changed = CoveringProgram::on(self.sites().clone());
            for (row, name) in names.iter().enumerate() {
                let (gains, old) = program.row(row);
                let demand = if row == period { &new } else { old };
                changed = changed.with_row(name, gains.iter().cloned(), demand)?;
            }
            self.model = Model::Covering(changed);
        } else {
            Arc::make_mut(&mut self.targets)[period] = Goal::parse(target, place)?;
        }
        self.list_requirements();
        Ok(self)
    }

    /// Drops a rule, as [`rules`](Self::rules) or a [conflict](crate::study::conflict) gives it.
    ///
    /// # Errors
    /// If the problem has no such rule.
    pub fn without_rule(self, rule: &Rule) -> Result<Self, Error> {
        if !self.rules().contains(rule) {
            return Err(Error::invalid("rule", format!("the problem has no rule \"{rule}\"")));
        }
        self.without_rules().with_rules(self.rules().iter().filter(|&it| it != rule).cloned())
    }

    /// Leaves the named site free again: neither required nor excluded.
    ///
    /// # Errors
    /// If no site has this name, or a rule needs the position that the site lacks.
    pub fn release(mut self, name: impl AsRef<str>) -> Result<Self, Error> {
        let site = self.site_index(name)?;
        for sites in [&mut self.required, &mut self.excluded] {
            *sites = Vec::from_iter(sites.iter().copied().filter(|&other| other != site)).into();
        }
        match self.positions().get(site) {
            Some(None) => self.without_rules().with_rules(self.rules().iter().cloned()),
            _ => Ok(self),
        }
    }

    /// For figures only: the same requirements with no site lost.
    pub(crate) fn intact(&self) -> Self {
        let mut problem = self.clone();
        Arc::make_mut(&mut problem.rules).link.losses = 0;
        problem
    }

    /// For figures only: a problem with rows that pool all periods, and the numbers of those rows.
    /// On a record, their samples are in the order of time. `None` for a covering program.
    pub(crate) fn pooled(&self) -> Option<(Self, Vec<usize>)> {
        let anything = Goal::parse(Decimal::ZERO, || Place::Argument("availability")).ok()?;
        let mut problem = self.clone();
        let rules = Arc::make_mut(&mut problem.rules);
        rules.further = vec![FurtherTarget::new(&self.model, Period::All, anything).ok()?];
        rules.longest_outage = None;
        problem.list_requirements();
        let rows = (0..problem.period_rows).filter(|&row| problem.requirements[row].kind.is_some());
        let rows = rows.collect();
        Some((problem, rows))
    }
}

/// Whether a rule is one that [`Problem::with_sums`] makes for the column of these costs.
fn adds_up(sum: &Linear, costs: &[Decimal]) -> bool {
    sum.name().split(" for ").next().is_some_and(|column| folded(column) == "cost")
        && sum.terms().iter().all(|(site, value)| *value == costs[*site].clone().into())
}
