//! The fields of one line.

use std::str::{FromStr, SplitAsciiWhitespace};

use crate::Decimal;

/// Bounds the length and the exponent of a cost. A sum of costs may pass the limits on input.
const MAX_COST_SIZE: usize = 2000;

/// `ROW:MpE` as the row and the bit pattern of `M * 2^E`, if that is a positive binary64 number.
pub(super) fn multiplier(field: &str) -> Option<(u32, u64)> {
    let (row, value) = field.split_once(':')?;
    let (mantissa, exponent) = value.split_once('p')?;
    let (mantissa, exponent): (u64, i16) = (mantissa.parse().ok()?, exponent.parse().ok()?);
    let leading = i32::from(exponent) + mantissa.checked_ilog2()? as i32;
    if mantissa >= 1 << 53 || exponent < -1074 || leading > 1023 {
        return None;
    }
    // The leading bit of a normal number carries into the biased exponent.
    let last = (leading - 52).max(-1074);
    let bits = (((last + 1074) as u64) << 52) + (mantissa << (i32::from(exponent) - last));
    Some((row.parse().ok()?, bits))
}

pub(super) fn cost(field: &str) -> Option<Decimal> {
    let (body, exponent) = field.split_once('e').unwrap_or((field, "0"));
    let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
    let (digits, exponent) = ([whole, fraction].concat(), exponent.parse::<i32>().ok()?);
    let sized = digits.len().max(exponent.unsigned_abs() as usize) <= MAX_COST_SIZE;
    if !sized || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(Decimal::from_parts(digits.parse().ok()?, exponent - fraction.len() as i32))
}

pub(super) fn unexpected(found: &str, expected: &str) -> String {
    format!("expected {expected}, found {:?}", format!("{found:.40}"))
}

/// The rest of a line.
pub(super) struct Fields<'a>(pub(super) SplitAsciiWhitespace<'a>);

impl Fields<'_> {
    pub(super) fn with<T>(
        &mut self,
        what: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, String> {
        let field = self.0.next().ok_or_else(|| format!("the line ends before {what}"))?;
        read(field).ok_or_else(|| unexpected(field, what))
    }

    pub(super) fn parse<T: FromStr>(&mut self, what: &str) -> Result<T, String> {
        self.with(what, |field| field.parse().ok())
    }

    pub(super) fn below(&mut self, limit: usize, what: &str) -> Result<usize, String> {
        match self.parse(what)? {
            number if number < limit => Ok(number),
            number => Err(format!("expected {what} below {limit}, found {number}")),
        }
    }

    /// The remaining fields, as indices of `count` sites.
    pub(super) fn sites(&mut self, count: usize) -> Result<Vec<usize>, String> {
        let mut sites = Vec::new();
        while self.0.clone().next().is_some() {
            if sites.len() == count {
                return Err(format!("the line lists more than the {count} sites that there are"));
            }
            sites.push(self.below(count, "a site")?);
        }
        Ok(sites)
    }
}
