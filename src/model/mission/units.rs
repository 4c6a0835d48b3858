//! Volumes and rates of data, exact and always with their unit.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::error::Quoted;
use crate::{Decimal, Error, Place, ToDecimal};

/// Each is a thousand times the one before, or 1,024 times if an `i` follows it.
const PREFIXES: [char; 6] = ['k', 'M', 'G', 'T', 'P', 'E'];

/// An amount of data. As text it needs its unit: `b` or `bit` for bits and `B` or `byte` for bytes,
/// after `k`, `M`, `G`, `T`, `P` or `E` for powers of 1,000, or `Ki`, `Mi` and so on for 1,024.
///
/// ```
/// use site_diversity::DataVolume;
///
/// assert_eq!("1.5 TB".parse::<DataVolume>()?, "12Tb".parse()?);
/// assert_eq!("1KiB".parse::<DataVolume>()?.to_string(), "8.192 kb");
/// assert!("12".parse::<DataVolume>().is_err());
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataVolume(Decimal);

/// An amount of data a second. As text it is a [`DataVolume`] with `/s` or `ps`.
///
/// ```
/// use site_diversity::DataRate;
///
/// assert_eq!("1.25GB/s".parse::<DataRate>()?, "10 Gbps".parse()?);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataRate(Decimal);

impl DataVolume {
    /// So many bits.
    ///
    /// # Errors
    /// Unless that is a number, zero or more.
    pub fn from_bits(bits: impl ToDecimal) -> Result<Self, Error> {
        number(bits, "data volume").map(Self)
    }

    /// The number of bits.
    pub fn bits(&self) -> &Decimal {
        &self.0
    }
}

impl DataRate {
    /// So many bits a second.
    ///
    /// # Errors
    /// Unless that is a number, zero or more.
    pub fn from_bits_per_second(bits: impl ToDecimal) -> Result<Self, Error> {
        number(bits, "data rate").map(Self)
    }

    /// The number of bits a second.
    pub fn bits_per_second(&self) -> &Decimal {
        &self.0
    }
}

fn number(value: impl ToDecimal, argument: &'static str) -> Result<Decimal, Error> {
    value.to_decimal().map_err(|cause| Error::Number { place: Place::Argument(argument), cause })
}

impl FromStr for DataVolume {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bits = match without_seconds(text) {
            Some(_) => Err("is a rate, and an amount is wanted".to_owned()),
            None => bits(text),
        };
        bits.map(Self).map_err(|fault| {
            let hint = "write 12Tb for bits or 1.5TB for bytes";
            Error::invalid("data volume", format!("{} {fault}; {hint}", Quoted(text)))
        })
    }
}

impl FromStr for DataRate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bits = match without_seconds(text) {
            // Unlike "gb", "gbps" always means bits.
            Some(amount) if text.trim_end().ends_with("bps") => bits(&format!("{amount}it")),
            Some(amount) => bits(amount),
            None => bits(text).and(Err("is an amount, and a rate is wanted".to_owned())),
        };
        bits.map(Self).map_err(|fault| {
            let hint = "write 10Gb/s for bits or 1.25GB/s for bytes";
            Error::invalid("data rate", format!("{} {fault}; {hint}", Quoted(text)))
        })
    }
}

fn without_seconds(text: &str) -> Option<&str> {
    ["/s", "/sec", "ps"].iter().find_map(|ending| text.trim_end().strip_suffix(ending))
}

/// The bits in a number with its unit, or what is wrong with the text.
fn bits(text: &str) -> Result<Decimal, String> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number: Decimal =
        number.trim_end().parse().map_err(|cause| format!("cannot be read: {cause}"))?;
    let (mantissa, exponent) = number.parts();
    let bits = Decimal::from_parts(mantissa * bits_in(unit)?, exponent);
    // Read back, so that the product is held to the limits on numbers.
    bits.to_string().parse().map_err(|cause| format!("cannot be read: {cause}"))
}

fn bits_in(unit: &str) -> Result<BigUint, &'static str> {
    const UNKNOWN: &str = "has an unknown unit";
    let (prefix, base) = match unit.find(['b', 'B']) {
        Some(start) => unit.split_at(start),
        None if unit.is_empty() => return Err("has no unit"),
        None => return Err(UNKNOWN),
    };
    let bits: u32 = match base.to_lowercase().as_str() {
        "bit" | "bits" => 1,
        "byte" | "bytes" => 8,
        "b" if base == "B" => 8,
        "b" if prefix.starts_with(['m', 'g', 't', 'p', 'e']) => {
            return Err("may mean bits or bytes");
        }
        "b" => 1,
        _ => return Err(UNKNOWN),
    };
    let mut letters = prefix.chars();
    let Some(letter) = letters.next() else { return Ok(bits.into()) };
    let power = PREFIXES.iter().position(|known| known.eq_ignore_ascii_case(&letter));
    let step: u32 = match letters.as_str() {
        "" => 1000,
        "i" => 1024,
        _ => return Err(UNKNOWN),
    };
    Ok(BigUint::from(step).pow(power.ok_or(UNKNOWN)? as u32 + 1) * bits)
}

/// Bits with the largest prefix that leaves a number of 1 or more.
fn show(bits: &Decimal, f: &mut fmt::Formatter<'_>, unit: &str) -> fmt::Result {
    let (mantissa, exponent) = bits.parts();
    let power = ((mantissa.to_string().len() as i32 + exponent - 1) / 3).clamp(0, 6);
    fmt::Display::fmt(&Decimal::from_parts(mantissa, exponent - 3 * power), f)?;
    match power {
        0 => write!(f, " {unit}"),
        _ => write!(f, " {}{unit}", PREFIXES[power as usize - 1]),
    }
}

impl fmt::Display for DataVolume {
    /// In bits, as in `2.3 Tb`: with every digit, or with a precision such as `{:.1}`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(&self.0, f, "b")
    }
}

impl fmt::Display for DataRate {
    /// In bits, as in `10 Gb/s`: with every digit, or with a precision such as `{:.1}`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(&self.0, f, "b/s")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for (text, bits) in [
            ("2.3Tb", "2300000000000"),
            (" 2.3 Tbit ", "2300000000000"),
            ("0.1GB", "800000000"),
            ("1e3 kbytes", "8000000"),
            ("1Eb", "1000000000000000000"),
            ("2GiB", "17179869184"),
            ("5b", "5"),
            ("0Tb", "0"),
        ] {
            let volume: DataVolume = text.parse().unwrap();
            assert_eq!(volume.bits().to_string(), bits, "{text}");
            assert_eq!(volume.to_string().parse(), Ok(volume));
        }
        for text in ["10Gb/s", "10 Gbit/s", "10Gbps", "10gbps", "1.25GBps", "10000 Mb/sec"] {
            assert_eq!(text.parse::<DataRate>().unwrap().to_string(), "10 Gb/s", "{text}");
        }
    }

    #[test]
    fn a_missing_or_doubtful_unit_is_refused() {
        for (text, cause) in [
            ("12", "has no unit"),
            ("12T", "unknown unit"),
            ("12Xb", "unknown unit"),
            ("12tb", "bits or bytes"),
            ("12Tb/s", "is a rate"),
            ("-1Tb", "negative"),
            ("2,3Tb", "not a decimal"),
            ("Tb", "not a decimal"),
            ("1e300Tb", "exponent"),
        ] {
            let message = text.parse::<DataVolume>().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
        for (text, cause) in [("10Gb", "is an amount"), ("10", "no unit"), ("1gb/s", "or bytes")] {
            let message = text.parse::<DataRate>().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
