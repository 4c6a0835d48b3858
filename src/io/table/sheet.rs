//! A table's text in memory, seen as sites by fields whichever way the file runs.

use std::ops::Range;

use super::options::SitesIn;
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
    /// The text above the header, in lower case.
    pub(super) title: String,
    pub(super) from_workbook: bool,
    /// If the file has a row for each site and period: the heading and unit of its values, the
    /// first of the fields that they were spread over, and each cell's line and column.
    pub(super) quantity: String,
    pub(super) first_period: Option<usize>,
    origins: Vec<(usize, usize)>,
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
            title: grid.above.join("\n").to_lowercase(),
            from_workbook: grid.from_sheet,
            quantity: String::new(),
            first_period: None,
            origins: Vec::new(),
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
            notes.push(Note::remark("read one column a site (see `sites_in`)".to_owned()));
        }
        Ok((sheet, notes))
    }

    /// A sheet of `rows`, each cell of which is empty or the given entry's and field's of this one.
    /// The fields after this sheet's own are periods, and `values` is where their cells come from.
    pub(super) fn rearranged(
        &self,
        rows: &[Vec<Option<(usize, usize)>>],
        values: usize,
    ) -> Result<Self, Error> {
        let (mut text, mut ends, mut origins) = (String::new(), vec![0], Vec::new());
        for &cell in rows.iter().flatten() {
            let (entry, field) = cell.unwrap_or((0, 0));
            text.push_str(if cell.is_some() { self.cell(entry, field) } else { "" });
            ends.push(text.len() as u32);
            origins.push((self.lines[entry], self.margin + field));
        }
        Error::check_limit("bytes in the table's cells", text.len(), MAX_TABLE_BYTES)?;
        let first_line = |row: &Vec<Option<(usize, usize)>>| {
            row.iter().flatten().next().map_or(0, |cell| self.lines[cell.0])
        };
        Ok(Self {
            text,
            ends,
            origins,
            lines: rows.iter().map(first_line).collect(),
            width: rows[0].len(),
            units: Row::default(),
            title: self.title.clone(),
            quantity: format!("{} {}", self.heading(values), self.units.cell(self.margin + values)),
            first_period: Some(self.width),
            ..*self
        })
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

    pub(super) fn is_transposed(&self) -> bool {
        self.transposed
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
        [self.heading(field), unit, &self.quantity].into_iter().any(says_percent)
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
        let origin = self.origins.get(row * self.width + column).copied();
        let (line, column) = origin.unwrap_or_else(|| (self.lines[row], self.margin + column));
        error.at_line(line).at_column(column + 1).under(heading)
    }

    pub(super) fn error(&self, entry: usize, field: usize, cause: impl ToString) -> ReadError {
        self.place(ReadError::new(cause.to_string()), entry, field)
    }
}
