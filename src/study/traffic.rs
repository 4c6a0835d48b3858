//! What a network does for each satellite of a mission.

use std::ops::Range;
use std::time::Duration;

use crate::constraint::lost_data;
use crate::model::mission::{Flight, Timeline, Window};
use crate::{DataVolume, Error, Period, Problem};

/// How a network serves one satellite, from [`traffic`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Traffic {
    /// The satellite's name, which may be empty.
    pub satellite: String,
    /// The calendar months, pooled over the years.
    pub months: Vec<MonthTraffic>,
    /// The longest time with no link, in seconds since 1970 began, and the earliest if several are
    /// as long. It ends at a gap in the record.
    pub longest_gap: Option<Range<i64>>,
    /// The chosen sites, by rising index.
    pub sites: Vec<SiteTraffic>,
}

/// One calendar month of a [`Traffic`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MonthTraffic {
    /// Its name, from `jan` to `dec`.
    pub month: String,
    /// The share of its data that is delivered, or without a downlink, its availability.
    pub share: f64,
    /// With a downlink, the data that is delivered in a mean day of it, to the precision of an `f64`.
    pub delivered_per_day: Option<DataVolume>,
}

/// One site of a [`Traffic`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SiteTraffic {
    /// The site's index.
    pub site: usize,
    /// Its passes within the record, clear or not.
    pub passes: usize,
    /// The time in which it is in a pass and is clear.
    pub contact: Duration,
    /// Its share of the data that is sent, or without a downlink, of the time with a link. Sites
    /// that have the link at once take equal parts.
    pub share: f64,
}

/// What a selection, with no site lost, does for each satellite of the problem's
/// [`Mission`](crate::Mission). The list is empty if the problem has none.
///
/// # Errors
/// If an index is out of range.
pub fn traffic(problem: &Problem, selection: &[usize]) -> Result<Vec<Traffic>, Error> {
    let selection = problem.sites().checked(selection, "selection")?;
    let Some((flight, record)) = problem.flight().zip(problem.record()) else {
        return Ok(Vec::new());
    };
    let months = flight.periods(record, Some(Period::Month));
    let of_satellite = |timeline| {
        let month = |(name, spans): &(String, Vec<Window>)| {
            let backlog = flight.backlog(timeline, spans.clone());
            let share = backlog.outage(lost_data(&backlog, &selection)).complement().to_f64();
            let daily = flight.mission.downlink().map(|it| it.data_per_day().bits().to_f64());
            let delivered_per_day =
                daily.map(|bits| DataVolume::from_bits(bits * share)).transpose()?;
            Ok(MonthTraffic { month: name.clone(), share, delivered_per_day })
        };
        Ok(Traffic {
            months: months.iter().map(month).collect::<Result<_, Error>>()?,
            satellite: timeline.satellite.clone(),
            longest_gap: longest_gap(timeline, &selection).map(|gap| flight.clock.times(&gap)),
            sites: sites(flight, timeline, &selection),
        })
    };
    flight.timelines.iter().map(of_satellite).collect()
}

pub(super) fn longest_gap(timeline: &Timeline, selection: &[usize]) -> Option<Window> {
    let pieces = timeline.runs.iter().flat_map(|run| timeline.pieces(selection, run));
    let gaps = pieces.filter(|(_, sites)| sites.is_empty()).map(|(time, _)| time);
    gaps.min_by_key(|gap| std::cmp::Reverse(gap.len()))
}

fn sites(flight: &Flight, timeline: &Timeline, selection: &[usize]) -> Vec<SiteTraffic> {
    let (flow, mut sent) = (flight.flow, vec![0.0; timeline.contacts.len()]);
    for run in &timeline.runs {
        let mut level = 0;
        for (time, sites) in timeline.pieces(selection, run) {
            let seconds = time.end - time.start;
            if sites.is_empty() {
                level = flow.buffer.min(level + flow.arisen(seconds));
                continue;
            }
            let drained = flow.drained(seconds).min(level);
            level -= drained;
            let part = (flow.arisen(seconds) + drained) as f64 / sites.len() as f64;
            sites.into_iter().for_each(|site| sent[site] += part);
        }
    }
    let all = sent.iter().sum::<f64>().max(1.0);
    let site = |&site: &usize| SiteTraffic {
        site,
        passes: timeline.passes[site],
        contact: Duration::from_secs(
            timeline.contacts[site].iter().map(|it| it.len() as u64).sum(),
        ),
        share: sent[site] / all,
    };
    selection.iter().map(site).collect()
}
