//! Records from numbers that are already in memory, or on other machines.

use std::collections::HashMap;
use std::str::FromStr;

use super::cf::{Packing, Storage};
use super::level::Level;
use super::options::RecordReader;
use super::reports::Reports;
use super::series::{
    Download, Extent, Name, Series, Site, States, Time, Value, Zoning, check_size,
};
use super::threshold::Threshold;
use super::{Checked, RecordFile};
use crate::io::cell::time::{calendar, shown};
use crate::io::{Note, ReadError, quoted};
use crate::{Error, Place, ToDecimal};

/// Some sites at some times, [judged](RecordReader::judge) clear, blocked or missing: two bits a
/// value.
///
/// With the feature `serde` it can travel between programs of one release. It is no form to keep.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Block {
    times: Vec<i64>,
    sites: Vec<(String, States)>,
    extent: Extent,
    /// Each note, and whether it is a warning.
    notes: Vec<(String, bool)>,
}

impl RecordReader {
    /// Judges rows of `f32` or `f64` as it would the cells of a file. A row has a time, in seconds
    /// since 1970 began in UTC, and a value for each site. A value means its shortest decimal, and
    /// one that is not finite is missing.
    ///
    /// ```
    /// use site_diversity::io::RecordReader;
    ///
    /// let (reader, sites) = (RecordReader::new("0.7"), ["Teide", "Nemea"]);
    /// let early = reader.judge(&sites, [(0, [0.7_f32, 0.1]), (3600, [0.2, f32::NAN])])?;
    /// let late = reader.judge(&sites, [(7200, [0.0, 0.9])])?;
    /// let file = reader.read_blocks([early, late])?;
    /// assert_eq!((file.record().sample_counts(), file.record().missing_values()), (&[3][..], 1));
    /// # Ok::<(), site_diversity::io::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If a row has the wrong length, a value looks like a code for a missing one, or the rows pass
    /// the [`limits`](crate::limits).
    pub fn judge<T: Copy + Into<f64> + FromStr + ToString + ToDecimal>(
        &self,
        sites: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = (i64, impl AsRef<[T]>)>,
    ) -> Result<Block, ReadError> {
        let mut threshold = Threshold::new(self, &self.attributes.quantity()?)?;
        let is_whole = self.attributes.pairs.iter().any(|pair| pair.0 == "scale_factor");
        let is_single = size_of::<T>() < size_of::<f64>();
        let storage = Storage { is_whole, is_single, fill: f64::NAN, span: 0.0 };
        let mut packing = Packing::new(&self.attributes, storage);
        let site = |name: &str| Site::new(Name::Given(name.to_owned()), None, "", self);
        let mut judged =
            sites.iter().map(|name| site(name.as_ref())).collect::<Result<Vec<_>, _>>()?;
        // Rounding is monotone, so only the float nearest to the threshold needs its decimal.
        let least = |Level { exact, .. }: &Level| {
            exact.to_string().parse::<T>().map_or(f64::INFINITY, |nearest| {
                let reaches = nearest.to_decimal().is_ok_and(|own| own >= *exact);
                if reaches { nearest.into() } else { nearest.into().next_up() }
            })
        };
        let least: Vec<_> = judged.iter().map(|site| least(&site.level)).collect();
        let markers = self.missing.iter().filter_map(|marker| marker.trim().parse::<T>().ok());
        let markers: Vec<f64> = markers.map(Into::into).collect();

        let mut times = Vec::new();
        for (row, (time, values)) in rows.into_iter().enumerate() {
            Error::check_length(sites.len(), values.as_ref().len(), || Place::Sample(row))?;
            check_size(sites.len(), row + 1)?;
            times.push(time);
            for (index, (site, &value)) in judged.iter_mut().zip(values.as_ref()).enumerate() {
                let (number, place) = (packing.unpack(value.into()), Some((row, index)));
                let value = if !number.is_finite() || markers.contains(&number) {
                    Value::MISSING
                } else if packing.is_scaled() {
                    threshold.count(number, packing.reaches(number, &site.level), place)
                } else {
                    threshold.check_near_miss(number, number >= least[index], &site.level);
                    threshold.count(as_written(value), number >= least[index], place)
                };
                site.set(row, value);
            }
        }

        let place = |row: usize, site: usize| {
            format!("site {} at {}", quoted(sites[site].as_ref()), shown(times[row]))
        };
        let negative = threshold.take_first_doubt();
        let mut notes = Vec::new();
        let mut extent = threshold.finish(&mut notes).map_err(|error| {
            let (Some(row), Some(column)) = (error.line(), error.column()) else { return error };
            let placed = ReadError::new(format!("{}: {}", place(row, column - 1), error.cause()));
            error.hint().into_iter().fold(placed, ReadError::with_hint)
        })?;
        let first = negative.map(|(row, site)| format!("{}: ", place(row, site)));
        let placed =
            |note: &Note| (format!("{}{note}", first.as_deref().unwrap_or("")), note.is_warning());
        let mut notes: Vec<_> = notes.iter().map(placed).collect();
        notes.extend(packing.warning().map(|note| (note.to_string(), true)));
        let keep = |(name, site): (String, Site)| {
            extent.units.add(&name, site.spread);
            (name, site.states)
        };
        let sites =
            sites.iter().map(|name| name.as_ref().to_owned()).zip(judged).map(keep).collect();
        Ok(Block { times, sites, extent, notes })
    }

