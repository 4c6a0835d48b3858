//! The solver that users build.

use std::any::type_name;
use std::fmt;
use std::ops::ControlFlow;

use fearless_simd::Level;

use super::events::EventLog;
use super::explorer::Parts;
use super::job::{Job, Observer, Strategies};
use super::rounding;
use crate::branch::{BranchRule, ClosestToHalf, HighestImpact};
use crate::heuristic::{CfGreedy, LocalSearch, UpperBoundHeuristic};
use crate::lp::{DenseSimplex, LpRelaxation, RevisedSimplex};
use crate::queue::{DepthFirst, Fifo, NodeQueue};
use crate::work::Meter;
use crate::{Error, Problem, Progress, Settings, Solution, StopReason};

/// Finds the cheapest selection with the default preset, and proves it optimal. For limits,
/// progress or other parts, use [`BranchAndBound`].
///
/// ```
/// use site_diversity::{OutageTable, Status, solve};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let solution = solve(&table.problem(0.95)?)?;
/// assert_eq!(solution.status(), Status::Optimal);
/// assert_eq!(solution.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// Not with the shipped parts and default settings: a [`Problem`] is checked when it is built, and
/// an infeasible one is a result.
pub fn solve(problem: &Problem) -> Result<Solution, Error> {
    BranchAndBound::new().solve(problem)
}

/// Branch and bound over four parts: an [`LpRelaxation`], an [`UpperBoundHeuristic`], a
/// [`BranchRule`] and a [`NodeQueue`].
///
/// Parts advise, and the search decides: it computes each bound itself, tests each selection
/// exactly and counts the nodes. A faulty part costs time or gives an error, never a wrong answer.
///
/// Start from [`new`](Self::new) or [`paper`](BranchAndBound::paper), and swap any part. A boxed
/// part is a part too, for a choice at run time, and so is `&mut part`, to read its state afterwards.
/// A solver can be used again.
///
/// On a hard problem the default preset may turn to other strategies than one search tree. Once any
/// part is swapped it does not, so that the counts are those of the parts.
///
/// ```
/// use site_diversity::queue::{BestBound, Fifo, NodeQueue};
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let queues: [Box<dyn NodeQueue>; 2] = [Box::new(Fifo::new()), Box::new(BestBound::new())];
/// for queue in queues {
///     let solution = BranchAndBound::new().with_queue(queue).solve(&table.problem(0.95)?)?;
///     assert_eq!(solution.selected_names(), ["A", "B"]);
/// }
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct BranchAndBound<L = RevisedSimplex, H = LocalSearch, B = HighestImpact, Q = DepthFirst> {
    lp: L,
    heuristic: H,
    rule: B,
    queue: Q,
    options: Options,
}

#[derive(Debug, Clone)]
struct Options {
    settings: Settings,
    reductions: bool,
    /// Whether the parts are still those of the default preset.
    preset: bool,
    level: Level,
}

impl Options {
    fn new(default: bool) -> Self {
        Self {
            settings: Settings::new(),
            reductions: default,
            preset: default,
            level: Level::new(),
        }
    }

    fn swapped(self) -> Self {
        Self { preset: false, ..self }
    }
}

impl BranchAndBound {
    /// The default preset, which is the fast one.
    pub fn new() -> Self {
        Self {
            lp: RevisedSimplex::new(),
            heuristic: LocalSearch::new(),
            rule: HighestImpact::new(),
            queue: DepthFirst::new(),
            options: Options::new(true),
        }
    }
}

impl<L, H, B, Q> fmt::Debug for BranchAndBound<L, H, B, Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BranchAndBound")
            .field(
                "parts",
                &[type_name::<L>(), type_name::<H>(), type_name::<B>(), type_name::<Q>()],
            )
            .field("settings", &self.options.settings)
            .field("reductions", &self.options.reductions)
            .finish_non_exhaustive()
    }
}

impl Default for BranchAndBound {
    fn default() -> Self {
        Self::new()
    }
}

