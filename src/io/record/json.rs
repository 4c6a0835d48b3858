//! Records in the JSON of Open-Meteo and NASA POWER, one location in memory at a time.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};

use serde::Deserialize;
use serde_json::value::RawValue;

use super::clock::Clock;
use super::options::RecordReader;
use super::quantity::Quantity;
use super::series::{Download, Name, Series, Site, Zoning};
use super::threshold::Threshold;
use super::values;
use crate::Error;
use crate::io::cell::time::DAY;
use crate::io::cell::variable::Variable;
use crate::io::cell::zone::Zone;
use crate::io::{Position, ReadError, quoted};
use crate::limits::{MAX_JSON_BYTES, MAX_SITES};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Each variable's values, not yet parsed.
type Variables = BTreeMap<String, Box<RawValue>>;

/// The fields that either provider has for a location.
#[derive(Deserialize)]
struct Location {
    latitude: Option<f64>,
    longitude: Option<f64>,
    utc_offset_seconds: Option<f64>,
    minutely_15: Option<Variables>,
    hourly: Option<Variables>,
    daily: Option<Variables>,
    /// Why Open-Meteo refused the request.
    reason: Option<String>,
    geometry: Option<Geometry>,
    properties: Option<Properties>,
    header: Option<Header>,
}

#[derive(Deserialize)]
struct Geometry {
    coordinates: Vec<f64>,
}

#[derive(Deserialize)]
struct Properties {
    parameter: Option<Variables>,
}

#[derive(Deserialize)]
struct Header {
    time_standard: Option<String>,
}

pub(super) fn read(
    source: impl Read,
    stem: &str,
    options: &RecordReader,
) -> Result<Download, ReadError> {
    let mut source = BufReader::new(source);
    if source.fill_buf()?.starts_with(BYTE_ORDER_MARK) {
        source.consume(BYTE_ORDER_MARK.len());
    }
    let (mut download, mut threshold) =
        (Download { stem: stem.to_owned(), ..Download::default() }, None);
    let is_list = take(&mut source, b'[')?;
    loop {
        let number = download.series.len();
        Error::check_limit("sites", number + 1, MAX_SITES)?;
        let location = next_location(&mut source)?;
        let is_only = number == 0 && peek(&mut source)? != Some(b',');
        let name = if is_only { Name::File } else { Name::Number(number.to_string()) };
        let series = location.series(name, options, &mut download, &mut threshold)?;
        download.series.push(series);
        if !is_list || !take(&mut source, b',')? {
            break;
        }
    }
    if is_list && !take(&mut source, b']')? || peek(&mut source)?.is_some() {
        return Err(ReadError::new("the JSON is cut short, or goes on after its end"));
    }
    if let Some(threshold) = threshold {
        download.extent = threshold.finish(&mut download.notes)?;
    }
    Ok(download)
}

/// Passes over white space, and returns the byte after it.
fn peek(source: &mut impl BufRead) -> Result<Option<u8>, ReadError> {
    while source.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
        source.consume(1);
    }
    Ok(source.fill_buf()?.first().copied())
}

/// Passes over `symbol` if that comes next.
fn take(source: &mut impl BufRead, symbol: u8) -> Result<bool, ReadError> {
    let found = peek(source)? == Some(symbol);
    source.consume(found.into());
    Ok(found)
}

fn next_location(source: &mut impl Read) -> Result<Location, ReadError> {
    let mut source = source.take(MAX_JSON_BYTES as u64);
    let location = Location::deserialize(&mut serde_json::Deserializer::from_reader(&mut source));
    Error::check_limit(
        "bytes of one location",
        MAX_JSON_BYTES + usize::from(source.limit() == 0),
        MAX_JSON_BYTES,
    )?;
    location.map_err(malformed)
}

fn malformed(error: serde_json::Error) -> ReadError {
    if error.is_io() {
        return std::io::Error::from(error).into();
    }
    unknown(format!(
        "the JSON is damaged, or of an unknown layout ({})",
        quoted(&error.to_string())
    ))
}

fn unknown(cause: String) -> ReadError {
    ReadError::new(cause)
        .with_hint("JSON is read as Open-Meteo and NASA POWER deliver it; give other data as CSV")
}

/// A string without its quotes, or a number or `null` as it is written.
fn text(value: &RawValue) -> &str {
    value.get().trim_matches('"')
}

