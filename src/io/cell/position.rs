//! Latitudes and longitudes.

use super::heading::{is_among, words};
use super::number::Number;
pub use crate::Position;

/// Whether a unit, or a heading that ends in one, says that its angles are in radians.
pub(in crate::io) fn says_radians(text: &str) -> bool {
    words(text).iter().any(|word| is_among(word, "rad|radian|radians"))
}

/// The angle in a cell under a heading, in degrees.
pub(in crate::io) fn angle(heading: &str, text: &str, hemispheres: [char; 2]) -> Option<f64> {
    let angle = degrees(text, hemispheres)?;
    Some(if says_radians(heading) { from_radians(angle) } else { angle })
}

/// To about a metre, so that a rounded π/2 is still the pole.
pub(in crate::io) fn from_radians(angle: f64) -> f64 {
    (angle.to_degrees() * 1e5).round() / 1e5
}

/// Reads `-16.5`, `16.5° W` or `16°30'0"W`. `hemispheres` is the positive letter, then the other.
pub(in crate::io) fn degrees(text: &str, hemispheres: [char; 2]) -> Option<f64> {
    let bare = text.strip_suffix(hemispheres).or_else(|| text.strip_prefix(hemispheres));
    let mut parts = (bare.unwrap_or(text).split(['°', 'º', '\'', '′', '"', '″', ':']))
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .map(|part| {
            let number = Number::parse(part).ok().filter(|number| !number.percent)?;
            // The sign is taken from the text, since that of -0°30' is on a zero.
            Some((number.magnitude.to_f64(), part.starts_with(['-', '−'])))
        });
    let (mut angle, negative) = parts.next()??;
    for per_degree in [60.0, 3600.0] {
        if let Some(part) = parts.next() {
            angle += part.filter(|&(value, negative)| !negative && value < 60.0)?.0 / per_degree;
        }
    }
    if parts.next().is_some() || (negative && bare.is_some()) {
        return None;
    }
    let opposite = text.starts_with(hemispheres[1]) || text.ends_with(hemispheres[1]);
    Some(if negative || opposite { -angle } else { angle })
}
