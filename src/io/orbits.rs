//! Orbital elements: TLEs and OMM JSON.

use std::collections::HashMap;
use std::io::Read;

use jiff::Timestamp;
use serde_json::{Map, Value};

use super::{Lines, ReadError, quoted, unpack};
use crate::Error;
use crate::limits::{MAX_MOVING_SATELLITES, MAX_ORBIT_BYTES};
use crate::orbit::{Elements, Orbit, TleFault};

/// What an OMM must say, if it says anything, for SGP4 to apply.
const CONVENTIONS: [(&str, &[&str]); 5] = [
    ("MEAN_ELEMENT_THEORY", &["SGP4", "SGP/SGP4", "SDP4"]),
    ("EPHEMERIS_TYPE", &["0", "2", "3"]),
    ("CENTER_NAME", &["EARTH"]),
    ("REF_FRAME", &["TEME"]),
    ("TIME_SYSTEM", &["UTC"]),
];

/// The seconds of the years 1900 to 2199, in which an epoch must lie.
const YEARS: std::ops::Range<i64> = -2_208_988_800..7_258_118_400;

/// One satellite of a file.
struct Entry {
    orbit: Orbit,
    /// Its catalogue number, if it has one.
    number: Option<String>,
    /// Where it stands, for a message.
    place: String,
}

/// Reads the orbits in a file of TLEs, with or without names, or of OMM JSON as CelesTrak and
/// Space-Track write it. Needs the feature `orbit` too.
///
/// A satellite without a name is called by its catalogue number, and so are two that share a name.
///
/// ```
/// let file = "POLAR
/// 1 90001U 25901A   25060.00000000  .00000000  00000+0  00000+0 0  9998
/// 2 90001  98.0000 100.0000 0001000  90.0000   0.0000 14.60000000  1002";
/// assert_eq!(site_diversity::io::read_orbits(file.as_bytes())?[0].name(), "POLAR");
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
///
/// # Errors
/// If the file holds no elements, a line is malformed or fails its checksum, an orbit meets the
/// ground, a satellite comes twice, or the file passes the [`limits`](crate::limits).
pub fn read_orbits(source: impl Read) -> Result<Vec<Orbit>, ReadError> {
    let (mut lines, mut text) = (Lines::new(unpack(source)?), String::new());
    while let Some(line) = lines.next_line()? {
        Error::check_limit("bytes of orbital elements", text.len() + line.len(), MAX_ORBIT_BYTES)?;
        text.extend([&line.replace('\u{a0}', " "), "\n"]);
    }
    let start = text.trim_start();
    let entries = if start.starts_with(['[', '{']) {
        messages(&text)?
    } else if start.starts_with('<') || start.starts_with("CCSDS_") || start.starts_with("OBJECT_")
    {
        return Err(ReadError::new("this OMM is not JSON").with_hint("download it as JSON or TLE"));
    } else {
        two_line_sets(&text)?
    };
    if entries.is_empty() {
        return Err(ReadError::new("the file holds no TLE and no OMM"));
    }
    Error::check_limit("moving satellites", entries.len(), MAX_MOVING_SATELLITES)?;
    named_apart(entries)
}

fn named_apart(entries: Vec<Entry>) -> Result<Vec<Orbit>, ReadError> {
    let (mut places, mut namesakes) = (HashMap::new(), HashMap::new());
    for Entry { orbit, number, place } in &entries {
        let identity = number.as_deref().unwrap_or(orbit.name());
        if let Some(first) = places.insert(identity, place) {
            let cause =
                format!("satellite {} has elements at {first} and {place}", quoted(identity));
            return Err(ReadError::new(cause).with_hint("keep one set for each satellite"));
        }
        *namesakes.entry(orbit.name().to_owned()).or_insert(0) += 1;
    }
    let orbit = |Entry { orbit, number, .. }| match number {
        Some(number) if namesakes[orbit.name()] > 1 => {
            let name = format!("{} ({number})", orbit.name());
            orbit.with_name(name)
        }
        _ => orbit,
    };
    Ok(entries.into_iter().map(orbit).collect())
}

