//! A NetCDF file, opened within the limits, and its numbers as the CF conventions mean them.

use std::fmt::Display;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use netcdf_reader::{
    NcAttrValue, NcFile, NcOpenOptions, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable,
    RangeRequestStorage,
};

use crate::Error;
use crate::io::record::cf::{Attributes, Packing, Storage};
use crate::io::source::Span;
use crate::io::{ReadError, quoted};
use crate::limits::{MAX_NETCDF_CHUNK_BYTES, MAX_NETCDF_COORDINATES, MAX_NETCDF_HEADER_BYTES};

/// Each chunk is read once, so few need to be kept.
const CACHE_BYTES: usize = 16 << 20;

pub(super) struct File {
    file: NcFile,
    pub(super) variables: Vec<NcVariable>,
    pub(super) bytes: u64,
}

pub(super) fn damaged(cause: impl Display) -> ReadError {
    let cause = cause.to_string();
    let hint = if cause.contains("unsupported filter") {
        "its compression is not read: save it with zlib's, or with none"
    } else if cause.contains("attribute claims") {
        // The crate looks no further than the first 64 KiB for the end of an attribute in NetCDF 3.
        "it is damaged, or has a very long attribute such as its history: try nccopy -k nc4"
    } else {
        "it may be damaged or cut short: download it again"
    };
    ReadError::new(format!("not a readable NetCDF file ({})", quoted(&cause))).with_hint(hint)
}

impl File {
    pub(super) fn open(span: Span) -> Result<Self, ReadError> {
        let (bytes, room) = (span.len(), Arc::new(AtomicUsize::new(MAX_NETCDF_HEADER_BYTES)));
        let left = Arc::clone(&room);
        let storage = RangeRequestStorage::new(bytes, move |start, length| {
            let rest = left.load(Ordering::Relaxed).saturating_sub(length);
            left.store(rest, Ordering::Relaxed);
            if rest == 0 || length > 2 * MAX_NETCDF_CHUNK_BYTES {
                return Err(io::Error::other("a part of it passes the limits").into());
            }
            Ok(span.part(start, length as u64).into_bytes()?)
        });
        let options = NcOpenOptions {
            chunk_cache_bytes: CACHE_BYTES,
            max_chunk_bytes: MAX_NETCDF_CHUNK_BYTES,
            max_read_bytes: 8 * MAX_NETCDF_COORDINATES,
            max_object_header_bytes: MAX_NETCDF_HEADER_BYTES,
            ..NcOpenOptions::default()
        };
        let opened = NcFile::from_storage_with_options(Arc::new(storage), options)
            .and_then(|file| Ok(Self { variables: file.variables()?.to_vec(), file, bytes }));
        if room.swap(usize::MAX, Ordering::Relaxed) == 0 {
            let (what, limit) = ("bytes in the NetCDF header", MAX_NETCDF_HEADER_BYTES);
            return Err(Error::TooLarge { what, limit }.into());
        }
        opened.map_err(damaged)
    }

    /// The stored numbers in a box of a variable, last dimension fastest.
    pub(super) fn stored(
        &self,
        variable: &NcVariable,
        ranges: &[Range<usize>],
    ) -> Result<Vec<f64>, ReadError> {
        let slice = |range: &Range<usize>| NcSliceInfoElem::Slice {
            start: range.start as u64,
            end: range.end as u64,
            step: 1,
        };
        let selection = NcSliceInfo { selections: ranges.iter().map(slice).collect() };
        let array = match ranges {
            [] => self.file.read_variable_as_f64(&variable.name),
            _ => self.file.read_variable_slice_as_f64(&variable.name, &selection),
        };
        let array = array.map_err(damaged)?;
        if array.len() != ranges.iter().map(Range::len).product::<usize>()
            || !array.is_standard_layout()
        {
            return Err(damaged(format!("{} is not of its stated size", variable.name)));
        }
        Ok(array.into_raw_vec_and_offset().0)
    }

