//! The scan angles under which a geostationary imager sees the Earth: the grid mapping
//! `geostationary` of the CF conventions.
//!
//! Vectors are in metres from the Earth's centre: towards the satellite, to the east, and to the
//! north.

use crate::io::Position;

#[derive(Debug, Clone, Copy)]
pub(in crate::io::record) struct Geostationary {
    /// The satellite's longitude in degrees, and its height above the equator.
    pub(in crate::io::record) lon: f64,
    pub(in crate::io::record) height: f64,
    /// The Earth's two radii.
    pub(in crate::io::record) equator: f64,
    pub(in crate::io::record) pole: f64,
    /// GOES turns its line of sight north first and then east; Meteosat and Himawari the other way.
    pub(in crate::io::record) sweeps_x: bool,
}

impl Geostationary {
    /// The angles to the north and to the east, in degrees; `None` behind the Earth's edge.
    pub(super) fn angles(&self, site: Position) -> Option<[f64; 2]> {
        let reduced = (self.pole / self.equator * site.lat().to_radians().tan()).atan();
        let (from_axis, north) = (self.equator * reduced.cos(), self.pole * reduced.sin());
        let (sin, cos) = (site.lon() - self.lon).to_radians().sin_cos();
        let (forward, east, orbit) = (from_axis * cos, from_axis * sin, self.equator + self.height);
        let depth = orbit - forward;
        let angles = match self.sweeps_x {
            true => [north.atan2(depth), east.atan2(depth.hypot(north))],
            false => [north.atan2(depth.hypot(east)), east.atan2(depth)],
        };
        (forward * orbit > self.equator.powi(2)).then(|| angles.map(f64::to_degrees))
    }

    /// Where the line of sight under these angles first meets the Earth, if it does.
    pub(super) fn position(&self, angles: [f64; 2]) -> Option<Position> {
        let [(sin_y, cos_y), (sin_x, cos_x)] = angles.map(|angle| angle.to_radians().sin_cos());
        let (east, north) =
            if self.sweeps_x { (sin_x, cos_x * sin_y) } else { (sin_x * cos_y, sin_y) };
        let (depth, orbit) = (cos_x * cos_y, self.equator + self.height);
        let stretch = (self.equator / self.pole).powi(2);
        let squared = depth.powi(2) + east.powi(2) + stretch * north.powi(2);
        let root =
            ((orbit * depth).powi(2) - squared * (orbit.powi(2) - self.equator.powi(2))).sqrt();
        let range = (orbit * depth - root) / squared;
        let [forward, east, north] = [orbit - range * depth, range * east, range * north];
        let lat = (stretch * north).atan2(forward.hypot(east)).to_degrees();
        Position::new(lat, super::axis::turn(0.0, self.lon + east.atan2(forward).to_degrees()))
    }
}
