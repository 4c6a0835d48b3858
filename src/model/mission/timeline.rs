//! When each site has a link with one satellite, over the time of a record.

use std::ops::Range;

use super::passes::{common, merge};
use super::{DAY, Moment, Passes, check_span};
use crate::error::Quoted;
use crate::model::Cadence;
use crate::{Error, Record};

/// Seconds from the start of a record. The end is left out.
pub(crate) type Window = Range<u32>;

/// Passes may start or end this far within a record, and further if they pause as long elsewhere.
const UNCOVERED_END: i64 = 7 * DAY;

/// No satellite that is followed throughout goes unseen for this much of a record.
const UNCOVERED_WITHIN: i64 = 330 * DAY;

/// The time that a record covers. A sample holds until the next, or for one step before a gap.
#[derive(Debug, PartialEq)]
pub(crate) struct Clock {
    /// The time of the first sample, in seconds since 1970 began.
    origin: i64,
    pub(crate) samples: Vec<Window>,
}

impl Clock {
    pub(crate) fn of(record: &Record) -> Result<Self, Error> {
        let times = &record.data.times;
        let (Some(cadence), Some(span)) = (Cadence::of(times), record.span()) else {
            return Err(Error::invalid("passes", "they need a record with two or more times"));
        };
        check_span(&span)?;
        let window = |sample: usize| {
            let goes_on = sample + 1 < times.len() && !cadence.follows_gap(sample + 1);
            let end = if goes_on { times[sample + 1] } else { times[sample] + cadence.step as i64 };
            (times[sample] - span.start) as u32..(end - span.start) as u32
        };
        Ok(Self { origin: span.start, samples: (0..times.len()).map(window).collect() })
    }

    /// The time of some samples, which rise, with neighbours joined.
    pub(crate) fn time_of(&self, samples: impl IntoIterator<Item = usize>) -> Vec<Window> {
        let mut windows = samples.into_iter().map(|sample| self.samples[sample].clone()).collect();
        merge(&mut windows);
        windows
    }

    /// The samples that overlap a window.
    pub(crate) fn samples_in(&self, window: &Window) -> Range<usize> {
        let first = self.samples.partition_point(|sample| sample.end <= window.start);
        first..first + self.samples[first..].iter().take_while(|it| it.start < window.end).count()
    }

    /// A window in seconds since 1970 began.
    pub(crate) fn times(&self, window: &Window) -> Range<i64> {
        self.origin + i64::from(window.start)..self.origin + i64::from(window.end)
    }

    /// The seconds from the origin, or the nearest that a [`Window`] holds.
    fn window(&self, time: &Range<i64>) -> Window {
        let second = |time: i64| (time - self.origin).clamp(0, u32::MAX.into()) as u32;
        second(time.start)..second(time.end)
    }
}

/// Each list of windows here rises, and no two of them touch.
#[derive(Debug, PartialEq)]
pub(crate) struct Timeline {
    pub(crate) satellite: String,
    /// The parts of the record that have no gap.
    pub(crate) runs: Vec<Window>,
    /// For each site, its *contacts*: the times in which it is in a pass and is clear.
    pub(crate) contacts: Vec<Vec<Window>>,
    /// For each site, how many passes it has within the record.
    pub(crate) passes: Vec<usize>,
    /// The times in which any site is in a pass.
    pub(crate) in_view: Vec<Window>,
    /// All the contacts again, by rising start and each with its site.
    pub(crate) by_start: Vec<(Window, u32)>,
    /// The latest end among each of those and the ones before it.
    pub(crate) latest_end: Vec<u32>,
}

impl Timeline {
    /// One for each satellite.
    pub(crate) fn all(passes: &Passes, record: &Record, clock: &Clock) -> Result<Vec<Self>, Error> {
        let sites = passes.site_names().iter().map(|name| record.sites.index(name));
        let sites = sites.collect::<Result<Vec<_>, _>>()?;
        let places: Vec<_> = record.timeline().collect();
        let runs = clock.time_of(0..clock.samples.len());
        let of_satellite = |(satellite, name): (usize, &String)| {
            let mut timeline = Self {
                satellite: name.clone(),
                runs: runs.clone(),
                contacts: vec![Vec::new(); record.sites.len()],
                passes: vec![0; record.sites.len()],
                in_view: Vec::new(),
                by_start: Vec::new(),
                latest_end: Vec::new(),
            };
            check_cover(
                passes,
                satellite,
                &Vec::from_iter(runs.iter().map(|run| clock.times(run))),
            )?;
            for (own, &site) in sites.iter().enumerate() {
                let is_clear =
                    |sample: usize| !record.is_blocked(site, places[sample].0, places[sample].1);
                let windows = passes.windows(satellite, own).iter().map(|pass| clock.window(pass));
                timeline.add(site, windows.filter(|pass| !pass.is_empty()), clock, is_clear);
            }
            merge(&mut timeline.in_view);
            timeline.in_view = common(&timeline.in_view, &runs);
            timeline.sort_contacts();
            Ok(timeline)
        };
        passes.satellite_names().iter().enumerate().map(of_satellite).collect()
    }

