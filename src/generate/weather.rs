//! Synthetic records of correlated cloud.
//!
//! Transcendental functions come from `libm`, whose results do not depend on the platform.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use jiff::Timestamp;
use jiff::tz::Offset;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::{MONTHS, Stream, site_name};
use crate::limits::{MAX_RECORD_CELLS, MAX_SAMPLES, MAX_SYNTHETIC_SITES};
use crate::{Error, Record};

const SIDE_KM: f64 = 3000.0;
const CORRELATION_KM: f64 = 400.0;
const KM_PER_DEGREE: f64 = 111.195;

/// How far a month's share of blocked samples strays from its site's mean, at most.
const SWING: f64 = 0.1;

/// 2001-01-01 00:00 UTC, in Unix seconds.
const START: i64 = 978_307_200;

/// A recipe for a synthetic [`Record`] of correlated sites.
///
/// The sites `S1`, `S2` and so on lie at random in a square of 3,000 km. Each sample is a Gaussian
/// field whose correlation at a distance d is exp(-d / 400 km), and a site is blocked where the
/// field is high. Each site is blocked for 30 to 70% of the year, with a seasonal swing of 10
/// percentage points either way that peaks at a time of its own. Samples are hourly from the start
/// of 2001 (UTC), and the periods are the calendar months, pooled over the years.
///
/// ```
/// use site_diversity::generate::Weather;
///
/// let weather = Weather::new(8, 8760, 1).persistence(12.0);
/// let record = weather.record()?;
/// assert_eq!(record.sample_counts()[0], 31 * 24);
/// assert_eq!(weather.positions().count(), 8);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Weather {
    sites: usize,
    samples: usize,
    seed: u64,
    interval: u32,
    persistence: f64,
    variability: f64,
}

impl Weather {
    /// So many sites and samples, an hour apart and independent of each other in time.
    pub fn new(sites: usize, samples: usize, seed: u64) -> Self {
        Self { sites, samples, seed, interval: 1, persistence: 0.0, variability: 0.0 }
    }

    /// The hours from one sample to the next.
    pub fn interval(mut self, hours: u32) -> Self {
        self.interval = hours;
        self
    }

    /// Makes cloud linger: the field's correlation after a time t is exp(-t / `hours`). The
    /// default, 0, makes the samples independent.
    pub fn persistence(mut self, hours: f64) -> Self {
        self.persistence = hours;
        self
    }

    /// Makes the years differ: in each, every site's share of blocked samples strays from its mean
    /// with about this standard deviation, such as 0.03. Half of the variance is common to all the
    /// sites. The default, 0, makes the years alike.
    pub fn variability(mut self, share: f64) -> Self {
        self.variability = share;
        self
    }

    /// Each site's latitude and longitude in degrees, with the square centred on (0, 0).
    pub fn positions(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let degrees = |km: f64| (km / KM_PER_DEGREE * 1e3).round() / 1e3;
        self.points().map(move |(north, east)| (degrees(north), degrees(east)))
    }

    /// Draws the record. One shorter than a year has only the months that it reaches.
    ///
    /// # Errors
    /// If a count or the interval is zero, the persistence is negative or not finite, the variability
    /// is not between 0 and 1, the record would run past the year 9999, or a count passes the
    /// [`limits`](crate::limits).
    pub fn record(&self) -> Result<Record, Error> {
        self.check()?;
        let mut reached = [false; MONTHS.len()];
        for sample in 0..self.samples {
            reached[self.moment(sample)?.2] = true;
        }
        let months: Vec<_> = (0..MONTHS.len()).filter(|&month| reached[month]).collect();
        let names = months.iter().map(|&month| MONTHS[month]);
        let mut builder = Record::builder((0..self.sites).map(site_name), names)?;

        let (factor, thresholds) = (self.factor()?, self.thresholds());
        let memory = libm::exp(-f64::from(self.interval) / self.persistence.abs());
        let mut rng = Stream::Clouds.seeded(self.seed);
        let (mut noise, mut field) = (vec![0.0; self.sites], vec![0.0; self.sites]);
        let mut years = Stream::Years.seeded(self.seed);
        let (mut last_year, mut anomalies) = (None, Vec::new());
        for sample in 0..self.samples {
            let (time, year, month) = self.moment(sample)?;
            if last_year.replace(year) != Some(year) {
                anomalies = self.anomalies(&mut years);
            }
            // The first sample has no past, and must have the full variance all the same.
            let kept = if sample == 0 { 0.0 } else { memory };
            let fresh = (1.0 - kept * kept).sqrt();
            field.copy_from_slice(&anomalies);
            for (source, column) in factor.as_slice().chunks_exact(self.sites).enumerate() {
                noise[source] = kept * noise[source] + fresh * rng.sample::<f64, _>(StandardNormal);
                for (value, weight) in field[source..].iter_mut().zip(&column[source..]) {
                    *value += weight * noise[source];
                }
            }
            let blocked = field.iter().zip(&thresholds).map(|(value, own)| *value > own[month]);
            builder.push_at(time, months.partition_point(|&other| other < month), blocked)?;
        }
        builder.build()
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_limit("sites in a synthetic record", self.sites, MAX_SYNTHETIC_SITES)?;
        Error::check_limit("samples", self.samples, MAX_SAMPLES)?;
        let values = self.sites.saturating_mul(self.samples);
        Error::check_limit("values in the record", values, MAX_RECORD_CELLS)?;
        if self.samples == 0 {
            Err(Error::invalid("samples", "a record needs at least one"))
        } else if self.interval == 0 {
            Err(Error::invalid("interval", "it must be at least one hour"))
        } else if !(0.0..f64::INFINITY).contains(&self.persistence) {
            Err(Error::invalid("persistence", "it must be a number of hours, zero or more"))
        } else if !(0.0..=1.0).contains(&self.variability) {
            Err(Error::invalid("variability", "it must lie between 0 and 1"))
        } else {
            Ok(())
        }
    }

