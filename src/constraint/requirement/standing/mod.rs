//! The rows that the leading requirements have in every LP, one kind a file. Every feasible
//! selection meets them.

mod backlogs;
mod blocked_samples;
mod cover;
mod product;
mod share;
mod short_samples;
mod tail;

pub(super) use tail::too_high;

use super::backlog::{Backlogs, Scratch};
use super::inspection::{Context, Finding};
use crate::Problem;
use crate::certificate::step::MAX_ENUMERATED;
use crate::model::Model;
use crate::residual::Residual;

impl Problem {
    /// The first [`standing_rows`](Self::standing_rows) of the root.
    pub(crate) fn standing(&self) -> Box<dyn Standing + '_> {
        let (problem, link) = (self, self.link());
        match &self.model {
            Model::Table(table) if link.is_single() => {
                Box::new(product::Product { problem, table })
            }
            Model::Table(table) => Box::new(tail::Tail::new(problem, table)),
            Model::Record(_) if self.mission().is_some() => Box::new(Backlogs::new(problem)),
            Model::Record(_) if link.fewest == 1 => {
                Box::new(blocked_samples::BlockedSamples { problem })
            }
            Model::Record(_) => Box::new(short_samples::ShortSamples::new(problem)),
            Model::Covering(program) => Box::new(cover::Cover { program }),
        }
    }
}

/// A way to keep the standing rows of the requirements, from the root down.
pub(crate) trait Standing: Sync {
    /// Writes them into the root, and describes each in `scales`. False if interrupted.
    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool;

    /// Whether choosing a site changes the gains of the others, so that a child's rows cannot be
    /// copied from its parent's.
    fn recounts(&self) -> bool {
        false
    }

    /// If it [`recounts`](Self::recounts): completes a child that chose the parent's columns `ones`.
    /// With no such column, the child has its parent's rows already. False if interrupted.
    fn recount(&self, _: &mut Residual, _: &Residual, _ones: &[usize], _: &Context<'_>) -> bool {
        true
    }

    /// What it can tell of a node without an LP, if the free sites may cost `room` units. It may
    /// raise the node's needs.
    fn inspect(&self, _: &mut Residual, _room: u128, _: &mut Buffers, _: &Context<'_>) -> Finding {
        Finding::Undecided
    }

    /// Whether the rows so overstate what sites gain together that a split is best made on the site
    /// that the LP values most, and not on a fractional one.
    fn branches_on_the_best(&self) -> bool {
        false
    }
}

/// How a row relates to the requirement or rule that gave it. The default is for whole numbers up to 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RowScale {
    /// What one unit of the row stands for: the paper's beta for a table.
    pub(crate) unit: f64,
    /// A size that no gain or need exceeds.
    pub(crate) largest: f64,
    /// The most by which a gain exceeds the checker's.
    pub(crate) excess: f64,
}

impl Default for RowScale {
    fn default() -> Self {
        Self { unit: 1.0, largest: 1.0, excess: 0.0 }
    }
}

/// Memory that [`Standing::inspect`] reuses from node to node.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    /// For each depth of an enumeration, the samples that are still blocked.
    pub(super) left: Vec<u64>,
    /// For each depth, the columns that may still be added.
    pub(super) open: Vec<u8>,
    /// For each depth, the columns worth adding next.
    pub(super) picks: [Vec<(u64, usize)>; MAX_ENUMERATED],
    /// Each site's column, or `usize::MAX` if it is not free.
    pub(super) columns: Vec<usize>,
    /// Running sums of costs, counts by column, and probabilities.
    pub(super) sums: Vec<u128>,
    pub(super) counts: Vec<usize>,
    pub(super) chances: [Vec<f64>; 2],
    pub(super) mission: Scratch,
}
