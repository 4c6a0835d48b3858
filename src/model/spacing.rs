//! Which sites are closer together than a least distance.

use std::f64::consts::FRAC_PI_2;

use super::position::{EARTH_KM, Point, Position};

/// Pairs whose distance is within this of the least one are measured in full.
const DOUBT_KM: f64 = 0.01;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spacing {
    pub(crate) km: f64,
    points: Vec<Point>,
    /// Squared chords below the first are too short for certain, and above the second long enough.
    certain: (f64, f64),
}

impl Spacing {
    /// A site without a position must be one that is never chosen.
    pub(super) fn new(km: f64, positions: &[Option<Position>]) -> Self {
        let chord_squared = |km: f64| {
            let chord = 2.0 * libm::sin((km / (2.0 * EARTH_KM)).clamp(0.0, FRAC_PI_2));
            chord * chord
        };
        // Near the antipode the chord hardly grows, so rounding gets a margin of its own.
        let certain = (chord_squared(km - DOUBT_KM) - 1e-14, chord_squared(km + DOUBT_KM) + 1e-14);
        let point = |position: &Option<Position>| position.map(Position::point).unwrap_or_default();
        Self { km, points: positions.iter().map(point).collect(), certain }
    }

    /// Whether [`Position::distance_km`] is below the least distance.
    #[inline]
    pub(crate) fn too_close(&self, one: usize, other: usize) -> bool {
        let (one, other) = (self.points[one], self.points[other]);
        let chord_squared = one.chord_squared(other);
        chord_squared <= self.certain.1
            && (chord_squared < self.certain.0 || one.distance_km(other) < self.km)
    }

    pub(crate) fn distance_km(&self, one: usize, other: usize) -> f64 {
        self.points[one].distance_km(self.points[other])
    }

    pub(crate) fn coincide(&self, one: usize, other: usize) -> bool {
        self.points[one] == self.points[other]
    }

    /// Orders sites by latitude, so that a site's neighbours among them lie in one band.
    pub(crate) fn index(&self, sites: &[usize]) -> SpacingIndex<'_> {
        let mut sites: Vec<_> = sites.iter().map(|&site| (self.points[site].0[2], site)).collect();
        sites.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        SpacingIndex { spacing: self, sites, reach: self.certain.1.sqrt() }
    }
}

/// Some of the sites, by their height above the plane of the equator.
pub(crate) struct SpacingIndex<'a> {
    spacing: &'a Spacing,
    sites: Vec<(f64, usize)>,
    /// No two sites that are too close differ by more than this in height.
    reach: f64,
}

impl SpacingIndex<'_> {
    /// One of the indexed sites that is too close to `site`, other than itself.
    #[inline]
    pub(crate) fn neighbour(&self, site: usize) -> Option<usize> {
        self.neighbours(site).next()
    }

    /// All of them.
    #[inline]
    pub(crate) fn neighbours(&self, site: usize) -> impl Iterator<Item = usize> {
        let height = self.spacing.points[site].0[2];
        let first = self.sites.partition_point(|entry| entry.0 < height - self.reach);
        let band =
            self.sites[first..].iter().take_while(move |entry| entry.0 <= height + self.reach);
        band.map(|entry| entry.1)
            .filter(move |&other| other != site && self.spacing.too_close(site, other))
    }
}
