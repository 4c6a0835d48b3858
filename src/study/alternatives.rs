//! Every optimal selection, one at a time.

use std::iter::FusedIterator;

use super::control::{Budget, Control};
use crate::{Decimal, Error, Problem, StopReason};

/// The distinct optimal selections, each by rising site index. The call finds the optimum, and the
/// iterator searches for each further selection when it is asked for. A time limit runs from the
/// call.
///
/// Selections that differ only in sites that cost nothing are distinct. An infeasible problem has
/// none, and neither has one whose optimum a limit leaves unproven.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1]), ("D", [0.5])])?;
/// let mut all = study::alternatives(&table.problem(0.99)?, &Settings::new())?;
/// let first_two = all.by_ref().take(2).collect::<Result<Vec<_>, _>>()?;
/// assert_ne!(first_two[0], first_two[1]);
/// assert!(!all.is_complete());
/// assert_eq!(all.by_ref().count(), 1);
/// assert!(all.is_complete());
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If the search for the optimum fails. The iterator yields an error if a later search does, and
/// then ends.
pub fn alternatives<'a>(
    problem: &Problem,
    control: impl Into<Control<'a>>,
) -> Result<Alternatives<'a>, Error> {
    let mut budget = Budget::new(control.into(), "alternatives");
    // The iterator outlives this call, and so does the memory of the conditions' answers.
    let problem = &problem.asking(|problem| Ok(problem.clone()))?;
    let sites = problem.sites();
    let found = budget.find(problem, sites.units.iter().sum(), 0)?;
    let first = found.selection.filter(|_| found.stop.is_none());
    let mut all = Alternatives {
        problem: problem.clone(),
        optimum: first.as_ref().map(|selection| sites.total(selection)),
        decisions: Vec::new(),
        splits: Vec::new(),
        ready: None,
        failed: false,
        budget,
    };
    all.ready = first.map(|selection| Ok(all.split(selection)));
    Ok(all)
}

/// The iterator that [`alternatives`] returns.
#[derive(Debug)]
pub struct Alternatives<'a> {
    problem: Problem,
    budget: Budget<'a>,
    optimum: Option<u128>,
    /// The sites that are fixed in (`true`) or out in the part of the search space at hand.
    decisions: Vec<(usize, bool)>,
    splits: Vec<Split>,
    /// Found, and not yet handed out.
    ready: Option<Result<Vec<usize>, Error>>,
    failed: bool,
}

/// The other optimal selections in the part where one was found, divided by the first site on
/// which they differ from it (Lawler's method). The parts are disjoint, so none is found twice.
#[derive(Debug)]
struct Split {
    selection: Vec<usize>,
    /// The sites on which another could differ first. Those from `next` on are still to be tried.
    sites: Vec<usize>,
    next: usize,
    /// How many decisions stood when the selection was found.
    depth: usize,
}

impl Alternatives<'_> {
    /// What each selection costs; `None` if the problem is infeasible or its optimum unproven.
    pub fn cost(&self) -> Option<Decimal> {
        self.optimum.map(|units| self.problem.sites().amount(units))
    }

    /// Whether it is proved that every optimal selection has been yielded. This may search for one
    /// more, which is then kept for the next call of `next`.
    pub fn is_complete(&mut self) -> bool {
        self.look_ahead();
        self.ready.is_none() && !self.failed && self.stop_reason().is_none()
    }

    /// The limit that ended the search, if one did. More selections may then exist.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.budget.stop_reason()
    }

    fn look_ahead(&mut self) {
        if self.ready.is_none() && !self.failed {
            self.ready = self.search().transpose();
            self.failed = matches!(self.ready, Some(Err(_)));
        }
    }

    fn search(&mut self) -> Result<Option<Vec<usize>>, Error> {
        while let (Some(optimum), None) = (self.optimum, self.stop_reason()) {
            let Some(split) = self.splits.last_mut() else { break };
            let Some(&site) = split.sites.get(split.next) else {
                self.splits.pop();
                continue;
            };
            let chosen = |site: usize| split.selection.binary_search(&site).is_ok();
            self.decisions.truncate(split.depth);
            self.decisions
                .extend(split.sites[..split.next].iter().map(|&same| (same, chosen(same))));
            self.decisions.push((site, !chosen(site)));
            split.next += 1;
            if let Some(selection) = self.budget.find(&self.part(), optimum, optimum)?.selection {
                return Ok(Some(self.split(selection)));
            }
        }
        Ok(None)
    }

    /// The problem under the decisions.
    fn part(&self) -> Problem {
        let mut part = self.problem.clone();
        for &(site, chosen) in &self.decisions {
            if chosen { &mut part.required } else { &mut part.excluded }.insert(site);
        }
        part
    }

    /// Queues the rest of the part in which `selection` was found, and hands the selection back.
    fn split(&mut self, selection: Vec<usize>) -> Vec<usize> {
        let part = self.part();
        // Whatever has all of these sites and is as cheap can add only sites that cost nothing.
        let mut sites = selection.clone();
        sites.retain(|site| part.required.binary_search(site).is_err());
        sites.extend(
            super::costless_sites(&part).filter(|site| selection.binary_search(site).is_err()),
        );
        let depth = self.decisions.len();
        self.splits.push(Split { selection: selection.clone(), sites, next: 0, depth });
        self.budget.count_result();
        selection
    }
}

impl Iterator for Alternatives<'_> {
    type Item = Result<Vec<usize>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.look_ahead();
        self.ready.take()
    }
}

impl FusedIterator for Alternatives<'_> {}
