//! The smaller or simpler problems about which a proof's lemmas speak.

use std::sync::Arc;

use super::problem::{Model, Problem};
use super::rule::{Group, Rule};
use super::{CoveringProgram, Decimal, Fraction, Goal, Linear, Sites};
use crate::Error;

impl Problem {
    /// The same problem with each site costing 1.
    pub(crate) fn unpriced(&self) -> Self {
        let mut problem = self.clone();
        let sites = match &mut problem.model {
            Model::Table(table) => &mut table.sites,
            Model::Record(record) => &mut record.sites,
            Model::Covering(program) => &mut program.sites,
        };
        Arc::make_mut(sites).clear_costs();
        problem
    }

    /// The same problem with the rule that at least `count` sites are chosen.
    pub(crate) fn with_fewest(&self, count: usize) -> Result<Self, Error> {
        self.clone().with_rule(Rule::AtLeast(count, Group::new("all", 0..self.sites().len())))
    }

    /// Whether a site adds anything to a row of the target.
    pub(crate) fn counts_in(&self, row: usize, site: usize) -> bool {
        match &self.model {
            Model::Table(table) => self.outage_in_row(table, site, row) != Decimal::ONE,
            Model::Record(_) => self.serves(row, site),
            Model::Covering(program) => {
                program.row(row).0.binary_search_by_key(&site, |entry| entry.0).is_ok()
            }
        }
    }

    /// The sites that add anything to a row, by rising index.
    pub(crate) fn sites_in(&self, row: usize) -> Box<dyn Iterator<Item = usize> + '_> {
        match self.program() {
            Some(program) => Box::new(program.row(row).0.iter().map(|entry| entry.0)),
            None => {
                Box::new((0..self.sites().len()).filter(move |&site| self.counts_in(row, site)))
            }
        }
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
        let nothing = Goal::new(Decimal::ZERO, Fraction::new(1u32, 1u32), false);
        let goal = |(goal, &keeps): (&Goal, _)| if keeps { goal } else { &nothing }.clone();
        let goals: Vec<_> = self.goals.iter().zip(keeps_row).map(goal).collect();
        let (sites, periods) = (self.sites().subset(&kept, open.len()), self.period_names().len());
        let own = || goals[..periods].into();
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
        let asks = |goals: &[Goal]| goals.iter().any(Goal::asks_anything);
        let mut wanted: Vec<_> = goals.chunks(periods.max(1)).map(asks).collect();
        if !wanted.contains(&true) {
            wanted.iter_mut().take(1).for_each(|first| *first = true);
        }
        let mut satellites = wanted.iter();
        for (rule, _) in self.rules().iter().zip(keeps_rule).filter(|entry| *entry.1) {
            let is_wanted = !matches!(rule, Rule::Satellite(_)) || satellites.next() == Some(&true);
            if let Some(rule) = self.renumbered(rule, place)?.filter(|_| is_wanted) {
                part = part.with_rule(rule)?;
            }
        }
        let goals = goals.chunks(periods.max(1)).zip(wanted).filter(|entry| entry.1);
        let part = part.with_goals(goals.flat_map(|entry| entry.0.iter().cloned()));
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

    /// A rule on the sites that have a `place`, if it can be stated on those alone.
    fn renumbered(
        &self,
        rule: &Rule,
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
            Rule::Condition(_) => None,
            Rule::MaxSites(_) | Rule::MinDistance(_) | Rule::Satellite(_) | Rule::MinClear(_) => {
                Some(rule.clone())
            }
        })
    }
}
