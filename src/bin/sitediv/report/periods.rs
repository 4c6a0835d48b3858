//! Availability by period against the target.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;
use site_diversity::PeriodResult;

use super::Report;
use super::axis::{Axis, Nines};
use super::chart::{AMBER, BLUE, Canvas, Drawn, Frame, INK, RED, SOFT, stairs, text_width};
use super::html::{Column, Page, Symbol, Tone};
use super::wording::{self, allowance, count, grouped};
use crate::{percent, text};

/// More periods than this are shown by the tightest of each run of them.
const MAX_SHOWN: usize = 400;

/// Up to this many bars are wide enough for marks and figures.
const MAX_WIDE_BARS: usize = 13;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let periods = report.solution.periods();
    let run = periods.len().div_ceil(MAX_SHOWN).max(1);
    let tightest_of_run = |(number, members): (usize, &[PeriodResult])| {
        let key = |&index: &usize| (!members[index].is_met(), members[index].load().to_bits());
        number * run + (0..members.len()).max_by_key(key).unwrap_or(0)
    };
    let shown: Vec<usize> = periods.chunks(run).enumerate().map(tightest_of_run).collect();
    let reached = wording::reached(report.problem, periods);

    if report.problem.program().is_some() {
        page.section("periods", "Rows");
        page.paragraph("What the selection supplies to each row, against the row's demand.");
    } else {
        page.section("periods", "Availability by period");
        page.paragraph(&lead(report));
        chart(report, &shown, &reached, page);
    }
    if run > 1 {
        let noun = report.period_noun();
        page.caption(&format!("Of each {run} consecutive {noun}s, the tightest is shown."));
    }
    record_figures(report, page);
    table(report, &shown, &reached, page);
    unseen_table(report, page);
}

fn lead(report: &Report<'_>) -> String {
    let solution = report.solution;
    let Some(tightest) = solution.tightest_period().filter(|_| solution.objective().is_some())
    else {
        return "This is what all the allowed sites reach together. No selection does better."
            .into();
    };
    format!(
        "Every period meets its target. The tightest is {}, which uses {} of the outage it is \
         allowed.",
        tightest.name(),
        share_used(tightest),
    )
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

/// On a record with a selection, the outages that independent sites would have.
fn independent<'a>(report: &Report<'a>) -> Option<&'a [f64]> {
    report.solution.objective().and(report.studies.evaluation.independent_outages())
}

/// How a period fared on the samples that were held back, if it had any.
fn unseen<'a>(report: &Report<'a>, period: usize) -> Option<&'a PeriodResult> {
    let name = &report.problem.period_names()[period];
    report.validation?.1.periods().iter().find(|result| result.name() == name)
}

fn chart(report: &Report<'_>, shown: &[usize], reached: &[String], page: &mut Page) {
    let periods = report.solution.periods();
    let outage = |period: usize| periods[period].outage().unwrap_or(1.0);
    let allowed = |period: usize| report.problem.target(period).map_or(1.0, |t| allowance(&t));
    let predicted = |period: usize| independent(report).map(|outages| outages[period]);
    let held_back = |period: usize| unseen(report, period).and_then(PeriodResult::outage);
    let all = |&t: &usize| [Some(outage(t)), Some(allowed(t)), predicted(t), held_back(t)];
    let nines = Nines::around(shown.iter().flat_map(all).flatten());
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
            let figures = [reached[period].as_str(), reached[period].trim_end_matches('%')];
            if let Some(figure) = figures.into_iter().find(fits).filter(|_| is_roomy) {
                canvas.text(figure, ((top.0 + foot.0) / 2, foot.1 - 11), HPos::Center, INK)?;
            }
        }
        let ends = |(x, period)| [at(x, allowed(period)), at(x + 1.0, allowed(period))];
        let mut target = stairs(columns().flat_map(ends));
        if report.common_target().is_some() {
            target.drain(1..target.len() - 1);
        }
        canvas.dashes(target, INK)?;
        let radius = if is_roomy { 4 } else { 2 };
        for (x, period) in columns() {
            predicted(period).map_or(Ok(()), |y| canvas.ring(at(x + 0.5, y), radius, SOFT))?;
            held_back(period).map_or(Ok(()), |y| canvas.dot(at(x + 0.5, y), radius + 1, AMBER))?;
        }
        Ok(())
    };
    let frame = Frame {
        height: 300,
        x: (Axis::names(shown.iter().map(|&period| periods[period].name())), ""),
        y: (nines.axis.clone(), "Availability"),
        grid: (false, true),
    };
    let legend = [
        (periods.iter().any(PeriodResult::is_met), (Symbol::Block, BLUE, "Meets the target")),
        (!periods.iter().all(PeriodResult::is_met), (Symbol::Block, RED, "Misses the target")),
        (true, (Symbol::Dashes, INK, "Target")),
        (independent(report).is_some(), (Symbol::Ring, SOFT, "If the sites were independent")),
        (shown.iter().any(|&t| held_back(t).is_some()), (Symbol::Dot, AMBER, "On unseen samples")),
    ];
    let legend: Vec<_> = legend.into_iter().filter_map(|(used, key)| used.then_some(key)).collect();
    page.chart(&frame.draw(marks), "Availability in each period against its target", &legend);
    page.caption(&nines.explanation());
}

