//! At most so many sites of a group, or in all.
//!
//! A full group forbids its other sites. A group's row is added only when the LP breaks it, since
//! of hundreds of groups only a few ever bind.

use super::kind::{Condition, Point, SideRule};
use crate::model::RuleSet;
use crate::residual::Limit;
use crate::{Problem, Rule, Violation};

struct Caps<'a>(&'a RuleSet);

pub(super) fn of(problem: &Problem) -> Option<Box<dyn SideRule + '_>> {
    let rules = &*problem.rules;
    (rules.max_sites.is_some() || !rules.caps.is_empty()).then(|| Box::new(Caps(rules)) as _)
}

/// The caps that some sites fall under, rising, each with how many of the sites do.
struct Tally(Vec<(usize, usize)>);

impl Tally {
    fn new(rules: &RuleSet, sites: &[usize]) -> Self {
        let mut caps: Vec<_> = sites.iter().flat_map(|&site| rules.caps_of(site)).collect();
        caps.sort_unstable();
        Self(caps.chunk_by(|a, b| a == b).map(|same| (*same[0], same.len())).collect())
    }

    fn get(&self, cap: usize) -> usize {
        self.0.binary_search_by_key(&cap, |entry| entry.0).map_or(0, |place| self.0[place].1)
    }
}

impl SideRule for Caps<'_> {
    fn violations(&self, selection: &[usize], found: &mut Vec<Violation>) {
        for (cap, count) in Tally::new(self.0, selection).0 {
            let (most, group) = &self.0.caps[cap];
            if count > *most {
                let members = selection.iter().copied().filter(|&site| group.contains(site));
                found.push(Violation::of_count(
                    Rule::AtMost(*most, group.clone()),
                    members.collect(),
                ));
            }
        }
        if let Some(most) = self.0.max_sites.filter(|&most| selection.len() > most) {
            found.push(Violation::of_count(Rule::MaxSites(most), selection.to_vec()));
        }
    }

    fn is_monotone(&self) -> bool {
        false
    }

    fn forbid(&self, chosen: &[usize], _: usize, free: &[usize], places: &mut Vec<usize>) -> bool {
        let (rules, tally) = (self.0, Tally::new(self.0, chosen));
        let in_all = rules.max_sites.unwrap_or(usize::MAX);
        let is_full = |&cap: &usize| tally.get(cap) >= rules.caps[cap].0;
        let is_barred = |site| chosen.len() >= in_all || rules.caps_of(site).iter().any(is_full);
        places.extend((0..free.len()).filter(|&place| is_barred(free[place])));
        chosen.len() <= in_all && tally.0.iter().all(|&(cap, count)| count <= rules.caps[cap].0)
    }

    fn separate(&self, point: &Point<'_>, limits: &mut Vec<Limit>) {
        let (rules, tally, places) =
            (self.0, Tally::new(self.0, point.chosen), 0..point.free.len());
        let mut shares = Vec::new();
        for place in point.support() {
            let caps = rules.caps_of(point.free[place]);
            shares.extend(caps.iter().map(|&cap| (cap, point.values[place])));
        }
        shares.sort_by_key(|share| share.0);
        for same in shares.chunk_by(|a, b| a.0 == b.0) {
            let cap = same[0].0;
            let most = rules.caps[cap].0.saturating_sub(tally.get(cap));
            if same.iter().map(|share| share.1).sum::<f64>() > most as f64 + Point::SLIGHT {
                let is_member = |&place: &usize| rules.caps_of(point.free[place]).contains(&cap);
                limits.push(Limit { most, members: places.clone().filter(is_member).collect() });
            }
        }
        if let Some(most) = rules.max_sites.map(|most| most.saturating_sub(point.chosen.len()))
            && point.values.iter().sum::<f64>() > most as f64 + Point::SLIGHT
        {
            limits.push(Limit { most, members: places.collect() });
        }
    }
}

impl Condition for Caps<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        let vacated = self.0.caps_of(worse);
        self.0.caps_of(better).iter().all(|cap| vacated.binary_search(cap).is_ok())
    }
}
