//! `sitediv passes`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use site_diversity::io::{TableReader, write_passes};

use crate::input::{about, in_file, open};
use crate::mission::{orbits, span};
use crate::rules::of;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv passes --orbit iss.tle --sites sites.csv --span 2025-03-01..2025-04-01
  sitediv passes --orbit sun-synchronous:700km:10:30 --sites sites.csv \\
      --span 2020-01-01..2025-01-01 --min-elevation 20 --output passes.csv";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A file of TLEs or OMM JSON, or circular:550km:53, or sun-synchronous:700km:10:30 (repeatable)
    #[arg(long, value_name = "ORBIT", required = true)]
    orbit: Vec<PathBuf>,

    /// A list of sites with the columns lat and lon
    #[arg(long, value_name = "FILE")]
    sites: PathBuf,

    /// From when, and up to when, in UTC: 2025-03-01..2025-04-01
    #[arg(long, value_name = "FROM..TO", value_parser = span::parse)]
    span: Range<i64>,

    /// The least elevation at which a site sees a satellite [default: 10]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    min_elevation: Option<f64>,

    /// Keep only the time in which the Sun is below this elevation at the site
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    sun_below: Option<f64>,

    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let inputs: Vec<&Path> =
            self.orbit.iter().chain([&self.sites]).map(AsRef::as_ref).collect();
        output::check_distinct(&inputs, self.output.as_deref().as_slice())?;
        let orbits = orbits::load(&self.orbit)?;
        let list =
            TableReader::new().read_sites(open(&self.sites)?).map_err(in_file(&self.sites))?;
        for note in list.notes().iter().filter(|note| note.is_warning()) {
            output::warning(about(self.sites.to_str(), note));
        }
        let names = list.site_names();
        let sites = orbits::placed(names, &list.positions(names)?, "--orbit")?;

        let mut passes = orbits::passes(&orbits, &sites, self.span.clone(), self.min_elevation)?;
        if let Some(degrees) = self.sun_below {
            passes = passes.at_night(degrees, sites).map_err(of("--sun-below"))?;
        }
        output::note(orbits::TYPICAL);
        orbits::drifts(&orbits, &self.span).iter().for_each(output::warning);
        if passes.is_empty() {
            output::warning("no site sees a satellite in this span");
        }
        output::save_or_stream(self.output.as_deref(), |out| write_passes(&passes, out))?;
        Ok(Exit::Success)
    }
}
