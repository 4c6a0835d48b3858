//! Writes an outage table, or a list of sites, as CSV.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::io::cell::heading::{Role, role};
use crate::io::cell::name::csv_field;
use crate::io::{Position, quoted};
use crate::model::Sites;
use crate::{Decimal, OutageTable, Record};

/// Writes a table as CSV, with every digit and with its costs if it has any. `positions` has one
/// entry for each site, or none at all.
///
/// A name that a spreadsheet would run as a formula gets an apostrophe before it, which the
/// readers remove.
///
/// ```
/// use site_diversity::OutageTable;
/// use site_diversity::io::{read_table, write_table};
///
/// let table = OutageTable::from_rows([("=1+1", [0.25]), ("Nemea, GR", [0.5])])?;
/// let mut text = Vec::new();
/// write_table(&table, &[], &mut text)?;
/// assert_eq!(text, b"site,p1\n'=1+1,0.25\n\"Nemea, GR\",0.5\n");
/// assert_eq!(read_table(&text[..])?, table);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If writing fails, `positions` has the wrong length, or a period's name would be read back as
/// the heading of costs or positions.
pub fn write_table(
    table: &OutageTable,
    positions: &[Option<Position>],
    out: impl Write,
) -> io::Result<()> {
    let cell = |site, period| table.cell(site, period);
    write_rows(&table.sites, positions, table.period_names(), cell, out)
}

/// Writes a record's sites as CSV, with their costs if they have any, as a
/// [`SiteList`](crate::io::SiteList) is read. `positions` has one entry for each site, or none at
/// all.
///
/// ```
/// use site_diversity::io::{Position, read_record, write_sites};
///
/// let record = read_record("time,Teide\n2020-01-01,8\n".as_bytes(), 6)?.with_costs([12])?;
/// let mut text = Vec::new();
/// write_sites(&record, &[Position::new(28.25, -16.5)], &mut text)?;
/// assert_eq!(text, b"site,lat,lon,cost\nTeide,28.25,-16.5,12\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If writing fails, or `positions` has the wrong length.
pub fn write_sites(
    record: &Record,
    positions: &[Option<Position>],
    out: impl Write,
) -> io::Result<()> {
    write_rows(&record.sites, positions, &[], |_, _| Decimal::ZERO, out)
}

fn write_rows(
    sites: &Sites,
    positions: &[Option<Position>],
    periods: &[String],
    cell: impl Fn(usize, usize) -> Decimal,
    out: impl Write,
) -> io::Result<()> {
    let refuse = |cause: String| Err(io::Error::new(ErrorKind::InvalidInput, cause));
    if !positions.is_empty() && positions.len() != sites.len() {
        return refuse(format!("{} positions for {} sites", positions.len(), sites.len()));
    }
    let is_reserved =
        |name: &&String| matches!(role(name), Some(Role::Cost | Role::Latitude | Role::Longitude));
    if let Some(name) = periods.iter().find(is_reserved) {
        return refuse(format!("a period cannot be named {} in a file", quoted(name)));
    }

    let mut out = BufWriter::new(out);
    let position_headings = if positions.is_empty() { "" } else { ",lat,lon" };
    write!(out, "site{position_headings}{}", if sites.priced { ",cost" } else { "" })?;
    periods.iter().try_for_each(|name| write!(out, ",{}", csv_field(name)))?;
    for (site, name) in sites.names.iter().enumerate() {
        write!(out, "\n{}", csv_field(name))?;
        match positions.get(site) {
            Some(Some(position)) => write!(out, ",{},{}", position.lat(), position.lon())?,
            Some(None) => write!(out, ",,")?,
            None => {}
        }
        if sites.priced {
            write!(out, ",{}", sites.amount(sites.units[site]))?;
        }
        (0..periods.len()).try_for_each(|period| write!(out, ",{}", cell(site, period)))?;
    }
    writeln!(out)?;
    out.flush()
}