    /// Joins blocks by site and time, as [`read_files`](Self::read_files) joins files.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if a time lies outside the calendar.
    pub fn read_blocks(
        &self,
        blocks: impl IntoIterator<Item = Block>,
    ) -> Result<RecordFile, ReadError> {
        let (checked, mut download) = (Checked::new(self)?, Download::default());
        download.quantity = self.attributes.quantity()?;
        (download.zoning, download.extent.may_be_cloud) = (Zoning::Assumed, true);
        // Blocks of the same sites make one series, which spares the join its work.
        let mut places = HashMap::new();
        for Block { times, sites, extent, notes } in blocks {
            let (names, states): (Vec<_>, Vec<_>) = sites.into_iter().unzip();
            let place = *places.entry(names.clone()).or_insert(download.series.len());
            if place == download.series.len() {
                let site = |name| Site::new(Name::Given(name), None, "", self);
                let sites = names.into_iter().map(site).collect::<Result<_, _>>()?;
                download.series.push(Series::of(sites));
            }
            let Series { rows, sites } = &mut download.series[place];
            for (site, states) in sites.iter_mut().zip(states) {
                match rows.len() {
                    0 => site.states = states,
                    end => {
                        (0..times.len()).for_each(|row| site.states.set(end + row, states.get(row)))
                    }
                }
            }
            for (row, time) in times.into_iter().enumerate() {
                if calendar(time).is_none() {
                    let place = Place::Sample(row);
                    return Err(ReadError::new(format!("{place}: its time is out of range")));
                }
                rows.push(Time::Known(time), None);
            }
            download.extent.any_clear |= extent.any_clear;
            download.extent.any_blocked |= extent.any_blocked;
            download.extent.largest = download.extent.largest.max(extent.largest);
            download.extent.is_cloud_amount = extent.is_cloud_amount;
            download.extent.may_be_cloud &= extent.may_be_cloud;
            download.extent.units.merge(extent.units);
            // Each block warns of the same thing, and the first says enough.
            if download.notes.is_empty() {
                let note = |(text, is_warning)| {
                    if is_warning { Note::warning(text) } else { Note::remark(text) }
                };
                download.notes.extend(notes.into_iter().map(note));
            }
        }
        let mut reports = Reports::default();
        reports.add("", download, self)?;
        self.finish(reports, &checked, Vec::new())
    }
}

/// The `f64` that has the value's decimal, where that may be a code such as -99.9.
#[inline]
fn as_written<T: Copy + Into<f64> + ToString>(value: T) -> f64 {
    #[cold]
    fn through_text(number: f64, value: impl ToString) -> f64 {
        if number.fract() == 0.0 { number } else { value.to_string().parse().unwrap_or(number) }
    }
    let number = value.into();
    let is_plain = size_of::<T>() == size_of::<f64>() || (-1.0..99.0).contains(&number);
    if is_plain { number } else { through_text(number, value) }
}
