//! Tables with one row for each site and period.

use std::collections::{HashMap, HashSet};

use super::options::TableReader;
use super::sheet::Sheet;
use crate::Error;
use crate::io::cell::heading::{Role, is_among, role, words};
use crate::io::cell::is_value;
use crate::io::grid::Grid;
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};
use crate::limits::MAX_PERIODS;

const VALUES: &str = "outage|probability|prob|p|value|availability|blocked";

fn names_sites(heading: &str) -> bool {
    matches!(role(heading), Some(Role::Site | Role::SiteCode))
}

/// Whether a column of periods stands beside one of sites, so that the rows cannot be periods.
pub(super) fn is_long(grid: &Grid) -> bool {
    let cells = |column: usize| grid.sample.iter().map(move |row| row.cell(column));
    let repeats = |column| cells(column).collect::<HashSet<_>>().len() < grid.sample.len();
    let is_period = |&column: &usize| role(grid.header.cell(column)) == Some(Role::Period);
    (0..grid.width).find(is_period).is_some_and(|period| {
        (0..grid.width).filter(|&column| column != period).any(|column| {
            let is_text = cells(column).all(|cell| !cell.is_empty() && !is_value(cell));
            let signs = [is_text, names_sites(grid.header.cell(column)), repeats(period)];
            signs.into_iter().filter(|&sign| sign).count() > 1
        })
    })
}

/// The sheet with one entry a site and one field a period; as it is, if it has that form already.
pub(super) fn widen(
    sheet: Sheet,
    options: &TableReader,
    notes: &mut Vec<Note>,
) -> Result<Sheet, ReadError> {
    let is_period = |&field: &usize| role(sheet.heading(field)) == Some(Role::Period);
    if sheet.is_transposed() || !sheet.fields().any(|field| is_period(&field)) {
        return Ok(sheet);
    }
    let ignored = options.ignored.iter().map(|name| sheet.find(name, "`ignore_column`"));
    let ignored = ignored.collect::<Result<Vec<_>, _>>()?;
    let free = || sheet.fields().filter(|field| !ignored.contains(field));
    let name = match &options.site_column {
        Some(heading) => Some(sheet.find(heading, "`site_column`")?),
        None => (free().find(|&field| names_sites(sheet.heading(field))))
            .or_else(|| free().find(|field| !is_period(field) && sheet.is_text(*field))),
    };
    let Some((name, period)) = name.zip(free().find(is_period)) else { return Ok(sheet) };
    let sites = group(&sheet, name);
    if sites.len() == sheet.entries().len() {
        return Ok(sheet);
    }
    let periods = group(&sheet, period);
    Error::check_limit("periods", periods.len(), MAX_PERIODS)?;

    // The first entry in which a field differs from the site's first row.
    let differing = |field: usize| {
        let differs = |entries: &Vec<usize>| {
            entries
                .iter()
                .copied()
                .find(|&entry| sheet.cell(entry, field) != sheet.cell(entries[0], field))
        };
        sites.iter().find_map(differs)
    };
    let others: Vec<_> = free().filter(|&field| field != name && field != period).collect();
    let is_of_site = |field: usize| {
        let named = options.cost_column.iter().chain(&options.numbers).chain(&options.groups);
        named.flat_map(|heading| sheet.find(heading, "")).any(|found| found == field)
    };
    let open: Vec<_> = others.iter().copied().filter(|&field| !is_of_site(field)).collect();
    let value = value_field(&sheet, &open, options, |field| differing(field).is_some())?;
    let mut dropped = Vec::new();
    for &field in others.iter().filter(|&&field| field != value) {
        let Some(entry) = differing(field) else { continue };
        if is_of_site(field)
            || matches!(
                role(sheet.heading(field)),
                Some(Role::Cost | Role::Latitude | Role::Longitude)
            )
        {
            let cause = format!(
                "this differs from the first row of site {}",
                quoted(sheet.cell(entry, name))
            );
            return Err(sheet
                .error(entry, field, cause)
                .with_hint("give it alike in all the site's rows"));
        }
        dropped.push(field);
    }

    let own = |entry: usize| {
        let is_kept = |field: &usize| ![period, value].contains(field) && !dropped.contains(field);
        sheet.fields().map(|field| is_kept(&field).then_some((entry, field))).collect::<Vec<_>>()
    };
    let mut rows = vec![own(0)];
    rows[0].extend(periods.iter().map(|entries| Some((entries[0], period))));
    for entries in &sites {
        let site = quoted(sheet.cell(entries[0], name));
        let mut by_period = HashMap::new();
        for &entry in entries {
            let first = *by_period.entry(sheet.cell(entry, period)).or_insert(entry);
            if sheet.cell(first, value) != sheet.cell(entry, value) {
                let (label, first) = (quoted(sheet.cell(entry, period)), sheet.whereabouts(first));
                let cause = format!(
                    "period {label} is repeated for site {site}, and conflicts with {first}"
                );
                return Err(sheet.error(entry, value, cause).with_hint("keep one of the values"));
            }
        }
        let mut row = own(entries[0]);
        for label in periods.iter().map(|entries| sheet.cell(entries[0], period)) {
            let entry = by_period.get(label).ok_or_else(|| {
                let cause = format!("site {site} has no row for period {}", quoted(label));
                sheet.error(entries[0], name, cause).with_hint("a table needs every value")
            })?;
            row.push(Some((*entry, value)));
        }
        rows.push(row);
    }
    let [period, values] = [period, value].map(|field| quoted(&sheet.label(field)));
    notes.push(Note::remark(format!(
        "read one row for each site and {period}, with the values under {values}"
    )));
    Ok(sheet.rearranged(&rows, value)?)
}

/// The entries with each text in a field, in the order in which the texts first come.
fn group(sheet: &Sheet, field: usize) -> Vec<Vec<usize>> {
    let (mut groups, mut index): (Vec<Vec<_>>, _) = (Vec::new(), HashMap::new());
    for entry in sheet.entries() {
        let group = *index.entry(sheet.cell(entry, field)).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(entry);
    }
    groups
}

fn value_field(
    sheet: &Sheet,
    others: &[usize],
    options: &TableReader,
    varies: impl Fn(usize) -> bool,
) -> Result<usize, ReadError> {
    if let Some(heading) = &options.value_column {
        return sheet.find(heading, "`value_column`");
    }
    let numeric =
        others.iter().copied().filter(|&f| role(sheet.heading(f)).is_none() && !sheet.is_text(f));
    let is_named =
        |&field: &usize| words(sheet.heading(field)).iter().any(|word| is_among(word, VALUES));
    let (named, varying) =
        (numeric.clone().filter(is_named), numeric.clone().filter(|&f| varies(f)));
    let sets: [Vec<_>; 3] = [named.collect(), varying.collect(), numeric.collect()];
    match sets.iter().find(|set| !set.is_empty()).map(Vec::as_slice) {
        Some(&[field]) => Ok(field),
        Some(several) => {
            let names = listed(several.iter().map(|&field| sheet.label(field)));
            Err(sheet
                .error(0, several[0], format!("any of {names} may hold the outages"))
                .with_hint("name one with `value_column`"))
        }
        None => Err(sheet.error(0, 0, "no column holds numbers")),
    }
}
