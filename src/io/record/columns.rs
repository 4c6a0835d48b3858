//! Finds the time, the sites and the values among a record's columns.

use std::collections::HashSet;

use super::RecordReader;
use super::threshold::is_missing;
use crate::io::cell::heading::{Role, find, is_among, key, role};
use crate::io::cell::name::is_summary;
use crate::io::cell::{is_value, time};
use crate::io::grid::{Grid, headless};
use crate::io::note::listed;
use crate::io::{Note, ReadError};

const YEAR: &str = "year|yr|yyyy|jahr";
const MONTH: &str = "month|mo|mm|mon|monat";
const DAY: &str = "day|dy|dd|tag";
const HOUR: &str = "hour|hours|hhmm|time of day|hour utc|stunde|uhrzeit";
/// These may also be the codes of sites, in a record with one row a day.
const SHORT_HOUR: &str = "hr|hh";
const MINUTE: &str = "minute|minutes|min";

/// Headings that describe a sample and are not sites.
const ASIDES: &str = "year|month|day|hour|minute|second|doy|day of year|dayofyear|weekday|unix|\
    epoch|flag|quality|qc|note|notes|comment|comments|remarks|source|altitude|elevation|country|\
    count|min|max";

const VALUE: &str = "value|values|val|wert|valeur";

#[derive(Debug, Clone, Copy)]
pub(super) enum DateColumns {
    Whole(usize),
    /// Year, month and day.
    Parts([usize; 3]),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct TimeColumns {
    pub(super) date: DateColumns,
    /// The hour, or the whole time of day.
    pub(super) clock: Option<usize>,
    pub(super) minute: Option<usize>,
}

impl TimeColumns {
    /// The column that a message about a time names.
    pub(super) fn main(&self) -> usize {
        let (DateColumns::Whole(column) | DateColumns::Parts([column, ..])) = self.date;
        column
    }

