//! Finds the columns that make up a row's time, and joins them.

use std::collections::HashSet;

use jiff::civil::Date;

use super::options::RecordReader;
use crate::io::cell::heading::{Role, YEAR, is_among, key, role, words};
use crate::io::cell::number::is_whole;
use crate::io::cell::time;
use crate::io::cell::variable::{mentions_variable, unit};
use crate::io::cell::zone::{Zone, ZoneHeading, says_local};
use crate::io::grid::{Grid, Row, headless};
use crate::io::{ReadError, quoted};

const MONTH: &str = "month|mo|mm|mon|monat|mes";
const DAY: &str = "day|dy|dd|tag|dia";
const DAY_OF_YEAR: &str = "doy|day of year|dayofyear|yday";
const HOUR: &str = "hour|hours|hhmm|time of day|hour utc|stunde|uhrzeit|hora";
/// These may also be the codes of sites, in a wide record with one row a day.
const SHORT_HOUR: &str = "hr|hh|h";
const MINUTE: &str = "minute|minutes|min|minuto";

#[derive(Debug, Clone, Copy)]
enum DateColumns {
    Whole(usize),
    /// Year, month and day.
    Parts([usize; 3]),
    /// Year and day of the year.
    Ordinal([usize; 2]),
}

impl DateColumns {
    fn all(&self) -> &[usize] {
        match self {
            Self::Whole(column) => std::slice::from_ref(column),
            Self::Parts(columns) => columns,
            Self::Ordinal(columns) => columns,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct TimeColumns {
    date: DateColumns,
    /// The hour, or the whole time of day.
    clock: Option<usize>,
    minute: Option<usize>,
    pub(super) zone: Option<(usize, ZoneHeading)>,
    /// The zone that the heading names, as `time (CET)` and `time_jst` do.
    pub(super) headed_zone: Option<Zone>,
    /// The heading says that the times are local, but not in which zone.
    pub(super) is_local: bool,
}

impl TimeColumns {
    /// `given` is the column that the user named. The others come from `free`.
    pub(super) fn find(
        grid: &Grid,
        free: &[usize],
        given: Option<usize>,
        options: &RecordReader,
    ) -> Result<Self, ReadError> {
        let heading = |column: &usize| grid.header.cell(*column);
        let cells = |column: usize| grid.sample.iter().map(move |row| row.cell(column));
        let headed =
            |list| free.iter().copied().find(|column| is_among(&key(heading(column)), list));
        let is_dated = |column: &usize| cells(*column).take(3).any(time::is_time);
        let is_named = |column: &usize| role(heading(column)) == Some(Role::Time);
        let has_clock = |column: &usize| {
            cells(*column)
                .any(|cell| time::parse(cell, options.date_order).is_ok_and(|t| t.has_clock))
        };
        let dated: Vec<_> = free.iter().copied().filter(is_dated).collect();
        // Beside `valid_time`, `time` is when a forecast was made.
        let is_surest =
            |column: &usize| words(heading(column)).iter().any(|w| is_among(w, "valid|utc"));
        let named = dated.iter().copied().filter(is_named);
        let whole =
            given.or(named.rev().max_by_key(|column| (has_clock(column), is_surest(column))));
        let date = (whole.map(DateColumns::Whole))
            .or_else(|| Some(DateColumns::Parts([headed(YEAR)?, headed(MONTH)?, headed(DAY)?])))
            .or_else(|| Some(DateColumns::Ordinal([headed(YEAR)?, headed(DAY_OF_YEAR)?])))
            .or(dated.first().copied().map(DateColumns::Whole))
            // The row's own error says more than that no column was found.
            .or(free.iter().copied().find(is_named).map(DateColumns::Whole));
        let date = date.ok_or_else(|| {
            ReadError::new("no column holds dates").at_line(grid.sample[0].line).with_hint(
                "write times as 2009-12-31 18:00, or give a table without `RecordReader`",
            )
        })?;
        let (main, day) = (date.all()[0], date.all()[date.all().len() - 1]);
        if time::is_time(heading(&main)) {
            return Err(headless(grid.header.line));
        }

        let (mut clock, mut minute) = (None, None);
        if !has_clock(&main) {
            // Under another heading, a time of day is that of the row only next to the date.
            let is_beside = |&column: &usize| {
                given.is_none()
                    && column == day + 1
                    && !mentions_variable(heading(&column))
                    && cells(column).all(|cell| cell.contains(':'))
            };
            let is_clock =
                |column: &usize| *column != main && !is_dated(column) && is_named(column);
            let days_repeat = cells(day).zip(cells(day).skip(1)).any(|(this, next)| this == next);
            let is_station = |column: &usize| {
                matches!(role(heading(column)), Some(Role::Site | Role::SiteCode))
                    || options
                        .site_column
                        .as_ref()
                        .is_some_and(|name| key(name) == key(heading(column)))
            };
            let station = (0..grid.width).find(is_station);
            let is_hourly = days_repeat || station.is_some() || date.all().len() > 1;
            // Hours of sunshine vary although a station has one row a day.
            let is_duration = |column: usize| {
                let days = grid.sample.iter().map(|row| {
                    date.all()
                        .iter()
                        .chain(&station)
                        .map(|&part| row.cell(part))
                        .collect::<Vec<_>>()
                });
                (given.is_some() || key(heading(&column)) == "hours")
                    && days.collect::<HashSet<_>>().len() == grid.sample.len()
                    && cells(column).collect::<HashSet<_>>().len() > 2
                    && !cells(column).any(|cell| cell.contains(':'))
            };
            clock = (free.iter().copied().find(is_clock))
                .or_else(|| headed(HOUR).or(headed(SHORT_HOUR).filter(|_| is_hourly)))
                .or_else(|| free.iter().copied().find(is_beside))
                .filter(|&column| !is_duration(column));
            minute = headed(MINUTE).filter(|&minute| {
                clock.is_some_and(|clock| minute == clock + 1 || key(heading(&minute)) != "min")
            });
        }
        let zone_in = |column: usize| {
            let says_utc = words(heading(&column)).iter().any(|word| is_among(word, "utc|gmt"));
            let last_word = heading(&column).rsplit_once([' ', '_']).map(|parts| parts.1);
            Zone::parse(unit(heading(&column)))
                .or_else(|| Zone::parse(last_word?))
                .or_else(|| Zone::parse(grid.units.cell(column).trim_matches(['(', ')', '[', ']'])))
                .or(says_utc.then_some(Zone::Fixed(0)))
        };
        let headed_zone = clock.and_then(zone_in).or_else(|| zone_in(main));
        let zone = zone_column(grid, free).filter(|_| headed_zone.is_none());
        let is_local = clock.iter().chain([&main]).any(|column| says_local(heading(column)));
        Ok(Self { date, clock, minute, zone, headed_zone, is_local })
    }

    /// The column that a message about a time names.
    pub(super) fn main(&self) -> usize {
        self.date.all()[0]
    }

    pub(super) fn contains(&self, column: usize) -> bool {
        let others = [self.clock, self.minute, self.zone.map(|zone| zone.0)];
        self.date.all().contains(&column) || others.contains(&Some(column))
    }

    /// A row's date and time of day as one text, joined in `text` if they stand apart.
    pub(super) fn join<'a>(
        &self,
        row: &'a Row,
        text: &'a mut String,
    ) -> Result<&'a str, ReadError> {
        // A column of whole numbers with a gap is often saved as 6.0.
        let cell =
            |column| match row.cell(column) {
                "" => Err(ReadError::new("the time is missing")
                    .with_hint("fill it in, or delete the row")),
                text => Ok(text.strip_suffix(".0").filter(|whole| is_whole(whole)).unwrap_or(text)),
            };
        text.clear();
        match self.date {
            DateColumns::Whole(column) if self.clock.is_none() => return cell(column),
            DateColumns::Whole(column) => text.push_str(cell(column)?),
            DateColumns::Parts([year, month, day]) => {
                text.extend([cell(year)?, "-", cell(month)?, "-", cell(day)?]);
            }
            DateColumns::Ordinal([year, day]) => text.push_str(&ordinal(cell(year)?, cell(day)?)?),
        }
        if let Some(clock) = self.clock.map(cell).transpose()? {
            match self.minute.map(cell).transpose()? {
                Some(minute) if minute.len() == 1 => text.extend([" ", clock, ":0", minute]),
                Some(minute) => text.extend([" ", clock, ":", minute]),
                // 6 is an hour, and 600 is hours and minutes.
                None if is_whole(clock) && clock.len() % 2 == 1 => text.extend([" 0", clock]),
                None => text.extend([" ", clock]),
            }
        }
        Ok(text)
    }
}

fn ordinal(year: &str, day: &str) -> Result<String, ReadError> {
    let date = || {
        let first = Date::new(year.parse().ok().filter(|_| year.len() == 4)?, 1, 1).ok()?;
        first.with().day_of_year(day.parse().ok()?).build().ok()
    };
    date()
        .map(|date| date.to_string())
        .ok_or_else(|| ReadError::new(format!("year {} has no day {}", quoted(year), quoted(day))))
}

/// A bare `zone` may as well be a climate's, so its cells have to show that it is a time zone.
fn zone_column(grid: &Grid, free: &[usize]) -> Option<(usize, ZoneHeading)> {
    let is_zone = |text: &str| {
        Zone::parse(text).is_some()
            || matches!(text.len(), 3 | 4)
                && text.ends_with('T')
                && text.bytes().all(|b| b.is_ascii_uppercase())
    };
    let found = free.iter().filter_map(|&column| {
        let heading = grid.header.cell(column);
        let shown =
            key(heading) != "zone" || grid.sample.iter().any(|row| is_zone(row.cell(column)));
        ZoneHeading::of(heading).filter(|_| shown).map(|kind| (column, kind))
    });
    found.min_by_key(|found| found.1)
}
