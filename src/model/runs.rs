//! The stretches of a record that would be too long an outage.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::{Record, Samples};
use crate::Error;

/// A record in the order of time, with the windows in each of which the link must be up at least
/// once.
#[derive(Debug, PartialEq)]
pub(crate) struct Runs {
    pub(crate) samples: Samples,
    /// Each run of samples, with no gap, that lasts longer than the limit and has no shorter such
    /// run within it. Their starts rise, and so do their ends.
    pub(crate) windows: Vec<Range<usize>>,
    merged: Merged,
}

/// It follows from the rest, and so takes no part in comparisons.
#[derive(Debug, Default)]
struct Merged(OnceLock<Arc<Samples>>);

impl PartialEq for Merged {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The time from one sample of a record to the next.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cadence<'a> {
    times: &'a [i64],
    /// The lower median, in seconds, so that one step beside one gap is taken for the step.
    pub(crate) step: u64,
}

impl<'a> Cadence<'a> {
    /// `None` unless there are two or more times.
    pub(crate) fn of(times: &'a [i64]) -> Option<Self> {
        let mut steps: Vec<u64> = times.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
        let middle = steps.len().checked_sub(1)? / 2;
        Some(Self { times, step: *steps.select_nth_unstable(middle).1 })
    }

    /// Half a step of slack lets pass a clock change, or reports that come a few minutes late.
    pub(crate) fn follows_gap(self, sample: usize) -> bool {
        sample > 0
            && self.times[sample].abs_diff(self.times[sample - 1]).saturating_sub(self.step)
                > self.step / 2
    }

    /// From the first of some samples to one step after the last.
    pub(crate) fn duration(self, run: &Range<usize>) -> Duration {
        let span = self.times[run.end - 1].abs_diff(self.times[run.start]);
        Duration::from_secs(span.saturating_add(self.step))
    }
}

impl Runs {
    pub(super) fn new(record: &Record, longest: Duration) -> Result<Self, Error> {
        let refuse = |reason: String| Error::invalid("longest outage", reason);
        let cadence = Cadence::of(&record.data.times)
            .ok_or_else(|| refuse("it needs a record whose samples have times".into()))?;
        let step = Duration::from_secs(cadence.step);
        if longest < step {
            let (longest, step) = (phrase(longest), phrase(step));
            return Err(refuse(format!("{longest} is shorter than the record's step of {step}")));
        }
        let (mut windows, mut start) = (Vec::new(), 0);
        for sample in 0..record.data.times.len() {
            if cadence.follows_gap(sample) {
                start = sample;
            }
            let is_too_long = |start: usize| cadence.duration(&(start..sample + 1)) > longest;
            if let Some(latest) = (start..sample).take_while(|&start| is_too_long(start)).last() {
                windows.push(latest..sample + 1);
                start = latest + 1;
            }
        }
        Ok(Self { samples: record.in_time_order(), windows, merged: Merged::default() })
    }

    /// Each window as one sample, in which a site is clear if it ever is. That says all where one
    /// clear site is enough.
    pub(super) fn merged(&self, sites: usize) -> &Arc<Samples> {
        self.merged.0.get_or_init(|| {
            // For each site, one past the last sample in which it was clear.
            let (mut merged, mut clear_until, mut seen) = (Samples::new(sites), vec![0; sites], 0);
            for window in &self.windows {
                for sample in std::mem::replace(&mut seen, window.end)..window.end {
                    for (until, word) in
                        clear_until.iter_mut().zip(self.samples.block(sample / 64).blocked)
                    {
                        *until = if word >> (sample % 64) & 1 == 0 { sample + 1 } else { *until };
                    }
                }
                merged.push(clear_until.iter().map(|&until| until <= window.start));
            }
            Arc::new(merged)
        })
    }
}

/// A duration in the largest unit that counts it whole, as in `6 h`.
pub(super) fn phrase(duration: Duration) -> String {
    let divides =
        |unit: &(u64, _)| duration.as_nanos().is_multiple_of(u128::from(unit.0) * 1_000_000_000);
    match [(86_400, "d"), (3600, "h"), (60, "min")].into_iter().find(divides) {
        Some((seconds, unit)) if !duration.is_zero() => {
            format!("{} {unit}", duration.as_secs() / seconds)
        }
        _ => format!("{} s", duration.as_secs_f64()),
    }
}
