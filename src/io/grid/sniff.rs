//! Finds the delimiter and the header in the first lines of a file.

use std::collections::HashMap;

use super::row::Row;
use super::split::{Line, Splitter, is_comment};
use crate::io::ReadError;
use crate::io::cell::heading::{self, Role};
use crate::io::cell::number::{is_number, is_whole};
use crate::io::cell::{is_value, time};

/// The delimiters tried. Of two that read a file equally well, the earlier is taken.
const DELIMITERS: [u8; 5] = *b"\t;,| ";

/// One way of reading the start of a file.
pub(super) struct Layout {
    pub(super) splitter: Splitter,
    pub(super) header: Row,
    /// The index of the first line below the header.
    pub(super) body: usize,
    pub(super) sample: Vec<Row>,
    /// The row taken for the header holds data.
    pub(super) headless: bool,
}

/// The reading under which most values stand in rows that fit their header. With `fixed`, the
/// first line is the header.
pub(super) fn sniff(
    lines: &[Line],
    delimiter: Option<u8>,
    fixed: bool,
) -> Result<Layout, ReadError> {
    let occurs = |&delimiter: &u8| lines.iter().any(|line| line.1.contains(char::from(delimiter)));
    let delimiters = match delimiter {
        Some(delimiter) => vec![delimiter],
        None => DELIMITERS.into_iter().filter(|d| *d == b' ' || occurs(d)).collect(),
    };
    let splitters: Vec<_> = delimiters.into_iter().flat_map(Splitter::candidates).collect();
    let layouts = splitters.iter().rev().filter_map(|splitter| Layout::new(splitter, lines, fixed));
    layouts.max_by_key(Layout::score).ok_or_else(|| {
        let Some(first) = lines.iter().position(|line| !is_comment(&line.1)) else {
            return ReadError::new("the file is empty");
        };
        splitters[0].row(&lines[first..]).err().unwrap_or_else(|| {
            ReadError::new("found no header with two or more columns")
                .at_line(lines[first].0)
                .with_hint("check the file, or see `delimiter` and `header_line`")
        })
    })
}

/// The index and the delimiter of a line that heads latitudes and longitudes, with a row of values
/// below it. It is found below any legend, even one that looks like a table itself.
pub(super) fn header_of_sites(lines: &[Line], delimiter: Option<u8>) -> Option<(usize, u8)> {
    let delimiters = delimiter.map_or(DELIMITERS.to_vec(), |given| vec![given]);
    let heads_sites = |pair: &[Line], delimiter: u8| {
        let [header, row] =
            [0, 1].map(|line| Splitter::Delimited(delimiter).uncommented(&pair[line]));
        header.zip(row).is_some_and(|(header, row)| {
            let has = |role| header.cells().any(|cell| heading::role(cell) == Some(role));
            has(Role::Latitude)
                && has(Role::Longitude)
                && row.len() == header.len()
                && row.filled().any(is_value)
        })
    };
    let mut pairs = lines.windows(2).enumerate();
    let (index, found) = pairs.find_map(|(index, pair)| {
        Some((index, *delimiters.iter().find(|&&d| d != b' ' && heads_sites(pair, d))?))
    })?;
    (index > 0).then_some((index, found))
}

impl Layout {
    pub(super) fn new(splitter: &Splitter, lines: &[Line], fixed: bool) -> Option<Self> {
        let uncommented = |index: usize| {
            let row =
                splitter.uncommented(&lines[index]).filter(|_| is_comment(&lines[index].1))?;
            Some((row, index..index + 1))
        };
        let mut headless = false;
        let (mut header, place) = if fixed {
            let (row, taken) = splitter.row(lines).ok()?;
            uncommented(0).unwrap_or((row, 0..taken))
        } else {
            let mut rows = splitter.rows(lines);
            let shapes: Vec<_> = rows.iter().map(|(row, _)| Shape::of(row)).collect();
            let (row, place) = rows.swap_remove(header_index(&shapes)?);
            // Some programs write the header as a comment.
            let above = place.start.checked_sub(1).filter(|_| holds_data(&row));
            let above = above.and_then(uncommented).filter(|(above, _)| above.len() == row.len());
            let found = above.unwrap_or((row, place));
            headless = holds_data(&found.0);
            found
        };
        let mut splitter = splitter.clone();
        let below = |splitter: &Splitter| -> Vec<Row> {
            splitter.rows(&lines[place.end..]).into_iter().map(|(row, _)| row).collect()
        };
        let mut sample = below(&splitter);
        // R and pandas write no heading above the names.
        let first = header.cell(0);
        let no_corner = (heading::month(&heading::key(first)).is_some()
            || matches!(heading::role(first), Some(Role::Cost | Role::Latitude)))
            && sample.iter().all(|row| row.extent() > header.len());
        if let Splitter::Aligned(aligned) = &mut splitter {
            let line = &lines[place.start].1;
            aligned.set_header(&line.replacen('#', " ", usize::from(is_comment(line))));
            if no_corner {
                aligned.add_corner();
            }
            sample = below(&splitter);
        }
        if no_corner {
            header = Row::from_cells(header.line, [""].into_iter().chain(header.cells())).ok()?;
        }
        let body = place.end;
        (header.extent() > 1).then_some(Self { splitter, header, body, sample, headless })
    }

