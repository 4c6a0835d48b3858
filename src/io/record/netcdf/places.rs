//! The places at which a variable has values: the cells of a grid, or stations.

use netcdf_reader::{NcDimension, NcType, NcVariable};

use super::file::{File, as_written, attribute, is_text};
use crate::Error;
use crate::io::cell::heading::{Role, role};
use crate::io::record::cells::Cells;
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

pub(super) struct Places<'a> {
    /// A place's index counts through these, the last fastest.
    pub(super) dimensions: Vec<&'a NcDimension>,
    cells: Option<Cells>,
    names: Option<Vec<String>>,
}

impl<'a> Places<'a> {
    /// `open` has the dimensions that may tell places apart.
    pub(super) fn find(file: &'a File, open: &[&'a NcDimension]) -> Result<Self, ReadError> {
        let is_open =
            |dimension: &NcDimension| open.iter().any(|other| other.name == dimension.name);
        let angles = |wanted| {
            let all = file.variables.iter().filter(|v| angle(v) == Some(wanted) && !is_text(v));
            all.filter(|v| v.dimensions.iter().all(is_open)).rev().max_by_key(|v| v.ndim())
        };
        let read = |variable: &NcVariable| {
            let mut values = file.coordinate(variable)?;
            if variable.dtype == NcType::Float {
                values.iter_mut().for_each(|value| *value = as_written(*value));
            }
            Ok::<_, ReadError>(values)
        };
        let (mut dimensions, mut cells) = (Vec::new(), None);
        if let Some((lat, lon)) = angles(Role::Latitude).zip(angles(Role::Longitude)) {
            let (lats, lons) = (read(lat)?, read(lon)?);
            dimensions.extend(&lat.dimensions);
            if lat.dimensions == lon.dimensions {
                let points =
                    lats.into_iter().zip(lons).map(|(lat, lon)| Position::new(lat, lon)).collect();
                cells = Some(if lat.ndim() > 1 {
                    Cells::Curved(points)
                } else {
                    Cells::Points(points)
                });
            } else if lat.ndim() <= 1 && lon.ndim() <= 1 {
                dimensions.extend(&lon.dimensions);
                cells = Some(Cells::grid(lats, lons));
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
                        && matches!(cells, Some(Cells::Points(_)))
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
