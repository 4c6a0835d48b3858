//! Follows a proof's tree, and confirms each step.
//!
//! A selection is *wanted* if it is feasible and costs at most the budget. Each step removes from
//! the present node only selections that are not wanted, or splits it in two; so once every leaf
//! is closed, none is wanted.

use super::bound::Bound;
use super::node::{Mark, Node};
use super::rows::{Limit, Rows};
use super::step::{MAX_SLOTS, Step};
use super::tree::{Steps, Tree};
use super::verdict::Rejection;
use crate::Problem;
use crate::error::Quoted;

/// Hears of each inference once it is confirmed, to put it in another proof system's terms.
pub(crate) trait Listener {
    /// Multipliers narrowed the node at `from` to `node`, or with `open` false, to nothing.
    fn bounded(&mut self, _node: &Node<'_>, _from: Mark, _bound: &Bound, _open: bool) {}
    /// A rule implies the limit that a slot now holds.
    fn limited(&mut self, _node: &Node<'_>, _slot: usize, _limit: &Limit) {}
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
    /// The node at `mark` with its `limits`, less the last `out` sites of [`Walk::waiting`].
    Without { mark: Mark, limits: usize, out: usize },
    /// Its parent had chosen the site already.
    Empty,
}

struct Walk<'a, L> {
    problem: &'a Problem,
    budget: u128,
    node: Node<'a>,
    rows: Rows<'a>,
    /// Whether the node is known to hold nothing wanted.
    closed: bool,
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
    let (mut node, rows, bound) = (Node::root(problem), Rows::new(problem), Bound::default());
    let closed = !rows.conditions.restrict(&mut node, 0);
    let (siblings, waiting) = (Vec::new(), Vec::new());
    let mut walk = Walk { problem, budget, node, rows, closed, bound, siblings, waiting, listener };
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
                    let Some(Sibling::Without { mark, limits, out }) = self.siblings.pop() else {
                        return cursor.end();
                    };
                    self.turn(mark, limits, out);
                }
            }
        }
    }

    fn confirm(&mut self, step: Step<'_>) -> Result<Next, String> {
        let Some(room) = self.budget.checked_sub(self.node.cost()).filter(|_| !self.closed) else {
            return Ok(Next::Close { skip: step.subtrees() });
        };
        match step {
            Step::Multipliers(multipliers) => {
                if !multipliers.is_sorted_by(|a, b| a.0 < b.0) {
                    return Err("the rows are out of order".into());
                }
                for &(row, _) in
                    multipliers.iter().filter(|at| self.rows.limit(at.0 as usize).is_none())
                {
                    self.row(row)?;
                }
                let (from, chosen) = (self.node.mark(), self.node.chosen().len());
                self.closed = !self.bound.narrow(&mut self.node, &mut self.rows, multipliers, room);
                self.listener.bounded(&self.node, from, &self.bound, !self.closed);
                if self.node.chosen().len() > chosen {
                    self.restrict(chosen);
                }
                return Ok(Next::Proceed);
            }
            Step::Limit { slot, most, sites } => {
                return self.limit(slot as usize, most as usize, sites);
            }
            Step::Room(row) => {
                let row = self.row(row)?;
                let (condition, row) = self.rows.conditions.owner(row);
                match condition.useless(row, &self.node, room) {
                    Some(sites) => sites.into_iter().for_each(|site| self.node.leave_out(site)),
                    None => self.closed = true,
                }
                return Ok(Next::Proceed);
            }
            Step::Branch { site, dominated } => return self.branch(self.site(site)?, dominated),
            Step::OutOfReach(row) | Step::ExactTest(row) => {
                let row = self.row(row)?;
                let (condition, own) = self.rows.conditions.owner(row);
                if !condition.is_out_of_reach(own, &self.node) {
                    return Err(match row < self.problem.rows() {
                        true => format!(
                            "period {} can still be met",
                            Quoted(&self.problem.row_name(row))
                        ),
                        false => format!("row {row} can still be met"),
                    });
                }
                self.listener.missed(&self.node, row);
            }
            Step::Enumerated => {
                self.rows.conditions.target.enumerate(&self.node, room)?;
                self.listener.enumerated(&self.node, room);
            }
            Step::Bound => return Err("the node's bound is below the claimed one".into()),
            Step::Open => return Err("the node was never searched".into()),
        }
        Ok(Next::Close { skip: 0 })
    }

    /// Applies the rules to the sites that were just chosen, those from `new` on.
    fn restrict(&mut self, new: usize) {
        self.closed = self.closed || !self.rows.conditions.restrict(&mut self.node, new);
    }

    fn limit(&mut self, slot: usize, most: usize, sites: &[u32]) -> Result<Next, String> {
        let sites = sites.iter().map(|&site| self.site(site)).collect::<Result<Vec<_>, _>>()?;
        if slot >= MAX_SLOTS || !sites.is_sorted_by(|a, b| a < b) {
            return Err("the limit's slot is out of range, or its sites are out of order".into());
        }
        if !self.rows.conditions.implies(&self.node, most, &sites) {
            return Err(format!("no rule limits these {} sites to {most}", sites.len()));
        }
        let limit = Limit { most, sites };
        self.listener.limited(&self.node, slot, &limit);
        self.rows.set_limit(slot, limit);
        Ok(Next::Proceed)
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
                if !self.rows.conditions.dominates(site, worse) {
                    let [site, worse] =
                        [site, worse].map(|at| Quoted(&self.problem.site_names()[at]));
                    return Err(format!("{site} does not dominate {worse}"));
                }
                self.waiting.push(worse);
            }
        }
        self.listener.split(site, &self.waiting[start..]);
        self.waiting.push(site);
        let (mark, limits, out) = (self.node.mark(), self.rows.mark(), self.waiting.len() - start);
        self.siblings.push(Sibling::Without { mark, limits, out });
        self.node.choose(site);
        self.restrict(self.node.chosen().len() - 1);
        Ok(Next::Proceed)
    }

    fn turn(&mut self, mark: Mark, limits: usize, out: usize) {
        self.node.return_to(mark);
        self.rows.return_to(limits, self.node.chosen().len());
        self.closed = false;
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
        let known = (index as usize) < self.rows.conditions.rows();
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
