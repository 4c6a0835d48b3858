//! Where the Sun stands, to about a hundredth of a degree in the years 1950 to 2050.
//!
//! The series is the low-precision one of the Astronomical Almanac. The functions come from `libm`,
//! so that a night has the same seconds on every machine.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use libm::{sin, sincos};

use super::{DAY, first_second};
use crate::Position;

/// Noon on 1 January 2000.
const J2000: f64 = 946_728_000.0;

fn days_since_j2000(time: f64) -> f64 {
    (time - J2000) / DAY as f64
}

/// The angle from the equinox to the meridian of Greenwich, in radians.
pub(crate) fn sidereal_time(time: f64) -> f64 {
    let days = days_since_j2000(time);
    let centuries = days / 36_525.0;
    let degrees = 280.460_618_37 + 360.985_647_366_29 * days + 3.879_33e-4 * centuries * centuries;
    (degrees % 360.0).to_radians()
}

/// The angle from the equinox to the mean Sun, in radians. It is not reduced to one turn.
pub(crate) fn mean_sun_longitude(time: f64) -> f64 {
    (280.460 + 0.985_647_4 * days_since_j2000(time)).to_radians()
}

/// The direction of the Sun, with the first axis towards the equinox and the third to the north.
fn direction(time: f64) -> [f64; 3] {
    let days = days_since_j2000(time);
    let anomaly = (357.528 + 0.985_600_3 * days).to_radians();
    let ahead = (1.915 * sin(anomaly) + 0.020 * sin(2.0 * anomaly)).to_radians();
    let (sin_longitude, cos_longitude) = sincos(mean_sun_longitude(time) + ahead);
    let (sin_tilt, cos_tilt) = sincos((23.439 - 4e-7 * days).to_radians());
    [cos_longitude, cos_tilt * sin_longitude, sin_tilt * sin_longitude]
}

/// The seconds of `span` in whose middle the Sun's centre is below an elevation, without refraction.
pub(super) fn nights(position: Position, degrees: f64, span: &Range<i64>) -> Vec<Range<i64>> {
    let (sin_lat, cos_lat) = sincos(position.lat().to_radians());
    let (longitude, limit) = (position.lon().to_radians(), sin(degrees.to_radians()));
    let is_dark = |second: i64| {
        let time = second as f64 + 0.5;
        let ([x, y, z], (sin_turn, cos_turn)) =
            (direction(time), sincos(sidereal_time(time) + longitude));
        cos_lat * (x * cos_turn + y * sin_turn) + sin_lat * z < limit
    };
    // Between a noon and a midnight the Sun only sinks or only rises.
    let next_noon_or_midnight = |second: i64| {
        let [x, y, _] = direction(second as f64);
        let hour_angle = sidereal_time(second as f64) + longitude - libm::atan2(y, x);
        // One that is only minutes ahead is the one that was just reached, but for the Sun's drift.
        let ahead = PI - (hour_angle + 0.01).rem_euclid(PI) + 0.01;
        second + (ahead / TAU * DAY as f64) as i64
    };

    let mut nights = Vec::new();
    let mut dusk = is_dark(span.start).then_some(span.start);
    // The first turning point is sought from well before the span, so that none is passed over.
    let (mut from, mut turn) = (span.start, span.start - DAY);
    while from < span.end {
        turn = next_noon_or_midnight(turn);
        let to = turn.clamp(from, span.end);
        let dark = is_dark(to);
        if dark != dusk.is_some() {
            let change = first_second(from, to, |second| is_dark(second) == dark);
            match dusk.take() {
                Some(dusk) => nights.push(dusk..change),
                None => dusk = Some(change),
            }
        }
        from = to;
    }
    nights.extend(dusk.map(|dusk| dusk..span.end));
    nights
}
