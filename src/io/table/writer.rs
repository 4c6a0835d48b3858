//! Writes an outage table as CSV.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::OutageTable;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::name::csv_field;
use crate::io::{Position, quoted};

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
    let (sites, periods) = (&table.sites, table.period_names());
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
        (0..periods.len()).try_for_each(|period| write!(out, ",{}", table.cell(site, period)))?;
    }
    writeln!(out)?;
    out.flush()
}
