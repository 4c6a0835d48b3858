//! Weather records. Every file takes one road:
//!
//! source (file, folder, gzip, ZIP) -> layout (text, JSON, NetCDF, an array) -> series in UTC, judged
//! by the threshold -> reports by site -> one matrix of samples, at the step -> record

mod array;
mod assemble;
mod cells;
mod cf;
mod clock;
mod columns;
mod coverage;
mod filter;
mod json;
mod level;
mod matrix;
mod metadata;
#[cfg(feature = "netcdf")]
mod netcdf;
mod options;
mod provider;
mod quantity;
mod reports;
mod series;
mod sites;
mod text;
mod threshold;
mod time_columns;
mod units;
mod values;
mod writer;

use std::io::Read;
use std::path::Path;

pub use array::Block;
use matrix::Matrix;
pub use options::RecordReader;
use reports::Reports;
use series::Download;
pub use writer::write_record;

use super::note::listed;
use super::source::{Content, Plain, Walk};
use super::{Note, Position, ReadError};
use crate::{Record, ToDecimal};

/// The options that are checked before any value is read.
struct Checked {
    step: Option<i64>,
    split: Option<i64>,
}

impl Checked {
    fn new(options: &RecordReader) -> Result<Self, ReadError> {
        let split = |date| clock::split(date, options.date_order);
        options.levels.highest()?;
        options.zone()?;
        assemble::least_reporting(options, 0)?;
        Ok(Self {
            step: options.step.as_deref().map(matrix::step).transpose()?,
            split: options.validate_from.as_deref().map(split).transpose()?,
        })
    }
}

impl RecordReader {
    /// Reads a record from one stream. A file of one site has no name here, so its site is named
    /// after its variable.
    ///
    /// # Errors
    /// If the file is malformed, ambiguous or past the [`limits`](crate::limits), a site has two
    /// values at one time, the sites' times do not line up, no sample is left, or an option is not
    /// valid.
    pub fn read(&self, source: impl Read) -> Result<RecordFile, ReadError> {
        self.read_with(|walk| walk.stream(source))
    }

