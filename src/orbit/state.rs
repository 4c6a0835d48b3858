//! A satellite's position and velocity, and the Earth that it circles.

use nalgebra::Vector3;

use crate::model::mission::sidereal_time;

/// WGS-84: the equator's radius in km, and the flattening.
pub(super) const EQUATOR_KM: f64 = 6_378.137;
pub(super) const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// The Earth's gravitational parameter, in km³/s².
pub(super) const GRAVITY: f64 = 398_600.441_8;

/// The Earth's turn, in radians a second.
pub(super) const EARTH_RATE: f64 = 7.292_115_855e-5;

/// In km and km/s. The third axis points north.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub(super) position: Vector3<f64>,
    pub(super) velocity: Vector3<f64>,
}

impl State {
    /// From axes that point to the equinox, to axes that turn with the Earth.
    pub(super) fn earth_fixed(self, time: f64) -> Self {
        let (sin, cos) = libm::sincos(sidereal_time(time));
        let turned =
            |v: Vector3<f64>| Vector3::new(cos * v.x + sin * v.y, cos * v.y - sin * v.x, v.z);
        let position = turned(self.position);
        let ground = Vector3::new(-position.y, position.x, 0.0) * EARTH_RATE;
        Self { position, velocity: turned(self.velocity) - ground }
    }

    /// The state `elapsed` seconds on, by the cubic that meets `next` after `step` seconds.
    pub(super) fn towards(&self, next: &Self, step: f64, elapsed: f64) -> Self {
        let mean = (next.position - self.position) / step;
        let square = mean * 3.0 - self.velocity * 2.0 - next.velocity;
        let cube = self.velocity + next.velocity - mean * 2.0;
        let part = elapsed / step;
        Self {
            position: self.position + (self.velocity + (square + cube * part) * part) * elapsed,
            velocity: self.velocity + (square * 2.0 + cube * (3.0 * part)) * part,
        }
    }
}