    /// What follows the name of a period, if there are several satellites.
    pub(crate) fn label(&self) -> String {
        format!(" ({})", self.satellite)
    }

    /// Cuts a span wherever one of some sites gains or loses its contact. Each piece comes with
    /// those that have one throughout it, by rising index.
    pub(crate) fn pieces(&self, sites: &[usize], span: &Window) -> Vec<(Window, Vec<usize>)> {
        let mut changes = Vec::new();
        for &site in sites {
            for contact in self.contacts_in(site, span) {
                changes.extend([(contact.start, site), (contact.end, site)]);
            }
        }
        changes.sort_unstable();
        let (mut pieces, mut start, mut linked) = (Vec::new(), span.start, Vec::new());
        for (time, site) in changes {
            pieces.extend((start < time).then(|| (start..time, linked.clone())));
            start = time;
            match linked.binary_search(&site) {
                Ok(place) => drop(linked.remove(place)),
                Err(place) => linked.insert(place, site),
            }
        }
        pieces.extend((start < span.end).then_some((start..span.end, linked)));
        pieces
    }

    /// The parts of a site's contacts that lie within a span.
    #[inline]
    pub(crate) fn contacts_in(&self, site: usize, span: &Window) -> impl Iterator<Item = Window> {
        let (contacts, Range { start, end }) = (&self.contacts[site], span.clone());
        let later = &contacts[contacts.partition_point(|contact| contact.end <= start)..];
        let within = later.iter().take_while(move |contact| contact.start < end);
        within.map(move |contact| contact.start.max(start)..contact.end.min(end))
    }

    fn sort_contacts(&mut self) {
        for (site, contacts) in (0..).zip(&self.contacts) {
            self.by_start.extend(contacts.iter().map(|contact| (contact.clone(), site)));
        }
        self.by_start.sort_by_key(|(contact, _)| contact.start);
        let latest_end = self.by_start.iter().scan(0, |latest, (contact, _)| {
            *latest = contact.end.max(*latest);
            Some(*latest)
        });
        self.latest_end = latest_end.collect();
    }

    fn add(
        &mut self,
        site: usize,
        passes: impl Iterator<Item = Window>,
        clock: &Clock,
        is_clear: impl Fn(usize) -> bool,
    ) {
        for pass in passes {
            let samples = clock.samples_in(&pass);
            for sample in samples.clone().filter(|&sample| is_clear(sample)) {
                let (time, contacts) = (&clock.samples[sample], &mut self.contacts[site]);
                let contact = time.start.max(pass.start)..time.end.min(pass.end);
                match contacts.last_mut() {
                    Some(last) if last.end == contact.start => last.end = contact.end,
                    _ => contacts.push(contact),
                }
            }
            self.passes[site] += usize::from(!samples.is_empty());
            self.in_view.push(pass);
        }
    }
}

/// Refuses passes that seem to be known for another time than the record's.
fn check_cover(passes: &Passes, satellite: usize, runs: &[Range<i64>]) -> Result<(), Error> {
    let record = runs[0].start..runs[runs.len() - 1].end;
    let refuse = |fault: String| {
        let name = &passes.satellite_names()[satellite];
        let of = if name.is_empty() { String::new() } else { format!(" of {}", Quoted(name)) };
        let (start, end) = (Moment(record.start), Moment(record.end));
        let reason = format!(
            "the passes{of} do not cover the record's years: the record runs from {start} to {end}, \
             and {fault}"
        );
        Err(Error::invalid("passes", reason))
    };
    let only =
        |time: &Range<i64>| format!("they from {} to {}", Moment(time.start), Moment(time.end));
    if let Some(span) = passes.span() {
        let covers = span.start <= record.start && record.end <= span.end;
        return if covers { Ok(()) } else { refuse(only(&span)) };
    }

    let sites = 0..passes.site_names().len();
    let mut seen = sites.flat_map(|site| passes.windows(satellite, site).iter().cloned()).collect();
    merge(&mut seen);
    let (Some(first), Some(last)) = (seen.first(), seen.last()) else { return Ok(()) };
    let pauses = || seen.windows(2).map(|pair| pair[0].end..pair[1].start);
    let recorded = |time: Range<i64>| -> i64 {
        let parts = if time.is_empty() { Vec::new() } else { common(&[time], runs) };
        parts.iter().map(|part| part.end - part.start).sum()
    };
    let is_long = |pause: &Range<i64>| pause.end - pause.start > UNCOVERED_WITHIN;
    let usual = pauses().filter(|pause| !is_long(pause)).map(|pause| pause.end - pause.start).max();
    let tolerated = UNCOVERED_END.max(2 * usual.unwrap_or(0)).min(UNCOVERED_WITHIN);
    let ends = recorded(record.start..first.start).max(recorded(last.end..record.end));
    if ends > tolerated || recorded(first.start..last.end) == 0 {
        return refuse(only(&(first.start..last.end)));
    }
    match pauses().filter(is_long).find(|pause| recorded(pause.clone()) > UNCOVERED_WITHIN) {
        Some(pause) => {
            refuse(format!("none is from {} to {}", Moment(pause.start), Moment(pause.end)))
        }
        None => Ok(()),
    }
}
