//! Solves a problem that falls apart, part by part.
//!
//! Sites that count in one row belong to one part. Each part alone is a relaxation, so the parts'
//! bounds add up. If their selections together break a rule that reaches across parts, those parts
//! are joined and solved again.

use super::partition::Partition;
use crate::certificate::proof::{Lemma, Proof};
use crate::model::{SideRules, Stated};
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;
use crate::search::job::{Outcome, Strategies};
use crate::{Problem, StopReason};

/// Each part gets this many nodes first, so that a stop finds a bound and a selection for all.
const FIRST_NODES: u64 = 64;

struct Part {
    /// Its open sites in the whole problem, rising.
    sites: Vec<usize>,
    problem: Problem,
    best: Incumbent,
    bound: u128,
    proof: Option<Proof>,
    settled: bool,
}

impl Part {
    /// Its best selection's open sites, by their indices in the whole problem.
    fn chosen(&self) -> Option<impl Iterator<Item = usize>> {
        Some(self.best.selection.as_ref()?.iter().filter_map(|&at| self.sites.get(at).copied()))
    }
}

impl Driver<'_> {
    pub(super) fn split(&mut self) -> Result<(), Halt> {
        let problem = self.job.problem;
        let Some(mut partition) = Partition::by_rows(self.explorer.program, &self.explorer.meter)
        else {
            return Ok(());
        };
        let mut parts = Vec::<Part>::new();
        loop {
            let sets = partition.active_sets();
            if sets.len() < 2 {
                return Ok(());
            }
            let mut earlier = std::mem::take(&mut parts);
            for sites in sets {
                parts.push(match earlier.iter().position(|part| part.sites == sites) {
                    Some(unchanged) => earlier.swap_remove(unchanged),
                    None => self.new_part(sites)?,
                });
                if let Some(stop) = self.explorer.meter.poll() {
                    return Err(Halt::Over(Some(stop)));
                }
            }
            let stop = self.solve_parts(&mut parts)?;
            let lemma = |part: &Part| {
                let lemma = Lemma::Part { sites: part.sites.clone(), bound: part.bound };
                Some((lemma, part.proof.clone()?))
            };
            let lemmas = parts.iter().filter(|part| part.bound > 0).map(lemma);
            let proof = lemmas.collect::<Option<_>>();
            let proof = proof.map(Proof::of_lemmas);
            let bound = self.total_bound(&parts);
            self.job.floor.raise(bound, proof);
            self.go_on(stop)?;

            let Some(union) = self.union(&parts) else { return Ok(()) };
            let missed = problem.first_miss(&union);
            let mut joined = missed.is_some_and(|row| partition.join(problem.sites_in(row)));
            let SideRules { standing, lazy, spacing: _, conditions: _ } = problem.rules.side();
            for Stated { row, .. } in standing.rows.iter().chain(&lazy.rows) {
                if union.iter().map(|&site| row.coefficient(site)).sum::<i128>() < row.least() {
                    let matters = |&(site, coefficient): &(usize, i128)| {
                        coefficient > 0 || union.binary_search(&site).is_ok()
                    };
                    joined |= partition.join(row.terms().filter(matters).map(|term| term.0));
                }
            }
            for violation in problem.violations(&union) {
                joined |= partition.join(violation.sites().iter().copied());
            }
            if !joined {
                return Ok(());
            }
        }
    }

    /// A part that starts from what the incumbent holds of it.
    fn new_part(&self, sites: Vec<usize>) -> Result<Part, Halt> {
        let problem = self.job.problem.part(&sites)?;
        // A part with no selection must be ruled out up to the whole problem's budget.
        let mut best = Incumbent { selection: None, upper: self.best().upper, found_at: 0 };
        if let Some(selection) = &self.best().selection {
            let held = selection.iter().filter_map(|site| sites.binary_search(site).ok());
            best.offer(&problem, held.chain(problem.required().iter().copied()).collect(), 0);
        }
        Ok(Part { sites, problem, best, bound: 0, proof: None, settled: false })
    }

    /// Goes round until every part is settled, or one has no selection, or the job is stopped.
    fn solve_parts(&mut self, parts: &mut [Part]) -> Result<Option<StopReason>, Halt> {
        if self.total_bound(parts) >= self.best().upper {
            return Ok(None);
        }
        let mut first = true;
        while parts.iter().any(|part| !part.settled) {
            for index in 0..parts.len() {
                if parts[index].settled {
                    continue;
                }
                let stop = self.solve_part(parts, index, first)?;
                let (problem, nodes) = (self.job.problem, self.explorer.nodes);
                let last = parts[index + 1..].iter().all(|part| part.settled);
                if let Some(union) = self.union(parts).filter(|_| last || !first || stop.is_some())
                {
                    self.explorer.best.offer(problem, union, nodes);
                }
                if stop.is_some()
                    || self.total_bound(parts) >= self.best().upper
                    || self.job.is_content(self.best())
                {
                    return Ok(stop);
                }
            }
            first = false;
        }
        Ok(None)
    }

    fn solve_part(
        &mut self,
        parts: &mut [Part],
        index: usize,
        first: bool,
    ) -> Result<Option<StopReason>, Halt> {
        let (total, count) = (self.total_bound(parts), parts.len());
        let waiting = parts[index + 1..].iter().any(|part| !part.settled);
        let part = &mut parts[index];
        let strategies = Strategies { split: false, cases: false, ..self.job.strategies };
        // The other parts' bounds leave only so much for this one.
        let upper = self.best().upper.saturating_sub(total - part.bound);
        let start = match upper < part.best.upper {
            true => Incumbent { selection: None, upper, found_at: 0 },
            false => part.best.clone(),
        };
        let mut side = self.side_search(&part.problem, start, strategies);
        let settings = &mut side.job.settings;
        settings.gap_limit = self.job.settings.gap_limit;
        settings.proof_budget /= count;
        if first {
            side.job.stop_at(self.explorer.nodes + FIRST_NODES);
        } else if waiting {
            // A bound grows as the logarithm of the time, so the parts after it can do with less.
            settings.time_limit = settings.time_limit.map(|left| left - left / 4);
        }
        let known = part.bound;
        let (outcome, stop) =
            self.run_beside(side, |progress| (total + progress.bound.saturating_sub(known), None))?;
        let (bound, Outcome { best, proof, stop: own, .. }) = (outcome.lower_bound(), outcome);
        part.settled = bound == best.upper || own == Some(StopReason::GapLimit);
        if best.selection.is_some() {
            part.best = best;
        }
        if bound > known {
            (part.bound, part.proof) = (bound, proof);
        }
        Ok(stop)
    }

    fn total_bound(&self, parts: &[Part]) -> u128 {
        let problem = self.job.problem;
        let required = problem.sites().total(problem.required());
        parts.iter().map(|part| part.bound).fold(required, u128::saturating_add)
    }

    /// The parts' selections together, if each has one.
    fn union(&self, parts: &[Part]) -> Option<Vec<usize>> {
        let mut union = self.job.problem.required().to_vec();
        for part in parts {
            union.extend(part.chosen()?);
        }
        union.sort_unstable();
        Some(union)
    }
}
