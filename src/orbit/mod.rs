//! Orbits, and the passes that they make. Needs the feature `orbit`.
//!
//! Elements describe a few days, and a weather record covers years. So drag is left out, and the
//! passes are typical of the orbit. They are no forecast.
//!
//! ```
//! use site_diversity::Position;
//! use site_diversity::orbit::{self, Orbit};
//!
//! let orbit: Orbit = "sun-synchronous:700km:10:30".parse()?;
//! let sites = [("Svalbard", Position::new(78.2, 15.4).unwrap())];
//! let day = 1_740_787_200..1_740_873_600; // 1 March 2025
//! let passes = orbit::passes(&[orbit], sites, day, 10.0)?;
//! assert!((10..=14).contains(&passes.len()));
//! # Ok::<(), site_diversity::Error>(())
//! ```

mod circle;
mod elements;
mod sighting;
mod state;

use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

use circle::Circle;
use elements::Propagator;
pub(crate) use elements::{Elements, TleFault};
pub use sighting::passes;
use state::State;

use crate::Error;
use crate::error::Quoted;

/// The path of one satellite, with its name.
///
/// As text, it is `circular:550km:53` with the height and the inclination, or
/// `sun-synchronous:700km:10:30` with the height and the local time of the ascending node. With the
/// feature `io`, `io::read_orbits` reads files of TLEs and OMM JSON.
#[derive(Debug, Clone)]
pub struct Orbit {
    name: String,
    path: Path,
}

#[derive(Debug, Clone)]
enum Path {
    Circle(Circle),
    Elements(Box<Propagator>),
}

impl Orbit {
    /// A circle at this height above the equator, with an inclination in degrees. Its plane turns
    /// as the Earth's flattening makes it.
    ///
    /// # Errors
    /// Unless the height is from 100 to 400,000 km, and the inclination from 0 to 180 degrees.
    pub fn circular(height_km: f64, inclination: f64) -> Result<Self, Error> {
        let path = Path::Circle(Circle::inclined(height_km, inclination)?);
        Ok(Self { name: format!("circular:{height_km}km:{inclination}"), path })
    }

    /// A circle at this height that always crosses the equator northwards at this mean local time.
    ///
    /// # Errors
    /// Unless the height is from 100 to about 5,970 km, above which no orbit follows the Sun, and
    /// the time is one of the day.
    pub fn sun_synchronous(height_km: f64, hour: u8, minute: u8) -> Result<Self, Error> {
        if hour > 23 || minute > 59 {
            return Err(Error::invalid("orbit", format!("{hour}:{minute:02} is no time of day")));
        }
        let hours = f64::from(hour) + f64::from(minute) / 60.0;
        let path = Path::Circle(Circle::sun_synchronous(height_km, hours)?);
        Ok(Self { name: format!("sun-synchronous:{height_km}km:{hour:02}:{minute:02}"), path })
    }

    /// The orbit of a two-line element set, named by its catalogue number.
    ///
    /// # Errors
    /// If a line is malformed or fails its checksum, or the orbit meets the ground.
    pub fn from_tle(first_line: &str, second_line: &str) -> Result<Self, Error> {
        let (number, elements) =
            Elements::from_tle([first_line, second_line]).map_err(|TleFault { line, cause }| {
                Error::invalid("TLE", format!("line {}: {cause}", line + 1))
            })?;
        Self::from_elements(number, &elements).map_err(|cause| Error::invalid("TLE", cause))
    }

    pub(crate) fn from_elements(name: String, elements: &Elements) -> Result<Self, String> {
        Ok(Self { name, path: Path::Elements(Box::new(Propagator::new(elements)?)) })
    }

    /// Gives the satellite another name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The satellite's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// For a sun-synchronous orbit, the most by which its local time within a span of seconds
    /// differs from that of its elements; otherwise `None`. A real mission holds its local time, and
    /// elements do not. Past half an hour or so, [`sun_synchronous`](Self::sun_synchronous) is truer.
    pub fn local_time_drift(&self, span: Range<i64>) -> Option<Duration> {
        match &self.path {
            Path::Circle(circle) => circle.follows_the_sun().then_some(Duration::ZERO),
            Path::Elements(propagator) => propagator.local_time_drift(&span),
        }
    }

    /// The semi-major axis in km, and the eccentricity.
    fn shape(&self) -> (f64, f64) {
        match &self.path {
            Path::Circle(circle) => (circle.radius_km(), 0.0),
            Path::Elements(propagator) => propagator.shape(),
        }
    }

    /// Where the satellite is over the turning Earth at each of some rising times.
    fn states(&self, times: &[f64]) -> Result<Vec<State>, Error> {
        let inertial: Vec<State> = match &self.path {
            Path::Circle(circle) => times.iter().map(|&time| circle.state(time)).collect(),
            Path::Elements(propagator) => propagator.states(times).map_err(|cause| {
                Error::invalid("orbit", format!("{}: {cause}", Quoted(&self.name)))
            })?,
        };
        Ok(inertial.into_iter().zip(times).map(|(state, &time)| state.earth_fixed(time)).collect())
    }
}

impl FromStr for Orbit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.to_lowercase();
        let parts: Vec<_> = lower.split(':').map(str::trim).collect();
        let km = |height: &str| height.strip_suffix("km")?.trim_end().parse::<f64>().ok();
        let degrees = |angle: &str| {
            angle.trim_end_matches("deg").trim_end_matches('°').trim_end().parse::<f64>().ok()
        };
        let orbit = || match parts[..] {
            ["circular", height, inclination] => {
                Some(Self::circular(km(height)?, degrees(inclination)?))
            }
            ["sun-synchronous", height, hour, minute] if minute.len() == 2 => {
                Some(Self::sun_synchronous(km(height)?, hour.parse().ok()?, minute.parse().ok()?))
            }
            _ => None,
        };
        orbit().unwrap_or_else(|| {
            let reason = format!(
                "{} is neither circular:550km:53, with the height and the inclination, nor \
                 sun-synchronous:700km:10:30, with the height and the local time of the ascending node",
                Quoted(text)
            );
            Err(Error::invalid("orbit", reason))
        })
    }
}
