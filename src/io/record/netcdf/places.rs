//! The places at which a variable has values: the cells of a grid, or stations.

use netcdf_reader::{NcDimension, NcType, NcVariable};

use super::file::{File, attribute, is_text, shape};
use crate::Error;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::position::{from_radians, says_radians};
use crate::io::record::cells::{Axis, Cells, Geostationary};
use crate::io::record::cf::as_written;
use crate::io::record::options::RecordReader;
use crate::io::record::series::{Download, Name, Site};
use crate::io::{Position, ReadError, quoted};
use crate::limits::MAX_SITES;

/// Whether a variable holds latitudes or longitudes. Those of a rotated grid are neither.
pub(super) fn angle(variable: &NcVariable) -> Option<Role> {
    let units = attribute(variable, "units").to_lowercase().replace('_', "");
    match (
        units.trim_start_matches("degrees").trim_start_matches("degree"),
        attribute(variable, "standard_name").as_str(),
    ) {
        (_, "grid_latitude" | "grid_longitude") => None,
        ("north" | "n", _) | (_, "latitude") => Some(Role::Latitude),
        ("east" | "e", _) | (_, "longitude") => Some(Role::Longitude),
        _ => role(&variable.name).filter(|role| matches!(role, Role::Latitude | Role::Longitude)),
    }
}

/// Which axis of a projection a variable is: `x` or `y`.
fn projected(variable: &NcVariable) -> Option<char> {
    attribute(variable, "standard_name").strip_prefix("projection_")?.chars().next()
}

/// Whether a variable tells places apart.
pub(super) fn is_place(variable: &NcVariable) -> bool {
    angle(variable).is_some()
        || projected(variable).is_some()
        || variable.attribute("cf_role").is_some()
}

/// Refuses values whose position changes along their times, which would pool many places into one.
pub(super) fn check_fixed(
    file: &File,
    time: &NcVariable,
    places: &Places<'_>,
) -> Result<(), ReadError> {
    let moves = |other: &&NcVariable| {
        angle(other).is_some()
            && !is_text(other)
            && other.dimensions.iter().any(|own| time.dimensions.contains(own))
    };
    for other in file.variables.iter().filter(moves).filter(|_| places.count() == 1) {
        if file.coordinate(other)?.windows(2).any(|pair| (pair[0] - pair[1]).abs() > 0.1) {
            let (place, time) = (quoted(&other.name), quoted(&time.name));
            return Err(ReadError::new(format!(
                "{place} changes along {time}, so the values are not of fixed places"
            ))
            .with_hint("give the places a dimension of their own, and times that they share"));
        }
    }
    Ok(())
}

