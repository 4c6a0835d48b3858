//! A problem's rules, checked and arranged for look-up.

use std::sync::Arc;

use super::position::Position;
use super::rule::{Group, Rule};
use super::satellite::Satellite;
use super::spacing::Spacing;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RuleSet {
    /// As they were given.
    pub(super) list: Vec<Rule>,
    /// One for each site, or none at all.
    pub(super) positions: Arc<[Option<Position>]>,
    pub(super) satellites: Vec<Satellite>,
    /// For each satellite, whether each site sees it.
    pub(super) seen: Vec<Arc<[bool]>>,
    /// Zero if no rule sets it.
    pub(super) min_clear: usize,
    pub(crate) max_sites: Option<usize>,
    pub(crate) spacing: Option<Arc<Spacing>>,
    /// The `AtMost` rules.
    pub(crate) caps: Vec<(usize, Group)>,
    /// Their places in `caps`, for each site up to the last that has any.
    pub(super) caps_by_site: Vec<Vec<usize>>,
    /// The `AtLeast` rules, ordered by their sites and counts. They give rows, whose numbers in a
    /// certificate thus do not depend on the order in which the rules were given.
    pub(crate) minimums: Vec<(usize, Group)>,
}

impl RuleSet {
    /// The places in `caps` of the groups that hold a site, rising.
    #[inline]
    pub(crate) fn caps_of(&self, site: usize) -> &[usize] {
        self.caps_by_site.get(site).map_or(&[], Vec::as_slice)
    }

    /// Adds a rule that has been checked against the problem.
    pub(super) fn push(&mut self, rule: Rule) {
        match &rule {
            Rule::AtMost(count, group) => {
                let end = group.sites().last().map_or(0, |last| last + 1);
                self.caps_by_site.resize(self.caps_by_site.len().max(end), Vec::new());
                group
                    .sites()
                    .iter()
                    .for_each(|&site| self.caps_by_site[site].push(self.caps.len()));
                self.caps.push((*count, group.clone()));
            }
            Rule::AtLeast(count, group) => {
                let before =
                    |(n, other): &(usize, Group)| (other.sites(), n) < (group.sites(), count);
                self.minimums
                    .insert(self.minimums.partition_point(before), (*count, group.clone()));
            }
            &Rule::MaxSites(count) => {
                self.max_sites = Some(self.max_sites.map_or(count, |most| most.min(count)));
            }
            &Rule::MinDistance(km) => {
                if km > self.spacing.as_ref().map_or(0.0, |spacing| spacing.km) {
                    self.spacing = Some(Arc::new(Spacing::new(km, &self.positions)));
                }
            }
            &Rule::Satellite(satellite) => {
                let sees = |at: &Option<Position>| at.is_some_and(|at| satellite.is_seen_from(at));
                self.seen.push(self.positions.iter().map(sees).collect());
                self.satellites.push(satellite);
            }
            &Rule::MinClear(count) => self.min_clear = self.min_clear.max(count),
        }
        self.list.push(rule);
    }
}
