//! Mean elements, and their propagation by SGP4.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::time::Duration;

use sgp4::{Constants, MinutesSinceEpoch, WGS72};

use super::circle::sun_rate;
use super::state::{EQUATOR_KM, GRAVITY, State};
use crate::model::mission::{DAY, Moment};

/// Characters in each line of a TLE.
const TLE_LENGTH: usize = 69;

/// Noon on 1 January 2000, from which SGP4 counts its years.
const J2000: f64 = 946_728_000.0;

/// An orbit is meant to follow the Sun if its plane's turn is within this share of the Sun's.
const SUN_SYNCHRONOUS: f64 = 0.1;

/// The mean elements of a TLE or an OMM, without drag. Angles are in degrees.
#[derive(Debug, Clone)]
pub(crate) struct Elements {
    /// Seconds since 1970 began.
    pub(crate) epoch: f64,
    /// Revolutions a day.
    pub(crate) mean_motion: f64,
    pub(crate) eccentricity: f64,
    pub(crate) inclination: f64,
    pub(crate) ascending_node: f64,
    pub(crate) argument_of_perigee: f64,
    pub(crate) mean_anomaly: f64,
}

/// What is wrong with a TLE, and whether in its line 0 or 1.
pub(crate) struct TleFault {
    pub(crate) line: usize,
    pub(crate) cause: String,
}

impl Elements {
    /// The catalogue number and the elements.
    pub(crate) fn from_tle(lines: [&str; 2]) -> Result<(String, Self), TleFault> {
        let lines = lines.map(str::trim);
        for (line, text) in lines.into_iter().enumerate() {
            check_line(text).map_err(|cause| TleFault { line, cause })?;
        }
        let read = sgp4::Elements::from_tle(None, lines[0].as_bytes(), lines[1].as_bytes());
        let read = read.map_err(|error| TleFault { line: 0, cause: error.to_string() })?;
        if read.ephemeris_type == 4 {
            return Err(TleFault {
                line: 0,
                cause: "the elements are for SGP4-XP, not SGP4".into(),
            });
        }
        let elements = Self {
            epoch: read.datetime.and_utc().timestamp_micros() as f64 / 1e6,
            mean_motion: read.mean_motion,
            eccentricity: read.eccentricity,
            inclination: read.inclination,
            ascending_node: read.right_ascension,
            argument_of_perigee: read.argument_of_perigee,
            mean_anomaly: read.mean_anomaly,
        };
        Ok((lines[0][2..7].trim().to_owned(), elements))
    }
}

fn check_line(text: &str) -> Result<(), String> {
    if let Some(symbol) = text.chars().find(|&symbol| symbol != ' ' && !symbol.is_ascii_graphic()) {
        return Err(format!("{symbol:?} has no place in a TLE"));
    } else if text.len() != TLE_LENGTH {
        return Err(format!("a TLE's line has {TLE_LENGTH} characters, and this {}", text.len()));
    }
    let (body, written) = text.split_at(TLE_LENGTH - 1);
    let worth = |symbol: char| symbol.to_digit(10).unwrap_or(u32::from(symbol == '-'));
    let checksum = body.chars().map(worth).sum::<u32>() % 10;
    if written != checksum.to_string() {
        return Err(format!("bad checksum: the line ends in {written}, and adds up to {checksum}"));
    }
    Ok(())
}

#[derive(Debug, Clone)]
pub(super) struct Propagator {
    constants: Constants,
    epoch: f64,
    axis_km: f64,
    eccentricity: f64,
}

impl Propagator {
    pub(super) fn new(elements: &Elements) -> Result<Self, String> {
        let &Elements { epoch, mean_motion, eccentricity, inclination, .. } = elements;
        for (name, value, range) in [
            ("mean motion", mean_motion, 0.03..=20.0),
            ("eccentricity", eccentricity, 0.0..=0.99),
            ("inclination", inclination, 0.0..=180.0),
            ("ascending node", elements.ascending_node, -360.0..=360.0),
            ("argument of perigee", elements.argument_of_perigee, -360.0..=360.0),
            ("mean anomaly", elements.mean_anomaly, -360.0..=360.0),
        ] {
            if !range.contains(&value) {
                let (least, most) = range.into_inner();
                return Err(format!("the {name}, {value}, is not from {least} to {most}"));
            }
        }
        let rate = mean_motion * TAU / DAY as f64;
        let axis_km = libm::cbrt(GRAVITY / (rate * rate));
        if axis_km * (1.0 - eccentricity) <= EQUATOR_KM {
            return Err("the orbit's lowest point is below the ground".to_owned());
        }
        // Elements are fitted with WGS-72, which is not the crate's default.
        let orbit = sgp4::Orbit::from_kozai_elements(
            &WGS72,
            inclination.to_radians(),
            elements.ascending_node.to_radians(),
            eccentricity,
            elements.argument_of_perigee.to_radians(),
            elements.mean_anomaly.to_radians(),
            rate * 60.0,
        );
        let years = (epoch - J2000) / (365.25 * DAY as f64);
        let (orbit, drag) = (orbit.map_err(|error| error.to_string())?, 0.0);
        let constants = Constants::new(WGS72, sgp4::iau_epoch_to_sidereal_time, years, drag, orbit);
        let constants = constants.map_err(|error| error.to_string())?;
        Ok(Self { constants, epoch, axis_km, eccentricity })
    }

    pub(super) fn shape(&self) -> (f64, f64) {
        (self.axis_km, self.eccentricity)
    }

    /// The states at rising times, in axes that point to the equinox.
    pub(super) fn states(&self, times: &[f64]) -> Result<Vec<State>, String> {
        // A resonant orbit is integrated, which only works away from the epoch.
        let (before, after) = times.split_at(times.partition_point(|&time| time < self.epoch));
        let mut states = self.outwards(before.iter().rev())?;
        states.reverse();
        states.extend(self.outwards(after.iter())?);
        Ok(states)
    }

    fn outwards<'a>(&self, times: impl Iterator<Item = &'a f64>) -> Result<Vec<State>, String> {
        let mut resonance = self.constants.initial_state();
        let state = |&time: &f64| {
            let minutes = MinutesSinceEpoch((time - self.epoch) / 60.0);
            let found = self.constants.propagate_from_state(minutes, resonance.as_mut(), false);
            let state = found.map(|found| State {
                position: found.position.into(),
                velocity: found.velocity.into(),
            });
            // SGP4 does not mind a satellite that is underground.
            state.ok().filter(|state| state.position.norm() > EQUATOR_KM).ok_or_else(|| {
                format!(
                    "its elements of {} give no orbit above the ground at {}; use elements from \
                     nearer that time",
                    Moment(self.epoch as i64),
                    Moment(time as i64)
                )
            })
        };
        times.map(state).collect()
    }

    pub(super) fn local_time_drift(&self, span: &Range<i64>) -> Option<Duration> {
        let month = 30.0 * DAY as f64;
        let node = |state: &State| {
            let pole = state.position.cross(&state.velocity);
            libm::atan2(pole.x, -pole.y)
        };
        let states = self.states(&[self.epoch, self.epoch + month]).ok()?;
        let turned = (node(&states[1]) - node(&states[0]) + PI).rem_euclid(TAU) - PI;
        let excess = turned / month - sun_rate();
        let furthest =
            (span.start as f64 - self.epoch).abs().max((span.end as f64 - self.epoch).abs());
        let seconds = (excess.abs() * furthest / TAU * DAY as f64).min(DAY as f64 / 2.0);
        (excess.abs() < SUN_SYNCHRONOUS * sun_rate()).then(|| Duration::from_secs(seconds as u64))
    }
}