    /// Reads files, folders and archives, and joins them by site and time. A file of one site
    /// takes its name from its station column, or else from the file's name.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// std::fs::write(folder.join("Teide.csv"), "time,temp,cloud\n2020-01-01 05:53,11.5,2\n")?;
    /// std::fs::write(folder.join("Nemea.csv"), "time,sky\n2020-01-01 06:10,FEW020 BKN045\n")?;
    /// let file = site_diversity::io::RecordReader::new(6).step("1h").read_files([folder])?;
    /// assert_eq!(file.record().site_names(), ["Nemea", "Teide"]);
    /// assert_eq!(file.record().sample_counts(), [1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if a file cannot be opened.
    pub fn read_files(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<RecordFile, ReadError> {
        self.read_with(|walk| paths.into_iter().try_for_each(|path| walk.path(path.as_ref(), 0)))
    }

    fn read_with(
        &self,
        walk_sources: impl FnOnce(&mut Walk<'_>) -> Result<(), ReadError>,
    ) -> Result<RecordFile, ReadError> {
        let checked = Checked::new(self)?;
        let (mut reports, mut lacking) = (Reports::default(), Vec::new());
        let mut visit = |file: Plain<'_>| match self.download(file.content, &file.stem)? {
            Ok(download) => reports.add(&file.path, download, self),
            // Copernicus puts accumulated variables into a member of their own.
            Err(error) if file.in_archive || provider::may_be_companion(&file.stem) => {
                lacking.push(error.in_file(&file.path));
                Ok(())
            }
            Err(error) => Err(error),
        };
        let mut walk = Walk::new(&mut visit);
        walk_sources(&mut walk)?;
        let mut skipped = walk.skipped;
        if reports.is_empty() {
            let none = || ReadError::new("there is no file with data");
            return Err(lacking.into_iter().next().unwrap_or_else(none));
        }
        skipped.extend(lacking.iter().filter_map(|error| error.file().map(str::to_owned)));

        let mut notes = Vec::new();
        if !skipped.is_empty() {
            notes.push(Note::remark(format!(
                "not read, as they hold no record: {}",
                listed(skipped)
            )));
        }
        self.finish(reports, &checked, notes)
    }

    fn finish(
        &self,
        mut reports: Reports,
        &Checked { step, split }: &Checked,
        mut notes: Vec<Note>,
    ) -> Result<RecordFile, ReadError> {
        reports.join_spellings(&mut notes);
        reports.join_pieces(self, &mut notes);
        notes.splice(0..0, reports.notes(self)?);
        if let Some(list) = &self.sites {
            reports.place(list, self, &mut notes)?;
        }
        reports.check_levels(self)?;
        reports.check_zones(self, &mut notes)?;
        let (taken, mut positions) = (reports.summary(self)?, reports.positions());
        let matrix = Matrix::join(reports, step, self)?;
        coverage::check(&matrix, self, &mut notes)?;
        let (mut record, mut validation) = assemble::records(&matrix, split, self, &mut notes)?;
        if let Some(list) = &self.sites {
            let listed = list.positions(record.site_names())?;
            positions = if listed.is_empty() { positions } else { listed };
            record = list.price(record)?;
            validation = validation.map(|rest| list.price(rest)).transpose()?;
        }
        let summary = taken
            + &matrix.usual_gap().map_or(String::new(), |gap| format!(", mostly {gap} apart"));
        Ok(RecordFile { record, validation, positions, summary, notes })
    }

    /// Reads one plain file. The inner error is that of a file which may just come along with
    /// the record: a sound NetCDF file without the variable, or a list of stations.
    fn download(
        &self,
        content: Content<'_>,
        stem: &str,
    ) -> Result<Result<Download, ReadError>, ReadError> {
        let (start, content) = content.peek()?;
        #[cfg(feature = "netcdf")]
        if super::lines::is_netcdf(&start) {
            return netcdf::read(content.into_span()?, stem, self);
        }
        if super::lines::is_json(&start) {
            return json::read(content.into_stream(), stem, self).map(Ok);
        }
        match text::open(content.into_stream(), self) {
            Ok(layout) => text::read(layout, stem, self).map(Ok),
            Err(error) if provider::may_be_companion(stem) && error.io_error().is_none() => {
                Ok(Err(error))
            }
            Err(error) => Err(error),
        }
        .map_err(|error| provider::name_foreign(&start, error))
    }
}

/// A record, with what the reader has to say about its files.
#[derive(Debug, Clone, PartialEq)]
pub struct RecordFile {
    record: Record,
    validation: Option<Record>,
    positions: Vec<Option<Position>>,
    summary: String,
    notes: Vec<Note>,
}

impl RecordFile {
    /// The samples, or with [`RecordReader::validate_from`] those before the date. Their times
    /// are seconds since 1970 began in UTC.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The samples from the date of [`RecordReader::validate_from`] on. The sites are the same;
    /// the periods are those in which these samples fall.
    pub fn validation(&self) -> Option<&Record> {
        self.validation.as_ref()
    }

    /// Each site's position, from [`RecordReader::sites`] or else from the files; empty if none
    /// has one.
    pub fn positions(&self) -> &[Option<Position>] {
        &self.positions
    }

    /// One sentence on what was taken: the variable, its unit and direction, the number of sites,
    /// the times' zone and their step. Show it with the [`notes`](Self::notes).
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// What the reader decided or doubted.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// Reads a record into calendar months, with a site blocked when its value is `blocked_from` or
/// more. [`RecordReader`] has the other options, and gives the warnings.
///
/// ```
/// let text = "date,Teide,Nemea\n2020-01-31,2,8\n2020-02-01,7,NA\n";
/// let record = site_diversity::io::read_record(text.as_bytes(), 6)?;
/// assert_eq!(record.period_names(), ["jan", "feb"]);
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
///
/// # Errors
/// As for [`RecordReader::read`].
pub fn read_record(source: impl Read, blocked_from: impl ToDecimal) -> Result<Record, ReadError> {
    RecordReader::new(blocked_from).read(source).map(|file| file.record)
}
