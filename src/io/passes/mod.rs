//! Passes as files: a table with a row for each, or a report of STK or GMAT.

mod columns;
mod gatherer;
mod report;

use std::io::{self, BufWriter, Cursor, Read, Write};
use std::path::Path;

use columns::Columns;
use gatherer::{Context, Gatherer};

use super::cell::name::csv_field;
use super::grid::{Grid, Row, Subject};
use super::source::{Plain, Walk};
use super::{DateOrder, Dialect, Note, ReadError};
use crate::Passes;
use crate::model::mission::Moment;

/// Bytes in which a report has to show that it is one.
const PROBE: u64 = 1 << 12;

/// Reads when sites see satellites, from text or a workbook, also in gzip or ZIP.
///
/// A table has the columns `satellite`, `site`, `start` and `end`, or the headings that STK and GMAT
/// give them; the satellite is optional. STK's access report and GMAT's contact report are read as
/// they are. Times are in UTC unless they have a zone, and are rounded to the second.
///
/// ```
/// use site_diversity::io::PassReader;
///
/// let file = "site,start,end\nTeide,2025-03-01 06:00,2025-03-01 06:08\n";
/// let file = PassReader::new(["Nemea", "Teide"]).read(file.as_bytes())?;
/// assert_eq!(file.passes().iter().map(|pass| pass.end - pass.start).sum::<i64>(), 480);
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct PassReader {
    sites: Vec<String>,
    dialect: Dialect,
    date_order: Option<DateOrder>,
}

/// The passes of a file, and what the reader decided about it.
#[derive(Debug, Clone, PartialEq)]
pub struct PassFile {
    passes: Passes,
    notes: Vec<Note>,
}

impl PassFile {
    /// The passes, with the sites named as they were given to the reader.
    pub fn passes(&self) -> &Passes {
        &self.passes
    }

    /// What the reader decided or doubted.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

impl PassReader {
    /// A reader of passes over these sites. A file may write a name in another case, or with
    /// underscores for its spaces.
    pub fn new(sites: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let sites = sites.into_iter().map(|name| name.as_ref().to_owned()).collect();
        Self { sites, dialect: Dialect::new(), date_order: None }
    }

    /// How a table is written, where that cannot be told from the file.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The order of day, month and year in dates such as `01/02/2025`, which need it.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Reads one file.
    ///
    /// # Errors
    /// If a column is missing, a time cannot be read, a pass ends before it starts, a site is
    /// unknown, or the passes exceed the [`limits`](crate::limits).
    pub fn read(&self, source: impl Read) -> Result<PassFile, ReadError> {
        self.gather(|walk| walk.stream(source))
    }

    /// Reads files and folders as one. A file that does not name its site must be named after it.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if a file cannot be opened.
    pub fn read_files(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<PassFile, ReadError> {
        self.gather(|walk| paths.into_iter().try_for_each(|path| walk.path(path.as_ref(), 0)))
    }

    fn gather(
        &self,
        go: impl FnOnce(&mut Walk<'_>) -> Result<(), ReadError>,
    ) -> Result<PassFile, ReadError> {
        let (mut gatherer, mut notes) = (Gatherer::new(&self.sites, self.date_order), Vec::new());
        go(&mut Walk::new(&mut |file| self.read_plain(file, &mut gatherer, &mut notes)))?;
        Ok(PassFile { passes: gatherer.finish(&mut notes)?, notes })
    }

    fn read_plain(
        &self,
        file: Plain<'_>,
        gatherer: &mut Gatherer<'_>,
        notes: &mut Vec<Note>,
    ) -> Result<(), ReadError> {
        let (mut source, mut start) = (file.content.into_stream(), Vec::new());
        source.by_ref().take(PROBE).read_to_end(&mut start)?;
        let is_report = report::is_report(&start);
        let source = Cursor::new(start).chain(source);
        if is_report {
            return report::read(source, &file.stem, gatherer);
        }
        let mut grid = Grid::open(source, &self.dialect, Subject::Table)?;
        let columns = Columns::find(&grid.headings(), grid.header.line)?;
        let context = match columns.names_the_site() {
            true => Context::default(),
            false => gatherer.context_of(&file.stem).map_err(|_| {
                ReadError::new("no column names the site")
                    .at_line(grid.header.line)
                    .with_hint("add a column headed site, or name the file after its site")
            })?,
        };
        let mut row = Row::default();
        while grid.next(&mut row)? {
            gatherer.add(&columns, &context, row.line, |column| row.cell(column))?;
        }
        for note in grid.into_notes() {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        Ok(())
    }
}

/// Writes passes as CSV with the columns `satellite`, `site`, `start` and `end`, in UTC.
///
/// ```
/// use site_diversity::{Passes, io::write_passes};
///
/// let mut text = Vec::new();
/// write_passes(&Passes::new([("Polar", "Teide", 60..540)])?, &mut text)?;
/// assert!(text.ends_with(b"\nPolar,Teide,1970-01-01T00:01:00Z,1970-01-01T00:09:00Z\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If writing fails.
pub fn write_passes(passes: &Passes, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "satellite,site,start,end")?;
    for (satellite, satellite_name) in passes.satellite_names().iter().enumerate() {
        for (site, site_name) in passes.site_names().iter().enumerate() {
            let names = format!("{},{}", csv_field(satellite_name), csv_field(site_name));
            for window in passes.windows(satellite, site) {
                writeln!(out, "{names},{},{}", Moment(window.start), Moment(window.end))?;
            }
        }
    }
    out.flush()
}
