//! Lists of distinct names.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::Error;
use crate::limits::{MAX_PERIODS, MAX_SITES};

/// Characters of a name that count towards a hint, which keeps the search for one quick.
const HINT_LENGTH: usize = 80;

/// `S1`, `S2` and so on, for the prefix `S`.
pub(super) fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}

pub(super) fn collect(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| name.as_ref().to_owned()).collect()
}

pub(super) fn check_sites(names: &[String]) -> Result<(), Error> {
    Error::check_limit("sites", names.len(), MAX_SITES)?;
    match repeat(names) {
        Some((first, second)) => {
            Err(Error::RepeatedSite { name: names[first].clone(), first, second })
        }
        None if names.is_empty() => Err(Error::NoSites),
        None => Ok(()),
    }
}

pub(super) fn check_periods(names: &[String]) -> Result<(), Error> {
    Error::check_limit("periods", names.len(), MAX_PERIODS)?;
    match repeat(names) {
        Some((first, second)) => {
            Err(Error::RepeatedPeriod { name: names[first].clone(), first, second })
        }
        None if names.is_empty() => Err(Error::NoPeriods),
        None => Ok(()),
    }
}

fn repeat(names: &[String]) -> Option<(usize, usize)> {
    let mut seen = HashMap::with_capacity(names.len());
    (names.iter().enumerate()).find_map(|(index, name)| Some((seen.insert(name, index)?, index)))
}

/// The name in Unicode's composed form (NFC). macOS writes `ü` as `u` and a mark, which looks the
/// same.
pub(crate) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) { name.into() } else { Cow::Owned(name.nfc().collect()) }
}

/// What the spellings of one name share, whatever their Unicode form, letter case and spacing. A
/// station's number loses its leading zeros.
pub(crate) fn folded(name: &str) -> String {
    let name = name.trim();
    if name.bytes().all(|byte| byte.is_ascii_digit()) && !name.is_empty() {
        format!("0{}", name.trim_start_matches('0'))
    } else if name.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ')
        && !name.contains("  ")
    {
        name.to_ascii_lowercase()
    } else {
        let spaced = name.split_whitespace().collect::<Vec<_>>().join(" ");
        composed(&spaced.to_uppercase().to_lowercase()).into_owned()
    }
}

/// Finds a name in a list: as it is written, or else under its only other spelling.
#[cfg(feature = "io")]
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct NameIndex {
    /// `None` where several names are alike.
    exact: HashMap<String, Option<usize>>,
    folded: HashMap<String, Option<usize>>,
}

#[cfg(feature = "io")]
impl NameIndex {
    pub(crate) fn new(names: &[String]) -> Self {
        let mut this = Self::default();
        for (index, name) in names.iter().enumerate() {
            for (map, key) in
                [(&mut this.exact, composed(name).into_owned()), (&mut this.folded, folded(name))]
            {
                map.entry(key).and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
        this
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        *self.exact.get(&*composed(name)).or_else(|| self.folded.get(&folded(name)))?
    }
}

/// The name most like `wanted`, whatever its case: a near spelling, or else one that contains it.
pub(crate) fn nearest<'a>(names: &'a [String], wanted: &str) -> Option<&'a String> {
    let fold =
        |name: &str| name.trim().chars().take(HINT_LENGTH).collect::<String>().to_lowercase();
    let wanted = fold(wanted);
    let length = wanted.chars().count();
    let likeness = |name: &String| {
        let name = fold(name);
        if !wanted.is_empty() && name != wanted && name.contains(&wanted) {
            return 0.75 + 0.2 * wanted.len() as f64 / name.len() as f64;
        }
        let start: String = name.chars().take(length).collect();
        let similarity = |name: &str| {
            1.0 - strsim::osa_distance(name, &wanted) as f64
                / name.chars().count().max(length).max(1) as f64
        };
        similarity(&name).max(0.8 * similarity(&start))
    };
    let scored = names.iter().rev().map(|name| (likeness(name), name));
    scored
        .filter(|(score, _)| *score >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
