//! Records in NetCDF 3 and 4, by the CF conventions.

mod file;
mod places;
mod tiles;
mod time;

use file::{File, attribute, attributes, damaged, is_text, shape, size};
use netcdf_reader::{NcDimension, NcVariable};
use places::{Places, is_version};

use super::cf::Packing;
use super::options::RecordReader;
use super::series::{Download, Series, Site, Time, Value, check_size};
use super::threshold::Threshold;
use super::values;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::time::DAY;
use crate::io::cell::variable::Variable;
use crate::io::guard::guarded;
use crate::io::source::Span;
use crate::io::{Note, ReadError, quoted};
use crate::limits::{MAX_CELLS, MAX_NETCDF_VALUES_A_BYTE};

/// The inner error is that of a sound file without the variable.
pub(super) fn read(
    span: Span,
    stem: &str,
    options: &RecordReader,
) -> Result<Result<Download, ReadError>, ReadError> {
    let read = || {
        let (file, mut download) =
            (File::open(span)?, Download { stem: stem.to_owned(), ..Download::default() });
        match choose(&file, options, &mut download) {
            Ok(variable) => read_variable(&file, variable, options, download).map(Ok),
            Err(lacking) => Ok(Err(lacking)),
        }
    };
    guarded(read, damaged)
}

fn has(variable: &NcVariable, dimension: &NcDimension) -> bool {
    variable.dimensions.iter().any(|own| own.name == dimension.name)
}

/// Whether positions run along a dimension.
fn is_of_place(file: &File, dimension: &NcDimension) -> bool {
    file.variables.iter().any(|other| has(other, dimension) && places::is_place(other))
}

/// The variable that holds the times of another. A coordinate comes before data such as the time of
/// a gust or of each pixel's scan. Beside `valid_time`, `time` is when a forecast was made.
fn time_of<'a>(file: &'a File, variable: &NcVariable) -> Option<&'a NcVariable> {
    let times = file.variables.iter().filter(|other| time::is_time(other) && !is_text(other));
    let fitting =
        times.filter(|time| time.dimensions.iter().all(|dimension| has(variable, dimension)));
    let coordinates = attribute(variable, "coordinates");
    fitting.rev().max_by_key(|time| {
        let standard = attribute(time, "standard_name");
        let is_listed = coordinates.split(' ').any(|name| name == time.name);
        let is_named = standard == "time" && (time.ndim() < 2 || is_listed)
            || role(&time.name) == Some(Role::Time);
        let is_coordinate = is_named || is_listed || time.is_coordinate_variable();
        (
            // A lone moment dates only an image, all of whose dimensions are of place.
            time.ndim() > 0
                || variable.dimensions.iter().all(|own| own.size == 1 || is_of_place(file, own)),
            is_coordinate,
            standard != "forecast_reference_time",
            is_named || time.is_coordinate_variable(),
            !time.dimensions.iter().any(|dimension| is_of_place(file, dimension)),
            time.ndim(),
            time.name == "valid_time",
            standard == "time",
            time.is_coordinate_variable(),
        )
    })
}

fn choose<'a>(
    file: &'a File,
    options: &RecordReader,
    download: &mut Download,
) -> Result<&'a NcVariable, ReadError> {
    let bounds: Vec<_> =
        file.variables.iter().map(|variable| attribute(variable, "bounds")).collect();
    let has_time_axis =
        file.variables.iter().any(|time| time::is_time(time) && time.is_coordinate_variable());
    let is_data = |variable: &&NcVariable| {
        !is_text(variable)
            && !variable.is_coordinate_variable()
            && !time::is_time(variable)
            && places::angle(variable).is_none()
            && !bounds.contains(&variable.name)
            && !matches!(&*variable.name, "expver" | "number" | "step" | "surface" | "time_bnds")
            && ["instance_dimension", "sample_dimension", "cf_role"]
                .iter()
                .all(|name| variable.attribute(name).is_none())
            && time_of(file, variable)
                .is_some_and(|time| time.ndim() > 0 || !has_time_axis && variable.ndim() > 0)
    };
    let data: Vec<_> = file.variables.iter().filter(is_data).collect();
    if data.is_empty() {
        return Err(ReadError::new("no variable has a time").with_hint(
            "a time needs units such as \"hours since 1900-01-01\", outside any group",
        ));
    }
    let names: Vec<_> = data.iter().map(|variable| variable.name.as_str()).collect();
    let kinds: Vec<_> = data.iter().map(|variable| attributes(variable).kind()).collect();
    // The variable may be asked for by the name under which it was ordered.
    let wanted = options.value_column.as_deref().map(|wanted| {
        let is_called = |v: &&&NcVariable| {
            ["long_name", "standard_name"]
                .iter()
                .any(|name| values::is_same(&attribute(v, name), wanted))
        };
        data.iter()
            .find(is_called)
            .filter(|_| !names.contains(&wanted))
            .map_or(wanted, |variable| &variable.name)
    });
    // Alone in its file, rain is still not taken for cloud.
    let guessed: Vec<_> = kinds
        .iter()
        .map(|kind| kind.map(|k| if k == Variable::Fade { Variable::Other } else { k }))
        .collect();
    let index = values::choose(&names, &guessed, wanted, &mut download.notes)?;
    Ok(data[index])
}

