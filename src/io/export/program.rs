//! A problem as a linear 0-1 program, read by row or by column. A table's matrix is not copied.

use std::borrow::Cow;
use std::io::{self, Write};

use super::names::{self, Format, write_comment};
use super::rules::{self, Count};
use super::samples::{self, Pattern};
use crate::model::{Fraction, Goal};
use crate::{Decimal, Problem};

/// A table's demands are lowered by this share. It exceeds the rounding of the logarithms, so a
/// selection that meets its target with nothing to spare is feasible in the file too.
const TIE_MARGIN: f64 = 8.0 * f64::EPSILON;

/// The name of the objective row.
pub(super) const OBJECTIVE: &str = "cost";

/// The columns are the sites, and then a slack for each of a record's patterns.
#[derive(Debug)]
pub(super) struct Program<'a> {
    problem: &'a Problem,
    /// The names of the sites and of the targets' rows, as the problem has them.
    originals: Vec<String>,
    /// The same, made valid. None has a dot, as all other names do.
    names: Vec<String>,
    pub(super) sites: usize,
    patterns: Vec<Pattern>,
    counts: Vec<Count>,
    /// For each site, the counts that hold it.
    counted_in: Vec<Vec<usize>>,
}

/// The kinds of row, in the order in which they come.
enum Row<'a> {
    Target(usize),
    Sample(usize),
    Count(&'a Count),
}

type Entries<'a> = Box<dyn Iterator<Item = (usize, Decimal)> + 'a>;

impl<'a> Program<'a> {
    pub(super) fn new(problem: &'a Problem, format: Format) -> io::Result<Self> {
        let counts = rules::counts(problem)?;
        let mut originals = problem.site_names().to_vec();
        let sites = originals.len();
        originals.extend((0..problem.rows()).map(|row| problem.row_name(row)));
        let names = names::distinct(originals.iter(), format);
        let patterns = problem.record().map_or(Vec::new(), |data| samples::patterns(problem, data));
        let mut counted_in = vec![Vec::new(); sites];
        for (index, count) in counts.iter().enumerate() {
            count.sites.iter().for_each(|&site| counted_in[site].push(index));
        }
        Ok(Self { problem, originals, names, sites, patterns, counts, counted_in })
    }

    pub(super) fn columns(&self) -> usize {
        self.sites + self.patterns.len()
    }

    /// How many of the first columns are integers. The slack of a sample that needs only one
    /// clear site is whole by itself.
    pub(super) fn integers(&self) -> usize {
        if self.problem.min_clear() > 1 { self.columns() } else { self.sites }
    }

    pub(super) fn rows(&self) -> usize {
        self.first_count() + self.counts.len()
    }

    fn first_count(&self) -> usize {
        self.problem.rows() + self.patterns.len()
    }

