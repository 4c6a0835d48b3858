//! Stating positions, groups and rules on a problem.

use std::collections::HashMap;
use std::sync::Arc;

use super::names::{collect, composed, folded, nearest};
use super::position::Position;
use super::problem::Problem;
use super::rule::{Group, Rule};
use super::rule_set::RuleSet;
use super::satellite::Satellite;
use crate::error::{Quoted, shortened};
use crate::limits::{MAX_CELLS, MAX_PERIODS};
use crate::{Error, Place};

impl Problem {
    /// Gives each site a [`Position`], or `None`. Distances and satellites need them.
    ///
    /// # Errors
    /// Unless there is one entry for each site, or if a rule needs a position that is `None`.
    pub fn with_positions(
        self,
        positions: impl IntoIterator<Item = impl Into<Option<Position>>>,
    ) -> Result<Self, Error> {
        let positions: Arc<[_]> = positions.into_iter().map(Into::into).collect();
        Error::check_length(self.sites().len(), positions.len(), || Place::Argument("positions"))?;
        let rules = Arc::new(RuleSet::at(positions));
        Self { rules, ..self.without_rules() }.with_rules(self.rules().iter().cloned())
    }

    /// Each site's position; empty if none were given.
    pub fn positions(&self) -> &[Option<Position>] {
        &self.rules.positions
    }

    /// Adds a rule. All rules hold together, so of two least distances the greater counts.
    ///
    /// # Errors
    /// If the rule names a site that does not exist, has a number that makes no sense, needs what
    /// the problem lacks (positions, times, a table or a record), repeats or contradicts the form of
    /// another rule, or takes the problem past the [`limits`](crate::limits).
    pub fn with_rule(mut self, rule: Rule) -> Result<Self, Error> {
        self.check_rule(&rule)?;
        if Arc::make_mut(&mut self.rules).push(rule, &self.model)? {
            self.list_requirements();
        }
        let rows = self.rows() + self.rules.standing.len();
        Error::check_limit("periods and rules", rows, MAX_PERIODS)?;
        Error::check_limit("cells", rows.saturating_mul(self.sites().len()), MAX_CELLS)?;
        Ok(self)
    }

    /// Adds several rules.
    ///
    /// # Errors
    /// As for [`with_rule`](Self::with_rule).
    pub fn with_rules(self, rules: impl IntoIterator<Item = Rule>) -> Result<Self, Error> {
        rules.into_iter().try_fold(self, Self::with_rule)
    }

    /// The rules, as they were given.
    pub fn rules(&self) -> &[Rule] {
        &self.rules.list
    }

    /// The satellites among the rules. Results go through the periods once for each, in this order.
    pub fn satellites(&self) -> &[Satellite] {
        &self.rules.satellites
    }

    /// How many chosen sites must be clear for the link to be up: 1 unless a rule says more.
    pub fn min_clear(&self) -> usize {
        self.rules.min_clear.max(1)
    }

