//! The sites' outages as a heat map.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::html::{Key, Page, Symbol};
use crate::OutageTable;
use crate::report::answer::Report;
use crate::report::plot::axis::Axis;
use crate::report::plot::chart::{BLUE, Canvas, Chart, Drawn, INK, SOFT};
use crate::report::wording::{count, grouped, shortened};

/// Up to this many sites all get a row.
const MAX_ROWS: usize = 40;

/// Of more sites than that, this many that were not chosen stand beside those that were.
const RIVALS: usize = 15;

/// More periods than this are averaged in runs.
const MAX_COLUMNS: usize = 73;

/// Up to this many columns have room for their figures.
const MAX_LABELLED: usize = 18;

const ROW_HEIGHT: u32 = 20;

/// From no outage to the highest shown: sunlight to heavy cloud, darker all the way.
const SHADES: [[f64; 3]; 4] =
    [[255.0, 250.0, 225.0], [196.0, 224.0, 222.0], [104.0, 152.0, 192.0], [36.0, 56.0, 100.0]];

fn shade(share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * (SHADES.len() - 1) as f64;
    let from = (place as usize).min(SHADES.len() - 2);
    let mix = |channel: usize| {
        let (low, high) = (SHADES[from][channel], SHADES[from + 1][channel]);
        (low + (high - low) * (place - from as f64)).round() as u8
    };
    RGBColor(mix(0), mix(1), mix(2))
}

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let of_record = report.problem.record().and_then(|record| record.to_table().ok());
    let Some(table) = report.problem.table().or(of_record.as_ref()) else { return };
    let (sites, periods) = (table.site_names().len(), table.period_names().len());
    let rows = rows(report, table);
    let run = periods.div_ceil(MAX_COLUMNS);

    page.section("outages", "Outage of each site");
    let chosen = rows.iter().filter(|&&site| report.is_chosen(site)).count();
    let which = match (rows.len() < sites, chosen) {
        (false, 0) => "The sites stand".to_owned(),
        (false, _) => "The chosen sites come first, then the others, each".to_owned(),
        (true, 0) => format!("Of {} sites, the clearest {} stand", grouped(sites), rows.len()),
        (true, _) => format!(
            "Of {} sites, {chosen} that were chosen are shown, then the clearest {}, each",
            grouped(sites),
            count(rows.len() - chosen, "other")
        ),
    };
    page.paragraph(&format!(
        "The share of the time that a site alone is blocked, in percent. {which} by rising mean \
         outage."
    ));
    chart(report, table, &rows, run, page);
    if run > 1 {
        page.caption(&format!("Each column is the mean of {run} consecutive periods."));
    }
}

fn mean(table: &OutageTable, site: usize, periods: std::ops::Range<usize>) -> f64 {
    let outages = periods.map_while(|period| table.outage(site, period));
    let (sum, count) = outages.fold((0.0, 0.0), |(sum, n), p| (sum + p.to_f64(), n + 1.0));
    sum / count
}

fn rows(report: &Report<'_>, table: &OutageTable) -> Vec<usize> {
    let (sites, periods) = (table.site_names().len(), table.period_names().len());
    let mut order: Vec<_> = (0..sites).map(|site| (mean(table, site, 0..periods), site)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (chosen, others): (Vec<_>, Vec<_>) =
        order.into_iter().map(|entry| entry.1).partition(|&site| report.is_chosen(site));
    let rivals = if sites <= MAX_ROWS { MAX_ROWS } else { RIVALS };
    chosen.into_iter().take(MAX_ROWS).chain(others.into_iter().take(rivals)).collect()
}

/// Only a site that is never blocked shows as zero.
fn figure(percent: f64, decimals: usize) -> String {
    let least = 0.1f64.powi(decimals as i32);
    if percent > 0.0 && percent <= least / 2.0 {
        format!("<{least:.decimals$}")
    } else {
        format!("{percent:.decimals$}")
    }
}

fn chart(report: &Report<'_>, table: &OutageTable, rows: &[usize], run: usize, page: &mut Page) {
    let starts = || (0..table.period_names().len()).step_by(run);
    let cells =
        |&site: &usize| starts().map(|first| mean(table, site, first..first + run)).collect();
    let cells: Vec<Vec<f64>> = rows.iter().map(cells).collect();
    let highest = cells.iter().flatten().copied().fold(0.0, f64::max);
    // Rain blocks a link for a few percent of the time, and cloud for tens.
    let full = [0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5].into_iter().find(|&top| highest <= top);
    let full = full.unwrap_or(1.0);
    let decimals = [0.2, 0.01, 0.001].iter().filter(|&&top| full <= top).count();
    let (columns, height) = (starts().count() as f64, rows.len() as f64);

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        for (row, (&site, outages)) in rows.iter().zip(&cells).enumerate() {
            let top = height - row as f64;
            for (column, &outage) in outages.iter().enumerate() {
                let (from, to) =
                    (canvas.at(column as f64, top), canvas.at(column as f64 + 1.0, top - 1.0));
                canvas.block([from, (to.0 - 1, to.1 - 1)], shade(outage / full))?;
                if outages.len() <= MAX_LABELLED {
                    let middle = ((from.0 + to.0) / 2, (from.1 + to.1) / 2);
                    let colour = if outage / full > 0.7 { WHITE } else { INK };
                    let figure = figure(outage * 100.0, decimals);
                    canvas.text(&figure, middle, HPos::Center, colour)?;
                }
            }
            if report.is_chosen(site) {
                let (x, y) = canvas.at(0.0, top - 0.5);
                canvas.dot((x - 8, y), 3, BLUE)?;
            }
        }
        // A key to the shades, in the room that the chart keeps above the cells.
        let (right, steps) = (canvas.at(columns, height).0, 25);
        let left = right - 40 - 6 * steps;
        for step in 0..steps {
            let colour = shade(f64::from(step) / f64::from(steps - 1));
            canvas.block([(left + 6 * step, 8), (left + 6 * step + 6, 18)], colour)?;
        }
        canvas.text("0%", (left - 6, 13), HPos::Right, SOFT)?;
        canvas.text(&format!("{}%", full * 100.0), (right, 13), HPos::Right, SOFT)
    };
    // The spaces, which do not collapse, keep the names clear of the dots.
    let name = |site: usize| shortened(&table.site_names()[site], 36) + "\u{a0}\u{a0}\u{a0}";
    let names = rows.iter().enumerate().map(|(row, &site)| (height - row as f64 - 0.5, name(site)));
    let chart = Chart {
        height: (rows.len() as u32 + 1) * ROW_HEIGHT + 37,
        x: (Axis::names(starts().map(|first| table.period_names()[first].as_str())), ""),
        y: (Axis::new(0.0..height + 1.0, names), ""),
        grid: (false, false),
    };
    let legend = report.selected().first().map(|_| Key::new(Symbol::Dot, BLUE, "Chosen"));
    page.chart(&chart.draw(marks), "The outage of each site in each period", legend.as_slice());
}
