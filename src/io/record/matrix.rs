//! Joins the reports by time into one matrix of sites and samples.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::options::RecordReader;
use super::reports::{Reports, Station};
use super::series::{State, States, check_size};
use crate::io::cell::time::{DAY, shown};
use crate::io::error::shown_path;
use crate::io::{ReadError, quoted};

/// Past [`SPARSE_FROM`] cells, the reports have to fill one in this many, or else the work would
/// grow with the square of their number.
const MAX_CELLS_A_REPORT: usize = 1000;
const SPARSE_FROM: usize = 100_000_000;

/// The seconds in a step such as `30min`.
pub(super) fn step(text: &str) -> Result<i64, ReadError> {
    let text = text.trim();
    let (count, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = match unit.trim().to_lowercase().trim_end_matches('s') {
        "" if !unit.is_empty() => Some(1),
        "min" | "minute" => Some(60),
        "h" | "hr" | "hour" => Some(3600),
        "d" | "day" => Some(DAY),
        _ => None,
    };
    let seconds = unit.zip(count.parse::<u32>().ok()).map(|(unit, count)| unit * i64::from(count));
    seconds.filter(|seconds| (1..=366 * DAY).contains(seconds)).ok_or_else(|| {
        ReadError::new(format!("`step`: {} is not a length of time from 1s to 366d", quoted(text)))
            .with_hint("write it as 30min, 1h, 6h or 1d")
    })
}

pub(super) struct Matrix {
    pub(super) sites: Vec<String>,
    pub(super) excluded: Vec<bool>,
    /// Rising, and never empty.
    pub(super) times: Vec<i64>,
    /// For each site, one state a time.
    pub(super) states: Vec<States>,
}

/// A row of one of the batches that a site is in.
#[derive(Debug, Clone, Copy)]
struct Entry {
    time: i64,
    part: u32,
    row: u32,
}

impl Matrix {
    pub(super) fn join(
        mut reports: Reports,
        step: Option<i64>,
        options: &RecordReader,
    ) -> Result<Self, ReadError> {
        let mut stations = std::mem::take(&mut reports.stations);
        let mut excluded: Vec<_> =
            stations.iter().map(|station| options.excludes(&station.name)).collect();
        if !excluded.contains(&false) {
            excluded.fill(false);
        }
        let joiner = Joiner { reports: &reports, step };
        let times = joiner.times(&stations, &excluded)?;

        // Sites in the same batches share the work of sorting their rows.
        let mut groups: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for (site, station) in stations.iter().enumerate() {
            groups.entry(station.parts.iter().map(|part| part.0).collect()).or_default().push(site);
        }
        let mut states = vec![States::default(); stations.len()];
        for (batches, sites) in groups {
            if let [batch] = batches[..]
                && reports.batches[batch].rows.times.iter().eq(times.iter().copied())
            {
                for site in sites {
                    states[site] = std::mem::take(&mut stations[site].parts[0].1);
                }
                continue;
            }
            let entries = joiner.entries(&batches);
            for &site in &sites {
                states[site] = joiner.resolve(&stations[site], &entries, &times, excluded[site])?;
            }
            if let Some(&site) = sites.iter().find(|&&site| !excluded[site]) {
                joiner.compare_digests(&stations[site], &entries)?;
            }
            sites.into_iter().for_each(|site| stations[site].parts = Vec::new());
        }
        Ok(Self {
            sites: stations.into_iter().map(|station| station.name).collect(),
            excluded,
            times,
            states,
        })
    }

    /// Whether at least so many sites, 1 or more, have a value. Excluded sites do not count.
    pub(super) fn has_values(&self, sample: usize, least: usize) -> bool {
        self.counted().filter(|states| states.get(sample).is_value()).nth(least - 1).is_some()
    }

    /// The median gap between two samples, as [`step`] takes it.
    pub(super) fn usual_gap(&self) -> Option<String> {
        let mut gaps: Vec<_> =
            self.times.windows(2).take(10_000).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable();
        let gap = *gaps.get(gaps.len().checked_sub(1)? / 2)?;
        let units = [(DAY, "d"), (3600, "h"), (60, "min"), (1, "s")];
        units
            .iter()
            .find(|unit| gap % unit.0 == 0)
            .map(|(length, unit)| format!("{}{unit}", gap / length))
    }

    /// The states of the sites that are not excluded.
    pub(super) fn counted(&self) -> impl Iterator<Item = &States> {
        self.states.iter().zip(&self.excluded).filter(|site| !site.1).map(|site| site.0)
    }
}

struct Joiner<'a> {
    reports: &'a Reports,
    step: Option<i64>,
}

