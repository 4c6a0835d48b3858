//! The rows that a bound may use: the conditions' covering rows, then the limits on the path.

use super::condition::Conditions;
use crate::Problem;

/// At most `most` of `sites` are chosen.
pub(crate) struct Limit {
    pub(crate) most: usize,
    pub(crate) sites: Vec<usize>,
}

pub(crate) struct Rows<'a> {
    pub(crate) conditions: Conditions<'a>,
    /// What each slot holds at the present node.
    slots: Vec<Option<Limit>>,
    /// Each slot that was written on the way to it, with what it held before.
    replaced: Vec<(usize, Option<Limit>)>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { conditions: Conditions::new(problem), slots: Vec::new(), replaced: Vec::new() }
    }

    /// The limit that has this row number, if there is one.
    pub(crate) fn limit(&self, row: usize) -> Option<&Limit> {
        self.slots.get(row.checked_sub(self.conditions.rows())?)?.as_ref()
    }

    pub(super) fn set_limit(&mut self, slot: usize, limit: Limit) {
        self.slots.resize_with(self.slots.len().max(slot + 1), || None);
        self.replaced.push((slot, self.slots[slot].replace(limit)));
    }

    /// How many limits have been set on the path.
    pub(super) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Goes back to a node with `chosen` sites, at which `mark` limits had been set.
    pub(super) fn return_to(&mut self, mark: usize, chosen: usize) {
        for (slot, limit) in self.replaced.drain(mark..).rev() {
            self.slots[slot] = limit;
        }
        self.conditions.target.forget_after(chosen);
    }
}

/// The rows of a table or a covering program before any site is chosen; none for a record.
#[cfg(feature = "io")]
pub(crate) fn shares(problem: &Problem) -> Vec<super::shares::Row> {
    let (mut target, node) =
        (super::condition::target(problem), super::node::Node::free_of(problem));
    let rows = (0..target.rows()).filter(|_| problem.record().is_none()).map(|row| {
        let row = target.row(row, &node);
        super::shares::Row { demand: row.need, shares: row.gains.to_vec() }
    });
    rows.collect()
}
