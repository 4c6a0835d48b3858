//! `sitediv generate`.

use std::path::PathBuf;

use site_diversity::generate::{self, Weather};
use site_diversity::io::{Position, write_record, write_sites, write_table};

use crate::availability::Availability;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv generate --sites 30 --seed 1
  sitediv generate --sites 200 --seed 1 --costs --periods 52 --output weekly.csv
  sitediv generate --sites 60 --seed 1 --samples 43800 --output record.csv

A table's outages are uniform on [0.1, 1], and its sites together meet the target. In a
record 1 is blocked and 0 is clear, so read it with --blocked-from 1.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// How many sites
    #[arg(long, value_name = "K")]
    sites: usize,

    /// The same seed gives the same file, on every platform
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Give each site a whole cost from 50 to 150
    #[arg(long)]
    costs: bool,

    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How many periods
    #[arg(long, value_name = "T", default_value_t = 12, help_heading = "Table")]
    periods: usize,

    /// The target that all the sites together must reach
    #[arg(long, value_name = "TARGET", default_value = "99.9%", help_heading = "Table")]
    availability: Availability,

    /// Write a synthetic record of correlated sites, with this many samples
    #[arg(long, value_name = "N", help_heading = "Record")]
    #[arg(conflicts_with_all = ["periods", "availability"])]
    samples: Option<usize>,

    /// The time between samples [default: 1]
    #[arg(long, value_name = "HOURS", help_heading = "Record")]
    interval: Option<u32>,

    /// How long cloud lingers [default: 0, for independent samples]
    #[arg(long, value_name = "HOURS", help_heading = "Record", allow_negative_numbers = true)]
    persistence: Option<f64>,

    /// How much a site's share of blocked samples differs between years, such as 0.03 [default: 0]
    #[arg(long, value_name = "SHARE", help_heading = "Record", allow_negative_numbers = true)]
    #[arg(requires = "samples")]
    variability: Option<f64>,

    /// Write the sites' positions, and their costs, to this file
    #[arg(long, value_name = "FILE", help_heading = "Record", value_parser = output::file)]
    positions: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        match self.samples {
            Some(samples) => self.record(samples)?,
            None => self.table()?,
        }
        Ok(Exit::Success)
    }

    fn table(&self) -> Outcome<()> {
        if self.interval.is_some() || self.persistence.is_some() || self.positions.is_some() {
            return Err("--interval, --persistence and --positions need --samples".into());
        }
        let target = self.availability.single().ok_or("--availability takes one target here")?;
        let mut table = generate::table(self.sites, self.periods, target, self.seed)?;
        if self.costs {
            table = table.with_costs(generate::costs(self.sites, self.seed))?;
        }
        output::save_or_stream(self.output.as_deref(), |out| write_table(&table, &[], out))
    }

    fn record(&self, samples: usize) -> Outcome<()> {
        if self.costs && self.positions.is_none() {
            return Err(
                "a record's costs go in the file of its sites; give --positions FILE".into()
            );
        }
        let outputs: Vec<_> =
            self.output.iter().chain(&self.positions).map(AsRef::as_ref).collect();
        output::check_distinct(&[], &outputs)?;
        let weather = Weather::new(self.sites, samples, self.seed)
            .interval(self.interval.unwrap_or(1))
            .persistence(self.persistence.unwrap_or(0.0))
            .variability(self.variability.unwrap_or(0.0));
        let mut record = weather.record()?;
        if self.costs {
            record = record.with_costs(generate::costs(self.sites, self.seed))?;
        }
        output::save_or_stream(self.output.as_deref(), |out| {
            writeln!(
                out,
                "# Synthetic weather from sitediv generate: 1 is blocked and 0 is clear"
            )?;
            write_record(&record, out)
        })?;
        let Some(path) = &self.positions else { return Ok(()) };
        let positions: Vec<_> =
            weather.positions().map(|(lat, lon)| Position::new(lat, lon)).collect();
        output::save(path, |out| write_sites(&record, &positions, out))
    }
}
