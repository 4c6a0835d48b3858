//! The checker's twin of each kind of condition. They read the problem's data, and share no code
//! with `crate::condition`.

mod blocked_samples;
mod cap;
mod cover;
mod distance;
mod kind;
mod minimum;
mod product;
mod short_samples;
mod tail;

pub(crate) use kind::{Covering, NodeRow, Restriction};

use super::node::Node;
use super::verdict::Rejection;
use crate::model::Model;
use crate::{Problem, Rule};

/// The twin of the problem's target.
pub(crate) fn target(problem: &Problem) -> Box<dyn Covering + '_> {
    match (&problem.model, problem.min_clear()) {
        (Model::Table(table), 1) => Box::new(product::Product::new(problem, table)),
        (Model::Table(table), _) => Box::new(tail::Tail::new(problem, table)),
        (Model::Record(record), 1) => {
            Box::new(blocked_samples::BlockedSamples::new(problem, record))
        }
        (Model::Record(record), _) => Box::new(short_samples::ShortSamples::new(problem, record)),
        (Model::Covering(program), _) => Box::new(cover::Cover::new(program)),
    }
}

/// All of a problem's conditions. The rows of the target come first, then those of the minimums.
pub(crate) struct Conditions<'a> {
    problem: &'a Problem,
    pub(crate) target: Box<dyn Covering + 'a>,
    minimums: minimum::Minimums<'a>,
    restrictions: Vec<Box<dyn Restriction + 'a>>,
}

impl<'a> Conditions<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let restrictions =
            [cap::of(problem), distance::of(problem)].into_iter().flatten().collect();
        Self {
            problem,
            target: target(problem),
            minimums: minimum::Minimums::new(problem),
            restrictions,
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.target.rows() + self.minimums.rows()
    }

    /// The condition that a row belongs to, and the row's number there.
    pub(crate) fn owner(&mut self, row: usize) -> (&mut dyn Covering, usize) {
        match row.checked_sub(self.target.rows()) {
            Some(row) => (&mut self.minimums, row),
            None => (&mut *self.target, row),
        }
    }

    /// Confirms that distinct sites, by rising index, meet every condition.
    pub(crate) fn check(&self, selection: &[usize]) -> Result<(), Rejection> {
        if let Some(row) = (0..self.target.rows()).find(|&row| !self.target.meets(selection, row)) {
            return Err(Rejection::PeriodMissed { period: self.problem.row_name(row) });
        }
        let missed = (0..self.minimums.rows()).find(|&row| !self.minimums.meets(selection, row));
        let broken =
            missed.map(|row| self.minimums.rule(row)).or_else(|| self.broken(selection, 0));
        broken.map_or(Ok(()), |rule| Err(Rejection::broken(&rule)))
    }

    fn broken(&self, sites: &[usize], new: usize) -> Option<Rule> {
        self.restrictions.iter().find_map(|rule| rule.broken(sites, new))
    }

    /// Leaves out the sites that the rules forbid beside the chosen ones, of which those from `new`
    /// on have just been chosen. False if the chosen sites break a rule themselves.
    pub(crate) fn restrict(&self, node: &mut Node<'_>, new: usize) -> bool {
        if self.broken(node.chosen(), new).is_some() {
            return false;
        }
        for rule in &self.restrictions {
            rule.forbidden(node, new).into_iter().for_each(|site| node.leave_out(site));
        }
        true
    }

    /// Whether each feasible selection in the node holds at most `most` of `sites`.
    pub(crate) fn implies(&self, node: &Node<'_>, most: usize, sites: &[usize]) -> bool {
        self.restrictions.iter().any(|rule| rule.implies(node, most, sites))
    }

    /// Whether a feasible selection stays feasible, at no higher cost, with `better` for `worse`.
    pub(crate) fn dominates(&self, better: usize, worse: usize) -> bool {
        let costs = &self.problem.sites().units;
        costs[better] <= costs[worse]
            && self.restrictions.iter().all(|rule| rule.may_replace(better, worse))
            && self.minimums.may_replace(better, worse)
            && self.target.may_replace(better, worse)
    }
}
