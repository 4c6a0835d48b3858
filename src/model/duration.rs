//! A length of time as a person writes it.

use std::time::Duration;

use super::{Decimal, Fraction, Rule};
use crate::Error;
use crate::error::Quoted;

/// The spellings of each unit, with its seconds.
const UNITS: [(&str, u32); 5] = [
    ("s sec secs second seconds", 1),
    ("min mins minute minutes", 60),
    ("h hr hrs hour hours", 3600),
    ("d day days", 86_400),
    ("w week weeks", 604_800),
];

impl Rule {
    /// A [`MaxOutage`](Self::MaxOutage) from a number with a unit, such as `90min`, `6h` or `1.5d`.
    ///
    /// # Errors
    /// Unless the text is a whole number of seconds, in `s`, `min`, `h`, `d` or `w`.
    pub fn max_outage(text: &str) -> Result<Self, Error> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = text.trim()[number.len()..].to_lowercase();
        let seconds = || {
            let unit = UNITS.iter().find(|known| known.0.split(' ').any(|word| word == unit))?.1;
            let count = Fraction::from(&number.trim().parse::<Decimal>().ok()?);
            let (seconds, is_whole) = (&count * &Fraction::new(unit, 1u32)).floor();
            u64::try_from(seconds).ok().filter(|_| is_whole)
        };
        seconds().map(|seconds| Self::MaxOutage(Duration::from_secs(seconds))).ok_or_else(|| {
            let form = "give whole seconds with a unit, as in 90min, 6h or 3d";
            Error::invalid(
                "longest outage",
                format!("{} is no length of time; {form}", Quoted(text)),
            )
        })
    }
}
