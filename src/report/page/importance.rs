//! What the loss of each chosen site means.

use super::html::{Column, Page, Tone};
use super::studies::Studies;
use crate::Status;
use crate::report::answer::Report;
use crate::report::figures::Figures;
use crate::report::wording::{count, grouped, short, site_noun, some_names};
use crate::study::{HeldOut, SiteImportance};

/// With more sites than this, the table opens on a click.
const MAX_UNFOLDED: usize = 30;

pub(super) fn write(report: &Report<'_>, studies: &Studies, page: &mut Page) {
    let Some(importance) = &studies.importance else { return };
    let mut sites: Vec<_> = importance.sites().iter().collect();
    if sites.is_empty() {
        return;
    }
    let has_outages = report.problem.program().is_none();
    let worst_outage = |site: &SiteImportance| if_failed(report, site).worst_outage();
    sites.sort_by(|a, b| worst_outage(b).total_cmp(&worst_outage(a)));

    let title = if has_outages { "Site importance" } else { "Importance of each variable" };
    page.section("importance", title);
    page.paragraph(&lead(report, &sites, importance.is_complete()));
    let missed_heading = if has_outages { "Periods missed" } else { "Rows missed" };
    let mut columns = vec![Column::Words(if has_outages { "Site" } else { "Variable" })];
    columns.extend(has_outages.then_some(Column::Figures("Availability if it fails")));
    columns.extend([
        Column::Figures(missed_heading),
        Column::Figures(match report.held_out() {
            Some(_) => "Plain optimum without it",
            None => "Optimum without it",
        }),
        Column::Words("That selection brings in"),
    ]);
    let fold =
        (sites.len() > MAX_UNFOLDED).then(|| format!("Figures by {}", site_noun(report.problem)));
    page.table(fold.as_deref(), &columns, sites.iter().map(|site| row(report, site)));
    if has_outages {
        page.caption(
            "If a site fails, the others carry on alone; the figure is their worst period. If it \
             cannot be built, the whole network is chosen afresh without it.",
        );
    }
    if let Some(plain) = report.held_out().and_then(HeldOut::plain_cost) {
        page.caption(&format!(
            "A plain optimum only fits the record, with no allowance for other years. With every \
             site to choose from, it takes {}.",
            report.budget(plain)
        ));
    }
    if let Some(reason) = importance.stop_reason() {
        page.caution(&format!(
            "This study ended early ({reason}). An optimum given as a range is unproven: it lies \
             between a proved bound and the best selection found."
        ));
    }
}

fn if_failed<'a>(report: &Report<'a>, site: &'a SiteImportance) -> Figures<'a> {
    Figures::of_periods(report.problem, site.periods_if_failed())
}

fn lead(report: &Report<'_>, sites: &[&SiteImportance], complete: bool) -> String {
    let mut sentences = Vec::new();
    let failed = if_failed(report, sites[0]);
    if let Some((row, reached)) = failed.worst() {
        let (site, period) = (short(sites[0].name()), short(&failed.label(row)));
        sentences.push(format!("The failure of {site} hurts most: {period} falls to {reached}."));
    }
    let with_status = |status: Status| {
        let has = move |site: &&&SiteImportance| {
            site.optimum_without().is_some_and(|other| other.status() == status)
        };
        sites.iter().filter(has)
    };
    let vital: Vec<_> = with_status(Status::Infeasible).map(|site| site.name()).collect();
    if !vital.is_empty() {
        sentences.push(format!("No selection can do without {}.", some_names(vital, 4)));
    }
    // A plain optimum is no replacement for a network that must hold in other years.
    if report.held_out().is_some() {
        return sentences.join(" ");
    }
    let is_as_cheap = |site: &&&SiteImportance| {
        let cost = site.optimum_without().and_then(|other| other.objective());
        cost.is_some() && cost <= report.cost()
    };
    let replaceable = sites.iter().filter(is_as_cheap).count();
    let all = count(sites.len(), &format!("chosen {}", site_noun(report.problem)));
    sentences.push(match (replaceable, complete) {
        (0, true) => format!("Of the {all}, none can be replaced at no extra cost."),
        (0, false) => format!("Of the {all}, none is known to be replaceable at no extra cost."),
        (some, _) if some == sites.len() => {
            format!("Each chosen {} can be replaced at no extra cost.", site_noun(report.problem))
        }
        (some, complete) => {
            let certainty = if complete { "" } else { "at least " };
            format!("Of the {all}, {certainty}{some} can be replaced at no extra cost.")
        }
    });
    sentences.join(" ")
}

fn row(report: &Report<'_>, site: &SiteImportance) -> (Tone, Vec<String>) {
    let failed = if_failed(report, site);
    let mut cells = vec![site.name().to_owned()];
    cells.extend(failed.worst().map(|worst| worst.1));
    cells.push(format!("{} of {}", grouped(failed.missed().len()), grouped(failed.periods.len())));

    let Some(other) = site.optimum_without().filter(|other| other.status() != Status::Unknown)
    else {
        cells.extend(["not found in time".to_owned(), String::new()]);
        return (Tone::Doubt, cells);
    };
    let (Some(cost), Some(bound)) = (other.objective(), other.lower_bound()) else {
        cells.extend(["infeasible".to_owned(), String::new()]);
        return (Tone::Bad, cells);
    };
    let amount = match report.problem.has_costs() {
        true => report.money(cost),
        false => count(cost, site_noun(report.problem)),
    };
    let proven = cost == bound;
    cells.push(if proven { amount } else { format!("{} to {amount}", grouped(bound)) });
    let newcomers = other.selected().iter().zip(other.selected_names());
    let newcomers = newcomers.filter(|(site, _)| !report.is_chosen(**site));
    cells.push(some_names(newcomers.map(|(_, name)| name.as_str()), 3));
    (if proven { Tone::Plain } else { Tone::Doubt }, cells)
}
