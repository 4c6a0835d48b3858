//! Coasts and borders, from Natural Earth at 1:110 million, which is in the public domain.
//!
//! `earth.py` made `earth.txt`. Each line there is a kind and a list of steps from point to point,
//! in latitude and then longitude, in twentieths of a degree. The steps are written as in an
//! *encoded polyline*: a step `s` becomes `2s`, or `-2s - 1` if it is negative, and that is split
//! into groups of five bits, lowest first. Each group but the last has 32 added, and all have 63
//! added to make them characters.

use super::window::Place;

const STEPS_PER_DEGREE: f64 = 20.0;

/// Closed rings. One within another is an inland sea.
pub(super) fn coasts() -> impl Iterator<Item = Vec<Place>> {
    lines("coast ")
}

pub(super) fn borders() -> impl Iterator<Item = Vec<Place>> {
    lines("border ")
}

fn lines(kind: &'static str) -> impl Iterator<Item = Vec<Place>> {
    include_str!("earth.txt").lines().filter_map(move |line| line.strip_prefix(kind)).map(decode)
}

fn decode(text: &str) -> Vec<Place> {
    let step = |groups: &[u8]| {
        let value = groups.iter().rfold(0, |value, code| value * 32 + i32::from(code - 63) % 32);
        if value % 2 == 0 { value / 2 } else { -(value + 1) / 2 }
    };
    let mut steps = text.as_bytes().split_inclusive(|code| code - 63 < 32).map(step);
    let (mut places, mut lat, mut lon) = (Vec::new(), 0, 0);
    while let Some((north, east)) = steps.next().zip(steps.next()) {
        (lat, lon) = (lat + north, lon + east);
        places.push((f64::from(lat) / STEPS_PER_DEGREE, f64::from(lon) / STEPS_PER_DEGREE));
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coasts_are_closed_and_pass_known_capes() {
        for ring in coasts() {
            let (first, last) = (ring[0], ring[ring.len() - 1]);
            assert_eq!((first.0, (first.1 - last.1).rem_euclid(360.0)), (last.0, 0.0));
        }
        // Agulhas, York, Finisterre and Barrow.
        for (lat, lon) in [(-34.8, 20.0), (-10.7, 142.5), (42.9, -9.3), (71.4, -156.5)] {
            assert!(coasts().flatten().any(|at| (at.0 - lat).hypot(at.1 - lon) < 0.5));
        }
        assert!(borders().flatten().any(|at| at == (49.0, -110.05)));
    }
}
