//! The problems that the benchmark can name.

use std::fs::File;
use std::path::PathBuf;

use serde::Deserialize;
use site_diversity::{Problem, generate, io};

use crate::Outcome;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Instance {
    Random { sites: usize, periods: usize, availability: String, costs: bool, seed: u64 },
    Weather { sites: usize, hours: usize, availability: String, seed: u64 },
    Table { path: PathBuf, availability: String },
    Record { path: PathBuf, blocked_from: String, availability: String },
    Mps { path: PathBuf },
}

impl Instance {
    pub(crate) fn problem(self) -> Outcome<Problem> {
        Ok(match self {
            Self::Random { sites, periods, availability, costs, seed } => {
                let mut table = generate::table(sites, periods, &availability, seed)?;
                if costs {
                    table = table.with_costs(generate::costs(sites, seed))?;
                }
                table.problem(availability)?
            }
            Self::Weather { sites, hours, availability, seed } => {
                generate::Weather::new(sites, hours, seed).record()?.problem(availability)?
            }
            Self::Table { path, availability } => {
                io::read_table(File::open(path)?)?.problem(availability)?
            }
            Self::Record { path, blocked_from, availability } => {
                io::read_record(File::open(path)?, blocked_from)?.problem(availability)?
            }
            Self::Mps { path } => io::read_mps(File::open(path)?)?,
        })
    }
}
