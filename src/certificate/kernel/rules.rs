//! The checker's own reading of the side rules: rows, a least distance, and a user's conditions.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::node::Node;
use crate::certificate::verdict::{Rejection, Trust, Trusted};
use crate::model::{NamedCondition, Reply, Row, RowList, SideRules, Spacing};
use crate::{Problem, Rule};

/// If either of two lists is no longer, trying every pair is quicker than sorting by latitude.
const FEW: usize = 16;

pub(crate) struct Rules<'a> {
    problem: &'a Problem,
    pub(super) standing: &'a RowList,
    pub(super) lazy: &'a RowList,
    /// Which sites are too close is part of the problem's data.
    spacing: Option<&'a Spacing>,
    conditions: &'a [NamedCondition],
    replies: HashMap<(usize, Vec<usize>), Reply>,
    /// What the steps so far have taken from the conditions.
    pub(crate) trusted: Trusted,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let SideRules { standing, lazy, spacing, conditions } = problem.rules.side();
        let (spacing, (replies, trusted)) = (spacing.map(|it| &**it), Default::default());
        Self { problem, standing, lazy, spacing, conditions, replies, trusted }
    }

    /// Confirms that distinct sites, by rising index, keep every rule.
    pub(crate) fn check(&mut self, selection: &[usize]) -> Result<(), Rejection> {
        for list in [self.standing, self.lazy] {
            if let Some(row) = slacks(list, selection, &[]).iter().position(|&slack| slack < 0) {
                return Err(Rejection::broken(&self.problem.rules()[list.rows[row].rule]));
            }
        }
        if let Some(spacing) = self.spacing.filter(|it| !near(it, selection, selection).is_empty())
        {
            return Err(Rejection::broken(&Rule::MinDistance(spacing.km)));
        }
        for (number, condition) in self.conditions.iter().enumerate() {
            let reply =
                self.ask(number, selection).map_err(|reason| Rejection::Condition { reason })?;
            if !matches!(reply, Reply::Passes) {
                return Err(Rejection::broken(&Rule::Condition(condition.clone())));
            }
        }
        Ok(())
    }

    /// False only if the chosen sites break a row or the distance whichever free ones join them. With
    /// none free, it is exact.
    pub(crate) fn may_be_kept(&self, chosen: &[usize], free: &[usize]) -> bool {
        let may_hold = |list| slacks(list, chosen, free).iter().all(|&slack| slack >= 0);
        may_hold(self.standing)
            && may_hold(self.lazy)
            && self.spacing.is_none_or(|spacing| near(spacing, chosen, chosen).is_empty())
    }

    /// Whether a selection that keeps the rules still does with `better` in place of `worse`.
    pub(crate) fn allow_swap(&self, better: usize, worse: usize) -> bool {
        let is_no_worse = |list: &RowList| {
            let mut rows = list.of_site(better).iter().chain(list.of_site(worse));
            rows.all(|term| {
                let row = &list.rows[term.0].row;
                row.coefficient(better) >= row.coefficient(worse)
            })
        };
        is_no_worse(self.standing)
            && is_no_worse(self.lazy)
            && self.spacing.is_none_or(|spacing| spacing.coincide(better, worse))
            && self.conditions.is_empty()
    }

    /// Fixes each free site whose other value would break a lazy row or the distance, until there
    /// is none. The chosen sites from `new` on have just been chosen. False if nothing is left.
    pub(super) fn restrict(&self, node: &mut Node<'_>, mut new: usize) -> bool {
        loop {
            if let Some(spacing) = self.spacing.filter(|_| new < node.chosen().len()) {
                if !near(spacing, &node.chosen()[new..], node.chosen()).is_empty() {
                    return false;
                }
                let barred = near(spacing, node.free(), &node.chosen()[new..]);
                barred.into_iter().for_each(|site| node.leave_out(site));
            }
            new = node.chosen().len();
            let slacks = slacks(self.lazy, node.chosen(), node.free());
            if slacks.iter().any(|&slack| slack < 0) {
                return false;
            }
            // To decide a site against a row takes the size of its coefficient from the slack.
            let forced = |&site: &usize| {
                let term =
                    self.lazy.of_site(site).iter().find(|term| term.1.abs() > slacks[term.0]);
                term.map(|term| (site, term.1 > 0))
            };
            let forced: Vec<_> = node.free().iter().filter_map(forced).collect();
            for &(site, is_chosen) in &forced {
                if is_chosen { node.infer(site) } else { node.leave_out(site) }
            }
            if forced.is_empty() || !self.lazy.has_gains {
                return true;
            }
        }
    }

    /// Whether [`restrict`](Self::restrict) can have anything to do.
    pub(super) fn may_restrict(&self, has_chosen: bool) -> bool {
        self.lazy.has_gains || has_chosen && (self.spacing.is_some() || !self.lazy.rows.is_empty())
    }

    /// Whether each selection in the node that keeps the rules holds at most `most` of `sites`,
    /// which rise: they are all too close to each other, or a cap leaves them no more.
    pub(super) fn limit(&self, node: &Node<'_>, most: usize, sites: &[usize]) -> bool {
        let is_clique = |spacing: &Spacing| {
            (0..sites.len()).all(|at| sites[..at].iter().all(|&k| spacing.too_close(sites[at], k)))
        };
        let leaves_no_more = |row: &Row| {
            let others = node.chosen().iter().filter(|site| sites.binary_search(site).is_err());
            sites.iter().all(|&site| row.coefficient(site) != 0)
                && row.as_cap().is_some_and(|cap| {
                    cap <= most + others.filter(|&&site| row.coefficient(site) != 0).count()
                })
        };
        let Some(&first) = sites.first() else { return true };
        (most >= 1 && self.spacing.is_some_and(is_clique))
            || self
                .lazy
                .of_site(first)
                .iter()
                .any(|term| leaves_no_more(&self.lazy.rows[term.0].row))
    }

    /// Asks a condition about sites that it is said to refuse, and confirms that it does. Gives its
    /// row, if it has one.
    pub(super) fn refusal(
        &mut self,
        number: usize,
        sites: &[usize],
    ) -> Result<Option<Row>, String> {
        match self.ask(number, sites)? {
            Reply::Passes => {
                Err(format!("{} does not refuse these sites", self.conditions[number]))
            }
            Reply::Fails => Ok(None),
            Reply::Breaks(row) => Ok(Some((*row).clone())),
        }
    }

    /// Notes what is taken on trust from a condition that has been asked.
    pub(super) fn trust(&mut self, number: usize, trust: Trust) -> Result<(), String> {
        let condition = &self.conditions[number];
        if trust == Trust::Promise && !condition.is_monotone() {
            return Err(format!("{condition} does not promise that adding a site never hurts"));
        }
        self.trusted.insert((condition.name().to_owned(), trust));
        Ok(())
    }

    fn ask(&mut self, number: usize, sites: &[usize]) -> Result<Reply, String> {
        let Some(condition) = self.conditions.get(number) else {
            return Err(
                "the proof rests on a condition of the user's own, which this problem lacks".into(),
            );
        };
        self.trust(number, Trust::Answers)?;
        Ok(match self.replies.entry((number, sites.to_vec())) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let reply = condition.ask(sites, self.problem.sites().len());
                new.insert(reply.map_err(|error| error.to_string())?).clone()
            }
        })
    }
}

/// By how much each row passes its bound at best.
fn slacks(list: &RowList, chosen: &[usize], free: &[usize]) -> Vec<i128> {
    let mut slacks: Vec<_> = list.rows.iter().map(|stated| -stated.row.least()).collect();
    for &site in chosen {
        list.of_site(site).iter().for_each(|term| slacks[term.0] += term.1);
    }
    for &site in if list.has_gains { free } else { &[] } {
        list.of_site(site).iter().for_each(|term| slacks[term.0] += term.1.max(0));
    }
    slacks
}

/// Those of `sites` that are too close to one of `others`, other than themselves.
fn near(spacing: &Spacing, sites: &[usize], others: &[usize]) -> Vec<usize> {
    let index = (sites.len().min(others.len()) > FEW).then(|| spacing.index(others));
    let is_near = |&site: &usize| match &index {
        Some(index) => index.neighbour(site).is_some(),
        None => others.iter().any(|&other| other != site && spacing.too_close(site, other)),
    };
    sites.iter().copied().filter(is_near).collect()
}
