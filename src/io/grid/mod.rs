//! A header and rows of cells, from delimited text, aligned text or a workbook.

mod aligned;
mod dialect;
mod formulas;
mod row;
mod sniff;
mod split;
mod timed;
mod workbook;

use std::collections::VecDeque;
use std::io::{Cursor, Read};

pub use dialect::Dialect;
pub(super) use row::Row;
use sniff::Layout;
use split::{Line, Splitter, is_blank, is_comment, is_void};

use super::cell::time::is_time;
use super::cell::{heading, is_value};
use super::mps::refuse_lp;
use super::{DecimalMark, Lines, Note, ReadError, quoted};
use crate::limits::MAX_LINE_BYTES;

/// The layout is told from this many lines, comments apart.
const SAMPLE_LINES: usize = 400;

/// Past this many bytes, only [`LONG_LINES`] more lines are looked at.
const SAMPLE_BYTES: usize = 1 << 18;
const LONG_LINES: usize = 3;

/// Lines of locations that may stand above a header.
const MAX_LISTED_LINES: usize = 10_000;

/// What a file is expected to hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Table,
    Sites,
    Record,
}

/// Streams the rows below a file's header.
pub(super) struct Grid<'a> {
    lines: Lines<Box<dyn Read + 'a>>,
    /// Lines that were read to tell the layout and are still to be returned.
    ahead: VecDeque<Line>,
    splitter: Splitter,
    subject: Subject,
    /// A worksheet does not store the empty cells at the end of a row.
    pub(super) from_sheet: bool,
    pub(super) is_isd_lite: bool,
    pub(super) header: Row,
    /// The user named the header's line.
    pub(super) header_given: bool,
    /// Empty unless a row of units stands below the header.
    pub(super) units: Row,
    /// The columns up to the last with a heading.
    pub(super) width: usize,
    /// The first rows, which [`next`](Self::next) returns all the same.
    pub(super) sample: Vec<Row>,
    /// The lines above the header: a title, comments or metadata.
    pub(super) above: Vec<String>,
    /// The header of another table, at which a record's rows have ended.
    pub(super) second_header: Option<Row>,
    notes: Vec<Note>,
}

