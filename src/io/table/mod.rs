//! Outage tables: one row a site and one column a period, or the other way round.

mod columns;
mod costs;
mod fields;
mod foreign;
mod kind;
mod long;
mod options;
mod orientation;
mod outages;
mod periods;
mod sheet;
mod site_list;
mod writer;

use std::io::Read;

use columns::Columns;
use fields::Fields;
pub use options::{SitesIn, TableReader, Values};
use outages::Outages;
use sheet::Sheet;
pub use site_list::SiteList;
pub use writer::{write_sites, write_table};

use super::grid::{Grid, Subject};
use super::note::twins;
use super::{Note, Position, ReadError, unpack};
use crate::{OutageTable, Signed};

impl TableReader {
    /// Reads a table.
    ///
    /// # Errors
    /// If the file is malformed, ambiguous or past the [`limits`](crate::limits), a cell is empty
    /// or not a probability, or a name is repeated.
    pub fn read(&self, source: impl Read) -> Result<TableFile, ReadError> {
        let grid = Grid::open(unpack(source)?, &self.dialect, Subject::Table)?;
        orientation::check_header(&grid)?;
        let sites_in = self.sites_in.or(long::is_long(&grid).then_some(SitesIn::Rows));
        let sites_in = sites_in.map_or_else(|| orientation::detect(&grid), Ok)?;
        let (sheet, mut notes) = Sheet::load(grid, sites_in)?;
        let sheet = long::widen(sheet, self, &mut notes)?;
        let fields = Fields::assign(&sheet, self, &mut notes)?;
        let periods = periods::choose(&sheet, &fields, self, &mut notes)?;
        let sites = fields.sites(&sheet, &mut notes)?;

        notes.extend(twins(&Vec::from_iter(sites.iter().map(|site| &site.1))));

        let mut outages = Outages::new(&sheet, self, &periods, &mut notes)?;
        let mut table = outages.table(&sites)?;
        let marks = outages.finish(&mut notes)?;
        let positions = fields.positions(&sheet, &sites, &mut notes)?;
        let entries = Columns::entries(&sites);
        let columns = Columns::new(sheet, entries, &fields, marks, self, &mut notes)?;
        if let Some(costs) = columns.costs() {
            table = table.with_costs(costs)?;
        }
        Ok(TableFile { table, positions, columns, notes })
    }

    /// Reads only the names, costs and positions, as for the sites of a record. Besides a table,
    /// the file may be GeoJSON points, or the list of stations of DWD or ECA&D.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if the file has no costs, positions or named columns.
    pub fn read_sites(&self, source: impl Read) -> Result<SiteList, ReadError> {
        let foreign::Table { text, dialect, has_features } =
            foreign::as_table(unpack(source)?, &self.dialect)?;
        let options = Self { dialect, ..self.clone() };
        let list = Grid::open(text, &options.dialect, Subject::Sites)
            .and_then(|grid| Sheet::load(grid, self.sites_in.unwrap_or(SitesIn::Rows)))
            .and_then(|(sheet, notes)| SiteList::new(sheet, &options, notes));
        list.map_err(|error| if has_features { foreign::in_feature(error) } else { error })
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

    /// The unit of the costs, if their heading or their cells give one: `k€` for `cost (k€)`.
    pub fn cost_unit(&self) -> Option<&str> {
        self.columns.cost_unit()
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

    /// The exact number under a heading for each of `sites`, which are indices. It may be negative,
    /// and other sites' cells may be empty. `cost` is the costs, whatever their heading. Name the
    /// column to [`TableReader::number_column`] first.
    ///
    /// ```
    /// use site_diversity::io::TableReader;
    ///
    /// let text = "site,balance,p1\nTeide,-1.5,0.2\nNemea,,0.5\n";
    /// let file = TableReader::new().number_column("balance").read(text.as_bytes())?;
    /// assert_eq!(file.numbers("balance", &[0])?, ["-1.5".parse()?]);
    /// assert_eq!(file.numbers("balance", &[0, 1]).unwrap_err().line(), Some(3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`column`](Self::column), and if one of these sites has no number there.
    pub fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, ReadError> {
        self.columns.numbers(heading, sites)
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
