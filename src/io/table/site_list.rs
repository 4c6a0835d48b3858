//! The costs and positions of a record's sites, which a file of their own gives.

use std::collections::HashMap;

use super::TableReader;
use super::columns::Columns;
use super::fields::Fields;
use super::sheet::Sheet;
use crate::io::cell::number::Marks;
use crate::io::{Note, Position, ReadError, quoted};
use crate::model::nearest;
use crate::{Decimal, Record};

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
    costs: Option<Vec<Decimal>>,
    positions: Vec<Option<Position>>,
    columns: Columns,
    notes: Vec<Note>,
}

impl SiteList {
    pub(super) fn new(
        sheet: Sheet,
        options: &TableReader,
        mut notes: Vec<Note>,
    ) -> Result<Self, ReadError> {
        let fields = Fields::assign(&sheet, options, &mut notes)?;
        if fields.cost.is_none() && fields.position.is_none() && options.groups.is_empty() {
            let error = sheet.error(0, fields.name, "the list has neither costs nor positions");
            return Err(error.with_hint("head the columns cost, lat and lon, or see --cost-column"));
        }
        let sites = fields.sites(&sheet, &mut notes)?;
        let entries = Columns::entries(&sites);
        Ok(Self {
            names: sites.iter().map(|site| site.1.to_owned()).collect(),
            costs: fields.costs(&sheet, &sites, options.dialect.decimal, Marks::default())?,
            positions: fields.positions(&sheet, &sites, &mut notes)?,
            columns: Columns::new(sheet, entries),
            notes,
        })
    }

    /// The record with the list's costs, or as it is if the list has none.
    ///
    /// # Errors
    /// If one of the record's sites is not in the list, or the costs pass the
    /// [`limits`](crate::limits).
    pub fn price(&self, record: Record) -> Result<Record, ReadError> {
        let rows = self.rows(record.site_names())?;
        match &self.costs {
            Some(costs) => Ok(record.with_costs(rows.into_iter().map(|row| &costs[row]))?),
            None => Ok(record),
        }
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

    /// What the reader decided or doubted.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Where each site is in the list: under its very name, or else the one that differs in case.
    fn rows(&self, sites: &[String]) -> Result<Vec<usize>, ReadError> {
        let exact: HashMap<_, _> = self.names.iter().zip(0..).collect();
        let mut folded = HashMap::new();
        for (row, name) in self.names.iter().enumerate() {
            folded.entry(name.to_lowercase()).and_modify(|row| *row = None).or_insert(Some(row));
        }
        let row = |site: &String| {
            let found = exact.get(site).copied().or_else(|| *folded.get(&site.to_lowercase())?);
            found.ok_or_else(|| {
                let hint = match nearest(&self.names, site) {
                    Some(name) => format!("did you mean {}?", quoted(name)),
                    None => "add it, or leave it out with --ignore-column".to_owned(),
                };
                ReadError::new(format!("site {} is not in the list", quoted(site))).with_hint(hint)
            })
        };
        sites.iter().map(row).collect()
    }
}
