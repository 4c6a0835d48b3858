//! Writes a problem for other solvers, in MPS or LP format.

mod mission;
mod names;
mod program;
mod requirements;
pub(super) mod rules;
pub(super) mod samples;

use std::io::{self, BufWriter, Write};

use crate::Problem;
use names::Format;
use program::{Column, Number, OBJECTIVE, Program};

/// Lines of an LP file are wrapped once they pass this length, as some readers need.
const LP_WIDTH: usize = 80;

/// Writes the problem as a 0-1 program in free MPS format.
///
/// | Model | Rows |
/// | --- | --- |
/// | Covering program | As given, with every digit. |
/// | Outage table | In each period, the sum of `-ln(outage)` reaches `-ln(1 - target)`, with every digit of an `f64`. A site that is never out gains the whole demand, and under a target of 100% no other site gains anything. |
/// | Record | Equal samples are merged. Each needs its clear sites or its slack `out.N`, and each period caps its samples that use a slack. |
/// | Mission | Time is cut into pieces with the same sites in contact, and a buffer is carried through them. |
///
/// Each satellite has its own copy of the periods. Rule `N` has the rows `rule.N.1` and so on.
/// `docs/exchange.md` says how each kind of rule is written.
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
/// If `writer` fails. Before anything is written: with [`io::ErrorKind::Unsupported`] for a condition,
/// and for M of N, capacities or a mean on a table, which are not linear; with
/// [`io::ErrorKind::FileTooLarge`] if a least distance, or the loss of sites on a record, needs over 50
/// million coefficients.
pub fn write_mps(problem: &Problem, writer: impl Write) -> io::Result<()> {
    let (program, out) = (Program::new(problem, Format::Mps)?, &mut BufWriter::new(writer));
    program.write_comments('*', out)?;
    writeln!(out, "NAME          site_diversity\nROWS\n N  {OBJECTIVE}")?;
    for row in program.rows() {
        writeln!(out, " {}  {}", if row.is_limit { 'L' } else { 'G' }, row.name)?;
    }

    // Short names stand where fixed form has them, for readers that guess the form line by line.
    writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
    let last_integer = program.columns().take_while(|&column| program.is_integer(column)).last();
    program.by_column(|column, entries| {
        let name = program.column_name(column);
        if let Some(cost) = program.cost(column) {
            writeln!(out, "    {name:8}  {OBJECTIVE:8}  {cost}")?;
        }
        for (row, value) in entries {
            writeln!(out, "    {name:8}  {row:8}  {value}")?;
        }
        if Some(column) == last_integer {
            writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        }
        Ok(())
    })?;
    writeln!(out, "RHS")?;
    for row in program.rows() {
        writeln!(out, "    RHS       {:8}  {}", row.name, row.side)?;
    }
    writeln!(out, "BOUNDS")?;
    for column in program.columns().filter(|column| !matches!(column, Column::Lost(_))) {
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
    let costs = program.columns().map_while(|column| Some((column, program.cost(column)?)));
    write_sum(&program, OBJECTIVE, &Vec::from_iter(costs), out)?;
    writeln!(out, "\nSubject To")?;
    for row in program.rows() {
        write_sum(&program, &row.name, &row.terms, out)?;
        writeln!(out, " {} {}", if row.is_limit { "<=" } else { ">=" }, row.side)?;
    }

    // A fixed site is a general integer, since some readers reset the bounds of a binary.
    writeln!(out, "Bounds")?;
    for column in program.columns() {
        match program.fixed_value(column) {
            Some(value) => writeln!(out, " {} = {value}", program.column_name(column))?,
            None if program.is_integer(column) || matches!(column, Column::Lost(_)) => {}
            None => writeln!(out, " 0 <= {} <= 1", program.column_name(column))?,
        }
    }
    for (heading, fixed) in [("Binaries", false), ("Generals", true)] {
        let integers = program.columns().filter(|&column| program.is_integer(column));
        let sites = integers.filter(|&column| program.fixed_value(column).is_some() == fixed);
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
    terms: &[(Column, Number)],
    out: &mut impl Write,
) -> io::Result<()> {
    // The format has no empty sum.
    let ((column, value), rest) =
        terms.split_first().unwrap_or((&(Column::Site(0), Number::Whole(0)), &[]));
    let mut line = format!(" {label}: {value} {}", program.column_name(*column));
    for (column, value) in rest {
        if line.len() > LP_WIDTH {
            writeln!(out, "{line}")?;
            line = "  ".to_owned();
        }
        let value = value.to_string();
        let (sign, size) = value.strip_prefix('-').map_or(('+', &*value), |size| ('-', size));
        line += &format!(" {sign} {size} {}", program.column_name(*column));
    }
    write!(out, "{line}")
}
