//! The tree's passes with a [rising budget](crate::search::rising).
//!
//! A depth-first tree keeps a node near its root open until the end, and so its bound sits still.
//! Passes make it climb, in the memory of one path. But they add nothing to a search that runs to its
//! end. So they get a small share of the work, unless they foretell that the end is far off, or a gap
//! is asked for that they can reach.

use std::ops::RangeInclusive;

use super::improve::Cores;
use crate::residual::to_float;
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;
use crate::search::rising::{Forecast, Pass, Prover, raise_bound};

/// A pass is given up at this many times its forecast, or at least at so many nodes.
const OVERRUN: f64 = 4.0;
const LEAST_OVERRUN: f64 = 100.0;

/// The passes' share of the work while the end may be near.
const SMALL_SHARE: f64 = 0.03;

/// The end is far off if the tree is expected to take this much work, some ten seconds' worth, and
/// this many times the nodes of the next pass.
const FAR_WORK: f64 = 1e10;
const FAR_PASSES: f64 = 20.0;

/// While it is, the cores and the tree get these shares of each pass's nodes, for better selections.
const CORE_SHARE: f64 = 0.25;
const TREE_SHARE: f64 = 0.125;

/// The heuristic gets this share of the next pass, which may never end. That pass counts as at
/// most so many times the last.
const HEURISTIC_SHARE: f64 = 0.1;
const LONGEST_STEP: f64 = 30.0;

/// Its efforts are counts of nodes.
struct Passes<'d, 'a> {
    driver: &'d mut Driver<'a>,
    cores: Cores,
    /// The mean work of a node.
    node_work: f64,
    /// The nodes of all passes so far.
    spent: f64,
    /// Whether the last pass was made because the end is far off, or for the gap.
    needed: bool,
    /// Whether the rest is left to the tree.
    over: bool,
}

impl Driver<'_> {
    pub(super) fn make_passes(&mut self, cores: Cores) -> Result<(), Halt> {
        let node_work = self.work() as f64 / (self.explorer.nodes - self.job.nodes) as f64;
        let (bound, upper) = (self.lower_bound(), self.best().upper);
        if bound == 0 {
            return Ok(());
        }
        // The first step is a small part of the gap, and of the bound where no selection is known.
        let step = to_float((upper.saturating_sub(bound) + 1).min(bound)) / 16.0;
        let mut passes =
            Passes { driver: self, cores, node_work, spent: 0.0, needed: false, over: false };
        raise_bound(&mut passes, step, 1.0)
    }

    /// The budget whose pass would reach the gap that is asked for.
    fn budget_for_gap(&self) -> u128 {
        let Incumbent { selection, upper, .. } = self.best();
        let gap = if selection.is_some() { self.job.settings.gap_limit } else { 0.0 };
        (upper - 1).saturating_sub((to_float(*upper) * gap) as u128)
    }
}

impl Prover for Passes<'_, '_> {
    type Halt = Halt;
    const GROWTH: f64 = 3.0;
    const MOST_SHORTENING: f64 = f64::INFINITY;

    /// The pass at the highest budget is the tree itself.
    fn open_budgets(&self) -> Option<RangeInclusive<u128>> {
        let (bound, top) = (self.driver.lower_bound(), self.driver.best().upper - 1);
        (bound < top && !self.over).then_some(bound..=top)
    }

    fn refute(&mut self, budget: u128, forecast: &Forecast) -> Result<Pass, Halt> {
        let driver = &mut *self.driver;
        let (bound, top, enough) =
            (driver.lower_bound(), driver.best().upper - 1, driver.budget_for_gap());
        let mut budget = budget.min(forecast.bound.midpoint(top)).max(bound);
        let [whole, next, to_gap] = [top, budget, enough].map(|budget| forecast.effort_at(budget));
        let far = whole * self.node_work > FAR_WORK && whole > FAR_PASSES * next;
        let for_gap = enough >= forecast.bound && whole > Self::GROWTH * to_gap;
        self.needed = far || for_gap || !driver.job.strategies.patient;
        let due = ((self.spent + next) * self.node_work / SMALL_SHARE) as u64;
        if for_gap && enough >= bound && to_gap < Self::GROWTH * next {
            budget = enough;
        } else if !self.needed && driver.work() < due {
            // On several threads the tree cannot pause.
            self.over = driver.job.settings.threads != 1;
            if !self.over {
                driver.search_until(due)?;
            }
            return Ok(Pass::Postponed);
        }

        let before = driver.explorer.nodes;
        let mut side = driver.side_tree(Incumbent::new(driver.job.problem, None, budget));
        if budget > bound || !self.needed {
            let most = (OVERRUN * forecast.effort_at(budget)).max(LEAST_OVERRUN);
            side.job.stop_at(before.saturating_add(most as u64));
        }
        let (outcome, stop) =
            driver.run_beside(side, |progress| (progress.bound, progress.selected))?;
        driver.job.floor.raise(outcome.lower_bound(), outcome.proof);
        driver.go_on(stop)?;

        let effort = (driver.explorer.nodes - before) as f64;
        self.spent += effort;
        Ok(match driver.lower_bound() > budget {
            true => Pass::Complete { budget, effort },
            false => Pass::GivenUp { budget, effort },
        })
    }

    fn improve(&mut self, forecast: &Forecast) -> Result<(), Halt> {
        if !self.needed {
            return Ok(());
        }
        let (driver, nodes) = (&mut *self.driver, forecast.effort);
        let next = forecast.effort_at(forecast.next_budget(Self::GROWTH, driver.best().upper - 1));
        let next = next.min(LONGEST_STEP * nodes);
        driver.run_heuristic((HEURISTIC_SHARE * next * self.node_work) as u64)?;
        driver.search_cores(&mut self.cores, (CORE_SHARE * nodes) as u64)?;
        driver.search_until(driver.work() + (TREE_SHARE * nodes * self.node_work) as u64)
    }
}
