//! Reads the time of each row, and settles what only the whole file can: the order of day and
//! month, and whether the zones agree.

use super::columns::{DateColumns, TimeColumns};
use crate::io::cell::number::is_whole;
use crate::io::cell::time::{self, ORDER_HINT, Reading, Stamp};
use crate::io::grid::{Grid, Row};
use crate::io::{DateOrder, Note, ReadError, quoted};

/// A row's time in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) enum Time {
    Known(i64),
    /// The order of day and month is still open.
    Either {
        day_first: i64,
        month_first: i64,
    },
    /// This row shows that the open times before it have the month first.
    MonthFirst(i64),
}

pub(super) struct Clock {
    columns: TimeColumns,
    declared: Option<DateOrder>,
    /// The order that the file has shown, and the line that showed it.
    shown: Option<(DateOrder, usize)>,
    /// The line and text of the first date with two readings.
    doubt: Option<(usize, String)>,
    /// The first line, whether its form leaves the order open, and its zone.
    first: Option<(usize, bool, Option<i64>)>,
    /// The first line without a zone, and the first whose zone is not UTC.
    unzoned: Option<usize>,
    shifted: Option<usize>,
    text: String,
    /// The long form repeats each time, and `text` need then not be read again.
    last: Option<(String, Time)>,
}

impl Clock {
    pub(super) fn new(columns: TimeColumns, declared: Option<DateOrder>) -> Self {
        Self {
            columns,
            declared,
            shown: None,
            doubt: None,
            first: None,
            unzoned: None,
            shifted: None,
            text: String::new(),
            last: None,
        }
    }

    pub(super) fn read(&mut self, row: &Row) -> Result<Time, ReadError> {
        self.compose(row)?;
        if let Some((_, time)) = self.last.as_ref().filter(|(text, _)| *text == self.text) {
            return Ok(*time);
        }
        let stamp = time::parse(&self.text, self.declared);
        let stamp = stamp.map_err(|fault| fault.explain(&self.text))?;
        self.check_form(stamp, row.line)?;
        let time = self.settle(stamp.reading, row.line)?;
        let text = self.last.take().map(|last| last.0).unwrap_or_default();
        self.last = Some((std::mem::replace(&mut self.text, text), time));
        Ok(time)
    }

    /// Joins the row's date and time of day in `text`.
    fn compose(&mut self, row: &Row) -> Result<(), ReadError> {
        // A column of whole numbers with a gap is often saved as 6.0.
        let cell =
            |column| match row.cell(column) {
                "" => Err(ReadError::new("the time is missing")
                    .with_hint("fill it in, or delete the row")),
                text => Ok(text.strip_suffix(".0").filter(|whole| is_whole(whole)).unwrap_or(text)),
            };
        self.text.clear();
        match self.columns.date {
            DateColumns::Whole(column) => self.text.push_str(cell(column)?),
            DateColumns::Parts([year, month, day]) => {
                self.text.push_str(&[cell(year)?, cell(month)?, cell(day)?].join("-"));
            }
        }
        if let Some(clock) = self.columns.clock.map(cell).transpose()? {
            self.text.push_str(&match self.columns.minute.map(cell).transpose()? {
                Some(minute) => format!(" {clock}:{minute:0>2}"),
                // 6 is an hour, and 600 is hours and minutes.
                None if is_whole(clock) && clock.len() % 2 == 1 => format!(" 0{clock}"),
                None => format!(" {clock}"),
            });
        }
        Ok(())
    }

