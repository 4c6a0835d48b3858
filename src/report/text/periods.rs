//! How a selection fares in each period.

use jiff::Timestamp;

use super::layout::{Align, columns};
use crate::report::figures::Figures;
use crate::report::percent;
use crate::report::traffic::counts_data;
use crate::report::wording::{count, duration, short};
use crate::study::Outage;

/// The table of periods, then the tightest one and what a record adds.
pub(super) fn text(figures: &Figures<'_>) -> String {
    if figures.problem.program().is_some() {
        return rows(figures);
    }
    let decimals = figures.decimals();
    format!("\n{}\n{}{}", table(figures, decimals), summary(figures, decimals), timeline(figures))
}

fn table(figures: &Figures<'_>, decimals: usize) -> String {
    let (problem, tightest) = (figures.problem, figures.tightest());
    let mut headings = vec![("period", Align::Left)];
    headings.extend(figures.periods[0].satellite().map(|_| ("satellite", Align::Left)));
    headings.push((if counts_data(problem) { "delivered" } else { "availability" }, Align::Right));
    headings.extend(figures.errors().map(|_| ("error", Align::Right)));
    headings.extend(figures.targeted.then_some(("target", Align::Right)));
    headings.extend(figures.independent().map(|_| ("if independent", Align::Right)));
    headings.extend(problem.record().map(|_| ("samples", Align::Right)));
    headings.push(("", Align::Left));
    let line = |row: usize| {
        let result = &figures.periods[row];
        let mut cells = vec![result.name().to_owned()];
        cells.extend(result.satellite().map(|satellite| satellite.to_string()));
        cells.push(figures.reached(row, decimals));
        cells.extend(figures.errors().map(|errors| percent::error(errors[row])));
        cells.extend(figures.target(row).as_ref().map(percent::exact));
        cells.extend(figures.independent().map(|all| percent::reached(all[row], None, decimals)));
        cells.extend(problem.record().map(|_| figures.samples(row).unwrap_or(0).to_string()));
        let mark = match (result.is_met(), tightest == Some(row)) {
            (false, _) => "missed",
            (true, true) if figures.targeted => "tightest",
            (true, true) => "worst",
            (true, false) => "",
        };
        cells.push(mark.to_owned());
        cells
    };
    columns(&headings, (0..figures.periods.len()).map(line))
}

fn summary(figures: &Figures<'_>, decimals: usize) -> String {
    let Some(row) = figures.tightest() else { return String::new() };
    let (name, reached) = (short(&figures.label(row)), figures.reached(row, decimals));
    let mut line = match figures.target(row).as_ref().map(percent::exact) {
        Some(target) => format!("Tightest period: {name}, {reached} against {target}"),
        None => format!("Worst period: {name}, {reached}"),
    };
    if let Some(outages) = figures.independent() {
        let predicted = percent::reached(outages[row], None, decimals);
        line += &format!(" (independent sites would give {predicted})");
    }
    line + "\n"
}

fn timeline(figures: &Figures<'_>) -> String {
    let Some(evaluation) = figures.evaluation.filter(|it| it.timeline.is_some()) else {
        return String::new();
    };
    let mut longest = evaluation.longest_outage().map_or_else(|| "none".to_owned(), outage);
    if let (Some(gaps @ 1..), Some(_)) = (evaluation.gaps(), evaluation.longest_outage()) {
        longest += &format!("; not followed across the record's {}", count(gaps, "gap"));
    }
    let intact = if figures.problem.link().losses > 0 { " with no site lost" } else { "" };
    let handovers = evaluation.handovers().map(|count| format!("Fewest handovers: {count}\n"));
    format!("Longest outage{intact}: {longest}\n{}", handovers.unwrap_or_default())
}

/// A covering program may have thousands of rows, and only the missed ones are news.
fn rows(figures: &Figures<'_>) -> String {
    let missed = figures.missed();
    if missed.is_empty() {
        return format!("\nRows covered: {0} of {0}\n", figures.periods.len());
    }
    let rows = missed.into_iter().map(|row| {
        let demand = figures.problem.program().and_then(|program| program.demand(row));
        vec![figures.label(row), figures.reached(row, 0), demand.unwrap_or_default().to_string()]
    });
    let headings = [("missed row", Align::Left), ("sum", Align::Right), ("demand", Align::Right)];
    format!("\n{}", columns(&headings, rows))
}

fn outage(outage: Outage) -> String {
    let mut text = count(outage.samples(), "sample");
    if let Some(length) = outage.duration() {
        text = format!("{} ({text})", duration(length.as_secs_f64()));
    }
    if let Some(start) = outage.start().and_then(|start| Timestamp::from_second(start).ok()) {
        text += &format!(" from {}", start.strftime("%Y-%m-%d %H:%M"));
    }
    text
}
