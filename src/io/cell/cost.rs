//! Amounts of money, with a currency and separators of thousands.

use super::number::{MARK_HINT, Number, complaint, is_grouped, two_readings};
use crate::io::{DecimalMark, ReadError};
use crate::{Decimal, NumberError};

/// Longer forms come before the symbols that they contain.
const CURRENCIES: [&str; 29] = [
    "US$", "CA$", "AU$", "NZ$", "A$", "C$", "R$", "€", "$", "£", "¥", "₹", "₩", "EUR", "USD",
    "GBP", "JPY", "CNY", "CHF", "CAD", "AUD", "NZD", "INR", "KRW", "BRL", "SEK", "NOK", "DKK",
    "PLN",
];

/// Separators of thousands that are never a decimal mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cost whose reading may still depend on the rest of the file.
pub(in crate::io) struct Amount {
    pub(in crate::io) currency: Option<&'static str>,
    /// The decimal mark that the amount itself proves.
    pub(in crate::io) proves: Option<DecimalMark>,
    number: Number,
}

impl Amount {
    pub(in crate::io) fn parse(text: &str) -> Result<Self, NumberError> {
        let bare = |currency| text.strip_prefix(currency).or_else(|| text.strip_suffix(currency));
        let (currency, digits) = (CURRENCIES.into_iter())
            .find_map(|currency| Some((Some(currency), bare(currency)?.trim())))
            .unwrap_or((None, text));
        let (number, proves) = match Number::parse(digits) {
            Ok(number) => {
                let proves = number.mark.filter(|_| !number.doubtful);
                (number, proves)
            }
            Err(NumberError::Syntax) => {
                let (plain, proves) = ungrouped(digits).ok_or(NumberError::Syntax)?;
                (Number { doubtful: false, ..Number::parse(&plain)? }, proves)
            }
            Err(cause) => return Err(cause),
        };
        match (number.negative, number.percent) {
            (true, _) => Err(NumberError::Negative),
            (_, true) => Err(NumberError::Syntax),
            _ => Ok(Self { currency, proves, number }),
        }
    }

    /// The value of the amount written as `text`, given the mark that the user `declared` and the
    /// one that the file has `shown`.
    pub(in crate::io) fn value(
        self,
        text: &str,
        declared: Option<DecimalMark>,
        shown: Option<DecimalMark>,
    ) -> Result<Decimal, ReadError> {
        let Number { magnitude, mark, doubtful, .. } = self.number;
        // Money seldom has three decimals, so "€1.200" stays in doubt even among decimal points.
        let shown = shown.filter(|&shown| self.currency.is_none() || Some(shown) != mark);
        match declared.or(shown) {
            _ if !doubtful => Ok(magnitude),
            Some(decimal) if Some(decimal) == mark => Ok(magnitude),
            Some(_) => Ok(super::number::shifted(&magnitude, 3)),
            None => Err(ReadError::new(two_readings(text)).with_hint(MARK_HINT)),
        }
    }
}

/// The number without its separators of thousands, and the decimal mark that they imply.
fn ungrouped(text: &str) -> Option<(String, Option<DecimalMark>)> {
    let separator = text.chars().find(|symbol| !symbol.is_ascii_digit())?;
    let as_mark = |symbol| DecimalMark::ALL.into_iter().find(|mark| mark.symbol() == symbol);
    if as_mark(separator).is_none() && !SPACERS.contains(&separator) {
        return None;
    }
    let end = text.find(|symbol| symbol != separator && as_mark(symbol).is_some());
    let (whole, fraction) = text.split_at(end.unwrap_or(text.len()));
    let proves = fraction.chars().next().and_then(as_mark);
    let proves = proves.or(as_mark(separator).map(DecimalMark::other));
    is_grouped(whole, separator).then(|| (whole.replace(separator, "") + fraction, proves))
}

pub(super) fn is_amount(text: &str) -> bool {
    Amount::parse(text).is_ok()
}

pub(in crate::io) fn refusal(text: &str, cause: &NumberError) -> ReadError {
    let error = ReadError::new(complaint(text, cause));
    match cause {
        NumberError::Syntax => error.with_hint("write the number in full, as 1200000 or 1.2e6"),
        _ => error,
    }
}
