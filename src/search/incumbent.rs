//! The best selection so far, and the one gate through which a new one passes.

use crate::{Error, Problem, Settings};

#[derive(Debug, Clone)]
pub(super) struct Incumbent {
    /// Sorted and feasible.
    pub(super) selection: Option<Vec<usize>>,
    /// Its cost in units, the paper's U. Only cheaper selections are looked for.
    pub(super) upper: u128,
    /// How many nodes had been taken when it was found.
    pub(super) found_at: u64,
}

impl Incumbent {
    /// Takes a sorted selection of distinct sites if it is cheaper, and feasible by the exact test.
    pub(super) fn offer(&mut self, problem: &Problem, selection: Vec<usize>, nodes: u64) -> bool {
        let cost = problem.sites().total(&selection);
        let better = cost < self.upper && problem.accepts(&selection);
        if better {
            *self = Self { selection: Some(selection), upper: cost, found_at: nodes };
        }
        better
    }

    /// What a search for selections that cost at most `ceiling` starts from.
    pub(super) fn new(problem: &Problem, selection: Option<Vec<usize>>, ceiling: u128) -> Self {
        let sites = problem.sites();
        match selection.map(|selection| (sites.total(&selection), selection)) {
            Some((upper, selection)) if upper <= ceiling => {
                Self { selection: Some(selection), upper, found_at: 0 }
            }
            _ => Self {
                selection: None,
                upper: ceiling.min(sites.units.iter().sum()) + 1,
                found_at: 0,
            },
        }
    }
}

/// What a search starts from.
pub(super) enum Start {
    /// A feasible selection, if one is known.
    From(Option<Vec<usize>>),
    /// No search is needed: all allowed sites together miss this row.
    Unreachable(usize),
}

impl Start {
    /// The selection of the settings, or else one to fall back on if the rules allow an obvious one.
    /// The paper starts from all sites; a `short` selection is the required sites with the first few
    /// others.
    pub(super) fn new(problem: &Problem, settings: &Settings, short: bool) -> Result<Self, Error> {
        settings.check()?;
        if let Some(start) = settings.checked_start(problem)? {
            return Ok(Self::From(Some(start)));
        }
        let sites = problem.sites().len();
        let mut count = if short { 8 } else { sites };
        Ok(loop {
            let allowed = |&site: &usize| !problem.excluded.has(site);
            let mut selection: Vec<_> = (0..count.min(sites)).filter(allowed).collect();
            selection.extend(problem.required.iter().filter(|&&site| site >= count));
            match problem.first_miss(&selection) {
                None if problem.violations(&selection).is_empty() => {
                    break Self::From(Some(selection));
                }
                None if count >= sites || !problem.is_monotone() => break Self::From(None),
                Some(row) if count >= sites => break Self::Unreachable(row),
                _ => count *= 2,
            }
        })
    }
}