    fn contains(&self, column: usize) -> bool {
        let in_parts = matches!(self.date, DateColumns::Parts(parts) if parts.contains(&column));
        in_parts || [Some(self.main()), self.clock, self.minute].contains(&Some(column))
    }
}

pub(super) enum Form {
    /// The column of each site.
    Wide(Vec<usize>),
    Long {
        site: usize,
        value: usize,
    },
}

pub(super) struct Columns {
    pub(super) time: TimeColumns,
    pub(super) form: Form,
    /// Columns without a heading, which have to stay empty.
    pub(super) unused: Vec<usize>,
}

impl Columns {
    pub(super) fn assign(
        grid: &Grid,
        options: &RecordReader,
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        let headings = grid.headings();
        let given = |name: &Option<String>, option| {
            name.as_ref().map(|name| find(&headings, name, option)).transpose()
        };
        let time = given(&options.time_column, "--time-column")?;
        let site = given(&options.site_column, "--site-column")?;
        let value = given(&options.value_column, "--value-column")?;
        let ignored = options.ignored.iter().map(|name| find(&headings, name, "--ignore-column"));
        let mut taken = ignored.collect::<Result<Vec<_>, _>>()?;
        for column in [time, site, value].into_iter().flatten() {
            if taken.contains(&column) {
                return Err(grid.error(&grid.header, column, "two options name this column"));
            }
            taken.push(column);
        }
        if grid.sample.is_empty() {
            return Err(grid.no_rows());
        }
        let (unused, mut free): (Vec<_>, Vec<_>) = (0..grid.width)
            .filter(|column| !taken.contains(column))
            .partition(|&column| grid.is_unused(column));
        let time = time_columns(grid, &free, time, options)?;
        free.retain(|&column| !time.contains(column));
        let joined: Vec<_> = (0..grid.width).filter(|&column| time.contains(column)).collect();
        if joined.len() > 1 {
            let names = listed(joined.into_iter().map(|column| headings[column]));
            notes.push(Note::remark(format!("each time is joined from {names}")));
        }

        let is_namesake = |column| is_namesake(grid, column, time.main());
        let candidates: Vec<_> =
            free.iter().copied().filter(|&column| !is_namesake(column)).collect();
        let site = site.or_else(|| site_column(grid, &candidates, value.is_some()));
        free.retain(|&column| Some(column) != site);
        let (asides, free): (Vec<_>, Vec<_>) = free.into_iter().partition(|&column| {
            let heading = headings[column];
            let is_index = column < time.main();
            if heading.is_empty() {
                return is_index;
            }
            role(heading).is_some() && !is_namesake(column)
                || is_summary(heading)
                || is_among(&key(heading), ASIDES)
        });
        let label = |&column: &usize| match headings[column] {
            "" => format!("#{}", column + 1),
            heading => heading.to_owned(),
        };
        let refuse = |cause: String, hint: &str| {
            Err(ReadError::new(cause).at_line(grid.header.line).with_hint(hint))
        };
        let form = match (site, value.or_else(|| value_column(&headings, &free))) {
            (Some(site), Some(value)) => Form::Long { site, value },
            (Some(site), None) => {
                let (site, others) = (listed([label(&site)]), listed(free.iter().map(label)));
                let cause = match free.len() {
                    0 => format!("{site} names the sites, and no column holds their values"),
                    _ => format!("{site} names the sites, and any of {others} may hold the values"),
                };
                return refuse(cause, "give --value-column, or see --ignore-column");
            }
            (None, _) if value.is_some() => {
                return refuse("no column plainly names the sites".into(), "give --site-column");
            }
            (None, _) if free.is_empty() => {
                let hint = "give each site a column, or see --site-column and --value-column";
                return refuse("no column is a site".into(), hint);
            }
            (None, _) => {
                if !asides.is_empty() {
                    let names = listed(asides.iter().map(label));
                    notes.push(Note::warning(format!(
                        "not taken for sites: {names}; rename a column that is one"
                    )));
                }
                Form::Wide(free)
            }
        };
        Ok(Self { time, form, unused })
    }
}

fn time_columns(
    grid: &Grid,
    free: &[usize],
    given: Option<usize>,
    options: &RecordReader,
) -> Result<TimeColumns, ReadError> {
    let heading = |column: &usize| grid.header.cell(*column);
    let cells = |column: usize| grid.sample.iter().map(move |row| row.cell(column));
    let headed = |list| free.iter().copied().find(|column| is_among(&key(heading(column)), list));
    let is_dated = |column: &usize| cells(*column).take(3).any(time::is_time);
    let is_named = |column: &usize| role(heading(column)) == Some(Role::Time);
    let has_clock = |column: &usize| {
        cells(*column).any(|cell| time::parse(cell, options.date_order).is_ok_and(|t| t.has_clock))
    };
    let dated: Vec<_> = free.iter().copied().filter(is_dated).collect();
    let named = || dated.iter().copied().filter(is_named);
    let whole = given.or(named().find(has_clock)).or(named().next());
    let parts = || Some(DateColumns::Parts([headed(YEAR)?, headed(MONTH)?, headed(DAY)?]));
    let date = (whole.map(DateColumns::Whole))
        .or_else(parts)
        .or(dated.first().copied().map(DateColumns::Whole))
        // The row's own error says more than that no column was found.
        .or(free.iter().copied().find(is_named).map(DateColumns::Whole));
    let date = date.ok_or_else(|| {
        ReadError::new("no column holds dates")
            .at_line(grid.sample[0].line)
            .with_hint("write times as 2009-12-31 18:00, or give a table without --record")
    })?;
    let mut columns = TimeColumns { date, clock: None, minute: None };
    if let DateColumns::Whole(column) = date {
        if time::is_time(heading(&column)) {
            return Err(headless(grid.header.line));
        } else if has_clock(&column) {
            return Ok(columns);
        }
    }
    let is_clock = |column: &usize| {
        *column != columns.main()
            && !is_dated(column)
            && (is_named(column) || cells(*column).all(|cell| cell.contains(':')))
    };
    let (DateColumns::Whole(day) | DateColumns::Parts([.., day])) = date;
    let days_repeat = cells(day).zip(cells(day).skip(1)).any(|(this, next)| this == next);
    let hour = || headed(HOUR).or(headed(SHORT_HOUR).filter(|_| days_repeat));
    columns.clock = free.iter().copied().find(is_clock).or_else(hour);
    columns.minute = columns.clock.and_then(|_| headed(MINUTE));
    Ok(columns)
}

/// Whether a column headed like the sites' names, as "Gateway" is, belongs to one site instead:
/// it holds numbers that vary, and no time comes twice.
fn is_namesake(grid: &Grid, column: usize, time: usize) -> bool {
    let distinct = |column| grid.sample.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
    role(grid.header.cell(column)) == Some(Role::Site)
        && distinct(time).len() == grid.sample.len()
        && distinct(column).len() > 1
        && distinct(column).into_iter().all(|cell| is_value(cell) || is_missing(cell))
}

/// The column of the long form that names the sites, if the record has that form.
fn site_column(grid: &Grid, free: &[usize], has_values: bool) -> Option<usize> {
    let headed = |wanted| free.iter().copied().find(|&c| role(grid.header.cell(c)) == Some(wanted));
    let is_text = |&column: &usize| {
        let mut cells = grid.sample.iter().map(|row| row.cell(column));
        cells.all(|cell| !is_value(cell) && !is_missing(cell))
    };
    let only_text = || {
        let mut texts = free.iter().copied().filter(is_text);
        let is_aside = |&column: &usize| is_among(&key(grid.header.cell(column)), ASIDES);
        let alone = texts.next().filter(|column| texts.next().is_none() && !is_aside(column));
        alone.filter(|_| has_values || free.len() == 2)
    };
    let says_value = |&column: &usize| is_among(&key(grid.header.cell(column)), VALUE);
    let beside_value = || match *free {
        [site, value] | [value, site] if says_value(&value) => Some(site),
        _ => None,
    };
    headed(Role::Site)
        .or_else(|| headed(Role::SiteCode))
        .or_else(only_text)
        .or_else(|| beside_value().filter(|&site| !grid.header.cell(site).is_empty()))
}

fn value_column(headings: &[&str], free: &[usize]) -> Option<usize> {
    match free {
        [only] => Some(*only),
        _ => free.iter().copied().find(|&column| is_among(&key(headings[column]), VALUE)),
    }
}
