//! The smaller or simpler problems about which a proof's lemmas speak.

use std::sync::Arc;

use super::problem::{Model, Problem};
use super::rule::{Group, Rule};
use super::{CoveringProgram, Decimal, Fraction, Goal, Sites};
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
    /// costs, and the required sites follow them at no cost.
    ///
    /// It is a relaxation: what a feasible selection holds of these sites is feasible there. For it
    /// keeps a row or a minimum only if no other allowed site counts in it, and a cap or a distance
    /// that a selection keeps is kept by each part of that selection.
    pub(crate) fn part(&self, open: &[usize]) -> Result<Self, Error> {
        let kept = [open, &self.required].concat();
        let place = |site: usize| {
            let required = || self.required.binary_search(&site).ok().map(|at| open.len() + at);
            open.binary_search(&site).ok().or_else(required)
        };
        let is_inside = |site| place(site).is_some() || self.excluded.has(site);
        let keeps_row = |row| self.sites_in(row).all(is_inside);

        let sites = self.sites().subset(&kept, open.len());
        let model = match &self.model {
            Model::Table(table) => Model::Table(table.subset(sites, &kept)),
            Model::Record(record) => Model::Record(record.subset(sites, &kept)),
            Model::Covering(program) => {
                let rows = (0..self.rows()).filter(|&row| keeps_row(row));
                return self.part_of_program(program, sites, rows, place).and_then(|part| {
                    self.with_rules_of_part(part, &kept, open.len(), place, is_inside, &[])
                });
            }
        };
        let nothing = Goal::new(Decimal::ZERO, Fraction::new(1u32, 1u32), false);
        let goal = |row| if keeps_row(row) { self.goals[row].clone() } else { nothing.clone() };
        let goals: Vec<_> = (0..self.rows()).map(goal).collect();
        let periods = self.period_names().len();
        let part = Self::new(model, goals[..periods].into());
        // A satellite that asks nothing here is left out, unless none is left then.
        let asks = |goals: &[Goal]| goals.iter().any(Goal::asks_anything);
        let mut wanted: Vec<_> = goals.chunks(periods).map(asks).collect();
        wanted[0] |= !wanted.contains(&true);
        let part = self.with_rules_of_part(part, &kept, open.len(), place, is_inside, &wanted)?;
        let goals = goals.chunks(periods).zip(wanted).filter(|entry| entry.1);
        Ok(part.with_goals(goals.flat_map(|entry| entry.0.iter().cloned())))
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

    /// Gives a part the positions, the required sites and those rules that hold for it.
    fn with_rules_of_part(
        &self,
        mut part: Self,
        kept: &[usize],
        open: usize,
        place: impl Fn(usize) -> Option<usize>,
        is_inside: impl Fn(usize) -> bool,
        satellites: &[bool],
    ) -> Result<Self, Error> {
        if !self.positions().is_empty() {
            part = part.with_positions(kept.iter().map(|&site| self.positions()[site]))?;
        }
        let inside = |group: &Group| {
            Group::new(group.name(), group.sites().iter().filter_map(|&site| place(site)))
        };
        let mut satellites = satellites.iter();
        let rules = self.rules().iter().filter_map(|rule| match rule {
            Rule::AtMost(count, group) => Some(Rule::AtMost(*count, inside(group))),
            Rule::AtLeast(count, group) => group
                .sites()
                .iter()
                .all(|&site| is_inside(site))
                .then(|| Rule::AtLeast(*count, inside(group))),
            Rule::Satellite(_) => (satellites.next() == Some(&true)).then(|| rule.clone()),
            Rule::MaxSites(_) | Rule::MinDistance(_) | Rule::MinClear(_) => Some(rule.clone()),
        });
        part.with_rules(rules)?.require_all(open..kept.len())
    }
}
