//! Finds the cell of a grid that a site stands in.

mod axis;
mod geostationary;

use std::collections::HashMap;

pub(super) use axis::Axis;
pub(super) use geostationary::Geostationary;

use crate::io::note::listed;
use crate::io::{Note, Position, quoted};

/// How far from a lone point a site may stand, in km: about the size of an ERA5 cell.
const REACH_KM: f64 = 30.0;

const KM_A_DEGREE: f64 = 111.0;

pub(super) enum Cells {
    /// The cell with an index is in row `index / columns`. With a `view`, the axes are its angles.
    Grid { lats: Axis, lons: Axis, view: Option<Geostationary> },
    /// Scattered points.
    Points(Vec<Option<Position>>),
    /// The cells of a grid that does not follow the parallels, row by row. A mesh has one column.
    #[cfg(feature = "netcdf")]
    Curved { points: Vec<Option<Position>>, columns: usize },
}

impl Cells {
    pub(super) fn grid(lats: Axis, lons: Axis, view: Option<Geostationary>) -> Self {
        Self::Grid { lats, lons, view }
    }

    /// A grid if these different positions fill one.
    pub(super) fn of(positions: &[Position]) -> Self {
        let axis = |angle: fn(Position) -> f64| {
            let mut values: Vec<_> = positions.iter().copied().map(angle).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            values
        };
        let (lats, lons) = (axis(Position::lat), axis(Position::lon));
        if positions.len() > 1 && lats.len() * lons.len() == positions.len() {
            return Self::grid(Axis::new(lats, None), Axis::new(lons, None), None);
        }
        Self::Points(positions.iter().copied().map(Some).collect())
    }

    pub(super) fn position(&self, index: usize) -> Option<Position> {
        match self {
            Self::Grid { lats, lons, view } => {
                let columns = lons.values.len();
                let [lat, lon] = [lats.values[index / columns], lons.values[index % columns]];
                view.map_or_else(|| Position::new(lat, lon), |view| view.position([lat, lon]))
            }
            Self::Points(points) => points[index],
            #[cfg(feature = "netcdf")]
            Self::Curved { points, .. } => points[index],
        }
    }

    /// The cell of each site that stands in one, with the site's name and position.
    pub(super) fn pick<'a>(
        &self,
        sites: impl Iterator<Item = (&'a str, Position)>,
        notes: &mut Vec<Note>,
    ) -> Vec<(&'a str, usize)> {
        let nearest: Box<dyn Fn(Position) -> Option<usize>> = match self {
            Self::Grid { lats, lons, view } => {
                let ((down, tallest), (across, broadest)) = (lats.spacing(), lons.spacing());
                let widest = tallest.max(broadest);
                Box::new(move |site| {
                    let [lat, lon] =
                        view.map_or(Some([site.lat(), site.lon()]), |view| view.angles(site))?;
                    Some(
                        lats.cell(lat, across, widest)? * lons.values.len()
                            + lons.cell(lon, down, widest)?,
                    )
                })
            }
            Self::Points(points) => {
                Box::new(|site| closest(points, site, REACH_KM, None).map(|found| found.0))
            }
            #[cfg(feature = "netcdf")]
            Self::Curved { points, columns } => Box::new(|site| in_curved(points, *columns, site)),
        };
        let (mut picked, mut furthest) = (Vec::new(), None);
        let mut sharing: HashMap<usize, Vec<&str>> = HashMap::new();
        for (name, position) in sites {
            let Some(cell) = nearest(position) else { continue };
            let distance = self.position(cell).map_or(0.0, |centre| centre.distance_km(position));
            if furthest.is_none_or(|(known, _)| distance > known) {
                furthest = Some((distance, name));
            }
            sharing.entry(cell).or_default().push(name);
            picked.push((name, cell));
        }
        notes.extend(furthest.map(|(distance, name)| {
            let name = quoted(name);
            Note::remark(format!(
                "each site takes its nearest cell; {name} is furthest from it, at {distance:.1} km"
            ))
        }));
        let mut shared = picked
            .iter()
            .filter_map(|site| sharing.remove(&site.1))
            .filter(|names| names.len() > 1);
        if let Some(first) = shared.next() {
            let more = match shared.count() {
                0 => String::new(),
                count => format!("; {count} more cells are shared"),
            };
            notes.push(Note::warning(format!(
                "{} are in the same cell of the grid, and so have the same weather{more}",
                listed(first)
            )));
        }
        picked
    }
}

/// The nearest cell, unless the site is over half a cell outside the grid. That is measured in the
/// grid's own rows and columns, as cells may be long and slanted.
#[cfg(feature = "netcdf")]
fn in_curved(points: &[Option<Position>], columns: usize, site: Position) -> Option<usize> {
    let (cell, distance) = closest(points, site, f64::INFINITY, None)?;
    let (centre, sizes) = (points[cell]?, [points.len() / columns, columns]);
    let own = [cell / columns, cell % columns];
    let point = |at: [Option<usize>; 2]| {
        let [row, column] = [0, 1].map(|axis| at[axis].filter(|&at| at < sizes[axis]));
        points[row? * columns + column?]
    };
    // On a map that is true in distance and bearing from the cell's centre.
    let offset = |to: Position| {
        let (lat, other, apart) = (
            centre.lat().to_radians(),
            to.lat().to_radians(),
            (to.lon() - centre.lon()).to_radians(),
        );
        let north = lat.cos() * other.sin() - lat.sin() * other.cos() * apart.cos();
        let (east, north) = (apart.sin() * other.cos()).atan2(north).sin_cos();
        [east, north].map(|part| part * centre.distance_km(to))
    };
    let step = |axis: usize| {
        [1, -1].into_iter().find_map(|sign: isize| {
            let mut at = own.map(Some);
            at[axis] = own[axis].checked_add_signed(sign);
            Some(offset(point(at)?).map(|part| part * sign as f64))
        })
    };
    let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
    let Some((down, across)) = step(0).zip(step(1)).filter(|&(a, b)| cross(a, b) != 0.0) else {
        let (_, spacing) = closest(points, centre, f64::INFINITY, Some(cell))?;
        return (distance <= spacing).then_some(cell);
    };
    let cells = [cross(offset(site), across), cross(down, offset(site))]
        .map(|area| area / cross(down, across));
    let whole =
        cells.map(|count| if count.abs() <= axis::HALF { 0 } else { count.round() as isize });
    let inside = point([0, 1].map(|axis| own[axis].checked_add_signed(whole[axis])));
    inside.filter(|_| cells.iter().all(|count| count.abs() < 3.0)).map(|_| cell)
}

/// The nearest point within `reach` km, other than `except`, and its distance.
fn closest(
    points: &[Option<Position>],
    site: Position,
    mut reach: f64,
    except: Option<usize>,
) -> Option<(usize, f64)> {
    let mut found = None;
    for (index, point) in points.iter().enumerate() {
        if let Some(point) =
            point.filter(|point| (point.lat() - site.lat()).abs() * KM_A_DEGREE <= reach)
            && Some(index) != except
            && point.distance_km(site) < reach
        {
            reach = point.distance_km(site);
            found = Some((index, reach));
        }
    }
    found
}

/// A position as a name: `28.5N_16.75W`.
pub(super) fn name(position: Position) -> String {
    let part = |angle: f64, [plus, minus]: [char; 2]| {
        let rounded = (angle * 1e5).round() / 1e5;
        format!("{}{}", rounded.abs(), if rounded < 0.0 { minus } else { plus })
    };
    format!("{}_{}", part(position.lat(), ['N', 'S']), part(position.lon(), ['E', 'W']))
}