impl Location {
    fn series(
        &self,
        site: Name,
        options: &RecordReader,
        download: &mut Download,
        threshold: &mut Option<Threshold>,
    ) -> Result<Series, ReadError> {
        let by_time = self.properties.as_ref().and_then(|properties| properties.parameter.as_ref());
        let blocks =
            [self.hourly.as_ref(), self.minutely_15.as_ref(), self.daily.as_ref(), by_time];
        let mut all: Vec<_> = blocks
            .into_iter()
            .flatten()
            .flat_map(|block| block.keys().map(move |name| (name.as_str(), block)))
            .collect();
        all.retain(|variable| variable.0 != "time");
        if let Some(reason) = &self.reason {
            return Err(ReadError::new(format!(
                "the file holds the provider's refusal: {}",
                quoted(reason)
            )));
        } else if all.is_empty() {
            return Err(unknown("the JSON has no hourly or daily values".to_owned()));
        }
        let names: Vec<_> = all.iter().map(|variable| variable.0).collect();
        // The hourly cloud cover comes before the daily mean of it.
        let first_total = all.iter().find(|v| Variable::of(v.0) == Some(Variable::TotalCloud));
        let is_rival = |block| first_total.is_none_or(|first| std::ptr::eq(first.1, block));
        let kinds: Vec<_> = all
            .iter()
            .map(|&(name, block)| {
                Variable::of(name).filter(|&kind| kind != Variable::TotalCloud || is_rival(block))
            })
            .collect();
        let (threshold, index) = match threshold {
            Some(known) => (
                known,
                values::choose(&names, &kinds, Some(&download.quantity.name), &mut Vec::new())?,
            ),
            None => {
                let wanted = options.value_column.as_deref();
                let index = values::choose(&names, &kinds, wanted, &mut download.notes)?;
                download.quantity = Quantity::named(names[index]);
                (threshold.insert(Threshold::new(options, &download.quantity)?), index)
            }
        };
        let (name, block) = all[index];
        let pairs = pairs(block, name)?;

        let point = self.geometry.as_ref().and_then(|geometry| geometry.coordinates.first_chunk());
        let (lat, lon) =
            point.map(|&[lon, lat]| (lat, lon)).or(self.latitude.zip(self.longitude)).unzip();
        let position = lat.zip(lon).and_then(|(lat, lon)| Position::new(lat, lon));
        // NASA POWER's times are solar unless its header says otherwise.
        let standard = self.header.as_ref().and_then(|header| header.time_standard.as_deref());
        let offset = self.utc_offset_seconds.or((standard == Some("UTC")).then_some(0.0));
        let (zone, zoning) =
            match (offset, options.zone()?.filter(|_| standard.is_none()), position) {
                (Some(offset), ..) => (Some(Zone::Fixed(offset as i64 % DAY)), Zoning::Stated),
                (_, Some(zone), _) => (Some(zone), Zoning::Given),
                _ if by_time.is_none() => (None, Zoning::Assumed),
                (.., Some(position)) => (Some(Zone::solar(position.lon())), Zoning::Solar),
                _ => (None, Zoning::Local),
            };
        let mut series = Series::of(vec![Site::new(site, position, &download.stem, options)?]);
        let mut clock = Clock::new(options.date_order, by_time.is_none());
        clock.unix_days = self.daily.as_ref().is_some_and(|daily| std::ptr::eq(daily, block));
        for (time, cell) in pairs {
            let time = clock.read(time, zone.as_ref(), 1)?;
            series.push(time, None, |_, level| threshold.judge(text(cell), level, None))?;
        }
        clock.finish(&mut download.notes)?;
        if clock.needs_zone {
            download.zoning = download.zoning.max(zoning);
        }
        Ok(series)
    }
}

fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Result<T, ReadError> {
    serde_json::from_str(value.get()).map_err(malformed)
}

/// Each time with its value. Open-Meteo has a list of each, and NASA POWER one map.
fn pairs<'a>(block: &'a Variables, name: &str) -> Result<Vec<(&'a str, &'a RawValue)>, ReadError> {
    let Some(times) = block.get("time") else {
        return Ok(parse::<BTreeMap<_, _>>(&block[name])?.into_iter().collect());
    };
    let (times, cells): (Vec<_>, Vec<_>) = (parse(times)?, parse(&block[name])?);
    if times.len() != cells.len() {
        let (name, cells, times) = (quoted(name), cells.len(), times.len());
        return Err(ReadError::new(format!("{name} has {cells} values for {times} times")));
    }
    Ok(times.into_iter().map(text).zip(cells).collect())
}
