//! The chosen sites, with what is known of each.

use super::html::{Column, Page, Tone};
use crate::report::answer::Report;
use crate::report::terms::capacity;
use crate::report::wording::{count, elevations, grouped, names, site_noun};

/// With more sites than this, their table opens on a click.
const MAX_UNFOLDED: usize = 30;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let (problem, selected) = (report.problem, report.selected());
    if selected.is_empty() {
        return;
    }
    let is_required = |site: &usize| problem.required().binary_search(site).is_ok();
    let has_required = selected.iter().any(is_required);
    let mut headings = Vec::from_iter(problem.has_costs().then(|| report.cost_heading()));
    headings.extend(capacity(problem, selected[0]).map(|_| "Capacity".to_owned()));
    headings
        .extend(problem.satellites().iter().map(|satellite| format!("Elevation to {satellite}")));
    if headings.is_empty() && !has_required {
        return page.list("sites", &names(problem, selected));
    }
    let noun = if problem.program().is_some() { "Variable" } else { "Site" };
    let mut columns = vec![Column::Words(noun)];
    columns.extend(headings.iter().map(|heading| Column::Figures(heading)));
    columns.extend(has_required.then_some(Column::Words("Standing")));
    let row = |site: &usize| {
        let mut cells = vec![problem.site_names()[*site].clone()];
        cells.extend(problem.cost(&[*site]).ok().filter(|_| problem.has_costs()).map(grouped));
        cells.extend(capacity(problem, *site).map(grouped));
        cells.extend(elevations(problem, *site));
        cells.extend(
            has_required.then(|| if is_required(site) { "required" } else { "chosen" }.to_owned()),
        );
        (Tone::Plain, cells)
    };
    let all = format!("The {}", count(selected.len(), site_noun(problem)));
    let fold = (selected.len() > MAX_UNFOLDED).then_some(all.as_str());
    page.table(fold, &columns, selected.iter().map(row));
    if selected.iter().flat_map(|&site| elevations(problem, site)).any(|cell| cell.starts_with('('))
    {
        page.caption("An elevation in brackets is too low to serve that satellite.");
    }
}
