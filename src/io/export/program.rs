//! A problem as a linear 0-1 program, read by row or by column with no copy of its matrix.

use std::borrow::Cow;
use std::io::{self, Write};

use super::names;
use crate::model::{Fraction, Goal};
use crate::{Decimal, Problem};

/// A table's demands are lowered by this share. It exceeds the rounding of the logarithms, so a
/// selection that meets its target with nothing to spare is feasible in the file too.
const TIE_MARGIN: f64 = 8.0 * f64::EPSILON;

/// The name of the objective row.
pub(super) const OBJECTIVE: &str = "cost";

/// The columns are the sites, and the rows the periods. A record adds one column and one row for
/// each sample, by period and then by time.
#[derive(Debug)]
pub(super) struct Program<'a> {
    problem: &'a Problem,
    /// The sites' names, then the periods'. None has a dot, as the samples' names do.
    names: Vec<String>,
    pub(super) sites: usize,
    periods: usize,
    /// How many samples come before each period, and then how many there are.
    starts: Vec<usize>,
}

type Entries<'a> = Box<dyn Iterator<Item = (usize, Decimal)> + 'a>;

impl<'a> Program<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (sites, periods) = (problem.site_names(), problem.period_names());
        let mut starts = vec![0];
        for count in problem.record().map_or(&[][..], |record| record.sample_counts()) {
            starts.push(starts[starts.len() - 1] + count);
        }
        let names = names::distinct(sites.iter().chain(periods));
        Self { problem, names, sites: sites.len(), periods: periods.len(), starts }
    }

    fn samples(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn columns(&self) -> usize {
        self.sites + self.samples()
    }

    pub(super) fn rows(&self) -> usize {
        self.periods + self.samples()
    }

    pub(super) fn column_name(&self, column: usize) -> Cow<'_, str> {
        match column.checked_sub(self.sites) {
            Some(sample) => format!("out.{}", sample + 1).into(),
            None => self.names[column].as_str().into(),
        }
    }

    pub(super) fn row_name(&self, row: usize) -> Cow<'_, str> {
        match row.checked_sub(self.periods) {
            Some(sample) => format!("sample.{}", sample + 1).into(),
            None => self.names[self.sites + row].as_str().into(),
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

    /// Whether the row is an upper limit, as only a record's periods are.
    pub(super) fn is_limit(&self, row: usize) -> bool {
        self.problem.record().is_some() && row < self.periods
    }

    pub(super) fn right_side(&self, row: usize) -> Decimal {
        let problem = self.problem;
        match (problem.program(), problem.record()) {
            (Some(program), _) => program.row(row).1.clone(),
            (_, Some(record)) if row < self.periods => problem.goals[row]
                .allowed_samples(record.sample_counts()[row])
                .unsigned_abs()
                .into(),
            (_, Some(_)) => Decimal::ONE,
            _ => demand(&problem.goals[row]),
        }
    }

    /// A row's non-zero coefficients, by column.
    pub(super) fn row(&self, row: usize) -> Entries<'_> {
        let sites = (0..self.sites).filter_map(move |site| Some((site, self.gain(row, site)?)));
        let slack = |sample| (self.sites + sample, Decimal::ONE);
        match row.checked_sub(self.periods) {
            Some(sample) => Box::new(sites.chain([slack(sample)])),
            None if self.is_limit(row) => {
                Box::new((self.starts[row]..self.starts[row + 1]).map(slack))
            }
            None => Box::new(sites),
        }
    }

    /// A column's non-zero coefficients, by row.
    pub(super) fn column(&self, column: usize) -> Entries<'_> {
        if let Some(sample) = column.checked_sub(self.sites) {
            let rows = [self.period_of(sample), self.periods + sample];
            return Box::new(rows.into_iter().map(|row| (row, Decimal::ONE)));
        }
        Box::new((0..self.rows()).filter_map(move |row| Some((row, self.gain(row, column)?))))
    }

    fn period_of(&self, sample: usize) -> usize {
        self.starts.partition_point(|&start| start <= sample) - 1
    }

    /// A site's coefficient in a row, unless it is zero.
    fn gain(&self, row: usize, site: usize) -> Option<Decimal> {
        if let Some(table) = self.problem.table() {
            let gain = log_gain(&table.cell(site, row), &self.problem.goals[row]);
            return Some(gain).filter(|gain| !gain.is_zero());
        }
        if let Some(program) = self.problem.program() {
            let gains = program.row(row).0;
            let at = gains.binary_search_by_key(&site, |entry| entry.0).ok()?;
            return Some(gains[at].1.clone());
        }
        let sample = row.checked_sub(self.periods)?;
        let period = self.period_of(sample);
        let blocked = self.problem.record()?.is_blocked(site, period, sample - self.starts[period]);
        (!blocked).then_some(Decimal::ONE)
    }

    /// Says what the program is and which names were changed, in lines that start with `mark`.
    pub(super) fn write_comments(&self, mark: char, out: &mut impl Write) -> io::Result<()> {
        let meaning = match (self.problem.table(), self.problem.record()) {
            (Some(_), _) => "In each period, the sum of -ln(outage) reaches -ln(1 - target).",
            (_, Some(_)) => "Sample N needs a clear site or out.N; each period caps its outages.",
            _ => "The chosen columns must cover every row.",
        };
        writeln!(out, "{mark} Written by site-diversity. {meaning}")?;
        let originals = self.problem.site_names().iter().chain(self.problem.period_names());
        for (index, (original, name)) in originals.zip(&self.names).enumerate() {
            if original != name {
                let kind = if index < self.sites { "Column" } else { "Row" };
                writeln!(out, "{mark} {kind} {name} is {original:?}")?;
            }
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
