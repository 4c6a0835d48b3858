//! The sites of a text file as its rows bring them up, each with its position and its zone.

use std::collections::{BTreeMap, HashMap};

use super::columns::{Columns, Form, SiteKey};
use super::metadata::Metadata;
use super::options::RecordReader;
use super::provider::{Provider, Times};
use super::series::{Name, Series, Site, Time, Zoning};
use crate::Error;
use crate::io::cell::name::unguarded;
use crate::io::cell::position::angle;
use crate::io::cell::sky;
use crate::io::cell::time::DAY;
use crate::io::cell::zone::Zone;
use crate::io::grid::{Grid, Row};
use crate::io::{Position, ReadError, quoted};
use crate::limits::MAX_SITES;

/// The zones of stations differ by multiples of this many seconds.
const HALF_HOUR: i64 = 1800;

/// The series of a file, and which of them a row belongs to.
pub(super) struct Sites<'a> {
    options: &'a RecordReader,
    stem: &'a str,
    columns: &'a Columns,
    metadata: &'a Metadata,
    provider: &'a Provider,
    pub(super) all: Vec<Keyed>,
    index: HashMap<[String; 2], usize>,
    /// The series of the row before. The next row most often has the same or the next.
    last: usize,
}

pub(super) struct Keyed {
    key: [String; 2],
    pub(super) zone: Option<Zone>,
    zoning: Zoning,
    /// How many of its reports show each offset from UTC.
    offsets: BTreeMap<i64, usize>,
    pub(super) series: Series,
}

impl Keyed {
    /// Compares a row's local time with the time in UTC that its METAR report has.
    pub(super) fn compare_clocks(&mut self, local: Time, report: &str) {
        if let Time::Known(local) = local
            && let Some(utc) = sky::time_of_day(report)
        {
            let ahead = (local - utc + DAY / 2 + HALF_HOUR / 2).rem_euclid(DAY);
            *self.offsets.entry(ahead / HALF_HOUR * HALF_HOUR - DAY / 2).or_default() += 1;
        }
    }
}

impl<'a> Sites<'a> {
    pub(super) fn new(
        options: &'a RecordReader,
        stem: &'a str,
        columns: &'a Columns,
        metadata: &'a Metadata,
        provider: &'a Provider,
    ) -> Self {
        let (all, index) = (Vec::new(), HashMap::new());
        Self { options, stem, columns, metadata, provider, all, index, last: 0 }
    }

    /// The series in UTC, and the least sure of their zones.
    pub(super) fn finish(mut self) -> (Vec<Series>, Zoning) {
        for site in &mut self.all {
            if let Some((&offset, _)) = site.offsets.iter().max_by_key(|votes| votes.1) {
                site.series.rows.shift_back(offset);
                site.zoning = Zoning::Stated;
            }
        }
        let zoning = self.all.iter().map(|site| site.zoning).max().unwrap_or_default();
        (self.all.into_iter().map(|site| site.series).collect(), zoning)
    }

    pub(super) fn of(&mut self, row: &Row, grid: &Grid) -> Result<usize, ReadError> {
        let key = match (&self.columns.form, self.columns.position) {
            (Form::Long { site: SiteKey::Column(column), .. }, _) => [row.cell(*column), ""],
            (Form::Long { site: SiteKey::Position, .. }, Some(columns)) => {
                columns.map(|c| row.cell(c))
            }
            _ => ["", ""],
        };
        // `memcmp` is very slow on an empty string with no memory behind it, on some processors.
        let is_same = |known: &[String; 2]| {
            known[0].bytes().eq(key[0].bytes()) && known[1].bytes().eq(key[1].bytes())
        };
        let is_it = |&index: &usize| self.all.get(index).is_some_and(|site| is_same(&site.key));
        let known = [self.last, self.last + 1].into_iter().find(is_it);
        self.last = match known.or_else(|| self.index.get(&key.map(str::to_owned)).copied()) {
            Some(index) => index,
            None => {
                Error::check_limit("sites", self.all.len() + 1, MAX_SITES)?;
                self.all.push(self.start(key, row, grid)?);
                self.index.insert(key.map(str::to_owned), self.all.len() - 1);
                self.all.len() - 1
            }
        };
        Ok(self.last)
    }

    fn start(&self, key: [&str; 2], row: &Row, grid: &Grid) -> Result<Keyed, ReadError> {
        let own = self.columns.position.and_then(|[lat, lon]| {
            let read = |column, signs| angle(grid.header.cell(column), row.cell(column), signs);
            Position::new(read(lat, ['N', 'S'])?, read(lon, ['E', 'W'])?)
        });
        let mut location = self.metadata.location(None);
        let site = |name, position| Site::new(name, position, self.stem, self.options);
        let sites: Vec<Site> = match self.columns.form {
            Form::Wide(ref sites) => {
                Error::check_limit("sites", sites.len(), MAX_SITES)?;
                let sites = sites.iter().map(|(name, _)| site(Name::Given(name.clone()), None));
                sites.collect::<Result<_, _>>()?
            }
            Form::Long { site: SiteKey::File, .. } => {
                vec![site(Name::File, location.position())?]
            }
            Form::Long { site: SiteKey::Position, .. } if own.is_none() => {
                let cause = format!("{} and {} are no position", quoted(key[0]), quoted(key[1]));
                return Err(ReadError::new(cause).at_line(row.line));
            }
            Form::Long { site: SiteKey::Position, .. } => vec![site(Name::Cell, own)?],
            Form::Long { site: SiteKey::Column(column), .. } => {
                let name = unguarded(key[0]).into_owned();
                let is_number =
                    self.metadata.is_open_meteo && grid.header.cell(column) == "location_id";
                if name.is_empty() {
                    return Err(grid.error(row, column, "the site has no name"));
                } else if is_number && !self.metadata.lists(&name) {
                    return Err(grid.error(
                        row,
                        column,
                        "the locations above the header lack this one",
                    ));
                }
                location = self.metadata.location(Some(&name));
                let listed = location.position().filter(|_| self.metadata.lists(&name));
                let name = if is_number { Name::Number(name) } else { Name::Given(name) };
                vec![site(name, own.or(listed))?]
            }
        };
        let (time, times) = (&self.columns.time, self.provider.times);
        let stated = if time.headed_zone.is_some() { None } else { location.zone()? };
        let position = sites.first().and_then(|site| site.position).or(location.position());
        let given = self.options.zone()?;
        let is_solar = self.metadata.is_solar || times == Times::Solar && given.is_none();
        let (zone, zoning) = match (stated, position.filter(|_| is_solar), given) {
            (Some(zone), ..) => (Some(zone), Zoning::Stated),
            (_, Some(position), _) => (Some(Zone::solar(position.lon())), Zoning::Solar),
            (.., Some(zone)) => (Some(zone), Zoning::Given),
            _ if is_solar
                || times == Times::Standard
                || time.is_local
                || self.metadata.is_local =>
            {
                (None, Zoning::Local)
            }
            _ => (None, Zoning::Assumed),
        };
        let mut series = Series::of(sites);
        series.rows.may_repeat = self.provider.repeats;
        Ok(Keyed { key: key.map(str::to_owned), zone, zoning, offsets: BTreeMap::new(), series })
    }
}
