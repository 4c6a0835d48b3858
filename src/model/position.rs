//! Places on the Earth, and the distances between them.
//!
//! A certificate must mean the same on every machine. So the functions here come from `libm`,
//! which gives the same bits everywhere, and a distance is rounded to the metre.

use libm::{atan2, sincos};

/// The radius of the sphere on which distances are measured.
pub(super) const EARTH_KM: f64 = 6371.0;

/// Where a site stands, in degrees north and east.
///
/// ```
/// use site_diversity::Position;
///
/// let teide = Position::new(28.25, 343.5).unwrap();
/// assert_eq!((teide.lat(), teide.lon()), (28.25, -16.5));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    lat: f64,
    lon: f64,
}

impl Position {
    /// `None` unless `lat` is from -90 to 90 and `lon` from -180 to 360.
    pub fn new(lat: f64, lon: f64) -> Option<Self> {
        let valid = (-90.0..=90.0).contains(&lat) && (-180.0..=360.0).contains(&lon);
        valid.then_some(Self { lat, lon: if lon > 180.0 { lon - 360.0 } else { lon } })
    }

    /// The latitude, from -90 to 90.
    pub fn lat(self) -> f64 {
        self.lat
    }

    /// The longitude, from -180 to 180.
    pub fn lon(self) -> f64 {
        self.lon
    }

    /// The great-circle distance on a sphere of 6,371 km, rounded to the metre.
    pub fn distance_km(self, other: Self) -> f64 {
        self.point().distance_km(other.point())
    }

    pub(super) fn point(self) -> Point {
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
            (sincos(self.lat.to_radians()), sincos(self.lon.to_radians()));
        Point([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat])
    }
}

/// A position as a point on the unit sphere.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Point(pub(super) [f64; 3]);

impl Point {
    /// The square of the straight line to another point.
    #[inline]
    pub(super) fn chord_squared(self, other: Self) -> f64 {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        (a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)
    }

    /// The chords to the other point and to its antipode give the angle, precisely at any distance.
    pub(super) fn distance_km(self, other: Self) -> f64 {
        let antipode = Self(other.0.map(|coordinate| -coordinate));
        let half = atan2(self.chord_squared(other).sqrt(), self.chord_squared(antipode).sqrt());
        (2000.0 * EARTH_KM * half).round() / 1000.0
    }
}