fn two_line_sets(text: &str) -> Result<Vec<Entry>, ReadError> {
    // No name is as long as half a line of elements.
    let is_line = |text: &str, digit: &str| text.starts_with(digit) && text.len() > 35;
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    let mut entries = Vec::new();
    while let Some(&(top, _)) = lines.peek() {
        let name = lines.next_if(|(_, line)| !is_line(line, "1 ") && !is_line(line, "2 "));
        let mut next = |digit: &str| match lines.next() {
            Some((number, line)) if is_line(line, digit) => Ok((number, line)),
            Some((number, line)) => {
                Err(ReadError::new(format!("{} is not line {digit}of a TLE", quoted(line)))
                    .at_line(number))
            }
            None => Err(ReadError::new(format!("the file ends before line {digit}of this TLE"))
                .at_line(top)),
        };
        let pair = [next("1 ")?, next("2 ")?];
        let (number, elements) = Elements::from_tle(pair.map(|line| line.1))
            .map_err(|TleFault { line, cause }| ReadError::new(cause).at_line(pair[line].0))?;
        let name = name.map_or(&*number, |(_, name)| name.strip_prefix("0 ").unwrap_or(name));
        let orbit = Orbit::from_elements(name.trim().to_owned(), &elements)
            .map_err(|cause| ReadError::new(cause).at_line(pair[1].0))?;
        entries.push(Entry { orbit, number: Some(number), place: format!("line {top}") });
    }
    Ok(entries)
}

fn messages(text: &str) -> Result<Vec<Entry>, ReadError> {
    let list = match serde_json::from_str(text) {
        Ok(Value::Array(list)) => list,
        Ok(single) => vec![single],
        Err(error) => return Err(ReadError::new(format!("not valid JSON: {error}"))),
    };
    let entry = |(count, message): (usize, &Value)| {
        let fields = message.as_object().ok_or_else(|| "it is not an object".to_owned());
        (fields.and_then(|fields| self::message(fields, count)))
            .map_err(|cause| ReadError::new(format!("OMM {count}: {cause}")))
    };
    (1..).zip(&list).map(entry).collect()
}

/// Space-Track writes every value as text, and CelesTrak writes numbers.
fn message(fields: &Map<String, Value>, count: usize) -> Result<Entry, String> {
    let text = |key: &str| match fields.iter().find(|field| field.0.eq_ignore_ascii_case(key))?.1 {
        Value::Null => None,
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        other => Some(other.to_string()),
    };
    let required = |key: &str| text(key).ok_or_else(|| format!("it has no {key}"));
    let number = |key: &str| {
        let text = required(key)?;
        text.parse::<f64>().map_err(|_| format!("its {key}, {}, is not a number", quoted(&text)))
    };
    for (key, known) in CONVENTIONS {
        if let Some(value) = text(key).filter(|value| !known.contains(&&*value.to_uppercase())) {
            return Err(format!("its {key} is {}, and only {} is read", quoted(&value), known[0]));
        }
    }
    let epoch = required("EPOCH")?;
    let moment = epoch.parse::<Timestamp>().or_else(|_| format!("{epoch}Z").parse());
    let moment =
        moment.ok().filter(|moment| YEARS.contains(&moment.as_second())).ok_or_else(|| {
            format!("its EPOCH, {}, is not a time such as 2025-03-01T06:00:00", quoted(&epoch))
        })?;
    let elements = Elements {
        epoch: moment.as_microsecond() as f64 / 1e6,
        mean_motion: number("MEAN_MOTION")?,
        eccentricity: number("ECCENTRICITY")?,
        inclination: number("INCLINATION")?,
        ascending_node: number("RA_OF_ASC_NODE")?,
        argument_of_perigee: number("ARG_OF_PERICENTER")?,
        mean_anomaly: number("MEAN_ANOMALY")?,
    };
    let (number, place) = (text("NORAD_CAT_ID"), format!("OMM {count}"));
    let name = text("OBJECT_NAME").or(number.clone()).unwrap_or(place.clone());
    Ok(Entry { orbit: Orbit::from_elements(name, &elements)?, number, place })
}
