//! No two chosen sites are closer than a least distance.
//!
//! A chosen site forbids its neighbours. Of sites that are all too close to each other, a clique,
//! at most one is chosen; such a row is added when the LP breaks it. No list of pairs is ever made.

use super::kind::{Condition, Point, SideRule};
use crate::error::Quoted;
use crate::model::Spacing;
use crate::residual::Limit;
use crate::{Problem, Rule, Violation};

/// Growing a clique, and checking it, takes time in the square of its size.
const LARGEST_CLIQUE: usize = 256;

struct Distance<'a> {
    problem: &'a Problem,
    spacing: &'a Spacing,
}

pub(super) fn of(problem: &Problem) -> Option<Box<dyn SideRule + '_>> {
    Some(Box::new(Distance { problem, spacing: problem.rules.spacing.as_deref()? }))
}

impl Distance<'_> {
    /// Adds to a clique each of `places` that keeps it one.
    fn grow(&self, clique: &mut Vec<usize>, places: &[usize], free: &[usize]) {
        for &place in places {
            let fits =
                |&other: &usize| other != place && self.spacing.too_close(free[place], free[other]);
            if clique.len() < LARGEST_CLIQUE && clique.iter().all(fits) {
                clique.push(place);
            }
        }
    }
}

impl SideRule for Distance<'_> {
    fn violations(&self, selection: &[usize], found: &mut Vec<Violation>) {
        let index = self.spacing.index(selection);
        let pair = selection.iter().find_map(|&site| Some([site, index.neighbour(site)?]));
        found.extend(pair.map(|pair| {
            let [one, other] = pair.map(|site| Quoted(&self.problem.site_names()[site]));
            let km = self.spacing.distance_km(pair[0], pair[1]);
            let detail = format!("{one} and {other} are {km} km apart");
            Violation { rule: Rule::MinDistance(self.spacing.km), sites: pair.into(), detail }
        }));
    }

    fn is_monotone(&self) -> bool {
        false
    }

    fn forbid(
        &self,
        chosen: &[usize],
        new: usize,
        free: &[usize],
        places: &mut Vec<usize>,
    ) -> bool {
        let index = self.spacing.index(&chosen[new..]);
        places.extend((0..free.len()).filter(|&place| index.neighbour(free[place]).is_some()));
        chosen.iter().all(|&site| index.neighbour(site).is_none())
    }

    fn separate(&self, point: &Point<'_>, limits: &mut Vec<Limit>) {
        let Point { free, values, reduced, .. } = *point;
        let mut support: Vec<_> = point.support().collect();
        support.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let mut seeds = support.clone();
        while let Some(seed) = seeds.pop() {
            let mut members = vec![seed];
            self.grow(&mut members, &support, free);
            if members.iter().map(|&place| values[place]).sum::<f64>() <= 1.0 + Point::SLIGHT {
                continue;
            }
            seeds.retain(|seed| !members.contains(seed));
            // The sites that the LP would turn to next come first.
            let is_near = |&place: &usize| self.spacing.too_close(free[place], free[seed]);
            let mut near: Vec<_> = (0..free.len()).filter(is_near).collect();
            near.sort_by(|&a, &b| reduced[a].total_cmp(&reduced[b]));
            self.grow(&mut members, &near, free);
            // A site at a member's position joins in any case. Where one dominates the other, the
            // checker then never fixes the better without the worse.
            let core = members.clone();
            let is_twin = |&place: &usize| {
                core.iter().any(|&at| self.spacing.coincide(free[at], free[place]))
            };
            if core.len() == LARGEST_CLIQUE {
                members = near.into_iter().filter(is_twin).collect();
            }
            members.sort_unstable();
            limits.push(Limit { most: 1, members });
        }
    }
}

impl Condition for Distance<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.spacing.coincide(better, worse)
    }
}