/// The scan angles of a geostationary imager, with their dimensions, if the variable is on them.
fn fixed_grid<'a>(
    file: &'a File,
    variable: &NcVariable,
    is_open: impl Fn(&NcDimension) -> bool,
) -> Result<Option<(Cells, Vec<&'a NcDimension>)>, ReadError> {
    let named = attribute(variable, "grid_mapping");
    let mapping = file.variables.iter().find(|other| {
        other.name == named && attribute(other, "grid_mapping_name") == "geostationary"
    });
    let axis = |wanted: char| {
        let is_it = |other: &&NcVariable| {
            projected(other) == Some(wanted) || other.name == wanted.to_string()
        };
        file.variables
            .iter()
            .filter(is_it)
            .find(|other| matches!(&other.dimensions[..], [own] if is_open(own)))
    };
    let (Some(mapping), Some(y), Some(x)) = (mapping, axis('y'), axis('x')) else {
        return Ok(None);
    };
    let number = |name: &str| {
        mapping
            .attribute(name)?
            .value
            .as_f64_vec()?
            .first()
            .copied()
            .filter(|number| number.is_finite())
    };
    let needed = |name: &str| {
        number(name)
            .ok_or_else(|| ReadError::new(format!("{} lacks its {name}", quoted(&mapping.name))))
    };
    let equator = number("earth_radius").map_or_else(|| needed("semi_major_axis"), Ok)?;
    let flattened =
        number("inverse_flattening").filter(|&f| f > 1.0).map(|f| equator * (1.0 - 1.0 / f));
    let view = Geostationary {
        lon: needed("longitude_of_projection_origin")?,
        height: needed("perspective_point_height")?,
        equator,
        pole: number("semi_minor_axis").or(flattened).unwrap_or(equator),
        sweeps_x: attribute(mapping, "sweep_angle_axis") == "x"
            || attribute(mapping, "fixed_angle_axis") == "y",
    };
    let angles = |axis: &NcVariable, shift: &str| {
        // PROJ gives the angles times the satellite's height.
        let per_radian = match attribute(axis, "units").as_str() {
            "m" | "metre" | "metres" | "meter" | "meters" => view.height,
            "km" => view.height / 1e3,
            units if says_radians(units) => 1.0,
            units => {
                return Err(ReadError::new(format!(
                    "{} has the units {}, not rad or m",
                    quoted(&axis.name),
                    quoted(units)
                )));
            }
        };
        let degrees =
            |value: f64| ((value - number(shift).unwrap_or(0.0)) / per_radian).to_degrees();
        Ok(Axis::new(file.coordinate(axis)?.into_iter().map(degrees).collect(), None))
    };
    let cells = Cells::grid(angles(y, "false_northing")?, angles(x, "false_easting")?, Some(view));
    Ok(Some((cells, vec![&y.dimensions[0], &x.dimensions[0]])))
}

pub(super) struct Places<'a> {
    /// A place's index counts through these, the last fastest.
    pub(super) dimensions: Vec<&'a NcDimension>,
    cells: Option<Cells>,
    names: Option<Vec<String>>,
}

