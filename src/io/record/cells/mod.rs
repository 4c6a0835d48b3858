//! Finds the cell of a grid that a site stands in.

use std::collections::HashMap;

use crate::io::note::listed;
use crate::io::{Note, Position, quoted};

/// How far from a lone point a site may stand, in km: about the size of an ERA5 cell.
const REACH_KM: f64 = 30.0;

/// The spacing in degrees that is assumed for an axis of one value, and the most for any.
const SPACING: (f64, f64) = (0.25, 5.0);

const KM_A_DEGREE: f64 = 111.0;

pub(super) enum Cells {
    /// The cell with an index is in row `index / columns`.
    Grid { lats: Axis, lons: Axis },
    /// Scattered points.
    Points(Vec<Option<Position>>),
    /// The cells of a grid that does not follow the parallels.
    #[cfg(feature = "netcdf")]
    Curved(Vec<Option<Position>>),
}

pub(super) struct Axis {
    values: Vec<f64>,
    /// Each value from 0 to 360 with its index, rising.
    sorted: Vec<(f64, usize)>,
}

impl Axis {
    fn new(values: Vec<f64>) -> Self {
        let mut sorted: Vec<_> =
            values.iter().map(|value| value.rem_euclid(360.0)).zip(0..).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { values, sorted }
    }

    /// The median gap.
    fn spacing(&self) -> Option<f64> {
        let mut gaps: Vec<_> = self.values.windows(2).map(|pair| apart(pair[0], pair[1])).collect();
        gaps.sort_by(f64::total_cmp);
        gaps.get(gaps.len().saturating_sub(1) / 2).copied()
    }

    /// The index of the nearest value, if that is within half of `spacing`.
    fn nearest(&self, wanted: f64, spacing: f64) -> Option<usize> {
        let count = self.sorted.len();
        let above = self.sorted.partition_point(|entry| entry.0 < wanted.rem_euclid(360.0));
        let around = [above, (above + count).checked_sub(1)?].map(|at| self.sorted[at % count]);
        let found =
            around.into_iter().min_by(|a, b| apart(a.0, wanted).total_cmp(&apart(b.0, wanted)))?;
        // The rows of a Gaussian grid are not quite evenly spaced.
        (apart(found.0, wanted) <= 0.51 * spacing).then_some(found.1)
    }
}

/// Degrees between two angles, the short way round.
fn apart(a: f64, b: f64) -> f64 {
    180.0 - ((a - b).rem_euclid(360.0) - 180.0).abs()
}

impl Cells {
    pub(super) fn grid(lats: Vec<f64>, lons: Vec<f64>) -> Self {
        Self::Grid { lats: Axis::new(lats), lons: Axis::new(lons) }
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
            return Self::grid(lats, lons);
        }
        Self::Points(positions.iter().copied().map(Some).collect())
    }

    pub(super) fn position(&self, index: usize) -> Option<Position> {
        match self {
            Self::Grid { lats, lons } => {
                let columns = lons.values.len();
                Position::new(lats.values[index / columns], lons.values[index % columns])
            }
            Self::Points(points) => points[index],
            #[cfg(feature = "netcdf")]
            Self::Curved(points) => points[index],
        }
    }

    /// The cell of each site that stands in one, with the site's name and position.
    pub(super) fn pick<'a>(
        &self,
        sites: impl Iterator<Item = (&'a str, Position)>,
        notes: &mut Vec<Note>,
    ) -> Vec<(&'a str, usize)> {
        let nearest: Box<dyn Fn(Position) -> Option<usize>> = match self {
            Self::Grid { lats, lons } => {
                let (down, across) = (lats.spacing(), lons.spacing());
                let [down, across] = [down.or(across), across.or(down)]
                    .map(|gap| gap.unwrap_or(SPACING.0).min(SPACING.1));
                Box::new(move |site| {
                    Some(
                        lats.nearest(site.lat(), down)? * lons.values.len()
                            + lons.nearest(site.lon(), across)?,
                    )
                })
            }
            Self::Points(points) => {
                Box::new(|site| closest(points, site, REACH_KM, None).map(|found| found.0))
            }
            #[cfg(feature = "netcdf")]
            Self::Curved(points) => Box::new(|site| {
                let furthest = SPACING.1 * KM_A_DEGREE;
                let (cell, distance) = closest(points, site, furthest, None)?;
                let (_, spacing) = closest(points, points[cell]?, furthest, Some(cell))?;
                (distance <= spacing).then_some(cell)
            }),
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
