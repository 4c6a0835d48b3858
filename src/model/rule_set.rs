//! A problem's rules, lowered to the few forms that the search and the checker know.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::correlation::Sampled;
use super::mission::Flight;
use super::requirement::FurtherTarget;
use super::{
    Goal, Link, Model, NamedCondition, Position, Row, Rule, Runs, Satellite, Sites, Spacing, View,
};
use crate::{Error, Place};

/// A row whose coefficients add up to less than two to this power is exact in floating point.
pub(crate) const EXACT_BITS: u32 = 48;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RuleSet {
    /// As they were given.
    pub(super) list: Vec<Rule>,
    /// One for each site, or none at all.
    pub(super) positions: Arc<[Option<Position>]>,
    pub(super) satellites: Vec<Satellite>,
    /// One for each satellite.
    pub(super) views: Vec<View>,
    pub(super) link: Link,
    /// In the order of their kinds.
    pub(super) further: Vec<FurtherTarget>,
    pub(super) longest_outage: Option<(Duration, Arc<Runs>)>,
    pub(super) flight: Option<Arc<Flight>>,
    pub(super) sampled: Option<Sampled>,
    /// Zero if no rule sets it.
    pub(super) min_clear: usize,
    /// The tightest cap that counts every site.
    pub(crate) max_sites: Option<usize>,
    pub(super) standing: Vec<Stated>,
    lazy: Vec<Stated>,
    spacing: Option<Arc<Spacing>>,
    pub(super) conditions: Vec<NamedCondition>,
    sorted: Sorted,
}

/// A row, with the place in the list of rules of the one that states it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stated {
    pub(crate) row: Arc<Row>,
    pub(crate) rule: usize,
}

/// Rows in the order of their numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct RowList {
    pub(crate) rows: Vec<Stated>,
    /// For each site up to the last that has any, the rows that hold it, with its coefficients.
    by_site: Vec<Vec<(usize, i128)>>,
    /// Whether a coefficient is above zero, so that leaving a site out can break a row.
    pub(crate) has_gains: bool,
}

/// The standing and the lazy rows, sorted at the first look. They take no part in comparisons.
#[derive(Debug, Clone, Default)]
struct Sorted(OnceLock<[RowList; 2]>);

impl PartialEq for Sorted {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// All that the rules ask beside the requirements.
///
/// Whatever reasons about the rules takes this apart field by field, with no `..`. A new form is
/// then a compile error in the search, the checker, both sieves, the parts and the export.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SideRules<'a> {
    /// Covering rows with short numbers. They are in every LP.
    pub(crate) standing: &'a RowList,
    /// The other rows. They fix sites, and enter an LP as cuts when its point breaks them.
    pub(crate) lazy: &'a RowList,
    pub(crate) spacing: Option<&'a Arc<Spacing>>,
    pub(crate) conditions: &'a [NamedCondition],
}

impl RowList {
    fn new(rows: &[Stated]) -> Self {
        let mut list = Self { rows: rows.to_vec(), ..Self::default() };
        list.rows.sort();
        for (number, Stated { row, .. }) in list.rows.iter().enumerate() {
            let end = row.sites().last().map_or(0, |last| last + 1);
            list.by_site.resize(list.by_site.len().max(end), Vec::new());
            for (site, coefficient) in row.terms() {
                list.by_site[site].push((number, coefficient));
                list.has_gains |= coefficient > 0;
            }
        }
        list
    }

    /// The numbers of the rows that hold a site, rising, each with the site's coefficient.
    #[inline]
    pub(crate) fn of_site(&self, site: usize) -> &[(usize, i128)] {
        self.by_site.get(site).map_or(&[], Vec::as_slice)
    }
}

impl RuleSet {
    pub(super) fn at(positions: Arc<[Option<Position>]>) -> Self {
        Self { positions, ..Self::default() }
    }

