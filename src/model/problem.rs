//! A model with its targets, its rules, and its required and excluded sites.

use std::sync::Arc;

use super::condition::Memory;
use super::rule_set::RuleSet;
use super::site_set::SiteSet;
use super::{
    CoveringProgram, Decimal, Goal, Link, OutageTable, Record, Requirement, Satellite, Sites,
};
use crate::Error;

/// What to solve: a model, a target for each period, the [rules](crate::Rule), and the sites that
/// are required or excluded.
///
/// It comes from [`OutageTable::problem`], [`Record::problem`] or a [`CoveringProgram`]. A
/// *selection* is a list of site indices. Clones share the model's data.
///
/// ```
/// use site_diversity::{OutageTable, solve};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1]), ("D", [0.5])])?;
/// let problem = table.problem(0.99)?.require("C")?.exclude("A")?;
/// assert_eq!(solve(&problem)?.selected_names(), ["B", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub(crate) model: Model,
    /// One for each of the model's periods; none for a covering program.
    pub(crate) targets: Arc<[Goal]>,
    /// One a *row*.
    pub(crate) requirements: Arc<[Requirement]>,
    /// One a row; none for a covering program, whose rows hold their own demands.
    pub(crate) goals: Arc<[Goal]>,
    /// How many rows, from the first, are periods with an availability and a result.
    pub(crate) period_rows: usize,
    /// Disjoint from `excluded`.
    pub(crate) required: SiteSet,
    pub(crate) excluded: SiteSet,
    pub(crate) rules: Arc<RuleSet>,
    /// Only within [`asking`](Self::asking).
    pub(crate) memory: Option<Arc<Memory>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Model {
    Table(OutageTable),
    Record(Record),
    Covering(CoveringProgram),
}

impl Model {
    pub(super) fn sites(&self) -> &Sites {
        match self {
            Self::Table(table) => &table.sites,
            Self::Record(record) => &record.sites,
            Self::Covering(program) => &program.sites,
        }
    }
}

impl From<CoveringProgram> for Problem {
    fn from(program: CoveringProgram) -> Self {
        Self::new(Model::Covering(program), Arc::default())
    }
}

impl Problem {
    pub(super) fn new(model: Model, targets: Arc<[Goal]>) -> Self {
        let (requirements, goals, period_rows, required, excluded, rules, memory) =
            Default::default();
        let mut problem = Self {
            model,
            targets,
            requirements,
            goals,
            period_rows,
            required,
            excluded,
            rules,
            memory,
        };
        problem.list_requirements();
        problem
    }

    /// Puts the named site in every selection, as for a station that is already built. Its cost
    /// still counts.
    ///
    /// # Errors
    /// If no site has this name, or the site is excluded.
    pub fn require(self, name: impl AsRef<str>) -> Result<Self, Error> {
        let site = self.site_index(name)?;
        self.require_all([site])
    }

    /// Keeps the named site out of every selection.
    ///
    /// # Errors
    /// If no site has this name, or the site is required.
    pub fn exclude(self, name: impl AsRef<str>) -> Result<Self, Error> {
        let site = self.site_index(name)?;
        self.exclude_all([site])
    }

    /// [`require`](Self::require) for many sites, by index.
    ///
    /// # Errors
    /// If an index is out of range, or a site is excluded.
    pub fn require_all(mut self, sites: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let sites = self.free_of(&self.excluded, sites, "required sites")?;
        self.required.extend(sites);
        Ok(self)
    }

    /// [`exclude`](Self::exclude) for many sites, by index.
    ///
    /// # Errors
    /// If an index is out of range, or a site is required.
    pub fn exclude_all(mut self, sites: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let sites = self.free_of(&self.required, sites, "excluded sites")?;
        self.excluded.extend(sites);
        Ok(self)
    }

    /// The sites, once they are known to be in range and not in `opposite`.
    fn free_of(
        &self,
        opposite: &SiteSet,
        sites: impl IntoIterator<Item = usize>,
        argument: &'static str,
    ) -> Result<Vec<usize>, Error> {
        let sites = self.sites().checked(&Vec::from_iter(sites), argument)?;
        match sites.iter().find(|&&site| opposite.has(site)) {
            Some(&site) => Err(Error::Conflict { name: self.site_names()[site].clone() }),
            None => Ok(sites),
        }
    }

    /// The required sites, by rising index.
    pub fn required(&self) -> &[usize] {
        &self.required
    }

    /// The excluded sites, by rising index.
    pub fn excluded(&self) -> &[usize] {
        &self.excluded
    }

    /// The sites' names. A site's index is its position here.
    pub fn site_names(&self) -> &[String] {
        &self.sites().names
    }

    /// The index of the named site.
    ///
    /// # Errors
    /// If no site has this name. The error offers the nearest one.
    pub fn site_index(&self, name: impl AsRef<str>) -> Result<usize, Error> {
        self.sites().index(name.as_ref())
    }

