//! Dates and times, in the forms that weather exports use.

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use super::heading::month;
use crate::io::{ReadError, quoted};

pub(in crate::io) const DAY: i64 = 86_400;

/// A run of digits is a date only in these years, which keeps Unix times from passing for dates.
const COMPACT_YEARS: std::ops::RangeInclusive<i64> = 1800..=2200;

/// A year of two digits below this is in the 2000s, as in POSIX.
const CENTURY_PIVOT: i64 = 69;

pub(in crate::io) const ORDER_HINT: &str =
    "give `date_order(DayFirst)` or `date_order(MonthFirst)`";

/// The order of the parts of a date such as `01/02/2009` or `01/02/09`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day, for years of two digits. A year of four digits needs no option.
    YearFirst,
}

/// What a date and time may mean, in seconds since 1970 began in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Reading {
    Certain(i64),
    /// A date whose form leaves the order open. At least one of the two readings exists.
    Open {
        day_first: Option<i64>,
        month_first: Option<i64>,
    },
}

#[derive(Debug, Clone, Copy)]
pub(in crate::io) struct Stamp {
    pub(in crate::io) reading: Reading,
    /// Seconds ahead of UTC, if a zone was written.
    pub(in crate::io) offset: Option<i64>,
    pub(in crate::io) has_clock: bool,
}

/// Why a text is not a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Fault {
    Form,
    NoSuchDay,
    ShortYear,
    Clock,
    Zone,
}

impl Fault {
    pub(in crate::io) fn explain(self, text: &str) -> ReadError {
        let (cause, hint) = match self {
            Self::Form => (
                "is not a date",
                "write times as 2009-12-31 18:00, or see `time_column` and `header_line`",
            ),
            Self::NoSuchDay => ("is not a day of the calendar", "check it, or see `date_order`"),
            Self::ShortYear => (
                "has a year of two digits",
                "give `date_order(DayFirst)`, `date_order(MonthFirst)` or `date_order(YearFirst)`",
            ),
            Self::Clock => ("has no valid time of day", "write it as 18:00 or 18:00:00"),
            Self::Zone => ("ends in an unknown time zone", "write it as Z, UTC or +01:00"),
        };
        ReadError::new(format!("{} {cause}", quoted(text))).with_hint(hint)
    }
}

/// Whether `text` has the form of a date, valid or not.
pub(in crate::io) fn is_time(text: &str) -> bool {
    !matches!(parse(text, None), Err(Fault::Form))
}

pub(in crate::io) fn parse(text: &str, order: Option<DateOrder>) -> Result<Stamp, Fault> {
    let mut rest = Cursor(text);
    let (parts, compact_clock) = date_parts(&mut rest, order)?;
    if !rest.0.is_empty() && !rest.0.starts_with([' ', 'T', 't', '_', ',', ':', 'Z', '+', '-']) {
        return Err(Fault::Form);
    }
    let clock = match compact_clock {
        "" => rest.clock()?,
        hour if rest.eat(":") => {
            Some(packed_clock(&[hour, rest.digits()].concat()).ok_or(Fault::Clock)?)
        }
        digits => Some(packed_clock(digits).ok_or(Fault::Clock)?),
    };
    let offset = rest.zone()?;
    let shift = clock.unwrap_or(0) - offset.unwrap_or(0);
    let moment = |year, month, day| Some(midnight(year, month, day)? + shift);
    let reading = match parts {
        Parts::Known(year, month, day) => moment(year, month, day).map(Reading::Certain),
        Parts::Open(year, a, b) => match (moment(year, b, a), moment(year, a, b)) {
            (None, None) => None,
            (day_first, month_first) => Some(Reading::Open { day_first, month_first }),
        },
    };
    Ok(Stamp { reading: reading.ok_or(Fault::NoSuchDay)?, offset, has_clock: clock.is_some() })
}

/// The seconds ahead of UTC that `Z`, `UTC`, `+01:00` or `GMT-3` stands for.
pub(in crate::io) fn offset(text: &str) -> Option<i64> {
    Cursor(text).zone().ok()?
}

enum Parts {
    /// Year, month and day.
    Known(i64, i64, i64),
    /// The year, then day and month in the order written.
    Open(i64, i64, i64),
}

/// The date, and the digits of the clock if they run on from it.
fn date_parts<'a>(
    rest: &mut Cursor<'a>,
    order: Option<DateOrder>,
) -> Result<(Parts, &'a str), Fault> {
    let first = rest.part();
    if matches!(first.len(), 8 | 10 | 12 | 14) && first.as_bytes()[0].is_ascii_digit() {
        let [year, month, day] = [&first[..4], &first[4..6], &first[6..8]].map(value);
        let plausible = COMPACT_YEARS.contains(&year) && (1..=12).contains(&month);
        return plausible
            .then_some((Parts::Known(year, month, day), &first[8..]))
            .ok_or(Fault::Form);
    }
    let separator = rest.separator();
    let second = rest.part();
    let again = rest.separator();
    let parts = [first, second, rest.part()];
    let named = parts.iter().position(|part| part.starts_with(char::is_alphabetic));
    if named.is_none() && (separator != again || !matches!(separator, "-" | "/" | "." | ". ")) {
        return Err(Fault::Form);
    }
    let mut numbers = [0; 3];
    for (index, part) in parts.into_iter().enumerate() {
        numbers[index] = match part.as_bytes() {
            _ if named == Some(index) => month(&part.to_lowercase()).ok_or(Fault::Form)? as i64 + 1,
            [b'0'..=b'9', ..] if matches!(part.len(), 1 | 2 | 4) => value(part),
            _ => return Err(Fault::Form),
        };
    }
    let [a, b, c] = numbers;
    let is_year = |index: usize| named != Some(index) && parts[index].len() == 4;
    let in_full = |year| year + if year < CENTURY_PIVOT { 2000 } else { 1900 };
    let year = match order {
        _ if named == Some(2) || is_year(1) || (is_year(0) && is_year(2)) => Err(Fault::Form),
        _ if is_year(0) => return Ok((Parts::Known(a, b, c), "")),
        _ if is_year(2) => Ok(c),
        Some(DateOrder::YearFirst) if named != Some(0) => {
            return Ok((Parts::Known(in_full(a), b, c), ""));
        }
        _ if parts[2].len() != 2 => Err(Fault::Form),
        Some(_) => Ok(in_full(c)),
        None => Err(Fault::ShortYear),
    }?;
    let parts = match (named, order) {
        (Some(0), _) | (None, Some(DateOrder::MonthFirst)) => Parts::Known(year, a, b),
        (Some(_), _) | (None, Some(DateOrder::DayFirst)) => Parts::Known(year, b, a),
        _ if separator.starts_with('.') => Parts::Known(year, b, a),
        _ => Parts::Open(year, a, b),
    };
    Ok((parts, ""))
}

