//! Makes the proven bound climb during a long search.
//!
//! A depth-first tree keeps a node near its root open until the end, and so its bound sits still.
//! A *pass* is a search that only rules out the selections within a budget. Its size grows about
//! exponentially with the budget, so passes with rising budgets prove ever better bounds for little
//! more than the work of the last, in the memory of one path.
//!
//! Passes add nothing to a search that runs to its end. So they get a small share of the work,
//! unless they foretell that the end is far off, or a gap is asked for that they can reach.

use super::improve::Cores;
use crate::residual::to_float;
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;

/// Each pass aims at this many times the nodes of the one before.
const GROWTH: f64 = 3.0;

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

/// The local search gets this share of the next pass, which may never end. That pass counts as at
/// most so many times the last.
const SWAP_SHARE: f64 = 0.1;
const LONGEST_STEP: f64 = 30.0;

/// What the passes so far say of the next.
struct Forecast {
    /// The last pass's budget and nodes.
    budget: u128,
    nodes: f64,
    /// How much the logarithm of the nodes rises with a unit of budget.
    slope: f64,
}

impl Forecast {
    fn nodes_at(&self, budget: u128) -> f64 {
        self.nodes * (self.slope * to_float(budget - self.budget)).exp()
    }

    fn next_budget(&self) -> u128 {
        self.budget.saturating_add(((GROWTH.ln() / self.slope).round() as u128).max(1))
    }

    /// A pass at `budget` was given up after so many nodes.
    fn exceeded(&mut self, budget: u128, nodes: f64) {
        self.slope = (GROWTH * nodes / self.nodes).ln() / to_float(budget - self.budget);
    }

    /// One pass may be out of line, so the slope falls by half at most.
    fn learn(&mut self, budget: u128, nodes: f64) {
        let slope = (nodes / self.nodes).ln() / to_float(budget - self.budget);
        *self = Self { budget, nodes, slope: slope.max(self.slope / 2.0) };
    }
}

impl Driver<'_> {
    pub(super) fn rise(&mut self, cores: &mut Cores) -> Result<(), Halt> {
        let problem = self.job.problem;
        let node_work = self.work() as f64 / (self.explorer.nodes - self.job.nodes) as f64;
        let Some(budget) = self.lower_bound().checked_sub(1) else { return Ok(()) };
        // The first step is a small part of the gap, and of the bound where no selection is known.
        let step = to_float((self.best().upper - budget).min(budget + 1)) / 16.0;
        let mut forecast = Forecast { budget, nodes: 1.0, slope: GROWTH.ln() / step };
        let mut spent = 0.0;
        loop {
            let (top, enough) = (self.best().upper - 1, self.budget_for_gap());
            if self.lower_bound() >= top {
                return Ok(());
            }
            let halfway = (forecast.budget + 1).midpoint(top);
            let mut budget = forecast.next_budget().min(halfway).max(self.lower_bound());
            let (whole, next) = (forecast.nodes_at(top), forecast.nodes_at(budget));
            let far = whole * node_work > FAR_WORK && whole > FAR_PASSES * next
                || !self.job.strategies.patient;
            let for_gap = enough > forecast.budget && whole > GROWTH * forecast.nodes_at(enough);
            let due = ((spent + next) * node_work / SMALL_SHARE) as u64;
            if for_gap && enough >= self.lower_bound() && forecast.nodes_at(enough) < GROWTH * next
            {
                budget = enough;
            } else if !far && !for_gap && self.work() < due {
                // On several threads the tree cannot pause.
                if self.job.settings.threads != 1 {
                    return Ok(());
                }
                self.search_until(due)?;
                continue;
            }

            let before = self.explorer.nodes;
            let mut side = self.side_tree(Incumbent::new(problem, None, budget));
            if budget > self.lower_bound() || !(far || for_gap) {
                let most = (OVERRUN * forecast.nodes_at(budget)).max(LEAST_OVERRUN);
                side.job.stop_at(before.saturating_add(most as u64));
            }
            let (outcome, stop) =
                self.run_beside(side, |progress| (progress.bound, progress.selected))?;
            self.job.floor.raise(outcome.lower_bound(), outcome.proof);
            self.go_on(stop)?;

            let nodes = (self.explorer.nodes - before) as f64;
            spent += nodes;
            if self.lower_bound() <= budget {
                forecast.exceeded(budget, nodes);
                continue;
            }
            forecast.learn(budget, nodes);
            if far || for_gap {
                let next = forecast.nodes_at(forecast.next_budget()).min(LONGEST_STEP * nodes);
                self.run_heuristic((SWAP_SHARE * next * node_work) as u64)?;
                self.search_cores(cores, (CORE_SHARE * nodes) as u64)?;
                self.search_until(self.work() + (TREE_SHARE * nodes * node_work) as u64)?;
            }
        }
    }

    /// The budget whose pass would reach the gap that is asked for.
    fn budget_for_gap(&self) -> u128 {
        let Incumbent { selection, upper, .. } = self.best();
        let gap = if selection.is_some() { self.job.settings.gap_limit } else { 0.0 };
        (upper - 1).saturating_sub((to_float(*upper) * gap) as u128)
    }
}
