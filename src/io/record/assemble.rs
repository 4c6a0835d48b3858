//! Groups the samples into periods and builds the records.

use std::collections::BTreeMap;
use std::ops::Range;

use num_integer::Integer;

use super::matrix::Matrix;
use super::options::RecordReader;
use super::series::State;
use crate::io::cell::time::shown;
use crate::io::note::{listed, twins};
use crate::io::{Note, ReadError};
use crate::model::Fraction;
use crate::{Decimal, Record};

/// How many of so many sites must have a value for a sample to be kept.
pub(super) fn least_reporting(options: &RecordReader, sites: usize) -> Result<usize, ReadError> {
    let share = match options.min_reporting.clone().unwrap_or(Ok(Decimal::ZERO)) {
        Ok(share) if share <= Decimal::ONE => share,
        _ => {
            let error = ReadError::new("`min_reporting` must be a share from 0 to 100%");
            return Err(error.with_hint("write half of the sites as 50% or 0.5"));
        }
    };
    let share = Fraction::from(if options.drop_incomplete { &Decimal::ONE } else { &share });
    let (above, below) = share.into_parts();
    let least = (above * sites).div_ceil(&below);
    Ok(usize::try_from(least).unwrap_or(sites).max(1))
}

/// The record, and the part of it from `split` on.
pub(super) fn records(
    matrix: &Matrix,
    split: Option<i64>,
    options: &RecordReader,
    notes: &mut Vec<Note>,
) -> Result<(Record, Option<Record>), ReadError> {
    notes.extend(twins(&matrix.sites));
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
    let least = least_reporting(options, matrix.counted().count())?;
    let has_reports = |sample: usize| matrix.has_values(sample, least);
    let values = |sample: usize, is_kept: bool| {
        matrix.states.iter().zip(&matrix.excluded).map(move |(states, &excluded)| {
            match states.get(sample) {
                _ if !is_kept => None,
                State::Absent | State::Missing => excluded.then_some(true),
                state => Some(state == State::Blocked),
            }
        })
    };
    let key = |sample: usize| period.key(matrix.times[sample]).unwrap_or(0);

    let mut counts: BTreeMap<_, _> = period.of_a_year().map(|key| (key, 0)).collect();
    for sample in samples.clone() {
        *counts.entry(key(sample)).or_default() += usize::from(has_reports(sample));
    }
    let fullest = counts.values().copied().max().unwrap_or(0);
    if fullest == 0 {
        let cause = match least {
            1 => "is missing at every site".to_owned(),
            _ if options.drop_incomplete => {
                "lacks some site's value, and `drop_incomplete` drops them all".to_owned()
            }
            _ => {
                format!("has values at fewer than the {least} sites that `min_reporting` asks for")
            }
        };
        let error = ReadError::new(format!("every sample{part} {cause}"));
        let hint = "if the sites report at different times, see `step`";
        return Err(if least > 1 { error.with_hint(hint) } else { error });
    }
    let (mut empty, mut slivers, mut keys) = (Vec::new(), Vec::new(), Vec::new());
    for (key, count) in counts {
        match count {
            0 => empty.push(key),
            _ if period.leaves_out(count, fullest) => slivers.push(key),
            _ => keys.push(key),
        }
    }
    let names = |keys: &[i32]| listed(keys.iter().map(|&key| period.name(key)));
    if !empty.is_empty() {
        let names = names(&empty);
        notes.push(Note::warning(format!("periods with no samples{part} are left out: {names}")));
    }
    if !slivers.is_empty() {
        notes.push(Note::remark(format!(
            "periods{part} with under a tenth of the samples of the fullest are left out: {}",
            names(&slivers)
        )));
    }

    let mut builder = Record::builder(&matrix.sites, keys.iter().map(|&key| period.name(key)))?;
    for sample in samples.clone() {
        // The builder drops a sample without values, whichever period it is put in.
        let index = keys.binary_search(&key(sample)).ok().filter(|_| has_reports(sample));
        let values = values(sample, index.is_some());
        builder.push_at(matrix.times[sample], index.unwrap_or(0), values)?;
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