impl<'a> Places<'a> {
    /// `open` has the dimensions that may tell places apart.
    pub(super) fn find(
        file: &'a File,
        variable: &NcVariable,
        open: &[&'a NcDimension],
    ) -> Result<Self, ReadError> {
        let is_open =
            |dimension: &NcDimension| open.iter().any(|other| other.name == dimension.name);
        let angles = |wanted| {
            let all = file.variables.iter().filter(|v| angle(v) == Some(wanted) && !is_text(v));
            all.filter(|v| v.dimensions.iter().all(is_open)).rev().max_by_key(|v| v.ndim())
        };
        // Bounds are in the unit of their coordinate.
        let read = |variable: &NcVariable, of: &NcVariable| {
            let mut values = file.coordinate(variable)?;
            if says_radians(&attribute(of, "units")) {
                values.iter_mut().for_each(|value| *value = from_radians(*value));
            } else if variable.dtype == NcType::Float {
                values.iter_mut().for_each(|value| *value = as_written(*value));
            }
            Ok::<_, ReadError>(values)
        };
        let bounds = |of: &NcVariable| {
            let name = attribute(of, "bounds");
            file.variables.iter().find(|other| other.name == name && !is_text(other))
        };
        let axis = |of: &NcVariable| {
            let edges = bounds(of).map(|edges| read(edges, of)).transpose()?;
            Ok::<_, ReadError>(Axis::new(read(of, of)?, edges))
        };
        let (mut dimensions, mut cells) = (Vec::new(), None);
        if let Some((grid, axes)) = fixed_grid(file, variable, is_open)? {
            (dimensions, cells) = (axes, Some(grid));
        } else if let Some((lat, lon)) = angles(Role::Latitude).zip(angles(Role::Longitude)) {
            dimensions.extend(&lat.dimensions);
            if lat.dimensions == lon.dimensions {
                let angles = read(lat, lat)?.into_iter().zip(read(lon, lon)?);
                let points = angles.map(|(lat, lon)| Position::new(lat, lon)).collect();
                cells = Some(match shape(lat)[..] {
                    [] | [_] if bounds(lat).is_none() => Cells::Points(points),
                    [.., _, columns] => Cells::Curved { points, columns },
                    _ => Cells::Curved { points, columns: 1 },
                });
            } else if lat.ndim() <= 1 && lon.ndim() <= 1 {
                dimensions.extend(&lon.dimensions);
                cells = Some(Cells::grid(axis(lat)?, axis(lon)?, None));
            }
        }
        let has_names = |variable: &&NcVariable| {
            // The last dimension of characters is the length of each name.
            let rank = variable.ndim().saturating_sub(usize::from(variable.dtype == NcType::Char));
            match (&variable.dimensions[..rank], &dimensions[..]) {
                ([], []) => attribute(variable, "cf_role") == "timeseries_id",
                ([own], []) => is_open(own) && name_rank(variable) > 0 && !is_version(own),
                ([own], [station]) => {
                    own.name == station.name
                        && name_rank(variable) > 0
                        && !matches!(cells, Some(Cells::Grid { .. }))
                }
                _ => false,
            }
        };
        let named = file.variables.iter().filter(has_names).rev().max_by_key(|v| name_rank(v));
        if let Some(variable) = named.filter(|_| dimensions.is_empty()) {
            dimensions
                .extend(variable.dimensions.iter().take(1).filter(|dimension| is_open(dimension)));
        }
        let mut this = Self { dimensions, cells, names: None };
        if let Some(variable) = named {
            Error::check_limit("sites", this.count(), MAX_SITES)?;
            let names = file.names(variable)?;
            if names.len() != this.count() || names.iter().any(String::is_empty) {
                return Err(ReadError::new(format!(
                    "{} does not name every station",
                    quoted(&variable.name)
                )));
            }
            this.names = Some(names);
        }
        Ok(this)
    }

    pub(super) fn count(&self) -> usize {
        let sizes =
            self.dimensions.iter().map(|dimension| dimension.size.try_into().unwrap_or(usize::MAX));
        sizes.fold(1, usize::saturating_mul)
    }

    /// The sites to read, each with the index of its place.
    pub(super) fn sites(
        &self,
        options: &RecordReader,
        download: &mut Download,
    ) -> Result<Vec<(usize, Site)>, ReadError> {
        let position = |place| self.cells.as_ref().and_then(|cells| cells.position(place));
        let list = options.sites.as_ref().filter(|list| list.has_positions());
        if let (Some(list), Some(cells), None, 2..) = (list, &self.cells, &self.names, self.count())
        {
            download.is_picked = true;
            let picked = cells
                .pick(list.sites().filter_map(|site| Some((site.0, site.1?))), &mut download.notes);
            let site = |(name, place): (&str, usize)| {
                Ok((place, Site::new(Name::Given(name.to_owned()), position(place), "", options)?))
            };
            return picked.into_iter().map(site).collect();
        }
        Error::check_limit("sites", self.count(), MAX_SITES).map_err(|error| {
            ReadError::from(error).with_hint("pick cells of the grid with `sites`")
        })?;
        let site = |place: usize| {
            let name = match (&self.names, position(place)) {
                (Some(names), _) => Name::Given(names[place].clone()),
                _ if self.count() == 1 => Name::File,
                (None, Some(_)) => Name::Cell,
                (None, None) => {
                    return Err(ReadError::new(format!(
                        "cell {} has no valid position",
                        place + 1
                    )));
                }
            };
            Ok((place, Site::new(name, position(place), &download.stem, options)?))
        };
        (0..self.count()).map(site).collect()
    }
}

/// ERA5 keeps its final and its preliminary values side by side, each missing where the other is not.
pub(super) fn is_version(dimension: &NcDimension) -> bool {
    dimension.name == "expver"
}

/// How plainly a variable names stations; 0 if it does not.
fn name_rank(variable: &NcVariable) -> u8 {
    let is_headed = matches!(role(&variable.name), Some(Role::Site | Role::SiteCode));
    match () {
        () if attribute(variable, "cf_role") == "timeseries_id" => 4,
        () if is_text(variable)
            && (is_headed || attribute(variable, "standard_name") == "platform_name") =>
        {
            3
        }
        () if is_text(variable) && variable.is_coordinate_variable() => 2,
        () => is_headed.into(),
    }
}
