//! The smaller or simpler problems about which a proof's lemmas speak.

use std::sync::Arc;

use super::problem::{Model, Problem};
use super::rule::{Group, Rule};
use super::{CoveringProgram, Decimal, Demand, Fraction, Goal, Linear, Relation, Sites};
use crate::Error;
use crate::limits::MAX_COST_DIGITS;

impl Problem {
    /// The same problem with each site costing 1.
    pub(crate) fn unpriced(&self) -> Self {
        let mut problem = self.clone();
        problem.own_sites().clear_costs();
        problem
    }

    /// The same problem with these costs, one for each site, in a unit of 1. `None` if they add up to
    /// more than costs may.
    pub(crate) fn with_units(&self, units: Vec<u128>) -> Option<Self> {
        let total = units.iter().try_fold(0u128, |sum, &cost| sum.checked_add(cost))?;
        (units.len() == self.sites().len() && total < 10u128.pow(MAX_COST_DIGITS)).then(|| {
            let mut problem = self.clone();
            let sites = problem.own_sites();
            sites.clear_costs();
            (sites.units, sites.priced) = (units, true);
            problem
        })
    }

    fn own_sites(&mut self) -> &mut Sites {
        Arc::make_mut(match &mut self.model {
            Model::Table(table) => &mut table.sites,
            Model::Record(record) => &mut record.sites,
            Model::Covering(program) => &mut program.sites,
        })
    }

    /// The same problem with the rule that the chosen sites' weights add up to `least` or more.
    pub(crate) fn with_least_weight(&self, weights: &[u64], least: u64) -> Result<Self, Error> {
        let terms = weights.iter().copied().enumerate();
        self.clone().with_rule(Rule::Linear(Linear::new(
            "weight",
            terms,
            Relation::AtLeast,
            least,
        )?))
    }

    /// The same problem with one of these sites chosen, at least.
    pub(crate) fn with_one_of(&self, sites: &[usize]) -> Result<Self, Error> {
        match *sites {
            [site] => self.clone().require_all([site]),
            _ => {
                self.clone().with_rule(Rule::AtLeast(1, Group::new("case", sites.iter().copied())))
            }
        }
    }

    /// The same problem with the rule that at least `count` sites are chosen.
    pub(crate) fn with_fewest(&self, count: usize) -> Result<Self, Error> {
        self.clone().with_rule(Rule::AtLeast(count, Group::new("all", 0..self.sites().len())))
    }

    /// The problem on some open sites alone, given by rising index. They keep their order and their
    /// costs, and the required sites follow them at no cost. It has the rows of the target and the
    /// rules that are marked, less their terms for other sites, and no condition.
    ///
    /// This only copies. Which marks make it a relaxation is for the search and the checker to say.
    pub(crate) fn projected(
        &self,
        open: &[usize],
        keeps_row: &[bool],
        keeps_rule: &[bool],
    ) -> Result<Self, Error> {
        let kept = [open, &self.required].concat();
        let place = |site: usize| {
            let required = || self.required.binary_search(&site).ok().map(|at| open.len() + at);
            open.binary_search(&site).ok().or_else(required)
        };
        let (sites, own) = (self.sites().subset(&kept, open.len()), || self.targets.clone());
        let mut part = match &self.model {
            Model::Table(table) => Self::new(Model::Table(table.subset(sites, &kept)), own()),
            Model::Record(record) => Self::new(Model::Record(record.subset(sites, &kept)), own()),
            Model::Covering(program) => {
                let rows = (0..self.rows()).filter(|&row| keeps_row[row]);
                self.part_of_program(program, sites, rows, place)?
            }
        };
        if !self.positions().is_empty() {
            part = part.with_positions(kept.iter().map(|&site| self.positions()[site]))?;
        }

        // A satellite that asks nothing here is left out, unless none is left then.
        let asks = |row: usize| keeps_row[row] && self.goals[row].asks_anything();
        let mut wanted = self.satellites().to_vec();
        wanted.retain(|&it| {
            (0..self.rows()).any(|row| self.row_satellite(row) == Some(it) && asks(row))
        });
        wanted.extend(self.satellites().first().filter(|_| wanted.is_empty()));
        for (rule, _) in self.rules().iter().zip(keeps_rule).filter(|entry| *entry.1) {
            let is_wanted = !matches!(rule, Rule::Satellite(it) if !wanted.contains(it));
            if let Some(rule) = self.renumbered(rule, &kept, place)?.filter(|_| is_wanted) {
                part = part.with_rule(rule)?;
            }
        }
        let nothing = Goal::new(Decimal::ZERO, Fraction::new(1u32, 1u32), false);
        let rows = (0..self.goals.len())
            .filter(|&row| self.row_satellite(row).is_none_or(|it| wanted.contains(&it)));
        let part = part.with_goals(
            rows.map(|row| if keeps_row[row] { &self.goals[row] } else { &nothing }.clone()),
        );
        part.require_all(open.len()..kept.len())
    }

    fn part_of_program(
        &self,
        program: &CoveringProgram,
        sites: Sites,
        mut rows: impl Iterator<Item = usize>,
        place: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self, Error> {
        let part = rows.try_fold(CoveringProgram::on(sites), |part, row| {
            let (gains, demand) = program.row(row);
            let gains = gains.iter().filter_map(|(site, gain)| Some((place(*site)?, gain)));
            part.with_row(&program.row_names()[row], gains, demand)
        })?;
        Ok(part.into())
    }

    /// A rule on the sites `kept`, each of which has a `place`, if it can be stated on those alone.
    fn renumbered(
        &self,
        rule: &Rule,
        kept: &[usize],
        place: impl Fn(usize) -> Option<usize>,
    ) -> Result<Option<Rule>, Error> {
        let inside = |group: &Group| {
            Group::new(group.name(), group.sites().iter().filter_map(|&site| place(site)))
        };
        Ok(match rule {
            Rule::AtMost(count, group) => Some(Rule::AtMost(*count, inside(group))),
            Rule::AtLeast(count, group) => Some(Rule::AtLeast(*count, inside(group))),
            Rule::Linear(linear) => {
                let terms =
                    linear.terms().iter().filter_map(|(k, value)| Some((place(*k)?, value)));
                Some(Rule::Linear(Linear::new(
                    linear.name(),
                    terms,
                    linear.relation(),
                    linear.bound(),
                )?))
            }
            Rule::Needs(site, needed) => place(self.site_index(site)?)
                .and(place(self.site_index(needed)?))
                .map(|_| rule.clone()),
            Rule::Demand(demand) => {
                let capacities = kept.iter().map(|&site| &demand.capacities()[site]);
                Some(Rule::Demand(Demand::new(demand.amount(), capacities)?))
            }
            Rule::Condition(_) => None,
            Rule::Mission(_) => return Err(Error::invalid("part", "a mission cannot be split")),
            Rule::Correlation(_) => return Err(Error::invalid("part", "a sample cannot be split")),
            Rule::MaxSites(_)
            | Rule::MinDistance(_)
            | Rule::Satellite(_)
            | Rule::MinClear(_)
            | Rule::Availability(..)
            | Rule::Survive(_)
            | Rule::MaxOutage(_) => Some(rule.clone()),
        })
    }
}