impl BranchAndBound<DenseSimplex, CfGreedy, ClosestToHalf, Fifo> {
    /// Algorithm 2 of Efrem and Panagopoulos (2020), line by line, with no
    /// [reductions](Self::with_reductions). [`Stats::nodes`](crate::Stats::nodes) is then the
    /// paper's count of iterations.
    pub fn paper() -> Self {
        Self {
            lp: DenseSimplex::new(),
            heuristic: CfGreedy::new(),
            rule: ClosestToHalf::new(),
            queue: Fifo::new(),
            options: Options::new(false),
        }
    }
}

impl<L, H, B, Q> BranchAndBound<L, H, B, Q> {
    /// Swaps the LP solver.
    pub fn with_lp<T: LpRelaxation>(self, lp: T) -> BranchAndBound<T, H, B, Q> {
        let Self { heuristic, rule, queue, options, .. } = self;
        BranchAndBound { lp, heuristic, rule, queue, options: options.swapped() }
    }

    /// Swaps the heuristic.
    pub fn with_heuristic<T: UpperBoundHeuristic>(
        self,
        heuristic: T,
    ) -> BranchAndBound<L, T, B, Q> {
        let Self { lp, rule, queue, options, .. } = self;
        BranchAndBound { lp, heuristic, rule, queue, options: options.swapped() }
    }

    /// Swaps the branching rule.
    pub fn with_branch_rule<T: BranchRule>(self, rule: T) -> BranchAndBound<L, H, T, Q> {
        let Self { lp, heuristic, queue, options, .. } = self;
        BranchAndBound { lp, heuristic, rule, queue, options: options.swapped() }
    }

    /// Swaps the queue.
    pub fn with_queue<T: NodeQueue>(self, queue: T) -> BranchAndBound<L, H, B, T> {
        let Self { lp, heuristic, rule, options, .. } = self;
        BranchAndBound { lp, heuristic, rule, queue, options: options.swapped() }
    }

    /// Sets the limits and options.
    pub fn with_settings(mut self, settings: Settings) -> Self {
        self.set_settings(settings);
        self
    }

    /// Replaces the limits and options of a solver that is kept, such as a spent cancel token.
    pub fn set_settings(&mut self, settings: Settings) {
        self.options.settings = settings;
    }

    /// Whether the search shrinks each node by itself: it fixes sites by reduced cost, clips gains
    /// to what is still needed, drops dominated sites, and on a record enumerates the last few.
    /// On in the default preset, and off in the paper's.
    pub fn with_reductions(mut self, reductions: bool) -> Self {
        self.options.reductions = reductions;
        self
    }

    #[cfg(feature = "generate")]
    pub(crate) fn into_parts(self) -> (L, H, B, Q) {
        (self.lp, self.heuristic, self.rule, self.queue)
    }

    #[cfg(test)]
    pub(crate) fn with_level(mut self, level: Level) -> Self {
        self.options.level = level;
        self
    }
}

impl<L, H, B, Q> BranchAndBound<L, H, B, Q>
where
    L: LpRelaxation,
    H: UpperBoundHeuristic,
    B: BranchRule,
    Q: NodeQueue,
{
    /// Searches until the best selection is proved optimal, or a limit is reached.
    ///
    /// # Errors
    /// If a setting is not valid for this problem, or a part breaks its contract. Infeasibility
    /// and a stop at a limit are results: see [`Solution::status`].
    pub fn solve(&mut self, problem: &Problem) -> Result<Solution, Error> {
        let (job, parts) = self.job(problem, None);
        solve_with_hint(job, parts)
    }

    /// Like [`solve`](Self::solve), with an observer that can stop the search. It is called on
    /// this thread: before the first node, at each better selection, every few milliseconds (or
    /// [`progress_interval`](Settings::progress_interval)) and at the end. A problem that needs no
    /// search to be found infeasible gets no call.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use site_diversity::{BranchAndBound, OutageTable};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
    /// let mut costs = Vec::new();
    /// BranchAndBound::new().solve_observed(&table.problem(0.95)?, |progress| {
    ///     costs.extend(progress.objective().map(|cost| cost.to_f64()));
    ///     if progress.nodes() < 1000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    /// })?;
    /// assert_eq!(costs.last(), Some(&2.0));
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_observed(
        &mut self,
        problem: &Problem,
        mut observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        let (job, parts) = self.job(problem, Some(&mut observer));
        solve_with_hint(job, parts)
    }

    fn job<'a, 'o>(
        &'a mut self,
        problem: &'a Problem,
        observer: Option<Observer<'o>>,
    ) -> (Job<'a, 'o>, Parts<'a>) {
        let Self { lp, heuristic, rule, queue, options } = self;
        let &Options { ref settings, reductions, preset, level } = &*options;
        let events = EventLog::new(if observer.is_some() { settings.node_events } else { 0 });
        // A recorded tree, and the counts of a swapped part, must be those of the whole solve.
        let plain = !preset || !reductions || events.is_on();
        let strategies = if plain { Strategies::NONE } else { Strategies::ALL };
        let job = Job::new(problem, settings, level);
        let job = Job { reductions, strategies, observer, events, ..job };
        (job, Parts { lp, heuristic, rule, queue })
    }
}

