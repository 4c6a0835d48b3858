//! Records in text or a workbook.

use std::collections::HashMap;
use std::io::Read;

use super::clock::Clock;
use super::columns::{Columns, Form, SiteKey};
use super::filter::Filter;
use super::level::Level;
use super::metadata::{Metadata, speaks_of_clear_sky, unknown_zone};
use super::options::RecordReader;
use super::series::{Download, Name, Series, Site, Time, Value};
use super::threshold::Threshold;
use crate::Error;
use crate::io::cell::name::unguarded;
use crate::io::cell::number::is_whole;
use crate::io::cell::position::degrees;
use crate::io::cell::sky;
use crate::io::cell::variable::Variable;
use crate::io::cell::zone::Zone;
use crate::io::grid::{Grid, Row, Subject};
use crate::io::{Note, Position, ReadError, quoted};
use crate::limits::{MAX_RECORD_CELLS, MAX_SITES};

pub(super) fn read(
    source: impl Read,
    stem: &str,
    options: &RecordReader,
) -> Result<Download, ReadError> {
    let mut grid = Grid::open(source, &options.dialect, Subject::Record)?;
    let (metadata, mut notes) = (Metadata::parse(&grid.above), Vec::new());
    let is_one_place = metadata.location(None).position().is_some();
    let columns = Columns::assign(&grid, options, is_one_place, &mut notes)?;
    if Variable::of(&columns.variable).is_none() && speaks_of_clear_sky(&grid.above) {
        let cause = "the title speaks of clear sky, and `blocked_from` blocks high values";
        return Err(ReadError::new(cause).with_hint("give the cloud cover, or say so in the title"));
    }
    let mut filter =
        columns.variable_column.map(|column| Filter::new(column, &grid, options, &columns));
    let variable = filter.as_ref().map_or(Variable::of(&columns.variable), Filter::kind);
    let mut threshold = Threshold::new(options, variable)?;
    metadata.missing.iter().for_each(|marker| threshold.add_missing(marker));
    if grid.sample.iter().flat_map(Row::cells).take(1000).any(|cell| sky::oktas(cell).is_some()) {
        threshold.expect_sky_words();
    }
    let mut clock = Clock::new(options.date_order, metadata.is_open_meteo);
    // ISD-Lite's names end in the year.
    let stem = match stem.rsplit_once('-') {
        Some((station, year)) if grid.is_isd_lite && year.len() == 4 && is_whole(year) => station,
        _ => stem,
    };
    let mut sites = Sites {
        options,
        stem,
        columns: &columns,
        metadata: &metadata,
        all: Vec::new(),
        index: HashMap::new(),
        last: 0,
    };
    let (mut row, mut time_text, mut zones, mut count) =
        (Row::default(), String::new(), HashMap::new(), 0);

    while grid.next(&mut row)? {
        grid.check_empty(&row, columns.unused.iter().copied())?;
        let at = |column| {
            let (grid, line) = (&grid, row.line);
            move |error| grid.place(error, line, column)
        };
        if let Some(filter) = &mut filter
            && !filter.keeps(&row).map_err(at(filter.column))?
        {
            continue;
        }
        let index = sites.of(&row, &grid)?;
        let zone = match columns.time.zone.filter(|zone| !row.cell(zone.0).is_empty()) {
            Some((column, heading)) => {
                let text = row.cell(column);
                if !zones.contains_key(text) {
                    let zone = heading.read(text).ok_or_else(|| at(column)(unknown_zone(text)))?;
                    zones.insert(text.to_owned(), zone);
                }
                zones.get(text)
            }
            None => columns.time.headed_zone.as_ref().or(sites.all[index].zone.as_ref()),
        };
        let time = (columns.time.join(&row, &mut time_text))
            .and_then(|text| clock.read(text, zone, row.line))
            .map_err(at(columns.time.main()))?;
        if matches!(time, Time::MonthFirst(_)) {
            sites.all.iter_mut().for_each(|site| site.series.rows.put_month_first());
        }
        let mut judge = |column: usize, level: &Level| {
            let text =
                if grid.is_isd_lite { isd_oktas(row.cell(column)) } else { row.cell(column) };
            threshold.judge(text, level, Some((row.line, column))).map_err(at(column))
        };
        let series = &mut sites.all[index].series;
        match &columns.form {
            Form::Wide(sites) => {
                series.push(time, Some(row.line), |site, level| judge(sites[site].1, level))?
            }
            Form::Long { layers, report, .. } => {
                series.push(time, Some(row.line), |_, level| {
                    let mut cloudiest = Value::MISSING;
                    for &column in layers {
                        let value = judge(column, level)?;
                        cloudiest = if value.number > cloudiest.number { value } else { cloudiest };
                    }
                    match report.filter(|_| !cloudiest.state.is_value()) {
                        Some(column) if sky::oktas(row.cell(column)).is_some() => {
                            judge(column, level)
                        }
                        _ => Ok(cloudiest),
                    }
                })?
            }
        }
        count += 1;
        Error::check_limit("values in the record", count, MAX_RECORD_CELLS)?;
    }

    check_second_table(&grid, &columns, &metadata, &mut notes)?;
    let variable =
        filter.map_or(Ok(columns.variable.clone()), |filter| filter.finish(&mut notes))?;
    if count == 0 {
        return Err(grid.no_rows());
    }
    let placed = |error: ReadError, column: Option<usize>| match error.line().zip(column) {
        Some((line, column)) => grid.place(error, line, column),
        None => error,
    };
    clock.finish(&mut notes).map_err(|error| placed(error, Some(columns.time.main())))?;
    let extent = threshold.finish(&mut notes).map_err(|error| {
        let column = error.column().map(|column| column - 1);
        placed(error, column)
    })?;
    let series = sites.all.into_iter().map(|site| site.series).collect();
    notes.splice(0..0, grid.into_notes());
    Ok(Download { series, variable, extent, stem: stem.to_owned(), notes, is_picked: false })
}