impl<'a> Grid<'a> {
    pub(super) fn open(
        mut source: impl Read + 'a,
        dialect: &Dialect,
        subject: Subject,
    ) -> Result<Self, ReadError> {
        let (mut start, mut notes) = (Vec::new(), Vec::new());
        source.by_ref().take(workbook::SIGNATURE.len() as u64).read_to_end(&mut start)?;
        let from_sheet = start == workbook::SIGNATURE;
        let source = Cursor::new(start).chain(source);
        let (encoding, mut delimiter) = (dialect.checked_encoding()?, dialect.checked_delimiter()?);
        let mut lines: Lines<Box<dyn Read>> = if from_sheet {
            delimiter = Some(workbook::DELIMITER);
            let text = workbook::text(source, dialect.sheet.as_deref(), &mut notes)?;
            Lines::with_encoding(Box::new(Cursor::new(text)), Some(encoding_rs::UTF_8))
        } else if dialect.sheet.is_some() {
            return Err(ReadError::new("`sheet` is for workbooks, and this file is text"));
        } else {
            Lines::with_encoding(Box::new(source), encoding)
        };

        let mut above = lines_above(&mut lines, dialect.header_line.unwrap_or(0))?;
        let mut first = next_lines(&mut lines)?;
        if let Some(line) = dialect.header_line.filter(|&n| first.first().is_none_or(|l| l.0 != n))
        {
            return Err(ReadError::new(format!("`header_line`: there is nothing on line {line}")));
        } else if let Some(declared) = first.first().and_then(|line| declared_delimiter(&line.1)) {
            delimiter = delimiter.or(Some(declared));
            first.remove(0);
        }
        first.first().map_or(Ok(()), |line| refuse_lp(&line.1))?;
        let mut fixed = dialect.header_line.is_some();
        let is_isd_lite = subject == Subject::Record && !fixed && timed::is_isd_lite(&first);
        if subject == Subject::Record && !fixed {
            // Open-Meteo lists its locations above the header, and there may be many.
            while first.len() < MAX_LISTED_LINES
                && first.last().is_some_and(|last| last.0 == lines.number())
                && first[0].1.starts_with("location_id")
                && timed::header(&first, delimiter).is_none()
                && let more @ [_, ..] = &next_lines(&mut lines)?[..]
            {
                first.extend_from_slice(more);
            }
            if let Some((index, found)) = timed::header(&first, delimiter) {
                above.extend(first.drain(..index));
                (delimiter, fixed) = (Some(found), true);
            }
        }
        if subject == Subject::Sites
            && !fixed
            && let Some((index, found)) = sniff::header_of_sites(&first, delimiter)
        {
            above.extend(first.drain(..index));
            (delimiter, fixed) = (Some(found), true);
        }
        let layout = if is_isd_lite {
            notes.push(Note::remark("read as ISD-Lite, which has no header".to_owned()));
            first.insert(0, (0, timed::ISD_LITE.to_owned()));
            Layout::new(&Splitter::Spaces, &first, true).ok_or_else(|| headless(1))?
        } else {
            sniff::sniff(&first, delimiter, fixed)?
        };
        let line = layout.header.line;
        if layout.headless {
            return Err(headless(line));
        }
        let ahead = first.split_off(layout.body).into();
        above.extend(first.into_iter().take_while(|above| above.0 < line));
        let is_title = |line: &Line| !is_comment(&line.1) && line.1.contains(char::is_alphanumeric);
        if dialect.header_line.is_none() && above.iter().any(is_title) {
            notes.push(Note::remark(format!("took line {line} for the header")));
        }
        let mut grid = Self {
            above: above.into_iter().map(|line| line.1).collect(),
            lines,
            ahead,
            splitter: layout.splitter,
            subject,
            from_sheet,
            is_isd_lite,
            width: layout.header.extent(),
            header: layout.header,
            header_given: dialect.header_line.is_some(),
            units: Row::default(),
            sample: Vec::new(),
            second_header: None,
            notes,
        };
        let rows = layout.sample.into_iter().take_while(|row| !grid.is_other_header(row));
        grid.sample = rows.filter(|row| !row.repeats(&grid.header)).collect();
        grid.take_units();
        grid.check_headings()?;
        Ok(grid)
    }

    /// Whether a row of a record starts as the header does, and goes on otherwise.
    fn is_other_header(&self, row: &Row) -> bool {
        self.subject == Subject::Record
            && row.cell(0) == self.header.cell(0)
            && !row.cell(0).is_empty()
            && row.extent() > 1
            && !row.repeats(&self.header)
            && !row.cells().any(is_time)
    }

    /// Sets aside a row of units below the header.
    fn take_units(&mut self) {
        if self.sample.first().is_some_and(|row| row.filled().all(heading::is_unit)) {
            self.units = self.sample.remove(0);
            self.sample.retain(|row| !row.repeats(&self.units));
            let line = self.units.line;
            self.ahead.retain(|ahead| ahead.0 > line);
            self.notes.push(Note::remark(format!("took line {line} for a row of units")));
        }
    }

    /// In aligned text, a heading with nothing below it may be half of a name such as `De Bilt`.
    fn check_headings(&self) -> Result<(), ReadError> {
        let by_word = matches!(&self.splitter, Splitter::Aligned(aligned) if !aligned.wide_gaps);
        let fits = self.sample.iter().any(|row| row.len() == self.width);
        match (0..self.width).find(|&column| by_word && fits && self.is_vacant(column)) {
            Some(column) => Err(self
                .error(&self.header, column, "nothing stands under this heading")
                .with_hint("put a heading that holds a space in quotes, or use commas")),
            None => Ok(()),
        }
    }

