//! The rows that rules state: caps, minimums, sums and needs alike.

use crate::certificate::step::{CutKind, Reason};
use crate::constraint::cut::{Cut, Point, Scaled};
use crate::constraint::requirement::standing::RowScale;
use crate::error::shortened;
use crate::model::{Row, RowList, Stated};
use crate::residual::Residual;
use crate::{Problem, Rule, Violation};

/// By how much each row passes its bound, with the chosen sites and the free ones that add to it.
pub(super) fn slacks(
    list: &RowList,
    chosen: &[usize],
    free: impl Iterator<Item = usize>,
) -> Vec<i128> {
    let mut slacks: Vec<_> = list.rows.iter().map(|stated| -stated.row.least()).collect();
    for &(row, coefficient) in chosen.iter().flat_map(|&site| list.of_site(site)) {
        slacks[row] += coefficient;
    }
    if list.has_gains {
        for &(row, coefficient) in free.flat_map(|site| list.of_site(site)) {
            slacks[row] += coefficient.max(0);
        }
    }
    slacks
}

pub(super) fn broken<'a>(
    list: &'a RowList,
    selection: &[usize],
) -> impl Iterator<Item = &'a Stated> + use<'a> {
    let slacks = slacks(list, selection, std::iter::empty());
    list.rows.iter().zip(slacks).filter(|entry| entry.1 < 0).map(|entry| entry.0)
}

pub(super) fn violation(problem: &Problem, stated: &Stated, selection: &[usize]) -> Violation {
    let rule = problem.rules()[stated.rule].clone();
    let mut sites = selection.to_vec();
    sites.retain(|&site| stated.row.coefficient(site) != 0);
    let detail = match (&rule, sites.len()) {
        (Rule::Linear(linear), _) => format!("it is {}", linear.sum(&sites)),
        (Rule::Needs(_, needed), _) => format!("{} is not chosen", shortened(needed)),
        (_, 0) => "none is chosen".to_owned(),
        (_, 1) => "1 is chosen".to_owned(),
        (_, count) => format!("{count} are chosen"),
    };
    Violation { rule, sites, detail }
}

/// Whether `better` has no lower a coefficient than `worse` in any row.
pub(super) fn allow_swap(list: &RowList, better: usize, worse: usize) -> bool {
    let in_row = |number: usize, site| list.rows[number].row.coefficient(site);
    list.of_site(better).iter().all(|&(number, own)| own >= in_row(number, worse))
        && list.of_site(worse).iter().all(|&(number, own)| in_row(number, better) >= own)
}

/// Writes a standing row into the root.
pub(super) fn load(row: &Row, root: &mut Residual, number: usize) -> RowScale {
    let scaled = Scaled::new(row);
    root.need[number] = scaled.need();
    let cells = root.row_mut(number);
    row.sites().iter().for_each(|&site| cells[site] = scaled.gain(site));
    RowScale { largest: scaled.need().max(2.0), ..RowScale::default() }
}

pub(super) fn separate(list: &RowList, point: &Point<'_>, cuts: &mut Vec<Cut>) {
    let mut lacks: Vec<_> = list.rows.iter().map(|stated| stated.row.least() as f64).collect();
    for (site, value) in point.used() {
        list.of_site(site).iter().for_each(|term| lacks[term.0] -= term.1 as f64 * value);
    }
    let slight = if point.is_integral() { 0.0 } else { Point::SLIGHT };
    for (number, (Stated { row, .. }, lack)) in (0..).zip(list.rows.iter().zip(lacks)) {
        if lack > 0.0 && lack > (slight + 1e-6) * row.largest() as f64 {
            cuts.push(point.cut(row, Reason::new(CutKind::Rule, number, [])));
        }
    }
}