    fn kind(&self, row: usize) -> Row<'_> {
        match (row.checked_sub(self.problem.rows()), row.checked_sub(self.first_count())) {
            (None, _) => Row::Target(row),
            (Some(pattern), None) => Row::Sample(pattern),
            (_, Some(count)) => Row::Count(&self.counts[count]),
        }
    }

    pub(super) fn column_name(&self, column: usize) -> Cow<'_, str> {
        match column.checked_sub(self.sites) {
            Some(pattern) => format!("out.{}", pattern + 1).into(),
            None => self.names[column].as_str().into(),
        }
    }

    pub(super) fn row_name(&self, row: usize) -> Cow<'_, str> {
        match self.kind(row) {
            Row::Target(row) => self.names[self.sites + row].as_str().into(),
            Row::Sample(pattern) => format!("sample.{}", pattern + 1).into(),
            Row::Count(count) => format!("rule.{}.{}", count.rule + 1, count.part + 1).into(),
        }
    }

    pub(super) fn cost(&self, site: usize) -> Decimal {
        self.problem.sites().amount(self.problem.sites().units[site])
    }

    /// 1 for a required site and 0 for an excluded one.
    pub(super) fn fixed_value(&self, site: usize) -> Option<u8> {
        let listed = |list: &[usize]| list.binary_search(&site).is_ok();
        listed(self.problem.required())
            .then_some(1)
            .or(listed(self.problem.excluded()).then_some(0))
    }

    /// Whether the row is an upper limit.
    pub(super) fn is_limit(&self, row: usize) -> bool {
        match self.kind(row) {
            Row::Target(_) => self.problem.record().is_some(),
            Row::Sample(_) => false,
            Row::Count(count) => count.is_limit,
        }
    }

    pub(super) fn right_side(&self, row: usize) -> Decimal {
        let problem = self.problem;
        match (self.kind(row), problem.program(), problem.record()) {
            (Row::Count(count), ..) => (count.number as u64).into(),
            (Row::Sample(_), ..) => self.min_clear(),
            (_, Some(program), _) => program.row(problem.row_period(row)).1.clone(),
            (.., Some(record)) => {
                let samples = record.sample_counts()[problem.row_period(row)];
                problem.goals[row].allowed_samples(samples).unsigned_abs().into()
            }
            _ => demand(&problem.goals[row]),
        }
    }

    fn min_clear(&self) -> Decimal {
        (self.problem.min_clear() as u64).into()
    }

    /// A row's non-zero coefficients, by column.
    pub(super) fn row(&self, row: usize) -> Entries<'_> {
        let one = |column| (column, Decimal::ONE);
        match self.kind(row) {
            Row::Target(_) => {
                let sites = (0..self.sites).filter_map(move |k| Some((k, self.gain(row, k)?)));
                let slacks = (self.sites..).zip(&self.patterns);
                Box::new(sites.chain(slacks.filter_map(move |(column, pattern)| {
                    Some((column, pattern.count(row)?.into()))
                })))
            }
            Row::Sample(index) => {
                let clear = (0..self.sites).filter(move |&k| self.patterns[index].is_clear(k));
                Box::new(clear.map(one).chain([(self.sites + index, self.min_clear())]))
            }
            Row::Count(count) => Box::new(count.sites.iter().copied().map(one)),
        }
    }

    /// A column's non-zero coefficients, by row.
    pub(super) fn column(&self, column: usize) -> Entries<'_> {
        let targets = self.problem.rows();
        if let Some(index) = column.checked_sub(self.sites) {
            let counts = self.patterns[index].counts.iter().map(|&(row, n)| (row, n.into()));
            return Box::new(counts.chain([(targets + index, self.min_clear())]));
        }
        let gains = (0..targets).filter_map(move |row| Some((row, self.gain(row, column)?)));
        let samples = (targets..).zip(&self.patterns);
        let samples = samples.filter_map(move |(row, it)| it.is_clear(column).then_some(row));
        let counts = self.counted_in[column].iter().map(|index| self.first_count() + index);
        Box::new(gains.chain(samples.chain(counts).map(|row| (row, Decimal::ONE))))
    }

    /// A site's coefficient in a target's row, unless it is zero.
    fn gain(&self, row: usize, site: usize) -> Option<Decimal> {
        let (problem, period) = (self.problem, self.problem.row_period(row));
        let gain = if let Some(table) = problem.table() {
            log_gain(&table.cell(site, period), &problem.goals[row])
        } else {
            let gains = problem.program()?.row(period).0;
            gains[gains.binary_search_by_key(&site, |entry| entry.0).ok()?].1.clone()
        };
        (problem.serves(row, site) && !gain.is_zero()).then_some(gain)
    }

    /// Says what the program is and which names were changed, in lines that start with `mark`.
    pub(super) fn write_comments(&self, mark: char, out: &mut impl Write) -> io::Result<()> {
        let meaning = match (self.problem.table(), self.problem.record()) {
            (Some(_), _) => "In each period, the sum of -ln(outage) reaches -ln(1 - target).",
            (_, Some(_)) => "Equal samples need their clear sites or out.N; periods cap outages.",
            _ => "The chosen columns must cover every row.",
        };
        writeln!(out, "{mark} Written by site-diversity. {meaning}")?;
        for (index, (original, name)) in self.originals.iter().zip(&self.names).enumerate() {
            if original != name {
                let kind = if index < self.sites { "Column" } else { "Row" };
                write_comment(mark, &format!("{kind} {name} is {original:?}"), out)?;
            }
        }
        for (number, rule) in (1..).zip(self.problem.rules()) {
            write_comment(mark, &format!("Rule {number} is {:?}", rule.to_string()), out)?;
        }
        Ok(())
    }
}

/// A target of 100% has no logarithm. Its row asks for one site that is never out.
fn demand(goal: &Goal) -> Decimal {
    if goal.allowed.is_zero() { Decimal::ONE } else { decimal(goal.demand * (1.0 - TIE_MARGIN)) }
}

fn log_gain(outage: &Decimal, goal: &Goal) -> Decimal {
    let nearest = outage.to_f64();
    if outage.is_zero() {
        // The gain is infinite, and the whole demand does as well.
        demand(goal)
    } else if goal.allowed.is_zero() {
        Decimal::ZERO
    } else if nearest.is_normal() && nearest <= 0.5 {
        decimal(-nearest.ln())
    } else {
        decimal(Fraction::from(outage).negative_ln())
    }
}

/// The logarithms here are finite and never below zero, so the conversion cannot fail.
fn decimal(value: f64) -> Decimal {
    Decimal::try_from(value).unwrap_or_default()
}
