//! A mission as it is stated, and as requirements on a record.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::backlog::MOST_DATA;
use super::passes::common;
use super::timeline::Clock;
use super::{Backlog, Downlink, Flow, Passes, Timeline, Window};
use crate::error::shortened;
use crate::{Error, Period, Record};

/// Satellites that move, for [`Rule::Mission`](crate::Rule::Mission). A satellite has a link while a
/// chosen site is in a pass and is clear, and each satellite must meet the problem's targets.
///
/// A target is the share of a period's time with a link, or [with a downlink](Self::with_downlink)
/// the share of its data that arrives.
///
/// ```
/// use site_diversity::{Downlink, Mission, Passes, Period, Record, Rule, solve};
///
/// let (hour, day) = (3600, 86_400);
/// let passes = Passes::new([
///     ("Polar", "Svalbard", 6 * hour..6 * hour + 600),
///     ("Polar", "Teide", 12 * hour..12 * hour + 400),
///     ("Polar", "Troll", 18 * hour..18 * hour + 600),
/// ])?;
/// let downlink = Downlink::new("4Tb".parse()?, "10Gb/s".parse()?, "2Tb".parse()?)?;
/// let record = Record::clear(["Svalbard", "Teide", "Troll"], 0..day, Period::All)?;
/// let mission = Mission::new(passes).with_downlink(downlink);
/// let problem = record.problem("100%")?.with_rule(Rule::Mission(mission))?;
/// assert_eq!(solve(&problem)?.selected_names(), ["Teide"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Mission {
    passes: Passes,
    in_view_only: bool,
    downlink: Option<Box<Downlink>>,
}

impl Mission {
    /// Satellites with these passes. Their sites are matched with the record's by name.
    pub fn new(passes: Passes) -> Self {
        Self { passes, in_view_only: false, downlink: None }
    }

    /// Leaves out of the availability the time in which no site of the problem, excluded or not, is
    /// in a pass. It does not go with a downlink.
    pub fn in_view_only(self) -> Self {
        Self { in_view_only: true, ..self }
    }

    /// Makes each target the share of a satellite's data that arrives. What overflows the buffer
    /// is lost in the period in which it does. The buffer is empty at the start of the record and
    /// after a gap in it, and is carried from one period to the next.
    pub fn with_downlink(self, downlink: Downlink) -> Self {
        Self { downlink: Some(Box::new(downlink)), ..self }
    }

    /// The passes.
    pub fn passes(&self) -> &Passes {
        &self.passes
    }

    /// Whether only the time in view counts.
    pub fn is_in_view_only(&self) -> bool {
        self.in_view_only
    }

    /// The downlink, if the targets are shares of data.
    pub fn downlink(&self) -> Option<&Downlink> {
        self.downlink.as_deref()
    }
}

impl fmt::Display for Mission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.passes.satellite_names() {
            [name] if name.is_empty() => f.write_str("a link only during passes")?,
            [name] => write!(f, "the passes of {}", shortened(name))?,
            names => write!(f, "the passes of {} satellites", names.len())?,
        }
        match self.downlink() {
            Some(link) => write!(
                f,
                ", with {} a day, a link of {} and a buffer of {}",
                link.data_per_day(),
                link.link_rate(),
                link.buffer()
            ),
            None if self.in_view_only => f.write_str(", counting only the time in view"),
            None => Ok(()),
        }
    }
}

/// A mission on one record.
#[derive(Debug, PartialEq)]
pub(crate) struct Flight {
    pub(crate) mission: Mission,
    pub(crate) clock: Clock,
    /// One for each satellite.
    pub(crate) timelines: Vec<Arc<Timeline>>,
    pub(crate) flow: Flow,
}

impl Flight {
    pub(crate) fn new(mission: &Mission, record: &Record) -> Result<Self, Error> {
        let clock = Clock::of(record)?;
        let flow = match mission.downlink() {
            None => Flow::availability(),
            Some(_) if mission.in_view_only => {
                let reason = "data arises out of view too, so with a downlink all the time counts";
                return Err(Error::invalid("in view only", reason));
            }
            Some(downlink) => flow(downlink, clock.samples.last().map_or(1, |last| last.end))?,
        };
        let timelines = Timeline::all(&mission.passes, record, &clock)?;
        let timelines = timelines.into_iter().map(Arc::new).collect();
        Ok(Self { mission: mission.clone(), clock, timelines, flow })
    }

    /// The name and the time of each of a record's own periods, or of each of another kind.
    pub(crate) fn periods(
        &self,
        record: &Record,
        kind: Option<Period>,
    ) -> Vec<(String, Vec<Window>)> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (sample, (&time, &own)) in record.data.times.iter().zip(&record.data.order).enumerate()
        {
            let key = kind.and_then(|kind| kind.key(time)).unwrap_or(own.into());
            groups.entry(key).or_default().push(sample);
        }
        let name = |key: i32| {
            kind.map_or_else(|| record.period_names()[key as usize].clone(), |it| it.name(key))
        };
        groups.into_iter().map(|(key, samples)| (name(key), self.clock.time_of(samples))).collect()
    }

    /// What a target bounds in some spans.
    pub(crate) fn backlog(&self, timeline: &Arc<Timeline>, spans: Vec<Window>) -> Backlog {
        Backlog::new(timeline.clone(), self.flow, spans, self.mission.in_view_only)
    }

    /// The part of a target's backlog that lies in some consecutive samples.
    pub(crate) fn during(&self, backlog: &Backlog, samples: Range<usize>) -> Backlog {
        self.backlog(&backlog.timeline, common(&backlog.spans, &self.clock.time_of(samples)))
    }

    /// What must be zero if no outage is to be longer than this.
    pub(crate) fn excess(timeline: &Arc<Timeline>, longest: Duration) -> Backlog {
        let flow = Flow::longest_outage(longest.as_secs());
        Backlog::new(timeline.clone(), flow, timeline.runs.clone(), false)
    }

    /// A period's name, with that of the satellite if there are several.
    pub(crate) fn row_name(&self, period: &str, timeline: &Timeline) -> Arc<str> {
        match self.timelines.len() {
            1 => period.into(),
            _ => format!("{period}{}", timeline.label()).into(),
        }
    }
}

/// A buffer that holds all of a record's data, or a link that sends it in a second, does as well as
/// any larger one.
fn flow(downlink: &Downlink, seconds: u32) -> Result<Flow, Error> {
    let [arising, leaving, buffer] = downlink.whole_numbers();
    let all = u64::try_from(&arising * seconds).ok().filter(|&all| all <= MOST_DATA);
    let Some(all) = all else {
        let reason = "in their common unit, the data, the link's rate and the buffer have too many \
                      digits for a record this long; round them";
        return Err(Error::invalid("downlink", reason));
    };
    let [draining, buffer] =
        [leaving - arising, buffer].map(|it| u64::try_from(it).map_or(all, |it| it.min(all)));
    Ok(Flow::new(all / u64::from(seconds), draining, buffer))
}
