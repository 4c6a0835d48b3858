//! When each site sees each satellite.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::time::CALENDAR;
use super::{Moment, check_span, sun};
use crate::error::Quoted;
use crate::limits::{MAX_MOVING_SATELLITES, MAX_PASSES, MAX_SITES};
use crate::{Error, Place, Position};

/// A site sees a satellite from `start` up to, but not including, `end`. Times are whole seconds
/// since 1970 began in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pass<'a> {
    /// The satellite's name, which may be empty.
    pub satellite: &'a str,
    /// The site's name.
    pub site: &'a str,
    /// The first second.
    pub start: i64,
    /// The second after the last.
    pub end: i64,
}

/// The windows of time in which sites see satellites. Any windows will do, such as the Moon's.
///
/// Passes of one satellite over one site that overlap or touch are merged. Clones share their data.
///
/// ```
/// use site_diversity::Passes;
///
/// let passes = Passes::new([
///     ("Polar", "Svalbard", 0..600),
///     ("Polar", "Teide", 3000..3400),
///     ("Polar", "Svalbard", 500..700),
/// ])?;
/// assert_eq!(passes.iter().map(|pass| pass.end - pass.start).collect::<Vec<_>>(), [700, 400]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Passes(pub(crate) Arc<Schedule>);

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Schedule {
    pub(crate) satellites: Vec<String>,
    pub(crate) sites: Vec<String>,
    /// By satellite and site. Each list rises, and its windows do not touch.
    pub(crate) windows: BTreeMap<(usize, usize), Vec<Range<i64>>>,
    /// The time for which the windows are known to be complete.
    pub(crate) span: Option<Range<i64>>,
    /// For each satellite whose orbit is known, how far from a site it is seen, in km on the ground.
    pub(crate) reach_km: Vec<Option<f64>>,
}

impl Passes {
    /// Takes a satellite, a site and a range of seconds for each pass, in any order.
    ///
    /// # Errors
    /// If there are no passes, one ends before it starts, or they pass the [`limits`](crate::limits).
    pub fn new(
        passes: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, Range<i64>)>,
    ) -> Result<Self, Error> {
        let mut collector = PassCollector::default();
        for (satellite, site, window) in passes {
            let satellite = collector.satellite(satellite.as_ref(), None)?;
            let site = collector.site(site.as_ref())?;
            collector.add(satellite, site, window)?;
        }
        collector.finish()
    }

    /// The windows of something that never sets, such as a geostationary satellite: each of the sites
    /// sees it for the whole span. It is of use with [`at_night`](Self::at_night).
    ///
    /// # Errors
    /// If the span is empty, or passes the [`limits`](crate::limits).
    pub fn always(
        satellite: &str,
        sites: impl IntoIterator<Item = impl AsRef<str>>,
        span: Range<i64>,
    ) -> Result<Self, Error> {
        check_span(&span)?;
        let mut collector = PassCollector::default();
        let satellite = collector.satellite(satellite, None)?;
        for site in sites {
            let site = collector.site(site.as_ref())?;
            collector.add(satellite, site, span.clone())?;
        }
        collector.finish()?.with_span(span)
    }

    /// States that no pass within this span is left out. Without it, the first and last passes
    /// have to show that they cover a record.
    ///
    /// # Errors
    /// If the span is empty, or passes the [`limits`](crate::limits).
    pub fn with_span(mut self, span: Range<i64>) -> Result<Self, Error> {
        check_span(&span)?;
        Arc::make_mut(&mut self.0).span = Some(span);
        Ok(self)
    }

    /// These passes and the others. Satellites of the same name are one.
    ///
    /// # Errors
    /// If together they pass the [`limits`](crate::limits).
    pub fn join(&self, other: &Self) -> Result<Self, Error> {
        let mut collector = PassCollector::default();
        for schedule in [&self.0, &other.0] {
            let satellites = (schedule.satellites.iter().zip(&schedule.reach_km))
                .map(|(name, &reach)| collector.satellite(name, reach))
                .collect::<Result<Vec<_>, _>>()?;
            for (&(satellite, site), windows) in &schedule.windows {
                let site = collector.site(&schedule.sites[site])?;
                for window in windows {
                    collector.add(satellites[satellite], site, window.clone())?;
                }
            }
        }
        collector.schedule.span = self.0.span.clone().filter(|_| self.0.span == other.0.span);
        collector.finish()
    }

    /// The parts of the passes in which the Sun's centre is below an elevation at the site, without
    /// refraction: -6 degrees after civil twilight, say, or -18 in full night.
    ///
    /// # Errors
    /// Unless `sun_below` is from -90 to 90 degrees, and each site of a pass has a position.
    pub fn at_night(
        &self,
        sun_below: f64,
        positions: impl IntoIterator<Item = (impl AsRef<str>, Position)>,
    ) -> Result<Self, Error> {
        if !(-90.0..=90.0).contains(&sun_below) {
            let reason = format!("{sun_below} is not from -90 to 90 degrees");
            return Err(Error::invalid("the Sun's elevation", reason));
        }
        let positions: HashMap<_, _> =
            positions.into_iter().map(|(name, at)| (name.as_ref().to_owned(), at)).collect();
        let mut schedule = Schedule::clone(&self.0);
        let mut count = 0;
        for (site, name) in self.0.sites.iter().enumerate() {
            let pairs = (0..self.0.satellites.len()).map(|satellite| (satellite, site));
            let all = || pairs.clone().flat_map(|(satellite, site)| self.windows(satellite, site));
            let (start, end) =
                (all().map(|pass| pass.start).min(), all().map(|pass| pass.end).max());
            let Some(span) = start.zip(end).map(|(start, end)| start..end) else { continue };
            check_span(&span)?;
            let position = *positions.get(name).ok_or_else(|| Error::Invalid {
                place: Place::Site(name.clone()),
                reason: "it has no position, so its nights are unknown".to_owned(),
            })?;
            let nights = sun::nights(position, sun_below, &span);
            for pair in pairs {
                if let Some(windows) = schedule.windows.get_mut(&pair) {
                    *windows = common(windows, &nights);
                    count += windows.len();
                }
            }
            Error::check_limit("passes", count, MAX_PASSES)?;
        }
        schedule.windows.retain(|_, windows| !windows.is_empty());
        Ok(Self(Arc::new(schedule)))
    }

    /// The satellites' names, in the order in which they first came.
    pub fn satellite_names(&self) -> &[String] {
        &self.0.satellites
    }

    /// The sites' names, in the order in which they first came.
    pub fn site_names(&self) -> &[String] {
        &self.0.sites
    }

    /// The span for which the passes were computed, or that [`with_span`](Self::with_span) stated.
    pub fn span(&self) -> Option<Range<i64>> {
        self.0.span.clone()
    }

    /// How many passes there are, once merged.
    pub fn len(&self) -> usize {
        self.0.windows.values().map(Vec::len).sum()
    }

    /// Whether no site ever sees a satellite.
    pub fn is_empty(&self) -> bool {
        self.0.windows.is_empty()
    }

    /// The passes by satellite, then by site, then in the order of time.
    pub fn iter(&self) -> impl Iterator<Item = Pass<'_>> {
        self.0.windows.iter().flat_map(|(&(satellite, site), windows)| {
            let (satellite, site) = (&*self.0.satellites[satellite], &*self.0.sites[site]);
            windows.iter().map(move |&Range { start, end }| Pass { satellite, site, start, end })
        })
    }

    pub(crate) fn windows(&self, satellite: usize, site: usize) -> &[Range<i64>] {
        self.0.windows.get(&(satellite, site)).map_or(&[], Vec::as_slice)
    }
}

