//! Reads a covering program in MPS format.

mod bounds;
mod fields;
mod parser;
mod program;
mod row;

use std::io::Read;

use super::{Lines, ReadError, unpack};
use crate::Problem;
use parser::Parser;

/// Reads a 0-1 covering program in fixed or free MPS format. The form is found from the file.
///
/// Rows are of type `G` with no negative coefficient, or of type `L` with no positive one; a limit
/// that every selection meets is passed over. The file may come in gzip or ZIP. The objective is
/// minimised and has no negative cost. Every column is a 0-1 variable; one that its bounds fix
/// becomes a required or an excluded site. Numbers mean the decimals written.
///
/// ```
/// let file = "\
/// NAME example
/// ROWS
///  N cost
///  G need
/// COLUMNS
///  a cost 3 need 2
///  b cost 4 need 3
/// RHS
///  rhs need 3
/// BOUNDS
///  BV bnd a
///  BV bnd b
/// ENDATA";
/// let problem = site_diversity::io::read_mps(file.as_bytes())?;
/// assert_eq!(problem.site_names(), ["a", "b"]);
/// assert!(problem.is_feasible(&[1])? && !problem.is_feasible(&[0])?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, is malformed, passes the [`limits`](crate::limits), or holds a
/// model of another kind. The error then names the row or column and the reason.
pub fn read_mps(reader: impl Read) -> Result<Problem, ReadError> {
    let (mut lines, mut parser) = (Lines::new(unpack(reader)?), Parser::default());
    loop {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line()? else { return parser.finish() };
        if !parser.has_started() {
            refuse_lp(line)?;
        }
        parser.read(number, line).map_err(|cause| ReadError::new(cause).at_line(number))?;
    }
}

/// Refuses a model in LP format, which starts with a comment after `\` or with its direction.
pub(super) fn refuse_lp(first_line: &str) -> Result<(), ReadError> {
    let first = first_line.trim_start();
    let mut words = first.split_whitespace();
    let is_direction = words.next().is_some_and(|word| {
        let directions =
            ["minimize", "minimise", "maximize", "maximise", "min", "max", "min:", "max:"];
        directions.iter().any(|known| word.eq_ignore_ascii_case(known))
    });
    let is_objective = is_direction && (words.next().is_none() || first.contains(':'));
    if is_objective
        || ["\\ ", "\\*", "\\Problem", "\\ENCODING", "/* Objective"]
            .iter()
            .any(|start| first.starts_with(start))
    {
        let error = ReadError::new("the file is a model in LP format, which is not read");
        return Err(error.with_hint("have the solver write it as MPS"));
    }
    Ok(())
}
