//! Enclosures of logarithms, from integers alone.
//!
//! Only ratios of logarithms matter, so the base is free, and base two needs no series: squaring a
//! number between 1 and 2 doubles its logarithm, whose next binary digit is 1 exactly when the
//! square reaches 2.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::exact::whole_multiple;
use crate::Decimal;

/// Binary digits after the point.
const DIGITS: u32 = 60;

/// The true logarithm is less than this many last places above one of [`negative_logs`].
pub(crate) const WIDTH: u128 = 2;

/// `(m, e)` with `m = floor(2^(point - e) / p)` between `2^point` and twice that, for `p` above 0
/// and at most 1.
pub(crate) fn reciprocal(p: &Decimal, point: u64) -> (BigUint, u64) {
    let (digits, exponent) = p.parts();
    let scaled = (BigUint::from(10u32).pow(exponent.unsigned_abs()) << point) / digits;
    let whole = scaled.bits() - 1 - point;
    (scaled >> whole, whole)
}

/// [`reciprocal`] to 63 binary places.
fn short_reciprocal(p: &Decimal) -> (u64, u64) {
    const SCALE: u64 = 10u64.pow(15);
    let Some(digits) = whole_multiple(p, SCALE) else {
        let (mantissa, whole) = reciprocal(p, 63);
        return (mantissa.to_u64().unwrap_or(u64::MAX), whole);
    };
    reciprocal_of_ratio(digits, SCALE)
}

fn reciprocal_of_ratio(numerator: u64, denominator: u64) -> (u64, u64) {
    let scaled = (u128::from(denominator) << 63) / u128::from(numerator);
    let whole = scaled.ilog2() - 63;
    ((scaled >> whole) as u64, whole.into())
}

/// Lower bounds on `-log2(p) * 2^DIGITS`, for each `p` above 0 and at most 1. None rises with `p`.
/// A processor works on several as quickly as on one.
///
/// Every rounding is downward. Cutting a mantissa to 63 binary places lowers its logarithm by less
/// than `1.5 * 2^-63`, and the cut after the `i`th squaring counts `2^-i` times, so all the cuts
/// lose less than one last place. The digits that are not computed are worth less than one more.
pub(crate) fn negative_logs<const N: usize>(values: [&Decimal; N]) -> [u128; N] {
    logs(values.map(short_reciprocal))
}

/// The same for a ratio.
pub(crate) fn negative_log_of_ratio(numerator: u64, denominator: u64) -> u128 {
    logs([reciprocal_of_ratio(numerator, denominator)])[0]
}

fn logs<const N: usize>(reciprocals: [(u64, u64); N]) -> [u128; N] {
    let (mut mantissas, mut digits) = (reciprocals.map(|it| it.0), [0; N]);
    for _ in 0..DIGITS {
        for (mantissa, digits) in mantissas.iter_mut().zip(&mut digits) {
            let square = u128::from(*mantissa) * u128::from(*mantissa);
            let digit = (square >> 127) as u64;
            let (halved, whole) = ((square >> 64) as u64, (square >> 63) as u64);
            *mantissa = std::hint::select_unpredictable(digit == 1, halved, whole);
            *digits = *digits << 1 | digit;
        }
    }
    std::array::from_fn(|at| u128::from(reciprocals[at].1) << DIGITS | u128::from(digits[at]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figures are the whole parts of `-log2(p) * 2^60`, by Python's `decimal` at 200 digits.
    #[test]
    fn the_enclosure_holds_the_logarithm() {
        for (p, floor) in [
            ("1", 0),
            ("0.5", 1152921504606846976),
            ("0.1", 3829922337353294527),
            ("0.001", 11489767012059883582),
            ("0.37", 1653753862226457345),
            ("0.50000000000000000001", 1152921504606846975),
            ("0.49999999999999999999", 1152921504606846976),
            ("0.7071067811865475244", 576460752303423488),
            ("0.999999999", 1663314138),
            ("0.999999999999999999999999", 0),
            ("1.2345e-1000", 3829571933567688805756),
        ] {
            let [low] = negative_logs([&p.parse().unwrap()]);
            assert!((low..low + WIDTH).contains(&floor), "{p}: {low}");
        }
    }
}
