//! The problem as an OPB file.
//!
//! Site `k` is variable `x(k + 1)`, and period `t` is constraint `t + 1`. A record goes on with one
//! variable and one constraint for each sample, period by period.

use std::fmt::Display;
use std::io::{self, Write};

use num_bigint::BigUint;

use super::near_ties::FineRow;
use crate::certificate::exact::allowed_samples;
use crate::certificate::shares::Row;
use crate::{Problem, Record};

pub(super) struct Opb<'a> {
    pub(super) problem: &'a Problem,
    rows: &'a [Row],
    fine: Vec<FineRow>,
    /// How many samples come before each period, and then how many there are.
    starts: Vec<usize>,
    /// The costs' common unit in the objective, which counts in `10^-decimals`.
    pub(super) unit: BigUint,
    decimals: u32,
}

/// A sample of a record in the model.
pub(super) struct Sample {
    /// Its index within its period.
    pub(super) index: usize,
    /// The number of the variable that says that every chosen site is blocked.
    pub(super) variable: usize,
    /// The number of the constraint that ties that variable to the sites.
    pub(super) constraint: usize,
}

impl<'a> Opb<'a> {
    pub(super) fn new(problem: &'a Problem, rows: &'a [Row], fine: Vec<FineRow>) -> Self {
        let mut starts = vec![0];
        for count in problem.record().map_or(&[][..], Record::sample_counts) {
            starts.push(starts[starts.len() - 1] + count);
        }
        let (digits, exponent) = problem.sites().amount(1).parts();
        let unit = digits * BigUint::from(10u32).pow(exponent.max(0) as u32);
        Self { problem, rows, fine, starts, unit, decimals: exponent.min(0).unsigned_abs() }
    }

    fn sample_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn constraint_count(&self) -> usize {
        let fixed = self.problem.required().len() + self.problem.excluded().len();
        self.problem.period_names().len() + self.sample_count() + self.fine.len() + fixed
    }

    /// The samples of a record's period.
    pub(super) fn samples(&self, period: usize) -> impl Iterator<Item = Sample> + use<> {
        let (sites, periods) = (self.problem.site_names().len(), self.problem.period_names().len());
        let start = self.starts[period];
        (0..self.starts[period + 1] - start).map(move |index| Sample {
            index,
            variable: sites + start + index + 1,
            constraint: periods + start + index + 1,
        })
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.write_comments(out)?;
        let costs = self.problem.sites().units.iter().map(|&units| &self.unit * units);
        write!(out, "min: ")?;
        // Every site is listed, so that each has a variable even if no constraint holds it.
        (1..).zip(costs).try_for_each(|(number, cost)| write!(out, "+{cost} x{number} "))?;
        writeln!(out, ";")?;

        for row in self.rows {
            write_row(&row.shares, &row.demand, out)?;
        }
        if let Some(record) = self.problem.record() {
            self.write_record(record, out)?;
        }
        for FineRow { period, places, shares } in &self.fine {
            let name = &self.problem.period_names()[*period];
            writeln!(out, "* Period {name:?} again, to {places} binary places, for a near-tie.")?;
            write_row(shares, &(BigUint::from(1u32) << places), out)?;
        }
        for site in self.problem.required() {
            writeln!(out, "+1 x{} >= 1 ;", site + 1)?;
        }
        for site in self.problem.excluded() {
            writeln!(out, "-1 x{} >= 0 ;", site + 1)?;
        }
        Ok(())
    }

    fn write_comments(&self, out: &mut impl Write) -> io::Result<()> {
        let names = self.problem.site_names();
        let (variables, constraints) = (names.len() + self.sample_count(), self.constraint_count());
        writeln!(out, "* #variable= {variables} #constraint= {constraints}")?;
        if self.decimals > 0 {
            writeln!(out, "* The objective is the cost times 10^{}.", self.decimals)?;
        }
        if self.problem.record().is_some() {
            writeln!(out, "* Each variable after the sites says that one sample stays blocked.")?;
        } else {
            writeln!(out, "* Each row holds the sites' shares of its demand, rounded up.")?;
        }
        for (number, name) in (1..).zip(names) {
            writeln!(out, "* x{number} is site {name:?}")?;
        }
        for (number, name) in (1..).zip(self.problem.period_names()) {
            writeln!(out, "* constraint {number} is period {name:?}")?;
        }
        Ok(())
    }

    fn write_record(&self, record: &Record, out: &mut impl Write) -> io::Result<()> {
        let (sites, periods) = (record.site_names().len(), record.period_names().len());
        for period in 0..periods {
            self.samples(period).try_for_each(|sample| write!(out, "-1 x{} ", sample.variable))?;
            let allowed = allowed_samples(self.problem, record, period) as i64;
            writeln!(out, ">= {} ;", -allowed)?;
        }
        for period in 0..periods {
            for sample in self.samples(period) {
                for site in (0..sites).filter(|&k| !record.is_blocked(k, period, sample.index)) {
                    write!(out, "+1 x{} ", site + 1)?;
                }
                writeln!(out, "+1 x{} >= 1 ;", sample.variable)?;
            }
        }
        Ok(())
    }
}

fn write_row<T: Display + Default + PartialEq>(
    shares: &[T],
    demand: &T,
    out: &mut impl Write,
) -> io::Result<()> {
    // The format has no empty sum, so the first site stays even with nothing to give.
    for (number, share) in (1..).zip(shares) {
        if number == 1 || *share != T::default() {
            write!(out, "+{share} x{number} ")?;
        }
    }
    writeln!(out, ">= {demand} ;")
}
