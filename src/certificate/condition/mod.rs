//! The checker's twin of each kind of condition. They read the problem's data, and share no code
//! with `crate::condition`.

mod blocked_samples;
mod cover;
mod kind;
mod product;

pub(crate) use kind::{NodeRow, Twin};

use crate::Problem;
use crate::model::Model;

/// The twin of the problem's target.
pub(crate) fn target(problem: &Problem) -> Box<dyn Twin + '_> {
    match &problem.model {
        Model::Table(table) => Box::new(product::Product::new(problem, table)),
        Model::Record(record) => Box::new(blocked_samples::BlockedSamples::new(problem, record)),
        Model::Covering(program) => Box::new(cover::Cover::new(program)),
    }
}
