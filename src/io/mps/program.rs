//! Collects the rows and columns of an MPS file, and refuses what a covering program cannot hold.

use std::collections::HashMap;

use super::bounds::{Bounds, Choice};
use super::fields::Signed;
use super::row::{Cover, Kind, Row, refusal};
use crate::io::{ReadError, quoted};
use crate::limits::{MAX_CELLS, MAX_PERIODS, MAX_SITES};
use crate::{CoveringProgram, Decimal, Error, Problem};

#[derive(Debug)]
struct Column {
    name: String,
    cost: Decimal,
    bounds: Bounds,
    /// The line of its last bound, or else of its first entry.
    line: usize,
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    /// The row that `OBJNAME` makes the objective.
    pub(super) objective_name: Option<String>,
    has_objective: bool,
    constraints: usize,
    rows: Vec<Row>,
    columns: Vec<Column>,
    row_index: HashMap<String, usize>,
    column_index: HashMap<String, usize>,
}

fn within(what: &'static str, count: usize, limit: usize) -> Result<(), String> {
    Error::check_limit(what, count, limit).map_err(|error| error.to_string())
}

impl Draft {
    pub(super) fn row(&self, name: &str) -> Result<usize, String> {
        self.row_index
            .get(name)
            .copied()
            .ok_or_else(|| format!("row {} is not in ROWS", quoted(name)))
    }

    pub(super) fn column(&self, name: &str) -> Result<usize, String> {
        let index = self.column_index.get(name).copied();
        index.ok_or_else(|| format!("column {} is not in COLUMNS", quoted(name)))
    }

    pub(super) fn add_row(&mut self, code: &str, name: &str, line: usize) -> Result<(), String> {
        let wanted = self.objective_name.as_ref().is_none_or(|objective| objective == name);
        let kind = match code {
            "N" | "n" if wanted && !self.has_objective => Kind::Objective,
            "N" | "n" => Kind::Unconstrained,
            "G" | "g" => Kind::AtLeast,
            "L" | "l" => Kind::AtMost,
            "E" | "e" => Kind::Equal,
            _ => {
                return Err(format!(
                    "row {} has the type {}, not N, G, L or E",
                    quoted(name),
                    quoted(code)
                ));
            }
        };
        if self.row_index.insert(name.to_owned(), self.rows.len()).is_some() {
            return Err(format!("row {} is listed twice", quoted(name)));
        }
        self.has_objective |= kind == Kind::Objective;
        self.constraints += usize::from(!matches!(kind, Kind::Objective | Kind::Unconstrained));
        self.rows.push(Row::new(name, kind, line));
        within("rows", self.constraints.max(self.rows.len() - self.constraints), MAX_PERIODS)
    }

    /// Makes `name` the column that entries go to. `integer` says whether markers enclose it.
    pub(super) fn enter_column(
        &mut self,
        name: &str,
        integer: bool,
        after_marker: bool,
        line: usize,
    ) -> Result<(), String> {
        if !after_marker && self.columns.last().is_some_and(|column| column.name == name) {
            return Ok(());
        }
        if self.column_index.insert(name.to_owned(), self.columns.len()).is_some() {
            return Err(format!(
                "column {} is listed twice; its lines must be together",
                quoted(name)
            ));
        }
        let (name, bounds) = (name.to_owned(), Bounds::new(integer));
        self.columns.push(Column { name, cost: Decimal::ZERO, bounds, line });
        within("columns", self.columns.len(), MAX_SITES)?;
        within("cells", self.columns.len().saturating_mul(self.constraints), MAX_CELLS)
    }

    /// Adds an entry to the column entered last.
    pub(super) fn add_entry(&mut self, row: &str, text: &str, line: usize) -> Result<(), String> {
        let (index, last) = (self.row(row)?, self.columns.len() - 1);
        let (entry, column) = (&mut self.rows[index], &mut self.columns[last]);
        let name = || quoted(&column.name);
        let value = Signed::parse(text).map_err(|cause| {
            format!("column {}, row {}: {}: {cause}", name(), quoted(row), quoted(text))
        })?;
        if entry.last_column.replace(last) == Some(last) {
            return Err(format!("column {} has two entries in row {}", name(), quoted(row)));
        }
        match entry.kind {
            Kind::Unconstrained => {}
            Kind::Objective if value.negative => {
                return Err(refusal(format!(
                    "column {} has the negative cost -{}",
                    name(),
                    value.size
                )));
            }
            Kind::Objective => column.cost = value.size,
            _ => entry.add(last, &column.name, value, line),
        }
        Ok(())
    }

