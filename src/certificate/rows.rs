//! The covering rows at the root.

use super::condition;
use super::node::Node;
use super::shares::Row;
use crate::Problem;

pub(crate) enum Rows {
    Shares(Vec<Row>),
    Samples(()),
}

impl Rows {
    pub(crate) fn new(problem: &Problem) -> Self {
        if problem.record().is_some() {
            return Self::Samples(());
        }
        let (mut target, node) = (condition::target(problem), Node::free_of(problem));
        let rows = (0..target.rows()).map(|row| {
            let row = target.row(row, &node);
            Row { demand: row.need, shares: row.gains.to_vec() }
        });
        Self::Shares(rows.collect())
    }
}
