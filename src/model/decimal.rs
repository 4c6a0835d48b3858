//! Numbers that mean the decimal that was written.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Fraction, Signed};
use crate::limits::{MAX_DIGITS, MAX_EXPONENT, MIN_EXPONENT};

/// Every decimal of this many digits survives the trip through a normal `f64`.
const SAFE_DIGITS: usize = f64::DIGITS as usize;

/// An exact decimal number, zero or more.
///
/// Text means the digits written, and an `f64` means its shortest round-trip decimal, so `0.1`
/// is one tenth either way. But `1.0 - 0.7` is not three tenths: use
/// [`complement`](Self::complement) to turn an availability into an outage.
///
/// ```
/// use site_diversity::Decimal;
///
/// let target: Decimal = "0.999".parse()?;
/// assert_eq!(target, Decimal::try_from(0.999)?);
/// assert_eq!(target.complement(), Some("0.001".parse()?));
///
/// let costs: [Decimal; 2] = ["0.1".parse()?, "2.9".parse()?];
/// assert_eq!(costs.iter().sum::<Decimal>(), Decimal::from(3));
/// # Ok::<(), site_diversity::NumberError>(())
/// ```
#[derive(Clone, Default)]
pub struct Decimal {
    nearest: f64,
    /// Mantissa and exponent, kept only when the value is not the shortest decimal of a normal
    /// `nearest`. Each value thus has one form, and most need no allocation.
    long: Option<Arc<(BigUint, i32)>>,
}

/// Why a value is not a valid number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not a decimal number.
    #[error("not a decimal number")]
    Syntax,
    /// NaN or an infinity.
    #[error("not a finite number")]
    NotFinite,
    /// Below zero.
    #[error("the value is negative")]
    Negative,
    /// A probability above one.
    #[error("a probability must lie between 0 and 1")]
    AboveOne,
    /// More than [`MAX_DIGITS`] significant digits.
    #[error("more than {MAX_DIGITS} significant digits")]
    TooManyDigits,
    /// Outside the range that [`MIN_EXPONENT`] and [`MAX_EXPONENT`] set.
    #[error("the exponent is outside {MIN_EXPONENT} to {MAX_EXPONENT}")]
    Exponent,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self { nearest: 0.0, long: None };

    /// One.
    pub const ONE: Self = Self { nearest: 1.0, long: None };

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.nearest
    }

    /// One minus this number, exactly; `None` if it is above one.
    pub fn complement(&self) -> Option<Self> {
        if *self > Self::ONE {
            return None;
        }
        let (mantissa, exponent) = self.parts();
        Some(Self::from_parts(pow10(exponent.unsigned_abs()) - mantissa, exponent))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.nearest == 0.0 && self.long.is_none()
    }

    /// The `f64` that stands for exactly this decimal, if there is one.
    pub(crate) fn short(&self) -> Option<f64> {
        self.long.is_none().then_some(self.nearest)
    }

    /// The inverse of [`short`](Self::short).
    pub(crate) fn from_short(nearest: f64) -> Self {
        Self { nearest, long: None }
    }

    /// `(m, e)` such that the value is `m * 10^e`, with no trailing zero in `m`. Zero is `(0, 0)`.
    pub(crate) fn parts(&self) -> (BigUint, i32) {
        match &self.long {
            Some(long) => (**long).clone(),
            None => {
                let (mantissa, exponent) = shortest_parts(self.nearest);
                (mantissa.into(), exponent)
            }
        }
    }

    /// `mantissa * 10^exponent`. The limits on input do not apply.
    pub(crate) fn from_parts(mantissa: BigUint, exponent: i32) -> Self {
        if let (0, Ok(whole)) = (exponent, u32::try_from(&mantissa)) {
            return Self::from_short(whole.into());
        }
        if mantissa.is_zero() {
            return Self::ZERO;
        }
        let text = mantissa.to_string();
        let digits = text.trim_end_matches('0');
        Self::from_digits(digits, exponent + (text.len() - digits.len()) as i32)
    }

    /// `digits` has no leading or trailing zero.
    fn from_digits(digits: &str, exponent: i32) -> Self {
        let nearest: f64 = format!("{digits}e{exponent}").parse().unwrap_or(0.0);
        let round_trips = || digits.parse().map(|m| (m, exponent)) == Ok(shortest_parts(nearest));
        if nearest.is_normal() && (digits.len() <= SAFE_DIGITS || round_trips()) {
            return Self::from_short(nearest);
        }
        Self { nearest, long: Some(Arc::new((digits.parse().unwrap_or_default(), exponent))) }
    }
}