/// ISD's codes from 11 on are thin, plain and dark kinds of scattered, broken and overcast.
fn isd_oktas(code: &str) -> &str {
    match code {
        "11" | "12" | "13" => "4",
        "14" | "15" | "16" => "7",
        "17" | "18" | "19" => "8",
        _ => code,
    }
}

/// Open-Meteo appends its daily values. Any other second table may hold data that would be lost.
fn check_second_table(
    grid: &Grid,
    columns: &Columns,
    metadata: &Metadata,
    notes: &mut Vec<Note>,
) -> Result<(), ReadError> {
    let Some(header) = &grid.second_header else { return Ok(()) };
    if metadata.is_open_meteo && !header.cells().any(|heading| heading == columns.variable) {
        notes
            .push(Note::remark(format!("left out the second table, from line {} on", header.line)));
        return Ok(());
    }
    let cause = format!("this header differs from that on line {}", grid.header.line);
    Err(ReadError::new(cause).at_line(header.line).with_hint("give each table a file of its own"))
}

/// The series of a file, and which of them a row belongs to.
struct Sites<'a> {
    options: &'a RecordReader,
    stem: &'a str,
    columns: &'a Columns,
    metadata: &'a Metadata,
    all: Vec<Keyed>,
    index: HashMap<[String; 2], usize>,
    /// The series of the row before. The next row most often has the same or the next.
    last: usize,
}

struct Keyed {
    key: [String; 2],
    zone: Option<Zone>,
    series: Series,
}

impl Sites<'_> {
    fn of(&mut self, row: &Row, grid: &Grid) -> Result<usize, ReadError> {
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
            Position::new(degrees(row.cell(lat), ['N', 'S'])?, degrees(row.cell(lon), ['E', 'W'])?)
        });
        let mut location = self.metadata.location(None);
        let site = |name, position| Site::new(name, position, self.stem, self.options);
        let sites = match self.columns.form {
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
        let zone = if self.columns.time.headed_zone.is_some() { None } else { location.zone()? };
        Ok(Keyed { key: key.map(str::to_owned), zone, series: Series::of(sites) })
    }
}
