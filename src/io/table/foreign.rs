//! Lists of sites that are no table as they stand, rewritten as CSV: GeoJSON, and DWD's stations.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::Error;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::name::csv_field;
use crate::io::lines::is_json;
use crate::io::{DecimalMark, Dialect, Lines, ReadError, quoted};
use crate::limits::{MAX_CELLS, MAX_JSON_BYTES, MAX_TABLE_BYTES};

/// DWD's list starts with these fields, none of which holds a space.
const DWD_FIELDS: [&str; 6] =
    ["Stations_id", "von_datum", "bis_datum", "Stationshoehe", "geoBreite", "geoLaenge"];

/// A list that a [`Grid`](crate::io::grid::Grid) can read, and how.
pub(super) struct Table<'a> {
    pub(super) text: Box<dyn Read + 'a>,
    pub(super) dialect: Dialect,
    /// Each line below the header is one feature of GeoJSON.
    pub(super) has_features: bool,
}

pub(super) fn as_table<'a>(
    mut source: impl Read + 'a,
    dialect: &Dialect,
) -> Result<Table<'a>, ReadError> {
    let mut start = Vec::new();
    source.by_ref().take(512).read_to_end(&mut start)?;
    let has_features = is_json(&start);
    let is_dwd = String::from_utf8_lossy(&start)
        .trim_start_matches('\u{feff}')
        .starts_with(&DWD_FIELDS.join(" "));
    let source = Cursor::new(start).chain(source);
    let text = match () {
        () if has_features => geojson(source)?,
        () if is_dwd => dwd(Lines::with_encoding(source, dialect.checked_encoding()?))?,
        () => return Ok(Table { text: Box::new(source), dialect: dialect.clone(), has_features }),
    };
    let dialect = Dialect::new().delimiter(',').decimal(DecimalMark::Point).header_line(1);
    Ok(Table { text: Box::new(Cursor::new(text)), dialect, has_features })
}

/// An error at a line of the rewritten GeoJSON, placed by its feature.
pub(super) fn in_feature(error: ReadError) -> ReadError {
    let feature =
        error.line().filter(|&line| line > 1).map(|line| format!("feature {}: ", line - 1));
    let placed = ReadError::new(feature.unwrap_or_default() + error.cause());
    error.hint().into_iter().fold(placed, ReadError::with_hint)
}

/// Line for line. The rows do not stand under their headings: after the numbers, two spaces end the
/// name and each field that follows it.
fn dwd(mut lines: Lines<impl Read>) -> Result<String, ReadError> {
    let (mut text, mut width) = (String::new(), None);
    while let Some(line) = lines.next_line()? {
        let (mut cells, mut rest) = (Vec::new(), line.trim());
        while !rest.is_empty() {
            let gap = if width.is_none() || cells.len() < DWD_FIELDS.len() { " " } else { "  " };
            let (cell, after) = rest.split_once(gap).unwrap_or((rest, ""));
            cells.push(if cells.len() < DWD_FIELDS.len() {
                cell.to_owned()
            } else {
                csv_field(cell)
            });
            rest = after.trim_start();
        }
        // The rule below the header, and an empty line, are passed over.
        if line.trim_matches(['-', ' ', '\u{1a}']).is_empty() {
            cells.clear();
        }
        let width = *width.get_or_insert(cells.len());
        cells.resize(cells.len().max(width), String::new());
        text += &(cells.join(",") + "\n");
        Error::check_limit("bytes in the table's cells", text.len(), MAX_TABLE_BYTES)?;
    }
    Ok(text)
}

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    features: Option<Vec<Feature<'a>>>,
    id: Option<&'a RawValue>,
    geometry: Option<Geometry<'a>>,
    properties: Option<BTreeMap<String, &'a RawValue>>,
}

#[derive(Deserialize)]
struct Geometry<'a> {
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
}

/// One row for each feature: its name, its point and its other properties.
fn geojson(source: impl Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    source.take(MAX_JSON_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Error::check_limit("bytes of GeoJSON", bytes.len(), MAX_JSON_BYTES)?;
    let json = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).trim_ascii_start();
    let features = match json.starts_with(b"[") {
        true => serde_json::from_slice(json),
        false => serde_json::from_slice(json)
            .map(|mut one: Feature<'_>| one.features.take().unwrap_or_else(|| vec![one])),
    };
    let hint = "a list of sites in JSON has to be GeoJSON: points, each with the property name";
    let features: Vec<Feature<'_>> = features.map_err(|cause| {
        ReadError::new(format!("not readable as GeoJSON ({})", quoted(&cause.to_string())))
            .with_hint(hint)
    })?;

    let mut keys: Vec<_> = features
        .iter()
        .flat_map(|feature| feature.properties.iter().flat_map(BTreeMap::keys))
        .collect();
    keys.sort();
    keys.dedup();
    keys.retain(|key| !matches!(role(key), Some(Role::Latitude | Role::Longitude)));
    Error::check_limit("cells", keys.len().saturating_mul(features.len()), MAX_CELLS)?;
    let rank = |key: &str| match role(key) {
        Some(Role::Site) if key.to_lowercase().contains("name") => 0,
        Some(Role::Site) => 1,
        Some(Role::SiteCode) => 2,
        Some(Role::Index) => 3,
        _ => 4,
    };
    keys.sort_by_key(|key| rank(key));
    let is_named = keys.first().is_some_and(|key| rank(key) < 4);
    if !is_named && features.iter().any(|feature| feature.id.is_none()) {
        return Err(ReadError::new("the features have no names").with_hint(hint));
    }
    let cell = |value: Option<&RawValue>| match value.map_or("null", RawValue::get) {
        "null" => String::new(),
        number if number.starts_with('-') => number.to_owned(),
        text => csv_field(&serde_json::from_str(text).unwrap_or_else(|_| text.to_owned())),
    };
    let headings = keys.iter().map(|key| csv_field(key) + ",");
    let mut text =
        format!("{}{}lon,lat\n", if is_named { "" } else { "name," }, headings.collect::<String>());
    for (number, feature) in (1..).zip(&features) {
        let coordinates = feature.geometry.as_ref().map(|geometry| {
            let numbers: Vec<f64> = serde_json::from_str(geometry.coordinates?.get()).ok()?;
            numbers.first_chunk().map(|[lon, lat]| format!("{lon},{lat}\n"))
        });
        let point = coordinates.unwrap_or_else(|| Some(",\n".to_owned()));
        let values = keys.iter().map(|&key| feature.properties.as_ref()?.get(key).copied());
        let values = (!is_named).then_some(feature.id).into_iter().chain(values);
        text.extend(values.map(|value| cell(value) + ","));
        text += &point.ok_or_else(|| {
            ReadError::new(format!("feature {number} is no point")).with_hint(hint)
        })?;
    }
    Ok(text)
}
