//! Tells what a column is by its heading and its first rows.

use std::cell::OnceCell;
use std::collections::HashSet;

use crate::io::cell::heading::{Role, is_among, key, role, words};
use crate::io::cell::name::is_summary;
use crate::io::cell::time::{self, Reading, calendar};
use crate::io::cell::variable::{Variable, mentions_variable, unit, without_level};
use crate::io::cell::zone::ZoneHeading;
use crate::io::cell::{is_value, sky};
use crate::io::grid::Grid;
use crate::io::record::options::RecordReader;
use crate::io::record::provider::Provider;
use crate::io::record::threshold::is_missing;
use crate::io::record::time_columns::TimeColumns;
use crate::io::record::values::says_value;

/// Headings that describe a sample, or that an export leaves behind. They are never sites.
const ASIDES: &str = "year|month|day|hour|minute|second|doy|day of year|dayofyear|weekday|unix|\
    epoch|note|notes|comment|comments|remarks|source|altitude|elevation|height|country|count|min|\
    max|unit|units|surface|step|expver|level|realization|member|heightaboveground|meansea|\
    entireatmosphere|atmosphere|isobaricinhpa|spatial ref|crs|bnds|eor|souid|v n i|dataset|is day";

/// So are headings that start or end with one of these.
const OF_QUALITY: &str = "flag|flags|quality|qc|qn";

/// And those that are another heading with one of these before or after it.
const OF_ANOTHER: &str = "q|qf|qa|qual|status|attributes|source|err|error|unc|uncertainty|sigma|\
    std|stdev|count|nobs";

pub(super) struct Finder<'a, 'b> {
    pub(super) grid: &'a Grid<'b>,
    pub(super) options: &'a RecordReader,
    pub(super) provider: &'a Provider,
    pub(super) time: &'a TimeColumns,
    /// The [`key`] of every heading, once one is needed.
    pub(super) keys: OnceCell<HashSet<String>>,
}

