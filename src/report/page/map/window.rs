//! The part of the world that the map shows, and lines within it.
//!
//! Latitude and longitude are plotted as they are. Longitudes run on past 180°, so that a window
//! across the date line is one piece.

use std::ops::Range;

use crate::report::plot::axis::Axis;

/// A latitude and a longitude.
pub(super) type Place = (f64, f64);

/// The plotting area in tenths of a pixel, near enough to keep shapes true.
pub(super) const SIZE: (i32, i32) = (8340, 4440);

/// Sites that leave no gap of this many degrees of longitude get the familiar map of the world.
const MIN_GAP: f64 = 60.0;

/// The least width in degrees. The coasts are too coarse for a closer look.
const MIN_WIDTH: f64 = 4.0;

#[derive(Debug)]
pub(super) struct Window {
    lats: Range<f64>,
    lons: Range<f64>,
}

impl Window {
    /// Holds the places, with a kilometre as long across as up in the middle.
    pub(super) fn around(places: &[Place]) -> Self {
        let west = western_edge(places);
        let lats = extent(places.iter().map(|place| place.0));
        let lons = extent(places.iter().map(|place| eastwards_of(west, place.1)));
        let (lat, mut lon) = (lats.start.midpoint(lats.end), lons.start.midpoint(lons.end));
        let stretch = f64::from(SIZE.0) / f64::from(SIZE.1) / lat.to_radians().cos().max(0.2);
        let (width, height) = (lons.end - lons.start, lats.end - lats.start);
        let across = (width.max(height * stretch) * 1.25).clamp(MIN_WIDTH, 360.0) / 2.0;
        let up = (across / stretch).max(height * 0.55).min(90.0);
        if across == 180.0 && west == -180.0 {
            lon = 0.0;
        }
        let lat = lat.clamp(up - 90.0, 90.0 - up);
        Self { lats: lat - up..lat + up, lons: lon - across..lon + across }
    }

    /// The longitude as the window counts it.
    pub(super) fn longitude(&self, lon: f64) -> f64 {
        eastwards_of(self.lons.start, lon)
    }

    pub(super) fn contains(&self, (lat, lon): Place) -> bool {
        (self.lats.start..=self.lats.end).contains(&lat) && self.longitude(lon) <= self.lons.end
    }

    /// The axes of longitude and of latitude.
    pub(super) fn axes(&self) -> (Axis, Axis) {
        (degrees(self.lons.clone(), ['W', 'E']), degrees(self.lats.clone(), ['S', 'N']))
    }

    /// SVG path data for a line, once for each turn of the globe on which it may show. Each step
    /// takes the short way round. A ring that circles the globe is closed through the nearer pole.
    pub(super) fn path(&self, mut line: Vec<Place>) -> String {
        for next in 1..line.len() {
            line[next].1 = eastwards_of(line[next - 1].1 - 180.0, line[next].1);
        }
        let (Some(&first), Some(&last)) = (line.first(), line.last()) else { return String::new() };
        let turn = 360.0 * ((last.1 - first.1) / 360.0).round();
        if turn != 0.0 && (first.0 - last.0).abs() < 1e-6 {
            return self.polar_path(&line, turn);
        }
        let lats = extent(line.iter().map(|place| place.0));
        let lons = extent(line.iter().map(|place| place.1));
        let overlap = |a: &Range<f64>, b: Range<f64>| a.start < b.end && b.start < a.end;
        let shows = |shift: &f64| {
            overlap(&self.lats, lats.clone())
                && overlap(&self.lons, lons.start + shift..lons.end + shift)
        };
        let shifts = (-2..=2).map(|turns| 360.0 * f64::from(turns)).filter(shows);
        shifts.map(|shift| self.trace(line.iter().map(|&(lat, lon)| (lat, lon + shift)))).collect()
    }

