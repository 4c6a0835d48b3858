//! Numbers with a decimal point or comma, and perhaps a percent sign.

use std::borrow::Cow;

use crate::io::quoted;
use crate::{Decimal, NumberError};

/// Stands for a workbook's formula that has no result. It passes for a number, and cannot be read.
pub(in crate::io) const UNCALCULATED: &str = "=formula never calculated";

/// The mark between a number's whole part and its decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1.200` is 1.2, and `1,200` is 1200.
    Point,
    /// `1,200` is 1.2, and `1.200` is 1200.
    Comma,
}

impl DecimalMark {
    pub(in crate::io) const ALL: [Self; 2] = [Self::Point, Self::Comma];

    pub(in crate::io) fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub(in crate::io) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// A number as it was written.
pub(in crate::io) struct Number {
    pub(in crate::io) magnitude: Decimal,
    pub(in crate::io) negative: bool,
    pub(in crate::io) percent: bool,
    pub(in crate::io) mark: Option<DecimalMark>,
    /// The mark might instead set off thousands, as in `1,200`.
    pub(in crate::io) doubtful: bool,
}

impl Number {
    pub(in crate::io) fn parse(text: &str) -> Result<Self, NumberError> {
        if text == UNCALCULATED {
            return Err(NumberError::NotFinite);
        }
        let bare = text.strip_suffix(['%', '％']).map(str::trim_end);
        let signed = bare.unwrap_or(text);
        let unsigned = signed.strip_prefix(['-', '−']);
        if unsigned.is_some_and(|rest| rest.starts_with(['+', '-'])) {
            return Err(NumberError::Syntax);
        }
        let digits = unsigned.unwrap_or(signed);
        let mark = DecimalMark::ALL.into_iter().find(|mark| digits.contains(mark.symbol()));
        let plain = match mark {
            Some(DecimalMark::Comma) => Cow::Owned(digits.replace(',', ".")),
            _ => Cow::Borrowed(digits),
        };
        let magnitude: Decimal = plain.parse()?;
        Ok(Self {
            negative: unsigned.is_some() && !magnitude.is_zero(),
            magnitude,
            percent: bare.is_some(),
            mark,
            doubtful: bare.is_none() && mark.is_some_and(|mark| is_grouped(digits, mark.symbol())),
        })
    }

    pub(in crate::io) fn to_f64(&self) -> f64 {
        if self.negative { -self.magnitude.to_f64() } else { self.magnitude.to_f64() }
    }
}

/// Whether `text` is a whole number with `separator` before each three digits.
pub(super) fn is_grouped(text: &str, separator: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(separator).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && digits(first)
            && rest.split(separator).all(|group| group.len() == 3 && digits(group))
    })
}

/// Whether `text` is written as a number, be it one past the limits.
pub(in crate::io) fn is_number(text: &str) -> bool {
    !matches!(Number::parse(text), Err(NumberError::Syntax))
}

pub(in crate::io) fn is_whole(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(in crate::io) fn truth(text: &str) -> Option<bool> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    is("true").then_some(true).or(is("false").then_some(false))
}

/// `value * 10^power`, exactly.
pub(in crate::io) fn shifted(value: &Decimal, power: i32) -> Decimal {
    let (mantissa, exponent) = value.parts();
    Decimal::from_parts(mantissa, exponent + power)
}

/// A cell's text with the reason why it is no valid number.
pub(in crate::io) fn complaint(text: &str, cause: &NumberError) -> String {
    if text == UNCALCULATED {
        return "the formula was never calculated; open the workbook in a spreadsheet, let it \
                recalculate, and save it"
            .to_owned();
    }
    format!("{}: {cause}", quoted(text))
}

/// Which decimal marks a file has shown beyond doubt.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub(in crate::io) struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub(in crate::io) fn saw(&mut self, mark: Option<DecimalMark>) {
        self.point |= mark == Some(DecimalMark::Point);
        self.comma |= mark == Some(DecimalMark::Comma);
    }

    pub(in crate::io) fn has(self, mark: DecimalMark) -> bool {
        if mark == DecimalMark::Point { self.point } else { self.comma }
    }

    /// The file's mark, if it has shown exactly one.
    pub(in crate::io) fn only(self) -> Option<DecimalMark> {
        DecimalMark::ALL.into_iter().find(|&mark| self.has(mark) && !self.has(mark.other()))
    }
}

pub(in crate::io) const MARK_HINT: &str = "give `decimal(Point)` or `decimal(Comma)`";

/// The two readings of a number such as `1,200`.
pub(in crate::io) fn two_readings(text: &str) -> String {
    format!("in {}, the mark may set off either decimals or thousands", quoted(text))
}
