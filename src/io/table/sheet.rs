//! A table's text in memory, seen as sites by fields whichever way the file runs.

use std::ops::Range;

use super::SitesIn;
use crate::Error;
use crate::io::cell::heading::says_percent;
use crate::io::cell::is_value;
use crate::io::grid::{Grid, Row};
use crate::io::{DecimalMark, Note, ReadError, quoted};
use crate::limits::{MAX_CELLS, MAX_PERIODS, MAX_SITES, MAX_TABLE_BYTES};

/// Fields beyond the periods, and rows beyond the sites, that are read before a limit is applied.
const SPARE: usize = 16;

/// Entry 0 holds the headings, and the other entries are sites. A field is a name, a cost, a
/// period and so on: a column, unless the sites are.
#[derive(Clone, PartialEq)]
pub(super) struct Sheet {
    text: String,
    /// Where each cell ends in `text`, row by row, after a leading zero.
    ends: Vec<u32>,
    /// The line of each row.
    lines: Vec<usize>,
    /// Empty columns to the left of the table.
    margin: usize,
    width: usize,
    transposed: bool,
    units: Row,
    pub(super) title: String,
    pub(super) implied_mark: Option<DecimalMark>,
}

impl Sheet {
    pub(super) fn load(mut grid: Grid, sites_in: SitesIn) -> Result<(Self, Vec<Note>), ReadError> {
        let margin = grid.margin();
        let mut sheet = Self {
            text: String::new(),
            ends: vec![0],
            lines: Vec::new(),
            margin,
            width: grid.width - margin,
            transposed: sites_in == SitesIn::Columns,
            units: std::mem::take(&mut grid.units),
            title: std::mem::take(&mut grid.title),
            implied_mark: grid.implied_mark(),
        };
        let mut row = grid.header.clone();
        loop {
            grid.check_empty(&row, 0..margin)?;
            sheet.push(&row).map_err(|error| ReadError::from(error).at_line(row.line))?;
            if !grid.next(&mut row)? {
                break;
            }
        }
        if sheet.lines.len() == 1 {
            return Err(grid.no_rows());
        }
        let mut notes = grid.into_notes();
        if sheet.transposed {
            notes.push(Note::remark("read one column a site (see --sites-in)".to_owned()));
        }
        Ok((sheet, notes))
    }

    fn push(&mut self, row: &Row) -> Result<(), Error> {
        for column in self.margin..self.margin + self.width {
            self.text.push_str(row.cell(column));
            self.ends.push(self.text.len() as u32);
        }
        self.lines.push(row.line);
        let (sites, periods) = (self.entries().len(), self.fields().len().saturating_sub(SPARE));
        Error::check_limit("sites", sites.saturating_sub(SPARE), MAX_SITES)?;
        Error::check_limit("periods", periods, MAX_PERIODS)?;
        Error::check_limit("cells", sites.saturating_mul(periods), MAX_CELLS)?;
        Error::check_limit("bytes in the table's cells", self.text.len(), MAX_TABLE_BYTES)
    }

    /// The entries below the headings.
    pub(super) fn entries(&self) -> Range<usize> {
        1..if self.transposed { self.width } else { self.lines.len() }
    }

    pub(super) fn fields(&self) -> Range<usize> {
        0..if self.transposed { self.lines.len() } else { self.width }
    }

    /// What a field is called in a message.
    pub(super) fn noun(&self) -> &'static str {
        if self.transposed { "row" } else { "column" }
    }

    fn row_and_column(&self, entry: usize, field: usize) -> (usize, usize) {
        if self.transposed { (field, entry) } else { (entry, field) }
    }

    fn at(&self, (row, column): (usize, usize)) -> &str {
        let index = row * self.width + column;
        &self.text[self.ends[index] as usize..self.ends[index + 1] as usize]
    }

    pub(super) fn cell(&self, entry: usize, field: usize) -> &str {
        self.at(self.row_and_column(entry, field))
    }

    pub(super) fn heading(&self, field: usize) -> &str {
        self.cell(0, field)
    }

    /// A field as a message names it: by its heading, or else by its number.
    pub(super) fn label(&self, field: usize) -> String {
        match self.heading(field) {
            "" => format!("#{}", field + self.offset() + 1),
            heading => heading.to_owned(),
        }
    }

    fn offset(&self) -> usize {
        if self.transposed { 0 } else { self.margin }
    }

    /// The field that an option's value names.
    pub(super) fn find(&self, wanted: &str, option: &str) -> Result<usize, ReadError> {
        let headings = self.fields().map(|field| self.heading(field));
        let headings: Vec<_> = std::iter::repeat_n("", self.offset()).chain(headings).collect();
        let found = crate::io::cell::heading::find(&headings, wanted, option)?;
        found
            .checked_sub(self.offset())
            .ok_or_else(|| ReadError::new(format!("column {} is empty", quoted(wanted))))
    }

    pub(super) fn is_vacant(&self, field: usize) -> bool {
        self.entries().all(|entry| self.cell(entry, field).is_empty())
    }

    /// Whether a field holds text and not one number.
    pub(super) fn is_text(&self, field: usize) -> bool {
        !self.is_vacant(field) && !self.entries().any(|entry| is_value(self.cell(entry, field)))
    }

    /// Whether a field's heading or unit says that its values are percentages.
    pub(super) fn says_percent(&self, field: usize) -> bool {
        let unit = if self.transposed { "" } else { self.units.cell(self.margin + field) };
        says_percent(self.heading(field)) || says_percent(unit)
    }

    /// Where an entry is, for a message.
    pub(super) fn whereabouts(&self, entry: usize) -> String {
        if self.transposed {
            format!("column {}", self.margin + entry + 1)
        } else {
            format!("line {}", self.lines[entry])
        }
    }

    pub(super) fn place(&self, error: ReadError, entry: usize, field: usize) -> ReadError {
        let (row, column) = self.row_and_column(entry, field);
        let heading = if row == 0 { "" } else { self.at((0, column)) };
        error.at_line(self.lines[row]).at_column(self.margin + column + 1).under(heading)
    }

    pub(super) fn error(&self, entry: usize, field: usize, cause: impl ToString) -> ReadError {
        self.place(ReadError::new(cause.to_string()), entry, field)
    }
}
