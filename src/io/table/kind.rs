//! How plainly a label names a period.

use crate::io::cell::heading::{self, is_among, key, month};
use crate::io::cell::number::is_whole;

/// Words that come before the number of a period.
const COUNTERS: &str = "p|period|m|month|w|wk|week|q|quarter|season|t|day|hour|year";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A month or a season.
    Calendar,
    /// `p3`, `week 3`, `3` or `2020-03`.
    Counted,
    Other,
}

impl Kind {
    pub(super) fn of(label: &str) -> Self {
        let key = key(label);
        let mut rest = key.split(' ').filter(|word| !is_whole(word));
        match (rest.next(), rest.next()) {
            (Some(word), None) if is_calendar(word) => Self::Calendar,
            (Some(word), None) if word != key && is_among(word, COUNTERS) => Self::Counted,
            // Longer numbers, such as 72202, are the codes of stations.
            (None, _) if key.split(' ').all(|word| word.len() <= 4) => Self::Counted,
            _ => Self::Other,
        }
    }
}

fn is_calendar(word: &str) -> bool {
    month(word).is_some() || heading::is_season(word)
}
