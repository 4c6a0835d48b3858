//! The options for satellites that move.

pub(crate) mod orbits;
pub(crate) mod reading;
pub(crate) mod span;

use std::ops::Range;
use std::path::{Path, PathBuf};

use site_diversity::{DataRate, DataVolume};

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

impl MissionArgs {
    /// Every file that is read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let orbits = self.orbit.iter().filter(|value| is_file(value));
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
}

/// Whether a value of `--orbit` names a file, and is not meant as an orbit in words.
fn is_file(value: &Path) -> bool {
    let kind = value.to_str().and_then(|text| text.split_once(':')).map(|parts| parts.0);
    // One letter before a colon is a drive.
    value.exists() || kind.is_none_or(|kind| kind.len() < 2 || kind.contains(['/', '\\', '.']))
}
