//! Finds the sites and the values among a record's columns.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::options::RecordReader;
use super::threshold::{is_code, is_missing};
use super::time_columns::TimeColumns;
use super::values::{self, says_value};
use crate::io::cell::heading::{Role, find, is_among, key, role, words};
use crate::io::cell::name::{is_summary, unguarded};
use crate::io::cell::number::Number;
use crate::io::cell::time::{self, Reading, calendar};
use crate::io::cell::variable::{Variable, mentions_variable, site_and_variable, unit};
use crate::io::cell::zone::ZoneHeading;
use crate::io::cell::{is_value, sky};
use crate::io::grid::Grid;
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};

/// Headings that describe a sample, or that an export leaves behind. They are never sites.
const ASIDES: &str = "year|month|day|hour|minute|second|doy|day of year|dayofyear|weekday|unix|\
    epoch|note|notes|comment|comments|remarks|source|altitude|elevation|height|country|count|min|\
    max|unit|units|surface|step|expver|level|realization|member|heightaboveground|meansea|\
    entireatmosphere|atmosphere|isobaricinhpa|spatial ref|crs|bnds|eor|souid|v n i|dataset|is day";

/// So are headings that start or end with one of these.
const OF_QUALITY: &str = "flag|flags|quality|qc|qn";

/// A column that names the variable of each row.
const VARIABLE: &str = "variable|parameter|param|element|varname|variable name";

/// What tells one row's site from another's.
#[derive(Debug, Clone, Copy)]
pub(super) enum SiteKey {
    Column(usize),
    Position,
    /// The file has one site.
    File,
}

pub(super) enum Form {
    /// The name and the column of each site.
    Wide(Vec<(String, usize)>),
    /// One site a row. Its value is the highest among `layers`, or else that of the whole `report`.
    Long { site: SiteKey, layers: Vec<usize>, report: Option<usize> },
}

pub(super) struct Columns {
    pub(super) time: TimeColumns,
    pub(super) form: Form,
    /// The name of the variable, if the file gives one.
    pub(super) variable: String,
    /// The column that names the variable, if each row has its own.
    pub(super) variable_column: Option<usize>,
    /// Latitude and longitude.
    pub(super) position: Option<[usize; 2]>,
    /// Columns without a heading, which have to stay empty.
    pub(super) unused: Vec<usize>,
}

impl Columns {
    /// With `is_one_place`, metadata have shown that the columns are not of different sites.
    pub(super) fn assign(
        grid: &Grid,
        options: &RecordReader,
        is_one_place: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        let headings = grid.headings();
        let given = |name: &Option<String>, option| {
            name.as_ref().map(|name| find(&headings, name, option)).transpose()
        };
        let time = given(&options.time_column, "`time_column`")?;
        let site = given(&options.site_column, "`site_column`")?;
        // The variable may also be a part of headings, or a name in the rows.
        let value = given(&options.value_column, "`value_column`");
        let ignored = options.ignored.iter().map(|name| find(&headings, name, "`ignore_column`"));
        let mut taken = ignored.collect::<Result<Vec<_>, _>>()?;
        let named_value = value.as_ref().ok().copied().flatten();
        for column in [time, site, named_value].into_iter().flatten() {
            if taken.contains(&column) {
                return Err(grid.error(&grid.header, column, "two options name this column"));
            }
            taken.push(column);
        }
        if grid.sample.is_empty() {
            return Err(grid.no_rows());
        }
        let (unused, mut free): (Vec<_>, Vec<_>) = (0..grid.width)
            .filter(|column| !taken.contains(column))
            .partition(|&column| grid.is_unused(column));
        let time = TimeColumns::find(grid, &free, time, options)?;
        free.retain(|&column| !time.contains(column));
        let joined: Vec<_> = (0..grid.width).filter(|&column| time.contains(column)).collect();
        if joined.len() > 1 && !grid.is_isd_lite {
            let names = listed(joined.into_iter().map(|column| headings[column]));
            notes.push(Note::remark(format!("each time is joined from {names}")));
        }

        let finder = Finder { grid, options, time: &time };
        let headed = |wanted| free.iter().copied().find(|&c| role(headings[c]) == Some(wanted));
        let position = headed(Role::Latitude).zip(headed(Role::Longitude)).map(<[_; 2]>::from);
        let names_variable = |&column: &usize| is_among(&key(headings[column]), VARIABLE);
        let variable_column =
            free.iter().copied().find(names_variable).filter(|&c| finder.is_text(c));
        free.retain(|&column| Some(column) != variable_column);
        let site = site.or_else(|| finder.site_column(&free));
        free.retain(|&column| Some(column) != site);
        let (asides, free): (Vec<_>, Vec<_>) = free.into_iter().partition(|&c| finder.is_aside(c));

        let site = site.map(SiteKey::Column).or(position.map(|_| SiteKey::Position));
        let may_be_wide = site.is_none() && named_value.is_none() && variable_column.is_none();
        let at_header = |error: ReadError| match error.line() {
            None if !grid.is_isd_lite => error.at_line(grid.header.line),
            _ => error,
        };
        let paired = (may_be_wide && !is_one_place).then(|| finder.paired(&free, notes));
        let (form, variable) = if let Some(found) = paired.transpose().map_err(at_header)?.flatten()
        {
            found
        } else if may_be_wide && value.is_ok() && !finder.are_variables(&free) {
            (finder.wide(&free, &asides, notes).map_err(at_header)?, String::new())
        } else {
            if may_be_wide && value.is_ok() && !is_one_place {
                finder.check_company(&free)?;
            }
            let names_layers = options.value_column.as_deref().and_then(Variable::of);
            let is_elsewhere = variable_column.is_some()
                || names_layers.is_some_and(Variable::is_cloud_amount)
                    && free.iter().any(|&c| finder.is_layer(c));
            let value = if is_elsewhere { named_value } else { value? };
            let site = site.unwrap_or(SiteKey::File);
            finder.long(site, &free, value, notes).map_err(at_header)?
        };
        Ok(Self { time, form, variable, variable_column, position, unused })
    }
}

