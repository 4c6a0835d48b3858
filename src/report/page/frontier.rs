//! What each budget buys.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, WHITE};

use super::html::{Column, Key, Page, Symbol, Tone};
use super::studies::Studies;
use crate::report::answer::Report;
use crate::report::percent::{self, allowance};
use crate::report::plot::axis::{Axis, Nines};
use crate::report::plot::chart::{AMBER, BLUE, Canvas, Chart, Drawn, GREY, INK, WIDTH, stairs};
use crate::report::wording::{count, grouped, some_names};
use crate::study::Point;
use crate::{Solution, Status};

/// The most points that the table lists, around the answer.
const MAX_ROWS: usize = 60;

/// With more points than this, the dots shrink.
const MAX_LARGE_DOTS: usize = 60;

/// A network is worth a mention if its outage is below this share of the answer's.
const NOTABLY_SAFER: f64 = 0.95;

pub(super) fn write(report: &Report<'_>, studies: &Studies, page: &mut Page) {
    let Some(frontier) = &studies.frontier else { return };
    let points = frontier.points();
    page.section("frontier", "What each budget buys");
    if points.is_empty() {
        if frontier.is_complete() {
            page.paragraph("No selection within reach has any availability in its worst period.");
        }
    } else {
        page.paragraph(&lead(report, points));
        chart(report, points, page);
        let reach = studies.max_cost.as_ref().filter(|_| frontier.is_complete());
        let reach =
            reach.map_or_else(String::new, |cost| format!(", up to {}", report.budget(cost)));
        page.caption(&format!(
            "Each point is the highest worst-period availability for its budget{reach}."
        ));
    }
    if let Some(reason) = frontier.stop_reason() {
        let proved = match points.iter().rfind(|point| point.is_proven()) {
            Some(last) => format!("It is proved up to {}.", report.budget(last.cost())),
            None => "No point is proved.".to_owned(),
        };
        page.caution(&format!(
            "This study ended early ({reason}). {proved} Any further point is a real selection, \
             but a better one may exist, and points may be missing."
        ));
    }
    if !points.is_empty() {
        table(report, points, page);
    }
}

/// How many points cost no more than the answer; all of them if there is no answer.
fn affordable(report: &Report<'_>, points: &[Point]) -> usize {
    let cost = report.cost();
    points.partition_point(|point| cost.is_none_or(|cost| point.cost() <= cost))
}

fn lead(report: &Report<'_>, points: &[Point]) -> String {
    let buys = |point: &Point| {
        let certainty = if point.is_proven() { "" } else { "at least " };
        let reached = percent::of_outage(point.outage());
        format!("{certainty}{reached} with {}", report.budget(point.cost()))
    };
    let (within, beyond) = points.split_at(affordable(report, points));
    let Some(cost) = report.cost() else {
        let best = within.last().map(buys).unwrap_or_default();
        return format!("The target is out of reach, but the worst period can have {best}.");
    };
    let cheaper = within.iter().rfind(|point| point.cost() < cost);
    let same = within.last().filter(|point| point.cost() == cost);
    let steps: Vec<_> = [cheaper, same, beyond.first()].into_iter().flatten().map(buys).collect();
    let mut lead = format!("In its worst period, the best network reaches {}.", steps.join("; "));

    let answer = report.figures().worst_outage();
    let is_safer = same.is_some_and(|point| point.outage() < answer * NOTABLY_SAFER);
    let is_optimal = report.solution.map(Solution::status) == Some(Status::Optimal);
    if is_safer
        && is_optimal
        && report.figures().common_target().is_some()
        && report.margin().is_none()
    {
        lead += " So a network as cheap as this answer has more margin: “sitediv solve --best-margin” chooses it.";
    }
    lead
}

fn chart(report: &Report<'_>, points: &[Point], page: &mut Page) {
    let target = report.figures().common_target().map(|target| allowance(&target));
    let answer = report.cost().map(|cost| (cost.to_f64(), report.figures().worst_outage()));
    let pair = |point: &Point| (point.cost().to_f64(), point.outage());
    let pairs = || points.iter().map(pair).chain(answer);
    let nines = Nines::around(pairs().map(|pair| pair.1).chain(target));

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let at = |(cost, outage): (f64, f64)| canvas.at(cost, nines.place(outage));
        if let Some(target) = target {
            canvas
                .dashes(vec![at((f64::NEG_INFINITY, target)), at((f64::INFINITY, target))], INK)?;
        }
        // A step says that nothing between two points does better, which only a proof can say.
        let proven = points.iter().filter(|point| point.is_proven());
        canvas.line(stairs(proven.map(pair).map(at)), 2, BLUE.mix(0.35))?;
        let radius = if points.len() <= MAX_LARGE_DOTS { 4 } else { 2 };
        let mut dots: Vec<_> = points.iter().map(|p| (at(pair(p)), p.is_proven())).collect();
        dots.dedup();
        for (pixel, proven) in dots {
            if proven {
                canvas.dot(pixel, radius, BLUE)?;
            } else {
                canvas.dot(pixel, radius + 1, WHITE)?;
                canvas.ring(pixel, radius + 1, GREY)?;
            }
        }
        let Some((x, y)) = answer.map(at) else { return Ok(()) };
        canvas.ring((x, y), 8, AMBER)?;
        // The stairs rise to the right, which leaves room above on the left and below on the right.
        if x > WIDTH as i32 / 4 {
            canvas.text("This answer", (x - 13, (y - 13).max(8)), HPos::Right, INK)
        } else {
            canvas.text("This answer", (x + 13, y + 15), HPos::Left, INK)
        }
    };
    let heading = report.cost_heading();
    let chart = Chart {
        height: 340,
        x: (Axis::around(pairs().map(|pair| pair.0)), &heading),
        y: (nines.axis.clone(), "Availability in the worst period"),
        grid: (false, true),
    };
    let mut legend = Vec::new();
    if points.iter().any(Point::is_proven) {
        legend.push(Key::new(Symbol::Dot, BLUE, "Proved best for its budget"));
    }
    if !points.iter().all(Point::is_proven) {
        legend.push(Key::new(Symbol::Ring, GREY, "Best found, not proved"));
    }
    legend.extend(target.map(|_| Key::new(Symbol::Dashes, INK, "Target")));
    page.chart(&chart.draw(marks), "The best worst-period availability for each budget", &legend);
}

fn table(report: &Report<'_>, points: &[Point], page: &mut Page) {
    let first = (affordable(report, points).saturating_sub(MAX_ROWS / 2))
        .min(points.len().saturating_sub(MAX_ROWS));
    let listed = &points[first..points.len().min(first + MAX_ROWS)];
    let row = |point: &Point| {
        let tone = match point.is_proven() {
            _ if Some(point.cost()) == report.cost() => Tone::Marked,
            true => Tone::Plain,
            false => Tone::Doubt,
        };
        let cells = vec![
            grouped(point.cost()),
            percent::of_outage(point.outage()),
            if point.is_proven() { "proved" } else { "unproven" }.to_owned(),
            some_names(point.selected_names().iter().map(String::as_str), 15),
        ];
        (tone, cells)
    };
    let heading = report.cost_heading();
    let columns = [
        Column::Figures(&heading),
        Column::Figures("Worst period"),
        Column::Figures("Status"),
        Column::Words("Selection"),
    ];
    let fold = match points.len() {
        all if all > MAX_ROWS => format!("Figures for {MAX_ROWS} of the {}", count(all, "point")),
        _ => "Figures and selections by budget".to_owned(),
    };
    page.table(Some(&fold), &columns, listed.iter().map(row));
}