    /// One group for each distinct value of a column, in the order of first use, named
    /// `column=value`. `values` has one entry for each site. Values that differ only in Unicode
    /// form, letter case or spacing are one.
    ///
    /// ```
    /// use site_diversity::{OutageTable, Rule, solve};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.5]), ("D", [0.2])])?;
    /// let problem = table.problem("99%")?;
    /// let countries = problem.groups("country", ["Chile", "Chile", "Peru", "Spain"])?;
    /// let problem = problem.with_rules(countries.into_iter().map(|sites| Rule::AtMost(1, sites)))?;
    /// assert_eq!(solve(&problem)?.selected().len(), 3);
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one value for each site, or if a site that is not excluded has a blank one.
    pub fn groups(
        &self,
        column: impl AsRef<str>,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<Group>, Error> {
        let (column, values) = (column.as_ref(), self.column(values)?);
        let is_blank = |&site: &usize| values[site].trim().is_empty() && !self.excluded.has(site);
        if let Some(site) = (0..values.len()).find(is_blank) {
            let reason = format!("it is in no group: its {} is blank", Quoted(column));
            return Err(self.at_site(site, reason));
        }
        Ok(grouped(column, &values))
    }

    /// The one of the [`groups`](Self::groups) that has this value. Other sites' may be blank.
    ///
    /// # Errors
    /// Unless there is one value for each site, and some site has this one.
    pub fn group(
        &self,
        column: impl AsRef<str>,
        values: impl IntoIterator<Item = impl AsRef<str>>,
        value: impl AsRef<str>,
    ) -> Result<Group, Error> {
        let (column, value) = (column.as_ref(), value.as_ref().trim());
        let groups = grouped(column, &self.column(values)?);
        let known = collect(groups.iter().map(|group| &group.name()[column.len() + 1..]));
        let found =
            known.iter().position(|known| folded(known) == folded(value)).ok_or_else(|| {
                let hint =
                    nearest(&known, value).map(|near| format!("; did you mean {}?", Quoted(near)));
                let (value, column) = (Quoted(value), Quoted(column));
                let reason = format!("no site has the value {value} in column {column}");
                Error::invalid("group", reason + &hint.unwrap_or_default())
            })?;
        Ok(groups[found].clone())
    }

    /// The same sites, positions and targets, with no rule.
    pub(crate) fn without_rules(&self) -> Self {
        let rules = RuleSet::at(self.rules.positions.clone());
        let mut problem = Self { rules: Arc::new(rules), ..self.clone() };
        problem.list_requirements();
        problem
    }

    fn column(
        &self,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<String>, Error> {
        let values = collect(values);
        Error::check_length(self.sites().len(), values.len(), || Place::Argument("group values"))?;
        Ok(values)
    }

    fn at_site(&self, site: usize, reason: String) -> Error {
        Error::Invalid { place: Place::Site(self.site_names()[site].clone()), reason }
    }

    fn check_rule(&self, rule: &Rule) -> Result<(), Error> {
        let refuse = |reason: String| Err(Error::invalid("rule", reason));
        let check_last = |what: String, last: Option<usize>| match last {
            Some(index) if index >= self.sites().len() => refuse(format!(
                "{what} has the index {index}, but there are {} sites",
                self.sites().len()
            )),
            _ => Ok(()),
        };
        if (self.mission().is_some() || matches!(rule, Rule::Mission(_)))
            && says_when_linked(rule)
            && let Some(other) = self.rules().iter().find(|other| says_when_linked(other))
        {
            let hint = "a mission has all the passes, and one clear site in a pass is its link";
            return refuse(format!("\"{rule}\" does not go with \"{other}\": {hint}"));
        }
        match rule {
            Rule::AtMost(_, group) | Rule::AtLeast(_, group) => check_last(
                format!("group {}", shortened(group.name())),
                group.sites().last().copied(),
            ),
            Rule::Linear(linear) => {
                check_last(format!("\"{linear}\""), linear.terms().last().map(|term| term.0))
            }
            Rule::Condition(new)
                if self.rules.conditions.iter().any(|old| old.name() == new.name()) =>
            {
                refuse(format!("{new} is given twice"))
            }
            Rule::Availability(kind, _) if self.rules.further.iter().any(|it| it.kind == *kind) => {
                Err(Error::invalid("availability", format!("the kind `{kind}` is given twice")))
            }
            Rule::MaxSites(_)
            | Rule::Needs(..)
            | Rule::Condition(_)
            | Rule::Availability(..)
            | Rule::Survive(_)
            | Rule::Mission(_)
            | Rule::MaxOutage(_) => Ok(()),
            Rule::MinDistance(km) if !(0.0..f64::INFINITY).contains(km) => {
                refuse(format!("the least distance must be zero or more kilometres, not {km}"))
            }
            Rule::Correlation(_) if self.table().is_none() => refuse(format!(
                "\"{rule}\" needs a table of outages; a record has its own correlation, and a covering program has none"
            )),
            Rule::Correlation(_) if self.correlation().is_some() => {
                refuse("a correlation is given twice".into())
            }
            Rule::Correlation(_) => self.check_positions("a correlation"),
            Rule::MinDistance(_) => self.check_positions("a least distance"),
            Rule::MinClear(0) => refuse("the least number of clear sites must be 1 or more".into()),
            Rule::Satellite(_) | Rule::MinClear(_) | Rule::Demand(_)
                if self.program().is_some() =>
            {
                refuse(format!("\"{rule}\" needs a table or a record, not a covering program"))
            }
            Rule::Satellite(satellite) => {
                let same = |other: &Satellite| other.longitude() == satellite.longitude();
                if self.satellites().iter().any(same) {
                    return refuse(format!("satellite {satellite} is given twice"));
                }
                self.check_positions("a satellite")
            }
            Rule::MinClear(_) | Rule::Demand(_) => {
                let clashes = |other: &&Rule| {
                    matches!(
                        (rule, other),
                        (Rule::Demand(_), Rule::MinClear(_)) | (_, Rule::Demand(_))
                    )
                };
                self.rules().iter().find(clashes).map_or(Ok(()), |other| {
                    refuse(format!(
                        "\"{rule}\" does not go with \"{other}\": both say when the link is up"
                    ))
                })
            }
        }
    }

    fn check_positions(&self, user: &str) -> Result<(), Error> {
        if self.positions().iter().all(Option::is_none) {
            let reason = format!(
                "{user} needs each site's position (latitude and longitude), and no site has one"
            );
            return Err(Error::invalid("rule", reason));
        }
        let lacking =
            self.allowed_sites().into_iter().find(|&site| self.positions()[site].is_none());
        lacking.map_or(Ok(()), |site| {
            Err(self.at_site(
                site,
                format!("it has no position (latitude and longitude), which {user} needs"),
            ))
        })
    }
}

/// Whether a rule says when a link is up, which beside a mission only that may.
fn says_when_linked(rule: &Rule) -> bool {
    matches!(rule, Rule::Mission(_) | Rule::Satellite(_) | Rule::MinClear(2..) | Rule::Demand(_))
}

/// The sites with each value that is not blank, under its first spelling.
fn grouped(column: &str, values: &[String]) -> Vec<Group> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<(&str, Vec<usize>)>::new());
    let values = values.iter().map(|value| value.trim()).enumerate();
    for (site, value) in values.filter(|(_, value)| !value.is_empty()) {
        let place = *places.entry(folded(value)).or_insert(groups.len());
        groups.extend((place == groups.len()).then(|| (value, Vec::new())));
        groups[place].1.push(site);
    }
    let group = |(value, sites)| Group::new(format!("{column}={}", composed(value)), sites);
    groups.into_iter().map(group).collect()
}
