//! Reads a covering program in MPS format.

mod bounds;
mod fields;
mod model;
mod parser;

use std::io::Read;

use super::{Lines, ReadError};
use crate::Problem;
use parser::Parser;

/// Reads a 0-1 covering program in fixed or free MPS format. The form is found from the file.
///
/// Rows are of type `G` with no negative coefficient, or of type `L` with no positive one. The
/// objective is minimised and has no negative cost. Every column is a 0-1 variable; one that its
/// bounds fix becomes a required or an excluded site. Numbers mean the decimals written.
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
    let (mut lines, mut parser) = (Lines::new(reader), Parser::default());
    loop {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line()? else { return parser.finish() };
        parser.read(number, line).map_err(|cause| ReadError::new(cause).at_line(number))?;
    }
}
