//! What a selection must meet, one kind a file.
//!
//! Each kind answers the questions in [`kind`], and has an independent twin in the checker
//! (`certificate::condition`). A new kind is a file here, its twin, and a line in each list.

mod blocked_samples;
mod cover;
mod kind;
mod product;
mod selection;
mod share;

pub(crate) use kind::{Buffers, Context, Finding, RowScale, Target};

use crate::Problem;
use crate::model::Model;

impl Problem {
    /// The condition that the data and the targets set.
    pub(crate) fn target_condition(&self) -> Box<dyn Target + '_> {
        let goals = &*self.goals;
        match &self.model {
            Model::Table(table) => Box::new(product::Product { table, goals }),
            Model::Record(record) => Box::new(blocked_samples::BlockedSamples { record, goals }),
            Model::Covering(program) => Box::new(cover::Cover { program }),
        }
    }
}