    pub(super) fn headings(&self) -> Vec<&str> {
        self.header.cells().take(self.width).collect()
    }

    /// Whether a column is empty in the first rows.
    pub(super) fn is_vacant(&self, column: usize) -> bool {
        self.sample.iter().all(|row| row.cell(column).is_empty())
    }

    /// Whether a column has no heading and is empty in the first rows.
    pub(super) fn is_unused(&self, column: usize) -> bool {
        self.header.cell(column).is_empty() && self.is_vacant(column)
    }

    /// The number of unused columns to the left of the data.
    pub(super) fn margin(&self) -> usize {
        (0..self.width).take_while(|&column| self.is_unused(column)).count()
    }

    /// Refuses anything in columns that the first rows left unused.
    pub(super) fn check_empty(
        &self,
        row: &Row,
        unused: impl IntoIterator<Item = usize>,
    ) -> Result<(), ReadError> {
        match unused.into_iter().find(|&column| !row.cell(column).is_empty()) {
            Some(column) => {
                let cause = format!("{} stands under no heading", quoted(row.cell(column)));
                Err(row.error(column, cause).with_hint("remove it, or head the column"))
            }
            None => Ok(()),
        }
    }

    pub(super) fn no_rows(&self) -> ReadError {
        ReadError::new("the header has no rows below it").at_line(self.header.line)
    }

    /// The decimal mark that the delimiter leaves a bare number.
    pub(super) fn implied_mark(&self) -> Option<DecimalMark> {
        (self.splitter.delimiter() == Some(b',')).then_some(DecimalMark::Point)
    }

    pub(super) fn error(&self, row: &Row, column: usize, cause: impl ToString) -> ReadError {
        self.place(ReadError::new(cause.to_string()), row.line, column)
    }

    pub(super) fn place(&self, error: ReadError, line: usize, column: usize) -> ReadError {
        error.at_line(line).at_column(column + 1).under(self.header.cell(column))
    }

