//! Geostationary satellites, and how high a site sees them.

use std::fmt;
use std::str::FromStr;

use libm::{atan2, sincos};

use super::position::Position;
use crate::Error;
use crate::error::Quoted;

/// The geostationary orbit's radius.
const ORBIT_KM: f64 = 42_164.17;

/// The WGS-84 ellipsoid.
const EQUATOR_KM: f64 = 6_378.137;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// A geostationary satellite, with the least elevation at which a site can serve it: 10 degrees
/// unless set.
///
/// ```
/// use site_diversity::{Position, Satellite};
///
/// let satellite = "60W".parse::<Satellite>()?.with_min_elevation(55.0)?;
/// let miami = Position::new(25.768, -80.205).unwrap();
/// assert_eq!(format!("{:.3}", satellite.elevation(miami)), "52.410");
/// assert!(!satellite.is_seen_from(miami));
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Satellite {
    longitude: f64,
    min_elevation: f64,
}

impl Satellite {
    /// The satellite at this many degrees east; west is negative.
    ///
    /// # Errors
    /// Unless the longitude is from -180 to 360.
    pub fn new(longitude: f64) -> Result<Self, Error> {
        if !(-180.0..=360.0).contains(&longitude) {
            let reason = format!("the longitude {longitude} is not from -180 to 360 degrees east");
            return Err(Error::invalid("satellite", reason));
        }
        // Rounding keeps 340.8 from becoming -19.19999999999999, and adding zero clears a sign.
        let west = ((longitude - 360.0) * 1e9).round() / 1e9;
        Ok(Self {
            longitude: if longitude > 180.0 { west } else { longitude } + 0.0,
            min_elevation: 10.0,
        })
    }

    /// Sets the least elevation, in degrees.
    ///
    /// # Errors
    /// Unless it is from 0 to 90.
    pub fn with_min_elevation(self, degrees: f64) -> Result<Self, Error> {
        if !(0.0..=90.0).contains(&degrees) {
            let reason = format!("{degrees} is not from 0 to 90 degrees");
            return Err(Error::invalid("least elevation", reason));
        }
        Ok(Self { min_elevation: degrees, ..self })
    }

    /// Degrees east, from -180 to 180.
    pub fn longitude(self) -> f64 {
        self.longitude
    }

    /// The least elevation at which a site serves it, in degrees.
    pub fn min_elevation(self) -> f64 {
        self.min_elevation
    }

    /// Its geometric elevation from a point on the WGS-84 ellipsoid, in degrees, rounded to a
    /// millionth. It is the same on every machine.
    pub fn elevation(self, from: Position) -> f64 {
        let (sin_lat, cos_lat) = sincos(from.lat().to_radians());
        let (sin_lon, cos_lon) = sincos((self.longitude - from.lon()).to_radians());
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let normal = EQUATOR_KM / (1.0 - eccentricity_squared * sin_lat * sin_lat).sqrt();
        // The line of sight: away from the axis at the site's meridian, east, and along the axis.
        let outward = ORBIT_KM * cos_lon - normal * cos_lat;
        let east = ORBIT_KM * sin_lon;
        let axial = -normal * (1.0 - eccentricity_squared) * sin_lat;
        let up = outward * cos_lat + axial * sin_lat;
        let north = axial * cos_lat - outward * sin_lat;
        (atan2(up, (east * east + north * north).sqrt()).to_degrees() * 1e6).round() / 1e6
    }

    /// Whether the elevation is at least the least one.
    pub fn is_seen_from(self, position: Position) -> bool {
        self.elevation(position) >= self.min_elevation
    }
}

impl FromStr for Satellite {
    type Err = Error;

    /// Reads `19.2E`, `101 W`, `19.2°E`, or signed degrees east.
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let west = text.strip_suffix(['W', 'w']);
        let side = west.or_else(|| text.strip_suffix(['E', 'e']));
        let number = side.unwrap_or(text).trim_end().trim_end_matches(['°', 'º']).replace('−', "-");
        let plain = number.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte));
        match number.parse::<f64>() {
            Ok(degrees) if plain && (side.is_none() || !number.starts_with(['+', '-'])) => {
                Self::new(if west.is_some() { -degrees } else { degrees })
            }
            _ => {
                let reason = format!("{} is not a longitude such as 19.2E or 101W", Quoted(text));
                Err(Error::invalid("satellite", reason))
            }
        }
    }
}

impl fmt::Display for Satellite {
    /// The longitude, as in `19.2E`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.longitude < 0.0 { 'W' } else { 'E' };
        f.pad(&format!("{}{side}", self.longitude.abs()))
    }
}
