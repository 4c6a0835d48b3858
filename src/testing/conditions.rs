//! The check of a condition's promise and rows against enumeration.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::failure::{Failure, message};
use crate::model::{Reply, Row};
use crate::{NamedCondition, Problem};

/// Up to so many open sites, every selection is tried.
const ALL_TRIED: usize = 14;

/// Beyond that, each seed varies so many.
const VARIED: usize = 10;

/// Tests what a proof takes on trust from each [`Condition`](crate::Condition) of a problem: that
/// it gives the same answer twice, that adding a site never hurts if it promises so, and that
/// every selection that passes keeps every row that it answers with.
///
/// With up to 14 sites that are neither required nor excluded, it tries every selection, and one
/// seed is enough. With more, each seed draws a selection that only just passes, and tries all
/// 1,024 ways to choose among ten sites around it.
///
/// ```
/// use site_diversity::{Monotone, OutageTable, testing};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?.problem("90%")?;
/// let problem = problem.with_condition("odd", Monotone(|sites: &[usize]| sites.len() % 2 == 1))?;
/// let failure = testing::check_conditions(&problem, 0..1).unwrap_err();
/// assert!(failure.to_string().contains("passes {A} and fails {A, B}"));
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// At the first selection on which a condition does otherwise, returns an error or panics; and if
/// the problem has no condition.
pub fn check_conditions(
    problem: &Problem,
    seeds: impl IntoIterator<Item = u64>,
) -> Result<CheckedConditions, Failure> {
    let conditions = problem.rules.side().conditions;
    if conditions.is_empty() {
        return Err(Failure::new(0, None, problem, "the problem has no condition".to_owned()));
    }
    let mut open = problem.allowed_sites();
    open.retain(|&site| !problem.required.has(site));
    let mut seeds = Vec::from_iter(seeds);
    seeds.truncate(if open.len() <= ALL_TRIED { 1 } else { seeds.len() });

    let mut checked = CheckedConditions::default();
    for condition in conditions {
        let mut trial = Trial { problem, condition, passed: Vec::new(), rows: BTreeMap::new() };
        for &seed in &seeds {
            let tried =
                trial.draw(&open, seed).and_then(|(kept, varied)| trial.run(&kept, &varied));
            let fail = |reason| Failure::new(seed, None, problem, format!("{condition} {reason}"));
            checked.selections += tried.map_err(fail)?;
        }
        checked.passed += trial.passed.len();
        checked.rows += trial.rows.len();
    }
    Ok(checked)
}

/// What a [`check_conditions`] that passed went through. It has shown little if nearly all
/// selections passed, or nearly none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckedConditions {
    /// The selections that were tried, counted for each condition and seed.
    pub selections: usize,
    /// Those that passed.
    pub passed: usize,
    /// The distinct rows that the conditions answered with.
    pub rows: usize,
}

/// One condition, and what it has said. An error is the rest of a sentence about it.
struct Trial<'a> {
    problem: &'a Problem,
    condition: &'a NamedCondition,
    passed: Vec<Vec<usize>>,
    /// Each with the first selection that drew it.
    rows: BTreeMap<Arc<Row>, Vec<usize>>,
}

impl Trial<'_> {
    /// The open sites that stay chosen, and those that vary.
    fn draw(&self, open: &[usize], seed: u64) -> Result<(Vec<usize>, Vec<usize>), String> {
        let mut order = open.to_vec();
        if open.len() <= ALL_TRIED {
            return Ok((Vec::new(), order));
        }
        order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut enough = 0;
        while enough < order.len() && !passes(&self.ask(&self.selection(&order[..enough]))?) {
            enough += 1;
        }
        let kept = enough.saturating_sub(VARIED / 2).min(order.len() - VARIED);
        Ok((order[..kept].to_vec(), order[kept..][..VARIED].to_vec()))
    }

    /// Tries `kept` with every subset of `varied`, and counts them.
    fn run(&mut self, kept: &[usize], varied: &[usize]) -> Result<usize, String> {
        let subset = |bits: usize| {
            let chosen = varied.iter().enumerate().filter(|(place, _)| bits >> place & 1 == 1);
            self.selection(&Vec::from_iter(chosen.map(|entry| entry.1).chain(kept).copied()))
        };
        let selections: Vec<_> = (0..1 << varied.len()).map(subset).collect();
        let replies = selections.iter().map(|selection| self.ask(selection));
        let replies = replies.collect::<Result<Vec<_>, _>>()?;

        for (bits, (selection, reply)) in selections.iter().zip(&replies).enumerate().rev() {
            if passes(&self.ask(selection)?) != passes(reply) {
                return Err(format!("both passes and fails {}", self.names(selection)));
            }
            let mut smaller = (0..varied.len()).map(|place| bits & !(1 << place));
            if self.condition.is_monotone()
                && !passes(reply)
                && let Some(smaller) = smaller.rfind(|&smaller| passes(&replies[smaller]))
            {
                return Err(format!(
                    "promises that adding a site never hurts, but it passes {} and fails {}",
                    self.names(&selections[smaller]),
                    self.names(selection)
                ));
            }
        }
        for (selection, reply) in selections.into_iter().zip(&replies) {
            match reply {
                Reply::Passes => self.passed.push(selection),
                Reply::Breaks(row) => _ = self.rows.entry(row.clone()).or_insert(selection),
                Reply::Fails => {}
            }
        }
        self.check_rows().map(|()| replies.len())
    }

    fn check_rows(&self) -> Result<(), String> {
        for (row, refused) in &self.rows {
            let sum = |sites: &[usize]| sites.iter().map(|&k| row.coefficient(k)).sum::<i128>();
            if let Some(passed) = self.passed.iter().find(|sites| sum(sites) < row.least()) {
                return Err(format!(
                    "passes {}, which breaks the row with which it refuses {}",
                    self.names(passed),
                    self.names(refused)
                ));
            }
        }
        Ok(())
    }

    fn selection(&self, open: &[usize]) -> Vec<usize> {
        let mut selection = [open, self.problem.required()].concat();
        selection.sort_unstable();
        selection
    }

    fn ask(&self, selection: &[usize]) -> Result<Reply, String> {
        let ask = || self.condition.ask(selection, self.problem.sites().len());
        let on = |fault: &str| format!("ends on {} with: {fault}", self.names(selection));
        let reply = catch_unwind(AssertUnwindSafe(ask));
        let reply = reply.map_err(|panic| on(&format!("a panic: {}", message(&*panic))))?;
        reply.map_err(|error| on(&error.to_string()))
    }

    fn names(&self, selection: &[usize]) -> String {
        let names = selection.iter().map(|&site| self.problem.site_names()[site].as_str());
        format!("{{{}}}", Vec::from_iter(names).join(", "))
    }
}

fn passes(reply: &Reply) -> bool {
    matches!(reply, Reply::Passes)
}
