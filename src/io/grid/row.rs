//! One row of cells, and how a delimited line becomes one.
//!
//! CSV libraries pass over a quote that is never closed and do not see one that follows a space.
//! Either moves cells in silence, so the splitting is done here.

use crate::io::ReadError;
use crate::limits::{MAX_COLUMNS, MAX_LINE_BYTES};

/// Read as a space. Pasted from a web page, it would make a name that looks like another and cannot
/// be typed.
const NO_BREAK_SPACE: char = '\u{a0}';

/// Cells without their quotes and the spaces around them.
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::io) struct Row {
    /// The line on which the row starts.
    pub(in crate::io) line: usize,
    text: String,
    cells: Vec<(u32, u32)>,
    /// Where in `text` a cell starts whose quote is still open.
    open: Option<usize>,
}

impl Row {
    pub(in crate::io) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell past the end is empty.
    pub(in crate::io) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |&(start, end)| &self.text[start as usize..end as usize])
    }

    pub(in crate::io) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last that is not empty.
    pub(in crate::io) fn extent(&self) -> usize {
        self.cells.iter().rposition(|(start, end)| start < end).map_or(0, |last| last + 1)
    }

    pub(super) fn from_cells(
        line: usize,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, ReadError> {
        let mut row = Self { line, ..Self::default() };
        for cell in cells {
            let start = row.text.len();
            row.text
                .extend(cell.as_ref().chars().map(|c| if c == NO_BREAK_SPACE { ' ' } else { c }));
            row.close(start, row.text.len())?;
        }
        Ok(row)
    }

    /// Whether the cells are the same, whatever their lines.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        (0..self.len().max(other.len())).all(|column| self.cell(column) == other.cell(column))
    }

    pub(super) fn restart(&mut self, line: usize) {
        self.text.clear();
        self.cells.clear();
        (self.line, self.open) = (line, None);
    }

    /// Adds a line's cells. Returns whether the row is complete: a quoted cell may go on.
    pub(super) fn feed(&mut self, line: &str, delimiter: u8) -> Result<bool, ReadError> {
        if line.contains(NO_BREAK_SPACE) {
            return self.feed(&line.replace(NO_BREAK_SPACE, " "), delimiter);
        } else if self.open.is_some() || line.contains('"') {
            return self.feed_quoted(line, delimiter.into());
        }
        self.text.push_str(line);
        let mut start = 0;
        for (end, byte) in line.bytes().enumerate() {
            if byte == delimiter {
                self.close(start, end)?;
                start = end + 1;
            }
        }
        self.close(start, line.len()).map(|()| true)
    }

    fn feed_quoted(&mut self, line: &str, delimiter: char) -> Result<bool, ReadError> {
        if self.text.len() + line.len() > MAX_LINE_BYTES {
            return Err(self.unclosed());
        }
        let mut rest = Some(line);
        while let Some(cell) = rest {
            let resumed = self.open.take();
            let start = resumed.unwrap_or(self.text.len());
            let inside = if resumed.is_some() {
                self.text.push('\n');
                Some(cell)
            } else {
                cell.trim_start_matches(|c| c != delimiter && is_padding(c)).strip_prefix('"')
            };
            let Some(after) = inside.map_or(Some(cell), |text| unquote(text, &mut self.text))
            else {
                self.open = Some(start);
                return Ok(false);
            };
            let (tail, next) = after.split_once(delimiter).unzip();
            let tail = tail.unwrap_or(after);
            if !tail.trim_matches(is_padding).is_empty() {
                if resumed.is_some() || self.text[start..].contains(delimiter) {
                    return Err(self.unclosed());
                }
                // The cell has no quotes, or they are part of its text: "Big Dish" Goldstone.
                self.text.truncate(start);
                self.text.push_str(&cell[..cell.len() - after.len() + tail.len()]);
            }
            self.close(start, self.text.len())?;
            rest = next;
        }
        Ok(true)
    }

    pub(super) fn unclosed(&self) -> ReadError {
        self.error(self.len(), "a quote opens this cell, and none closes it at its end")
            .with_hint("close the quote or remove it; write a quote within quotes twice")
    }

    /// `column` counts from 0.
    pub(in crate::io) fn error(&self, column: usize, cause: impl std::fmt::Display) -> ReadError {
        ReadError::new(cause).at_line(self.line).at_column(column + 1)
    }

    #[inline]
    fn close(&mut self, mut start: usize, mut end: usize) -> Result<(), ReadError> {
        let bytes = self.text.as_bytes();
        if start < end && !(bytes[start].is_ascii_graphic() && bytes[end - 1].is_ascii_graphic()) {
            start = end - self.text[start..end].trim_start_matches(is_padding).len();
            end = start + self.text[start..end].trim_end_matches(is_padding).len();
        }
        if self.cells.len() == MAX_COLUMNS {
            return Err(too_many_columns(self.line));
        }
        self.cells.push((start as u32, end as u32));
        Ok(())
    }
}

pub(super) fn too_many_columns(line: usize) -> ReadError {
    ReadError::from(crate::Error::TooLarge { what: "columns", limit: MAX_COLUMNS }).at_line(line)
}

/// White space, and the invisible characters that come along when text is pasted.
pub(super) fn is_padding(symbol: char) -> bool {
    symbol.is_whitespace() || matches!(symbol, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// Copies the text before the closing quote to `out`, and returns what follows that quote.
pub(super) fn unquote<'a>(mut inside: &'a str, out: &mut String) -> Option<&'a str> {
    while let Some((text, after)) = inside.split_once('"') {
        out.push_str(text);
        let Some(more) = after.strip_prefix('"') else { return Some(after) };
        out.push('"');
        inside = more;
    }
    out.push_str(inside);
    None
}
