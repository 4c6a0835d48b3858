//! Quick ways to a good selection, which gives the search its upper bound.

mod candidates;
mod cf_greedy;
mod crowding;
mod exchanges;
mod local_search;
mod none;
mod swaps;

use crate::lp::LpSolution;
use crate::{Problem, Subproblem};

pub use cf_greedy::CfGreedy;
pub(crate) use cf_greedy::{greedy, greedy_from};
pub use local_search::LocalSearch;
pub use none::NoHeuristic;

/// Proposes selections. It is asked at every node that its LP bound leaves open. On a very large
/// program, the default preset also asks it before the first LP, whose answer is then all zeros.
///
/// ```
/// use site_diversity::heuristic::UpperBoundHeuristic;
/// use site_diversity::lp::LpSolution;
/// use site_diversity::{BranchAndBound, OutageTable, Subproblem};
///
/// /// Takes every site that the LP uses at all.
/// struct RoundUp;
///
/// impl UpperBoundHeuristic for RoundUp {
///     fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
///         let used = (0..node.columns()).filter(|&column| lp.values()[column] > 0.0);
///         Some(used.map(|column| node.site(column)).chain(node.chosen().to_vec()).collect())
///     }
/// }
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let mut solver = BranchAndBound::new().with_heuristic(RoundUp);
/// assert_eq!(solver.solve(&table.problem(0.95)?)?.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub trait UpperBoundHeuristic {
    /// Returns a whole selection, as site indices in any order, or `None`.
    ///
    /// It need not lie below this node. The search tests it exactly, and ignores it unless it is
    /// feasible and cheaper than the incumbent. An index that is no site ends the solve with
    /// [`Error::FaultyPart`](crate::Error::FaultyPart). The values in `lp` are all zero if the LP
    /// gave no point.
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>>;

    /// Like [`propose`](Self::propose), at the root, with time to go further. With
    /// [strategies](crate::BranchAndBound::with_strategies) on, a long search calls it now and then.
    /// `work` is what it may spend, in units of about a nanosecond. The default proposes once.
    fn propose_at_length(
        &mut self,
        root: &Subproblem<'_>,
        lp: &LpSolution,
        _work: u64,
    ) -> Option<Vec<usize>> {
        self.propose(root, lp)
    }

    /// Called at the start of each solve, and on each fork: the place to forget the last problem.
    fn begin_solve(&mut self, _problem: &Problem) {}

    /// A new part like this one, for another thread. The default, `None`, keeps the search on one.
    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        None
    }
}

forward_through_pointers! {
    UpperBoundHeuristic {
        fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
            (**self).propose(node, lp)
        }

        fn propose_at_length(
            &mut self,
            root: &Subproblem<'_>,
            lp: &LpSolution,
            work: u64,
        ) -> Option<Vec<usize>> {
            (**self).propose_at_length(root, lp, work)
        }

        fn begin_solve(&mut self, problem: &Problem) {
            (**self).begin_solve(problem);
        }

        fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
            (**self).fork()
        }
    }
}