pub(super) fn pow10(exponent: u32) -> BigUint {
    BigUint::from(10u32).pow(exponent)
}

fn shortest_parts(value: f64) -> (u64, i32) {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (mantissa, count) = (digits.bytes().filter(u8::is_ascii_digit))
        .fold((0, 0), |(mantissa, count), digit| {
            (mantissa * 10 + u64::from(digit - b'0'), count + 1)
        });
    (mantissa, exponent.parse::<i32>().unwrap_or(0) + 1 - count)
}

impl FromStr for Decimal {
    type Err = NumberError;

    /// Reads plain or scientific notation: `0.25`, `.25`, `+2.5E-1`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        let negative = text.starts_with('-');
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (body, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
        let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let all_digits =
            [whole, fraction, power].iter().all(|s| s.bytes().all(|b| b.is_ascii_digit()));
        if !all_digits || power.is_empty() || whole.len() + fraction.len() == 0 {
            let named = ["nan", "inf", "infinity"].iter().any(|n| unsigned.eq_ignore_ascii_case(n));
            return Err(if named { NumberError::NotFinite } else { NumberError::Syntax });
        }
        if !negative && body.len() == unsigned.len() && body.len() <= SAFE_DIGITS {
            return body.parse().map(Self::from_short).map_err(|_| NumberError::Syntax);
        }
        let joined = [whole, fraction].concat();
        let padded = joined.trim_start_matches('0');
        let digits = padded.trim_end_matches('0');
        if digits.is_empty() {
            return Ok(Self::ZERO);
        }
        if negative {
            return Err(NumberError::Negative);
        }
        if digits.len() > MAX_DIGITS {
            return Err(NumberError::TooManyDigits);
        }
        let written: i32 = exponent.parse().map_err(|_| NumberError::Exponent)?;
        let leading = i64::from(written) + padded.len() as i64 - fraction.len() as i64 - 1;
        if !(i64::from(MIN_EXPONENT)..=i64::from(MAX_EXPONENT)).contains(&leading) {
            return Err(NumberError::Exponent);
        }
        Ok(Self::from_digits(digits, leading as i32 + 1 - digits.len() as i32))
    }
}

impl TryFrom<f64> for Decimal {
    type Error = NumberError;

    fn try_from(value: f64) -> Result<Self, NumberError> {
        if value.is_normal() && (0.0..1e300).contains(&value) {
            Ok(Self::from_short(value))
        } else if value == 0.0 {
            Ok(Self::ZERO)
        } else {
            format!("{value:e}").parse()
        }
    }
}

impl From<u64> for Decimal {
    fn from(value: u64) -> Self {
        Self::from_parts(value.into(), 0)
    }
}

impl fmt::Display for Decimal {
    /// Every digit, in plain notation unless that takes more than 20 zeros. The text is also a
    /// valid JSON number. With a precision, as in `{:.2}`, the nearest `f64` is shown instead.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.precision().is_some() {
            return fmt::Display::fmt(&self.nearest, f);
        }
        let (mantissa, exponent) = self.parts();
        let digits = mantissa.to_string();
        let point = digits.len() as i32 + exponent;
        let zeros = |count: i32| "0".repeat(count.unsigned_abs() as usize);
        let text = if exponent > 20 || point < -20 {
            let (first, rest) = digits.split_at(1);
            format!("{first}{}{rest}e{}", if rest.is_empty() { "" } else { "." }, point - 1)
        } else if exponent >= 0 {
            digits + &zeros(exponent)
        } else if point > 0 {
            let (whole, fraction) = digits.split_at(point as usize);
            format!("{whole}.{fraction}")
        } else {
            format!("0.{}{digits}", zeros(point))
        };
        f.pad_integral(true, "", &text)
    }
}

