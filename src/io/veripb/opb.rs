//! The problem as an OPB file.
//!
//! Site `k` is variable `x(k + 1)`, and row `t` of the target is constraint `t + 1`. A record goes
//! on with one variable and one constraint for each set of equal samples. The rules' rows follow,
//! then the finer rows, and then the required and the excluded sites.

use std::io::{self, Write};

use num_bigint::{BigInt, BigUint};

use super::near_ties::FineRow;
use crate::Problem;
use crate::certificate::kernel::exact::allowed_weight;
use crate::certificate::kernel::shares::Shares;
use crate::io::export::samples::{Pattern, Patterns, tally};
use crate::model::{Measure, Requirement, Row, Stated};

pub(super) struct Opb<'a> {
    pub(super) problem: &'a Problem,
    shares: &'a [Shares],
    patterns: Vec<Pattern>,
    /// For each row of a record, its patterns' places and counts.
    row_patterns: Vec<Vec<(usize, u64)>>,
    rules: Vec<Stated>,
    pub(super) fine: Vec<FineRow>,
    /// M, or one more than there are sites, which is as far out of reach.
    pub(super) min_clear: usize,
    /// The costs' common unit in the objective, which counts in `10^-decimals`.
    pub(super) unit: BigUint,
    decimals: u32,
}

/// The sum of the terms is at least the degree.
pub(super) struct Constraint {
    /// Each variable's index from 0, and its coefficient.
    pub(super) terms: Vec<(usize, BigInt)>,
    degree: BigInt,
    comment: Option<String>,
}

impl Constraint {
    pub(super) fn new<T: Into<BigInt>>(
        terms: impl IntoIterator<Item = (usize, T)>,
        degree: impl Into<BigInt>,
    ) -> Self {
        let terms = terms.into_iter().map(|(variable, value)| (variable, value.into()));
        let terms = terms.filter(|term| term.1 != BigInt::ZERO).collect();
        Self { terms, degree: degree.into(), comment: None }
    }

    fn about(self, comment: Option<String>) -> Self {
        Self { comment, ..self }
    }
}

/// Equal samples of one row.
pub(super) struct Samples<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) count: u64,
    /// The index of the variable that says that too few of the chosen sites are clear.
    pub(super) variable: usize,
    /// The number of the constraint that ties that variable to the sites.
    pub(super) constraint: usize,
}

impl<'a> Opb<'a> {
    pub(super) fn new(problem: &'a Problem, shares: &'a [Shares], rules: Vec<Stated>) -> Self {
        let mut patterns = Patterns::new(problem.sites().len());
        let of_row = |row: &Requirement| match &row.measure {
            Measure::Samples(samples) => {
                tally(patterns.of(samples, &row.view).into_iter().map(|it| (it, 1)))
            }
            _ => Vec::new(),
        };
        let row_patterns = problem.requirements.iter().map(of_row).collect();
        let (digits, exponent) = problem.sites().amount(1).parts();
        Self {
            problem,
            shares,
            patterns: patterns.list,
            row_patterns,
            rules,
            fine: Vec::new(),
            min_clear: problem.min_clear().min(problem.sites().len() + 1),
            unit: digits * BigUint::from(10u32).pow(exponent.max(0) as u32),
            decimals: exponent.min(0).unsigned_abs(),
        }
    }

    pub(super) fn variable_count(&self) -> usize {
        self.problem.sites().len() + self.patterns.len()
    }

    pub(super) fn constraint_count(&self) -> usize {
        let fixed = self.problem.required().len() + self.problem.excluded().len();
        self.problem.rows() + self.patterns.len() + self.rules.len() + self.fine.len() + fixed
    }

