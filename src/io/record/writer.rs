//! Writes a record as CSV.

use std::io::{self, BufWriter, ErrorKind, Write};

use jiff::Timestamp;

use crate::Record;
use crate::io::cell::name::csv_field;

/// Writes a record as CSV: the time in UTC, then for each site 1 if it is blocked or missing, and 0
/// if it is clear. The periods are not written, since a reader makes them from the times; the costs
/// go to [`write_sites`](crate::io::write_sites).
///
/// ```
/// use site_diversity::io::{read_record, write_record};
///
/// let record = read_record("date,Teide,Nemea\n31.12.2009,7,2\n".as_bytes(), 6)?;
/// let mut text = Vec::new();
/// write_record(&record, &mut text)?;
/// assert_eq!(text, b"time,Teide,Nemea\n2009-12-31T00:00:00Z,1,0\n");
/// assert_eq!(read_record(&text[..], 1)?, record);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If writing fails, the samples have no times, or a time is outside the years -9999 to 9999.
pub fn write_record(record: &Record, out: impl Write) -> io::Result<()> {
    if record.data.times.is_empty() {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the record's samples have no times"));
    }
    let mut out = BufWriter::new(out);
    write!(out, "time")?;
    record.site_names().iter().try_for_each(|name| write!(out, ",{}", csv_field(name)))?;
    for (&time, (period, index)) in record.data.times.iter().zip(record.timeline()) {
        let time = Timestamp::from_second(time)
            .map_err(|cause| io::Error::new(ErrorKind::InvalidInput, cause))?;
        write!(out, "\n{time}")?;
        for site in 0..record.site_names().len() {
            out.write_all(if record.is_blocked(site, period, index) { b",1" } else { b",0" })?;
        }
    }
    writeln!(out)?;
    out.flush()
}
