//! Certificate files.

use std::io::{self, BufWriter, Read, Write};

use super::{Lines, ReadError};
use crate::Certificate;
use crate::certificate::text::{Parser, Text};

/// Writes a certificate as text, in the versioned format that `docs/certificates.md` describes.
/// Inside [`write_atomically`](super::write_atomically), a file is written whole or not at all.
///
/// ```
/// use site_diversity::{OutageTable, io, solve};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?.problem(0.99)?;
/// let solution = solve(&problem)?;
/// let mut file = Vec::new();
/// io::write_certificate(solution.certificate().expect("recorded by default"), &mut file)?;
/// assert!(io::read_certificate(&file[..])?.verify(&problem)?.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `writer` fails.
pub fn write_certificate(certificate: &Certificate, writer: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(writer);
    write!(out, "{}", Text(certificate))?;
    out.flush()
}

/// Reads a certificate. It proves nothing until it is [verified](Certificate::verify).
///
/// ```
/// use site_diversity::{OutageTable, io};
///
/// let file = "site-diversity-certificate 1\nsites 1\nperiods 1\ninfeasible 0\nend unchecked\n";
/// let certificate = io::read_certificate(file.as_bytes())?;
/// let problem = OutageTable::from_rows([("A", [0.1])])?.problem(0.99)?;
/// assert_eq!(certificate.verify(&problem)?.infeasible_period(), Some("p1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `reader` fails, or the text is cut short, damaged, of a later version or no certificate.
pub fn read_certificate(reader: impl Read) -> Result<Certificate, ReadError> {
    let (mut lines, mut parser) = (Lines::new(reader), Parser::new());
    while let Some(line) = lines.next_line()? {
        parser.line(line).map_err(|cause| ReadError::new(cause).at_line(lines.number()))?;
    }
    parser.finish().map_err(ReadError::new)
}
