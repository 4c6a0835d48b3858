//! What is done about a problem that its tree does not settle soon.
//!
//! The tree always starts, so an easy problem pays nothing. Then each strategy that suits the
//! problem gets its turn, while the tree waits. A strategy runs [side searches](side) on simpler
//! problems. Their selections go to the tree, and their bounds, each with its proof, raise the job's
//! floor. If none settles the problem, the tree goes on to its end.

mod bridges;
mod cases;
mod improve;
mod minimums;
mod partition;
mod passes;
mod prices;
mod pricing;
mod side;
mod split;
mod stages;
#[cfg(test)]
mod tests;

pub(super) use minimums::price_minimums;

use self::improve::Cores;
use super::driver::{Driver, Halt};
use super::incumbent::Incumbent;
use super::job::{State, Strategies};
use super::{sieve, threads};
use crate::StopReason;
use crate::certificate::proof::Proof;

/// Below this many rows squared times columns, the root is quicker than a split.
const SMALL_ROOT: usize = 100_000;

/// The tree's work, from its root on, after which each strategy is tried.
const SPLIT_AFTER: u64 = 20_000;
const STAGES_AFTER: u64 = 500_000;
const SIEVE_AFTER: u64 = 1_500_000;
const PRICES_AFTER: u64 = 8_000_000;
const RISING_AFTER: u64 = 8_000_000;

impl Driver<'_> {
    pub(super) fn try_strategies(&mut self) -> Result<(), Halt> {
        let (allowed, program) = (self.job.strategies, self.explorer.program);
        if allowed == Strategies::NONE {
            return Ok(());
        }
        let small = program.root.rows.pow(2).saturating_mul(program.root.width) < SMALL_ROOT;
        if allowed.split && !small {
            self.split()?;
        }
        self.search_until(self.work() + 1)?;
        let root = self.work();
        let after = |work: u64| if allowed.patient { root + work } else { 0 };
        let cores = Cores::new(&mut self.explorer);
        if allowed.split && small {
            self.search_until(after(SPLIT_AFTER))?;
            self.split()?;
        }
        self.search_until(after(STAGES_AFTER))?;
        if allowed.cases {
            self.go_through_cases()?;
        }
        let is_record = self.job.problem.record().is_some();
        if let Some(record) = self.job.problem.record() {
            // Setting the sieve up takes a pass over the record.
            let cells = record.site_names().len() * record.sample_counts().iter().sum::<usize>();
            self.search_until(after(SIEVE_AFTER + cells as u64 / 2))?;
            if allowed.sieve {
                self.sieve()?;
            }
        }
        if allowed.rounded {
            self.round_first()?;
        }
        if allowed.fewest && !is_record {
            self.count_first()?;
        }
        self.search_until(after(PRICES_AFTER))?;
        if allowed.prices {
            self.price_rules()?;
        }
        self.search_until(after(RISING_AFTER))?;
        if allowed.rising {
            self.make_passes(cores)?;
        } else if self.job.enough > 0 {
            self.seek_any(cores)?;
        }
        Ok(())
    }

    /// Hands a record to the [`sieve`], which may decline it.
    fn sieve(&mut self) -> Result<(), Halt> {
        let settings = &self.job.settings;
        let request = sieve::Request {
            lower_bound: self.lower_bound(),
            threads: threads::count(settings.threads),
            proof_budget: settings.certificate.then_some(settings.proof_budget),
            nodes: self.explorer.nodes,
            node_limit: settings.node_limit,
        };
        let Self { job, explorer, .. } = self;
        let (problem, open) = (job.problem, explorer.open.count());
        let mut report = |best: &Incumbent, bound, nodes| {
            let stop = job.report(&State { best, bound: Some(bound), nodes, open });
            stop.or(job.is_content(best).then_some(StopReason::Observer))
        };
        let sieved =
            sieve::search(problem, &mut explorer.best, request, &explorer.meter, &mut report);
        let Some(sieved) = sieved else { return Ok(()) };
        (explorer.nodes, self.side_stats.threads) = (sieved.nodes, sieved.threads);
        if sieved.lower_bound > request.lower_bound {
            job.floor.raise(sieved.lower_bound, sieved.proof.map(Proof::from));
        }
        self.go_on(sieved.stop)
    }
}
