//! Finer rows, for the selections that miss a period by less than the usual rounding.
//!
//! A clause against each such selection would do for the bound, but it would have to be taken on
//! trust, and swapping a site for one that dominates it could break it. A finer row is a
//! relaxation like any other.

use std::io;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::certificate::kernel::exact::allowed_outage;
use crate::certificate::kernel::logarithm::{WIDTH, reciprocal};
use crate::certificate::kernel::shares::{PLACES, Shares};
use crate::{Decimal, Problem};

/// Enough to tell apart any two numbers within the input's limits, several times over.
const MAX_PLACES: u32 = PLACES << 8;

/// A period's shares of `2^places`, rounded up.
pub(super) struct FineRow {
    pub(super) period: usize,
    pub(super) places: u32,
    pub(super) shares: Vec<BigUint>,
}

impl FineRow {
    fn excludes(&self, sites: &[usize]) -> bool {
        sites.iter().map(|&site| &self.shares[site]).sum::<BigUint>().bits() <= self.places.into()
    }
}

/// Collects a row that is fine enough for each leaf that needed an exact test.
pub(super) struct NearTies<'a> {
    problem: &'a Problem,
    /// Empty for a record, which has no rounding.
    coarse: &'a [Shares],
    fine: Vec<FineRow>,
    too_near: bool,
}

impl<'a> NearTies<'a> {
    pub(super) fn new(problem: &'a Problem, coarse: &'a [Shares]) -> Self {
        Self { problem, coarse, fine: Vec::new(), too_near: false }
    }

    pub(super) fn into_rows(self) -> io::Result<Vec<FineRow>> {
        if self.too_near {
            let reason = format!("a near-tie needs more than {MAX_PLACES} bits in the OPB model");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, reason));
        }
        Ok(self.fine)
    }

    fn row(&self, period: usize, places: u32) -> FineRow {
        let mut shares = vec![BigUint::ZERO; self.problem.site_names().len()];
        let whole = BigUint::from(1u32) << places;
        let share = |gain: BigUint, demand: &BigUint| {
            if gain < *demand { (gain << places).div_ceil(demand) } else { whole.clone() }
        };
        // Under a target of 0% or 100% the coarse row is exact, so neither comes here.
        if let Some(table) = self.problem.table() {
            let demand = negative_log(&allowed_outage(self.problem, period), places);
            for (site, slot) in shares.iter_mut().enumerate() {
                *slot = match self.problem.outage_in_row(table, site, period) {
                    p if p.is_zero() => whole.clone(),
                    p if p == Decimal::ONE => BigUint::ZERO,
                    p => share(negative_log(&p, places) + WIDTH, &demand),
                };
            }
        } else if let Some(program) = self.problem.program() {
            let (gains, (demand, exponent)) =
                (program.row(period).0, program.row(period).1.parts());
            let power = |exponent: i32| BigUint::from(10u32).pow(exponent.max(0) as u32);
            for (site, gain) in gains {
                let (gain, own) = gain.parts();
                shares[*site] =
                    share(gain * power(own - exponent), &(&demand * power(exponent - own)));
            }
        }
        FineRow { period, places, shares }
    }

    /// Hears that `sites` together miss a period.
    pub(super) fn missed(&mut self, sites: &[usize], period: usize) {
        if self.too_near
            || self.coarse.get(period).is_none_or(|row| row.need(sites) > 0)
            || self.fine.iter().any(|row| row.period == period && row.excludes(sites))
        {
            return;
        }
        let places = (1..).map(|step| PLACES << step).take_while(|&places| places <= MAX_PLACES);
        match places.map(|places| self.row(period, places)).find(|row| row.excludes(sites)) {
            Some(row) => self.fine.push(row),
            None => self.too_near = true,
        }
    }
}

/// The checker's lower bound on `-log2(p)`, by the same steps, to any number of binary digits.
fn negative_log(p: &Decimal, digits: u32) -> BigUint {
    let point = u64::from(digits) + 3;
    let (mut mantissa, whole) = reciprocal(p, point);
    let mut log = BigUint::from(whole) << digits;
    for place in (0..digits).rev() {
        let square = &mantissa * &mantissa;
        let digit = square.bit(2 * point + 1);
        mantissa = square >> (point + u64::from(digit));
        log.set_bit(place.into(), digit);
    }
    log
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fine_enclosure_holds_the_logarithm() {
        // The whole part of `-log2(0.37) * 2^104`, by Python's `decimal` at 200 digits.
        let floor = BigUint::from(29093145615959343281735915829821u128);
        let low = negative_log(&"0.37".parse().unwrap(), 104);
        assert!(low <= floor && floor < low + WIDTH);
    }
}