impl fmt::Debug for Passes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Passes"))
            .field("satellites", &self.0.satellites)
            .field("sites", &self.0.sites)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

/// The seconds that two rising lists of windows share.
pub(super) fn common<T: Ord + Copy>(first: &[Range<T>], second: &[Range<T>]) -> Vec<Range<T>> {
    let (mut shared, mut next) = (Vec::new(), 0);
    for window in first {
        next += second[next..].iter().take_while(|other| other.end <= window.start).count();
        let within = second[next..].iter().take_while(|other| other.start < window.end);
        shared.extend(within.map(|other| other.start.max(window.start)..other.end.min(window.end)));
    }
    shared
}

/// Sorts windows, and merges those that overlap or touch.
pub(crate) fn merge<T: Ord + Copy>(windows: &mut Vec<Range<T>>) {
    windows.sort_by_key(|window| window.start);
    windows.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
}

/// Collects passes one by one.
#[derive(Debug, Default)]
pub(crate) struct PassCollector {
    schedule: Schedule,
    satellites: HashMap<String, usize>,
    sites: HashMap<String, usize>,
    count: usize,
}

impl PassCollector {
    /// The number of a satellite, which is added if it is new.
    pub(crate) fn satellite(&mut self, name: &str, reach_km: Option<f64>) -> Result<usize, Error> {
        let number = number_of(name, &mut self.satellites, &mut self.schedule.satellites);
        Error::check_limit("moving satellites", number + 1, MAX_MOVING_SATELLITES)?;
        self.schedule.reach_km.resize(self.satellites.len(), reach_km);
        Ok(number)
    }

    /// The number of a site, which is added if it is new.
    pub(crate) fn site(&mut self, name: &str) -> Result<usize, Error> {
        let number = number_of(name, &mut self.sites, &mut self.schedule.sites);
        Error::check_limit("sites", number + 1, MAX_SITES).map(|()| number)
    }

    pub(crate) fn add(
        &mut self,
        satellite: usize,
        site: usize,
        window: Range<i64>,
    ) -> Result<(), Error> {
        let refuse = |fault: &str| {
            let (start, end) = (Moment(window.start), Moment(window.end));
            let site = Quoted(&self.schedule.sites[site]);
            let reason = format!("the pass over {site} from {start} to {end} {fault}");
            Err(Error::invalid("passes", reason))
        };
        if window.end < window.start {
            return refuse("ends before it starts");
        } else if !CALENDAR.contains(&window.start) || !CALENDAR.contains(&window.end) {
            return refuse("is not within the years 1 to 9998");
        }
        self.count += 1;
        Error::check_limit("passes", self.count, MAX_PASSES)?;
        if !window.is_empty() {
            self.schedule.windows.entry((satellite, site)).or_default().push(window);
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Passes, Error> {
        if self.satellites.is_empty() {
            return Err(Error::invalid("passes", "there are none"));
        }
        for windows in self.schedule.windows.values_mut() {
            merge(windows);
            windows.shrink_to_fit();
        }
        Ok(Passes(Arc::new(self.schedule)))
    }
}

fn number_of(name: &str, numbers: &mut HashMap<String, usize>, names: &mut Vec<String>) -> usize {
    numbers.get(name).copied().unwrap_or_else(|| {
        numbers.insert(name.to_owned(), names.len());
        names.push(name.to_owned());
        names.len() - 1
    })
}
