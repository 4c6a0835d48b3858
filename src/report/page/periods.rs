//! Availability by period against the target.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::html::{Column, Key, Page, Symbol, Tone};
use crate::PeriodResult;
use crate::report::answer::Report;
use crate::report::figures::Figures;
use crate::report::percent::{self, allowance};
use crate::report::plot::axis::{Axis, Nines};
use crate::report::plot::chart::{
    AMBER, BLUE, Canvas, Chart, Drawn, INK, RED, SOFT, stairs, text_width,
};
use crate::report::terms::periods_of;
use crate::report::wording::{count, duration, grouped, period_noun, short};

/// More periods than this are shown by the tightest of each run of them.
const MAX_SHOWN: usize = 400;

/// Up to this many bars are wide enough for marks and figures.
const MAX_WIDE_BARS: usize = 13;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let (problem, figures) = (report.problem, report.figures());
    // What all the sites reach together says nothing where only the rules stand in the way.
    if report.cost().is_none() && figures.misses().is_none() {
        return;
    }
    let rows = figures.periods;
    let all: Vec<usize> = (0..rows.len()).collect();
    // One chart for each target and satellite.
    let chart_of = |row: usize| (problem.requirements[row].kind, rows[row].satellite());
    let charts: Vec<_> = all.chunk_by(|&a, &b| chart_of(a) == chart_of(b)).collect();
    let run = charts.iter().map(|own| own.len().div_ceil(MAX_SHOWN)).max().unwrap_or(1);
    let tightest = |run: &[usize]| {
        run.iter().copied().max_by_key(|&row| (!rows[row].is_met(), rows[row].load().to_bits()))
    };
    let of_satellite = |rows: &[usize]| rows.chunks(run).filter_map(tightest).collect();
    let shown: Vec<Vec<usize>> = charts.into_iter().map(of_satellite).collect();

    if problem.program().is_some() {
        page.section("periods", "Rows");
        page.paragraph("What the selection supplies to each row, against the row's demand.");
    } else {
        page.section("periods", "Availability by period");
        if let Some(lead) = lead(&figures) {
            page.paragraph(&lead);
        }
        let series = |&row: &usize| {
            let allowed = figures.target(row).map(|target| allowance(&target));
            let predicted = figures.independent().map(|outages| outages[row]);
            [rows[row].outage(), allowed, predicted, unseen(report, &rows[row])]
        };
        let nines = Nines::around(shown.iter().flatten().flat_map(series).flatten());
        for own in &shown {
            match chart_of(own[0]) {
                (Some(kind), Some(satellite)) => page.subheading(&format!(
                    "In {}, for the satellite at {satellite}",
                    periods_of(kind)
                )),
                (Some(kind), None) => page.subheading(&format!("In {}", periods_of(kind))),
                (None, Some(satellite)) => {
                    page.subheading(&format!("For the satellite at {satellite}"))
                }
                (None, None) => {}
            }
            chart(report, own, &nines, page);
        }
        page.caption(&nines.explanation());
        if problem.link().losses > 0 {
            page.caption("Each period is shown after the loss that hurts it most.");
        }
    }
    if run > 1 {
        let noun = period_noun(problem);
        page.caption(&format!("Of each {run} consecutive {noun}s, the tightest is shown."));
    }
    record_figures(&figures, page);
    table(&figures, &format!("Figures by {}", period_noun(problem)), &shown.concat(), page);
    if let Some(rest) = &report.validation {
        let fold = format!("Figures on the unseen samples, from {} on", rest.from);
        let figures = rest.figures();
        table(&figures, &fold, &Vec::from_iter(0..figures.periods.len()), page);
    }
}

fn lead(figures: &Figures<'_>) -> Option<String> {
    if figures.evaluation.is_none() {
        let lead = "This is what all the allowed sites reach together. No selection does better.";
        return Some(lead.to_owned());
    }
    let row = figures.tightest().filter(|_| figures.targeted && figures.misses().is_none())?;
    Some(format!(
        "Every period meets its target. The tightest is {}, which uses {} of the outage it is \
         allowed.",
        short(&figures.label(row)),
        share_used(&figures.periods[row]),
    ))
}

/// Rounded away from 100%, which is kept for a tie.
fn share_used(period: &PeriodResult) -> String {
    let share = period.load() * 100.0;
    match period.is_met() {
        true if share < 100.0 => format!("{}%", share.round().min(99.0)),
        true => "100%".to_owned(),
        false if share < 1e6 => format!("{}%", grouped(share.round().max(101.0))),
        false => "far over".to_owned(),
    }
}

/// A row's outage on the samples that were held back, if it had any.
fn unseen(report: &Report<'_>, row: &PeriodResult) -> Option<f64> {
    let same =
        |other: &&PeriodResult| (other.name(), other.satellite()) == (row.name(), row.satellite());
    report.validation.as_ref()?.figures().periods.iter().find(same)?.outage()
}