    /// The names of the periods, or of a covering program's rows.
    pub fn period_names(&self) -> &[String] {
        match &self.model {
            Model::Table(table) => table.period_names(),
            Model::Record(record) => record.period_names(),
            Model::Covering(program) => program.row_names(),
        }
    }

    /// The availability that a period asks for; `None` for a covering program or an unknown period.
    pub fn target(&self, period: usize) -> Option<Decimal> {
        self.targets.get(period).map(|goal| goal.availability.clone())
    }

    /// Whether the sites were given costs. If not, each costs 1.
    pub fn has_costs(&self) -> bool {
        self.sites().priced
    }

    /// The table, if that is the model.
    pub fn table(&self) -> Option<&OutageTable> {
        if let Model::Table(table) = &self.model { Some(table) } else { None }
    }

    /// The record, if that is the model.
    pub fn record(&self) -> Option<&Record> {
        if let Model::Record(record) = &self.model { Some(record) } else { None }
    }

    /// The covering program, if that is the model.
    pub fn program(&self) -> Option<&CoveringProgram> {
        if let Model::Covering(program) = &self.model { Some(program) } else { None }
    }

    /// The exact cost of a selection. A site listed twice counts once.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn cost(&self, selection: &[usize]) -> Result<Decimal, Error> {
        let sites = self.sites();
        Ok(sites.amount(sites.total(&sites.checked(selection, "selection")?)))
    }

    /// The periods of a record that are too short to resolve their target: the allowed outage is
    /// less than one sample, so the target cannot be told from 100%.
    pub fn unresolved_periods(&self) -> Vec<usize> {
        let record = self.record().filter(|_| self.mission().is_none());
        let counts = record.map_or(&[][..], Record::sample_counts);
        let unresolved = |&period: &usize| {
            let goal = &self.targets[period];
            !goal.allowed.is_zero() && goal.allowed_samples(counts[period]) < 1
        };
        (0..counts.len()).filter(unresolved).collect()
    }

    pub(crate) fn sites(&self) -> &Sites {
        self.model.sites()
    }

    /// The number of requirements.
    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.requirements.len()
    }

    #[inline]
    pub(crate) fn link(&self) -> &Link {
        &self.rules.link
    }

    /// A row's place among the periods of its own target.
    #[inline]
    pub(crate) fn row_period(&self, row: usize) -> usize {
        self.requirements[row].period
    }

    pub(crate) fn row_satellite(&self, row: usize) -> Option<Satellite> {
        self.requirements[row].view.satellite
    }

    /// A row as a message names it.
    pub(crate) fn row_name(&self, row: usize) -> String {
        let name = &self.requirements[row].name;
        self.row_satellite(row).map_or_else(|| name.to_string(), |at| format!("{name} at {at}"))
    }

    /// Whether each site sees a row's satellite; `None` without satellites.
    #[inline]
    pub(crate) fn served_by(&self, row: usize) -> Option<&[bool]> {
        self.requirements[row].view.seen.as_deref()
    }

    /// Whether a site counts in a row. One that does not is as if always blocked there.
    #[inline]
    pub(crate) fn serves(&self, row: usize, site: usize) -> bool {
        self.requirements[row].view.has(site)
    }

    /// A site's outage in a row that is one period of the problem's table.
    pub(crate) fn outage_in_row(&self, table: &OutageTable, site: usize, row: usize) -> Decimal {
        if self.serves(row, site) { table.cell(site, self.row_period(row)) } else { Decimal::ONE }
    }

    /// The same problem with other goals for its first rows. It is for the studies' own use: no
    /// certificate can be checked against it, and a rule that changes the requirements undoes it.
    pub(crate) fn with_goals(&self, goals: impl IntoIterator<Item = Goal>) -> Self {
        let mut goals: Vec<_> = goals.into_iter().collect();
        goals.extend(self.goals.iter().skip(goals.len()).cloned());
        Self { goals: goals.into(), ..self.clone() }
    }

    /// The same problem with another target for each of the model's own periods.
    pub(crate) fn with_own_goals(&self, targets: impl IntoIterator<Item = Goal>) -> Self {
        let mut problem = Self { targets: targets.into_iter().collect(), ..self.clone() };
        problem.list_requirements();
        problem
    }

    /// The same targets and rules on a record with the same sites and periods.
    pub(crate) fn with_record(&self, record: Record) -> Result<Self, Error> {
        Self { model: Model::Record(record), ..self.clone() }
            .without_rules()
            .with_rules(self.rules().iter().cloned())
    }

    /// Every site that is not excluded.
    pub(crate) fn allowed_sites(&self) -> Vec<usize> {
        (0..self.sites().len()).filter(|&site| !self.excluded.has(site)).collect()
    }
}
