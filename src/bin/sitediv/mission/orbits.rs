//! From the values of `--orbit` to passes.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use site_diversity::io::read_orbits;
use site_diversity::orbit::{self, Orbit};
use site_diversity::{Passes, Position};

use super::is_file;
use crate::Outcome;
use crate::input::{in_file, open};
use crate::rules::of;

/// The least elevation in degrees, unless one is given.
const MIN_ELEVATION: f64 = 10.0;

/// A sun-synchronous orbit whose local time drifts further draws a warning.
const TOLERATED_DRIFT: Duration = Duration::from_secs(30 * 60);

pub(crate) const TYPICAL: &str =
    "the passes are typical of the orbit and no forecast: drag and manoeuvres are left out";

pub(crate) fn load(values: &[impl AsRef<Path>]) -> Outcome<Vec<Orbit>> {
    let mut orbits = Vec::new();
    for value in values.iter().map(AsRef::as_ref) {
        if is_file(value) {
            orbits.extend(read_orbits(open(value)?).map_err(in_file(value))?);
        } else {
            orbits.push(value.to_string_lossy().parse().map_err(of("--orbit"))?);
        }
    }
    Ok(orbits)
}

/// Each site with its position, which `option` needs.
pub(crate) fn placed<'a>(
    names: &'a [String],
    positions: &[Option<Position>],
    option: &str,
) -> Outcome<Vec<(&'a str, Position)>> {
    let site = |(site, name): (usize, &'a String)| match positions.get(site) {
        Some(&Some(position)) => Ok((name.as_str(), position)),
        _ => Err(format!(
            "{option} needs the sites' positions, and {name:?} has none; give --sites FILE, with \
             the columns lat and lon"
        )),
    };
    Ok(names.iter().enumerate().map(site).collect::<Result<_, _>>()?)
}

pub(crate) fn passes(
    orbits: &[Orbit],
    sites: &[(&str, Position)],
    span: Range<i64>,
    min_elevation: Option<f64>,
) -> Outcome<Passes> {
    let elevation = min_elevation.unwrap_or(MIN_ELEVATION);
    let option = if (0.0..=90.0).contains(&elevation) { "--orbit" } else { "--min-elevation" };
    let passes = orbit::passes(orbits, sites.iter().copied(), span, elevation);
    Ok(passes.map_err(of(option))?)
}

/// A warning for each sun-synchronous orbit that does not keep its local time within the span.
pub(crate) fn drifts(orbits: &[Orbit], span: &Range<i64>) -> Vec<String> {
    let warning = |orbit: &Orbit| {
        let drift =
            orbit.local_time_drift(span.clone()).filter(|&drift| drift > TOLERATED_DRIFT)?;
        Some(format!(
            "{:?} is sun-synchronous, but so far from the date of its elements its local time \
             drifts by up to {} minutes; an orbit such as --orbit sun-synchronous:700km:10:30 keeps it",
            orbit.name(),
            drift.as_secs() / 60
        ))
    };
    orbits.iter().filter_map(warning).collect()
}