fn chart(report: &Report<'_>, shown: &[usize], nines: &Nines, page: &mut Page) {
    let figures = report.figures();
    let (periods, decimals) = (figures.periods, figures.decimals());
    let outage = |row: usize| periods[row].outage().unwrap_or(1.0);
    let allowed = |row: usize| figures.target(row).map_or(1.0, |target| allowance(&target));
    let predicted = |row: usize| figures.independent().map(|outages| outages[row]);
    let held_back = |row: usize| unseen(report, &periods[row]);
    let is_roomy = shown.len() <= MAX_WIDE_BARS;

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let at = |x: f64, outage: f64| canvas.at(x, nines.place(outage));
        let columns = || shown.iter().enumerate().map(|(column, &period)| (column as f64, period));
        // A lone bar would fill the chart.
        let half = (shown.len() as f64 * 0.06).min(0.43);
        for (x, period) in columns() {
            let colour = if periods[period].is_met() { BLUE } else { RED };
            let top = at(x + 0.5 - half, outage(period));
            let foot = canvas.at(x + 0.5 + half, f64::NEG_INFINITY);
            canvas.block([top, foot], colour.mix(if is_roomy { 0.22 } else { 0.6 }))?;
            canvas.block([(top.0, top.1 - 1), (foot.0, top.1 + 2)], colour)?;
            let fits = |figure: &&str| text_width(figure) <= foot.0 - top.0 + 4;
            let reached = figures.reached(period, decimals);
            let forms = [reached.as_str(), reached.trim_end_matches('%')];
            if let Some(figure) = forms.into_iter().find(fits).filter(|_| is_roomy) {
                // The figure moves up if the target's line would run through it.
                let (usual, line) = (foot.1 - 11, at(x, allowed(period)).1);
                let y =
                    if figures.targeted && (line - usual).abs() < 9 { line - 10 } else { usual };
                canvas.text(figure, ((top.0 + foot.0) / 2, y), HPos::Center, INK)?;
            }
        }
        let ends = |(x, period)| [at(x, allowed(period)), at(x + 1.0, allowed(period))];
        let mut target = stairs(columns().flat_map(ends));
        if shown.iter().all(|&row| allowed(row) == allowed(shown[0])) {
            target.drain(1..target.len() - 1);
        }
        if figures.targeted {
            canvas.dashes(target, INK)?;
        }
        let radius = if is_roomy { 4 } else { 2 };
        for (x, period) in columns() {
            predicted(period).map_or(Ok(()), |y| canvas.ring(at(x + 0.5, y), radius, SOFT))?;
            held_back(period).map_or(Ok(()), |y| canvas.dot(at(x + 0.5, y), radius + 1, AMBER))?;
        }
        Ok(())
    };
    let chart = Chart {
        height: 300,
        x: (Axis::names(shown.iter().map(|&period| periods[period].name())), ""),
        y: (nines.axis.clone(), "Availability"),
        grid: (false, true),
    };
    let is_met = |&row: &usize| periods[row].is_met();
    let legend = [
        (
            figures.targeted && shown.iter().any(is_met),
            Key::new(Symbol::Block, BLUE, "Meets the target"),
        ),
        (!shown.iter().all(is_met), Key::new(Symbol::Block, RED, "Misses the target")),
        (figures.targeted, Key::new(Symbol::Dashes, INK, "Target")),
        (
            figures.independent().is_some(),
            Key::new(Symbol::Ring, SOFT, "If the sites were independent"),
        ),
        (
            shown.iter().any(|&t| held_back(t).is_some()),
            Key::new(Symbol::Dot, AMBER, "On unseen samples"),
        ),
    ];
    let legend: Vec<_> = legend.into_iter().filter_map(|(used, key)| used.then_some(key)).collect();
    page.chart(&chart.draw(marks), "Availability in each period against its target", &legend);
}

fn record_figures(figures: &Figures<'_>, page: &mut Page) {
    let Some(evaluation) = figures.evaluation.filter(|it| it.timeline.is_some()) else { return };
    let (longest, remark) = match evaluation.longest_outage() {
        None => ("none".to_owned(), "the link is up in every sample".to_owned()),
        Some(outage) => {
            let samples = count(outage.samples(), "sample");
            match outage.duration() {
                Some(length) => (duration(length.as_secs_f64()), samples),
                None => (samples, "with the link down".to_owned()),
            }
        }
    };
    let mut tiles = Vec::new();
    if let Some((outages, (_, reached))) = figures.independent().zip(figures.worst()) {
        let predicted = percent::of_outage(outages.iter().copied().fold(0.0, f64::max));
        tiles.push((
            "Worst period if independent",
            predicted,
            format!("the record gives {reached}"),
        ));
    }
    let intact = if figures.problem.link().losses > 0 { ", with no site lost" } else { "" };
    tiles.push(("Longest outage", longest, remark + intact));
    let remark = || "with the weather known in advance".to_owned();
    tiles
        .extend(evaluation.handovers().map(|count| ("Fewest handovers", grouped(count), remark())));
    page.tiles(&tiles);
}

fn table(figures: &Figures<'_>, fold: &str, shown: &[usize], page: &mut Page) {
    let mut columns = match figures.problem.program() {
        Some(_) => vec![Column::Words("Row"), Column::Figures("Sum"), Column::Figures("Demand")],
        None => vec![Column::Words("Period"), Column::Figures("Availability")],
    };
    columns.extend(figures.errors().map(|_| Column::Figures("Standard error")));
    if figures.target(0).is_some() {
        columns.extend([Column::Figures("Target"), Column::Figures("Allowed outage used")]);
    }
    columns.extend(figures.independent().map(|_| Column::Figures("If independent")));
    columns.extend(figures.targeted.then_some(Column::Figures("Verdict")));

    let decimals = figures.decimals();
    let line = |&row: &usize| {
        let result = &figures.periods[row];
        let mut cells = vec![figures.label(row), figures.reached(row, decimals)];
        cells.extend(figures.errors().map(|errors| percent::error(errors[row])));
        match figures.target(row) {
            Some(target) => cells.extend([percent::exact(&target), share_used(result)]),
            None => cells.extend(figures.targeted.then(|| result.target().to_string())),
        }
        cells.extend(figures.independent().map(|outages| percent::of_outage(outages[row])));
        let (tone, verdict) =
            if result.is_met() { (Tone::Plain, "met") } else { (Tone::Bad, "missed") };
        cells.extend(figures.targeted.then(|| verdict.to_owned()));
        (tone, cells)
    };
    page.table(Some(fold), &columns, shown.iter().map(line));
}
