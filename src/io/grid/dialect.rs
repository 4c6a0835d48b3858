//! How a file is written, where that cannot be told from the file.

use encoding_rs::Encoding;

use crate::io::{DecimalMark, ReadError, quoted};

/// How a table or a record is written. Whatever is not set is told from the file, and a
/// [`ReadError`] asks for it when the file does not tell.
///
/// ```
/// use site_diversity::io::{Dialect, TableReader};
///
/// let file = b"site;p1\n\xa3\xf3d\x9f;0,25\n";
/// let reader = TableReader::new().dialect(Dialect::new().encoding("windows-1250"));
/// assert_eq!(reader.read(&file[..])?.table().site_names(), ["Łódź"]);
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Dialect {
    encoding: Option<String>,
    delimiter: Option<char>,
    pub(in crate::io) decimal: Option<DecimalMark>,
    pub(super) sheet: Option<String>,
    pub(super) header_line: Option<usize>,
}

impl Dialect {
    /// Leaves everything to be told from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The encoding of a text without a byte-order mark, such as `windows-1250` or `shift_jis`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// What separates the cells: a tab or ASCII punctuation, or a space for aligned columns.
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// Settles numbers such as `1,200`. Those with one reading, such as `0,5`, are read as before.
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The worksheet to read from a workbook.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// The line that holds the headings, counted from 1. The lines above it are skipped.
    pub fn header_line(mut self, line: usize) -> Self {
        self.header_line = Some(line);
        self
    }

    pub(in crate::io) fn checked_encoding(&self) -> Result<Option<&'static Encoding>, ReadError> {
        let Some(label) = &self.encoding else { return Ok(None) };
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let found = find(label).or_else(|| find(&label.replace('-', ""))).ok_or_else(|| {
            ReadError::new(format!("`encoding`: {} is not a known encoding", quoted(label)))
                .with_hint("try utf-8, utf-16le, windows-1250 or shift_jis")
        });
        found.map(Some)
    }

    pub(super) fn checked_delimiter(&self) -> Result<Option<u8>, ReadError> {
        match self.delimiter {
            None => Ok(None),
            Some(symbol) if is_delimiter(symbol) => Ok(Some(symbol as u8)),
            Some(symbol) => Err(ReadError::new(format!("`delimiter`: {symbol:?} cannot be one"))),
        }
    }
}

pub(super) fn is_delimiter(symbol: char) -> bool {
    matches!(symbol, ' ' | '\t') || symbol.is_ascii_punctuation() && !"\".+-#%".contains(symbol)
}
