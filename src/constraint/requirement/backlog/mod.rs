//! The requirements of a moving satellite: its buffer loses little enough data.
//!
//! With the buffer empty at the start of each span, what a selection saves is a maximum flow, and so
//! submodular: further sites together save no more than the sum of what each would alone. That gives
//! a covering row at every node, which is counted anew when a site is chosen.

mod buffer;
pub(super) mod enumerate;
mod gaps;
mod savings;
mod screen;

use fearless_simd::{Level, dispatch};

pub(crate) use buffer::lost_data;
pub(super) use enumerate::Scratch;
use gaps::Gaps;

use super::inspection::Context;
use crate::Problem;
use crate::model::Measure;
use crate::model::mission::Backlog;
use crate::residual::Residual;

/// The data that some sites lose, and that which counts.
pub(super) fn count(backlog: &Backlog, sites: &[usize]) -> (u64, u64) {
    ((lost_data(backlog, sites) - backlog.excused) as u64, backlog.counted.max(1) as u64)
}

/// Whether `better` has a contact whenever `worse` has, in the spans or before them.
pub(super) fn is_no_worse(backlog: &Backlog, better: usize, worse: usize) -> bool {
    buffer::is_within(&backlog.timeline.contacts[worse], &backlog.timeline.contacts[better])
}

/// What some sites lose if each span starts with an empty buffer, and what each other site would
/// save of that.
pub(super) struct Gains {
    pub(super) lost: i64,
    pub(super) saved: Vec<i64>,
    pub(super) work: usize,
}

impl Gains {
    pub(super) fn new(backlog: &Backlog, sites: &[usize], level: Level) -> Self {
        let mut gaps = Gaps::default();
        let (lost, mut saved) =
            (gaps.find(backlog, sites), vec![0; backlog.timeline.contacts.len()]);
        dispatch!(level, _ => gaps.try_each_site(backlog, usize::MAX, |lost, with_site| {
            saved.iter_mut().zip(with_site).for_each(|(saved, with_site)| *saved = lost - with_site);
        }));
        Self { lost, saved, work: gaps.work }
    }
}

/// The rows of a problem with a mission, all of which are backlogs.
pub(super) struct Backlogs<'a> {
    problem: &'a Problem,
    /// Each with the most that it may lose.
    rows: Vec<(&'a Backlog, i64)>,
}

impl<'a> Backlogs<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let rows = problem.requirements.iter().zip(problem.goals.iter());
        let rows = rows.filter_map(|(requirement, goal)| match &requirement.measure {
            Measure::Backlog(backlog) => Some((&**backlog, backlog.allowed(goal))),
            _ => None,
        });
        Self { problem, rows: rows.collect() }
    }

    /// Writes the node's needs and gains. False if interrupted.
    pub(super) fn write_rows(&self, node: &mut Residual, context: &Context<'_>) -> bool {
        let sites = node.free_sites();
        for (row, &(backlog, allowed)) in self.rows.iter().enumerate() {
            let Gains { lost, saved, work } = Gains::new(backlog, &node.chosen, context.level);
            let (dropped, places) = backlog.row_bits();
            let (need, unit) = ((lost - allowed).max(0) >> dropped, 0.5f64.powi(places as i32));
            let cap = if context.reductions { need } else { i64::MAX };
            node.need[row] = need as f64 * unit;
            let cells = node.row_mut(row);
            cells.fill(0.0);
            for (cell, &site) in cells.iter_mut().zip(&sites) {
                *cell = ((saved[site] + (1 << dropped) - 1) >> dropped).min(cap) as f64 * unit;
            }
            if context.meter.spend(work) {
                return false;
            }
        }
        true
    }
}
