//! The checker's inferences as a VeriPB proof.
//!
//! A new variable, `cheap`, is true exactly when the cost is below the claimed bound. A node is
//! `cheap` together with the sites that branches have chosen; whatever else is fixed there follows
//! from those by unit propagation. Closing a node adds the clause that denies it, and closing the
//! root denies `cheap`.

use std::io::{self, Write};

use num_bigint::BigUint;

use super::opb::Opb;
use crate::Certificate;
use crate::certificate::bound::Bound;
use crate::certificate::node::{Mark, Node};
use crate::certificate::walk::Listener;
use crate::certificate::{Claim, budget_below};

struct Proof<'a, W> {
    model: &'a Opb<'a>,
    out: &'a mut W,
    /// The first failure to write. The walk cannot be stopped, so later inferences are ignored.
    result: io::Result<()>,
    /// The number of the latest constraint.
    last: usize,
    /// Each site that a branch chose, and the number of the first constraint under that branch.
    path: Vec<(usize, usize)>,
}

pub(super) fn write(
    model: &Opb<'_>,
    certificate: &Certificate,
    out: &mut impl Write,
) -> io::Result<()> {
    let (problem, last) = (model.problem, model.constraint_count());
    writeln!(out, "pseudo-Boolean proof version 3.0\nf {last};")?;
    let Claim::Bounded { selection, lower_bound, .. } = &certificate.claim else {
        writeln!(out, "rup >= 1;\noutput NONE;\nconclusion BOUNDS INF : {} INF;", last + 1)?;
        return writeln!(out, "end pseudo-Boolean proof;");
    };

    let mut proof = Proof { model, out, result: Ok(()), last, path: Vec::new() };
    let bound = budget_below(problem, lower_bound).map_or(0, |budget| budget + 1);
    if bound == 0 {
        writeln!(proof.out, "rup >= 0;")?;
        proof.last += 1;
    } else {
        proof.define_cheap(bound)?;
        certificate.verify_with(problem, &mut proof).map_err(super::rejected)?;
        std::mem::replace(&mut proof.result, Ok(()))?;
        proof.deny_node()?;
        writeln!(proof.out, "pol {} {bound} * {} + {} *;", proof.last, last + 2, model.unit)?;
        proof.last += 1;
    }

    let (lower, upper) = (&model.unit * bound, &model.unit * problem.sites().total(selection));
    let last = proof.last;
    write!(out, "output NONE;\nconclusion BOUNDS {lower} : {last} {upper} :")?;
    let sign = |value: bool| if value { "" } else { "~" };
    for site in 0..certificate.sites {
        write!(out, " {}x{}", sign(selection.binary_search(&site).is_ok()), site + 1)?;
    }
    if let Some(record) = problem.record() {
        for period in 0..certificate.periods {
            for sample in model.samples(period) {
                let blocked = selection.iter().all(|&k| record.is_blocked(k, period, sample.index));
                write!(out, " {}x{}", sign(blocked), sample.variable)?;
            }
        }
    }
    writeln!(out, ";\nend pseudo-Boolean proof;")
}