fn read_variable(
    file: &File,
    variable: &NcVariable,
    options: &RecordReader,
    mut download: Download,
) -> Result<Download, ReadError> {
    let name = quoted(&variable.name);
    if size(variable) > MAX_CELLS && size(variable) as u64 / MAX_NETCDF_VALUES_A_BYTE > file.bytes {
        let cause = format!(
            "{name} passes the limit of {MAX_NETCDF_VALUES_A_BYTE} values for each byte of the file"
        );
        return Err(ReadError::new(cause));
    } else if size(variable) == 0 {
        return Err(ReadError::new(format!("{name} has no values")));
    }
    let time = time_of(file, variable).ok_or_else(|| damaged("there is no time"))?;
    let times = time::read(file, time)?;
    let is_a_month = |pair: &[Option<i64>]| {
        pair[0]
            .zip(pair[1])
            .is_some_and(|(this, next)| (28 * DAY..=31 * DAY).contains(&(next - this)))
    };
    if times.len() > 2 && times.windows(2).all(is_a_month) {
        download.notes.push(Note::warning(
            "the times are a month apart; monthly means do not show when a link is blocked".into(),
        ));
    }
    download.quantity = attributes(variable).quantity()?;
    let threshold = Threshold::new(options, &download.quantity)?;
    let mut judge = Judge { threshold, packing: file::packing(variable) };

    download.series = if let Some((stations, owners)) = owners(file, variable, time)? {
        let sites = Places::find(file, variable, &[stations])?;
        if sites.count() as u64 != stations.size {
            return Err(ReadError::new("the stations have neither names nor positions"));
        }
        let sites = sites.sites(options, &mut download)?;
        read_ragged(file, variable, &times, &owners, sites, &mut judge)?
    } else {
        let open: Vec<_> =
            variable.dimensions.iter().filter(|dimension| !has(time, dimension)).collect();
        let places = Places::find(file, variable, &open)?;
        places::check_fixed(file, time, &places)?;
        let is_extra =
            |d: &&&NcDimension| d.size > 1 && !is_version(d) && !places.dimensions.contains(d);
        if let Some(extra) = open.iter().find(is_extra) {
            let (dimension, size) = (quoted(&extra.name), extra.size);
            let cause = format!(
                "{name} has {size} values along {dimension}, which is neither time nor place"
            );
            return Err(ReadError::new(cause)
                .with_hint("download or select one of them, or give the places lat and lon"));
        }
        let sites = places.sites(options, &mut download)?;
        check_size(sites.len(), times.len())?;
        vec![read_array(file, variable, (time, &times), (&places, sites), &mut judge)?]
    };
    download.notes.extend(judge.packing.warning());
    download.extent = judge.threshold.finish(&mut download.notes)?;
    Ok(download)
}

struct Judge {
    threshold: Threshold,
    packing: Packing,
}

impl Judge {
    /// The first value of a site and time counts.
    #[inline]
    fn store(&mut self, site: &mut Site, row: usize, stored: f64) {
        if !site.states.get(row).is_value() {
            let number = self.packing.unpack(stored);
            let value = match number.is_finite() {
                true => {
                    self.threshold.count(number, self.packing.reaches(number, &site.level), None)
                }
                false => Value::MISSING,
            };
            site.set(row, value);
        }
    }
}

