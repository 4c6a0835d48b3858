//! Tables and records as people save them: the right value, or an error that says where and why.

mod arrays;
mod atomic;
mod costs;
mod layouts;
mod limits;
mod meaning;
mod models;
#[cfg(feature = "netcdf")]
mod netcdf;
mod per_site;
mod periods;
mod pieces;
mod properties;
mod providers;
mod records;
mod shared;
mod site_lists;
mod sources;
mod steps;
mod text;
mod times;
mod variables;
mod workbooks;

use std::fmt::Debug;

use site_diversity::io::{
    Note, ReadError, RecordFile, RecordReader, TableFile, TableReader, write_record,
};
use site_diversity::{OutageTable, Record, study};

const CLEAN: &str = "site,jan,feb\nDe Bilt,0.5,0.25\nMünchen,0.125,1\nOslo,0,0.75\n";

/// The table that [`CLEAN`] holds.
fn clean() -> OutageTable {
    let rows = [("De Bilt", [0.5, 0.25]), ("München", [0.125, 1.0]), ("Oslo", [0.0, 0.75])];
    OutageTable::from_rows(rows).unwrap().with_period_names(["jan", "feb"]).unwrap()
}

fn read(file: impl AsRef<[u8]>) -> Result<TableFile, ReadError> {
    TableReader::new().read(file.as_ref())
}

/// A record that is blocked from 6, as in oktas.
fn read_oktas(file: impl AsRef<[u8]>) -> Result<RecordFile, ReadError> {
    RecordReader::new(6).read(file.as_ref())
}

#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>) -> TableFile {
    let text = String::from_utf8_lossy(file.as_ref()).into_owned();
    let found = read(file).unwrap_or_else(|error| panic!("{error} in {text:?}"));
    assert_eq!(*found.table(), clean(), "in {text:?}");
    found
}

/// Asserts an error whose message holds each of `parts`.
#[track_caller]
fn refused<T: Debug>(result: Result<T, ReadError>, parts: &[&str]) {
    let message = result.expect_err("the file should be refused").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

#[track_caller]
fn assert_noted(notes: &[Note], warning: bool, part: &str) {
    let is_it = |note: &Note| note.is_warning() == warning && note.to_string().contains(part);
    assert!(notes.iter().any(is_it), "no note on {part:?} among {notes:?}");
}

/// For each site, how many samples are blocked.
fn blocked_counts(record: &Record) -> Vec<usize> {
    let problem = record.problem(0).unwrap();
    let count = |site| {
        let evaluation = study::evaluate(&problem, &[site]).unwrap();
        let periods = evaluation.periods().iter().zip(record.sample_counts());
        periods.map(|(period, &all)| (period.outage().unwrap() * all as f64).round() as usize).sum()
    };
    (0..record.site_names().len()).map(count).collect()
}

/// The record's times, then each site's values, as the record is written.
fn written(record: &Record) -> Vec<Vec<String>> {
    let mut text = Vec::new();
    write_record(record, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let column =
        |index| text.lines().skip(1).map(move |row| row.split(',').nth(index).unwrap().into());
    (0..=record.site_names().len()).map(|index| column(index).collect()).collect()
}

/// Each sample's time in UTC, to the minute.
fn times(record: &Record) -> Vec<String> {
    written(record)[0].iter().map(|time| time[..16].to_owned()).collect()
}

/// Each site's samples in the order of time: `#` if blocked or missing, and `.` if clear.
fn skies(record: &Record) -> Vec<String> {
    let sky = |values: &Vec<String>| values.concat().replace('1', "#").replace('0', ".");
    written(record)[1..].iter().map(sky).collect()
}

/// Each site's latitude and longitude.
fn places(file: &RecordFile) -> Vec<(f64, f64)> {
    file.positions().iter().map(|at| at.map(|at| (at.lat(), at.lon())).unwrap()).collect()
}
