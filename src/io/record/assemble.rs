//! Groups the samples into periods and builds the records.

use std::collections::{BTreeMap, HashMap};

use super::RecordReader;
use super::samples::{Samples, State};
use crate::Record;
use crate::io::cell::time::calendar;
use crate::io::note::listed;
use crate::io::{Note, ReadError};
use crate::model::MONTHS;

const SEASONS: [&str; 4] = ["djf", "mam", "jja", "son"];

/// How a record's samples are grouped into periods, each of which has to meet the target.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Period {
    /// Calendar months, pooled over the years: `jan` to `dec`.
    #[default]
    Month,
    /// Three months at a time, pooled over the years: `djf`, `mam`, `jja` and `son`.
    Season,
    /// Each calendar year: `2017`, `2018` and so on.
    Year,
    /// The whole record: `all`.
    All,
}

impl Period {
    /// A number for the period of a time. The numbers rise with the periods' order.
    fn key(self, time: i64) -> i16 {
        calendar(time).map_or(0, |time| match self {
            Self::Month => i16::from(time.month()) - 1,
            Self::Season => i16::from(time.month()) % 12 / 3,
            Self::Year => time.year(),
            Self::All => 0,
        })
    }

    fn name(self, key: i16) -> String {
        match self {
            Self::Month => MONTHS[key as usize].to_owned(),
            Self::Season => SEASONS[key as usize].to_owned(),
            Self::Year => key.to_string(),
            Self::All => "all".to_owned(),
        }
    }

    /// The periods that a whole year has.
    fn of_a_year(self) -> std::ops::Range<i16> {
        match self {
            Self::Month => 0..MONTHS.len() as i16,
            Self::Season => 0..SEASONS.len() as i16,
            Self::Year | Self::All => 0..0,
        }
    }
}

/// The record, and the part of it from `split` on. `order` has the samples by rising time.
pub(super) fn records(
    samples: &Samples,
    order: &[u32],
    split: Option<i64>,
    options: &RecordReader,
    notes: &mut Vec<Note>,
) -> Result<(Record, Option<Record>), ReadError> {
    warn_of_twins(&samples.sites, notes);
    let Some(split) = split else { return Ok((build(samples, order, options, "", notes)?, None)) };
    let count = order.partition_point(|&sample| samples.times[sample as usize] < split);
    if count == 0 || count == order.len() {
        let side = if count == 0 { "before it" } else { "from it on" };
        let (first, last) = (samples.when(order[0]), samples.when(order[order.len() - 1]));
        return Err(ReadError::new(format!("--validate-from: there are no samples {side}"))
            .with_hint(format!("the record runs from {first} to {last}")));
    }
    let design = build(samples, &order[..count], options, " before --validate-from", notes)?;
    let rest = build(samples, &order[count..], options, " from --validate-from on", notes)?;
    Ok((design, Some(rest)))
}

/// `part` says in a message which part of the file these samples are.
fn build(
    samples: &Samples,
    order: &[u32],
    options: &RecordReader,
    part: &str,
    notes: &mut Vec<Note>,
) -> Result<Record, ReadError> {
    let (period, sites) = (options.period, samples.sites.len());
    let values = |sample: u32| {
        (0..sites).map(move |site| match samples.get(site, sample as usize) {
            State::Absent | State::Missing => None,
            state => Some(state == State::Blocked),
        })
    };
    let key = |sample: u32| period.key(samples.times[sample as usize]);

    // For each period, whether any of its samples is kept.
    let mut kept: BTreeMap<_, _> = period.of_a_year().map(|key| (key, false)).collect();
    for &sample in order {
        let any = kept.entry(key(sample)).or_default();
        let mut given = values(sample).map(|value| value.is_some());
        *any =
            *any || if options.drop_incomplete { given.all(|is| is) } else { given.any(|is| is) };
    }
    let keys = |wanted: bool| kept.iter().filter(move |entry| *entry.1 == wanted).map(|e| *e.0);
    let (keys, empty): (Vec<_>, Vec<_>) = (keys(true).collect(), keys(false).collect());
    if keys.is_empty() {
        let cause = if options.drop_incomplete {
            "lacks some site's value, and --drop-incomplete drops them all"
        } else {
            "is missing at every site"
        };
        return Err(ReadError::new(format!("every sample{part} {cause}")));
    } else if !empty.is_empty() {
        let names = listed(empty.into_iter().map(|key| period.name(key)));
        notes.push(Note::warning(format!("periods with no samples{part} are left out: {names}")));
    }

    let mut builder = Record::builder(&samples.sites, keys.iter().map(|&key| period.name(key)))?
        .drop_incomplete(options.drop_incomplete);
    for &sample in order {
        // A sample outside every period is one that the builder drops, wherever it is put.
        let index = keys.binary_search(&key(sample)).unwrap_or(0);
        builder.push_at(samples.times[sample as usize], index, values(sample))?;
    }
    let record = builder.build()?;

    let reports = |site: usize| {
        let is_given = |state| matches!(state, State::Clear | State::Blocked);
        order.iter().any(|&sample| is_given(samples.get(site, sample as usize)))
    };
    let silent: Vec<_> = (0..sites).filter(|&site| !reports(site)).collect();
    if !silent.is_empty() {
        let names = listed(silent.into_iter().map(|site| &samples.sites[site]));
        notes.push(Note::warning(format!("no values{part}, so always blocked: {names}")));
    }
    let cells = record.sample_counts().iter().sum::<usize>() as u64 * sites as u64;
    if 2 * record.missing_values() >= cells {
        notes.push(Note::warning(format!(
            "half or more of the values{part} are missing and count as blocked; check that the \
             sites report at the same times"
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
