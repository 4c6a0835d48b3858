//! Writes a problem for other solvers, in MPS or LP format.

mod names;
mod program;
pub(super) mod rules;
pub(super) mod samples;

use std::io::{self, BufWriter, Write};

use crate::{Decimal, Problem};
use names::Format;
use program::{OBJECTIVE, Program};

/// Lines of an LP file are wrapped once they pass this length, as some readers need.
const LP_WIDTH: usize = 80;

/// Writes the problem as a 0-1 program in free MPS format.
///
/// | Model | Rows |
/// | --- | --- |
/// | Covering program | As given, with every digit. |
/// | Outage table | In each period, the sum of `-ln(outage)` reaches `-ln(1 - target)`, with every digit of an `f64`. A site that is never out gains the whole demand, and under a target of 100% no other site gains anything. |
/// | Record | Equal samples are merged. Each needs its clear sites or its slack `out.N`, and each period caps its samples that use a slack. |
///
/// Each satellite has its own copy of the periods. Rule `N` has the rows `rule.N.1` and so on: one
/// for a count, and for a least distance, one for each of some sets of sites that are all too close.
///
/// Logarithms are rounded, so a table's demands are lowered by two parts in 10^15, which keeps
/// exact ties feasible. A selection that misses by less than that, or by less than the other
/// solver's tolerance, passes there too: check it with [`Problem::is_feasible`].
///
/// Required and excluded sites are fixed by bounds. Names that some reader would not take are
/// changed and kept distinct, and comments at the top give the originals.
///
/// ```
/// use site_diversity::{OutageTable, io};
///
/// let table = OutageTable::from_rows([("La Palma", [0.1]), ("La_Palma", [0.5])])?;
/// let mut file = Vec::new();
/// io::write_mps(&table.problem(0.9)?, &mut file)?;
/// assert_eq!(io::read_mps(&file[..])?.site_names(), ["La_Palma_2", "La_Palma"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `writer` fails. Before anything is written: with [`io::ErrorKind::Unsupported`] for M of N on
/// a table, which is not linear; with [`io::ErrorKind::FileTooLarge`] if a least distance needs over
/// 50 million coefficients.
pub fn write_mps(problem: &Problem, writer: impl Write) -> io::Result<()> {
    let (program, out) = (Program::new(problem, Format::Mps)?, &mut BufWriter::new(writer));
    program.write_comments('*', out)?;
    writeln!(out, "NAME          site_diversity\nROWS\n N  {OBJECTIVE}")?;
    for row in 0..program.rows() {
        let kind = if program.is_limit(row) { 'L' } else { 'G' };
        writeln!(out, " {kind}  {}", program.row_name(row))?;
    }

    // Short names stand where fixed form has them, for readers that guess the form line by line.
    writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
    for column in 0..program.columns() {
        let name = program.column_name(column);
        if column < program.sites {
            writeln!(out, "    {name:8}  {OBJECTIVE:8}  {}", program.cost(column))?;
        }
        for (row, value) in program.column(column) {
            writeln!(out, "    {name:8}  {:8}  {value}", program.row_name(row))?;
        }
        if column + 1 == program.integers() {
            writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        }
    }
    writeln!(out, "RHS")?;
    for row in 0..program.rows() {
        writeln!(out, "    RHS       {:8}  {}", program.row_name(row), program.right_side(row))?;
    }
    writeln!(out, "BOUNDS")?;
    for column in 0..program.columns() {
        let name = program.column_name(column);
        match program.fixed_value(column) {
            Some(value) => writeln!(out, " FX BND       {name:8}  {value}")?,
            None => writeln!(out, " UP BND       {name:8}  1")?,
        }
    }
    writeln!(out, "ENDATA")?;
    out.flush()
}

/// Writes the same program as [`write_mps`] does, in CPLEX LP format. A name that is one word
/// gets `x_` before it, so that no solver can take it for a keyword.
///
/// ```
/// use site_diversity::{CoveringProgram, io};
///
/// let program = CoveringProgram::new(["a", "b"])?.with_row("need", [(0, 2), (1, 3)], 3)?;
/// let mut file = Vec::new();
/// io::write_lp(&program.into(), &mut file)?;
/// assert!(String::from_utf8(file)?.contains(" x_need: 2 a + 3 b >= 3\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`write_mps`].
pub fn write_lp(problem: &Problem, writer: impl Write) -> io::Result<()> {
    let (program, out) = (Program::new(problem, Format::Lp)?, &mut BufWriter::new(writer));
    program.write_comments('\\', out)?;
    writeln!(out, "Minimize")?;
    let costs = (0..program.sites).map(|site| (site, program.cost(site)));
    write_sum(&program, OBJECTIVE, costs, out)?;
    writeln!(out, "\nSubject To")?;
    for row in 0..program.rows() {
        write_sum(&program, &program.row_name(row), program.row(row), out)?;
        let sense = if program.is_limit(row) { "<=" } else { ">=" };
        writeln!(out, " {sense} {}", program.right_side(row))?;
    }

    // A fixed site is a general integer, since some readers reset the bounds of a binary.
    writeln!(out, "Bounds")?;
    for column in 0..program.columns() {
        match program.fixed_value(column) {
            Some(value) => writeln!(out, " {} = {value}", program.column_name(column))?,
            None if column < program.integers() => {}
            None => writeln!(out, " 0 <= {} <= 1", program.column_name(column))?,
        }
    }
    for (heading, fixed) in [("Binaries", false), ("Generals", true)] {
        let sites =
            (0..program.integers()).filter(|&site| program.fixed_value(site).is_some() == fixed);
        for (count, site) in sites.enumerate() {
            if count == 0 {
                writeln!(out, "{heading}")?;
            }
            writeln!(out, " {}", program.column_name(site))?;
        }
    }
    writeln!(out, "End")?;
    out.flush()
}

/// Writes a labelled sum of terms, and leaves the last line open.
fn write_sum(
    program: &Program<'_>,
    label: &str,
    mut terms: impl Iterator<Item = (usize, Decimal)>,
    out: &mut impl Write,
) -> io::Result<()> {
    // The format has no empty sum.
    let (column, value) = terms.next().unwrap_or((0, Decimal::ZERO));
    let mut line = format!(" {label}: {value} {}", program.column_name(column));
    for (column, value) in terms {
        if line.len() > LP_WIDTH {
            writeln!(out, "{line}")?;
            line = "  ".to_owned();
        }
        line += &format!(" + {value} {}", program.column_name(column));
    }
    write!(out, "{line}")
}
