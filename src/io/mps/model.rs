//! Collects the rows and columns of an MPS file, and refuses what a covering program cannot hold.

use std::collections::HashMap;

use super::bounds::{Bounds, Choice};
use super::fields::Signed;
use crate::io::ReadError;
use crate::limits::{MAX_CELLS, MAX_PERIODS, MAX_SITES};
use crate::{CoveringProgram, Decimal, Error, Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Objective,
    /// A further `N` row, which by the format's rules constrains nothing.
    Unconstrained,
    AtLeast,
    /// Held negated, as an `AtLeast` row.
    AtMost,
}

#[derive(Debug)]
struct Row {
    name: String,
    kind: Kind,
    gains: Vec<(usize, Decimal)>,
    /// The last column with an entry here, zeros included.
    last_column: Option<usize>,
    demand: Option<Decimal>,
}

#[derive(Debug)]
struct Column {
    name: String,
    cost: Decimal,
    bounds: Bounds,
    /// The line of its last bound, or else of its first entry.
    line: usize,
}

#[derive(Debug, Default)]
pub(super) struct Model {
    /// The row that `OBJNAME` makes the objective.
    pub(super) objective_name: Option<String>,
    has_objective: bool,
    constraints: usize,
    rows: Vec<Row>,
    columns: Vec<Column>,
    row_index: HashMap<String, usize>,
    column_index: HashMap<String, usize>,
}

/// The message for a valid model of another kind.
pub(super) fn refusal(reason: impl AsRef<str>) -> String {
    format!("not a 0-1 covering program: {}", reason.as_ref())
}

fn within(what: &'static str, count: usize, limit: usize) -> Result<(), String> {
    Error::check_limit(what, count, limit).map_err(|error| error.to_string())
}

impl Model {
    pub(super) fn row(&self, name: &str) -> Result<usize, String> {
        self.row_index.get(name).copied().ok_or_else(|| format!("row {name:?} is not in ROWS"))
    }

    pub(super) fn column(&self, name: &str) -> Result<usize, String> {
        let index = self.column_index.get(name).copied();
        index.ok_or_else(|| format!("column {name:?} is not in COLUMNS"))
    }

