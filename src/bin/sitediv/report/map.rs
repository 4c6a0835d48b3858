//! The sites' positions, on a grid of latitude and longitude.

use std::collections::HashSet;
use std::ops::Range;

use plotters::style::WHITE;

use super::axis::Axis;
use super::chart::{BLUE, Canvas, Drawn, Frame, GREY, WIDTH};
use super::html::{Page, Symbol};
use super::wording::{count, grouped};
use super::{Report, labels};

const HEIGHT: u32 = 480;

/// The plotting area's width over its height, near enough to keep shapes true.
const ASPECT: f64 = (WIDTH - 66) as f64 / (HEIGHT - 36) as f64;

/// With more candidates than this, their dots are small, and one stands for all in its square.
const MAX_LARGE_DOTS: usize = 300;

/// The side of that square, in pixels.
const SQUARE: i32 = 3;

/// The most chosen sites that are named, and likewise the most others.
const MAX_NAMED: usize = 40;

/// The most chosen sites whose distances are compared in pairs.
const MAX_COMPARED: usize = 2000;

/// One bank of cloud commonly covers sites that are nearer than this.
const NEIGHBOUR_KILOMETRES: f64 = 100.0;

const EARTH_RADIUS_KILOMETRES: f64 = 6371.0;

/// A site, with its latitude and longitude.
type Place = (usize, (f64, f64));

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let mut sites: Vec<_> = (report.positions.iter().enumerate())
        .filter_map(|(site, at)| at.map(|at| (site, (at.lat(), at.lon()))))
        .collect();
    if sites.is_empty() {
        return;
    }
    let west = western_edge(sites.iter().map(|(_, (_, lon))| *lon));
    sites.iter_mut().for_each(|(_, (_, lon))| *lon = eastwards_of(west, *lon));
    let (lats, lons) = window(&sites);

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        let pixels = sites.iter().map(|&(site, (lat, lon))| (site, canvas.at(lon, lat)));
        let (chosen, others): (Vec<_>, Vec<_>) = pixels.partition(|dot| report.is_chosen(dot.0));
        let mut drawn = HashSet::new();
        for &(_, (x, y)) in &others {
            if others.len() <= MAX_LARGE_DOTS {
                canvas.dot((x, y), 3, GREY)?;
            } else if drawn.insert((x / SQUARE, y / SQUARE)) {
                canvas.dot((x, y), 1, GREY)?;
            }
        }
        let few =
            [&chosen, &others].map(|dots| if dots.len() <= MAX_NAMED { &dots[..] } else { &[] });
        labels::draw(report.problem.site_names(), few[0], few[1], canvas)?;
        chosen.iter().try_for_each(|&(_, pixel)| {
            canvas.dot(pixel, 7, WHITE)?;
            canvas.dot(pixel, 5, BLUE)
        })
    };
    let frame = Frame {
        height: HEIGHT,
        x: (degrees(lons, ['W', 'E']), ""),
        y: (degrees(lats, ['S', 'N']), ""),
        grid: (true, true),
    };
    page.section("positions", "Where the sites are");
    nearest_pair(report, &sites, page);
    let mut legend = vec![(Symbol::Dot, GREY, "Candidate")];
    legend.extend(report.solution.selected().first().map(|_| (Symbol::Dot, BLUE, "Chosen")));
    page.chart(&frame.draw(marks), "The sites by latitude and longitude", &legend);
    let unplaced = report.problem.site_names().len().saturating_sub(sites.len());
    if unplaced > 0 {
        page.caption(&format!("Not shown, for want of a position: {}.", count(unplaced, "site")));
    }
}

/// The longitude at which the map starts. It is the date line, unless the sites lie around that.
fn western_edge(longitudes: impl Iterator<Item = f64> + Clone) -> f64 {
    let span = |west: f64| {
        let range = extent(longitudes.clone().map(|lon| eastwards_of(west, lon)));
        range.end - range.start
    };
    if span(0.0) < span(-180.0) - 30.0 { 0.0 } else { -180.0 }
}

fn eastwards_of(west: f64, longitude: f64) -> f64 {
    west + (longitude - west).rem_euclid(360.0)
}

fn extent(values: impl Iterator<Item = f64>) -> Range<f64> {
    values.fold(f64::MAX..f64::MIN, |range, value| range.start.min(value)..range.end.max(value))
}

/// The latitudes and longitudes to show, with a kilometre as long across as up in the middle.
fn window(sites: &[Place]) -> (Range<f64>, Range<f64>) {
    let lats = extent(sites.iter().map(|site| site.1.0));
    let lons = extent(sites.iter().map(|site| site.1.1));
    let (lat, lon) = (lats.start.midpoint(lats.end), lons.start.midpoint(lons.end));
    let stretch = ASPECT / lat.to_radians().cos().max(0.2);
    let across = ((lons.end - lons.start).max((lats.end - lats.start) * stretch) * 1.15).max(1.0);
    let (across, up) = (across.min(364.0) / 2.0, (across / stretch).min(184.0) / 2.0);
    let lat = lat.clamp(up - 92.0, 92.0 - up);
    (lat - up..lat + up, lon - across..lon + across)
}

fn degrees(range: Range<f64>, [negative, positive]: [char; 2]) -> Axis {
    let steps = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0];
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

/// Neighbours share their weather, which a table cannot know.
fn nearest_pair(report: &Report<'_>, sites: &[Place], page: &mut Page) {
    let chosen: Vec<_> = sites.iter().filter(|place| report.is_chosen(place.0)).collect();
    if chosen.len() > MAX_COMPARED {
        return;
    }
    let pairs = (0..chosen.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let apart =
        pairs.map(|(a, b)| (kilometres(chosen[a].1, chosen[b].1), chosen[a].0, chosen[b].0));
    let Some((distance, first, second)) = apart.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
    let names = report.problem.site_names();
    let sentence = format!(
        "The closest two of the chosen sites, {} and {}, are {} km apart.",
        names[first],
        names[second],
        grouped(distance.round()),
    );
    if distance < NEIGHBOUR_KILOMETRES && report.problem.table().is_some() {
        page.caution(&format!("{sentence} So near each other, they may well not be independent."));
    } else {
        page.paragraph(&sentence);
    }
}

/// The great-circle distance between two pairs of latitude and longitude.
fn kilometres(a: (f64, f64), b: (f64, f64)) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let across = a.0.to_radians().cos() * b.0.to_radians().cos() * haversine(b.1 - a.1);
    2.0 * EARTH_RADIUS_KILOMETRES * (haversine(b.0 - a.0) + across).min(1.0).sqrt().asin()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_follow_great_circles() {
        assert_eq!(kilometres((0.0, 179.5), (0.0, -179.5)).round(), 111.0);
        assert_eq!(kilometres((60.0, 0.0), (60.0, 180.0)).round(), 6672.0);
    }

    #[test]
    fn a_network_across_the_date_line_stays_together() {
        assert_eq!(western_edge([174.8, -157.9, 144.8].into_iter()), 0.0);
        assert_eq!(western_edge([-16.5, 22.7, 350.0].into_iter()), -180.0);
        assert_eq!(western_edge((-179..180).map(f64::from)), -180.0);
    }

    #[test]
    fn the_window_holds_every_site() {
        for corners in
            [[(90.0, 0.0); 2], [(-90.0, -180.0), (90.0, 179.9)], [(60.0, 5.0), (89.0, 6.0)]]
        {
            let (lats, lons) = window(&corners.map(|corner| (0, corner)));
            assert!(corners.iter().all(|(lat, lon)| lats.contains(lat) && lons.contains(lon)));
        }
    }
}
