//! Rings on the globe: a distance around a site, and the horizon of a satellite.

use super::window::Place;
use crate::{Position, Satellite};

/// The places at `kilometres` from the centre, or `None` if the ring holds half the globe or more.
pub(super) fn circle(centre: Position, kilometres: f64) -> Option<Vec<Place>> {
    let is_within = |at: Position| centre.distance_km(at) < kilometres;
    let quarter_turn = travel(centre, 0.0, 90.0);
    (!is_within(quarter_turn)).then(|| boundary(centre, 120, is_within))
}

/// The places that see the satellite at just its least elevation.
pub(super) fn horizon(satellite: Satellite) -> Vec<Place> {
    let below = Position::new(0.0, satellite.longitude());
    below.map_or_else(Vec::new, |below| boundary(below, 360, |at| satellite.is_seen_from(at)))
}

/// The edge of a region around `centre`, found by bisection along so many bearings. The map thus
/// has no geometry of its own, and shows what the rules test.
fn boundary(centre: Position, bearings: u32, is_inside: impl Fn(Position) -> bool) -> Vec<Place> {
    let edge = |step: u32| {
        let bearing = 360.0 * f64::from(step % bearings) / f64::from(bearings);
        let (mut inside, mut outside) = (0.0f64, 120.0);
        for _ in 0..20 {
            let middle = inside.midpoint(outside);
            *if is_inside(travel(centre, bearing, middle)) { &mut inside } else { &mut outside } =
                middle;
        }
        let at = travel(centre, bearing, inside);
        (at.lat(), at.lon())
    };
    (0..=bearings).map(edge).collect()
}

/// The end of a great-circle arc of so many degrees.
fn travel(from: Position, bearing: f64, arc: f64) -> Position {
    let [(sin_lat, cos_lat), (sin_bearing, cos_bearing), (sin_arc, cos_arc)] =
        [from.lat(), bearing, arc].map(|angle| angle.to_radians().sin_cos());
    // The end as a unit vector, with the start's meridian at longitude zero.
    let north = sin_lat * cos_arc + cos_lat * sin_arc * cos_bearing;
    let outwards = cos_lat * cos_arc - sin_lat * sin_arc * cos_bearing;
    let east = sin_arc * sin_bearing;
    let lat = north.atan2(outwards.hypot(east)).to_degrees();
    let lon = (from.lon() + east.atan2(outwards).to_degrees()).rem_euclid(360.0);
    Position::new(lat, lon).unwrap_or(from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rings_lie_where_the_rules_draw_the_line() {
        let at = |(lat, lon): Place| Position::new(lat, lon).unwrap();
        for centre in [(35.0, 179.0), (88.0, -20.0), (-90.0, 0.0)].map(at) {
            let ring = circle(centre, 800.0).unwrap();
            assert!(ring.iter().all(|&edge| (centre.distance_km(at(edge)) - 800.0).abs() < 0.1));
            assert!(at(ring[0]).distance_km(at(ring[60])) > 1599.0);
            assert_eq!(circle(centre, 12_000.0), None);
        }
        let satellite = Satellite::new(140.0).unwrap().with_min_elevation(30.0).unwrap();
        let ring = horizon(satellite);
        assert!(ring.iter().all(|&edge| (satellite.elevation(at(edge)) - 30.0).abs() < 0.01));
    }
}
