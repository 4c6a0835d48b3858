//! The text of a table's columns, one value a site, by which sites can be grouped.

use std::fmt;

use super::fields::Site;
use super::sheet::Sheet;
use crate::io::ReadError;

#[derive(Clone, PartialEq)]
pub(super) struct Columns {
    sheet: Sheet,
    /// Each site's entry in the sheet.
    entries: Vec<usize>,
}

impl Columns {
    pub(super) fn entries(sites: &[Site]) -> Vec<usize> {
        sites.iter().map(|site| site.0).collect()
    }

    pub(super) fn new(sheet: Sheet, entries: Vec<usize>) -> Self {
        Self { sheet, entries }
    }

    pub(super) fn values(&self, heading: &str) -> Result<Vec<&str>, ReadError> {
        let field = self.sheet.find(heading, "")?;
        Ok(self.entries.iter().map(|&entry| self.sheet.cell(entry, field)).collect())
    }
}

impl fmt::Debug for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sheet.fields().map(|field| self.sheet.heading(field))).finish()
    }
}
