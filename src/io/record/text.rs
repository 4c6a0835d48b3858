//! Records in text or a workbook.

use std::collections::HashMap;
use std::io::Read;

use super::clock::Clock;
use super::columns::{Columns, Form};
use super::filter::Filter;
use super::level::{Level, Levels};
use super::metadata::{Metadata, unknown_zone};
use super::options::RecordReader;
use super::provider::Provider;
use super::series::{Download, Time, Value, Zoning};
use super::sites::Sites;
use super::threshold::Threshold;
use super::units::scale;
use crate::Error;
use crate::io::cell::number::is_whole;
use crate::io::cell::sky;
use crate::io::cell::time::DAY;
use crate::io::grid::{Grid, Row, Subject};
use crate::io::{Note, ReadError};
use crate::limits::MAX_RECORD_CELLS;

/// A file whose header has been read and understood.
pub(super) struct Layout<'a> {
    grid: Grid<'a>,
    metadata: Metadata,
    provider: &'static Provider,
    columns: Columns,
    notes: Vec<Note>,
}

pub(super) fn open<'a>(
    source: impl Read + 'a,
    options: &RecordReader,
) -> Result<Layout<'a>, ReadError> {
    let grid = Grid::open(source, &options.dialect, Subject::Record)?;
    let (metadata, provider, mut notes) =
        (Metadata::parse(&grid.above), Provider::of(&grid), Vec::new());
    let is_one_place = metadata.location(None).position().is_some();
    let columns = Columns::assign(&grid, options, provider, is_one_place, &mut notes)?;
    Ok(Layout { grid, metadata, provider, columns, notes })
}

pub(super) fn read(
    Layout { mut grid, metadata, provider, columns, mut notes }: Layout<'_>,
    stem: &str,
    options: &RecordReader,
) -> Result<Download, ReadError> {
    let mut filter =
        columns.variable_column.map(|column| Filter::new(column, &grid, options, &columns));
    let mut quantity = filter.as_ref().map_or_else(|| columns.quantity.clone(), Filter::quantity);
    quantity.prose.clone_from(&grid.above);
    let mut threshold = Threshold::new(options, &quantity)?;
    metadata.missing.iter().for_each(|marker| threshold.add_missing(marker));
    if columns.is_coded
        || grid.sample.iter().flat_map(Row::cells).take(1000).any(|cell| sky::oktas(cell).is_some())
    {
        threshold.expect_sky_words();
    }
    let mut clock = Clock::new(options.date_order, metadata.is_open_meteo);
    let seconds = |row: usize| grid.sample.get(row)?.cell(columns.time.main()).parse::<i64>().ok();
    clock.unix_days = seconds(0).zip(seconds(1)).is_some_and(|(a, b)| a.abs_diff(b) == DAY as u64);
    // ISD-Lite's names end in the year.
    let stem = match stem.rsplit_once('-') {
        Some((station, year)) if grid.is_isd_lite && year.len() == 4 && is_whole(year) => station,
        _ => stem,
    };
    let mut sites = Sites::new(options, stem, &columns, &metadata, provider);
    let mut first_unit = None;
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
        if let Some(column) = columns.unit_column
            && let Some(unit) = scale(row.cell(column))
            && let first = *first_unit.get_or_insert(unit)
            && unit != first
            && matches!(options.levels, Levels::Common(_))
        {
            let cause = format!("this row is in {unit}, and an earlier one in {first}");
            return Err(grid.error(&row, column, cause).with_hint("use one unit"));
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
        let has_zone = zone.is_some();
        let time = (columns.time.join(&row, &mut time_text))
            .and_then(|text| clock.read(text, zone, row.line))
            .map_err(at(columns.time.main()))?;
        if matches!(time, Time::MonthFirst(_)) {
            sites.all.iter_mut().for_each(|site| site.series.rows.put_month_first());
        }
        let report = if let Form::Long { report, .. } = columns.form { report } else { None };
        let mut judge = |column: usize, level: &Level| {
            let text = row.cell(column);
            let is_coded = columns.is_coded && Some(column) != report && !threshold.is_marker(text);
            let text = if is_coded { (provider.oktas)(text) } else { text };
            threshold.judge(text, level, Some((row.line, column))).map_err(at(column))
        };
        if let Some(column) = columns.utc_reports.filter(|_| !has_zone) {
            sites.all[index].compare_clocks(time, row.cell(column));
        }
        let series = &mut sites.all[index].series;
        match &columns.form {
            Form::Wide(sites) => {
                series.push(time, Some(row.line), |site, level| judge(sites[site].1, level))?
            }
            Form::Long { layers, .. } => series.push(time, Some(row.line), |_, level| {
                let mut cloudiest = Value::MISSING;
                for &column in layers {
                    let value = judge(column, level)?;
                    cloudiest = if value.number > cloudiest.number { value } else { cloudiest };
                }
                match report.filter(|_| !cloudiest.state.is_value()) {
                    Some(column) if sky::oktas(row.cell(column)).is_some() => judge(column, level),
                    _ => Ok(cloudiest),
                }
            })?,
        }
        count += 1;
        Error::check_limit("values in the record", count, MAX_RECORD_CELLS)?;
    }

    check_second_table(&grid, &columns, &metadata, &mut notes)?;
    if let Some(filter) = filter {
        quantity.name = filter.finish(&mut notes)?;
        first_unit.unwrap_or_default().clone_into(&mut quantity.unit);
    }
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
    let (series, zoning) = sites.finish();
    let is_stated = !clock.needs_zone || columns.time.headed_zone.is_some() || !zones.is_empty();
    let zoning = if is_stated { Zoning::Stated } else { zoning };
    notes.splice(0..0, grid.into_notes());
    Ok(Download {
        series,
        quantity,
        zoning,
        extent,
        stem: stem.to_owned(),
        notes,
        is_picked: false,
    })
}

/// Open-Meteo appends its daily values. Any other second table may hold data that would be lost.
fn check_second_table(
    grid: &Grid,
    columns: &Columns,
    metadata: &Metadata,
    notes: &mut Vec<Note>,
) -> Result<(), ReadError> {
    let Some(header) = &grid.second_header else { return Ok(()) };
    if metadata.is_open_meteo && !header.cells().any(|heading| heading == columns.quantity.name) {
        notes
            .push(Note::remark(format!("left out the second table, from line {} on", header.line)));
        return Ok(());
    }
    let cause = format!("this header differs from that on line {}", grid.header.line);
    Err(ReadError::new(cause).at_line(header.line).with_hint("give each table a file of its own"))
}