    fn score(&self) -> (bool, usize, usize) {
        let width = self.header.extent();
        let (mut fitting, mut all) = (0, 0);
        for row in &self.sample {
            let values = row.filled().filter(|cell| is_value(cell)).count();
            fitting += if row.len() >= width && row.extent() <= width { values } else { 0 };
            all += values;
        }
        (!self.headless, fitting, all)
    }
}

/// What a row looks like from afar.
struct Shape {
    filled: usize,
    /// Cells from the one before the first that is filled to the last that is.
    breadth: usize,
    values: usize,
    /// It reads like a header: it starts with a word such as "site", or names months.
    labelled: bool,
    is_units: bool,
    starts_with_time: bool,
}

impl Shape {
    fn of(row: &Row) -> Self {
        let margin = row.cells().take_while(|cell| cell.is_empty()).count();
        let values = row.filled().filter(|cell| is_value(cell)).count();
        let is_month = |cell: &&str| heading::month(&heading::key(cell)).is_some();
        let names_months = || values == 0 && row.filled().take(16).filter(is_month).count() > 1;
        Self {
            filled: row.filled().count(),
            breadth: row.extent() - margin.saturating_sub(1),
            values,
            labelled: starts_with_label(row) || names_months(),
            is_units: row.filled().all(heading::is_unit),
            starts_with_time: row.filled().next().is_some_and(time::is_time),
        }
    }
}

fn starts_with_label(row: &Row) -> bool {
    let role = row.filled().next().and_then(heading::role);
    matches!(role, Some(Role::Site | Role::SiteCode | Role::Time | Role::Period | Role::Index))
}

/// Headings may be whole numbers or dates, but not fractions, and not a date and then numbers.
fn holds_data(row: &Row) -> bool {
    let timed = row.filled().next().is_some_and(time::is_time) && row.filled().any(is_number);
    !starts_with_label(row) && (timed || row.filled().any(|c| is_number(c) && !is_whole(c)))
}

/// The first row that is as broad as the data, unless a better header follows it before the data
/// start. A row of text never replaces a header without being plainly one itself, since it may be
/// a first row of data with mistakes in it.
fn header_index(shapes: &[Shape]) -> Option<usize> {
    let mut counts = HashMap::new();
    for shape in shapes.iter().filter(|shape| shape.values > 0) {
        // Weighted, so that many short lines of metadata do not outvote a few rows of data.
        *counts.entry(shape.values).or_insert(0) += shape.values;
    }
    let usual = counts.into_iter().max_by_key(|&(values, weight)| (weight, values));
    let usual = usual.map_or(0, |(values, _)| values);
    let broad = |shape: &Shape| shape.breadth >= usual.max(2) && 2 * shape.filled >= shape.breadth;
    let named = |shape: &Shape| shape.labelled && shape.filled > 1 && shape.values == 0;
    let mut best = shapes.iter().position(|shape| broad(shape) || named(shape))?;
    for (index, shape) in shapes.iter().enumerate().skip(best + 1) {
        let wider = shape.filled > shapes[best].filled;
        let as_wide = shape.filled == shapes[best].filled || !shapes[best].labelled;
        if shape.starts_with_time && shapes[best].labelled {
            break;
        } else if shape.values > 0 && (shape.filled > usual || shape.values >= usual) {
            // Headings may be numbers, but "Site 1" split at its space is no header.
            let after_title = !shapes[best].labelled || shapes[best].filled <= 2;
            return Some(if wider && shape.labelled && after_title { index } else { best });
        } else if shape.is_units {
            continue;
        } else if broad(shape) && shape.values == 0 && (wider || named(shape) && as_wide) {
            best = index;
        }
    }
    Some(best)
}
