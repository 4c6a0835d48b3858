//! No two chosen sites are closer than a least distance. Which sites are too close is part of the
//! problem's data.

use super::kind::Restriction;
use crate::certificate::node::Node;
use crate::model::Spacing;
use crate::{Problem, Rule};

/// If either of two lists is no longer, trying every pair is quicker than sorting by latitude.
const FEW: usize = 16;

struct Distance<'a>(&'a Spacing);

pub(super) fn of(problem: &Problem) -> Option<Box<dyn Restriction + '_>> {
    Some(Box::new(Distance(problem.rules.spacing.as_deref()?)))
}

impl Distance<'_> {
    /// Those of `sites` that are too close to one of `others`, other than themselves.
    fn near(&self, sites: &[usize], others: &[usize]) -> Vec<usize> {
        let index = (sites.len().min(others.len()) > FEW).then(|| self.0.index(others));
        let is_near = |&site: &usize| match &index {
            Some(index) => index.neighbour(site).is_some(),
            None => others.iter().any(|&other| other != site && self.0.too_close(site, other)),
        };
        sites.iter().copied().filter(is_near).collect()
    }
}

impl Restriction for Distance<'_> {
    fn broken(&self, sites: &[usize], new: usize) -> Option<Rule> {
        (!self.near(&sites[new..], sites).is_empty()).then_some(Rule::MinDistance(self.0.km))
    }

    fn forbidden(&self, node: &Node<'_>, new: usize) -> Vec<usize> {
        self.near(node.free(), &node.chosen()[new..])
    }

    fn implies(&self, _: &Node<'_>, most: usize, sites: &[usize]) -> bool {
        let is_near_all = |place: usize| {
            sites[..place].iter().all(|&other| self.0.too_close(sites[place], other))
        };
        most >= 1 && (0..sites.len()).all(is_near_all)
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.0.coincide(better, worse)
    }
}
