//! Exact ratios, for the comparisons that floating point cannot decide.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::Decimal;
use super::decimal::pow10;

/// A rational number, zero or more. It is not reduced: the values are short-lived.
#[derive(Debug, Clone)]
pub(crate) struct Fraction {
    numerator: BigUint,
    denominator: BigUint,
}

impl Fraction {
    /// `denominator` must not be zero.
    pub(crate) fn new(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Self {
        Self { numerator: numerator.into(), denominator: denominator.into() }
    }

    /// The exact product, multiplied in pairs so that long products stay fast.
    pub(crate) fn product(factors: impl IntoIterator<Item = Decimal>) -> Self {
        let mut level: Vec<Self> = factors.into_iter().map(|factor| (&factor).into()).collect();
        while level.len() > 1 {
            let pair =
                |pair: &[Self]| pair.get(1).map_or_else(|| pair[0].clone(), |b| &pair[0] * b);
            level = level.chunks(2).map(pair).collect();
        }
        level.pop().unwrap_or_else(|| Self::new(1u32, 1u32))
    }

    /// The numerator and the denominator.
    pub(crate) fn into_parts(self) -> (BigUint, BigUint) {
        (self.numerator, self.denominator)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// One minus the value, or zero if the value is above one.
    pub(crate) fn complement(&self) -> Self {
        let rest = &self.denominator - (&self.numerator).min(&self.denominator);
        Self::new(rest, self.denominator.clone())
    }

    /// The whole part, at most `u128::MAX`, and whether it is the whole value.
    pub(crate) fn floor(&self) -> (u128, bool) {
        let (whole, rest) = self.numerator.div_rem(&self.denominator);
        whole.to_u128().map_or((u128::MAX, false), |whole| (whole, rest.is_zero()))
    }

    /// `(m, e)` with the value `m * 2^e`, and `m` correctly rounded and between 1/2 and 2.
    fn split(&self) -> (f64, i64) {
        let exponent = self.numerator.bits() as i64 - self.denominator.bits() as i64;
        let shift = 100 - exponent;
        let top = &self.numerator << shift.max(0) as u64;
        let bottom = &self.denominator << (-shift).max(0) as u64;
        let quotient = &top / &bottom;
        let inexact = u128::from(&quotient * bottom != top);
        ((quotient.to_u128().unwrap_or(0) | inexact) as f64 / (1u128 << 100) as f64, exponent)
    }

    /// The nearest `f64`.
    pub(crate) fn to_f64(&self) -> f64 {
        let (mantissa, exponent) = self.split();
        // Two steps, since two to the whole exponent may be out of range where the result is not.
        let exponent = exponent.clamp(-2000, 2000) as i32;
        mantissa * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }

    /// Minus the logarithm of a value of at most one, to a few units in the last place.
    pub(crate) fn negative_ln(&self) -> f64 {
        let value = self.to_f64();
        if value > 0.5 {
            -(-self.complement().to_f64()).ln_1p()
        } else if value.is_normal() {
            -value.ln()
        } else {
            let (mantissa, exponent) = self.split();
            -(mantissa.ln() + exponent as f64 * LN_2)
        }
    }
}

impl From<&Decimal> for Fraction {
    fn from(value: &Decimal) -> Self {
        let (mantissa, exponent) = value.parts();
        let power = pow10(exponent.unsigned_abs());
        if exponent < 0 { Self::new(mantissa, power) } else { Self::new(mantissa * power, 1u32) }
    }
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: Self) -> Fraction {
        let numerator = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Fraction::new(numerator, &self.denominator * &other.denominator)
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: Self) -> Fraction {
        Fraction::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }
}

impl Div for &Fraction {
    type Output = Fraction;

    /// `other` must not be zero.
    fn div(self, other: Self) -> Fraction {
        Fraction::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}
