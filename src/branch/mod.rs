//! The choice of the site to branch on.

mod closest_to_half;
mod edge_weights;
mod highest_impact;
mod pseudo_cost;
mod strong;

use crate::node::NodeEvent;
use crate::{Problem, Subproblem};

pub use closest_to_half::ClosestToHalf;
pub use highest_impact::HighestImpact;
pub use pseudo_cost::PseudoCost;
pub use strong::StrongBranching;

/// Picks the site on which a node is split: one child chooses it, and the other leaves it out.
///
/// ```
/// use site_diversity::branch::{BranchRule, Candidate};
/// use site_diversity::{BranchAndBound, OutageTable, Subproblem};
///
/// struct Dearest;
///
/// impl BranchRule for Dearest {
///     fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
///         let cost = |candidate: &Candidate| node.cost(candidate.column());
///         let dearest = candidates.iter().max_by(|a, b| cost(a).total_cmp(&cost(b)));
///         dearest.unwrap_or(&candidates[0]).site()
///     }
/// }
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let mut solver = BranchAndBound::paper().with_branch_rule(Dearest);
/// assert_eq!(solver.solve(&table.problem(0.95)?)?.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub trait BranchRule {
    /// Returns a site's index in the problem, usually a candidate's [`site`](Candidate::site).
    /// Any free site of the node will do; another ends the solve with
    /// [`Error::FaultyPart`](crate::Error::FaultyPart).
    ///
    /// `candidates` is never empty, and goes by rising site. It holds the sites that are
    /// fractional in the LP's point or, where there are none, the free sites.
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize;

    /// Called for every node, once its bound is known and before it is split: what the branching
    /// that made it has [gained](NodeEvent::gain), and whether it closed.
    fn learn(&mut self, _event: &NodeEvent) {}

    /// Called at the start of each solve, and on each fork: the place to forget the last problem.
    fn begin_solve(&mut self, _problem: &Problem) {}

    /// A new part like this one, for another thread. The default, `None`, keeps the search on one.
    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        None
    }
}

forward_through_pointers! {
    BranchRule {
        fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
            (**self).choose(node, candidates)
        }

        fn learn(&mut self, event: &NodeEvent) {
            (**self).learn(event);
        }

        fn begin_solve(&mut self, problem: &Problem) {
            (**self).begin_solve(problem);
        }

        fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
            (**self).fork()
        }
    }
}

/// A free site that is worth branching on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    pub(crate) site: usize,
    pub(crate) column: usize,
    pub(crate) value: f64,
}

impl Candidate {
    /// An LP value this close to 0 or 1 counts as whole. The point is then only a candidate.
    pub(crate) const WHOLE: f64 = 1e-6;

    /// Its index in the problem.
    pub fn site(&self) -> usize {
        self.site
    }

    /// Its column in the [`Subproblem`].
    pub fn column(&self) -> usize {
        self.column
    }

    /// Its value in the LP's point, from 0 to 1.
    pub fn value(&self) -> f64 {
        self.value
    }
}

/// The site of the first candidate with the highest score.
#[inline(always)]
fn best(candidates: &[Candidate], score: impl Fn(&Candidate) -> f64) -> usize {
    let keep = |best: (f64, usize), next: (f64, usize)| if next.0 > best.0 { next } else { best };
    let scored = candidates.iter().map(|candidate| (score(candidate), candidate.site));
    scored.reduce(keep).map_or(usize::MAX, |best| best.1)
}
