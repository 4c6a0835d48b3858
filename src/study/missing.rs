//! What a record's missing values, which count as blocked, do to an answer.

use super::timeline::Timeline;
use crate::model::Measure;
use crate::{Error, Problem};

/// The part that missing values play in a network's outages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MissingOutages {
    pub(crate) down: u64,
    pub(crate) from_missing: u64,
    pub(crate) in_longest: bool,
}

impl MissingOutages {
    /// The samples with the link down: for each satellite, and after each period's worst loss.
    pub fn outage_samples(&self) -> u64 {
        self.down
    }

    /// How many of those would have the link up if the missing values were clear.
    pub fn from_missing_values(&self) -> u64 {
        self.from_missing
    }

    /// Whether the longest outage has such a sample.
    pub fn in_longest_outage(&self) -> bool {
        self.in_longest
    }
}

/// The problem with its missing values taken as clear, if its record can point to any.
pub(super) fn as_clear(problem: &Problem) -> Result<Option<Problem>, Error> {
    let record = problem.record().filter(|record| record.has_unreported());
    record.map(|record| problem.with_record(record.with_missing_as_clear())).transpose()
}

/// `None` unless missing values decide an outage. `follow` gives the selection's way through a
/// problem's record, and `timeline` is that for this one.
pub(super) fn outages(
    problem: &Problem,
    selection: &[usize],
    timeline: Option<&Timeline>,
    follow: impl Fn(&Problem) -> Option<Timeline>,
) -> Result<Option<MissingOutages>, Error> {
    let Some(clear) = as_clear(problem)? else { return Ok(None) };
    let down = down_samples(problem, selection);
    let from_missing = down.saturating_sub(down_samples(&clear, selection));
    Ok((from_missing > 0).then(|| {
        let longest = timeline.and_then(|timeline| timeline.longest);
        let in_longest = longest != follow(&clear).and_then(|timeline| timeline.longest);
        MissingOutages { down, from_missing, in_longest }
    }))
}

/// In the periods of the first target, since each target has all the samples.
pub(super) fn down_samples(problem: &Problem, selection: &[usize]) -> u64 {
    let counts = problem.record().map_or(&[][..], |record| record.sample_counts());
    let rows = problem.requirements[..problem.period_rows].iter().enumerate();
    let rows = rows.take_while(|(_, requirement)| requirement.kind == problem.requirements[0].kind);
    let down = rows.map(|(row, requirement)| {
        let samples = match &requirement.measure {
            Measure::Samples(samples) => samples.len(),
            _ => counts.get(requirement.period).copied().unwrap_or(0),
        };
        (problem.assess(selection, row).0 * samples as f64).round() as u64
    });
    down.sum()
}