    /// All the values of a coordinate; NaN where one is missing.
    pub(super) fn coordinate(&self, variable: &NcVariable) -> Result<Vec<f64>, ReadError> {
        check_coordinate(variable)?;
        let ranges: Vec<_> = shape(variable).into_iter().map(|size| 0..size).collect();
        if ranges.iter().any(Range::is_empty) {
            return Ok(Vec::new());
        }
        let (mut values, mut packing) = (self.stored(variable, &ranges)?, packing(variable));
        values.iter_mut().for_each(|value| *value = packing.unpack(*value));
        Ok(values)
    }

    /// The values of a variable of names, which may be numbers.
    pub(super) fn names(&self, variable: &NcVariable) -> Result<Vec<String>, ReadError> {
        check_coordinate(variable)?;
        if !is_text(variable) {
            return Ok(self.coordinate(variable)?.iter().map(f64::to_string).collect());
        }
        let names = self.file.read_variable_as_strings(&variable.name).map_err(damaged)?;
        Ok(names.iter().map(|name| name.trim_matches([' ', '\0']).to_owned()).collect())
    }

    /// The shape of a variable's chunks, if it is stored in chunks.
    pub(super) fn chunk_shape(&self, variable: &NcVariable) -> Option<Vec<usize>> {
        let chunk = self.file.iter_variable_chunks(&variable.name).ok()?.next()?.ok()?;
        let shape = chunk.shape().iter().map(|&size| (size as usize).max(1));
        Some(shape.collect()).filter(|shape: &Vec<_>| shape.len() == variable.ndim())
    }
}

fn check_coordinate(variable: &NcVariable) -> Result<(), Error> {
    Error::check_limit("values in a NetCDF coordinate", size(variable), MAX_NETCDF_COORDINATES)
}

pub(super) fn shape(variable: &NcVariable) -> Vec<usize> {
    variable
        .dimensions
        .iter()
        .map(|dimension| dimension.size.try_into().unwrap_or(usize::MAX))
        .collect()
}

pub(super) fn size(variable: &NcVariable) -> usize {
    shape(variable).into_iter().fold(1, usize::saturating_mul)
}

pub(super) fn is_text(variable: &NcVariable) -> bool {
    matches!(variable.dtype, NcType::Char | NcType::String)
}

/// An attribute that is text; empty if there is none.
pub(super) fn attribute(variable: &NcVariable, name: &str) -> String {
    let text = variable.attribute(name).and_then(|attribute| attribute.value.as_string());
    text.unwrap_or_default().trim_matches([' ', '\0']).to_owned()
}

/// All the attributes that are text or numbers.
pub(super) fn attributes(variable: &NcVariable) -> Attributes {
    let text = |value: &NcAttrValue| {
        let is_float = matches!(value, NcAttrValue::Floats(_) | NcAttrValue::Doubles(_));
        let shown = |number: f64| if is_float { format!("{number:?}") } else { number.to_string() };
        let numbers =
            || Some(value.as_f64_vec()?.into_iter().map(shown).collect::<Vec<_>>().join(" "));
        value.as_string().map(|text| text.trim_matches([' ', '\0']).to_owned()).or_else(numbers)
    };
    let pairs =
        variable.attributes.iter().filter_map(|own| Some((own.name.clone(), text(&own.value)?)));
    Attributes { name: variable.name.clone(), pairs: pairs.collect() }
}

pub(super) fn packing(variable: &NcVariable) -> Packing {
    let (fill, span) = match variable.dtype {
        NcType::Byte => (f64::NAN, 256.0),
        NcType::Short => (-32_767.0, 65_536.0),
        NcType::Int => (-2_147_483_647.0, 4_294_967_296.0),
        NcType::UShort => (65_535.0, 0.0),
        NcType::UInt => (4_294_967_295.0, 0.0),
        NcType::Int64 => (-9_223_372_036_854_775_806.0, 0.0),
        _ => (9.969_209_968_386_869e36, 0.0),
    };
    let is_single = variable.dtype == NcType::Float;
    let is_whole = !is_single && variable.dtype != NcType::Double;
    Packing::new(&attributes(variable), Storage { is_whole, is_single, fill, span })
}
