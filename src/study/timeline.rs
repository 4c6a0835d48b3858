//! A selection followed through a record in the order of time.

use std::time::Duration;

use crate::Record;

/// A run of consecutive samples in which every chosen site is blocked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Outage {
    samples: usize,
    start: Option<i64>,
    duration: Option<Duration>,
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
pub(super) struct Timeline {
    pub(super) longest: Option<Outage>,
    pub(super) handovers: usize,
    pub(super) gaps: Option<usize>,
}

pub(super) fn follow(record: &Record, selection: &[usize]) -> Timeline {
    let times = &record.data.times;
    let step = median_step(times);
    // Half a step of slack lets pass a clock change, or reports that come a few minutes late.
    let follows_gap = |sample: usize| {
        let late =
            |step: u64| times[sample].abs_diff(times[sample - 1]).saturating_sub(step) > step / 2;
        sample > 0 && step.is_some_and(late)
    };

    let (mut gaps, mut handovers, mut run) = (0, 0, 0);
    let mut longest = 0..0;
    // The sites that could have served since the last handover. Staying until none of them is left
    // puts off each handover for as long as any schedule can, and so needs the fewest.
    let mut serving = selection.to_vec();
    for (sample, (period, index)) in record.timeline().enumerate() {
        if follows_gap(sample) {
            gaps += 1;
            run = 0;
        }
        let is_clear = |site: &usize| !record.is_blocked(*site, period, index);
        if !selection.iter().any(is_clear) {
            run += 1;
            if run > longest.len() {
                longest = sample + 1 - run..sample + 1;
            }
            continue;
        }
        run = 0;
        serving.retain(is_clear);
        if serving.is_empty() {
            handovers += 1;
            serving.extend(selection.iter().copied().filter(is_clear));
        }
    }

    let longest = (!longest.is_empty()).then(|| Outage {
        samples: longest.len(),
        start: times.get(longest.start).copied(),
        duration: step.map(|step| {
            let span = times[longest.end - 1].abs_diff(times[longest.start]);
            Duration::from_secs(span.saturating_add(step))
        }),
    });
    Timeline { longest, handovers, gaps: (!times.is_empty()).then_some(gaps) }
}

/// The lower median, so that one step beside one gap is taken for the step.
fn median_step(times: &[i64]) -> Option<u64> {
    let mut steps: Vec<u64> = times.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
    let middle = steps.len().checked_sub(1)? / 2;
    Some(*steps.select_nth_unstable(middle).1)
}