    /// A sample's time in Unix seconds, its year, and its month from 0.
    fn moment(&self, sample: usize) -> Result<(i64, i16, usize), Error> {
        let time = START + sample as i64 * i64::from(self.interval) * 3600;
        let timestamp = Timestamp::from_second(time)
            .map_err(|_| Error::invalid("samples", "the record would run past the year 9999"))?;
        let date = Offset::UTC.to_datetime(timestamp);
        Ok((time, date.year(), date.month() as usize - 1))
    }

    /// What one year adds to the field at each site. Near the median, a step of the square root of
    /// 2 pi in the field is a step of 1 in the share.
    fn anomalies(&self, rng: &mut impl RngExt) -> Vec<f64> {
        let mut draw = || rng.sample::<f64, _>(StandardNormal) * FRAC_1_SQRT_2;
        let common = draw();
        (0..self.sites).map(|_| (common + draw()) * self.variability * TAU.sqrt()).collect()
    }

    /// Kilometres north and east of the square's centre.
    fn points(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let mut rng = Stream::Positions.seeded(self.seed);
        let mut coordinate = move || (rng.random::<f64>() - 0.5) * SIDE_KM;
        (0..self.sites).map(move |_| (coordinate(), coordinate()))
    }

    /// The lower Cholesky factor of the sites' correlation, which turns noise into the field.
    fn factor(&self) -> Result<DMatrix<f64>, Error> {
        let points: Vec<_> = self.points().collect();
        let correlation = DMatrix::from_fn(self.sites, self.sites, |a, b| {
            let distance = libm::hypot(points[a].0 - points[b].0, points[a].1 - points[b].1);
            libm::exp(-distance / CORRELATION_KM)
        });
        let factor = correlation.cholesky().map(|cholesky| cholesky.unpack());
        factor.ok_or_else(|| Error::invalid("seed", "it puts two sites in one place"))
    }

    /// For each site and month, the level of the field above which the site is blocked.
    fn thresholds(&self) -> Vec<[f64; MONTHS.len()]> {
        let mut rng = Stream::Climates.seeded(self.seed);
        let climate = |_| {
            let (mean, peak) = (0.3 + 0.4 * rng.random::<f64>(), rng.random::<f64>());
            std::array::from_fn(|month| {
                let season = libm::cos(TAU * (month as f64 / MONTHS.len() as f64 - peak));
                level_passed(mean + SWING * season)
            })
        };
        (0..self.sites).map(climate).collect()
    }
}

/// The level that a standard normal value passes with this probability, by bisection.
fn level_passed(probability: f64) -> f64 {
    let (mut low, mut high) = (-8.0, 8.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (low + high) / 2.0;
        if libm::erfc(middle * FRAC_1_SQRT_2) / 2.0 > probability {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The correlation of two Gaussian values, from how often each passes its level. The cosine
    /// formula is exact at the medians, and close at the levels used here.
    fn correlation(pairs: impl Iterator<Item = (bool, bool)>) -> f64 {
        let mut counts = [[0.0; 2]; 2];
        pairs.for_each(|(a, b)| counts[usize::from(a)][usize::from(b)] += 1.0);
        let odds: f64 = counts[0][0] * counts[1][1] / (counts[0][1] * counts[1][0]);
        (TAU / 2.0 / (1.0 + odds.sqrt())).cos()
    }

    fn january(record: &Record, site: usize) -> impl Iterator<Item = bool> {
        (0..record.sample_counts()[0]).map(move |index| record.is_blocked(site, 0, index))
    }

    #[test]
    fn correlation_decays_with_distance() {
        let weather = Weather::new(12, 20 * 8760, 5);
        let (record, points) = (weather.record().unwrap(), weather.points().collect::<Vec<_>>());
        let mut strongest = 0.0f64;
        for a in 0..points.len() {
            for b in 0..a {
                let km = (points[a].0 - points[b].0).hypot(points[a].1 - points[b].1);
                let found = correlation(january(&record, a).zip(january(&record, b)));
                assert!((found - (-km / 400.0).exp()).abs() < 0.07, "{found} at {km} km");
                strongest = strongest.max(found);
            }
        }
        assert!(strongest > 0.4);
    }

    #[test]
    fn cloud_lingers_only_when_asked_to() {
        for (hours, expected) in [(0.0, 0.0), (6.0, (-0.5f64).exp())] {
            let weather = Weather::new(1, 200_000, 5).interval(3).persistence(hours);
            let record = weather.record().unwrap();
            let found = correlation(january(&record, 0).zip(january(&record, 0).skip(1)));
            assert!((found - expected).abs() < 0.05, "{found} for {hours} hours");
        }
    }
}
