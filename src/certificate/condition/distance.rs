//! No two chosen sites are closer than a least distance. Which sites are too close is part of the
//! problem's data.

use super::kind::Restriction;
use crate::certificate::node::Node;
use crate::model::Spacing;
use crate::{Problem, Rule};

struct Distance<'a>(&'a Spacing);

pub(super) fn of(problem: &Problem) -> Option<Box<dyn Restriction + '_>> {
    Some(Box::new(Distance(problem.rules.spacing.as_deref()?)))
}

impl Distance<'_> {
    fn is_near(&self, site: usize, others: &[usize]) -> bool {
        others.iter().any(|&other| self.0.too_close(site, other))
    }
}

impl Restriction for Distance<'_> {
    fn broken(&self, sites: &[usize], new: usize) -> Option<Rule> {
        let broken = (new..sites.len()).any(|place| self.is_near(sites[place], &sites[..place]));
        broken.then_some(Rule::MinDistance(self.0.km))
    }

    fn forbidden(&self, node: &Node<'_>, new: usize) -> Vec<usize> {
        node.free()
            .iter()
            .copied()
            .filter(|&site| self.is_near(site, &node.chosen()[new..]))
            .collect()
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
