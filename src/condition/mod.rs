//! What a selection must meet, one kind a file.
//!
//! Each kind answers the questions in [`kind`], and has an independent twin in the checker
//! (`certificate::condition`). A new kind is a file here, its twin, and a line in each list.

mod blocked_samples;
mod cap;
mod cover;
mod distance;
mod kind;
mod minimum;
mod product;
mod selection;
mod share;
mod short_samples;
mod tail;

pub(crate) use kind::{Buffers, Context, Finding, Point, RowScale, SideRule, Target};

use crate::Problem;
use crate::model::Model;

impl Problem {
    /// The condition that the data and the targets set. Satellites only multiply its rows.
    pub(crate) fn target_condition(&self) -> Box<dyn Target + '_> {
        let problem = self;
        match (&self.model, self.min_clear()) {
            (Model::Table(table), 1) => Box::new(product::Product { problem, table }),
            (Model::Table(table), _) => Box::new(tail::Tail::new(problem, table)),
            (Model::Record(record), 1) => {
                Box::new(blocked_samples::BlockedSamples { problem, record })
            }
            (Model::Record(record), _) => {
                Box::new(short_samples::ShortSamples::new(problem, record))
            }
            (Model::Covering(program), _) => Box::new(cover::Cover { program }),
        }
    }

    /// The other conditions. Their rows follow the target's in this order.
    pub(crate) fn side_rules(&self) -> Vec<Box<dyn SideRule + '_>> {
        let kinds = [minimum::of(self), cap::of(self), distance::of(self)];
        kinds.into_iter().flatten().collect()
    }
}
