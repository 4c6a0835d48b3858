//! Splits a data line of an MPS file into its fields, in free or in fixed form.
//!
//! No flag tells the two forms apart, so each line is tried both ways. A reading counts only if
//! the names in it exist and its numbers are numbers.

use std::ops::Range;

use num_bigint::BigUint;

use crate::limits::MAX_EXPONENT;
use crate::{Decimal, NumberError};

/// The columns of fixed form, from 0: a code, a name, and two pairs of a name and a number.
const FIXED: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// The six fields of a line. An absent field is empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fields<'a> {
    /// The type of a row or a bound.
    pub(super) code: &'a str,
    /// The row in `ROWS`, the column in `COLUMNS`, and elsewhere the name of the set.
    pub(super) name: &'a str,
    pairs: [(&'a str, &'a str); 2],
}

impl<'a> Fields<'a> {
    /// Puts `words` in the fields from `first` on, if they fit.
    pub(super) fn free(words: &[&'a str], first: usize) -> Option<Self> {
        let mut fields = [""; 6];
        fields.get_mut(first..first + words.len())?.copy_from_slice(words);
        Some(Self::new(fields))
    }

    /// The fields by position, if the line has nothing between or after them.
    fn fixed(line: &'a str) -> Option<Self> {
        let line = line.trim_end();
        let offset = |column: usize| {
            if line.is_ascii() {
                column.min(line.len())
            } else {
                line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset)
            }
        };
        let (mut fields, mut end) = ([""; 6], 0);
        for (field, columns) in fields.iter_mut().zip(FIXED) {
            let start = offset(columns.start);
            if line[end..start].bytes().any(|byte| byte != b' ') {
                return None;
            }
            end = offset(columns.end);
            *field = line[start..end].trim();
        }
        (end == line.len() && !line.contains('\t')).then(|| Self::new(fields))
    }

    fn new([code, name, a, b, c, d]: [&'a str; 6]) -> Self {
        Self { code, name, pairs: [(a, b), (c, d)] }
    }

    /// Each name with its number, where either is present.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.pairs.into_iter().filter(|(name, value)| !name.is_empty() || !value.is_empty())
    }
}

/// Which forms the lines so far have needed.
#[derive(Debug, Default)]
pub(super) struct Form {
    free: bool,
    fixed: bool,
}

impl Form {
    /// The one reading of `line` that `check` accepts. `free` is its reading in free form.
    pub(super) fn choose<'a>(
        &mut self,
        line: &'a str,
        free: Option<Fields<'a>>,
        check: impl Fn(Option<&Fields<'a>>) -> Result<(), String>,
    ) -> Result<Fields<'a>, String> {
        let judge =
            |fields: Option<Fields<'a>>| check(fields.as_ref()).and(fields.ok_or_else(String::new));
        let (by_words, fixed) = (judge(free), Fields::fixed(line));
        if fixed.is_none() || fixed == free {
            self.free |= fixed.is_none();
            return by_words;
        }
        match (by_words, judge(fixed)) {
            (Ok(free), Ok(fixed)) if self.free != self.fixed => {
                Ok(if self.free { free } else { fixed })
            }
            (Ok(_), Ok(_)) => Err("this line means one thing in fixed form and another in free \
                form; take the spaces out of its names"
                .to_owned()),
            (Ok(free), Err(_)) => {
                self.free = true;
                Ok(free)
            }
            (Err(_), Ok(fixed)) => {
                self.fixed = true;
                Ok(fixed)
            }
            (Err(as_free), Err(as_fixed)) => Err(if self.fixed { as_fixed } else { as_free }),
        }
    }
}

/// A number with its sign. Zero is never negative.
#[derive(Debug, Clone, Default)]
pub(super) struct Signed {
    pub(super) negative: bool,
    pub(super) size: Decimal,
}

impl Signed {
    /// Reads a decimal, also with Fortran's `D` for the exponent.
    pub(super) fn parse(text: &str) -> Result<Self, NumberError> {
        let unsigned = text.strip_prefix('-').filter(|rest| !rest.starts_with(['+', '-']));
        let digits = unsigned.unwrap_or(text);
        let size: Decimal = if digits.contains(['d', 'D']) {
            digits.replace(['d', 'D'], "e").parse()?
        } else {
            digits.parse()?
        };
        Ok(Self { negative: unsigned.is_some() && !size.is_zero(), size })
    }

    /// Reads a limit, which may be infinite. That is held as a number above all that rows can sum to.
    pub(super) fn parse_limit(text: &str) -> Result<Self, NumberError> {
        let word = text.trim_start_matches(['+', '-']);
        if word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity") {
            let size = Decimal::from_parts(1_u8.into(), MAX_EXPONENT + 10);
            return Ok(Self { negative: text.starts_with('-'), size });
        }
        Self::parse(text)
    }

    pub(super) fn negated(&self) -> Self {
        Self { negative: !self.negative && !self.size.is_zero(), size: self.size.clone() }
    }

    /// `self - amount`, exactly.
    pub(super) fn less(self, amount: &Decimal) -> Self {
        if self.negative {
            return Self { negative: true, size: [&self.size, amount].into_iter().sum() };
        }
        let (own, other) = (self.size.parts(), amount.parts());
        let exponent = own.1.min(other.1);
        let [own, other] = [own, other]
            .map(|(digits, power)| digits * BigUint::from(10_u8).pow(power.abs_diff(exponent)));
        let negative = other > own;
        Self {
            negative,
            size: Decimal::from_parts(if negative { other - own } else { own - other }, exponent),
        }
    }

    /// The value, negated if `negate`; `None` if that is below zero.
    pub(super) fn non_negative(self, negate: bool) -> Option<Decimal> {
        (self.negative == negate || self.size.is_zero()).then_some(self.size)
    }
}

/// Whether the text is written as a number, be it infinite or out of range.
pub(super) fn is_number(text: &str) -> bool {
    !matches!(Signed::parse(text), Err(NumberError::Syntax))
}
