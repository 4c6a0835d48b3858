//! Times by the CF conventions, section 4.4: a count of some unit since a date.

use netcdf_reader::{NcType, NcVariable};

use super::file::{File, attribute};
use crate::io::cell::time::{self, DAY, calendar, midnight};
use crate::io::{ReadError, quoted};

pub(super) fn is_time(variable: &NcVariable) -> bool {
    attribute(variable, "units").to_lowercase().contains(" since ")
}

/// A variable's times in seconds since 1970; `None` where one is missing.
pub(super) fn read(file: &File, variable: &NcVariable) -> Result<Vec<Option<i64>>, ReadError> {
    let (name, units) = (quoted(&variable.name), attribute(variable, "units"));
    let is_mixed = match attribute(variable, "calendar").to_lowercase().as_str() {
        "" | "standard" | "gregorian" => true,
        "proleptic_gregorian" => false,
        other => {
            let cause =
                format!("{name} has the calendar {}, which is not the standard one", quoted(other));
            return Err(ReadError::new(cause).with_hint(
                "convert it to the standard calendar, as xarray's convert_calendar does",
            ));
        }
    };
    let (unit, origin) = parse(&units.to_lowercase(), is_mixed).ok_or_else(|| {
        ReadError::new(format!("{name} has the units {}", quoted(&units))).with_hint(
            "write them as days, hours, minutes or seconds since a date such as 1970-01-01; months and years have no \
             fixed length",
        )
    })?;
    // A 32-bit count of days does not hold seconds.
    let grain = if variable.dtype == NcType::Float && unit > 60.0 { 60.0 } else { 1.0 };
    let moment = |count: f64| {
        let seconds = origin.saturating_add(((count * unit / grain).round() * grain) as i64);
        match calendar(seconds).filter(|date| (1583..9999).contains(&date.year())) {
            _ if count.is_nan() => Ok(None),
            Some(_) => Ok(Some(seconds)),
            None => Err(ReadError::new(format!(
                "{name} holds {count:e}, which is no time from 1583 to 9998"
            ))),
        }
    };
    file.coordinate(variable)?.into_iter().map(moment).collect()
}

/// The seconds in the unit, and the origin. In the mixed calendar, an origin before 15 October 1582
/// is a Julian date.
fn parse(units: &str, is_mixed: bool) -> Option<(f64, i64)> {
    let (unit, origin) = units.split_once(" since ")?;
    let unit = match unit.trim() {
        "days" | "day" | "d" => 86_400.0,
        "hours" | "hour" | "hrs" | "hr" | "h" => 3600.0,
        "minutes" | "minute" | "mins" | "min" => 60.0,
        "seconds" | "second" | "secs" | "sec" | "s" => 1.0,
        "milliseconds" | "ms" => 1e-3,
        "microseconds" | "us" => 1e-6,
        "nanoseconds" | "ns" => 1e-9,
        _ => return None,
    };
    let origin = origin.trim();
    let (date, rest) = origin.split_at(origin.find([' ', 't', 'z']).unwrap_or(origin.len()));
    let rest = rest.strip_prefix('t').unwrap_or(rest).trim_start();
    let is_clock = |symbol: char| symbol.is_ascii_digit() || symbol == ':' || symbol == '.';
    let (clock, zone) = rest.split_at(rest.find(|symbol| !is_clock(symbol)).unwrap_or(rest.len()));

    let parts: Vec<i64> = date.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    // UDUNITS lets the day, or the month and the day, be left out.
    let [year, month, day] = match parts[..] {
        [packed] if packed > 9999 => [packed / 10_000, packed / 100 % 100, packed % 100],
        [year] => [year, 1, 1],
        [year, month] => [year, month, 1],
        _ => parts.try_into().ok()?,
    };
    let mut seconds = midnight(year, month, day)?;
    if is_mixed && (year, month, day) < (1582, 10, 15) {
        let year = year - i64::from(month < 3);
        seconds += (year / 100 - year / 400 - 2) * DAY;
    }
    for (part, length) in clock.split(':').filter(|part| !part.is_empty()).zip([3600.0, 60.0, 1.0])
    {
        seconds +=
            (part.parse::<f64>().ok().filter(|&count| count <= 60.0)? * length).round() as i64;
    }
    let offset = match zone.trim() {
        "" => 0,
        zone => time::offset(zone).or_else(|| time::offset(&format!("+{zone}")))?,
    };
    Some((unit, seconds - offset))
}