    fn check_form(&mut self, stamp: Stamp, line: usize) -> Result<(), ReadError> {
        let open = matches!(stamp.reading, Reading::Open { .. });
        let (first, first_open, first_offset) =
            *self.first.get_or_insert((line, open, stamp.offset));
        match stamp.offset {
            None => self.unzoned = self.unzoned.or(Some(line)),
            Some(0) => {}
            Some(_) => self.shifted = self.shifted.or(Some(line)),
        }
        let text = || quoted(&self.text);
        if let Some((unzoned, shifted)) = self.unzoned.zip(self.shifted) {
            let cause =
                format!("the time on line {shifted} has a zone, and that on line {unzoned} none");
            Err(ReadError::new(cause).with_hint("give every time a zone, or none"))
        } else if open != first_open {
            // A spreadsheet that took some of the dates for its own may have swapped their parts.
            let cause = format!("{} is not in the form of the date on line {first}", text());
            Err(ReadError::new(cause).with_hint("write all dates alike, or give --date-order"))
        } else if open && self.shown.is_none() && stamp.offset != first_offset {
            let cause = format!("the zone changes at {} before any date shows its order", text());
            Err(ReadError::new(cause).with_hint(ORDER_HINT))
        } else {
            Ok(())
        }
    }

    fn settle(&mut self, reading: Reading, line: usize) -> Result<Time, ReadError> {
        let (day_first, month_first) = match reading {
            Reading::Certain(time) => return Ok(Time::Known(time)),
            Reading::Open { day_first, month_first } => (day_first, month_first),
        };
        match (self.shown, day_first, month_first) {
            (None, Some(day_first), Some(month_first)) => {
                if day_first != month_first && self.doubt.is_none() {
                    self.doubt = Some((line, self.text.clone()));
                }
                Ok(Time::Either { day_first, month_first })
            }
            (None, Some(time), None) => {
                self.shown = Some((DateOrder::DayFirst, line));
                Ok(Time::Known(time))
            }
            (None, None, Some(time)) => {
                self.shown = Some((DateOrder::MonthFirst, line));
                Ok(Time::MonthFirst(time))
            }
            (Some((DateOrder::DayFirst, _)), Some(time), _)
            | (Some((DateOrder::MonthFirst, _)), _, Some(time)) => Ok(Time::Known(time)),
            (shown, ..) => {
                let (text, other) = (quoted(&self.text), shown.map_or(line, |shown| shown.1));
                let cause =
                    format!("{text} and the date on line {other} order day and month differently");
                Err(ReadError::new(cause).with_hint("write all dates alike"))
            }
        }
    }

    pub(super) fn finish(&self, grid: &Grid, notes: &mut Vec<Note>) -> Result<(), ReadError> {
        match (&self.doubt, self.shown) {
            (Some((line, text)), None) => {
                let cause = format!("day and month cannot be told apart in {}", quoted(text));
                let error = ReadError::new(cause).with_hint(ORDER_HINT);
                return Err(grid.place(error, *line, self.columns.main()));
            }
            (Some(_), Some((order, line))) => {
                let part = if order == DateOrder::DayFirst { "day" } else { "month" };
                notes.push(Note::remark(format!("the {part} comes first, as line {line} shows")));
            }
            (None, _) => {}
        }
        if self.shifted.is_some() {
            notes.push(Note::remark("times were taken to UTC, and periods follow UTC".to_owned()));
        }
        Ok(())
    }
}

/// The moment that `--validate-from` names.
pub(super) fn split(date: &str, order: Option<DateOrder>) -> Result<i64, ReadError> {
    let date = date.trim();
    let in_full = match date.split_once('-') {
        None if date.len() == 4 => format!("{date}-01-01"),
        Some((year, month)) if year.len() == 4 && is_whole(month) => format!("{date}-01"),
        _ => date.to_owned(),
    };
    let refuse = |why: &str| {
        let cause = format!("--validate-from: {} {why}", quoted(date));
        Err(ReadError::new(cause).with_hint("write it as 2009-12-31"))
    };
    match time::parse(&in_full, order).map(|stamp| stamp.reading) {
        Ok(Reading::Certain(time)) => Ok(time),
        Ok(Reading::Open { day_first: Some(a), month_first: Some(b) }) if a != b => {
            refuse("may have either the day or the month first")
        }
        Ok(
            Reading::Open { day_first: Some(time), .. }
            | Reading::Open { month_first: Some(time), .. },
        ) => Ok(time),
        _ => refuse("is not a date"),
    }
}
