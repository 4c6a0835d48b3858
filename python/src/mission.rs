//! The keywords for satellites that move.

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use pyo3::prelude::*;
use site_diversity::io::{self, PassReader};
use site_diversity::orbit::{self, Orbit};
use site_diversity::{Downlink, Mission, Passes, Position, Problem, Record};

use crate::error::{input, of, os, reading};
use crate::options::Options;
use crate::reading::Origin;
use crate::rules;

/// The keywords that give the passes. `pass_table` is a frame that was given as `passes`.
const SOURCES: [&str; 4] = ["passes", "pass_table", "orbit", "sun_below"];

/// The least elevation in degrees, unless one is given.
const MIN_ELEVATION: f64 = 10.0;

/// A sun-synchronous orbit whose local time drifts further draws a warning.
const TOLERATED_DRIFT: Duration = Duration::from_secs(30 * 60);

/// The sites and the time for which passes are wanted.
pub(crate) struct Scene<'a> {
    pub(crate) names: &'a [String],
    pub(crate) positions: &'a [Option<Position>],
    pub(crate) span: Range<i64>,
}

/// Takes the mission on a problem's record, if the keywords state one. The passes also cover the
/// samples that are `held_back`, and `origin` gains the notes.
pub(crate) fn take(
    problem: &Problem,
    held_back: Option<&Record>,
    origin: &mut Origin,
    options: &mut Options,
) -> PyResult<Option<Mission>> {
    let (downlink, in_view_only) = (downlink(options)?, options.flag("in_view_only")?);
    if !SOURCES.iter().any(|key| options.has(key)) {
        return match downlink.is_some() || in_view_only == Some(true) {
            true => Err(input("data_per_day and in_view_only need passes or an orbit")),
            false => Ok(None),
        };
    }
    let mut span = problem.record().and_then(Record::span).ok_or_else(|| {
        input("passes need a Record with two or more times; for clear skies, use Record.clear")
    })?;
    span.end = held_back.and_then(Record::span).map_or(span.end, |rest| rest.end);
    let scene = Scene { names: problem.site_names(), positions: problem.positions(), span };
    let mission = Mission::new(scene.passes(options, origin)?);
    let mission = downlink.into_iter().fold(mission, Mission::with_downlink);
    Ok(Some(if in_view_only == Some(true) { mission.in_view_only() } else { mission }))
}

fn downlink(options: &mut Options) -> PyResult<Option<Downlink>> {
    let daily = options.read("data_per_day", str::parse)?;
    match (daily, options.read("link_rate", str::parse)?, options.read("buffer", str::parse)?) {
        (Some(daily), Some(rate), Some(buffer)) => {
            Downlink::new(daily, rate, buffer).map(Some).map_err(input)
        }
        (None, None, None) => Ok(None),
        _ => Err(input("data_per_day, link_rate and buffer go together")),
    }
}

impl Scene<'_> {
    /// A geostationary satellite is in one pass all the time, as is the sky if no satellite is given.
    pub(crate) fn passes(&self, options: &mut Options, origin: &mut Origin) -> PyResult<Passes> {
        let mut all = self.read(options, origin)?;
        let (elevation, orbits) = (options.clone().number("min_elevation")?, options.all("orbit"));
        if !orbits.is_empty() {
            all.push(self.compute(&orbits, elevation.unwrap_or(MIN_ELEVATION), origin)?);
        } else if elevation.is_some() && !options.has("satellite") {
            return Err(input("min_elevation needs a satellite or an orbit"));
        }
        for satellite in rules::satellites(options)? {
            let sites = self.placed("satellite")?.into_iter();
            let sites = sites.filter(|site| satellite.is_seen_from(site.1)).map(|site| site.0);
            let always = Passes::always(&satellite.to_string(), sites, self.span.clone());
            all.push(always.map_err(of("satellite"))?);
        }
        let passes = match all.split_first() {
            Some((first, others)) => others.iter().try_fold(first.clone(), |all, it| all.join(it)),
            None => Passes::always("", self.names, self.span.clone()),
        };
        let passes = passes.map_err(input)?;
        match options.number("sun_below")? {
            Some(degrees) => {
                passes.at_night(degrees, self.placed("sun_below")?).map_err(of("sun_below"))
            }
            None => Ok(passes),
        }
    }

    fn read(&self, options: &mut Options, origin: &mut Origin) -> PyResult<Vec<Passes>> {
        let (reader, paths) = (PassReader::new(self.names), options.all("passes"));
        // Of several files, the library's messages name the one that they are about.
        let only = paths.first().filter(|_| paths.len() == 1).map(String::as_str);
        let files = (!paths.is_empty()).then(|| (only, reader.read_files(&paths)));
        let table = options.text("pass_table")?;
        let table = table.map(|text| (Some("passes"), reader.read(text.as_bytes())));
        let mut all = Vec::new();
        for (name, file) in files.into_iter().chain(table) {
            let file = file.map_err(reading(name))?;
            origin.add(name, file.notes());
            all.push(file.passes().clone());
        }
        Ok(all)
    }

    fn compute(&self, values: &[String], elevation: f64, origin: &mut Origin) -> PyResult<Passes> {
        let orbits =
            values.iter().map(|value| orbits(value)).collect::<PyResult<Vec<_>>>()?.concat();
        let key = if (0.0..=90.0).contains(&elevation) { "orbit" } else { "min_elevation" };
        let passes = orbit::passes(&orbits, self.placed("orbit")?, self.span.clone(), elevation);
        origin.remarks.push(
            "the passes are typical of the orbit and no forecast: drag and manoeuvres are left out"
                .to_owned(),
        );
        for orbit in &orbits {
            let drift = orbit.local_time_drift(self.span.clone());
            origin.warnings.extend(drift.filter(|&drift| drift > TOLERATED_DRIFT).map(|drift| {
                format!(
                    "{:?} is sun-synchronous, but so far from the date of its elements its local \
                     time drifts by up to {} minutes; orbit=\"sun-synchronous:700km:10:30\" keeps it",
                    orbit.name(),
                    drift.as_secs() / 60
                )
            }));
        }
        passes.map_err(of(key))
    }

    /// Each site with its position, which the keyword needs.
    fn placed(&self, key: &str) -> PyResult<Vec<(&str, Position)>> {
        let sites = self.names.iter().enumerate().map(|(site, name)| {
            let position = self.positions.get(site).copied().flatten();
            let lacking = || of(key)(format!("site {name:?} has no position; give lat and lon"));
            Ok((name.as_str(), position.ok_or_else(lacking)?))
        });
        sites.collect()
    }
}

/// The orbits in a file, or the one that `value` states in words.
fn orbits(value: &str) -> PyResult<Vec<Orbit>> {
    // One letter before a colon is a drive.
    let is_word = |kind: &str| kind.len() > 1 && !kind.contains(['/', '\\', '.']);
    if !Path::new(value).exists() && value.split_once(':').is_some_and(|parts| is_word(parts.0)) {
        return Ok(vec![value.parse().map_err(of("orbit"))?]);
    }
    let file = File::open(value).map_err(|error| os(&error, value))?;
    io::read_orbits(file).map_err(reading(Some(value)))
}
