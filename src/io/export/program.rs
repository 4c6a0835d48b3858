//! A problem as a linear 0-1 program, read by row or by column.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use super::names::{self, Format, write_comment};
use super::rules;
use super::samples::Patterns;
use crate::model::Row;
use crate::{Decimal, Problem, Signed};

/// The name of the objective row.
pub(super) const OBJECTIVE: &str = "cost";

/// A rule's whole numbers are scaled down to so many digits before the point, which solvers take.
const MOST_DIGITS: u32 = 9;

/// A variable. Each kind is numbered from 0, and in a file they come in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Site(u32),
    /// Whether a satellite's buffer is full at the end of a piece of time.
    Full(u32),
    /// Whether the link is down in the samples of one pattern.
    Out(u32),
    /// Whether the link to any of several satellites is down.
    Any(u32),
    /// A part of the gains that a loss takes away. It has no upper bound.
    Lost(u32),
    /// The share of that buffer that is used then.
    Level(u32),
    /// The share of the piece's data that is lost.
    Spilt(u32),
}

/// A coefficient or a right-hand side. The first two kinds take little room.
#[derive(Debug, Clone)]
pub(super) enum Number {
    Whole(i64),
    Float(f64),
    Exact(Box<Signed>),
}

impl From<Decimal> for Number {
    fn from(value: Decimal) -> Self {
        Self::Exact(Box::new(value.into()))
    }
}

impl Number {
    pub(super) fn negated(&self) -> Self {
        match self {
            Self::Whole(value) => Self::Whole(-value),
            Self::Float(value) => Self::Float(-value),
            Self::Exact(value) => {
                Self::Exact(Signed::new(!value.is_negative(), value.magnitude().clone()).into())
            }
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(value) => value.fmt(f),
            // The logarithms here are finite, so the conversion cannot fail.
            Self::Float(value) => {
                Signed::new(*value < 0.0, value.abs().try_into().unwrap_or_default()).fmt(f)
            }
            Self::Exact(value) => value.fmt(f),
        }
    }
}

/// The sum of the terms is at least the side, or for a limit at most.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub(super) name: String,
    /// By rising column, and none is zero.
    pub(super) terms: Vec<(Column, Number)>,
    pub(super) is_limit: bool,
    pub(super) side: Number,
}

/// Its rows are those of the requirements, one for each pattern, and those of the side rules.
#[derive(Debug)]
pub(super) struct Program<'a> {
    pub(super) problem: &'a Problem,
    /// The names of the sites and of the requirements, as the problem has them.
    originals: Vec<String>,
    /// The same, made valid. None has a dot, as all other names do.
    pub(super) names: Vec<String>,
    pub(super) requirements: Vec<Constraint>,
    /// Their rows are made when they are asked for, as they hold most of a record.
    pub(super) patterns: Patterns,
    rules: Vec<Constraint>,
    /// How many columns of these kinds there are. Each level has its spilt share.
    pub(super) any_columns: u32,
    pub(super) lost_columns: u32,
    pub(super) full_columns: u32,
    pub(super) level_columns: u32,
}

impl<'a> Program<'a> {
    pub(super) fn new(problem: &'a Problem, format: Format) -> io::Result<Self> {
        rules::check_linear(problem)?;
        let mut rules = Vec::new();
        for own in rules::rows(problem)?.chunk_by(|a, b| a.rule == b.rule) {
            let name = |part| format!("rule.{}.{part}", own[0].rule + 1);
            rules.extend((1..).zip(own).map(|(part, stated)| rule(name(part), &stated.row)));
        }
        let mut originals = problem.site_names().to_vec();
        originals.extend((0..problem.rows()).map(|row| problem.row_name(row)));
        let mut program = Self {
            problem,
            names: names::distinct(originals.iter(), format),
            originals,
            requirements: Vec::new(),
            patterns: Patterns::new(problem.sites().len()),
            rules,
            any_columns: 0,
            lost_columns: 0,
            full_columns: 0,
            level_columns: 0,
        };
        program.add_requirements()?;
        Ok(program)
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        let (sites, patterns) =
            (self.problem.sites().len() as u32, self.patterns.list.len() as u32);
        ((0..sites).map(Column::Site).chain((0..self.full_columns).map(Column::Full)))
            .chain((0..patterns).map(Column::Out))
            .chain((0..self.any_columns).map(Column::Any))
            .chain((0..self.lost_columns).map(Column::Lost))
            .chain((0..self.level_columns).map(Column::Level))
            .chain((0..self.level_columns).map(Column::Spilt))
    }

    /// The slack of a sample that needs only one clear site is whole by itself.
    pub(super) fn is_integer(&self, column: Column) -> bool {
        match column {
            Column::Site(_) | Column::Full(_) => true,
            Column::Out(_) => self.problem.link().demand > 1,
            Column::Any(_) | Column::Lost(_) | Column::Level(_) | Column::Spilt(_) => false,
        }
    }

