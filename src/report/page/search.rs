//! The search's progress: how the best selection and the lower bound closed in on each other.

use super::html::{Key, Page, Symbol};
use crate::report::answer::Report;
use crate::report::history::Moment;
use crate::report::plot::axis::Axis;
use crate::report::plot::chart::{AMBER, BLUE, Canvas, Chart, Drawn, stairs};
use crate::report::wording::{count, duration, grouped};

/// A longer search is drawn on a logarithmic axis, since most happens early.
const MAX_LINEAR_NODES: u64 = 200;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    // A study takes many searches, and no one of them tells its course.
    let is_one_search = report.held_out().is_none() && report.max_cost().is_none();
    let Some(solution) = report.solution.filter(|_| is_one_search) else { return };
    let stats = solution.stats();
    page.section("search", "How the search went");
    let who = report.method.as_ref().map_or("search".to_owned(), |name| format!("{name} method"));
    let time = report.elapsed.map(|time| format!("{} and ", duration(time.as_secs_f64())));
    let took = format!("The {who} took {}{}", time.unwrap_or_default(), count(stats.nodes, "node"));
    let Some(bound) = solution.lower_bound() else {
        return page.paragraph(&match report.figures().misses() {
            Some(_) => "No search was needed: every candidate together already falls short.".into(),
            None => format!("{took} to rule out every selection."),
        });
    };
    let best = solution.objective();
    let reached = match (best.map(|best| report.budget(best)), stats.nodes_to_best) {
        (None, _) => "found no selection".to_owned(),
        (Some(best), 0) => format!("reached {best} before the first node"),
        (Some(best), node) => format!("reached {best} at node {}", grouped(node)),
    };
    let end = match solution.stop_reason() {
        Some(reason) => {
            format!("It ended early ({reason}) with a lower bound of {}.", grouped(bound))
        }
        None if best == Some(bound) => "The lower bound meets it.".to_owned(),
        None => format!("Its lower bound is {}.", grouped(bound)),
    };
    page.paragraph(&format!("{took}, and {reached}. {end}"));
    if let Some(history) = report.history.filter(|history| !history.moments.is_empty()) {
        let best = best.map(|best| best.to_f64());
        let last = Moment { nodes: stats.nodes, best, bound: bound.to_f64() };
        page.fold("The best cost and the lower bound, node by node", |page| {
            chart(report, &[&history.moments[..], &[last]].concat(), last, page);
            page.caption("A node is one subproblem, in which some candidates are fixed in or out.");
        });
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
    let y = Axis::around(moments.iter().filter_map(|m| m.best).chain(bounded().map(|m| m.bound)));

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let at = |moment: &Moment, cost: f64| canvas.at(place(moment.nodes), cost);
        canvas.line(stairs(bounded().map(|moment| at(moment, moment.bound))), 2, AMBER)?;
        canvas.line(stairs(moments.iter().filter_map(|m| Some(at(m, m.best?)))), 2, BLUE)?;
        canvas.dot(at(&last, last.bound), 5, AMBER)?;
        last.best.map_or(Ok(()), |best| canvas.dot(at(&last, best), 3, BLUE))
    };
    let heading = report.cost_heading();
    let chart = Chart {
        height: 220,
        x: (x, if is_long { "Nodes, on a logarithmic scale" } else { "Nodes" }),
        y: (y, &heading),
        grid: (false, true),
    };
    let legend = [
        Key::new(Symbol::Line, BLUE, "Best selection so far"),
        Key::new(Symbol::Line, AMBER, "Proved lower bound"),
    ];
    page.chart(&chart.draw(marks), "The best cost and the lower bound by node", &legend);
}
