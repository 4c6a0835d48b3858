//! The numbers as they were written, and what a target allows.

use crate::certificate::step::dyadic;
use crate::model::Fraction;
use crate::{Decimal, Problem};

/// One minus the target of a row of a table or a record. Under a correlation, a target above zero
/// allows only its share of that.
pub(crate) fn allowed_outage(problem: &Problem, row: usize) -> Decimal {
    let Some(target) = problem.goals.get(row).map(|goal| &goal.availability) else {
        return Decimal::ZERO;
    };
    let outage = target.complement().unwrap_or_default();
    match problem.correlation().filter(|_| !target.is_zero()) {
        Some(correlation) => {
            let (outage, share) = (outage.parts(), correlation.allowance.parts());
            Decimal::from_parts(outage.0 * share.0, outage.1 + share.1)
        }
        None => outage,
    }
}

/// How much of a row's samples, whose weights add up to `total`, may stay blocked.
pub(crate) fn allowed_weight(problem: &Problem, row: usize, total: u64) -> u64 {
    (&Fraction::from(&allowed_outage(problem, row)) * &Fraction::new(total, 1u32)).floor().0 as u64
}

/// Words whose first `count` bits are set.
pub(crate) fn first_bits(count: u64) -> impl Iterator<Item = u64> {
    (0..count.div_ceil(64)).map(move |word| !0 >> (64 * (word + 1)).saturating_sub(count))
}

/// `value * scale`, for a power of ten up to 10^15, if that is a whole number of up to 15 digits.
/// It spares most numbers the way through text and big integers, and may say `None` of any.
///
/// A short decimal is stored as its nearest `f64`, which no two numbers of 15 digits share. So such
/// a number is the decimal if it lies within half a last place of the `f64`. Below a power of two
/// the places are finer, so there it must be equal.
#[inline]
pub(crate) fn whole_multiple(value: &Decimal, scale: u64) -> Option<u64> {
    let (mantissa, exponent) = dyadic(value.short()?.to_bits());
    let shift = u32::try_from(-exponent).ok().filter(|shift| (1..=110).contains(shift))?;
    let product = u128::from(mantissa) * u128::from(scale);
    let nearest = (product + (1 << (shift - 1))) >> shift;
    let last_place = if mantissa.is_power_of_two() { 1 } else { scale.into() };
    let is_near = 2 * product.abs_diff(nearest << shift) < last_place;
    (is_near && nearest <= 10u128.pow(15)).then_some(nearest as u64)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_whole_multiple_is_that_of_the_decimal_and_not_of_its_neighbours() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..5000 {
            let (digits, places) = (rng.random_range(1..=15), rng.random_range(0..=15));
            let (whole, scale) = (rng.random_range(1..=10u64.pow(digits)), 10u64.pow(places));
            let value: Decimal = format!("{whole}e-{places}").parse().unwrap();
            assert_eq!(whole_multiple(&value, scale), Some(whole), "{value}");
            for other in [value.to_f64().next_up(), value.to_f64().next_down()] {
                assert_eq!(whole_multiple(&other.try_into().unwrap(), scale), None, "{other}");
            }
        }
        for text in ["0.50000000000000000001", "1e-16", "1e-300", "1.5", "1e300"] {
            assert_eq!(whole_multiple(&text.parse().unwrap(), 10u64.pow(15)), None, "{text}");
        }
    }
}
