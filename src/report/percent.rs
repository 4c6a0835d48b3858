//! Availabilities as percentages, rounded down, so that a miss never looks like a hit.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::Decimal;

/// The most decimals that the size of an outage alone calls for.
const MAX_DECIMALS: usize = 15;

/// Digits and an exponent of ten that make up the value.
fn parts(value: &Decimal) -> (String, i32) {
    let text = value.to_string();
    let (body, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
    ([whole, fraction].concat(), exponent.parse().unwrap_or(0) - fraction.len() as i32)
}

fn power_of_ten(exponent: usize) -> BigUint {
    BigUint::from(10u32).pow(exponent as u32)
}

/// The value in units of the last of so many decimals of a percentage, rounded up.
fn scaled(value: &Decimal, decimals: usize) -> BigUint {
    let (digits, exponent) = parts(value);
    let digits: BigUint = digits.parse().unwrap_or_default();
    let shift = exponent + 2 + decimals as i32;
    let power = power_of_ten(shift.unsigned_abs() as usize);
    if shift >= 0 { digits * power } else { digits.div_ceil(&power) }
}

fn show(units: &BigUint, decimals: usize) -> String {
    let digits = format!("{units:0>width$}", width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{whole}{}{fraction}%", if decimals == 0 { "" } else { "." })
}

fn own_decimals(value: &Decimal) -> usize {
    usize::try_from(-parts(value).1 - 2).unwrap_or(0)
}

/// A target with all its digits.
pub(super) fn exact(target: &Decimal) -> String {
    let decimals = own_decimals(target);
    show(&scaled(target, decimals), decimals)
}

/// Decimals that show two digits of this outage, and two more than the target has.
pub(super) fn decimals(outage: f64, target: Option<&Decimal>) -> usize {
    let for_outage = if outage > 0.0 { (-outage.log10() - 1.0).ceil() as usize } else { 0 };
    for_outage.min(MAX_DECIMALS).max(target.map_or(0, own_decimals) + 2)
}

/// One minus `outage`. With a target and the exact verdict, the figure stays on the verdict's side
/// of the target, which must have no more than `decimals`. Only an outage of zero shows as 100%.
pub(super) fn reached(outage: f64, verdict: Option<(&Decimal, bool)>, decimals: usize) -> String {
    let whole = power_of_ten(decimals + 2);
    // A product's last digits are noise, which must not turn three sites at 0.1 into 99.89%.
    let outage = format!("{:.13e}", outage.min(1.0)).parse().unwrap_or(Decimal::ONE);
    let mut units = whole - scaled(&outage, decimals);
    if let Some((target, met)) = verdict {
        let target = scaled(target, decimals);
        if met {
            units = units.max(target);
        } else if units >= target && target > BigUint::ZERO {
            units = target - 1u32;
        }
    }
    show(&units, decimals)
}

/// [`reached`] for a figure that stands alone.
pub(super) fn of_outage(outage: f64) -> String {
    reached(outage, None, decimals(outage, None))
}

/// A standard error to its first digit, in percentage points.
pub(super) fn error(error: f64) -> String {
    let points = 100.0 * error;
    let decimals = if points > 0.0 { -points.log10().floor().min(0.0) as usize } else { 0 };
    match decimals {
        ..=MAX_DECIMALS => format!("±{points:.decimals$}%"),
        _ => "±0%".to_owned(),
    }
}

/// The outage that a target allows.
pub(super) fn allowance(target: &Decimal) -> f64 {
    target.complement().map_or(0.0, |outage| outage.to_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_keep_every_digit() {
        for (target, shown) in
            [("0.999", "99.9%"), ("1", "100%"), ("0", "0%"), ("0.5", "50%"), ("1e-5", "0.001%")]
        {
            assert_eq!(exact(&target.parse().unwrap()), shown);
        }
    }

    #[test]
    fn rounding_never_crosses_the_target() {
        let target: Decimal = "0.999".parse().unwrap();
        let shown = |outage, met| reached(outage, Some((&target, met)), 3);
        assert_eq!(shown(0.001, false), "99.899%");
        assert_eq!(shown(0.001_000_000_001, false), "99.899%");
        assert_eq!(shown(0.001_000_000_000_000_000_2, true), "99.900%");
        assert_eq!(shown(0.000_123_4, true), "99.987%");
        assert_eq!(shown(1e-300, true), "99.999%");
        assert_eq!(shown(0.0, true), "100.000%");
        assert_eq!(shown(1.0, false), "0.000%");
    }

    #[test]
    fn a_small_outage_gets_more_digits() {
        assert_eq!(of_outage(0.066), "93.40%");
        assert_eq!(of_outage(1.23e-7), "99.999987%");
        assert_eq!(of_outage(0.001_004), "99.89%");
        assert_eq!(of_outage(0.1 * 0.1 * 0.1), "99.90%");
    }
}
