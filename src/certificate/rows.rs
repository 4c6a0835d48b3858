//! The covering rows at a node, whatever the model.

use super::samples::Samples;
use super::shares::{self, Row};
use crate::Problem;
use crate::model::Model;

/// Beyond a node's chosen sites, each selection that meets a row has gains that add up to the
/// row's need or more. Needs are at most `2^52`.
#[derive(Debug)]
pub(crate) enum Rows<'a> {
    Shares(Vec<Row>),
    Samples(Samples<'a>),
}

impl<'a> Rows<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        match &problem.model {
            Model::Table(table) => Self::Shares(shares::of_table(problem, table)),
            Model::Covering(program) => Self::Shares(shares::of_program(program)),
            Model::Record(record) => Self::Samples(Samples::new(problem, record)),
        }
    }

    pub(super) fn need(&mut self, row: usize, chosen: &[usize]) -> u64 {
        match self {
            Self::Shares(rows) => rows[row].need(chosen),
            Self::Samples(samples) => samples.blocked(row, chosen).need(),
        }
    }

    /// Every site's gain, not yet clipped to the need.
    pub(super) fn gains(&mut self, row: usize, chosen: &[usize]) -> &[u64] {
        match self {
            Self::Shares(rows) => &rows[row].shares,
            Self::Samples(samples) => samples.gains(row, chosen),
        }
    }

    /// To be called whenever the list of chosen sites is cut back to `length`.
    pub(super) fn forget_after(&mut self, length: usize) {
        if let Self::Samples(samples) = self {
            samples.forget_after(length);
        }
    }
}