fn solve_with_hint(job: Job<'_, '_>, parts: Parts<'_>) -> Result<Solution, Error> {
    let (problem, settings) = (job.problem, job.settings);
    let clock = Meter::new(settings.time_limit, settings.cancel.clone());
    let mut solution = job.solve(parts)?;
    let search = |tidy: &Problem, settings: &Settings, ceiling| {
        find(tidy, settings, ceiling, ceiling).ok()?.selection
    };
    solution.rounding_hint = rounding::hint(problem, &solution, settings, &clock, search);
    solution.stats.near_misses = 0;
    Ok(solution)
}

/// What [`find`] established, with costs in units.
#[derive(Debug)]
pub(crate) struct Found {
    /// With no selection and no stop, there is none within the ceiling.
    pub(crate) selection: Option<Vec<usize>>,
    pub(crate) lower_bound: u128,
    pub(crate) stop: Option<StopReason>,
    pub(crate) nodes: u64,
}

/// The studies' solve, with no proof: the cheapest selection that costs at most `ceiling`, or the
/// first one found that costs at most `enough`.
pub(crate) fn find(
    problem: &Problem,
    settings: &Settings,
    ceiling: u128,
    enough: u128,
) -> Result<Found, Error> {
    let mut solver = BranchAndBound::new().with_settings(settings.clone().certificate(false));
    let (job, parts) = solver.job(problem, None);
    // Where any selection will do, a rising bound is of no use.
    let strategies = Strategies { rising: enough == 0, ..job.strategies };
    let mut job = Job { ceiling, enough, strategies, ..job };
    Ok(match job.search(parts)? {
        Err(_) => {
            Found { selection: None, lower_bound: ceiling.saturating_add(1), stop: None, nodes: 0 }
        }
        Ok(outcome) => {
            let lower_bound = outcome.lower_bound();
            let settled = lower_bound == outcome.best.upper || job.is_content(&outcome.best);
            let stop = outcome.stop.filter(|_| !settled);
            let none = settled && outcome.best.selection.is_none();
            let lower_bound = if none { ceiling.saturating_add(1) } else { lower_bound };
            Found {
                selection: outcome.best.selection,
                lower_bound,
                stop,
                nodes: outcome.stats.nodes,
            }
        }
    })
}

/// A proof made of trees alone that no selection costs `budget` units or less, if that is so and
/// takes no more than `nodes`.
#[cfg(feature = "io")]
pub(crate) fn tree_proof(
    problem: &Problem,
    budget: u128,
    nodes: u64,
) -> Option<crate::certificate::proof::Proof> {
    let mut solver = BranchAndBound::new().with_settings(Settings::new().node_limit(nodes));
    let (job, parts) = solver.job(problem, None);
    let strategies = Strategies { sieve: false, rising: false, ..job.strategies };
    let outcome = Job { ceiling: budget, strategies, ..job }.search(parts).ok()?.ok()?;
    let complete = outcome.best.selection.is_none() && outcome.lower_bound() == outcome.best.upper;
    outcome.proof.filter(|_| complete)
}