    pub(super) fn column_name(&self, column: Column) -> Cow<'_, str> {
        match column {
            Column::Site(site) => self.names[site as usize].as_str().into(),
            Column::Out(number) => format!("out.{}", number + 1).into(),
            Column::Full(number) => format!("full.{}", number + 1).into(),
            Column::Level(number) => format!("level.{}", number + 1).into(),
            Column::Spilt(number) => format!("spilt.{}", number + 1).into(),
            Column::Any(number) => format!("any.{}", number + 1).into(),
            Column::Lost(number) => format!("lost.{}", number + 1).into(),
        }
    }

    /// The cost of a site's column.
    pub(super) fn cost(&self, column: Column) -> Option<Number> {
        let (Column::Site(site), sites) = (column, self.problem.sites()) else { return None };
        Some(sites.amount(sites.units[site as usize]).into())
    }

    /// 1 for a required site and 0 for an excluded one.
    pub(super) fn fixed_value(&self, column: Column) -> Option<u8> {
        let Column::Site(site) = column else { return None };
        let (required, excluded) = (&self.problem.required, &self.problem.excluded);
        required.has(site as usize).then_some(1).or(excluded.has(site as usize).then_some(0))
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Cow<'_, Constraint>> {
        let samples = (0..self.patterns.list.len()).map(|pattern| Cow::Owned(self.sample(pattern)));
        (self.requirements.iter().map(Cow::Borrowed).chain(samples))
            .chain(self.rules.iter().map(Cow::Borrowed))
    }

    /// The clear sites carry the demand, or else the pattern's slack does.
    fn sample(&self, pattern: usize) -> Constraint {
        let side = Number::Whole(self.problem.link().demand as i64);
        let carried = |site| Some((Column::Site(site as u32), self.carried(pattern, site)?));
        let mut terms: Vec<_> = (0..self.problem.sites().len()).filter_map(carried).collect();
        terms.push((Column::Out(pattern as u32), side.clone()));
        Constraint { name: sample_name(pattern), terms, is_limit: false, side }
    }

    fn carried(&self, pattern: usize, site: usize) -> Option<Number> {
        let carries = self.problem.link().carries(site);
        (carries > 0 && self.patterns.list[pattern].is_clear(site))
            .then_some(Number::Whole(carries as i64))
    }

    /// Gives `visit` each column in turn, with its coefficients and the names of their rows.
    pub(super) fn by_column(
        &self,
        mut visit: impl FnMut(
            Column,
            &mut dyn Iterator<Item = (Cow<'_, str>, Number)>,
        ) -> io::Result<()>,
    ) -> io::Result<()> {
        let [requirements, rules] =
            [&self.requirements, &self.rules].map(|rows| Transposed::new(rows));
        for column in self.columns() {
            let patterns = match column {
                Column::Site(_) => 0..self.patterns.list.len(),
                Column::Out(own) => own as usize..own as usize + 1,
                _ => 0..0,
            };
            let in_sample = |pattern| {
                let value = match column {
                    Column::Site(site) => self.carried(pattern, site as usize)?,
                    _ => Number::Whole(self.problem.link().demand as i64),
                };
                Some((sample_name(pattern).into(), value))
            };
            let samples = patterns.filter_map(in_sample);
            visit(column, &mut requirements.of(column).chain(samples).chain(rules.of(column)))?;
        }
        Ok(())
    }

    /// Says what the program is and which names were changed, in lines that start with `mark`.
    pub(super) fn write_comments(&self, mark: char, out: &mut impl Write) -> io::Result<()> {
        let meaning = match (self.problem.table(), self.problem.record()) {
            _ if self.problem.mission().is_some() => {
                "A piece of time needs a site in contact or out.N; periods cap the data lost."
            }
            (Some(_), _) => "In each period, the sum of -ln(outage) reaches -ln(1 - target).",
            (_, Some(_)) => "Equal samples need their clear sites or out.N; periods cap outages.",
            _ => "The chosen columns must cover every row.",
        };
        writeln!(out, "{mark} Written by site-diversity. {meaning}")?;
        for (index, (original, name)) in self.originals.iter().zip(&self.names).enumerate() {
            if original != name {
                let kind = if index < self.problem.sites().len() { "Column" } else { "Row" };
                write_comment(mark, &format!("{kind} {name} is {original:?}"), out)?;
            }
        }
        for (number, rule) in (1..).zip(self.problem.rules()) {
            write_comment(mark, &format!("Rule {number} is {:?}", rule.to_string()), out)?;
        }
        Ok(())
    }
}

fn sample_name(pattern: usize) -> String {
    format!("sample.{}", pattern + 1)
}

/// A side rule's row. One with no coefficient above zero is turned round into a limit.
fn rule(name: String, row: &Row) -> Constraint {
    let is_limit = row.terms().all(|term| term.1 < 0) && row.least() <= 0;
    let exponent = -((row.largest().ilog10() + 1).saturating_sub(MOST_DIGITS) as i32);
    let number = |value: i128| match i64::try_from(if is_limit { -value } else { value }) {
        Ok(whole) if exponent == 0 => Number::Whole(whole),
        _ => {
            let size = Decimal::from_parts(value.unsigned_abs().into(), exponent);
            Number::Exact(Signed::new((value < 0) != is_limit, size).into())
        }
    };
    let terms = row.terms().map(|(site, value)| (Column::Site(site as u32), number(value)));
    Constraint { name, terms: terms.collect(), is_limit, side: number(row.least()) }
}

/// Some rows, by column.
struct Transposed<'a> {
    rows: &'a [Constraint],
    /// Each term's column, its row and its place there, in that order.
    entries: Vec<(Column, u32, u32)>,
}

impl<'a> Transposed<'a> {
    fn new(rows: &'a [Constraint]) -> Self {
        let mut entries = Vec::new();
        for (number, row) in (0..).zip(rows) {
            entries.extend((0..).zip(&row.terms).map(|(place, term)| (term.0, number, place)));
        }
        entries.sort_unstable();
        Self { rows, entries }
    }

    fn of(&self, column: Column) -> impl Iterator<Item = (Cow<'a, str>, Number)> {
        let first = self.entries.partition_point(|entry| entry.0 < column);
        let own = self.entries[first..].iter().take_while(move |entry| entry.0 == column);
        own.map(|&(_, row, place)| {
            let row: &'a Constraint = &self.rows[row as usize];
            (row.name.as_str().into(), row.terms[place as usize].1.clone())
        })
    }
}