    pub(super) fn set_right_side(&mut self, row: &str, text: &str) -> Result<(), String> {
        let index = self.row(row)?;
        let (entry, row) = (&mut self.rows[index], quoted(row));
        let value = Signed::parse_limit(text)
            .map_err(|cause| format!("right-hand side of row {row}: {}: {cause}", quoted(text)))?;
        if entry.kind == Kind::Objective && !value.size.is_zero() {
            return Err(refusal(format!(
                "the objective row {row} has a constant term; take it out of RHS"
            )));
        } else if Signed::parse(text).is_err()
            && value.negative == (entry.kind == Kind::AtMost)
            && entry.kind != Kind::Unconstrained
        {
            return Err(format!("row {row} has an infinite right-hand side, which nothing meets"));
        }
        match entry.right_side.replace(value) {
            Some(_) => Err(format!("row {row} has two right-hand sides")),
            None => Ok(()),
        }
    }

    pub(super) fn set_range(&mut self, row: &str, text: &str, line: usize) -> Result<(), String> {
        let (index, row) = (self.row(row)?, quoted(row));
        let value = Signed::parse_limit(text)
            .map_err(|cause| format!("range of row {row}: {}: {cause}", quoted(text)))?;
        match self.rows[index].range.replace((value, line)) {
            Some(_) => Err(format!("row {row} has two ranges")),
            None => Ok(()),
        }
    }

    pub(super) fn set_bound(
        &mut self,
        code: &str,
        name: &str,
        value: &str,
        line: usize,
    ) -> Result<(), String> {
        let index = self.column(name)?;
        self.columns[index].line = line;
        self.columns[index]
            .bounds
            .set(code, value)
            .map_err(|rest| format!("column {} {rest}", quoted(name)))
    }

    pub(super) fn finish(mut self) -> Result<Problem, ReadError> {
        if !self.has_objective {
            let wanted = self.objective_name.map(|name| format!(" named {}", quoted(&name)));
            let wanted = wanted.unwrap_or_default();
            return Err(ReadError::new(format!(
                "there is no objective: ROWS has no N row{wanted}"
            )));
        }
        if self.columns.is_empty() {
            return Err(ReadError::new("there are no columns"));
        }
        self.rows.retain(|row| !matches!(row.kind, Kind::Objective | Kind::Unconstrained));
        let covers = self.rows.iter_mut().map(Row::cover).collect::<Result<Vec<_>, _>>()?;
        let mut once_is_enough = vec![true; self.columns.len()];
        for (gains, demand) in &covers {
            for (column, gain) in gains {
                once_is_enough[*column] &= gain >= demand || gain.is_zero();
            }
        }
        let (mut required, mut excluded) = (Vec::new(), Vec::new());
        for (index, Column { name, bounds, line, .. }) in self.columns.iter().enumerate() {
            match bounds.choice(once_is_enough[index]) {
                Ok(Choice::Free) => {}
                Ok(Choice::Required) => required.push(index),
                Ok(Choice::Excluded) => excluded.push(index),
                Err(rest) => {
                    let cause = refusal(format!("column {} {rest}", quoted(name)));
                    return Err(ReadError::new(cause).at_line(*line));
                }
            }
        }
        Ok(Problem {
            required: required.into(),
            excluded: excluded.into(),
            ..self.program(covers)?.into()
        })
    }

    fn program(self, covers: Vec<Cover>) -> Result<CoveringProgram, Error> {
        let mut program = CoveringProgram::new(self.columns.iter().map(|column| &column.name))?;
        if self.columns.iter().any(|column| column.cost != Decimal::ONE) {
            program = program.with_costs(self.columns.iter().map(|column| &column.cost))?;
        }
        for (row, (gains, demand)) in self.rows.into_iter().zip(covers) {
            program = program.with_row(row.name, gains, demand)?;
        }
        Ok(program)
    }
}
