//! The checker's twin of each kind of requirement. They read the problem's data, and share no code
//! with the search's.

mod cover;
mod kind;
mod product;
mod short_samples;
mod tail;

pub(crate) use kind::{Covering, NodeRow};

use crate::Problem;
use crate::model::Model;

/// The twin of the problem's target.
pub(crate) fn target(problem: &Problem) -> Box<dyn Covering + '_> {
    match (&problem.model, problem.min_clear()) {
        (Model::Table(table), 1) => Box::new(product::Product::new(problem, table)),
        (Model::Table(table), _) => Box::new(tail::Tail::new(problem, table)),
        (Model::Record(record), _) => Box::new(short_samples::ShortSamples::new(problem, record)),
        (Model::Covering(program), _) => Box::new(cover::Cover::new(program)),
    }
}