    /// The ring is repeated until both its ends, and so the edges that close it, are out of sight.
    fn polar_path(&self, ring: &[Place], turn: f64) -> String {
        let lats = extent(ring.iter().map(|place| place.0));
        let north = lats.start + lats.end > 0.0;
        if if north { lats.start > self.lats.end } else { lats.end < self.lats.start } {
            return String::new();
        }
        let start = self.longitude(ring[0].1) - ring[0].1 - turn.min(0.0);
        let copy = |turns: i32| {
            ring.iter().map(move |&(lat, lon)| (lat, lon + start + turn * f64::from(turns)))
        };
        let mut line: Vec<_> = (-2..=1).flat_map(copy).collect();
        let beyond_pole = if north { 95.0 } else { -95.0 };
        line.extend([(beyond_pole, line[line.len() - 1].1), (beyond_pole, line[0].1)]);
        self.trace(line.into_iter())
    }

    fn trace(&self, line: impl Iterator<Item = Place>) -> String {
        let scale = |value: f64, from: f64, to: f64, size: i32| {
            ((value - from) / (to - from) * f64::from(size)).round() as i64
        };
        let (mut path, mut last) = (String::new(), None);
        for (lat, lon) in line {
            let x = scale(lon, self.lons.start, self.lons.end, SIZE.0);
            let y = scale(lat, self.lats.end, self.lats.start, SIZE.1);
            path += &match last.replace((x, y)) {
                None => format!("M{x} {y}l0 0"),
                Some((from_x, from_y)) => format!("{:+}{:+}", x - from_x, y - from_y),
            };
        }
        path
    }
}

/// Where the map starts: at the end of the widest gap between the places, if that is wide.
fn western_edge(places: &[Place]) -> f64 {
    let mut lons: Vec<f64> = places.iter().map(|place| eastwards_of(-180.0, place.1)).collect();
    lons.sort_by(f64::total_cmp);
    let at_date_line = lons[0] + 360.0 - lons[lons.len() - 1];
    let gaps = lons.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    match gaps.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((gap, end)) if gap > at_date_line.max(MIN_GAP) => end,
        _ => -180.0,
    }
}

fn eastwards_of(west: f64, longitude: f64) -> f64 {
    // A hair west of the edge is rounding, and not a whole turn further east.
    longitude - 360.0 * ((longitude - west + 1e-9) / 360.0).floor()
}

fn extent(values: impl Iterator<Item = f64>) -> Range<f64> {
    values.fold(f64::MAX..f64::MIN, |range, value| range.start.min(value)..range.end.max(value))
}

fn degrees(range: Range<f64>, [negative, positive]: [char; 2]) -> Axis {
    let steps = [0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0];
    let step = steps.into_iter().find(|step| step * 9.0 >= range.end - range.start);
    let step = step.unwrap_or(60.0);
    let decimals = usize::from(step < 1.0);
    Axis::stepped(range, step, |value| match eastwards_of(-180.0, value) {
        0.0 => "0°".to_owned(),
        -180.0 => "180°".to_owned(),
        value => {
            let side = if value < 0.0 { negative } else { positive };
            format!("{:.decimals$}°{side}", value.abs())
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_across_the_date_line_stays_together() {
        let window = Window::around(&[(-41.3, 174.8), (21.3, -157.9), (13.4, 144.8)]);
        assert!(window.contains((0.0, 180.0)) && !window.contains((0.0, 0.0)));
        assert!(window.longitude(-157.9) > window.longitude(174.8));
        let world: Vec<_> = (-179..180).map(|lon| (0.0, f64::from(lon))).collect();
        assert_eq!(Window::around(&world).lons, -180.0..180.0);
    }

    #[test]
    fn the_window_holds_every_site() {
        for corners in [
            [(90.0, 0.0); 2],
            [(-90.0, -180.0), (90.0, 179.9)],
            [(60.0, 5.0), (89.0, 6.0)],
            [(0.0, 180.0), (0.0, -180.0)],
            [(-20.0, -90.0), (90.0, 91.0)],
        ] {
            let window = Window::around(&corners);
            assert!(corners.iter().all(|&corner| window.contains(corner)), "{window:?}");
        }
    }

    #[test]
    fn a_line_across_the_edge_of_the_world_shows_on_both_sides() {
        let world = Window { lats: -90.0..90.0, lons: -180.0..180.0 };
        let path = world.path(vec![(0.0, 174.0), (0.0, -174.0)]);
        assert_eq!(path, "M-139 2220l0 0+278+0M8201 2220l0 0+278+0");
    }
}
