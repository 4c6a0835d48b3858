//! The costs and positions of a record's sites, which a file of their own gives.

use super::columns::{Cells, Columns};
use super::fields::Fields;
use super::options::TableReader;
use super::sheet::Sheet;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::number::Marks;
use crate::io::{Note, Position, ReadError, quoted};
use crate::model::{NameIndex, nearest};
use crate::{Record, Signed};

/// Costs and positions by the sites' names, from [`TableReader::read_sites`]. The list may have
/// any order, and more sites than the record.
///
/// ```
/// use site_diversity::io::{TableReader, read_record};
///
/// let record = read_record("date,Teide,Nemea\n2020-01-01,0,8\n".as_bytes(), 6)?;
/// let list = "site,cost,lat,lon\nNemea,2,37.8,22.6\nTeide,3.5,28.3,-16.5\n";
/// let list = TableReader::new().read_sites(list.as_bytes())?;
/// assert_eq!(list.positions(record.site_names())?[0].map(|teide| teide.lat()), Some(28.3));
/// assert_eq!(list.price(record)?.problem(0.9)?.cost(&[0])?, "3.5".parse()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct SiteList {
    names: Vec<String>,
    /// By the names, and then by any other column of names or codes.
    indices: Vec<NameIndex>,
    positions: Vec<Option<Position>>,
    columns: Columns,
    notes: Vec<Note>,
}

// No position is NaN.
impl Eq for SiteList {}

impl SiteList {
    pub(super) fn new(
        sheet: Sheet,
        options: &TableReader,
        mut notes: Vec<Note>,
    ) -> Result<Self, ReadError> {
        let fields = Fields::assign(&sheet, options, &mut notes)?;
        let is_asked = !options.groups.is_empty() || !options.numbers.is_empty();
        if fields.cost.is_none() && fields.position.is_none() && !is_asked {
            let error = sheet.error(0, fields.name, "the list has neither costs nor positions");
            return Err(error.with_hint("head the columns cost, lat and lon, or see `cost_column`"));
        }
        let sites = fields.sites(&sheet, &mut notes)?;
        let entries = Columns::entries(&sites);
        let names: Vec<_> = sites.iter().map(|site| site.1.to_string()).collect();
        let is_alias = |&field: &usize| {
            matches!(role(sheet.heading(field)), Some(Role::Site | Role::SiteCode))
        };
        let aliases = fields.rest.iter().copied().filter(is_alias).map(|field| {
            NameIndex::new(&Vec::from_iter(
                entries.iter().map(|&at| sheet.cell(at, field).to_owned()),
            ))
        });
        let indices = [NameIndex::new(&names)].into_iter().chain(aliases).collect();
        let positions = fields.positions(&sheet, &sites, &mut notes)?;
        let columns = Columns::new(sheet, entries, &fields, Marks::default(), options, &mut notes)?;
        Ok(Self { indices, names, positions, columns, notes })
    }

    /// The sites' names, in the order of the list.
    pub fn site_names(&self) -> &[String] {
        &self.names
    }

    /// The record with the list's costs, or as it is if the list has none.
    ///
    /// # Errors
    /// If one of the record's sites is not in the list, or the costs pass the
    /// [`limits`](crate::limits).
    pub fn price(&self, record: Record) -> Result<Record, ReadError> {
        let rows = self.rows(record.site_names())?;
        match self.columns.costs() {
            Some(costs) => Ok(record.with_costs(rows.into_iter().map(|row| &costs[row]))?),
            None => Ok(record),
        }
    }

    /// The unit of the costs, if their heading or their cells give one.
    pub fn cost_unit(&self) -> Option<&str> {
        self.columns.cost_unit()
    }

    /// The position of each named site; empty if the list has no positions.
    ///
    /// # Errors
    /// If one of the sites is not in the list.
    pub fn positions(&self, sites: &[String]) -> Result<Vec<Option<Position>>, ReadError> {
        Ok(self
            .rows(sites)?
            .into_iter()
            .filter_map(|row| self.positions.get(row))
            .copied()
            .collect())
    }

    /// Each named site's text under a heading; empty where the cell is.
    ///
    /// # Errors
    /// If no column has that heading, several have, or one of the sites is not in the list.
    pub fn column(&self, heading: &str, sites: &[String]) -> Result<Vec<&str>, ReadError> {
        let values = self.columns.values(heading)?;
        Ok(self.rows(sites)?.into_iter().map(|row| values[row]).collect())
    }

    /// The exact number under a heading for each named site, as
    /// [`TableFile::numbers`](super::TableFile::numbers) gives it.
    ///
    /// # Errors
    /// As for [`column`](Self::column), and if one of these sites has no number there.
    pub fn numbers(&self, heading: &str, sites: &[String]) -> Result<Vec<Signed>, ReadError> {
        self.columns.numbers(heading, &self.rows(sites)?)
    }

    /// What the reader decided or doubted.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Each name with its position.
    pub(in crate::io) fn sites(&self) -> impl Iterator<Item = (&str, Option<Position>)> {
        let position = |row: usize| self.positions.get(row).copied().flatten();
        self.names.iter().enumerate().map(move |(row, name)| (name.as_str(), position(row)))
    }

    /// Each site's number under a heading, or why it has none.
    pub(in crate::io) fn each_number(&self, heading: &str) -> Result<Cells<Signed>, ReadError> {
        self.columns.each_number(heading)
    }

    pub(in crate::io) fn has_positions(&self) -> bool {
        !self.positions.is_empty()
    }

    pub(in crate::io) fn has(&self, site: &str) -> bool {
        self.row(site).is_some()
    }

    /// Where a site is in the list: under its very name, or else its only other spelling, or
    /// its code. ECA&D's files are named like `CC_STAID000162`.
    pub(in crate::io) fn row(&self, site: &str) -> Option<usize> {
        let find = |name: &str| self.indices.iter().find_map(|index| index.find(name));
        find(site).or_else(|| find(site.split_once("STAID")?.1))
    }

    fn rows(&self, sites: &[String]) -> Result<Vec<usize>, ReadError> {
        let row = |site: &String| {
            self.row(site).ok_or_else(|| {
                let hint = match nearest(&self.names, site) {
                    Some(name) => format!("did you mean {}?", quoted(name)),
                    None => "add it, or leave it out with `ignore_column`".to_owned(),
                };
                ReadError::new(format!("site {} is not in the list of sites", quoted(site)))
                    .with_hint(hint)
            })
        };
        sites.iter().map(row).collect()
    }
}
