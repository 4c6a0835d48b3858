//! Finds when sites see a satellite.
//!
//! The orbit is computed in steps of a few degrees, once for all sites, and a cubic fills each step.
//! A second belongs to a pass if the satellite is high enough in its middle. Within one step the
//! elevation turns at most once, so even a pass that grazes the limit between two steps is found.

use std::collections::HashSet;
use std::f64::consts::PI;
use std::ops::Range;

use libm::{acos, cos, sin, sincos};
use nalgebra::Vector3;

use super::Orbit;
use super::state::{EARTH_RATE, EQUATOR_KM, FLATTENING, GRAVITY, State};
use crate::error::Quoted;
use crate::model::mission::{PassCollector, check_span, first_second};
use crate::{Error, Passes, Position};

/// The most that a satellite turns about the Earth's centre in a step, in radians. The cubic is then
/// good to a few metres.
const STEP_ANGLE: f64 = 0.12;

/// The longest step, in seconds.
const LONGEST_STEP: f64 = 300.0;

/// Steps whose states are held at once.
const BATCH: i64 = 1 << 16;

/// Allows for the Earth's flattening when sites are ruled out as if on a sphere, in radians.
const SPHERE_ERROR: f64 = 0.01;

/// The passes of each orbit over each named site, within a span of seconds since 1970 began in UTC.
///
/// A site is at sea level, and sees a satellite from `min_elevation` degrees on, without refraction.
/// A pass is cut off where the span starts or ends.
///
/// # Errors
/// If there are no orbits, two orbits or two sites have one name, the span is empty, the elevation is
/// not from 0 to 90, an orbit meets the ground, or the passes exceed the [`limits`](crate::limits).
pub fn passes(
    orbits: &[Orbit],
    sites: impl IntoIterator<Item = (impl AsRef<str>, Position)>,
    span: Range<i64>,
    min_elevation: f64,
) -> Result<Passes, Error> {
    check_span(&span)?;
    if !(0.0..=90.0).contains(&min_elevation) {
        let reason = format!("{min_elevation} is not from 0 to 90 degrees");
        return Err(Error::invalid("least elevation", reason));
    }
    let (mut collector, elevation) = (PassCollector::default(), min_elevation.to_radians());
    let mut stations = Vec::new();
    for (second, (name, position)) in sites.into_iter().enumerate() {
        let first = collector.site(name.as_ref())?;
        if first != second {
            return Err(Error::RepeatedSite { name: name.as_ref().to_owned(), first, second });
        }
        stations.push(Station::new(position, elevation));
    }
    let mut names = HashSet::new();
    for orbit in orbits {
        if !names.insert(orbit.name()) {
            let reason = format!("two satellites are named {}", Quoted(orbit.name()));
            return Err(Error::invalid("orbit", reason));
        }
        let reach_km = (EQUATOR_KM * reach(orbit.shape().0, elevation)).round();
        collector.satellite(orbit.name(), Some(reach_km))?;
    }
    for (satellite, orbit) in orbits.iter().enumerate() {
        let found = |site, window| collector.add(satellite, site, window);
        follow(orbit, &stations, &span, elevation, found)?;
    }
    collector.finish()?.with_span(span)
}

/// The angle at the Earth's centre within which sites see a satellite at this distance from it.
fn reach(radius_km: f64, elevation: f64) -> f64 {
    acos((EQUATOR_KM * (1.0 - FLATTENING) / radius_km * cos(elevation)).min(1.0)) - elevation
}

