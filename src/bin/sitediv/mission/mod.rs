//! The options for satellites that move.

pub(crate) mod orbits;
pub(crate) mod span;

use std::ops::Range;
use std::path::{Path, PathBuf};

use site_diversity::io::PassReader;
use site_diversity::{DataRate, DataVolume, Downlink, Mission, Passes, Satellite};

use crate::Outcome;
use crate::input::{Data, Input, explain, is_stdin, name};
use crate::rules::of;

pub(crate) const MOVING: &str = "Satellites that move";

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("windows").multiple(true))]
pub(crate) struct MissionArgs {
    /// When each site sees each satellite: a table of satellite, site, start and end, or a report of
    /// STK or GMAT (repeatable)
    #[arg(long, value_name = "FILE", group = "windows", help_heading = MOVING)]
    passes: Vec<PathBuf>,

    /// Compute the passes of an orbit: a file of TLEs or OMM JSON, or circular:550km:53, or
    /// sun-synchronous:700km:10:30 (repeatable)
    #[arg(long, value_name = "ORBIT", group = "windows", help_heading = MOVING)]
    orbit: Vec<PathBuf>,

    /// A site serves only while the Sun is below this elevation there; for --satellite too
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, group = "windows")]
    #[arg(help_heading = MOVING)]
    sun_below: Option<f64>,

    /// Count only the time in which some site, chosen or not, is in a pass
    #[arg(long, requires = "windows", conflicts_with = "data_per_day", help_heading = MOVING)]
    in_view_only: bool,

    /// The data that each satellite gathers: 12Tb in bits, or 1.5TB in bytes
    #[arg(long, value_name = "VOLUME", requires_all = ["windows", "link_rate", "buffer"])]
    #[arg(help_heading = MOVING)]
    data_per_day: Option<DataVolume>,

    /// The rate at which it sends during a link, as 10Gb/s
    #[arg(long, value_name = "RATE", requires = "data_per_day", help_heading = MOVING)]
    link_rate: Option<DataRate>,

    /// The most data that it can hold, as 2.3Tb
    #[arg(long, value_name = "VOLUME", requires = "data_per_day", help_heading = MOVING)]
    buffer: Option<DataVolume>,

    /// With --sites and no record: clear skies over this time, as 2025-03-01..2025-04-01
    #[arg(long, value_name = "FROM..TO", value_parser = span::parse, requires = "windows")]
    #[arg(help_heading = MOVING)]
    pub(crate) span: Option<Range<i64>>,
}

/// What the rules say of satellites.
pub(crate) struct Sky<'a> {
    pub(crate) geostationary: &'a [Satellite],
    pub(crate) min_elevation: Option<f64>,
}

impl MissionArgs {
    /// Every file that is read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let orbits = self.orbit.iter().filter(|value| orbits::is_file(value));
        self.passes.iter().chain(orbits).map(PathBuf::as_path)
    }

    /// The first of the options that give the passes, if there is one.
    pub(crate) fn option(&self) -> Option<&'static str> {
        let given = [
            (!self.passes.is_empty(), "--passes"),
            (!self.orbit.is_empty(), "--orbit"),
            (self.sun_below.is_some(), "--sun-below"),
        ];
        given.into_iter().find_map(|(is_given, option)| is_given.then_some(option))
    }

    pub(crate) fn has_downlink(&self) -> bool {
        self.data_per_day.is_some()
    }

    /// The mission on the input's record, if the options state one. `reader` sets up a reader for the
    /// record's sites. The input gains the notes and warnings.
    pub(crate) fn read(
        &self,
        input: &mut Input,
        sky: &Sky<'_>,
        reader: impl FnOnce(&[String]) -> PassReader,
    ) -> Outcome<Option<Mission>> {
        if sky.min_elevation.is_some() && self.orbit.is_empty() && sky.geostationary.is_empty() {
            return Err("--min-elevation needs --satellite or --orbit".into());
        }
        let Some(option) = self.option() else { return Ok(None) };
        let downlink = match (&self.data_per_day, &self.link_rate, &self.buffer) {
            (Some(daily), Some(rate), Some(buffer)) => {
                let option =
                    if daily.bits().to_f64() > 0.0 { "--link-rate" } else { "--data-per-day" };
                Some(
                    Downlink::new(daily.clone(), rate.clone(), buffer.clone())
                        .map_err(of(option))?,
                )
            }
            _ => None,
        };
        let Data::Record(record) = &input.model else {
            return Err(format!(
                "{option} needs a weather record, and a table does not say when a site is clear; \
                 give --record FILE, or for clear skies --sites FILE --span FROM..TO"
            )
            .into());
        };
        let (names, positions) = (record.site_names().to_vec(), input.positions.clone());
        let mut span =
            record.span().ok_or(format!("{option} needs a record with two or more times"))?;
        span.end = input
            .validation
            .as_ref()
            .and_then(|rest| rest.span())
            .map_or(span.end, |rest| rest.end);

        let mut all = Vec::new();
        if !self.passes.is_empty() {
            all.push(self.read_passes(&reader(&names), input)?);
        }
        if !self.orbit.is_empty() {
            let (orbits, sites) =
                (orbits::load(&self.orbit)?, orbits::placed(&names, &positions, "--orbit")?);
            all.push(orbits::passes(&orbits, &sites, span.clone(), sky.min_elevation)?);
            input.notes.push(orbits::TYPICAL.to_owned());
            input.warnings.extend(orbits::drifts(&orbits, &span));
        }
        for satellite in sky.geostationary {
            let mut sites = orbits::placed(&names, &positions, "--satellite")?;
            sites.retain(|&(_, position)| satellite.is_seen_from(position));
            all.push(Passes::always(
                &satellite.to_string(),
                sites.iter().map(|site| site.0),
                span.clone(),
            )?);
        }
        let mut passes = match all.split_first() {
            Some((first, others)) => {
                others.iter().try_fold(first.clone(), |all, more| all.join(more))?
            }
            None => Passes::always("", &names, span)?,
        };
        if let Some(degrees) = self.sun_below {
            let sites = orbits::placed(&names, &positions, "--sun-below")?;
            passes = passes.at_night(degrees, sites).map_err(of("--sun-below"))?;
        }
        let mission = downlink.into_iter().fold(Mission::new(passes), Mission::with_downlink);
        Ok(Some(if self.in_view_only { mission.in_view_only() } else { mission }))
    }

    fn read_passes(&self, reader: &PassReader, input: &mut Input) -> Outcome<Passes> {
        let only = if let [path] = &self.passes[..] { Some(name(path)) } else { None };
        let file = match &self.passes[..] {
            [path] if is_stdin(path) => reader.read(std::io::stdin()),
            paths => reader.read_files(paths),
        };
        let file = file.map_err(|error| explain(only.as_deref(), &error))?;
        input.add(only.as_deref(), file.notes());
        Ok(file.passes().clone())
    }
}
