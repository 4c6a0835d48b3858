//! The value of `--availability`, read in exact decimal.

use std::str::FromStr;

use site_diversity::{Decimal, Error, Period, Rule, ToDecimal};

/// One `--availability`.
#[derive(Debug, Clone)]
pub(crate) enum Target {
    /// For the input's own periods.
    Bare(Availability),
    /// `KIND=TARGET`.
    Further(Rule),
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((kind, text)) = text.split_once('=') else { return text.parse().map(Self::Bare) };
        let kind: Period = kind.parse().map_err(|error| match error {
            Error::Invalid { reason, .. } => reason,
            other => other.to_string(),
        })?;
        match text.parse::<Availability>()?.single() {
            Some(target) => Ok(Self::Further(Rule::Availability(kind, target.clone()))),
            None => Err(format!("{kind}= takes one target, not a list{}", point_hint(text.trim()))),
        }
    }
}

/// One target for every period, or one for each.
#[derive(Debug, Clone)]
pub(crate) struct Availability {
    text: String,
    targets: Vec<Decimal>,
}

impl Availability {
    /// The target, if there is only one.
    pub(crate) fn single(&self) -> Option<&Decimal> {
        if let [target] = &self.targets[..] { Some(target) } else { None }
    }

    /// One target for each of so many periods.
    pub(crate) fn for_periods(&self, periods: usize) -> Result<Vec<Decimal>, String> {
        match self.single() {
            Some(target) => Ok(vec![target.clone(); periods]),
            None if self.targets.len() == periods => Ok(self.targets.clone()),
            None => Err(format!(
                "--availability has {} values and the input has {periods} period{}; give one \
                 value, or one for each period{}",
                self.targets.len(),
                if periods == 1 { "" } else { "s" },
                point_hint(&self.text)
            )),
        }
    }

    /// How a list that could pass for one number, such as `99,95`, was read.
    pub(crate) fn doubt(&self) -> Option<String> {
        let text = &self.text;
        decimal_comma(text)?;
        Some(format!("--availability {text} is read as two targets{}", point_hint(text)))
    }
}

impl FromStr for Availability {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        // Nobody asks for 9% beside 99%, or puts the sign on one value of two.
        if let Some((whole, rest)) = decimal_comma(text)
            && (rest.ends_with('%') || (whole.len() > 1 && rest.len() == 1))
        {
            let second = rest.trim_end_matches(['%', ' ']);
            return Err(format!(
                "write {whole}.{rest} for one target, or {whole}%,{second}% for two periods"
            ));
        }
        let targets = text.split(',').map(target).collect::<Result<_, _>>();
        let targets = targets.map_err(|cause| cause + &point_hint(text))?;
        Ok(Self { text: text.to_owned(), targets })
    }
}

/// The two halves of text that may be a single number with a decimal comma.
fn decimal_comma(text: &str) -> Option<(&str, &str)> {
    let whole = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(',').filter(|(a, b)| whole(a) && whole(b.trim_end_matches(['%', ' '])))
}

fn point_hint(text: &str) -> String {
    decimal_comma(text).map_or_else(String::new, |(whole, rest)| {
        format!(" (for one target, write {whole}.{rest})")
    })
}

/// Up to 1 a bare number is a fraction, and above 1 a percentage.
fn target(text: &str) -> Result<Decimal, String> {
    let text = text.trim();
    let fault = |cause| format!("{text:?}: {cause}; write it as 0.999, 99.9% or 99.9");
    let mut value = text.to_probability().map_err(fault)?;
    if !text.ends_with('%') && value > Decimal::ONE {
        value = format!("{text}%").to_probability().map_err(fault)?;
    }
    if value > Decimal::ONE { Err(format!("{text:?} is above 100%")) } else { Ok(value) }
}

/// The value of `--confidence`, which is written as a target is.
pub(crate) fn confidence(text: &str) -> Result<f64, String> {
    let level = target(text).ok().map(|level| level.to_f64());
    let level = level.filter(|level| (0.5..1.0).contains(level));
    level.ok_or_else(|| "give a level from 50% to below 100%, as 80% or 0.8".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, periods: usize) -> Result<Vec<String>, String> {
        let targets = text.parse::<Availability>()?.for_periods(periods)?;
        Ok(targets.iter().map(Decimal::to_string).collect())
    }

    #[test]
    fn every_spelling_is_exact() {
        for text in ["0.999", "99.9%", "99.9", " 99.9 % ", "9.99e1%", ".999"] {
            assert_eq!(read(text, 1).unwrap(), ["0.999"], "{text}");
        }
        // In floating point, 99.9 / 100 is 0.9990000000000001.
        assert_eq!(read("99.99999999999999999999", 1).unwrap(), ["0.9999999999999999999999"]);
        assert_eq!(read("1,100,1%,0,0.5%", 5).unwrap(), ["1", "1", "0.01", "0", "0.005"]);
    }

    #[test]
    fn a_decimal_comma_is_never_read_in_silence() {
        for (text, periods) in [("99,9", 2), ("99,95%", 2), ("99,95", 12), ("0,999", 2)] {
            let message = read(text, periods).unwrap_err();
            assert!(message.contains(&text.replace(',', ".")), "{message}");
        }
        assert_eq!(read("99,95", 2).unwrap(), ["0.99", "0.95"]);
        let doubt = |text: &str| text.parse::<Availability>().unwrap().doubt();
        assert!(doubt("99,95").unwrap().contains("write 99.95"));
        assert_eq!(doubt("99%,95%"), None);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "%", "101", "100.1%", "-1", "nan", "99%%", "0.9,", "1e-999999999"] {
            assert!(read(text, 2).is_err(), "{text}");
        }
    }
}