/// The value of a few ASCII digits.
fn value(digits: &str) -> i64 {
    digits.bytes().fold(0, |value, digit| value * 10 + i64::from(digit - b'0'))
}

pub(in crate::io) fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    // The first and last years are left out, so that no clock or zone leaves the calendar.
    let date = date.ok().filter(|date| (1..9999).contains(&date.year()))?;
    Some(date.duration_since(civil::date(1970, 1, 1)).as_secs())
}

/// The date and time in UTC, if the calendar reaches it.
pub(in crate::io) fn calendar(seconds: i64) -> Option<civil::DateTime> {
    Timestamp::from_second(seconds).ok().map(|time| Offset::UTC.to_datetime(time))
}

/// `24:00` is the midnight that ends the day.
fn seconds(hour: i64, minute: i64, second: i64) -> Option<i64> {
    Some(hour * 3600 + minute * 60 + second).filter(|&all| minute < 60 && second < 60 && all <= DAY)
}

/// `18`, `1830` or `183000`.
fn packed_clock(digits: &str) -> Option<i64> {
    let pair = |index: usize| digits.get(2 * index..2 * index + 2).map_or(0, value);
    seconds(pair(0), pair(1), pair(2)).filter(|_| matches!(digits.len(), 2 | 4 | 6))
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|symbol| symbol.is_ascii_digit())
    }

    /// A number or a word.
    fn part(&mut self) -> &'a str {
        Some(self.digits())
            .filter(|digits| !digits.is_empty())
            .unwrap_or_else(|| self.take(char::is_alphabetic))
    }

    fn separator(&mut self) -> &'a str {
        self.take(|symbol| matches!(symbol, '-' | '/' | '.' | ',' | ' '))
    }

    /// Passes over spaces and `word`, in any case, if that comes next.
    fn eat(&mut self, word: &str) -> bool {
        let next = self.0.trim_start().split_at_checked(word.len());
        let found = next.filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// Seconds since midnight. A time that has drifted to 17:59:59.999 is rounded to the second.
    fn clock(&mut self) -> Result<Option<i64>, Fault> {
        let lead = self.take(|symbol| matches!(symbol, ' ' | 'T' | 't' | '_' | ',' | ':'));
        let hour = self.digits();
        if hour.is_empty() {
            return if lead.trim().is_empty() { Ok(None) } else { Err(Fault::Clock) };
        }
        if !self.0.starts_with(':') {
            return packed_clock(hour).map(Some).ok_or(Fault::Clock);
        }
        let mut field = || if self.eat(":") { self.digits() } else { "00" };
        let (minute, second) = (field(), field());
        if hour.len() > 2 || minute.len() != 2 || second.len() != 2 {
            return Err(Fault::Clock);
        }
        let rounds_up = (self.eat(".") || self.eat(",")) && self.digits() >= "5";
        let hour = match (value(hour), self.eat("am"), self.eat("pm")) {
            (hour, false, false) => hour,
            (hour @ 1..=12, am, pm) if am != pm => hour % 12 + if pm { 12 } else { 0 },
            _ => return Err(Fault::Clock),
        };
        let all = seconds(hour, value(minute), value(second)).ok_or(Fault::Clock)?;
        Ok(Some(all + i64::from(rounds_up)))
    }

    /// The offset from UTC that ends the text.
    fn zone(&mut self) -> Result<Option<i64>, Fault> {
        let universal = self.eat("Z") || self.eat("UTC") || self.eat("GMT");
        let sign = if self.eat("+") { 1 } else { -i64::from(self.eat("-")) };
        let mut offset = universal.then_some(0);
        if sign != 0 {
            let hours = self.digits();
            let minutes = if self.eat(":") { self.digits() } else { "" };
            let size = match (hours.len(), minutes.len()) {
                (1 | 2, 0 | 2) => seconds(value(hours), value(minutes), 0),
                (4, 0) => packed_clock(hours),
                _ => None,
            };
            offset = Some(sign * size.filter(|&size| size <= 14 * 3600).ok_or(Fault::Zone)?);
            // A name after the offset adds nothing to it: "+0100 CET", "+01:00[Europe/Paris]".
            self.take(|symbol| symbol.is_ascii_alphabetic() || " []/_".contains(symbol));
        }
        if self.0.is_empty() { Ok(offset) } else { Err(Fault::Zone) }
    }
}

/// A moment, for a message.
pub(in crate::io) fn shown(seconds: i64) -> String {
    calendar(seconds).map_or_else(String::new, |time| time.to_string())
}
