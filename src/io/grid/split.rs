//! Lines become rows, by a delimiter or by alignment.

use super::aligned::Aligned;
use super::row::{Row, is_padding};
use crate::io::ReadError;

/// A line that is not blank, with its number.
pub(super) type Line = (usize, String);

#[derive(Debug, Clone)]
pub(super) enum Splitter {
    Delimited(u8),
    Aligned(Aligned),
    /// Any spaces part two cells.
    Spaces,
}

impl Splitter {
    /// The ways of splitting that a delimiter stands for.
    pub(super) fn candidates(delimiter: u8) -> Vec<Self> {
        match delimiter {
            b' ' => [true, false].map(|wide_gaps| Self::Aligned(Aligned::new(wide_gaps))).into(),
            _ => vec![Self::Delimited(delimiter)],
        }
    }

    /// Starts `row` with a line. Returns whether the row is complete.
    pub(super) fn start(
        &self,
        row: &mut Row,
        number: usize,
        line: &str,
    ) -> Result<bool, ReadError> {
        match self {
            Self::Delimited(delimiter) => {
                row.restart(number);
                row.feed(line, *delimiter)
            }
            Self::Spaces => {
                *row = Row::from_cells(number, line.split_whitespace())?;
                Ok(true)
            }
            Self::Aligned(aligned) => {
                *row = aligned.split(number, line)?;
                Ok(true)
            }
        }
    }

    /// Goes on with a row that is not complete.
    pub(super) fn resume(&self, row: &mut Row, line: &str) -> Result<bool, ReadError> {
        self.delimiter().map_or(Ok(true), |delimiter| row.feed(line, delimiter))
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        if let Self::Delimited(delimiter) = self { Some(*delimiter) } else { None }
    }

    /// The row that starts with the first of `lines`, and how many of them it takes.
    pub(super) fn row(&self, lines: &[Line]) -> Result<(Row, usize), ReadError> {
        let mut row = Row::default();
        for (index, (number, line)) in lines.iter().enumerate() {
            let complete = match index {
                0 => self.start(&mut row, *number, line)?,
                _ => self.resume(&mut row, line)?,
            };
            if complete {
                return Ok((row, index + 1));
            }
        }
        Err(row.unclosed())
    }

    /// The row of one line, without the `#` that may make it a comment.
    pub(super) fn uncommented(&self, (number, line): &Line) -> Option<Row> {
        let line = line.replacen('#', " ", usize::from(is_comment(line)));
        self.row(&[(*number, line)]).ok().map(|(row, _)| row)
    }

    /// The rows among `lines`, without comments and whatever cannot be split. Each comes with the
    /// indices of its lines.
    pub(super) fn rows(&self, lines: &[Line]) -> Vec<(Row, std::ops::Range<usize>)> {
        let (mut rows, mut next) = (Vec::new(), 0);
        while next < lines.len() {
            let found = (!is_comment(&lines[next].1)).then(|| self.row(&lines[next..]).ok());
            let (row, taken) = found.flatten().unwrap_or((Row::default(), 1));
            if !is_void(&row) {
                rows.push((row, next..next + taken));
            }
            next += taken;
        }
        rows
    }
}

pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(is_padding)
}

/// `#1` starts a name, not a comment.
pub(super) fn is_comment(line: &str) -> bool {
    let text = line.trim_start().strip_prefix('#');
    text.is_some_and(|text| !text.starts_with(|symbol: char| symbol.is_ascii_digit()))
}

/// Whether a row is empty, a rule such as `-----`, or a comment that a spreadsheet put in quotes.
pub(super) fn is_void(row: &Row) -> bool {
    let is_rule = |cell: &str| cell.bytes().all(|byte| b"-=:+".contains(&byte));
    let Some(first) = row.filled().next() else { return true };
    (first.len() > 2 && row.filled().all(is_rule))
        || (is_comment(first) && row.filled().nth(1).is_none())
}
