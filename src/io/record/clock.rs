//! Takes each time to UTC, and settles what only the whole file can: the order of day and month,
//! and whether the zones agree.

use super::series::Time;
use crate::io::cell::number::is_whole;
use crate::io::cell::time::{self, DAY, ORDER_HINT, Reading, Stamp, calendar};
use crate::io::cell::zone::Zone;
use crate::io::{DateOrder, Note, ReadError, quoted};

#[derive(Default)]
pub(super) struct Clock {
    declared: Option<DateOrder>,
    /// Whether whole numbers are seconds since 1970.
    unix: bool,
    /// Whether those stand for whole days, each by the midnight that starts it in its zone.
    pub(super) unix_days: bool,
    /// Whether some time of day has had no zone of its own.
    pub(super) needs_zone: bool,
    /// The order that the file has shown, and the line that showed it.
    shown: Option<(DateOrder, usize)>,
    /// The line and text of the first date with two readings.
    doubt: Option<(usize, String)>,
    /// The first line, and whether its form leaves the order open.
    first: Option<(usize, bool)>,
    /// The first line without a zone, and the first whose zone is not UTC.
    unzoned: Option<usize>,
    shifted: Option<usize>,
    /// The long form repeats each time, which need then not be parsed again.
    text: String,
    stamp: Option<Stamp>,
}

impl Clock {
    pub(super) fn new(declared: Option<DateOrder>, unix: bool) -> Self {
        Self { declared, unix, ..Self::default() }
    }

    /// `zone` holds for a time of day that has none of its own. A date alone is the same day
    /// everywhere.
    pub(super) fn read(
        &mut self,
        text: &str,
        zone: Option<&Zone>,
        line: usize,
    ) -> Result<Time, ReadError> {
        if self.unix
            && let Some(time) = text.parse::<i64>().ok().filter(|&time| calendar(time).is_some())
        {
            return Ok(Time::Known(match zone {
                Some(Zone::Fixed(offset)) if self.unix_days => {
                    (time + offset + DAY / 2).div_euclid(DAY) * DAY
                }
                _ => time,
            }));
        }
        let stamp = match self.stamp.filter(|_| self.text == text) {
            Some(stamp) => stamp,
            None => {
                let stamp =
                    time::parse(text, self.declared).map_err(|fault| fault.explain(text))?;
                text.clone_into(&mut self.text);
                *self.stamp.insert(stamp)
            }
        };
        self.needs_zone |= stamp.has_clock && stamp.offset.is_none();
        let zone = zone.filter(|_| stamp.offset.is_none());
        match (stamp.offset, zone) {
            (None, None) => self.unzoned = self.unzoned.or(Some(line)),
            (Some(0), _) | (_, Some(Zone::Fixed(0))) => {}
            (None, Some(_)) if !stamp.has_clock => {}
            _ => self.shifted = self.shifted.or(Some(line)),
        }
        self.check_form(stamp, line)?;
        let time = self.settle(stamp.reading, line)?;
        let Some(zone) = zone.filter(|_| stamp.has_clock) else { return Ok(time) };
        let to_utc = |local| {
            zone.to_utc(local).ok_or_else(|| {
                ReadError::new(format!(
                    "{} is skipped when its zone's clocks go forward",
                    quoted(text)
                ))
                .with_hint("if the times keep one offset all year, give that as the zone")
            })
        };
        Ok(match time {
            Time::Known(local) | Time::Twice(local, _) => match to_utc(local)? {
                [first, last] if first == last => Time::Known(first),
                [first, last] => Time::Twice(first, last),
            },
            Time::MonthFirst(local) => Time::MonthFirst(to_utc(local)?[0]),
            Time::Either { day_first, month_first } => {
                let [day_first, month_first] = [to_utc(day_first), to_utc(month_first)]
                    .map(|time| time.map(|[first, _]| first).map_err(|e| e.with_hint(ORDER_HINT)));
                Time::Either { day_first: day_first?, month_first: month_first? }
            }
        })
    }

    fn check_form(&mut self, stamp: Stamp, line: usize) -> Result<(), ReadError> {
        let open = matches!(stamp.reading, Reading::Open { .. });
        let (first, first_open) = *self.first.get_or_insert((line, open));
        if let Some((unzoned, shifted)) = self.unzoned.zip(self.shifted) {
            let cause =
                format!("the time on line {shifted} has a zone, and that on line {unzoned} none");
            Err(ReadError::new(cause).with_hint("give every time a zone, or none"))
        } else if open != first_open {
            // A spreadsheet that took some of the dates for its own may have swapped their parts.
            let cause =
                format!("{} is not in the form of the date on line {first}", quoted(&self.text));
            Err(ReadError::new(cause).with_hint("write all dates alike, or give `date_order`"))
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

    pub(super) fn finish(&self, notes: &mut Vec<Note>) -> Result<(), ReadError> {
        match (&self.doubt, self.shown) {
            (Some((line, text)), None) => {
                let cause = format!("day and month cannot be told apart in {}", quoted(text));
                return Err(ReadError::new(cause).at_line(*line).with_hint(ORDER_HINT));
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

/// The moment that `validate_from` names.
pub(super) fn split(date: &str, order: Option<DateOrder>) -> Result<i64, ReadError> {
    let date = date.trim();
    let in_full = match date.split_once('-') {
        None if date.len() == 4 => format!("{date}-01-01"),
        Some((year, month)) if year.len() == 4 && is_whole(month) => format!("{date}-01"),
        _ => date.to_owned(),
    };
    let refuse = |why: &str| {
        let cause = format!("`validate_from`: {} {why}", quoted(date));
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
