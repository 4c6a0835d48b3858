//! At most so many sites of a group, or in all.

use super::kind::Restriction;
use crate::certificate::node::Node;
use crate::{Group, Problem, Rule};

struct Caps<'a> {
    /// Each rule with its count and its sites.
    rules: Vec<(&'a Rule, usize, Group)>,
    /// For each site, the places in `rules` of those that count it.
    by_site: Vec<Vec<usize>>,
}

pub(super) fn of(problem: &Problem) -> Option<Box<dyn Restriction + '_>> {
    let sites = problem.sites().len();
    let rules = problem.rules().iter().filter_map(|rule| match rule {
        Rule::AtMost(most, group) => Some((rule, *most, group.clone())),
        Rule::MaxSites(most) => Some((rule, *most, Group::new("all", 0..sites))),
        _ => None,
    });
    let rules: Vec<_> = rules.collect();
    rules.first()?;
    let mut by_site = vec![Vec::new(); sites];
    for (place, (_, _, group)) in rules.iter().enumerate() {
        group.sites().iter().for_each(|&site| by_site[site].push(place));
    }
    Some(Box::new(Caps { rules, by_site }))
}

impl Caps<'_> {
    /// How many of `sites` each rule counts.
    fn counts(&self, sites: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut counts = vec![0; self.rules.len()];
        sites.flat_map(|site| &self.by_site[site]).for_each(|&place| counts[place] += 1);
        counts
    }
}

impl Restriction for Caps<'_> {
    fn broken(&self, sites: &[usize], _: usize) -> Option<Rule> {
        let mut counted = self.rules.iter().zip(self.counts(sites.iter().copied()));
        counted.find(|((_, most, _), count)| count > most).map(|(rule, _)| rule.0.clone())
    }

    fn forbidden(&self, node: &Node<'_>, _: usize) -> Vec<usize> {
        let counts = self.counts(node.chosen().iter().copied());
        let is_full = |&place: &usize| counts[place] >= self.rules[place].1;
        node.free().iter().copied().filter(|&site| self.by_site[site].iter().any(is_full)).collect()
    }

    /// A group that holds all of `sites` leaves them its count, less its other chosen sites.
    fn implies(&self, node: &Node<'_>, most: usize, sites: &[usize]) -> bool {
        let inside = self.counts(sites.iter().copied());
        let others =
            node.chosen().iter().copied().filter(|site| sites.binary_search(site).is_err());
        let others = self.counts(others);
        (0..self.rules.len()).any(|place| {
            inside[place] == sites.len() && self.rules[place].1 <= most + others[place]
        })
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.by_site[better].iter().all(|&place| self.rules[place].2.contains(worse))
    }
}