/// Tells what columns are by their headings and their first rows.
struct Finder<'a, 'b> {
    grid: &'a Grid<'b>,
    options: &'a RecordReader,
    time: &'a TimeColumns,
}

impl<'a> Finder<'a, '_> {
    fn heading(&self, column: usize) -> &'a str {
        self.grid.header.cell(column)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        self.grid.sample.iter().map(move |row| row.cell(column))
    }

    fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("#{}", column + 1),
            heading => heading.to_owned(),
        }
    }

    fn is_text(&self, column: usize) -> bool {
        self.cells(column).all(|cell| !is_value(cell) && !is_missing(cell))
            && !self.is_layer(column)
    }

    fn is_layer(&self, column: usize) -> bool {
        match Variable::of(self.heading(column)) {
            Some(Variable::Layer) => true,
            Some(Variable::Report) => false,
            _ => {
                let words = self.cells(column).filter(|cell| sky::oktas(cell).is_some()).count();
                2 * words
                    > self.cells(column).filter(|&cell| !is_missing(cell) && cell != "M").count()
            }
        }
    }

    fn is_listed(&self, column: usize) -> bool {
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
            return self.varies_with_time(column) && self.cells(column).all(is_reading);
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

    fn is_aside(&self, column: usize) -> bool {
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
        let is_listed = is_summary(heading) || is_among(&key(heading), ASIDES);
        (has_role || is_listed || is_flag && !is_place_name(heading)) && !self.is_namesake(column)
    }

    /// The column of the long form that names the sites, if the record has that form.
    fn site_column(&self, free: &[usize]) -> Option<usize> {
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
    fn are_variables(&self, free: &[usize]) -> bool {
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
        let is_physical = |unit: &String| is_among(unit, "°c|°f|degc|hpa|m/s|km/h|w/m²|w/m2");
        headings().any(is_plain)
            || 2 * headings().filter(is_likely).count() > free.len()
            || units.len() > 1 && units.iter().any(is_physical)
    }

    fn wide(
        &self,
        free: &[usize],
        asides: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<Form, ReadError> {
        if free.is_empty() {
            let hint = "give each site a column, or see `site_column` and `value_column`";
            return Err(ReadError::new("no column is a site").with_hint(hint));
        }
        let is_mixed_in = |&&column: &&usize| {
            let heading = self.heading(column);
            heading.contains('_')
                && !is_place_name(heading)
                && !self.is_listed(column)
                && site_and_variable(heading, None).is_some()
        };
        if let Some(&column) = free.iter().find(is_mixed_in) {
            let error =
                self.grid.error(&self.grid.header, column, "this is a variable, among sites");
            return Err(error.with_hint("see `ignore_column` and `value_column`, or rename a site"));
        }
        self.check_scale(free)?;
        self.warn_of_crossed_names(free, notes);
        if !asides.is_empty() {
            let names = listed(asides.iter().map(|&column| self.label(column)));
            notes.push(Note::warning(format!(
                "not taken for sites: {names}; rename a column that is one"
            )));
        }
        self.sites(free.iter().map(|&column| (self.heading(column), column)))
    }

    /// In any language, a pressure or a temperature in kelvin shows by its size beside the others.
    fn check_scale(&self, free: &[usize]) -> Result<(), ReadError> {
        let is_high = |column: usize| {
            let mut numbers = self.cells(column).filter_map(|cell| Number::parse(cell).ok());
            let is_high = |number: Number| number.to_f64() > 200.0 && !is_code(number.to_f64());
            numbers.next().map(|first| is_high(first) && numbers.all(is_high))
        };
        let is_amount = self.options.blocked_from.as_ref().is_ok_and(|from| from.to_f64() <= 100.0);
        let high = free.iter().find(|&&c| !self.is_listed(c) && is_high(c) == Some(true));
        match high.filter(|_| is_amount && free.iter().any(|&c| is_high(c) == Some(false))) {
            Some(&column) => Err(self
                .grid
                .error(&self.grid.header, column, "these values are far above the other columns'")
                .with_hint(
                    "if it is no site, see `value_column`, `site_column` and `ignore_column`",
                )),
            None => Ok(()),
        }
    }

    /// `Teide_nt`, `Teide_ta`, `Nemea_nt` and `Nemea_ta` may be variables that the lists lack.
    fn warn_of_crossed_names(&self, free: &[usize], notes: &mut Vec<Note>) {
        let halves = free.iter().filter_map(|&column| self.heading(column).rsplit_once('_'));
        let (starts, ends): (HashSet<_>, BTreeSet<_>) =
            halves.filter(|half| half.1.starts_with(char::is_alphabetic)).unzip();
        if starts.len() > 1 && ends.len() > 1 && starts.len() * ends.len() == free.len() {
            notes.push(Note::warning(format!(
                "every column is taken for a site; if {} are variables, name one with `value_column`",
                listed(ends)
            )));
        }
    }

    /// One variable beside several names such as `Teide` may as well be a stray among sites.
    fn check_company(&self, free: &[usize]) -> Result<(), ReadError> {
        let is_name = |heading: &str| {
            heading.starts_with(char::is_uppercase)
                && heading.contains(char::is_lowercase)
                && unit(heading).is_empty()
                && Variable::of(heading).is_none()
                && !mentions_variable(heading)
        };
        let (names, others): (Vec<_>, Vec<_>) = free
            .iter()
            .partition(|&&column| is_name(self.heading(column)) && !self.is_text(column));
        match others[..] {
            [column] if names.len() > 1 => {
                let names = listed(names.into_iter().map(|column| self.heading(column)));
                let hint = format!(
                    "read it with `value_column`, or if {names} are sites, leave it out with \
                     `ignore_column` or rename it"
                );
                let cause = "this is headed like a variable, and the others like sites";
                Err(self.grid.error(&self.grid.header, column, cause).with_hint(hint))
            }
            _ => Ok(()),
        }
    }

    fn sites(&self, named: impl Iterator<Item = (&'a str, usize)>) -> Result<Form, ReadError> {
        let (mut sites, mut seen) = (Vec::new(), HashMap::new());
        for (name, column) in named {
            let name = unguarded(name);
            let refuse = |cause: String| {
                let hint =
                    format!("name it, or leave it out with `ignore_column(\"#{}\")`", column + 1);
                Err(self.grid.header.error(column, cause).with_hint(hint))
            };
            if name.is_empty() {
                return refuse("the column has no heading".to_owned());
            } else if let Some(first) = seen.insert(name.clone(), column + 1) {
                return refuse(format!(
                    "site {} is repeated: column {first} has it",
                    quoted(&name)
                ));
            }
            sites.push((name.into_owned(), column));
        }
        Ok(Form::Wide(sites))
    }

    /// The wide form with headings such as `BASEL_cloud_cover`, and the variable that is read.
    fn paired(
        &self,
        free: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<Option<(Form, String)>, ReadError> {
        let wanted = self.options.value_column.as_deref();
        let pair = |&column: &usize| {
            let heading = self.heading(column);
            let is_whole = Variable::of(heading).is_some() || self.is_listed(column);
            site_and_variable(heading, wanted)
                .filter(|_| !is_whole)
                .map(|(site, variable)| (site, variable, column))
        };
        let pairs: Vec<_> = free.iter().filter_map(pair).collect();
        let sites: HashSet<_> = pairs.iter().map(|pair| pair.0).collect();
        let mut seen = HashSet::new();
        let variables: Vec<_> =
            pairs.iter().map(|pair| pair.1).filter(|name| seen.insert(key(name))).collect();
        let recurs = sites.len() < pairs.len() || variables.len() < pairs.len();
        let is_asked =
            wanted.is_some_and(|w| variables.iter().any(|name| values::is_same(name, w)));
        let has_own = free.iter().any(|&c| {
            Variable::of(self.heading(c)) == Some(Variable::TotalCloud) && self.heading(c).len() > 3
        });
        let is_marked = pairs.iter().any(|pair| !is_place_name(self.heading(pair.2)));
        let is_usual = 2 * pairs.len() > free.len() || is_marked && 4 * pairs.len() >= free.len();
        if !is_asked && (!recurs || !is_usual || has_own) {
            return Ok(None);
        }
        let kinds: Vec<_> = variables.iter().map(|name| Variable::of(name)).collect();
        let variable = variables[values::choose(&variables, &kinds, wanted, notes)?];
        let chosen: Vec<_> =
            pairs.iter().filter(|pair| values::is_same(pair.1, variable)).collect();
        let has_it: HashSet<_> = chosen.iter().map(|pair| pair.0).collect();
        let is_unread = |column: &&usize| {
            let heading = self.heading(**column);
            let mut starts = heading.match_indices(['_', ' ']).map(|(end, _)| &heading[..end]);
            pair(column).map_or_else(
                || !starts.any(|site| has_it.contains(site)),
                |p| !has_it.contains(p.0),
            )
        };
        let mut unread: Vec<_> = free
            .iter()
            .filter(is_unread)
            .map(|c| pair(c).map_or(self.heading(*c), |p| p.0))
            .collect();
        unread.dedup();
        if !unread.is_empty() {
            let (names, variable) = (listed(unread), quoted(variable));
            notes.push(Note::warning(format!("left out, as they have no {variable}: {names}")));
        }
        Ok(Some((
            self.sites(chosen.into_iter().map(|pair| (pair.0, pair.2)))?,
            variable.to_owned(),
        )))
    }

    /// The long form, and the variable that is read. `given` is the column that the user named.
    fn long(
        &self,
        site: SiteKey,
        free: &[usize],
        given: Option<usize>,
        notes: &mut Vec<Note>,
    ) -> Result<(Form, String), ReadError> {
        let kind = |column: usize| Variable::of(self.heading(column));
        let candidates = || given.into_iter().chain(free.iter().copied());
        let keys: HashSet<_> =
            candidates().filter(|&c| self.is_layer(c)).map(|c| key(self.heading(c))).collect();
        let layers: Vec<_> =
            candidates().filter(|&c| keys.contains(&key(self.heading(c)))).collect();
        let report = candidates().find(|&column| kind(column) == Some(Variable::Report));
        let has_total = free.iter().any(|&column| {
            !layers.contains(&column)
                && (kind(column) == Some(Variable::TotalCloud) || says_value(self.heading(column)))
        });
        let (layers, report) = match given {
            Some(column) if !layers.contains(&column) => {
                values::check_sense(self.heading(column), kind(column))?;
                (vec![column], None)
            }
            _ if !layers.is_empty() && (given.is_some() || !has_total) => {
                let names = listed(layers.iter().map(|&column| self.heading(column)));
                notes
                    .push(Note::remark(format!("the cloudiest layer in {names} counts, in oktas")));
                (layers, report)
            }
            _ if report.is_some() && !has_total => (report.into_iter().collect(), None),
            _ => {
                let labels: Vec<_> = free.iter().map(|&column| self.label(column)).collect();
                let names: Vec<_> = labels.iter().map(String::as_str).collect();
                let kinds: Vec<_> = free
                    .iter()
                    .map(|&column| {
                        let is_weather = mentions_variable(self.heading(column)) && free.len() > 1;
                        kind(column).or(is_weather.then_some(Variable::Other))
                    })
                    .collect();
                (vec![free[values::choose(&names, &kinds, None, notes)?]], None)
            }
        };
        let variable = self.heading(layers[0]).to_owned();
        Ok((Form::Long { site, layers, report }, variable))
    }
}

/// Several words, each with a capital: `St Cloud`, `Wind_River`.
fn is_place_name(heading: &str) -> bool {
    let words = || heading.split([' ', '_', '-']).filter(|word| !word.is_empty());
    let is_capitalised = |word: &str| !word.starts_with(char::is_lowercase);
    words().count() > 1 && words().all(is_capitalised) && heading.contains(char::is_lowercase)
}
