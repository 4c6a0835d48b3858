//! Adds to a node the limits that its LP's point breaks.

use super::recorder::Recorder;
use crate::certificate::step::{MAX_SLOTS, Step};
use crate::condition::Point;
use crate::node::Program;
use crate::residual::{Fixing, Residual};
use crate::work::Meter;

/// A limit takes a new slot while there are fewer than this, and then that of one with slack.
const KEPT_SLOTS: usize = 12;

/// A limit is kept, or has slack, if the point is no further than this from it.
const TOLERANCE: f64 = 1e-4;

/// The LP's answer at a node, column by column.
pub(super) struct Answer<'a> {
    pub(super) values: &'a [f64],
    pub(super) reduced: &'a [f64],
}

/// Returns whether it added any. They are on the columns that `fixing` does not leave out.
pub(super) fn add_broken(
    node: &mut Residual,
    fixing: &Fixing,
    answer: &Answer<'_>,
    program: &Program<'_>,
    meter: &Meter,
    proof: &mut Recorder,
) -> bool {
    let mut slack: Vec<_> =
        (0..node.slots()).map(|slot| (node.slack(slot, answer.values), slot)).collect();
    // An LP that ignores the limits would only be given the same ones again.
    if slack.iter().any(|entry| entry.0 < -TOLERANCE) {
        return false;
    }
    slack.retain(|entry| entry.0 > TOLERANCE);
    slack.sort_by(|a, b| a.0.total_cmp(&b.0));

    let columns: Vec<_> = fixing.free_columns().chain(fixing.ones.iter().copied()).collect();
    let free: Vec<_> = columns.iter().map(|&column| node.site(column)).collect();
    let pick = |list: &[f64]| columns.iter().map(|&column| list[column]).collect::<Vec<_>>();
    let (values, reduced, mut limits) = (pick(answer.values), pick(answer.reduced), Vec::new());
    let point = Point { chosen: &node.chosen, free: &free, values: &values, reduced: &reduced };
    program.restrictions.iter().for_each(|rule| rule.separate(&point, &mut limits));
    meter.spend(200 + (node.slots() + 10 + 20 * limits.len()) * node.width);

    let mut added = false;
    for mut limit in limits {
        let reused = slack.pop_if(|_| node.slots() >= KEPT_SLOTS).map(|entry| entry.1);
        let slot = reused.unwrap_or(node.slots());
        if slot < MAX_SLOTS {
            let mut sites: Vec<_> = limit.members.iter().map(|&place| free[place] as u32).collect();
            sites.sort_unstable();
            proof.push(Step::Limit { slot: slot as u32, most: limit.most as u32, sites: &sites });
            limit.members.iter_mut().for_each(|place| *place = columns[*place]);
            node.set_limit(slot, &limit);
            added = true;
        }
    }
    added
}
