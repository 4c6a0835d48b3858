//! Questions around the cheapest selection, each answered exactly.

mod evaluate;
mod timeline;

pub use evaluate::{Evaluation, evaluate};
pub use timeline::Outage;

use crate::Problem;

fn names(problem: &Problem, selection: &[usize]) -> Vec<String> {
    selection.iter().map(|&site| problem.site_names()[site].clone()).collect()
}
