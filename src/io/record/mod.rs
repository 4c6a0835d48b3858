//! Weather records: a value for each site at each time, in wide or long form.

mod assemble;
mod clock;
mod columns;
mod samples;
mod threshold;
mod writer;

use std::io::Read;

pub use assemble::Period;
use clock::Clock;
use columns::{Columns, Form};
use samples::Samples;
use threshold::Threshold;
pub use writer::write_record;

use super::cell::name::unguarded;
use super::grid::{Grid, Row};
use super::{DateOrder, Dialect, Note, ReadError};
use crate::{Decimal, NumberError, Record, ToDecimal};

/// Reads weather records from CSV, aligned text or `.xlsx`, keeping two bits of each value.
///
/// The wide form has a time column and one column a site. The long form has a time, a site and a
/// value in each row. Rows may come in any order. Times are taken to UTC.
///
/// ```
/// use site_diversity::io::{Period, RecordReader};
///
/// let text = "time,station,oktas\n\
///             31.12.2019 18:00,Teide,2\n\
///             31.12.2019 18:00,Nemea,-999\n\
///             01.01.2020 00:00,Nemea,7\n";
/// let reader = RecordReader::new(6).period(Period::All).validate_from("2020-01-01");
/// let file = reader.read(text.as_bytes())?;
/// assert_eq!(file.record().site_names(), ["Teide", "Nemea"]);
/// assert_eq!(file.record().missing_values(), 1);
/// assert_eq!(file.validation().map(|rest| rest.sample_counts()), Some(&[1][..]));
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct RecordReader {
    blocked_from: Result<Decimal, NumberError>,
    dialect: Dialect,
    period: Period,
    drop_incomplete: bool,
    validate_from: Option<String>,
    date_order: Option<DateOrder>,
    time_column: Option<String>,
    site_column: Option<String>,
    value_column: Option<String>,
    ignored: Vec<String>,
    missing: Vec<String>,
}

impl RecordReader {
    /// A reader for which a site is blocked when its value is `blocked_from` or more, compared in
    /// decimal. A cell written `45%` is 45, and `true` is 1.
    pub fn new(blocked_from: impl ToDecimal) -> Self {
        Self {
            blocked_from: blocked_from.to_decimal(),
            dialect: Dialect::new(),
            period: Period::default(),
            drop_incomplete: false,
            validate_from: None,
            date_order: None,
            time_column: None,
            site_column: None,
            value_column: None,
            ignored: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// How the file is written.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// How the samples are grouped. Periods without samples are left out.
    pub fn period(mut self, period: Period) -> Self {
        self.period = period;
        self
    }

    /// Whether to drop each sample that lacks any site's value, instead of counting it blocked.
    pub fn drop_incomplete(mut self, drop: bool) -> Self {
        self.drop_incomplete = drop;
        self
    }

    /// Sets the samples from this date on apart, as [`RecordFile::validation`]. A year or a month
    /// such as `2019-07` means its first day.
    pub fn validate_from(mut self, date: impl Into<String>) -> Self {
        self.validate_from = Some(date.into());
        self
    }

    /// Settles dates such as `01/02/2009`, when no other date in the file does.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// The heading of the times. Here and below, `#3` is the third column.
    pub fn time_column(mut self, heading: impl Into<String>) -> Self {
        self.time_column = Some(heading.into());
        self
    }

    /// The heading of the sites' names in the long form.
    pub fn site_column(mut self, heading: impl Into<String>) -> Self {
        self.site_column = Some(heading.into());
        self
    }

    /// The heading of the values in the long form.
    pub fn value_column(mut self, heading: impl Into<String>) -> Self {
        self.value_column = Some(heading.into());
        self
    }

    /// Leaves out a column. Each call adds one.
    pub fn ignore_column(mut self, heading: impl Into<String>) -> Self {
        self.ignored.push(heading.into());
        self
    }

    /// Adds a word or number that marks a missing value, as an empty cell, `NA`, `NaN`, `-999`
    /// and `-9999` always do.
    pub fn missing(mut self, marker: impl Into<String>) -> Self {
        self.missing.push(marker.into());
        self
    }

    /// Reads a record.
    ///
    /// # Errors
    /// If the file is malformed, ambiguous or past the [`limits`](crate::limits), a time is
    /// repeated, no sample is left, or an option is not valid.
    pub fn read(&self, source: impl Read) -> Result<RecordFile, ReadError> {
        let mut threshold = Threshold::new(self)?;
        let split = self.validate_from.as_deref().map(|date| clock::split(date, self.date_order));
        let split = split.transpose()?;
        let mut grid = Grid::open(source, &self.dialect)?;
        let mut notes = Vec::new();
        let columns = Columns::assign(&grid, self, &mut notes)?;
        let mut clock = Clock::new(columns.time, self.date_order);
        let mut samples = Samples::new(&grid, &columns)?;

        let mut row = Row::default();
        while grid.next(&mut row)? {
            grid.check_empty(&row, columns.unused.iter().copied())?;
            let at = |column| {
                let (grid, line) = (&grid, row.line);
                move |error| grid.place(error, line, column)
            };
            let time = clock.read(&row).map_err(at(columns.time.main()))?;
            let sample = samples.at(time, row.line).map_err(at(columns.time.main()))?;
            match &columns.form {
                Form::Wide(sites) => {
                    for (site, &column) in sites.iter().enumerate() {
                        samples.set(
                            site,
                            sample,
                            threshold.judge(&row, column).map_err(at(column))?,
                        );
                    }
                }
                &Form::Long { site, value } => {
                    let state = threshold.judge(&row, value).map_err(at(value))?;
                    samples.report(unguarded(row.cell(site)), sample, state).map_err(at(site))?;
                }
            }
        }
        clock.finish(&grid, &mut notes)?;
        threshold.finish(&grid, &mut notes)?;
        let order = samples.in_order(&grid, columns.time.main())?;
        let (record, validation) = assemble::records(&samples, &order, split, self, &mut notes)?;
        notes.splice(0..0, grid.into_notes());
        Ok(RecordFile { record, validation, notes })
    }
}

/// A record, with what the reader has to say about its file.
#[derive(Debug, Clone, PartialEq)]
pub struct RecordFile {
    record: Record,
    validation: Option<Record>,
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
