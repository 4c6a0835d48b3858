//! The search's progress: how the best selection and the lower bound closed in on each other.

use site_diversity::Progress;

use super::Report;
use super::axis::Axis;
use super::chart::{AMBER, BLUE, Canvas, Drawn, Frame, stairs};
use super::html::{Page, Symbol};
use super::wording::{count, grouped};
use crate::text;

/// At this many moments, every other one is forgotten.
const MAX_MOMENTS: usize = 2048;

/// A longer search is drawn on a logarithmic axis, since most happens early.
const MAX_LINEAR_NODES: u64 = 200;

/// The moments at which a search's best cost or its bound changed.
#[derive(Debug, Default)]
pub(crate) struct History {
    moments: Vec<Moment>,
}

#[derive(Debug, Clone, Copy)]
struct Moment {
    nodes: u64,
    best: f64,
    bound: f64,
}

impl History {
    pub(crate) fn record(&mut self, progress: &Progress<'_>) {
        let Some(best) = progress.objective() else { return };
        let (best, bound) = (best.to_f64(), progress.lower_bound().to_f64());
        if self.moments.last().is_some_and(|last| (last.best, last.bound) == (best, bound)) {
            return;
        }
        if self.moments.len() == MAX_MOMENTS {
            self.moments = self.moments.iter().step_by(2).copied().collect();
        }
        self.moments.push(Moment { nodes: progress.nodes(), best, bound });
    }
}

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let (solution, stats) = (report.solution, report.solution.stats());
    page.section("search", "How the search went");
    let (Some(best), Some(bound)) = (solution.objective(), solution.lower_bound()) else {
        return page
            .paragraph("No search was needed: every candidate together already falls short.");
    };
    let found = match stats.nodes_to_best {
        0 => "before the first node".to_owned(),
        node => format!("at node {}", grouped(node)),
    };
    let end = match solution.stop_reason() {
        Some(reason) => {
            format!("It ended early ({reason}) with a lower bound of {}.", grouped(bound))
        }
        None if best == bound => "The lower bound meets it.".to_owned(),
        None => format!("Its lower bound is {}.", grouped(bound)),
    };
    page.paragraph(&format!(
        "The {} method took {} and {}, and reached {} {found}. {end}",
        report.method,
        text::duration(report.seconds),
        count(stats.nodes, "node"),
        report.budget(best),
    ));
    if !report.history.moments.is_empty() {
        let last = Moment { nodes: stats.nodes, best: best.to_f64(), bound: bound.to_f64() };
        chart(report, &[&report.history.moments[..], &[last]].concat(), last, page);
        page.caption("A node is one subproblem, in which some candidates are fixed in or out.");
    }
}

fn chart(report: &Report<'_>, moments: &[Moment], last: Moment, page: &mut Page) {
    let is_long = last.nodes > MAX_LINEAR_NODES;
    let place = |nodes: u64| if is_long { (nodes as f64 + 1.0).log10() } else { nodes as f64 };
    let x = if is_long {
        let ticks = [0].into_iter().chain((1..19).map(|power| 10u64.pow(power)));
        let end = place(last.nodes);
        Axis::new(-0.02 * end..1.02 * end, ticks.map(|nodes| (place(nodes), grouped(nodes))))
    } else {
        Axis::around([0.0, place(last.nodes)])
    };
    // A search starts from any selection and a bound of zero, which would flatten all the rest.
    let first = moments.partition_point(|moment| moment.nodes == 0 && last.nodes > 1);
    let moments = &moments[first..];
    let bounded = || moments.iter().filter(|m| m.bound > 0.0 || m.nodes == 0 || last.bound == 0.0);
    let y = Axis::around(moments.iter().map(|m| m.best).chain(bounded().map(|m| m.bound)));

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let at = |moment: &Moment, cost: f64| canvas.at(place(moment.nodes), cost);
        canvas.line(stairs(bounded().map(|moment| at(moment, moment.bound))), 2, AMBER)?;
        canvas.line(stairs(moments.iter().map(|moment| at(moment, moment.best))), 2, BLUE)?;
        canvas.dot(at(&last, last.bound), 5, AMBER)?;
        canvas.dot(at(&last, last.best), 3, BLUE)
    };
    let frame = Frame {
        height: 220,
        x: (x, if is_long { "Nodes, on a logarithmic scale" } else { "Nodes" }),
        y: (y, report.cost_heading()),
        grid: (false, true),
    };
    let legend = [
        (Symbol::Line, BLUE, "Best selection so far"),
        (Symbol::Line, AMBER, "Proved lower bound"),
    ];
    page.chart(&frame.draw(marks), "The best cost and the lower bound by node", &legend);
}
