//! At least so many sites of a group.

use super::kind::{Covering, NodeRow};
use crate::certificate::node::Node;
use crate::{Group, Problem, Rule};

pub(super) struct Minimums<'a> {
    rules: &'a [(usize, Group)],
    sites: usize,
    /// The rows that have been asked for.
    gains: Vec<Option<Vec<u64>>>,
}

impl<'a> Minimums<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let rules = &problem.rules.minimums;
        Self { rules, sites: problem.sites().len(), gains: vec![None; rules.len()] }
    }

    pub(super) fn rule(&self, row: usize) -> Rule {
        Rule::AtLeast(self.rules[row].0, self.rules[row].1.clone())
    }

    fn lacking(&self, sites: &[usize], row: usize) -> usize {
        let (count, group) = &self.rules[row];
        count.saturating_sub(sites.iter().filter(|&&site| group.contains(site)).count())
    }
}

impl Covering for Minimums<'_> {
    fn rows(&self) -> usize {
        self.rules.len()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        self.lacking(sites, row) == 0
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.rules.iter().all(|(_, group)| group.contains(better) >= group.contains(worse))
    }

    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let need = self.lacking(node.chosen(), row).min(self.sites + 1) as u64;
        let gain = |site| u64::from(self.rules[row].1.contains(site));
        let gains = self.gains[row].get_or_insert_with(|| (0..self.sites).map(gain).collect());
        NodeRow { need, gains, places: 0 }
    }
}