impl<'a> Finder<'a, '_> {
    pub(super) fn heading(&self, column: usize) -> &'a str {
        self.grid.header.cell(column)
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        self.grid.sample.iter().map(move |row| row.cell(column))
    }

    pub(super) fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("#{}", column + 1),
            heading => heading.to_owned(),
        }
    }

    pub(super) fn is_text(&self, column: usize) -> bool {
        self.cells(column).all(|cell| !is_value(cell) && !is_missing(cell))
            && !self.is_layer(column)
            && !self.is_report(column)
    }

    /// Whether a column holds whole METAR reports, perhaps among other remarks.
    pub(super) fn is_report(&self, column: usize) -> bool {
        Variable::of(self.heading(column)) == Some(Variable::Report)
            || self.cells(column).any(|cell| cell.len() > 7 && sky::time_of_day(cell).is_some())
    }

    pub(super) fn is_layer(&self, column: usize) -> bool {
        match Variable::of(self.heading(column)) {
            Some(Variable::Layer) => true,
            _ if self.is_report(column) => false,
            _ => {
                let words = self.cells(column).filter(|cell| sky::oktas(cell).is_some()).count();
                2 * words
                    > self.cells(column).filter(|&cell| !is_missing(cell) && cell != "M").count()
            }
        }
    }

    pub(super) fn is_listed(&self, column: usize) -> bool {
        self.options.sites.as_ref().is_some_and(|list| list.has(self.heading(column)))
    }

    fn times(&self) -> Vec<String> {
        let join = |row| self.time.join(row, &mut String::new()).unwrap_or_default().to_owned();
        self.grid.sample.iter().map(join).collect()
    }

    /// Whether a column varies although no time comes twice, as the long form's names do not.
    fn varies_with_time(&self, column: usize) -> bool {
        self.times().iter().collect::<HashSet<_>>().len() == self.grid.sample.len()
            && self.cells(column).collect::<HashSet<_>>().len() > 1
    }

    /// Whether a column headed like something else, as `Gateway` and `DAY` are, is a site's own.
    fn is_namesake(&self, column: usize) -> bool {
        let heading = self.heading(column);
        let is_reading =
            |cell: &str| is_value(cell) || is_missing(cell) || sky::oktas(cell).is_some();
        if role(heading) == Some(Role::Site) {
            // Beside cloud cover, it numbers stations that report at different minutes.
            let is_cloud = |other: &str| {
                self.provider.rank(other).is_some()
                    || other.len() > 3 && Variable::of(other).is_some_and(Variable::is_cloud_amount)
            };
            return self.varies_with_time(column)
                && self.cells(column).all(is_reading)
                && !self.grid.header.cells().any(is_cloud);
        } else if !matches!(heading, "DAY" | "Day" | "DOY" | "CRS" | "EOR") {
            return self.is_listed(column) && role(heading).is_none();
        }
        let is_day = |(cell, text): (&str, String)| {
            let readings = match time::parse(&text, self.options.date_order).map(|t| t.reading) {
                Ok(Reading::Certain(time)) => [Some(time), None],
                Ok(Reading::Open { day_first, month_first }) => [day_first, month_first],
                Err(_) => [None; 2],
            };
            let mut dates = readings.into_iter().flatten().filter_map(calendar);
            dates
                .any(|date| [date.day().into(), date.day_of_year()].map(Ok).contains(&cell.parse()))
        };
        self.cells(column).all(is_reading) && !self.cells(column).zip(self.times()).all(is_day)
    }

    pub(super) fn is_aside(&self, column: usize) -> bool {
        let heading = self.heading(column);
        if heading.is_empty() {
            return column < self.time.main();
        }
        let words = words(heading);
        let is_flag = [words.first(), words.last()]
            .into_iter()
            .flatten()
            .any(|word| is_among(word, OF_QUALITY));
        let has_role = role(heading).is_some() || ZoneHeading::of(heading).is_some();
        let is_listed = is_summary(heading)
            || is_among(&key(heading), ASIDES)
            || self.describes_another(&words);
        (has_role || is_listed || is_flag && !is_place_name(heading)) && !self.is_namesake(column)
    }

    /// Whether these words are another column's heading with a mark, as in `Q_CC` beside `CC`.
    fn describes_another(&self, heading: &[String]) -> bool {
        let rest = match heading {
            [mark, rest @ ..] if is_among(mark, OF_ANOTHER) => rest,
            [rest @ .., mark] if is_among(mark, OF_ANOTHER) => rest,
            _ => return false,
        };
        let keys = self.keys.get_or_init(|| self.grid.header.cells().map(key).collect());
        rest.iter().any(|word| word.len() > 1 || word == "n") && keys.contains(&rest.join(" "))
    }

    /// The column of the long form that names the sites, if the record has that form.
    pub(super) fn site_column(&self, free: &[usize]) -> Option<usize> {
        let headed = |wanted| {
            free.iter()
                .copied()
                .find(|&c| role(self.heading(c)) == Some(wanted) && !self.is_namesake(c))
        };
        let is_variable = |column| Variable::of(self.heading(column)).is_some();
        let only_text = || {
            let has_values = self.options.value_column.is_some() || self.are_variables(free);
            let is_open = |&column: &usize| {
                role(self.heading(column)) == Some(Role::Index)
                    || !self.is_aside(column) && !is_variable(column)
            };
            let mut texts =
                free.iter().copied().filter(|&column| self.is_text(column)).filter(is_open);
            let alone = texts.next().filter(|_| texts.next().is_none());
            alone.filter(|&c| if has_values { !self.varies_with_time(c) } else { free.len() == 2 })
        };
        let beside_value = || match *free {
            [site, value] | [value, site] if says_value(self.heading(value)) => Some(site),
            _ => None,
        };
        let is_numbering = |&column: &usize| {
            !self.heading(column).is_empty()
                && !is_variable(column)
                && !self.varies_with_time(column)
                && (!self.is_aside(column) || role(self.heading(column)) == Some(Role::Index))
        };
        headed(Role::Site)
            .or_else(|| headed(Role::SiteCode))
            .or_else(only_text)
            .or_else(|| beside_value().filter(is_numbering))
            .or_else(|| {
                let times: HashSet<_> = self.times().into_iter().collect();
                let is_id =
                    |&column: &usize| key(self.heading(column)) == "id" && is_numbering(&column);
                free.iter().copied().find(is_id).filter(|_| times.len() < self.grid.sample.len())
            })
    }

    /// Whether these are the variables of one site, rather than sites.
    pub(super) fn are_variables(&self, free: &[usize]) -> bool {
        let headings = || free.iter().filter(|&&c| !self.is_listed(c)).map(|&c| self.heading(c));
        // `CLT` and `TCC` are airports too, so a code counts only in company.
        let all_codes = free.len() > 2 && headings().all(|heading| heading.len() == 3);
        let is_plain = |heading: &str| {
            let is_code =
                heading.len() <= 3 && heading.bytes().all(|byte| byte.is_ascii_alphabetic());
            let is_doubtful =
                is_code && (heading.len() < 3 || all_codes || heading == heading.to_uppercase());
            Variable::of(heading).is_some() && !is_doubtful || says_value(heading)
        };
        let is_likely = |heading: &&str| {
            Variable::of(heading).is_some() || mentions_variable(heading) && !is_place_name(heading)
        };
        let unit_of = |&column: &usize| match unit(self.heading(column)) {
            "" => self.grid.units.cell(column).trim_matches(['(', ')', '[', ']']),
            unit => unit,
        };
        let units: HashSet<_> = free.iter().map(unit_of).map(str::to_lowercase).collect();
        let is_physical =
            |unit: &String| is_among(unit, "°c|°f|degc|hpa|m/s|km/h|w/m²|w/m2|mm|pa|kt");
        // `TAUHGH`, `TAULOW` and `TAUTOT` are one variable by level.
        let by_level: Vec<_> =
            headings().filter(|h| !is_place_name(h)).filter_map(without_level).collect();
        let has_levels = 2 * by_level.len() >= free.len()
            && by_level.iter().collect::<HashSet<_>>().len() < by_level.len();
        has_levels
            || headings().any(is_plain)
            || 2 * headings().filter(is_likely).count() > free.len()
            || units.len() > 1 && units.iter().any(is_physical)
    }
}

/// Several words, each with a capital: `St Cloud`, `Wind_River`.
pub(super) fn is_place_name(heading: &str) -> bool {
    let words = || heading.split([' ', '_', '-']).filter(|word| !word.is_empty());
    let is_capitalised = |word: &str| !word.starts_with(char::is_lowercase);
    words().count() > 1 && words().all(is_capitalised) && heading.contains(char::is_lowercase)
}
