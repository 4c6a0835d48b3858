//! What a target allows, from the numbers as they were written.

use crate::model::Fraction;
use crate::{Decimal, Problem, Record};

/// One minus the target of a row of a table or a record.
pub(crate) fn allowed_outage(problem: &Problem, row: usize) -> Decimal {
    problem.goals.get(row).and_then(|goal| goal.availability.complement()).unwrap_or_default()
}

/// How many of a row's samples may stay blocked.
pub(crate) fn allowed_samples(problem: &Problem, record: &Record, row: usize) -> u64 {
    let samples = Fraction::new(record.sample_counts()[problem.row_period(row)], 1u32);
    (&Fraction::from(&allowed_outage(problem, row)) * &samples).floor().0 as u64
}