impl<W: Write> Proof<'_, W> {
    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.result.is_ok() {
            self.result = write(self);
        }
    }

    /// Two constraints: `cheap` caps the cost at `bound - 1`, and a lower cost forces `cheap`.
    fn define_cheap(&mut self, bound: u128) -> io::Result<()> {
        let costs = &self.model.problem.sites().units;
        let spared = costs.iter().sum::<u128>() - (bound - 1);
        for (sign, degree, value) in [("~", spared, 0), ("", bound, 1)] {
            write!(self.out, "red {degree} {sign}cheap")?;
            for (number, cost) in (1..).zip(costs).filter(|(_, cost)| **cost > 0) {
                write!(self.out, " {cost} {sign}x{number}")?;
            }
            writeln!(self.out, " >= {degree} : cheap -> {value};")?;
            self.last += 1;
        }
        Ok(())
    }

    /// Starts a constraint that any literal against the node satisfies, by giving it `degree`.
    fn start(&mut self, rule: &str, degree: usize) -> io::Result<()> {
        self.last += 1;
        write!(self.out, "{rule} {degree} ~cheap")?;
        self.path.iter().try_for_each(|(site, _)| write!(self.out, " {degree} ~x{}", site + 1))
    }

    fn deny_node(&mut self) -> io::Result<()> {
        self.start("rup", 1)?;
        writeln!(self.out, " >= 1;")
    }

    /// Deletes the constraints from `first` up to, but not including, the latest.
    fn delete_from(&mut self, first: usize) -> io::Result<()> {
        if first < self.last {
            writeln!(self.out, "del range {first} {};", self.last)
        } else {
            Ok(())
        }
    }

    fn leave_branch(&mut self) -> io::Result<()> {
        self.deny_node()?;
        self.path.pop().map_or(Ok(()), |(_, first)| self.delete_from(first))
    }

    /// Adds up the cap on the cost and the weighted rows, each less the `chosen` sites and then
    /// saturated, which is the clipping. The sum's slack and coefficients are the checker's.
    fn add_up(&mut self, chosen: &[usize], bound: &Bound) -> io::Result<()> {
        let terms = || bound.terms.iter().filter(|term| term.weight > 0);
        // A common power of two is left out, since VeriPB is much faster below 128 bits.
        let common =
            terms().fold(bound.scale, |least, t| least.min(t.weight.trailing_zeros() as i32));
        let factor = BigUint::from(1u32) << (bound.scale - common);
        write!(self.out, "pol {} {factor} *", self.model.constraint_count() + 1)?;
        for term in terms() {
            write!(self.out, " {}", term.row + 1)?;
            if let Some(record) = self.model.problem.record() {
                for sample in self.model.samples(term.row) {
                    if chosen.iter().all(|&site| record.is_blocked(site, term.row, sample.index)) {
                        write!(self.out, " {} +", sample.constraint)?;
                    } else {
                        write!(self.out, " x{} w", sample.variable)?;
                    }
                }
            } else {
                chosen.iter().try_for_each(|site| write!(self.out, " x{} w", site + 1))?;
            }
            let weight = BigUint::from(term.weight >> common.max(0)) << (-common).max(0);
            write!(self.out, " s {weight} * +")?;
        }
        self.last += 1;
        writeln!(self.out, ";")
    }

    fn narrow(&mut self, node: &Node<'_>, from: Mark, bound: &Bound, open: bool) -> io::Result<()> {
        let (added, fixed) = node.since(from);
        if open && fixed.is_empty() {
            return Ok(());
        }
        let first = self.last + 1;
        self.add_up(&node.chosen()[..node.chosen().len() - added.len()], bound)?;
        if open {
            // The fixings take the sum's place, since no later swap of free sites touches them.
            self.start("rup", fixed.len())?;
            for site in fixed {
                let sign = if added.contains(site) { "" } else { "~" };
                write!(self.out, " 1 {sign}x{}", site + 1)?;
            }
            writeln!(self.out, " >= {};", fixed.len())?;
            self.delete_from(first)?;
        }
        Ok(())
    }

    fn enter_branch(&mut self, site: usize, dominated: &[usize]) -> io::Result<()> {
        for worse in dominated {
            let (better, worse) = (site + 1, worse + 1);
            self.start("red", 1)?;
            writeln!(self.out, " 1 x{better} 1 ~x{worse} >= 1 : x{better} -> 1 x{worse} -> 0;")?;
        }
        self.path.push((site, self.last + 1));
        Ok(())
    }

    /// Branches on each of `free` that the room pays for. The checker has seen that this goes only
    /// a few levels deep.
    fn branch_on_all(&mut self, free: &[usize], costs: &[u128], room: u128) -> io::Result<()> {
        for (place, &site) in free.iter().enumerate() {
            if let Some(room) = room.checked_sub(costs[site]) {
                self.enter_branch(site, &[])?;
                self.branch_on_all(&free[place + 1..], costs, room)?;
                self.leave_branch()?;
            }
        }
        Ok(())
    }
}

impl<W: Write> Listener for Proof<'_, W> {
    fn bounded(&mut self, node: &Node<'_>, from: Mark, bound: &Bound, open: bool) {
        self.attempt(|proof| proof.narrow(node, from, bound, open));
    }

    fn enumerated(&mut self, node: &Node<'_>, room: u128) {
        self.attempt(|proof| proof.branch_on_all(node.free(), node.costs, room));
    }

    fn split(&mut self, site: usize, dominated: &[usize]) {
        self.attempt(|proof| proof.enter_branch(site, dominated));
    }

    fn turned(&mut self) {
        self.attempt(Self::leave_branch);
    }
}