    pub(super) fn add_row(&mut self, code: &str, name: &str) -> Result<(), String> {
        let wanted = self.objective_name.as_ref().is_none_or(|objective| objective == name);
        let kind = match code {
            "N" | "n" if wanted && !self.has_objective => Kind::Objective,
            "N" | "n" => Kind::Unconstrained,
            "G" | "g" => Kind::AtLeast,
            "L" | "l" => Kind::AtMost,
            "E" | "e" => return Err(refusal(format!("row {name:?} is an equation"))),
            _ => return Err(format!("row {name:?} has the type {code:?}, not N, G, L or E")),
        };
        if self.row_index.insert(name.to_owned(), self.rows.len()).is_some() {
            return Err(format!("row {name:?} is listed twice"));
        }
        self.has_objective |= kind == Kind::Objective;
        self.constraints += usize::from(matches!(kind, Kind::AtLeast | Kind::AtMost));
        let name = name.to_owned();
        self.rows.push(Row { name, kind, gains: Vec::new(), last_column: None, demand: None });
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
            return Err(format!("column {name:?} is listed twice; its lines must be together"));
        }
        let (name, bounds) = (name.to_owned(), Bounds::new(integer));
        self.columns.push(Column { name, cost: Decimal::ZERO, bounds, line });
        within("columns", self.columns.len(), MAX_SITES)?;
        within("cells", self.columns.len().saturating_mul(self.constraints), MAX_CELLS)
    }

    /// Adds an entry to the column entered last.
    pub(super) fn add_entry(&mut self, row: &str, text: &str) -> Result<(), String> {
        let (index, last) = (self.row(row)?, self.columns.len() - 1);
        let (entry, column) = (&mut self.rows[index], &mut self.columns[last]);
        let name = &column.name;
        let value = Signed::parse(text)
            .map_err(|cause| format!("column {name:?}, row {row:?}: {text:?}: {cause}"))?;
        if entry.last_column.replace(last) == Some(last) {
            return Err(format!("column {name:?} has two entries in row {row:?}"));
        }
        match (entry.kind, value.non_negative(entry.kind == Kind::AtMost)) {
            (Kind::Unconstrained, _) => {}
            (Kind::Objective, Some(cost)) => column.cost = cost,
            (_, Some(gain)) => entry.gains.push((last, gain)),
            (Kind::Objective, None) => {
                return Err(refusal(format!("column {name:?} has the negative cost {text}")));
            }
            (Kind::AtLeast, None) => {
                return Err(refusal(format!(
                    "row {row:?} has the negative coefficient {text} for column {name:?}"
                )));
            }
            (Kind::AtMost, None) => {
                return Err(refusal(format!(
                    "row {row:?} is an upper limit (type L), with the positive coefficient \
                     {text} for column {name:?}"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn set_right_side(&mut self, row: &str, text: &str) -> Result<(), String> {
        let index = self.row(row)?;
        let entry = &mut self.rows[index];
        let value = Signed::parse(text)
            .map_err(|cause| format!("right-hand side of row {row:?}: {text:?}: {cause}"))?;
        if entry.kind == Kind::Objective && !value.size.is_zero() {
            return Err(refusal(format!(
                "the objective row {row:?} has a constant term; take it out of RHS"
            )));
        }
        // Every selection meets a negative demand, as it does a demand of zero.
        let demand = value.non_negative(entry.kind == Kind::AtMost).unwrap_or_default();
        match entry.demand.replace(demand) {
            Some(_) => Err(format!("row {row:?} has two right-hand sides")),
            None => Ok(()),
        }
    }

    pub(super) fn set_range(&self, row: &str) -> Result<(), String> {
        match self.rows[self.row(row)?].kind {
            Kind::Objective | Kind::Unconstrained => Ok(()),
            _ => Err(refusal(format!("row {row:?} has a range, which limits it on both sides"))),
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
            .map_err(|rest| format!("column {name:?} {rest}"))
    }

    pub(super) fn finish(mut self) -> Result<Problem, ReadError> {
        if !self.has_objective {
            let wanted = self.objective_name.map(|name| format!(" named {name:?}"));
            let wanted = wanted.unwrap_or_default();
            return Err(ReadError::new(format!(
                "there is no objective: ROWS has no N row{wanted}"
            )));
        }
        if self.columns.is_empty() {
            return Err(ReadError::new("there are no columns"));
        }
        self.rows.retain(|row| matches!(row.kind, Kind::AtLeast | Kind::AtMost));
        let mut once_is_enough = vec![true; self.columns.len()];
        for row in &self.rows {
            for (column, gain) in &row.gains {
                let meets = row.demand.as_ref().is_none_or(|demand| gain >= demand);
                once_is_enough[*column] &= meets || gain.is_zero();
            }
        }
        let (mut required, mut excluded) = (Vec::new(), Vec::new());
        for (index, Column { name, bounds, line, .. }) in self.columns.iter().enumerate() {
            match bounds.choice(once_is_enough[index]) {
                Ok(Choice::Free) => {}
                Ok(Choice::Required) => required.push(index),
                Ok(Choice::Excluded) => excluded.push(index),
                Err(rest) => {
                    let cause = refusal(format!("column {name:?} {rest}"));
                    return Err(ReadError::new(cause).at_line(*line));
                }
            }
        }
        Ok(Problem { required, excluded, ..self.program()?.into() })
    }

    fn program(self) -> Result<CoveringProgram, Error> {
        let mut program = CoveringProgram::new(self.columns.iter().map(|column| &column.name))?;
        if self.columns.iter().any(|column| column.cost != Decimal::ONE) {
            program = program.with_costs(self.columns.iter().map(|column| &column.cost))?;
        }
        for row in self.rows {
            program = program.with_row(row.name, row.gains, row.demand.unwrap_or_default())?;
        }
        Ok(program)
    }
}
