//! Follows a proof's tree, and confirms each step.
//!
//! A selection is *wanted* if it is feasible and costs at most the budget. Each step removes from
//! the present node only selections that are not wanted, or splits it in two; so once every leaf
//! is closed, none is wanted.

use super::bound::Bound;
use super::condition::{self, Twin};
use super::node::{Mark, Node};
use super::step::Step;
use super::tree::{Steps, Tree};
use super::verdict::Rejection;
use crate::Problem;

/// Hears of each inference once it is confirmed, to put it in another proof system's terms.
pub(crate) trait Listener {
    /// Multipliers narrowed the node at `from` to `node`, or with `open` false, to nothing.
    fn bounded(&mut self, _node: &Node<'_>, _from: Mark, _bound: &Bound, _open: bool) {}
    /// The chosen and free sites together miss `row`.
    fn missed(&mut self, _node: &Node<'_>, _row: usize) {}
    /// No way to add free sites that cost `room` or less meets every period.
    fn enumerated(&mut self, _node: &Node<'_>, _room: u128) {}
    /// The walk enters the child with `site`, which dominates the free sites `dominated`.
    fn split(&mut self, _site: usize, _dominated: &[usize]) {}
    /// The child that was entered last holds nothing wanted, and the walk turns to its sibling.
    fn turned(&mut self) {}
}

impl Listener for () {}

/// A second child, waiting for the first to be closed.
enum Sibling {
    /// The node at `mark`, less the last `out` sites of [`Walk::waiting`].
    Without { mark: Mark, out: usize },
    /// Its parent had chosen the site already.
    Empty,
}

struct Walk<'a, L> {
    problem: &'a Problem,
    budget: u128,
    node: Node<'a>,
    target: Box<dyn Twin + 'a>,
    bound: Bound,
    siblings: Vec<Sibling>,
    waiting: Vec<usize>,
    listener: &'a mut L,
}

/// Where a step leads.
enum Next {
    /// To the following step, at the node as it now is.
    Proceed,
    /// To the same, but past a subtree that is empty.
    SkipChild,
    /// To the latest sibling, past this many subtrees that are not needed.
    Close { skip: u64 },
}

/// Confirms that no feasible selection costs `budget` units or less.
pub(super) fn refute(
    problem: &Problem,
    tree: &Tree,
    budget: u128,
    listener: &mut impl Listener,
) -> Result<(), Rejection> {
    let node = Node::root(problem);
    if tree.is_empty() && node.cost() > budget {
        return Ok(());
    }
    let (target, bound) = (condition::target(problem), Bound::default());
    let (siblings, waiting) = (Vec::new(), Vec::new());
    let mut walk = Walk { problem, budget, node, target, bound, siblings, waiting, listener };
    let mut cursor = Cursor { steps: tree.steps(), count: 0 };
    walk.run(&mut cursor).map_err(|reason| Rejection::Step { step: cursor.count, reason })
}

impl<L: Listener> Walk<'_, L> {
    fn run(&mut self, cursor: &mut Cursor<'_>) -> Result<(), String> {
        loop {
            match self.confirm(cursor.next()?)? {
                Next::Proceed => {}
                Next::SkipChild => cursor.skip(1)?,
                Next::Close { skip } => {
                    cursor.skip(skip)?;
                    while self.siblings.pop_if(|next| matches!(next, Sibling::Empty)).is_some() {
                        cursor.skip(1)?;
                    }
                    let Some(Sibling::Without { mark, out }) = self.siblings.pop() else {
                        return cursor.end();
                    };
                    self.turn(mark, out);
                }
            }
        }
    }

    fn confirm(&mut self, step: Step<'_>) -> Result<Next, String> {
        let Some(room) = self.budget.checked_sub(self.node.cost()) else {
            return Ok(Next::Close { skip: step.subtrees() });
        };
        match step {
            Step::Multipliers(multipliers) => {
                if !multipliers.is_sorted_by(|a, b| a.0 < b.0) {
                    return Err("the rows are out of order".into());
                }
                multipliers.last().map(|last| self.row(last.0)).transpose()?;
                let from = self.node.mark();
                let open = self.bound.narrow(&mut self.node, &mut *self.target, multipliers, room);
                self.listener.bounded(&self.node, from, &self.bound, open);
                return Ok(if open { Next::Proceed } else { Next::Close { skip: 1 } });
            }
            Step::Branch { site, dominated } => return self.branch(self.site(site)?, dominated),
            Step::OutOfReach(row) | Step::ExactTest(row) => {
                let row = self.row(row)?;
                if !self.target.is_out_of_reach(row, &self.node) {
                    let name = &self.problem.period_names()[row];
                    return Err(format!("period {name:?} can still be met"));
                }
                self.listener.missed(&self.node, row);
            }
            Step::Enumerated => {
                self.target.enumerate(&self.node, room)?;
                self.listener.enumerated(&self.node, room);
            }
            Step::Bound => return Err("the node's bound is below the claimed one".into()),
            Step::Open => return Err("the node was never searched".into()),
        }
        Ok(Next::Close { skip: 0 })
    }

    /// The solver may have fixed fewer sites than the checker, when its incumbent was still poor,
    /// and so may branch on a fixed site. One child is then the node itself.
    fn branch(&mut self, site: usize, dominated: &[u32]) -> Result<Next, String> {
        if !self.node.is_free(site) {
            if !self.node.chosen().contains(&site) {
                return Ok(Next::SkipChild);
            }
            self.siblings.push(Sibling::Empty);
            return Ok(Next::Proceed);
        }
        // A wanted selection with a dominated site but not `site` stays wanted when the two are
        // swapped. Both being free, it then lies in the first child, which will hold none.
        let start = self.waiting.len();
        for &worse in dominated {
            let worse = self.site(worse)?;
            if worse != site && self.node.is_free(worse) {
                let costs = self.node.costs;
                if costs[site] > costs[worse] || !self.target.may_replace(site, worse) {
                    let names = self.problem.site_names();
                    return Err(format!("{:?} does not dominate {:?}", names[site], names[worse]));
                }
                self.waiting.push(worse);
            }
        }
        self.listener.split(site, &self.waiting[start..]);
        self.waiting.push(site);
        let (mark, out) = (self.node.mark(), self.waiting.len() - start);
        self.siblings.push(Sibling::Without { mark, out });
        self.node.choose(site);
        Ok(Next::Proceed)
    }

    fn turn(&mut self, mark: Mark, out: usize) {
        self.node.return_to(mark);
        self.target.forget_after(self.node.chosen().len());
        for site in self.waiting.drain(self.waiting.len() - out..) {
            if self.node.is_free(site) {
                self.node.leave_out(site);
            }
        }
        self.listener.turned();
    }

    fn site(&self, index: u32) -> Result<usize, String> {
        let known = (index as usize) < self.node.costs.len();
        known.then_some(index as usize).ok_or_else(|| format!("there is no site {index}"))
    }

    fn row(&self, index: u32) -> Result<usize, String> {
        let known = (index as usize) < self.problem.period_names().len();
        known.then_some(index as usize).ok_or_else(|| format!("there is no period {index}"))
    }
}

/// The steps, counted.
struct Cursor<'a> {
    steps: Steps<'a>,
    count: u64,
}

impl Cursor<'_> {
    fn next(&mut self) -> Result<Step<'_>, String> {
        self.count += 1;
        self.steps.next().ok_or_else(|| "the tree ends before every selection is covered".into())
    }

    fn skip(&mut self, mut subtrees: u64) -> Result<(), String> {
        while subtrees > 0 {
            subtrees = subtrees - 1 + self.next()?.subtrees();
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), String> {
        if self.next().is_ok() { Err("the tree is already complete".into()) } else { Ok(()) }
    }
}
