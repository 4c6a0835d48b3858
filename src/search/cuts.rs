//! Adds to a node the cuts that its LP's point breaks.

use super::recorder::Recorder;
use super::relaxation::Relaxation;
use crate::certificate::step::{MAX_SLOTS, Step};
use crate::constraint::{Point, Refusals};
use crate::node::Program;
use crate::residual::{Fixing, Residual, Signs};
use crate::work::Meter;

/// A cut takes a new slot while there are fewer than this, and then that of one with slack.
const KEPT_SLOTS: usize = 12;

/// A cut is met, or has slack, if the point is no further than this from it.
const TOLERANCE: f64 = 1e-4;

/// Finds cuts, and remembers those that were dear to find.
#[derive(Debug, Default)]
pub(super) struct Separator {
    pub(super) refusals: Refusals,
}

impl Separator {
    /// Returns whether it added any. They are on the columns that `fixing` does not leave out.
    pub(super) fn add_cuts(
        &mut self,
        node: &mut Residual,
        fixing: &Fixing,
        lp: &Relaxation,
        program: &Program<'_>,
        meter: &Meter,
        proof: &mut Recorder,
    ) -> bool {
        let values = lp.answer.values();
        let mut slack: Vec<_> =
            (0..node.slots()).map(|slot| (node.slack(slot, values), slot)).collect();
        // An LP that ignores cuts would only be given the same ones again. It may yet know limits.
        let mut ignored = slack.iter().filter(|entry| entry.0 < -TOLERANCE).peekable();
        let limits_only = ignored.peek().is_some();
        if ignored.any(|entry| node.signs[entry.1] == Signs::Limit) {
            return false;
        }
        slack.retain(|entry| entry.0 > TOLERANCE);
        slack.sort_by(|a, b| a.0.total_cmp(&b.0));

        let columns: Vec<_> = fixing.free_columns().chain(fixing.ones.iter().copied()).collect();
        let free: Vec<_> = columns.iter().map(|&column| node.site(column)).collect();
        let pick = |list: &[f64]| columns.iter().map(|&column| list[column]).collect::<Vec<_>>();
        let (values, reduced, mut cuts) = (pick(values), pick(&lp.bound.reduced), Vec::new());
        let point = Point {
            chosen: &node.chosen,
            free: &free,
            values: &values,
            reduced: &reduced,
            needs: &node.need,
            room: lp.room,
        };
        program.rules.separate(&point, &mut cuts);
        if limits_only {
            cuts.retain(|cut| Signs::of(&cut.gains, cut.need) == Signs::Limit);
        } else if program.has_lazy_requirements {
            program.problem.separate(&point, meter, &mut cuts);
        }
        if cuts.is_empty() && !limits_only {
            self.refusals.separate(program.rules, &point, meter, &mut cuts);
        }
        meter.spend(200 + (node.slots() + 10 + 20 * cuts.len()) * node.width);

        let mut added = false;
        for cut in cuts {
            let reused = slack.pop_if(|_| node.slots() >= KEPT_SLOTS).map(|entry| entry.1);
            let slot = reused.unwrap_or(node.slots());
            if slot < MAX_SLOTS {
                proof.push(Step::Cut { slot: slot as u32, reason: &cut.reason });
                node.set_cut(slot, cut.need, &columns, &cut.gains);
                added = true;
            }
        }
        added
    }
}
