//! What the loss of each chosen site means.

use site_diversity::Status;
use site_diversity::study::SiteImportance;

use super::Report;
use super::html::{Column, Page, Tone};
use super::wording::{self, count, grouped, some_names};

/// With more sites than this, the table opens on a click.
const MAX_UNFOLDED: usize = 30;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let importance = &report.studies.importance;
    let mut sites: Vec<_> = importance.sites().iter().collect();
    if sites.is_empty() {
        return;
    }
    let has_outages = report.problem.program().is_none();
    let worst_outage = |site: &SiteImportance| {
        site.periods_if_failed().iter().filter_map(|period| period.outage()).fold(0.0, f64::max)
    };
    sites.sort_by(|a, b| worst_outage(b).total_cmp(&worst_outage(a)));

    let title = if has_outages { "Site importance" } else { "Importance of each variable" };
    page.section("importance", title);
    page.paragraph(&lead(report, &sites));
    let missed_heading = if has_outages { "Periods missed" } else { "Rows missed" };
    let mut columns = vec![Column::Words(if has_outages { "Site" } else { "Variable" })];
    columns.extend(has_outages.then_some(Column::Figures("Availability if it fails")));
    columns.extend([
        Column::Figures(missed_heading),
        Column::Figures("Optimum without it"),
        Column::Words("That selection brings in"),
    ]);
    let fold = (sites.len() > MAX_UNFOLDED).then(|| format!("Figures by {}", report.site_noun()));
    page.table(fold.as_deref(), &columns, sites.iter().map(|site| row(report, site)));
    if has_outages {
        page.caption(
            "If a site fails, the others carry on alone; the figure is their worst period. If it \
             cannot be built, the whole network is chosen afresh without it.",
        );
    }
    if let Some(reason) = importance.stop_reason() {
        page.caution(&format!(
            "This study ended early ({reason}). An optimum given as a range is unproven: it lies \
             between a proved bound and the best selection found."
        ));
    }
}

fn lead(report: &Report<'_>, sites: &[&SiteImportance]) -> String {
    let mut sentences = Vec::new();
    if let Some((period, reached)) = wording::worst(report.problem, sites[0].periods_if_failed()) {
        let (site, period) = (sites[0].name(), period.name());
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
    let is_as_cheap = |site: &&&SiteImportance| {
        let cost = site.optimum_without().and_then(|other| other.objective());
        cost.is_some() && cost <= report.solution.objective()
    };
    let replaceable = sites.iter().filter(is_as_cheap).count();
    let all = count(sites.len(), &format!("chosen {}", report.site_noun()));
    sentences.push(match (replaceable, report.studies.importance.is_complete()) {
        (0, true) => format!("Of the {all}, none can be replaced at no extra cost."),
        (0, false) => format!("Of the {all}, none is known to be replaceable at no extra cost."),
        (some, _) if some == sites.len() => {
            format!("Each chosen {} can be replaced at no extra cost.", report.site_noun())
        }
        (some, complete) => {
            let certainty = if complete { "" } else { "at least " };
            format!("Of the {all}, {certainty}{some} can be replaced at no extra cost.")
        }
    });
    sentences.join(" ")
}

fn row(report: &Report<'_>, site: &SiteImportance) -> (Tone, Vec<String>) {
    let periods = site.periods_if_failed();
    let missed = periods.iter().filter(|period| !period.is_met()).count();
    let mut cells = vec![site.name().to_owned()];
    cells.extend(wording::worst(report.problem, periods).map(|worst| worst.1));
    cells.push(format!("{} of {}", grouped(missed), grouped(periods.len())));

    let Some(other) = site.optimum_without() else {
        cells.extend(["not found in time".to_owned(), String::new()]);
        return (Tone::Doubt, cells);
    };
    let (Some(cost), Some(bound)) = (other.objective(), other.lower_bound()) else {
        cells.extend(["infeasible".to_owned(), String::new()]);
        return (Tone::Bad, cells);
    };
    let amount = match report.problem.has_costs() {
        true => grouped(cost),
        false => count(cost, report.site_noun()),
    };
    let proven = cost == bound;
    cells.push(if proven { amount } else { format!("{} to {amount}", grouped(bound)) });
    let newcomers = other.selected().iter().zip(other.selected_names());
    let newcomers = newcomers.filter(|(site, _)| !report.is_chosen(**site));
    cells.push(some_names(newcomers.map(|(_, name)| name.as_str()), 3));
    (if proven { Tone::Plain } else { Tone::Doubt }, cells)
}
