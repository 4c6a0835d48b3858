//! The order in which open nodes are taken up.

mod best_bound;
mod depth_first;
mod fifo;

use crate::branch::Candidate;
use crate::node::{Ancestry, Decision};
use crate::{Problem, Subproblem};

pub use best_bound::BestBound;
pub use depth_first::DepthFirst;
pub use fifo::Fifo;

/// Holds the open nodes: the paper's list L.
///
/// The search keeps its own account of them, so its lower bound is right in any order. A queue
/// that loses a node or returns one twice ends the solve with
/// [`Error::FaultyPart`](crate::Error::FaultyPart).
///
/// ```
/// use site_diversity::queue::{Node, NodeQueue};
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// /// Takes the shallowest node first.
/// #[derive(Default)]
/// struct Shallowest(Vec<Node>);
///
/// impl NodeQueue for Shallowest {
///     fn push(&mut self, node: Node) {
///         self.0.push(node);
///     }
///
///     fn pop(&mut self) -> Option<Node> {
///         let index = (0..self.0.len()).min_by_key(|&index| self.0[index].depth())?;
///         Some(self.0.swap_remove(index))
///     }
///
///     fn clear(&mut self) {
///         self.0.clear();
///     }
/// }
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let mut solver = BranchAndBound::new().with_queue(Shallowest::default());
/// assert_eq!(solver.solve(&table.problem(0.95)?)?.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub trait NodeQueue {
    /// Adds a node. Of two children, the one without the branching site comes first.
    fn push(&mut self, node: Node);

    /// Adds the two children of a node, by default with [`push`](Self::push). A queue that ranks
    /// them by more than a [`Node`] holds, as best-estimate search does, finds their parent here
    /// with the candidates that the rule was given. The root, and a node that comes from another
    /// thread, arrive by `push` alone.
    fn push_children(&mut self, children: [Node; 2], _parent: &Subproblem<'_>, _: &[Candidate]) {
        let [without, with] = children;
        self.push(without);
        self.push(with);
    }

    /// Removes and returns the next node, if there is any.
    fn pop(&mut self) -> Option<Node>;

    /// Forgets every node. It is called before each solve, as a stopped one leaves nodes behind.
    fn clear(&mut self);

    /// Called at the start of each solve, and on each fork: the place to forget the last problem.
    fn begin_solve(&mut self, _problem: &Problem) {}

    /// A new, empty queue like this one, for another thread. The default, `None`, keeps the search
    /// on one.
    fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
        None
    }
}

forward_through_pointers! {
    NodeQueue {
        fn push(&mut self, node: Node) {
            (**self).push(node);
        }

        fn pop(&mut self) -> Option<Node> {
            (**self).pop()
        }

        fn clear(&mut self) {
            (**self).clear();
        }

        fn push_children(
            &mut self,
            children: [Node; 2],
            parent: &Subproblem<'_>,
            candidates: &[Candidate],
        ) {
            (**self).push_children(children, parent, candidates);
        }

        fn begin_solve(&mut self, problem: &Problem) {
            (**self).begin_solve(problem);
        }

        fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
            (**self).fork()
        }
    }
}

/// A ticket for an open node, with what a queue needs to rank it. The search holds the rest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    pub(crate) sequence: u64,
    pub(crate) ancestry: Ancestry,
    pub(crate) slot: u32,
}

impl Node {
    /// The parent's LP bound on the cost of a whole selection, in the units of
    /// [`Subproblem::cost`](crate::Subproblem::cost). It is never NaN.
    pub fn bound(&self) -> f64 {
        self.ancestry.bound
    }

    /// The branchings between the root and this node.
    pub fn depth(&self) -> usize {
        self.ancestry.depth as usize
    }

    /// The branching that made it; `None` for the root.
    pub fn decision(&self) -> Option<Decision> {
        self.ancestry.decision()
    }

    /// Its parent's [`id`](Subproblem::id); `None` for the root.
    pub fn parent_id(&self) -> Option<u64> {
        self.ancestry.parent_id()
    }

    /// A number that rises with each node pushed.
    pub fn sequence(&self) -> u64 {
        self.sequence
    }
}