fn record_figures(report: &Report<'_>, page: &mut Page) {
    let evaluation = &report.studies.evaluation;
    let (Some(outages), Some(handovers), Some((_, reached))) = (
        independent(report),
        evaluation.handovers(),
        wording::worst(report.problem, evaluation.periods()),
    ) else {
        return;
    };
    let predicted = percent::of_outage(outages.iter().copied().fold(0.0, f64::max));
    let (longest, remark) = match evaluation.longest_outage() {
        None => ("none".to_owned(), "some site is clear in every sample".to_owned()),
        Some(outage) => {
            let samples = count(outage.samples(), "sample");
            match outage.duration() {
                Some(length) => (text::duration(length.as_secs_f64()), samples),
                None => (samples, "with every site blocked".to_owned()),
            }
        }
    };
    page.tiles(&[
        ("Worst period if independent", predicted, format!("the record gives {reached}")),
        ("Longest outage", longest, remark),
        ("Fewest handovers", grouped(handovers), "with the weather known in advance".to_owned()),
    ]);
}

fn table(report: &Report<'_>, shown: &[usize], reached: &[String], page: &mut Page) {
    let periods = report.solution.periods();
    let mut columns = match report.problem.program() {
        Some(_) => vec![Column::Words("Row"), Column::Figures("Sum"), Column::Figures("Demand")],
        None => vec![
            Column::Words("Period"),
            Column::Figures("Availability"),
            Column::Figures("Target"),
            Column::Figures("Allowed outage used"),
        ],
    };
    columns.extend(independent(report).map(|_| Column::Figures("If independent")));
    columns.push(Column::Figures("Verdict"));

    let row = |&period: &usize| {
        let (result, target) = (&periods[period], report.problem.target(period));
        let mut cells = vec![result.name().to_owned(), reached[period].clone()];
        match &target {
            Some(target) => cells.extend([percent::exact(target), share_used(result)]),
            None => cells.push(result.target().to_string()),
        }
        cells.extend(independent(report).map(|outages| percent::of_outage(outages[period])));
        with_verdict(result, cells)
    };
    let fold = format!("Figures by {}", report.period_noun());
    page.table(Some(&fold), &columns, shown.iter().map(row));
}

fn unseen_table(report: &Report<'_>, page: &mut Page) {
    let Some((date, held_back)) = report.validation else { return };
    let columns =
        [Column::Words("Period"), Column::Figures("Availability"), Column::Figures("Verdict")];
    let row = |result: &PeriodResult| {
        let reached = wording::one(report.problem, result).unwrap_or_default();
        with_verdict(result, vec![result.name().to_owned(), reached])
    };
    let fold = format!("Figures on the unseen samples, from {date} on");
    page.table(Some(&fold), &columns, held_back.periods().iter().map(row));
}

fn with_verdict(result: &PeriodResult, mut cells: Vec<String>) -> (Tone, Vec<String>) {
    let (tone, verdict) =
        if result.is_met() { (Tone::Plain, "met") } else { (Tone::Bad, "missed") };
    cells.push(verdict.to_owned());
    (tone, cells)
}
