//! What release 0.1.0 promised: its API, its stored files and its JSON. `v0_2` has the same for
//! release 0.2.0.
//!
//! These tests and their fixtures must pass unchanged in every later release. Each release wrote
//! its own fixtures, so never write them again. Nothing here depends on the speed of the default
//! preset, or on which of several optima it returns.

#[cfg(feature = "cli")]
mod command;
mod files;
mod models;
mod parts;
mod search;
mod stored;
mod studies;
mod traits;
mod v0_2;

use std::fs;
use std::path::PathBuf;

use site_diversity::io::{self, Period, RecordReader, TableReader};
use site_diversity::{Decimal, OutageTable, Problem, Record};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn folder() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/released/fixtures")
}

fn fixture(name: &str) -> fs::File {
    fs::File::open(folder().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn table(name: &str) -> OutageTable {
    io::read_table(fixture(name)).unwrap()
}

/// Its only optimum costs 697.
fn priced() -> Problem {
    table("table.csv").problem(0.999).unwrap()
}

fn record() -> Record {
    let reader = RecordReader::new(1).period(Period::Season);
    reader.read(fixture("record.csv")).unwrap().record().clone()
}

fn priced_record() -> Record {
    TableReader::new().read_sites(fixture("sites.csv")).unwrap().price(record()).unwrap()
}

fn cover() -> Problem {
    io::read_mps(fixture("cover.mps")).unwrap()
}
