//! Exact decimals with a sign.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::{Decimal, NumberError};

/// An exact decimal number of either sign. Like a
/// [`Decimal`], it means the digits that were written.
///
/// ```
/// use site_diversity::{Signed, ToDecimal};
///
/// let balance: Signed = "-2.50".parse()?;
/// assert_eq!(balance, (-2.5).to_signed()?);
/// assert_eq!(balance.to_string(), "-2.5");
/// # Ok::<(), site_diversity::NumberError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Signed {
    /// Never set for zero.
    negative: bool,
    magnitude: Decimal,
}

impl Signed {
    pub(crate) fn new(negative: bool, magnitude: Decimal) -> Self {
        Self { negative: negative && !magnitude.is_zero(), magnitude }
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// The number without its sign.
    pub fn magnitude(&self) -> &Decimal {
        &self.magnitude
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        if self.negative { -self.magnitude.to_f64() } else { self.magnitude.to_f64() }
    }
}

impl From<Decimal> for Signed {
    fn from(magnitude: Decimal) -> Self {
        Self::new(false, magnitude)
    }
}

impl FromStr for Signed {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        match text.strip_prefix('-') {
            Some(rest) if rest.starts_with(['+', '-']) => Err(NumberError::Syntax),
            Some(rest) => Ok(Self::new(true, rest.parse()?)),
            None => text.parse::<Decimal>().map(Self::from),
        }
    }
}

impl fmt::Display for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = match f.precision() {
            Some(places) => format!("{:.places$}", self.magnitude),
            None => self.magnitude.to_string(),
        };
        f.pad_integral(!self.negative, "", &digits)
    }
}

impl fmt::Debug for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Ord for Signed {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = self.magnitude.cmp(&other.magnitude);
        other.negative.cmp(&self.negative).then(if self.negative {
            by_size.reverse()
        } else {
            by_size
        })
    }
}

impl PartialOrd for Signed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