    /// Reads the next row of data into `row`. Returns whether there was one.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        let (mut complete, mut restarted) = (true, false);
        loop {
            let buffered = self.ahead.pop_front();
            let (number, line) = match &buffered {
                Some((number, line)) => (*number, Some(line.as_str())),
                None => (self.lines.number() + 1, self.lines.next_line()?),
            };
            let Some(line) = line else {
                return if complete { Ok(false) } else { Err(row.unclosed()) };
            };
            if is_blank(line) {
                continue;
            } else if !complete {
                complete = self.splitter.resume(row, line)?;
            } else if is_comment(line) {
                let header = self.splitter.uncommented(&(number, line.to_owned()));
                let split = self.splitter.start(row, number, line);
                if self.splitter.delimiter().is_some()
                    && header.as_ref().is_some_and(|h| self.is_other_header(h))
                {
                    self.second_header = header;
                    return Ok(false);
                }
                if split.is_ok() && self.resembles_data(row) {
                    return Err(row
                        .error(0, "this line starts like a comment but holds a full row")
                        .with_hint("delete it, or put the name in quotes if it starts with #"));
                }
                continue;
            } else {
                complete = self.splitter.start(row, number, line)?;
                // Files that were joined end to end repeat what stands above their rows.
                if complete && row.len() != self.width && self.above.iter().any(|text| text == line)
                {
                    restarted = true;
                    continue;
                }
            }
            if complete && !is_void(row) && !row.repeats(&self.header) && !row.repeats(&self.units)
            {
                if self.is_other_header(row) {
                    self.second_header = Some(row.clone());
                    return Ok(false);
                }
                if number > row.line {
                    self.check_line_breaks(row)?;
                }
                let hint = "another file seems to start here; give each one by itself";
                let checked = self.check_width(row).map(|()| true);
                return checked.map_err(|e| if restarted { e.with_hint(hint) } else { e });
            }
        }
    }

    fn resembles_data(&self, row: &Row) -> bool {
        let values = row.filled().filter(|cell| is_value(cell)).count();
        row.extent() == self.width && 2 * values >= self.width
    }

    /// Two stray quotes would make one cell of all the rows between them.
    fn check_line_breaks(&self, row: &Row) -> Result<(), ReadError> {
        let delimiter = char::from(self.splitter.delimiter().unwrap_or(b' '));
        let holds_row = |cell: &str| {
            cell.contains('\n')
                && cell.matches(delimiter).count() + 1 >= self.width
                && cell.split([delimiter, '\n']).any(|part| is_value(part.trim()))
        };
        match row.cells().position(holds_row) {
            Some(column) => Err(self
                .error(row, column, "the quote that opens this cell swallows whole rows")
                .with_hint("close the quote or remove it")),
            None => Ok(()),
        }
    }

    fn check_width(&self, row: &Row) -> Result<(), ReadError> {
        let (width, extent) = (self.width, row.extent());
        if extent <= width && (row.len() >= width || self.from_sheet) {
            return Ok(());
        }
        let (column, found) =
            if extent > width { (extent - 1, extent) } else { (row.len(), row.len()) };
        let hint = match self.splitter.delimiter() {
            _ if extent == 1 => "fill the row, or start the line with # if it is a comment",
            None if found > width => "put a name that holds spaces in quotes",
            Some(b',') if found > width => {
                "put quotes around a name or number that holds a comma, or head the column"
            }
            _ if found > width => "give every column a heading, or see `header_line`",
            _ => "give every row a cell for each heading",
        };
        let (start, line) = (quoted(row.cell(0)), self.header.line);
        let cells = if found == 1 { "cell" } else { "cells" };
        let cause =
            format!("row {start} has {found} {cells}, and the header (line {line}) {width}");
        Err(self.error(row, column, cause).with_hint(hint))
    }

    /// What was decided about the file as a whole, once it has been read.
    pub(super) fn into_notes(mut self) -> Vec<Note> {
        self.notes.extend(self.lines.legacy_line().map(|line| {
            Note::remark(format!(
                "line {line} is not UTF-8, so the file was read as Windows-1252 (see `encoding`)"
            ))
        }));
        self.notes
    }
}

pub(super) fn headless(line: usize) -> ReadError {
    ReadError::new("this row holds data, and no header stands above it")
        .at_line(line)
        .with_hint("add a row of headings, or name its line with `header_line`")
}

/// Passes over the lines before `end`, and returns as many of them as metadata may take.
fn lines_above(lines: &mut Lines<impl Read>, end: usize) -> Result<Vec<Line>, ReadError> {
    let (mut above, mut bytes) = (Vec::new(), 0);
    while lines.number() + 1 < end {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line()? else { break };
        bytes += line.len() + size_of::<Line>();
        if bytes < SAMPLE_BYTES && !is_blank(line) {
            above.push((number, line.to_owned()));
        }
    }
    Ok(above)
}

/// Enough of the lines that are not blank to tell a layout.
fn next_lines(lines: &mut Lines<impl Read>) -> Result<Vec<Line>, ReadError> {
    let mut first = Vec::new();
    let (mut left, mut bytes, mut comment_bytes) = (SAMPLE_LINES, 0, 0);
    while left > 0 && comment_bytes < MAX_LINE_BYTES {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line()? else { break };
        if is_blank(line) {
            continue;
        } else if is_comment(line) {
            comment_bytes += line.len() + size_of::<Line>();
        } else {
            bytes += line.len();
            left = if bytes > SAMPLE_BYTES { left.min(LONG_LINES) } else { left } - 1;
        }
        first.push((number, line.to_owned()));
    }
    Ok(first)
}

/// Excel's `sep=;` above the header.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[symbol, ref rest @ ..] if rest.iter().all(|&byte| byte == symbol) => {
            dialect::is_delimiter(symbol.into()).then_some(symbol)
        }
        _ => None,
    }
}