    #[inline]
    pub(crate) fn side(&self) -> SideRules<'_> {
        let [standing, lazy] =
            self.sorted.0.get_or_init(|| [RowList::new(&self.standing), RowList::new(&self.lazy)]);
        SideRules { standing, lazy, spacing: self.spacing.as_ref(), conditions: &self.conditions }
    }

    /// Adds a rule that has been checked against the problem. This is the one place that says what
    /// each kind of rule means. Returns whether the requirements must be listed anew.
    pub(super) fn push(&mut self, rule: Rule, model: &Model) -> Result<bool, Error> {
        let (sites, before) = (model.sites(), self.standing.len() + self.lazy.len());
        match &rule {
            Rule::AtMost(most, group) => {
                self.push_lazy(Row::at_most(*most, group.sites().iter().copied()).into(), sites);
            }
            Rule::AtLeast(least, group) => {
                self.push_standing(Row::at_least(*least, group.sites().iter().copied()).into());
            }
            &Rule::MaxSites(most) => {
                self.push_lazy(Row::at_most(most, 0..sites.len()).into(), sites)
            }
            Rule::Linear(linear) => {
                for row in linear.rows() {
                    match row.terms().all(|term| term.1 > 0) && row.size() < 1 << EXACT_BITS {
                        true => self.push_standing(row.clone()),
                        false => self.push_lazy(row.clone(), sites),
                    }
                }
            }
            Rule::Needs(site, needed) => {
                let mut terms = [(sites.index(site)?, -1), (sites.index(needed)?, 1)];
                terms.sort_unstable();
                if terms[0].0 == terms[1].0 {
                    return Err(Error::invalid("rule", format!("\"{rule}\" names one site twice")));
                }
                self.push_lazy(Row::new(terms, 0).into(), sites);
            }
            &Rule::MinDistance(km) => {
                if km > self.spacing.as_ref().map_or(0.0, |spacing| spacing.km) {
                    self.spacing = Some(Arc::new(Spacing::new(km, &self.positions)));
                }
            }
            Rule::Condition(condition) => self.conditions.push(condition.clone()),
            &Rule::Satellite(satellite) => {
                let sees = |at: &Option<Position>| at.is_some_and(|at| satellite.is_seen_from(at));
                let seen = Some(self.positions.iter().map(sees).collect());
                self.views.push(View { satellite: Some(satellite), seen });
                self.satellites.push(satellite);
                if let Some(Sampled { correlation, .. }) = &self.sampled {
                    self.sampled =
                        Some(Sampled::new(correlation, model, &self.positions, &self.views)?);
                }
            }
            Rule::Correlation(correlation) => {
                self.sampled =
                    Some(Sampled::new(correlation, model, &self.positions, &self.views)?);
            }
            &Rule::MinClear(count) => {
                self.min_clear = self.min_clear.max(count);
                self.link.set_min_clear(count, sites);
            }
            Rule::Demand(demand) => {
                self.link.set_demand(demand, sites, matches!(model, Model::Table(_)))?
            }
            &Rule::Survive(losses) => {
                self.link.losses = self.link.losses.max(losses.min(sites.len()))
            }
            Rule::Availability(kind, target) => {
                let goal = Goal::parse(target, || Place::Argument("availability"))?;
                self.further.push(FurtherTarget::new(model, *kind, goal)?);
                self.further.sort_by_key(|target| target.kind as u8);
            }
            Rule::Mission(mission) => {
                let Model::Record(record) = model else {
                    let reason = "they need a weather record with times, which a table is not";
                    return Err(Error::invalid("passes", reason));
                };
                self.flight = Some(Flight::new(mission, record)?.into());
            }
            // A mission's requirements take it from the list.
            Rule::MaxOutage(_) if self.flight.is_some() => {}
            &Rule::MaxOutage(longest) => {
                let Model::Record(record) = model else {
                    return Err(Error::invalid(
                        "longest outage",
                        "it needs a record whose samples have times",
                    ));
                };
                if self.longest_outage.as_ref().is_none_or(|other| longest < other.0) {
                    self.longest_outage = Some((longest, Runs::new(record, longest)?.into()));
                }
            }
        }
        let is_side_rule = before < self.standing.len() + self.lazy.len()
            || matches!(rule, Rule::MinDistance(_) | Rule::Condition(_));
        self.list.push(rule);
        self.sorted = Sorted::default();
        Ok(!is_side_rule)
    }

    fn push_standing(&mut self, row: Arc<Row>) {
        self.standing.push(Stated { row, rule: self.list.len() });
    }

    fn push_lazy(&mut self, row: Arc<Row>, sites: &Sites) {
        if let Some(most) = row.as_cap().filter(|_| row.sites().len() == sites.len()) {
            self.max_sites = Some(self.max_sites.map_or(most, |other| other.min(most)));
        }
        self.lazy.push(Stated { row, rule: self.list.len() });
    }
}