impl Joiner<'_> {
    /// The time of the sample that a report belongs to. Halfway between two, it is the later.
    #[inline]
    fn slot(&self, time: i64) -> i64 {
        self.step.map_or(time, |step| (time + step / 2).div_euclid(step) * step)
    }

    /// The times at which some site that is not excluded has a row.
    fn times(&self, stations: &[Station], excluded: &[bool]) -> Result<Vec<i64>, ReadError> {
        let counted = stations.iter().zip(excluded).filter(|site| !site.1);
        let batches: Vec<_> = counted.flat_map(|site| &site.0.parts).map(|part| part.0).collect();
        let rows = |batch: usize| &self.reports.batches[batch].rows;
        let given: usize = batches.iter().map(|&batch| rows(batch).len()).sum();
        let (mut times, mut settled, mut seen) = (Vec::new(), 0, HashSet::new());
        let mut batches: Vec<_> = batches.into_iter().filter(|&batch| seen.insert(batch)).collect();
        batches.dedup_by(|a, b| rows(*a).times == rows(*b).times);
        for (index, &batch) in batches.iter().enumerate() {
            times.extend(rows(batch).times.iter().map(|time| self.slot(time)));
            if times.len() > 2 * settled || index + 1 == batches.len() {
                times.sort();
                times.dedup();
                settled = times.len();
                check_size(stations.len(), settled)?;
            }
        }
        let cells = stations.len() * times.len();
        if cells > SPARSE_FROM && cells / MAX_CELLS_A_REPORT > given {
            return Err(ReadError::new(format!(
                "the sites do not share their times: the limit is {MAX_CELLS_A_REPORT} missing \
                 values for each that is given"
            ))
            .with_hint("give `step`"));
        } else if times.is_empty() {
            return Err(ReadError::new("there are no samples"));
        }
        Ok(times)
    }

    /// The rows of some batches, by rising time.
    fn entries(&self, batches: &[usize]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (&batch, part) in batches.iter().zip(0..) {
            let times = self.reports.batches[batch].rows.times.iter();
            entries.extend(times.zip(0..).map(|(time, row)| Entry { time, part, row }));
        }
        entries.sort_by_key(|entry| entry.time);
        entries
    }

    /// A site's state at each of `times`. A report without a value gives way to any that has one.
    fn resolve(
        &self,
        station: &Station,
        entries: &[Entry],
        times: &[i64],
        excluded: bool,
    ) -> Result<States, ReadError> {
        let (mut states, mut sample) = (States::default(), 0);
        let is_strict = !excluded
            && !station.parts.iter().all(|part| self.reports.batches[part.0].rows.may_repeat);
        for reports in entries.chunk_by(|a, b| self.slot(a.time) == self.slot(b.time)) {
            let slot = self.slot(reports[0].time);
            while times.get(sample).is_some_and(|&time| time < slot) {
                sample += 1;
            }
            let mut best = (i64::MAX, Reverse(State::Missing));
            let mut previous: Option<(Entry, State)> = None;
            for &entry in reports {
                let state = station.parts[entry.part as usize].1.get(entry.row as usize);
                if !state.is_value() {
                    continue;
                }
                match previous.replace((entry, state)) {
                    Some((first, other))
                        if first.time == entry.time && other != state && is_strict =>
                    {
                        return Err(self.conflict(station, [first, entry], true));
                    }
                    _ => best = best.min(((entry.time - slot).abs(), Reverse(state))),
                }
            }
            if times.get(sample) == Some(&slot) {
                states.set(sample, best.1.0);
            }
        }
        Ok(states)
    }

    /// Two rows of one time may differ in their numbers although the threshold judges them alike.
    fn compare_digests(&self, station: &Station, entries: &[Entry]) -> Result<(), ReadError> {
        let batch = |entry: &Entry| &self.reports.batches[station.parts[entry.part as usize].0];
        let digest =
            |entry: &Entry| batch(entry).rows.digests.get(entry.row as usize).copied().unwrap_or(0);
        for same in entries.chunk_by(|a, b| a.time == b.time).filter(|same| same.len() > 1) {
            let mut known = same.iter().filter(|entry| digest(entry) != 0);
            if let Some(first) = known.next()
                && let Some(second) = known
                    .find(|e| digest(e) != digest(first) && batch(e).sites == batch(first).sites)
            {
                return Err(self.conflict(
                    station,
                    [*first, *second],
                    batch(first).sites.len() == 1,
                ));
            }
        }
        Ok(())
    }

    /// `is_own` says that the difference is known to be in this site's value.
    fn conflict(&self, station: &Station, entries: [Entry; 2], is_own: bool) -> ReadError {
        let [(first_file, first_line), (file, line)] = entries.map(|entry| {
            let batch = &self.reports.batches[station.parts[entry.part as usize].0];
            (&self.reports.files[batch.file], batch.rows.lines.iter().nth(entry.row as usize))
        });
        let other = match first_line {
            Some(line) if first_file == file => format!("line {line}"),
            Some(line) => format!("line {line} of {}", shown_path(first_file)),
            None if first_file == file => "an earlier place in the file".to_owned(),
            None => shown_path(first_file),
        };
        let site =
            if is_own { format!(" for site {}", quoted(&station.name)) } else { String::new() };
        let time = shown(entries[0].time);
        let error = ReadError::new(format!("the time {time} is repeated{site}, and conflicts with {other}"))
            .with_hint("keep one of the values, add zones if the clocks were put back, or give `site_column` if each row is for one site, or `value_column` if each file is")
            .in_file(file);
        line.into_iter().fold(error, |error, line| error.at_line(line as usize))
    }
}
