//! What the markers and the `BOUNDS` section say about one column.

use super::fields::Signed;
use crate::io::quoted;
use crate::{Decimal, NumberError};

/// One end of a column's range, as far as it matters for a 0-1 variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    MinusOneOrLess,
    JustBelowZero,
    Zero,
    Fraction,
    One,
    JustAboveOne,
    TwoOrMore,
    /// 1e20 or more, which solvers write for no bound.
    Infinite,
}

impl Level {
    fn parse(text: &str) -> Result<Self, NumberError> {
        let Signed { negative, size } = Signed::parse_limit(text)?;
        Ok(match negative {
            true if size >= Decimal::ONE => Self::MinusOneOrLess,
            true => Self::JustBelowZero,
            false if size.is_zero() => Self::Zero,
            false if size < Decimal::ONE => Self::Fraction,
            false if size == Decimal::ONE => Self::One,
            false if size < Decimal::from(2) => Self::JustAboveOne,
            false if size.to_f64() < 1e20 => Self::TwoOrMore,
            false => Self::Infinite,
        })
    }
}

/// The values that a column may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Free,
    Required,
    Excluded,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    integer: bool,
    /// It is marked `BV`. Gurobi adds that to the bound that fixes a column.
    binary: bool,
    lower: Option<Level>,
    upper: Option<Level>,
}

impl Bounds {
    pub(super) fn new(integer: bool) -> Self {
        Self { integer, binary: false, lower: None, upper: None }
    }

    /// Whether a bound of this type, in capitals, needs a value.
    pub(super) fn takes_value(code: &str) -> bool {
        !matches!(code, "BV" | "FR" | "MI" | "PL")
    }

    /// Adds a bound. The error continues a sentence that starts with the column.
    pub(super) fn set(&mut self, code: &str, value: &str) -> Result<(), String> {
        let level = || match Level::parse(value) {
            Ok(level) => Ok(Some(level)),
            Err(cause) => Err(format!("has the bound {}: {cause}", quoted(value))),
        };
        let (lower, upper) = match code {
            "UP" | "UI" => (None, level()?),
            "LO" | "LI" => (level()?, None),
            "FX" => (level()?, level()?),
            "BV" => (None, None),
            "FR" => (Some(Level::MinusOneOrLess), Some(Level::Infinite)),
            "MI" => (Some(Level::MinusOneOrLess), None),
            "PL" => (None, Some(Level::Infinite)),
            "SC" | "SI" => return Err("is semi-continuous, not a 0-1 variable".to_owned()),
            _ => return Err(format!("has a bound of the unknown type {}", quoted(code))),
        };
        self.integer |= matches!(code, "BV" | "UI" | "LI");
        self.binary |= code == "BV";
        // Solvers differ on which of two bounds holds.
        for (old, new, end) in
            [(&mut self.lower, lower, "lower"), (&mut self.upper, upper, "upper")]
        {
            if old.is_some() && new.is_some() && *old != new {
                return Err(format!("has two different {end} bounds"));
            }
            *old = new.or(*old);
        }
        let is_beyond = |level: &Level| !(Level::Zero..=Level::One).contains(level);
        if self.binary && self.lower.iter().chain(&self.upper).any(is_beyond) {
            return Err("is binary, and has a bound beyond 0 or 1".to_owned());
        }
        Ok(())
    }

    /// The column as a 0-1 variable, or the rest of a sentence that says why it is not one.
    ///
    /// Solvers also differ on whether an integer column without an upper bound is 0-1. It is
    /// accepted if `once_is_enough`, that is, if both readings have the same optimum.
    pub(super) fn choice(&self, once_is_enough: bool) -> Result<Choice, &'static str> {
        use Level::{Fraction, Infinite, JustAboveOne, MinusOneOrLess, One, TwoOrMore, Zero};
        let upper = self.upper.filter(|&upper| upper != Infinite || !once_is_enough);
        match (self.lower.unwrap_or(Zero), upper.or(self.binary.then_some(One))) {
            (Zero, Some(Zero)) => Ok(Choice::Excluded),
            (One, Some(One)) => Ok(Choice::Required),
            _ if !self.integer => Err("is continuous, not a 0-1 variable"),
            (MinusOneOrLess, _) => Err("may be negative, so it is not a 0-1 variable"),
            (JustAboveOne | TwoOrMore | Infinite, _) | (_, Some(TwoOrMore | Infinite)) => {
                Err("is an integer that may be above 1, so it is not a 0-1 variable")
            }
            (_, None) if !once_is_enough => Err("is an integer without an upper bound; if it is \
                a 0-1 variable, give it the bound BV or UP 1"),
            (lower, upper) => {
                let upper = upper.unwrap_or(One);
                match (lower <= Zero && upper >= Zero, upper >= One) {
                    (true, true) => Ok(Choice::Free),
                    (true, false) => Ok(Choice::Excluded),
                    (false, true) if lower >= Fraction => Ok(Choice::Required),
                    _ => Err("has bounds that allow neither 0 nor 1"),
                }
            }
        }
    }
}
