//! Records in which each row names its variable.

use super::columns::Columns;
use super::options::RecordReader;
use super::quantity::Quantity;
use super::values;
use crate::io::cell::variable::Variable;
use crate::io::grid::{Grid, Row};
use crate::io::{Note, ReadError, quoted};

/// Keeps the rows of one variable, where each row names its own.
pub(super) struct Filter<'a> {
    pub(super) column: usize,
    wanted: Option<&'a str>,
    /// The only variable in the first rows, if it is not cloud cover but may block a link.
    only: Option<String>,
    /// The first variables, and whether each is kept.
    seen: Vec<(String, bool)>,
}

impl<'a> Filter<'a> {
    /// Variables beyond this many are looked up anew in each row.
    const REMEMBERED: usize = 200;

    pub(super) fn new(
        column: usize,
        grid: &Grid,
        options: &'a RecordReader,
        columns: &Columns,
    ) -> Self {
        let is_heading =
            |name: &&str| values::is_same(name, &columns.quantity.name) || name.starts_with('#');
        let wanted = options.value_column.as_deref().filter(|name| !is_heading(name));
        let first = grid.sample[0].cell(column);
        let is_only = matches!(Variable::of(first), None | Some(Variable::Fade))
            && grid.sample.iter().all(|row| row.cell(column) == first);
        Self { column, wanted, only: is_only.then(|| first.to_owned()), seen: Vec::new() }
    }

    /// What the kept rows hold, as far as is known before they are read.
    pub(super) fn quantity(&self) -> Quantity {
        Quantity::named(self.wanted.or(self.only.as_deref()).unwrap_or("cloud"))
    }

    pub(super) fn keeps(&mut self, row: &Row) -> Result<bool, ReadError> {
        let name = row.cell(self.column);
        if let Some(known) = self.seen.iter().find(|known| known.0 == name) {
            return Ok(known.1);
        }
        let keeps = match (self.wanted, &self.only) {
            (Some(wanted), _) => values::is_same(name, wanted),
            (None, Some(_)) => true,
            (None, None) => Variable::of(name) == Some(Variable::TotalCloud),
        };
        if let Some(first) =
            self.seen.iter().find(|known| known.1 && keeps && !values::is_same(&known.0, name))
        {
            let cause = format!(
                "either {} or {} may be the variable to read",
                quoted(&first.0),
                quoted(name)
            );
            return Err(ReadError::new(cause).with_hint("name one with `value_column`"));
        } else if self.seen.len() < Self::REMEMBERED
            || keeps && self.seen.len() < 2 * Self::REMEMBERED
        {
            self.seen.push((name.to_owned(), keeps));
        }
        Ok(keeps)
    }

    /// The variable that was kept.
    pub(super) fn finish(self, notes: &mut Vec<Note>) -> Result<String, ReadError> {
        let names: Vec<_> = self.seen.iter().map(|known| known.0.as_str()).collect();
        let kinds: Vec<_> = names.iter().map(|name| Variable::of(name)).collect();
        values::choose(&names, &kinds, self.wanted, notes).map(|index| names[index].to_owned())
    }
}
