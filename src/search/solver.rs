//! The solver that users build.

use std::any::type_name;
use std::fmt;
use std::ops::ControlFlow;

use fearless_simd::Level;

use super::events::EventLog;
use super::explorer::Parts;
use super::incumbent::{Incumbent, Start};
use super::job::{Floor, Job, Observer, Strategies};
use super::{again, driver, rounding};
use crate::branch::{BranchRule, ClosestToHalf, HighestImpact};
use crate::heuristic::{CfGreedy, LocalSearch, UpperBoundHeuristic};
use crate::lp::{DenseSimplex, LpRelaxation, RevisedSimplex};
use crate::queue::{DepthFirst, Fifo, NodeQueue};
use crate::work::{Heartbeat, Meter};
use crate::{Error, Problem, Progress, Settings, Solution};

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
/// Only that of a [`Condition`](crate::Condition): a [`Problem`] is checked when it is built, and an
/// infeasible one is a result.
pub fn solve(problem: &Problem) -> Result<Solution, Error> {
    BranchAndBound::new().solve(problem)
}

/// Like [`solve`], after an edit: it starts from the [previous](Settings::previous) solution, and
/// needs no search if the old proof still holds.
///
/// ```
/// use site_diversity::{OutageTable, solve, solve_again};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1]), ("D", [0.1])])?;
/// let problem = table.with_costs([1, 2, 3, 4])?.problem(0.99)?;
/// let first = solve(&problem)?;
///
/// let same = solve_again(&problem.clone().exclude("D")?, &first)?;
/// assert_eq!((same.selected(), same.stats().nodes), (first.selected(), 0));
/// let repaired = solve_again(&problem.exclude("A")?, &first)?;
/// assert_eq!(repaired.selected_names(), ["B", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`solve`].
pub fn solve_again(problem: &Problem, previous: &Solution) -> Result<Solution, Error> {
    BranchAndBound::new().with_settings(Settings::new().previous(previous)).solve(problem)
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
/// On a hard problem the default preset turns to other strategies than one search tree. Once a part
/// is swapped it does so only [if asked](Self::with_strategies).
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
    /// As set by [`BranchAndBound::with_strategies`].
    strategies: Option<bool>,
    level: Level,
}

impl Options {
    fn new(default: bool) -> Self {
        Self {
            settings: Settings::new(),
            reductions: default,
            preset: default,
            strategies: None,
            level: Level::new(),
        }
    }

    fn swapped(self) -> Self {
        Self { preset: false, ..self }
    }

    fn strategies(&self, records_tree: bool) -> Strategies {
        let on = self.strategies.unwrap_or(self.preset && self.reductions);
        if on && !records_tree { Strategies::ALL } else { Strategies::NONE }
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
            .field("strategies", &(self.options.strategies(false) != Strategies::NONE))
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

    /// Whether a hard problem may be split into parts, searched in passes with a rising budget, or
    /// on a record, handed to the sieve. That can make a solve hundreds of times faster.
    ///
    /// Unless this is called, strategies are on in the default preset, and off once a part is swapped
    /// or reductions are off, so that the counts are those of one tree. They are always off while
    /// [node events](Settings::node_events) are recorded.
    ///
    /// The searches beside the tree run on [forks](LpRelaxation::fork) of the parts. A part that
    /// cannot fork is lent to them: its `begin_solve` is called before and after each such search,
    /// and a queue's nodes are popped and later pushed again. The sieve uses no part.
    ///
    /// ```
    /// use site_diversity::queue::DepthFirst;
    /// use site_diversity::{BranchAndBound, OutageTable, solve};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
    /// let problem = table.problem(0.95)?;
    /// let mut same = BranchAndBound::new().with_queue(DepthFirst::new()).with_strategies(true);
    /// assert_eq!(same.solve(&problem)?.stats(), solve(&problem)?.stats());
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    pub fn with_strategies(mut self, strategies: bool) -> Self {
        self.options.strategies = Some(strategies);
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
    /// If a setting is not valid for this problem, a part breaks its contract, or a
    /// [`Condition`](crate::Condition) fails. Infeasibility and a stop at a limit are results: see
    /// [`Solution::status`].
    pub fn solve(&mut self, problem: &Problem) -> Result<Solution, Error> {
        problem.asking(|problem| self.run(problem, None))
    }

    /// Like [`solve`](Self::solve), with an observer that can stop the search. It is called on
    /// this thread: before the first node, at each better selection, every few milliseconds (or
    /// [`progress_interval`](Settings::progress_interval)) and at the end. However slow the parts
    /// are, it is called between two nodes once 50 ms have passed. A problem that needs no search to
    /// be found infeasible gets no call.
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
        problem.asking(|problem| self.run(problem, Some(&mut |progress, _| observer(progress))))
    }

    fn run(
        &mut self,
        problem: &Problem,
        observer: Option<Observer<'_>>,
    ) -> Result<Solution, Error> {
        let Self { lp, heuristic, rule, queue, options } = self;
        let &Options { ref settings, reductions, level, .. } = &*options;
        let clock = Meter::new(settings.time_limit, settings.cancel.clone());
        let start = Start::new(problem, settings, reductions)?;
        let events = EventLog::new(if observer.is_some() { settings.node_events } else { 0 });
        // A recorded tree must be that of the whole solve.
        let strategies = options.strategies(events.is_on());
        let mut parts = Parts { lp, heuristic, rule, queue };
        parts.begin_solve(problem);

        let mut solution = match start {
            Start::Unreachable(row) => Solution::unreachable(problem, row, settings),
            Start::From(selection) => {
                let mut best = Incumbent::new(problem, selection, u128::MAX);
                let floor = settings.previous.as_ref().map_or_else(Floor::default, |previous| {
                    if let Some(selection) = again::selection(problem, previous, &clock) {
                        best.offer(problem, selection, 0);
                    }
                    again::floor(problem, previous, best.upper, &clock)
                });
                let left = Settings { time_limit: clock.time_left(), ..settings.clone() };
                let by_time = observer.is_some() && settings.progress_interval.is_none();
                let heartbeat = by_time.then(Heartbeat::new);
                let observer = observer.map(|observer| observer as Observer<'_>);
                let job = Job::new(problem, left, level);
                let job = Job { reductions, strategies, observer, heartbeat, events, floor, ..job };
                Solution::of_search(problem, driver::search(job, parts, best)?, settings)
            }
        };
        solution.rounding_hint = rounding::hint(problem, &solution, settings, &clock);
        solution.stats.near_misses = 0;
        Ok(solution)
    }
}