/// Hands `found` each pass with the number of its station.
fn follow(
    orbit: &Orbit,
    stations: &[Station],
    span: &Range<i64>,
    elevation: f64,
    mut found: impl FnMut(usize, Range<i64>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (axis, eccentricity) = orbit.shape();
    let perigee = axis * (1.0 - eccentricity);
    let fastest = (GRAVITY * (1.0 + eccentricity) / perigee).sqrt() / perigee + EARTH_RATE;
    let length = (STEP_ANGLE / fastest).min(LONGEST_STEP) as i64;
    // Steps lie on a fixed grid, so that a pass is the same in whatever span it is asked for.
    let steps = span.start.div_euclid(length)..span.end.div_euclid(length) + 1;
    let mut risen = vec![None; stations.len()];
    let mut close = |site, pass: Range<i64>| {
        let pass = pass.start.max(span.start)..pass.end.min(span.end);
        if pass.is_empty() { Ok(()) } else { found(site, pass) }
    };
    for first in steps.clone().step_by(BATCH as usize) {
        let starts = (first..=steps.end.min(first + BATCH)).map(|step| step * length);
        let times: Vec<_> = starts.clone().map(|second| second as f64 + 0.5).collect();
        for (start, ends) in starts.zip(orbit.states(&times)?.windows(2)) {
            let step = Step { start, length, from: &ends[0], to: &ends[1] };
            let (direction, least) = step.cone(elevation);
            for (site, (station, risen)) in stations.iter().zip(&mut risen).enumerate() {
                if risen.is_some() || station.up.dot(&direction) >= least {
                    step.watch(station, risen, |pass| close(site, pass))?;
                }
            }
        }
    }
    let open = risen.into_iter().enumerate().filter_map(|(site, risen)| Some((site, risen?)));
    open.into_iter().try_for_each(|(site, risen)| close(site, risen..span.end))
}

/// The satellite's path from the middle of the second `start` to that of `start + length`.
struct Step<'a> {
    start: i64,
    length: i64,
    from: &'a State,
    to: &'a State,
}

impl Step<'_> {
    fn state(&self, second: i64) -> State {
        self.from.towards(self.to, self.length as f64, (second - self.start) as f64)
    }

    /// A direction, and the least cosine that the zenith of a station which sees the step makes with it.
    fn cone(&self, elevation: f64) -> (Vector3<f64>, f64) {
        let radii = [self.from.position.norm(), self.to.position.norm()];
        let speed = self.from.velocity.norm().max(self.to.velocity.norm());
        let swept = speed * self.length as f64 / radii[0].min(radii[1]);
        let angle = reach(radii[0].max(radii[1]), elevation) + swept + SPHERE_ERROR;
        (self.from.position / radii[0], cos(angle.min(PI)))
    }

    /// Notes in `risen` the second at which a pass begins, and hands on each pass that ends.
    fn watch(
        &self,
        station: &Station,
        risen: &mut Option<i64>,
        mut ended: impl FnMut(Range<i64>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (start, end) = (self.start, self.start + self.length);
        if risen.is_none() && station.sees(self.from) {
            *risen = Some(start);
        }
        // On each side of its turn, the elevation crosses the limit at most once.
        let rising = station.sees_rise(self.to);
        let turn = match station.sees_rise(self.from) == rising {
            true => end,
            false => first_second(start, end, |at| station.sees_rise(&self.state(at)) == rising),
        };
        for (from, to) in [(start, turn), (turn, end)].into_iter().filter(|(from, to)| from < to) {
            let seen =
                if to == end { station.sees(self.to) } else { station.sees(&self.state(to)) };
            if seen != risen.is_some() {
                let change = first_second(from, to, |at| station.sees(&self.state(at)) == seen);
                match risen.take() {
                    Some(risen) => ended(risen..change)?,
                    None => *risen = Some(change),
                }
            }
        }
        Ok(())
    }
}

/// A site on the WGS-84 ellipsoid.
struct Station {
    position: Vector3<f64>,
    up: Vector3<f64>,
    sin_elevation: f64,
}

impl Station {
    fn new(position: Position, elevation: f64) -> Self {
        let (sin_lat, cos_lat) = sincos(position.lat().to_radians());
        let (sin_lon, cos_lon) = sincos(position.lon().to_radians());
        let up = Vector3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat);
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let normal = EQUATOR_KM / (1.0 - eccentricity_squared * sin_lat * sin_lat).sqrt();
        let position = Vector3::new(up.x, up.y, up.z * (1.0 - eccentricity_squared)) * normal;
        Self { position, up, sin_elevation: sin(elevation) }
    }

    fn sees(&self, satellite: &State) -> bool {
        let sight = satellite.position - self.position;
        sight.dot(&self.up) >= self.sin_elevation * sight.norm()
    }

    /// Whether the satellite's elevation grows.
    fn sees_rise(&self, satellite: &State) -> bool {
        let (sight, velocity) = (satellite.position - self.position, satellite.velocity);
        velocity.dot(&self.up) * sight.norm_squared() > sight.dot(&self.up) * sight.dot(&velocity)
    }
}
