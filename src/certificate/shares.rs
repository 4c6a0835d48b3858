//! The rows of a table or a covering program, as shares of their demands, rounded up.

use std::collections::HashMap;

use super::exact::allowed_outage;
use super::logarithm::{WIDTH, negative_log};
use crate::model::Fraction;
use crate::{CoveringProgram, Decimal, OutageTable, Problem};

/// Binary places of a share.
pub(crate) const PLACES: u32 = 52;

/// The share of a site that meets a row alone.
pub(crate) const WHOLE: u64 = 1 << PLACES;

/// Logarithms kept for reuse. Measured tables have few digits, and so few distinct values.
const REMEMBERED: usize = 1 << 17;

/// Every selection that meets a row has shares that add up to its demand or more.
#[derive(Debug)]
pub(crate) struct Row {
    /// [`WHOLE`], or zero if the row asks for nothing.
    pub(crate) demand: u64,
    /// One for each site, at most `demand`.
    pub(crate) shares: Vec<u64>,
}

impl Row {
    /// What remains of the demand after `sites`.
    pub(crate) fn need(&self, sites: &[usize]) -> u64 {
        sites.iter().fold(self.demand, |need, &site| need.saturating_sub(self.shares[site]))
    }
}

/// A share is `log p / log allowed`.
pub(super) fn of_table(problem: &Problem, table: &OutageTable) -> Vec<Row> {
    let sites = table.site_names().len();
    let mut known = HashMap::new();
    let mut log_above = |p: Decimal| {
        if known.len() == REMEMBERED {
            known.clear();
        }
        *known.entry(p).or_insert_with_key(negative_log) + WIDTH
    };
    let row = |period| {
        let allowed = allowed_outage(problem, period);
        if allowed == Decimal::ONE {
            return Row { demand: 0, shares: vec![0; sites] };
        }
        let demand = (!allowed.is_zero()).then(|| negative_log(&allowed));
        let share = |site| match (table.cell(site, period), demand) {
            (p, _) if p.is_zero() => WHOLE,
            (p, Some(demand)) if p != Decimal::ONE => ratio_above(log_above(p), demand),
            _ => 0,
        };
        Row { demand: WHOLE, shares: (0..sites).map(share).collect() }
    };
    (0..table.period_names().len()).map(row).collect()
}

fn ratio_above(gain: u128, demand: u128) -> u64 {
    match gain.checked_mul(WHOLE.into()) {
        Some(scaled) if gain < demand => scaled.div_ceil(demand) as u64,
        _ => WHOLE,
    }
}

/// A share is the coefficient over the right-hand side.
pub(super) fn of_program(program: &CoveringProgram) -> Vec<Row> {
    let row = |row| {
        let (gains, demand) = program.row(row);
        let mut shares = vec![0; program.sites.len()];
        if demand.is_zero() {
            return Row { demand: 0, shares };
        }
        let last_place = &Fraction::from(demand) / &Fraction::new(WHOLE, 1u32);
        for (site, gain) in gains {
            shares[*site] = if gain >= demand {
                WHOLE
            } else {
                let (share, whole) = (&Fraction::from(gain) / &last_place).floor();
                share as u64 + u64::from(!whole)
            };
        }
        Row { demand: WHOLE, shares }
    };
    (0..program.row_names().len()).map(row).collect()
}
