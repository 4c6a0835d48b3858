//! Groups the samples into periods and builds the records.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::matrix::Matrix;
use super::options::RecordReader;
use super::series::State;
use crate::Record;
use crate::io::cell::time::shown;
use crate::io::note::listed;
use crate::io::{Note, ReadError};

/// The record, and the part of it from `split` on.
pub(super) fn records(
    matrix: &Matrix,
    split: Option<i64>,
    options: &RecordReader,
    notes: &mut Vec<Note>,
) -> Result<(Record, Option<Record>), ReadError> {
    warn_of_twins(&matrix.sites, notes);
    let all = matrix.times.len();
    let Some(split) = split else { return Ok((build(matrix, 0..all, options, "", notes)?, None)) };
    let count = matrix.times.partition_point(|&time| time < split);
    if count == 0 || count == all {
        let side = if count == 0 { "before it" } else { "from it on" };
        let (first, last) = (shown(matrix.times[0]), shown(matrix.times[all - 1]));
        return Err(ReadError::new(format!("`validate_from`: there are no samples {side}"))
            .with_hint(format!("the record runs from {first} to {last}")));
    }
    let design = build(matrix, 0..count, options, " before `validate_from`", notes)?;
    let rest = build(matrix, count..all, options, " from `validate_from` on", notes)?;
    Ok((design, Some(rest)))
}

/// `part` says in a message which part of the file these samples are.
fn build(
    matrix: &Matrix,
    samples: Range<usize>,
    options: &RecordReader,
    part: &str,
    notes: &mut Vec<Note>,
) -> Result<Record, ReadError> {
    let (period, sites) = (options.period, matrix.sites.len());
    let given = |sample: usize| matrix.counted().map(move |states| states.get(sample).is_value());
    // An excluded site neither keeps a sample nor makes it incomplete.
    let values = |sample: usize| {
        let is_reported = given(sample).any(|is| is);
        matrix.states.iter().zip(&matrix.excluded).map(move |(states, &excluded)| {
            match states.get(sample) {
                _ if !is_reported => None,
                State::Absent | State::Missing => excluded.then_some(true),
                state => Some(state == State::Blocked),
            }
        })
    };
    let key = |sample: usize| period.key(matrix.times[sample]);

    // For each period, whether any of its samples is kept.
    let mut kept: BTreeMap<_, _> = period.of_a_year().map(|key| (key, false)).collect();
    for sample in samples.clone() {
        let any = kept.entry(key(sample)).or_default();
        let mut given = given(sample);
        *any =
            *any || if options.drop_incomplete { given.all(|is| is) } else { given.any(|is| is) };
    }
    let keys = |wanted: bool| kept.iter().filter(move |entry| *entry.1 == wanted).map(|e| *e.0);
    let (keys, empty): (Vec<_>, Vec<_>) = (keys(true).collect(), keys(false).collect());
    if keys.is_empty() {
        let cause = if options.drop_incomplete {
            "lacks some site's value, and `drop_incomplete` drops them all"
        } else {
            "is missing at every site"
        };
        return Err(ReadError::new(format!("every sample{part} {cause}")));
    } else if !empty.is_empty() {
        let names = listed(empty.into_iter().map(|key| period.name(key)));
        notes.push(Note::warning(format!("periods with no samples{part} are left out: {names}")));
    }

    let mut builder = Record::builder(&matrix.sites, keys.iter().map(|&key| period.name(key)))?
        .drop_incomplete(options.drop_incomplete);
    for sample in samples.clone() {
        // A sample outside every period is one that the builder drops, wherever it is put.
        let index = keys.binary_search(&key(sample)).unwrap_or(0);
        builder.push_at(matrix.times[sample], index, values(sample))?;
    }
    let record = builder.build()?;

    let reports = |site: usize| samples.clone().any(|at| matrix.states[site].get(at).is_value());
    let silent: Vec<_> =
        (0..sites).filter(|&site| !matrix.excluded[site] && !reports(site)).collect();
    if !silent.is_empty() {
        let names = listed(silent.into_iter().map(|site| &matrix.sites[site]));
        notes.push(Note::warning(format!("no values{part}, so always blocked: {names}")));
    }
    let cells = record.sample_counts().iter().sum::<usize>() as u64 * sites as u64;
    if 2 * record.missing_values() >= cells {
        notes.push(Note::warning(format!(
            "half or more of the values{part} are missing and count as blocked; check that the \
             sites report at the same times, or see `step`"
        )));
    }
    Ok(record)
}

/// In the long form, one site under two spellings would become two with gaps.
fn warn_of_twins(sites: &[String], notes: &mut Vec<Note>) {
    let mut seen = HashMap::new();
    let fold = |name: &str| name.split_whitespace().collect::<String>().to_lowercase();
    let twins = sites.iter().find_map(|name| Some([seen.insert(fold(name), name)?, name]));
    notes.extend(twins.map(|twins| {
        Note::warning(format!("two sites differ only in case or spaces: {}", listed(twins)))
    }));
}
