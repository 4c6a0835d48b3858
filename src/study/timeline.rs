//! A selection followed through a record in the order of time.

use std::ops::Range;
use std::time::Duration;

use super::traffic::longest_gap;
use crate::model::Cadence;
use crate::model::mission::Flight;
use crate::{Problem, Record};

/// A run of consecutive samples in which the link is down: every chosen site is blocked, or with
/// rules, the clear ones that see a satellite are too few, or carry too little.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Outage {
    pub(crate) samples: usize,
    pub(crate) start: Option<i64>,
    pub(crate) duration: Option<Duration>,
}

impl Outage {
    /// How many samples it lasts.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// The time of its first sample in seconds, if the record has times.
    pub fn start(&self) -> Option<i64> {
        self.start
    }

    /// From its first sample to one step after its last, if the record has two or more times. The
    /// step is the median time between samples.
    pub fn duration(&self) -> Option<Duration> {
        self.duration
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Timeline {
    pub(crate) longest: Option<Outage>,
    pub(crate) handovers: Option<usize>,
    pub(crate) gaps: Option<usize>,
}

pub(super) fn follow(problem: &Problem, record: &Record, selection: &[usize]) -> Timeline {
    if let Some(flight) = problem.flight() {
        return follow_passes(flight, selection);
    }
    let times = &record.data.times;
    let cadence = Cadence::of(times);
    let follows_gap = |sample: usize| cadence.is_some_and(|cadence| cadence.follows_gap(sample));

    let (pooled, rows) = problem.pooled().unwrap_or_else(|| (problem.clone(), Vec::new()));
    let mut down = vec![0; record.data.order.len().div_ceil(64)];
    for &row in &rows {
        down.iter_mut().zip(pooled.down_samples(selection, row)).for_each(|(any, own)| *any |= own);
    }
    // With times, the longest is the one that lasts longest, as the rule on it has it.
    let length = |run: &Range<usize>| (cadence.map(|cadence| cadence.duration(run)), run.len());
    let (mut gaps, mut start, mut longest) = (0, 0, 0..0);
    for sample in 0..record.data.order.len() {
        if follows_gap(sample) {
            (gaps, start) = (gaps + 1, sample);
        }
        if down[sample / 64] >> (sample % 64) & 1 == 0 {
            start = sample + 1;
        } else if longest.is_empty() || length(&(start..sample + 1)) > length(&longest) {
            longest = start..sample + 1;
        }
    }

    let of_row = |&row: &usize| -> usize {
        let sites = pooled.requirements[row].view.among(selection);
        let mut link = Handovers::new(sites, problem.min_clear());
        let made = |(period, index)| link.advance(|site| !record.is_blocked(site, period, index));
        record.timeline().filter_map(made).sum()
    };
    let handovers = problem.link().capacities.is_none().then(|| rows.iter().map(of_row).sum());

    let longest = (!longest.is_empty()).then(|| Outage {
        samples: longest.len(),
        start: times.get(longest.start).copied(),
        duration: cadence.map(|cadence| cadence.duration(&longest)),
    });
    Timeline { longest, handovers, gaps: (!times.is_empty()).then_some(gaps) }
}

/// The longest outage of any satellite, with the samples that it touches, and the fewest handovers.
fn follow_passes(flight: &Flight, selection: &[usize]) -> Timeline {
    let gaps = flight.timelines.iter().filter_map(|timeline| longest_gap(timeline, selection));
    let longest =
        gaps.min_by_key(|gap| (std::cmp::Reverse(gap.len()), gap.start)).map(|gap| Outage {
            samples: flight.clock.samples_in(&gap).len(),
            start: Some(flight.clock.times(&gap).start),
            duration: Some(Duration::from_secs(gap.len() as u64)),
        });
    let mut handovers = 0;
    for timeline in &flight.timelines {
        // Any of these sites may have had the link since the last handover.
        let mut serving = selection.to_vec();
        let pieces = timeline.runs.iter().flat_map(|run| timeline.pieces(selection, run));
        for (_, sites) in pieces.filter(|(_, sites)| !sites.is_empty()) {
            serving.retain(|site| sites.contains(site));
            if serving.is_empty() {
                (serving, handovers) = (sites, handovers + 1);
            }
        }
    }
    Timeline {
        longest,
        handovers: Some(handovers),
        gaps: flight.timelines.first().map(|timeline| timeline.runs.len() - 1),
    }
}

/// The handovers of one satellite's link, which needs so many serving sites at once.
///
/// The fewest handovers come from replacing a serving site only when it is blocked, by the clear
/// site that will stay clear longest. That choice needs the future, so it is put off: each serving
/// place remembers when it was last filled, and any site that has been clear since then may be in
/// it. A site that fits an older place fits every newer one, so the oldest places are filled first.
struct Handovers {
    /// Each site, and the first of the samples through which it has been clear, if it is now.
    /// Samples in which the link is down do not count.
    sites: Vec<(usize, Option<usize>)>,
    /// The sample in which each place was last filled, oldest first.
    places: Vec<usize>,
    now: usize,
    clear_since: Vec<usize>,
}

impl Handovers {
    fn new(sites: Vec<usize>, needed: usize) -> Self {
        Self {
            places: vec![0; needed.min(sites.len() + 1)],
            sites: sites.into_iter().map(|site| (site, None)).collect(),
            now: 0,
            clear_since: Vec::new(),
        }
    }

    /// The handovers that the next sample takes; `None` if the link is down in it.
    fn advance(&mut self, is_clear: impl Fn(usize) -> bool) -> Option<usize> {
        let needed = self.places.len();
        self.sites.iter().filter(|site| is_clear(site.0)).nth(needed - 1)?;
        self.clear_since.clear();
        for (site, since) in &mut self.sites {
            *since = is_clear(*site).then(|| since.unwrap_or(self.now));
            self.clear_since.extend(*since);
        }
        self.clear_since.sort_unstable();
        let mut unplaced = self.clear_since.iter().peekable();
        self.places.retain(|filled| unplaced.next_if(|&since| since <= filled).is_some());
        let handovers = needed - self.places.len();
        self.places.resize(needed, self.now);
        self.now += 1;
        Some(handovers)
    }
}
