//! The forms of a record, and the checks that keep a variable from passing for a site.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::finder::{Finder, is_place_name};
use crate::io::cell::heading::{is_unit, key};
use crate::io::cell::name::unguarded;
use crate::io::cell::number::Number;
use crate::io::cell::variable::{
    Variable, mentions_variable, rises_with_clear_sky, site_and_variable, unit,
};
use crate::io::note::listed;
use crate::io::record::level::Levels;
use crate::io::record::quantity::Quantity;
use crate::io::record::threshold::is_code;
use crate::io::record::units::scale;
use crate::io::record::values::{self, says_value};
use crate::io::{Note, ReadError, quoted};
use crate::model::composed;

/// What tells one row's site from another's.
#[derive(Debug, Clone, Copy)]
pub(in crate::io::record) enum SiteKey {
    Column(usize),
    Position,
    /// The file has one site.
    File,
}

pub(in crate::io::record) enum Form {
    /// The name and the column of each site.
    Wide(Vec<(String, usize)>),
    /// One site a row. Its value is the highest among `layers`, or else that of the whole `report`.
    Long { site: SiteKey, layers: Vec<usize>, report: Option<usize> },
}

impl<'a> Finder<'a, '_> {
    pub(super) fn wide(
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

    /// What the headings of sites say of their values: `Teide_sun` and `Nemea_sun` speak of sunshine.
    pub(super) fn of_sites(&self, free: &[usize]) -> Quantity {
        let is_sunny = |&column: &usize| {
            let heading = self.heading(column);
            rises_with_clear_sky(heading)
                && heading.len() > 3
                && !is_place_name(heading)
                && !self.is_listed(column)
        };
        let first = free.first().filter(|_| free.iter().all(is_sunny));
        let mut units = free.iter().map(|&column| unit(self.heading(column)));
        let unit =
            units.next().filter(|&first| is_unit(first) && units.all(|other| other == first));
        let aliases = first.iter().map(|&&column| self.heading(column).to_owned()).collect();
        Quantity { aliases, unit: unit.unwrap_or_default().to_owned(), ..Quantity::default() }
    }

    /// In any language, a pressure or a temperature in kelvin shows by its size beside the others.
    fn check_scale(&self, free: &[usize]) -> Result<(), ReadError> {
        let is_high = |column: usize| {
            let mut numbers = self.cells(column).filter_map(|cell| Number::parse(cell).ok());
            let is_high = |number: Number| number.to_f64() > 200.0 && !is_code(number.to_f64());
            numbers.next().map(|first| is_high(first) && numbers.all(is_high))
        };
        let is_amount = self.options.levels.highest().is_ok_and(|from| from.to_f64() <= 100.0);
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
    pub(super) fn check_company(&self, free: &[usize]) -> Result<(), ReadError> {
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
            } else if let Some(first) = seen.insert(composed(&name).into_owned(), column + 1) {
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
    pub(super) fn paired(
        &self,
        free: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<Option<(Form, Quantity)>, ReadError> {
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
        let units = chosen.iter().map(|pair| (pair.2, unit(self.heading(pair.2))));
        let mut scaled = units.clone().filter_map(|(column, unit)| Some((column, scale(unit)?)));
        if let Some((_, first)) = scaled.next()
            && let Some((column, other)) = scaled.find(|other| other.1 != first)
            && matches!(self.options.levels, Levels::Common(_))
        {
            let cause = format!("this column is in {other}, and an earlier one in {first}");
            return Err(self
                .grid
                .error(&self.grid.header, column, cause)
                .with_hint("use one unit"));
        }
        let unit = units.map(|entry| entry.1).find(|&unit| unit != variable).unwrap_or_default();
        let quantity = Quantity { unit: unit.to_owned(), ..Quantity::named(variable) };
        Ok(Some((self.sites(chosen.into_iter().map(|pair| (pair.0, pair.2)))?, quantity)))
    }

    /// The long form, and the variable that is read. `given` is the column that the user named.
    pub(super) fn long(
        &self,
        site: SiteKey,
        free: &[usize],
        given: Option<usize>,
        notes: &mut Vec<Note>,
    ) -> Result<(Form, Quantity), ReadError> {
        let kind = |column: usize| Variable::of(self.heading(column));
        let candidates = || given.into_iter().chain(free.iter().copied());
        let keys: HashSet<_> =
            candidates().filter(|&c| self.is_layer(c)).map(|c| key(self.heading(c))).collect();
        let layers: Vec<_> =
            candidates().filter(|&c| keys.contains(&key(self.heading(c)))).collect();
        let report = candidates().find(|&column| self.is_report(column));
        let has_total = free.iter().any(|&column| {
            !layers.contains(&column)
                && (kind(column) == Some(Variable::TotalCloud) || says_value(self.heading(column)))
        });
        let (layers, report) = match given {
            Some(column) if !layers.contains(&column) => (vec![column], None),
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
        let mut quantity = Quantity::named(self.heading(layers[0]));
        if self.is_report(layers[0]) {
            quantity.kind = Some(Variable::Report);
        }
        Ok((Form::Long { site, layers, report }, quantity))
    }
}

/// Whether a heading reads like `Teide`, and not like a variable.
pub(super) fn is_name(heading: &str) -> bool {
    heading.starts_with(char::is_uppercase)
        && heading.contains(char::is_lowercase)
        && unit(heading).is_empty()
        && Variable::of(heading).is_none()
        && !mentions_variable(heading)
}