/// Reads a variable whose places share their times, a box at a time.
fn read_array(
    file: &File,
    variable: &NcVariable,
    (time, times): (&NcVariable, &[Option<i64>]),
    (places, sites): (&Places<'_>, Vec<(usize, Site)>),
    judge: &mut Judge,
) -> Result<Series, ReadError> {
    let shape = shape(variable);
    let axis = |dimension: &NcDimension| {
        variable.dimensions.iter().position(|own| own.name == dimension.name)
    };
    let place_axes: Vec<_> =
        places.dimensions.iter().filter_map(|dimension| axis(dimension)).collect();
    let time_axes: Vec<_> = time.dimensions.iter().filter_map(axis).collect();
    let other_axes: Vec<_> = (0..shape.len()).filter(|axis| !place_axes.contains(axis)).collect();
    let sizes = |axes: &[usize]| axes.iter().map(|&axis| shape[axis]).collect::<Vec<_>>();
    if place_axes.len() + other_axes.len() != shape.len()
        || sizes(&time_axes).iter().product::<usize>() != times.len()
    {
        return Err(damaged("its dimensions do not agree"));
    }
    let (wanted, sites): (Vec<_>, _) = sites
        .into_iter()
        .map(|(place, site)| (tiles::coordinates(place, &sizes(&place_axes)), site))
        .unzip();
    let mut series = Series::of(sites);
    for time in times {
        let time = time.ok_or_else(|| ReadError::new("one of the times is missing"))?;
        series.rows.push(Time::Known(time), None);
    }

    for mut ranges in tiles::tiles(&shape, file.chunk_shape(variable)) {
        let is_inside = |site: &usize| {
            place_axes.iter().zip(&wanted[*site]).all(|(&axis, at)| ranges[axis].contains(at))
        };
        let inside: Vec<_> = (0..wanted.len()).filter(is_inside).collect();
        if inside.is_empty() {
            continue;
        }
        // Many short reads cost more than they save, unless they leave out most of the box.
        for (index, &axis) in place_axes.iter().enumerate() {
            let along = || inside.iter().map(|&site| wanted[site][index]);
            let needed = along().min().unwrap_or(0)..along().max().unwrap_or(0) + 1;
            if 2 * needed.len() < ranges[axis].len() && ranges[axis].len() > 64 {
                ranges[axis] = needed;
            }
        }
        let (stored, strides) = (file.stored(variable, &ranges)?, tiles::strides(&ranges));
        let offset = |site: &usize| -> usize {
            place_axes
                .iter()
                .zip(&wanted[*site])
                .map(|(&axis, at)| (at - ranges[axis].start) * strides[axis])
                .sum()
        };
        let offsets: Vec<_> = inside.iter().map(offset).collect();
        // Each layer of the box is one time of one version: where it starts, and its row.
        let mut layers = vec![(0, 0)];
        for &axis in &other_axes {
            let after =
                time_axes.iter().position(|&own| own == axis).map(|index| &time_axes[index + 1..]);
            let rows = after.map_or(0, |axes| sizes(axes).iter().product());
            let (range, stride) = (&ranges[axis], strides[axis]);
            let along = |(start, row): (usize, usize)| {
                range.clone().map(move |at| (start + (at - range.start) * stride, row + at * rows))
            };
            layers = layers.into_iter().flat_map(along).collect();
        }
        for (start, row) in layers {
            for (&site, offset) in inside.iter().zip(&offsets) {
                judge.store(&mut series.sites[site], row, stored[start + offset]);
            }
        }
    }
    Ok(series)
}

/// Where each station has times of its own, as in appendix H.2 of the conventions: the dimension of
/// the stations, and the station of each value.
fn owners<'a>(
    file: &'a File,
    variable: &'a NcVariable,
    time: &NcVariable,
) -> Result<Option<(&'a NcDimension, Vec<usize>)>, ReadError> {
    let dimensions = || file.variables.iter().flat_map(|other| &other.dimensions);
    match &variable.dimensions[..] {
        _ if time.dimensions != variable.dimensions => {}
        [stations, each] => {
            let is_placed =
                |v: &NcVariable| places::angle(v).is_some() || v.attribute("cf_role").is_some();
            if file
                .variables
                .iter()
                .any(|other| is_placed(other) && other.dimensions.first() == Some(stations))
            {
                return Ok(Some((
                    stations,
                    (0..size(variable)).map(|at| at / each.size as usize).collect(),
                )));
            }
        }
        [samples] => {
            for other in &file.variables {
                let indexed = attribute(other, "instance_dimension");
                if let Some(stations) = dimensions()
                    .find(|d| d.name == indexed && other.dimensions == variable.dimensions)
                {
                    let index = |index: f64| if index >= 0.0 { index as usize } else { usize::MAX };
                    return Ok(Some((
                        stations,
                        file.coordinate(other)?.into_iter().map(index).collect(),
                    )));
                } else if let [stations] = &other.dimensions[..]
                    && attribute(other, "sample_dimension") == samples.name
                {
                    let counts = file.coordinate(other)?.into_iter().enumerate();
                    let owners = counts
                        .flat_map(|(station, count)| std::iter::repeat_n(station, count as usize));
                    return Ok(Some((stations, owners.take(size(variable)).collect())));
                }
            }
        }
        _ => {}
    }
    Ok(None)
}

/// Reads a variable whose every value has its own time and station.
fn read_ragged(
    file: &File,
    variable: &NcVariable,
    times: &[Option<i64>],
    owners: &[usize],
    sites: Vec<(usize, Site)>,
    judge: &mut Judge,
) -> Result<Vec<Series>, ReadError> {
    let stored = file
        .stored(variable, &shape(variable).into_iter().map(|size| 0..size).collect::<Vec<_>>())?;
    let mut order: Vec<_> = (0..owners.len()).collect();
    order.sort_by_key(|&at| owners[at]);
    let series = |(station, site): (usize, Site)| {
        let mut series = Series::of(vec![site]);
        let own = order[order.partition_point(|&at| owners[at] < station)..].iter();
        // A slot without a time only pads a short series.
        for &at in own.take_while(|&&at| owners[at] == station) {
            if let Some(time) = times[at] {
                let row = series.rows.push(Time::Known(time), None);
                judge.store(&mut series.sites[0], row, stored[at]);
            }
        }
        series
    };
    Ok(sites.into_iter().map(series).collect())
}
