//! The target that a problem's data sets, one kind a file.

mod blocked_samples;
mod cover;
pub(super) mod kind;
mod product;
mod share;
mod short_samples;
mod tail;

use crate::Problem;
use crate::model::Model;
use kind::Target;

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
}
