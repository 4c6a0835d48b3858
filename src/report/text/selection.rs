//! A selection's size and its sites.

use super::layout::{Align, columns, wrapped};
use crate::certificate::Verified;
use crate::report::terms::capacity;
use crate::report::wording::{count, elevations, escaped, names, site_noun};
use crate::{Decimal, Error, Problem};

/// A longer selection is printed as running text, and not one site a line.
const MAX_LISTED: usize = 40;

/// What a certificate proves, with its selection.
///
/// # Errors
/// If the selection does not fit the problem.
pub fn verified(problem: &Problem, verified: &Verified) -> Result<String, Error> {
    problem.cost(verified.selected())?;
    let claim = escaped(&verified.to_string());
    Ok(format!("Verified {claim}\n{}", sites(problem, verified.selected())))
}

/// `9 sites`, or `cost 489`.
pub(super) fn amount(problem: &Problem, cost: &Decimal) -> String {
    if problem.has_costs() { format!("cost {cost}") } else { count(cost, site_noun(problem)) }
}

/// `9 of 13 sites`, with their cost if they have one.
pub(super) fn size(problem: &Problem, chosen: usize, cost: &Decimal) -> String {
    let all = count(problem.site_names().len(), site_noun(problem));
    let cost = if problem.has_costs() { format!(", cost {cost}") } else { String::new() };
    format!("{chosen} of {all}{cost}")
}

/// The chosen sites, as a paragraph.
pub(super) fn sites(problem: &Problem, selection: &[usize]) -> String {
    if selection.is_empty() {
        return String::new();
    }
    let is_long = selection.len() > MAX_LISTED || problem.program().is_some();
    if is_long && problem.satellites().is_empty() {
        return format!("\n{}", wrapped(names(problem, selection)));
    }
    let satellites: Vec<_> =
        problem.satellites().iter().map(|satellite| format!("elevation {satellite}")).collect();
    let mut headings = vec![("site", Align::Left)];
    headings.extend(problem.has_costs().then_some(("cost", Align::Right)));
    headings.extend(capacity(problem, selection[0]).map(|_| ("capacity", Align::Right)));
    headings.extend(satellites.iter().map(|heading| (heading.as_str(), Align::Right)));
    headings.push(("", Align::Left));
    let row = |&site: &usize| {
        let mut cells = vec![problem.site_names()[site].clone()];
        let cost = problem.cost(&[site]).ok().filter(|_| problem.has_costs());
        cells.extend(cost.map(|cost| cost.to_string()));
        cells.extend(capacity(problem, site).map(Decimal::to_string));
        cells.extend(elevations(problem, site));
        let is_required = problem.required().binary_search(&site).is_ok();
        cells.push(if is_required { "required" } else { "" }.to_owned());
        cells
    };
    format!("\n{}", columns(&headings, selection.iter().map(row)))
}
