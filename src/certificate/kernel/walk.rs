//! Follows a proof's tree, and confirms each step.
//!
//! A selection is *wanted* if it is feasible and costs at most the budget. Each step removes from
//! the present node only selections that are not wanted, or splits it in two; so once every leaf
//! is closed, none is wanted.

use super::bound::Bound;
use super::node::{Mark, Node};
use super::requirement::{self, Standing};
use super::slots::Rows;
use crate::Problem;
use crate::certificate::step::{MAX_SLOTS, Reason, Step};
use crate::certificate::tree::{Steps, Tree};
use crate::certificate::verdict::{Rejection, Trusted};
use crate::error::Quoted;

/// Hears of each inference once it is confirmed, to put it in another proof system's terms.
pub(crate) trait Listener {
    /// So many more steps have been read. False ends the check.
    fn goes_on(&mut self, _steps: u64) -> bool {
        true
    }
    /// Multipliers narrowed the node at `from` to `node`, or with `open` false, to nothing.
    fn bounded(&mut self, _node: &Node<'_>, _from: Mark, _bound: &Bound, _open: bool) {}
    /// A slot now holds the row that this reason stands for.
    fn cut(&mut self, _node: &Node<'_>, _slot: usize, _reason: &Reason) {}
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

/// Hears only how many steps have been read, and can end the check.
pub(crate) struct Pacer<'a>(pub(crate) &'a mut dyn FnMut(u64) -> bool);

impl Listener for Pacer<'_> {
    fn goes_on(&mut self, steps: u64) -> bool {
        self.0(steps)
    }
}

/// A second child, waiting for the first to be closed.
enum Sibling {
    /// The node at `mark` with its `cuts`, less the last `out` sites of [`Walk::waiting`].
    Without { mark: Mark, cuts: usize, out: usize },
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

/// Confirms that no feasible selection costs `budget` units or less, and says what that takes on
/// trust. `target` is the twin of the problem's requirements.
pub(crate) fn refute<'a>(
    problem: &'a Problem,
    target: Box<dyn Standing + 'a>,
    tree: &Tree,
    budget: u128,
    listener: &'a mut impl Listener,
) -> Result<Trusted, Rejection> {
    let (mut node, rows, bound) =
        (Node::root(problem), Rows::new(problem, target), Bound::default());
    let closed = !rows.rules.restrict(&mut node, 0);
    let (siblings, waiting) = (Vec::new(), Vec::new());
    let mut walk = Walk { problem, budget, node, rows, closed, bound, siblings, waiting, listener };
    let mut cursor = Cursor { steps: tree.steps(), count: 0 };
    walk.run(&mut cursor).map_err(|reason| Rejection::Step { step: cursor.count, reason })?;
    Ok(walk.rows.rules.trusted)
}

impl<L: Listener> Walk<'_, L> {
    fn run(&mut self, cursor: &mut Cursor<'_>) -> Result<(), String> {
        let mut told = 0;
        loop {
            if !self.listener.goes_on(cursor.count - std::mem::replace(&mut told, cursor.count)) {
                return Err("the check was stopped".into());
            }
            match self.confirm(cursor.next()?)? {
                Next::Proceed => {}
                Next::SkipChild => cursor.skip(1)?,
                Next::Close { skip } => {
                    cursor.skip(skip)?;
                    while self.siblings.pop_if(|next| matches!(next, Sibling::Empty)).is_some() {
                        cursor.skip(1)?;
                    }
                    let Some(Sibling::Without { mark, cuts, out }) = self.siblings.pop() else {
                        return cursor.end();
                    };
                    self.turn(mark, cuts, out);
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
                multipliers.iter().try_for_each(|&(row, _)| self.row(row).map(drop))?;
                let (from, chosen) = (self.node.mark(), self.node.chosen().len());
                self.closed = !self.bound.narrow(&mut self.node, &mut self.rows, multipliers, room);
                self.listener.bounded(&self.node, from, &self.bound, !self.closed);
                self.restrict(chosen);
                return Ok(Next::Proceed);
            }
            Step::Cut { slot, .. } if slot as usize >= MAX_SLOTS => {
                return Err("the cut's slot is out of range".into());
            }
            Step::Cut { slot, reason } => {
                self.rows.set(slot as usize, reason, &self.node, room)?;
                self.listener.cut(&self.node, slot as usize, reason);
                return Ok(Next::Proceed);
            }
            Step::Room(row) => {
                let row = self.row(row)?;
                let useless = (row < self.rows.standing)
                    .then(|| self.rows.target.useless(row, &self.node, room));
                match useless.unwrap_or(Some(Vec::new())) {
                    Some(sites) => sites.into_iter().for_each(|site| self.node.leave_out(site)),
                    None => self.closed = true,
                }
                self.restrict(self.node.chosen().len());
                return Ok(Next::Proceed);
            }
            Step::Branch { site, dominated } => return self.branch(self.site(site)?, dominated),
            Step::OutOfReach(row) | Step::ExactTest(row) => {
                let row = self.row(row)?;
                if !self.rows.is_out_of_reach(row, &self.node) {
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
                self.rows.target.enumerate(&self.node, room)?;
                self.listener.enumerated(&self.node, room);
            }
            Step::Refused(_) if !self.node.free().is_empty() => {
                return Err("the node has more than one selection".into());
            }
            Step::Refused(number) => {
                drop(self.rows.rules.refusal(number as usize, &self.node.possible())?)
            }
            Step::Bound => return Err("the node's bound is below the claimed one".into()),
            Step::Open => return Err("the node was never searched".into()),
        }
        Ok(Next::Close { skip: 0 })
    }

    /// Applies the rules after some sites were fixed, of which the chosen ones start at `new`.
    fn restrict(&mut self, new: usize) {
        if !self.closed && self.rows.rules.may_restrict(new < self.node.chosen().len()) {
            self.closed = !self.rows.rules.restrict(&mut self.node, new);
        }
    }

    /// The solver may have fixed fewer sites than the checker, when its incumbent was still poor,
    /// and so may branch on a fixed site. One child is then the node itself.
    ///
    /// **Dominance.** A wanted selection with a dominated site but not `site` stays wanted when the
    /// two are swapped. If both are free, it then lies in the first child, which will hold none. If
    /// `site` has been left out, or the dominated one inferred, it lies in the node in which the
    /// first of those was done, against what was shown there. So no such selection is wanted.
    fn branch(&mut self, site: usize, dominated: &[u32]) -> Result<Next, String> {
        if self.node.is_chosen(site) {
            self.siblings.push(Sibling::Empty);
            return Ok(Next::Proceed);
        }
        let (start, is_free, mut is_needed) = (self.waiting.len(), self.node.is_free(site), false);
        for &worse in dominated {
            let worse = self.site(worse)?;
            if worse == site || !(self.node.is_free(worse) || self.node.is_inferred(worse)) {
                continue;
            }
            match (self.dominates(site, worse), self.node.is_free(worse)) {
                (true, true) => self.waiting.push(worse),
                (true, false) => is_needed = true,
                (false, true) if is_free => {
                    let [site, worse] =
                        [site, worse].map(|at| Quoted(&self.problem.site_names()[at]));
                    return Err(format!("{site} does not dominate {worse}"));
                }
                (false, _) => {}
            }
        }
        if is_needed {
            self.waiting.truncate(start);
            self.siblings.push(Sibling::Empty);
        } else if is_free || self.waiting.len() > start {
            self.listener.split(site, &self.waiting[start..]);
            self.waiting.push(site);
            let (mark, cuts, out) =
                (self.node.mark(), self.rows.mark(), self.waiting.len() - start);
            self.siblings.push(Sibling::Without { mark, cuts, out });
        } else {
            return Ok(Next::SkipChild);
        }
        if !is_free {
            return Ok(Next::Close { skip: 1 });
        }
        if is_needed {
            self.node.infer(site)
        } else {
            self.node.choose(site)
        }
        self.restrict(self.node.chosen().len() - 1);
        Ok(Next::Proceed)
    }

    /// Whether a feasible selection stays feasible, at no higher cost, with `better` for `worse`.
    fn dominates(&self, better: usize, worse: usize) -> bool {
        self.node.costs[better] <= self.node.costs[worse]
            && !self.problem.excluded.has(better)
            && self.rows.rules.allow_swap(better, worse)
            && (0..self.problem.rows())
                .all(|row| requirement::may_replace(self.problem, row, better, worse))
    }

    fn turn(&mut self, mark: Mark, cuts: usize, out: usize) {
        self.node.return_to(mark);
        self.rows.return_to(cuts, self.node.chosen().len());
        self.closed = false;
        for site in self.waiting.drain(self.waiting.len() - out..) {
            if self.node.is_free(site) {
                self.node.leave_out(site);
            }
        }
        self.listener.turned();
        self.restrict(self.node.chosen().len());
    }

    fn site(&self, index: u32) -> Result<usize, String> {
        let known = (index as usize) < self.node.costs.len();
        known.then_some(index as usize).ok_or_else(|| format!("there is no site {index}"))
    }

    fn row(&self, index: u32) -> Result<usize, String> {
        let known = self.rows.has(index as usize);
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
