//! A circular orbit, for a mission that has no elements yet.
//!
//! Only the steady effects of the Earth's flattening act on it, as if it were kept in its place. So
//! it is the same orbit in any year, which one that is propagated from elements is not.

use std::f64::consts::PI;

use libm::sincos;
use nalgebra::Vector3;

use super::state::{EQUATOR_KM, GRAVITY, State};
use crate::Error;
use crate::model::mission::{DAY, mean_sun_longitude};

/// The second zonal harmonic of the Earth's field.
const J2: f64 = 1.082_63e-3;

const HEIGHTS_KM: std::ops::RangeInclusive<f64> = 100.0..=400_000.0;

/// The satellite is at its ascending node when 1970 begins. Angles are in radians.
#[derive(Debug, Clone)]
pub(super) struct Circle {
    radius_km: f64,
    cos_inclination: f64,
    /// From the equinox to the ascending node, when 1970 begins.
    node: f64,
}

/// The mean Sun's turn, in radians a second.
pub(super) fn sun_rate() -> f64 {
    (mean_sun_longitude(1e4 * DAY as f64) - mean_sun_longitude(0.0)) / (1e4 * DAY as f64)
}

impl Circle {
    pub(super) fn inclined(height_km: f64, degrees: f64) -> Result<Self, Error> {
        if !HEIGHTS_KM.contains(&height_km) {
            let reason = format!("the height of {height_km} km is not from 100 to 400,000 km");
            return Err(Error::invalid("orbit", reason));
        } else if !(0.0..=180.0).contains(&degrees) {
            let reason = format!("the inclination of {degrees} is not from 0 to 180 degrees");
            return Err(Error::invalid("orbit", reason));
        }
        let cos_inclination = libm::cos(degrees.to_radians());
        Ok(Self { radius_km: EQUATOR_KM + height_km, cos_inclination, node: 0.0 })
    }

    pub(super) fn sun_synchronous(height_km: f64, local_hours: f64) -> Result<Self, Error> {
        let equatorial = Self::inclined(height_km, 0.0)?;
        let cos_inclination = sun_rate() / equatorial.node_rate();
        if cos_inclination < -1.0 {
            let reason = format!("no orbit follows the Sun at {height_km} km, or above 5,970 km");
            return Err(Error::invalid("orbit", reason));
        }
        let node = mean_sun_longitude(0.0) + (local_hours - 12.0) / 12.0 * PI;
        Ok(Self { cos_inclination, node, ..equatorial })
    }

    pub(super) fn radius_km(&self) -> f64 {
        self.radius_km
    }

    pub(super) fn follows_the_sun(&self) -> bool {
        (self.node_rate() / sun_rate() - 1.0).abs() < 1e-9
    }

    /// The turn about a spherical Earth in radians a second, and the flattening's share in it.
    fn motion(&self) -> (f64, f64) {
        let ratio = EQUATOR_KM / self.radius_km;
        ((GRAVITY / self.radius_km).sqrt() / self.radius_km, 1.5 * J2 * ratio * ratio)
    }

    fn node_rate(&self) -> f64 {
        let (motion, flattening) = self.motion();
        -motion * flattening * self.cos_inclination
    }

    pub(super) fn state(&self, time: f64) -> State {
        let ((motion, flattening), cos_tilt) = (self.motion(), self.cos_inclination);
        let rate = motion * (1.0 + flattening * (4.0 * cos_tilt * cos_tilt - 1.0));
        let (sin_node, cos_node) = sincos(self.node + self.node_rate() * time);
        let to_node = Vector3::new(cos_node, sin_node, 0.0);
        let sin_tilt = (1.0 - cos_tilt * cos_tilt).sqrt();
        let to_apex = Vector3::new(-sin_node * cos_tilt, cos_node * cos_tilt, sin_tilt);
        let (sin, cos) = sincos(rate * time);
        let position = (to_node * cos + to_apex * sin) * self.radius_km;
        let along = (to_apex * cos - to_node * sin) * (self.radius_km * rate);
        let with_plane = Vector3::new(-position.y, position.x, 0.0) * self.node_rate();
        State { position, velocity: along + with_plane }
    }
}
