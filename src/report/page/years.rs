//! A record's years: each by itself, and each left out of the design in turn.

use plotters::style::Color;

use super::html::{Column, Key, Page, Symbol, Tone};
use crate::report::answer::Report;
use crate::report::percent::allowance;
use crate::report::plot::axis::{Axis, Nines};
use crate::report::plot::chart::{BLUE, Canvas, Chart, Drawn, GREY, INK, RED};
use crate::report::wording::{count, sentence};
use crate::report::years;

pub(super) fn each(report: &Report<'_>, page: &mut Page) {
    let figures = report.figures();
    let all = years::each(&figures);
    if all.is_empty() {
        return;
    }
    page.section("years", "Year by year");
    let held = years::held(&figures).map(|held| format!("{held}. ")).unwrap_or_default();
    page.paragraph(&format!(
        "{held}A period of one year has fewer samples than the same period of all years, and so \
         varies more."
    ));

    let target = figures.common_target().map(|target| allowance(&target));
    let outages = |column: usize| all[column].1.periods.iter().filter_map(|row| row.outage());
    let nines = Nines::around((0..all.len()).flat_map(outages).chain(target));
    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let at = |x: f64, outage: f64| canvas.at(x, nines.place(outage));
        if let Some(target) = target {
            canvas.dashes(vec![at(f64::NEG_INFINITY, target), at(f64::INFINITY, target)], INK)?;
        }
        for (column, (year, own)) in all.iter().enumerate() {
            let x = column as f64 + 0.5;
            let mut dots: Vec<_> = outages(column).map(|outage| at(x, outage)).collect();
            dots.sort_unstable();
            dots.dedup();
            dots.into_iter().try_for_each(|dot| canvas.dot(dot, 3, GREY.mix(0.8)))?;
            let colour = if year.is_met() || !own.targeted { BLUE } else { RED };
            canvas.dot(at(x, own.worst_outage()), 5, colour)?;
        }
        Ok(())
    };
    let names: Vec<_> = all.iter().map(|(year, _)| year.year().to_string()).collect();
    let chart = Chart {
        height: 280,
        x: (Axis::names(names.iter().map(String::as_str)), ""),
        y: (nines.axis.clone(), "Availability"),
        grid: (false, true),
    };
    let mut legend = vec![Key::new(Symbol::Dot, BLUE, "Worst period")];
    if figures.targeted && all.iter().any(|(year, _)| !year.is_met()) {
        legend.push(Key::new(Symbol::Dot, RED, "The same, in a year that misses the target"));
    }
    legend.push(Key::new(Symbol::Dot, GREY, "Other periods"));
    legend.extend(target.map(|_| Key::new(Symbol::Dashes, INK, "Target")));
    page.chart(&chart.draw(marks), "The availability of each period in each year", &legend);

    let mut columns = vec![Column::Words("Year"), Column::Words("Worst period")];
    columns.extend([Column::Figures("Availability"), Column::Figures("Samples")]);
    columns.extend(figures.targeted.then_some(Column::Words("Target")));
    let rows = all.iter().map(|(year, own)| {
        (
            if year.is_met() || !own.targeted { Tone::Plain } else { Tone::Bad },
            years::cells(year, own),
        )
    });
    page.table(Some("Figures by year"), &columns, rows);
}

pub(super) fn held_out(report: &Report<'_>, page: &mut Page) {
    let Some(study) = report.held_out() else { return };
    page.section("held-out", "In years that the design never saw");
    page.paragraph(&format!(
        "Each of the {} was left out in turn, and judged the best network that the same budget \
         buys on the others. {}",
        count(study.years().len(), "year"),
        years::price(report.problem, study).unwrap_or_default(),
    ));
    study.shortfall().iter().for_each(|why| page.caution(&sentence(why)));
    if let Some(reason) = study.stop_reason() {
        page.caution(&format!("This study ended early ({reason})."));
    }
    if study.periods().is_empty() {
        return;
    }
    let bound = format!("Lower bound at {}", years::confidence(study));
    let mut columns = vec![Column::Words("Period")];
    columns.extend(["To expect", &bound, "Target", "Verdict"].map(Column::Figures));
    let tones =
        study.periods().iter().map(|row| if row.is_supported() { Tone::Plain } else { Tone::Bad });
    page.table(None, &columns, tones.zip(years::estimates(report.problem, study)));
    page.caption(
        "These figures are estimates, and no part of the proof. They bound the mean over many \
         years, and take the years to come to be like those of the record.",
    );
}
