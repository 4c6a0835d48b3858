//! What a target allows, from the numbers as they were written.

use crate::model::Fraction;
use crate::{Decimal, Problem, Record};

/// One minus the target of a period of a table or a record.
pub(crate) fn allowed_outage(problem: &Problem, period: usize) -> Decimal {
    problem.target(period).and_then(|target| target.complement()).unwrap_or_default()
}

/// How many of a period's samples may stay blocked.
pub(crate) fn allowed_samples(problem: &Problem, record: &Record, period: usize) -> u64 {
    let samples = Fraction::new(record.sample_counts()[period], 1u32);
    (&Fraction::from(&allowed_outage(problem, period)) * &samples).floor().0 as u64
}