    pub(super) fn samples(&self, row: usize) -> impl Iterator<Item = Samples<'_>> {
        self.row_patterns[row].iter().map(|&(place, count)| Samples {
            pattern: &self.patterns[place],
            count,
            variable: self.problem.sites().len() + place,
            constraint: self.problem.rows() + place + 1,
        })
    }

    /// Each of the rules' rows, with the number of its constraint.
    pub(super) fn rules(&self) -> impl Iterator<Item = (usize, &Row)> {
        let rows = self.rules.iter().map(|stated| &*stated.row);
        (self.problem.rows() + self.patterns.len() + 1..).zip(rows)
    }

    /// Every variable's value under a selection, given by rising index.
    pub(super) fn values(&self, selection: &[usize]) -> impl Iterator<Item = bool> {
        let sites =
            (0..self.problem.sites().len()).map(|site| selection.binary_search(&site).is_ok());
        sites.chain(self.patterns.iter().map(|pattern| self.shortfall(pattern, selection) > 0))
    }

    /// How many more clear sites than those of `chosen` these samples need.
    pub(super) fn shortfall(&self, pattern: &Pattern, chosen: &[usize]) -> usize {
        self.min_clear.saturating_sub(chosen.iter().filter(|&&site| pattern.is_clear(site)).count())
    }

    pub(super) fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let (problem, sites) = (self.problem, self.problem.sites().len());
        let targets = (0..problem.rows()).map(move |row| match problem.record() {
            Some(record) => Constraint::new(
                self.samples(row).map(|equal| (equal.variable, -i128::from(equal.count))),
                -i128::from(allowed_weight(
                    problem,
                    row,
                    record.sample_counts()[problem.row_period(row)] as u64,
                )),
            ),
            None => {
                let Shares { shares, demand } = &self.shares[row];
                Constraint::new(shares.iter().copied().enumerate(), *demand)
            }
        });
        let samples = (sites..).zip(&self.patterns).map(move |(variable, pattern)| {
            let clear = (0..sites).filter(|&site| pattern.is_clear(site)).map(|site| (site, 1));
            Constraint::new(clear.chain([(variable, self.min_clear)]), self.min_clear)
        });
        let rules = self.rules.iter().enumerate().map(|(place, Stated { row, rule })| {
            let is_first = self.rules[..place].last().is_none_or(|before| before.rule != *rule);
            let comment = || format!("The rule {:?}.", problem.rules()[*rule].to_string());
            Constraint::new(row.terms(), row.least()).about(is_first.then(comment))
        });
        let fine = self.fine.iter().map(|FineRow { period, places, shares }| {
            let name = problem.row_name(*period);
            let comment =
                format!("Period {name:?} again, to {places} binary places, for a near-tie.");
            Constraint::new(shares.iter().cloned().enumerate(), BigInt::from(1) << places)
                .about(Some(comment))
        });
        let required = problem.required().iter().map(|&site| Constraint::new([(site, 1)], 1));
        let excluded = problem.excluded().iter().map(|&site| Constraint::new([(site, -1)], 0));
        targets.chain(samples).chain(rules).chain(fine).chain(required).chain(excluded)
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.write_comments(out)?;
        let costs = self.problem.sites().units.iter().map(|&units| &self.unit * units);
        write!(out, "min: ")?;
        // Every site is listed, so that each has a variable even if no constraint holds it.
        (1..).zip(costs).try_for_each(|(number, cost)| write!(out, "+{cost} x{number} "))?;
        writeln!(out, ";")?;

        for Constraint { terms, degree, comment } in self.constraints() {
            comment.iter().try_for_each(|comment| writeln!(out, "* {comment}"))?;
            // The format has no empty sum.
            if terms.is_empty() {
                write!(out, "+0 x1 ")?;
            }
            terms.iter().try_for_each(|(index, value)| write!(out, "{value:+} x{} ", index + 1))?;
            writeln!(out, ">= {degree} ;")?;
        }
        Ok(())
    }

    fn write_comments(&self, out: &mut impl Write) -> io::Result<()> {
        let (variables, constraints) = (self.variable_count(), self.constraint_count());
        writeln!(out, "* #variable= {variables} #constraint= {constraints}")?;
        if self.decimals > 0 {
            writeln!(out, "* The objective is the cost times 10^{}.", self.decimals)?;
        }
        if self.problem.record().is_some() {
            writeln!(
                out,
                "* Each variable after the sites says that some equal samples are outages."
            )?;
        } else {
            writeln!(out, "* Each period holds the sites' shares of its demand, rounded up.")?;
        }
        for (number, name) in (1..).zip(self.problem.site_names()) {
            writeln!(out, "* x{number} is site {name:?}")?;
        }
        for row in 0..self.problem.rows() {
            writeln!(out, "* constraint {} is period {:?}", row + 1, self.problem.row_name(row))?;
        }
        Ok(())
    }
}