impl<'a> Sum<&'a Self> for Decimal {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        let parts: Vec<_> = terms.map(Self::parts).collect();
        let least = parts.iter().map(|part| part.1).min().unwrap_or(0);
        let total = parts.into_iter().map(|(m, e)| m * pow10(e.abs_diff(least))).sum();
        Self::from_parts(total, least)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        // Rounding is monotone, so only equal roundings need the digits.
        self.nearest.total_cmp(&other.nearest).then_with(|| {
            if self.long == other.long {
                Ordering::Equal
            } else {
                Fraction::from(self).cmp(&other.into())
            }
        })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.nearest == other.nearest && self.long == other.long
    }
}

impl Eq for Decimal {}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nearest.to_bits().hash(state);
    }
}

/// A value that the models accept as a number: a float, an integer, text or a [`Decimal`].
pub trait ToDecimal {
    /// The exact value.
    ///
    /// # Errors
    /// If it is negative, not finite, not a number, or past the [`limits`](crate::limits).
    fn to_decimal(&self) -> Result<Decimal, NumberError>;

    /// The exact value where a target or an outage is wanted. There, text may be a percentage:
    /// `"99.9%"` is exactly 0.999, which `99.9 / 100.0` is not.
    ///
    /// # Errors
    /// As for [`to_decimal`](Self::to_decimal).
    fn to_probability(&self) -> Result<Decimal, NumberError> {
        self.to_decimal()
    }

    /// The exact value where it may be negative.
    ///
    /// # Errors
    /// If it is not finite, not a number, or past the [`limits`](crate::limits).
    fn to_signed(&self) -> Result<Signed, NumberError> {
        self.to_decimal().map(Signed::from)
    }
}

impl ToDecimal for Signed {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        if self.is_negative() { Err(NumberError::Negative) } else { Ok(self.magnitude().clone()) }
    }

    fn to_signed(&self) -> Result<Signed, NumberError> {
        Ok(self.clone())
    }
}

impl ToDecimal for Decimal {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        Ok(self.clone())
    }
}

impl ToDecimal for f64 {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        Decimal::try_from(*self)
    }

    fn to_signed(&self) -> Result<Signed, NumberError> {
        Ok(Signed::new(*self < 0.0, self.abs().to_decimal()?))
    }
}

impl<T: ToDecimal + ?Sized> ToDecimal for &T {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        (**self).to_decimal()
    }

    fn to_probability(&self) -> Result<Decimal, NumberError> {
        (**self).to_probability()
    }

    fn to_signed(&self) -> Result<Signed, NumberError> {
        (**self).to_signed()
    }
}

impl ToDecimal for str {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        self.parse()
    }

    fn to_probability(&self) -> Result<Decimal, NumberError> {
        let Some(percent) = self.strip_suffix('%') else { return self.parse() };
        let (mantissa, exponent) = percent.trim_end().parse::<Decimal>()?.parts();
        format!("{mantissa}e{}", exponent - 2).parse()
    }

    fn to_signed(&self) -> Result<Signed, NumberError> {
        self.parse()
    }
}

impl ToDecimal for String {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        self.as_str().to_decimal()
    }

    fn to_probability(&self) -> Result<Decimal, NumberError> {
        self.as_str().to_probability()
    }

    fn to_signed(&self) -> Result<Signed, NumberError> {
        self.parse()
    }
}

macro_rules! to_decimal_through_text {
    ($($kind:ty),*) => {$(
        impl ToDecimal for $kind {
            fn to_decimal(&self) -> Result<Decimal, NumberError> {
                self.to_string().parse()
            }

            fn to_signed(&self) -> Result<Signed, NumberError> {
                self.to_string().parse()
            }
        }
    )*};
}
to_decimal_through_text!(f32, i32, i64, u32, u64, usize);

/// A number between 0 and 1.
pub(super) fn probability(value: impl ToDecimal) -> Result<Decimal, NumberError> {
    let value = value.to_probability()?;
    if value > Decimal::ONE { Err(NumberError::AboveOne) } else { Ok(value) }
}
