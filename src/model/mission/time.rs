//! Time in whole seconds since 1970 began in UTC, without leap seconds.

use std::fmt;
use std::ops::Range;

use crate::Error;
use crate::limits::MAX_SPAN_YEARS;
use crate::model::calendar::date;

pub(crate) const DAY: i64 = 86_400;

/// From the start of the year 1 to that of 9999.
pub(super) const CALENDAR: Range<i64> = -62_135_596_800..253_370_764_800;

/// Shows a time as `2025-03-01T06:00:00Z`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment(pub(crate) i64);

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((year, month, day)) = date(self.0) else {
            return write!(f, "{} s after 1970", self.0);
        };
        let (month, day, clock) = (month + 1, day + 1, self.0.rem_euclid(DAY));
        let (hour, minute, second) = (clock / 3600, clock / 60 % 60, clock % 60);
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}

/// Refuses a span of time that is empty, too long or outside the calendar.
pub(crate) fn check_span(span: &Range<i64>) -> Result<(), Error> {
    let (start, end) = (Moment(span.start), Moment(span.end));
    if !CALENDAR.contains(&span.start) || !CALENDAR.contains(&span.end) {
        Err(Error::invalid("span", format!("{start} to {end} is not within the years 1 to 9998")))
    } else if span.is_empty() {
        Err(Error::invalid("span", format!("its end, {end}, is not after its start, {start}")))
    } else {
        let years = ((span.end - span.start) as u64).div_ceil(366 * DAY as u64);
        Error::check_limit("years in a span", years as usize, MAX_SPAN_YEARS)
    }
}

/// The first second after `before`, and `by` at the latest, in which a test holds. It must fail at
/// `before`, and change once.
pub(crate) fn first_second(mut before: i64, mut by: i64, holds: impl Fn(i64) -> bool) -> i64 {
    while by - before > 1 {
        let middle = before + (by - before) / 2;
        if holds(middle) { by = middle } else { before = middle }
    }
    by
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moment_is_shown_in_the_calendar() {
        for (time, text) in [
            (0, "1970-01-01T00:00:00Z"),
            (-1, "1969-12-31T23:59:59Z"),
            (951_782_400, "2000-02-29T00:00:00Z"),
            (1_740_808_800, "2025-03-01T06:00:00Z"),
            (4_107_542_400, "2100-03-01T00:00:00Z"),
            (CALENDAR.start, "0001-01-01T00:00:00Z"),
            (CALENDAR.end - 1, "9998-12-31T23:59:59Z"),
        ] {
            assert_eq!(Moment(time).to_string(), text);
        }
    }
}
