//! Outage tables: one row a site and one column a period, or the other way round.

mod columns;
mod fields;
mod orientation;
mod outages;
mod periods;
mod sheet;
mod site_list;
mod writer;

use std::io::Read;

use columns::Columns;
use fields::Fields;
use outages::Outages;
use sheet::Sheet;
pub use site_list::SiteList;
pub use writer::{write_sites, write_table};

use super::grid::Grid;
use super::{Dialect, Note, Position, ReadError};
use crate::OutageTable;

/// What the cells of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Values {
    /// The probability that the site is blocked.
    Outage,
    /// The probability that it is clear. One minus the value is taken in decimal.
    Availability,
}

/// Which way a table runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SitesIn {
    /// One row a site.
    Rows,
    /// One column a site.
    Columns,
}

/// Reads outage tables from CSV, aligned text or `.xlsx`.
///
/// The first column holds the names. `cost`, `lat` and `lon` are optional, and the other columns
/// are periods, except those that are plainly something else. A [`Note`] names each of these.
///
/// ```
/// use site_diversity::io::{TableReader, Values};
///
/// let text = "Clear sky in 2020\n\
///             Station;Country;Jan;Feb\n\
///             Teide;ES;80,5;90\n\
///             Nemea;GR;45;52\n";
/// let file = TableReader::new().percent(true).values(Values::Availability).read(text.as_bytes())?;
/// assert_eq!(file.table().period_names(), ["Jan", "Feb"]);
/// assert_eq!(file.table().outage(0, 0), Some("0.195".parse()?));
/// assert!(file.notes().iter().any(|note| note.to_string().contains("Country")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct TableReader {
    dialect: Dialect,
    periods: Vec<String>,
    percent: bool,
    values: Option<Values>,
    sites_in: Option<SitesIn>,
    site_column: Option<String>,
    cost_column: Option<String>,
    ignored: Vec<String>,
    groups: Vec<String>,
}

impl TableReader {
    /// A reader that tells what it can from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the file is written.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// The periods, in this order: headings, or ranges of them such as `jan..jun`.
    pub fn periods(mut self, headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.periods = headings.into_iter().map(Into::into).collect();
        self
    }

    /// Whether `45` means 45%. A cell written `45%` always does.
    pub fn percent(mut self, percent: bool) -> Self {
        self.percent = percent;
        self
    }

    /// What the cells are; outages by default.
    pub fn values(mut self, values: Values) -> Self {
        self.values = Some(values);
        self
    }

    /// Which way the table runs. With sites in columns, the other options name rows.
    pub fn sites_in(mut self, sites_in: SitesIn) -> Self {
        self.sites_in = Some(sites_in);
        self
    }

    /// The heading of the sites' names. Here and below, `#3` is the third column.
    pub fn site_column(mut self, heading: impl Into<String>) -> Self {
        self.site_column = Some(heading.into());
        self
    }

    /// The heading of the costs, if it is not `cost`.
    pub fn cost_column(mut self, heading: impl Into<String>) -> Self {
        self.cost_column = Some(heading.into());
        self
    }

    /// Leaves out a column. Each call adds one.
    pub fn ignore_column(mut self, heading: impl Into<String>) -> Self {
        self.ignored.push(heading.into());
        self
    }

    /// A column by which sites are grouped, so that it is no period even if it holds numbers. Each
    /// call adds one. [`TableFile::column`] and [`SiteList::column`] give its values.
    pub fn group_column(mut self, heading: impl Into<String>) -> Self {
        self.groups.push(heading.into());
        self
    }

    /// Reads a table.
    ///
    /// # Errors
    /// If the file is malformed, ambiguous or past the [`limits`](crate::limits), a cell is empty
    /// or not a probability, or a name is repeated.
    pub fn read(&self, source: impl Read) -> Result<TableFile, ReadError> {
        let grid = Grid::open(source, &self.dialect)?;
        orientation::check_header(&grid)?;
        let sites_in = self.sites_in.map_or_else(|| orientation::detect(&grid), Ok)?;
        let (sheet, mut notes) = Sheet::load(grid, sites_in)?;
        let fields = Fields::assign(&sheet, self, &mut notes)?;
        let periods = periods::choose(&sheet, &fields, &self.periods, &mut notes)?;
        let sites = fields.sites(&sheet, &mut notes)?;

        let mut outages = Outages::new(&sheet, self);
        let mut table = outages.table(&sites, &periods)?;
        let marks = outages.finish(&periods, &mut notes);
        let positions = fields.positions(&sheet, &sites, &mut notes)?;
        if let Some(costs) = fields.costs(&sheet, &sites, self.dialect.decimal, marks)? {
            table = table.with_costs(costs)?;
        }
        let entries = Columns::entries(&sites);
        Ok(TableFile { table, positions, columns: Columns::new(sheet, entries), notes })
    }

    /// Reads only the names, costs and positions, as for the sites of a record.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if the file has no costs, positions or groups.
    pub fn read_sites(&self, source: impl Read) -> Result<SiteList, ReadError> {
        let grid = Grid::open(source, &self.dialect)?;
        let (sheet, notes) = Sheet::load(grid, self.sites_in.unwrap_or(SitesIn::Rows))?;
        SiteList::new(sheet, self, notes)
    }
}

/// A table, with what else its file held.
#[derive(Debug, Clone, PartialEq)]
pub struct TableFile {
    table: OutageTable,
    positions: Vec<Option<Position>>,
    columns: Columns,
    notes: Vec<Note>,
}

impl TableFile {
    /// The table, with its costs if the file had any.
    pub fn table(&self) -> &OutageTable {
        &self.table
    }

    /// Each site's position; empty if the file has no `lat` and `lon`.
    pub fn positions(&self) -> &[Option<Position>] {
        &self.positions
    }

    /// Each site's text under a heading; empty where the cell is. Name a column of numbers to
    /// [`TableReader::group_column`] first.
    ///
    /// ```
    /// use site_diversity::io::TableReader;
    ///
    /// let text = "site,country,block,p1\nTeide,ES,1,0.2\nNemea,,2,0.5\n";
    /// let file = TableReader::new().group_column("block").read(text.as_bytes())?;
    /// assert_eq!(file.table().period_names(), ["p1"]);
    /// assert_eq!(file.column("block")?, ["1", "2"]);
    /// assert_eq!(file.column("Country")?, ["ES", ""]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no column has that heading, or several have.
    pub fn column(&self, heading: &str) -> Result<Vec<&str>, ReadError> {
        self.columns.values(heading)
    }

    /// What the reader decided or doubted.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// Reads an outage table with the default options. [`TableReader`] has the others, and gives the
/// notes on what was left out.
///
/// ```
/// let table = site_diversity::io::read_table("site,jan,feb\nTeide,0.2,10%\n".as_bytes())?;
/// assert_eq!(table.outage(0, 1), Some("0.1".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`TableReader::read`].
pub fn read_table(source: impl Read) -> Result<OutageTable, ReadError> {
    TableReader::new().read(source).map(|file| file.table)
}
