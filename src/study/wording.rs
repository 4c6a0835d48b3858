//! The pieces from which the studies' results are displayed.

use std::fmt;

use num_bigint::BigUint;

use crate::error::shortened;
use crate::limits::MAX_DIGITS;
use crate::model::Fraction;
use crate::{Decimal, Satellite, StopReason};

/// An availability, rounded down to three digits of its outage.
pub(super) struct Percent(pub(super) f64);

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(value) = Decimal::try_from(self.0) else { return write!(f, "{}", self.0) };
        let (mantissa, exponent) = availability(&Fraction::from(&value).complement(), 3).parts();
        write!(f, "{}%", Decimal::from_parts(mantissa, exponent + 2))
    }
}

/// A number of things, such as "2 sites".
pub(super) struct Count(pub(super) usize, pub(super) &'static str);

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.0, self.1, if self.0 == 1 { "" } else { "s" })
    }
}

/// Sites' names, with the characters that could steer a terminal escaped.
pub(super) struct Names<'a>(pub(super) &'a [String]);

impl fmt::Display for Names<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return write!(f, "no site") };
        f.write_str(&shortened(first))?;
        rest.iter().try_for_each(|name| write!(f, ", {}", shortened(name)))
    }
}

/// A period, with its satellite if it has one.
pub(super) struct PeriodName<'a>(pub(super) &'a str, pub(super) Option<Satellite>);

impl fmt::Display for PeriodName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(self.0))?;
        self.1.iter().try_for_each(|satellite| write!(f, " at {satellite}"))
    }
}

/// A remark on a stop, if there was one.
pub(super) struct Stopped(pub(super) Option<StopReason>);

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|reason| write!(f, " (unfinished: {reason})"))
    }
}

/// One minus an outage, rounded down so as to keep at most 38 `digits` of the outage, and within
/// the limit on a number's digits.
pub(super) fn availability(outage: &Fraction, digits: u32) -> Decimal {
    let zeros = (outage.negative_ln() / std::f64::consts::LN_10) as u32;
    let places = zeros.saturating_add(digits).min(MAX_DIGITS as u32);
    let one = BigUint::from(10u32).pow(places);
    let (whole, is_exact) = (outage * &Fraction::new(one.clone(), 1u32)).floor();
    let lost = (BigUint::from(whole) + u32::from(!is_exact)).min(one.clone());
    Decimal::from_parts(one - lost, -(places as i32))
}
