//! How a record's samples are grouped into periods, by their dates in UTC.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::Error;
use crate::error::Quoted;

/// The names of monthly periods.
pub(crate) const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Each month in English, German, French, Spanish, Italian and Dutch.
const MONTH_NAMES: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari",
    "february februar février fevrier febrero febbraio februari",
    "march märz maerz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre dicembre",
];

const SEASONS: [&str; 4] = ["djf", "mam", "jja", "son"];

/// How a record's samples are grouped into periods, each of which has to meet the target. It
/// displays and parses as `month`, `season`, `year`, `all` or `each-month`.
///
/// Under [`Year`](Self::Year) and [`EachMonth`](Self::EachMonth), a period with under a tenth of
/// the samples of the fullest is left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Period {
    /// Calendar months, pooled over the years: `jan` to `dec`.
    #[default]
    Month,
    /// Three months at a time, pooled over the years: `djf`, `mam`, `jja` and `son`.
    Season,
    /// Each calendar year: `2017`, `2018` and so on.
    Year,
    /// The whole record: `all`.
    All,
    /// Every month of every year by itself: `2017-01`, `2017-02` and so on.
    EachMonth,
}

impl Period {
    const KINDS: [Self; 5] = [Self::Month, Self::Season, Self::Year, Self::All, Self::EachMonth];

    /// A number for the period of a time in Unix seconds. The numbers rise with the periods' order.
    /// `None` if the time cannot be meant as a date.
    pub(crate) fn key(self, time: i64) -> Option<i32> {
        let date = || year_and_month(time).map(|(year, month)| (year, month as i32));
        Some(match self {
            Self::Month => date()?.1,
            Self::Season => season_of(date()?.1 as usize),
            Self::Year => date()?.0,
            Self::All => 0,
            Self::EachMonth => date().map(|(year, month)| 12 * year + month)?,
        })
    }

    pub(crate) fn name(self, key: i32) -> String {
        match self {
            Self::Month => MONTHS[key as usize].to_owned(),
            Self::Season => SEASONS[key as usize].to_owned(),
            Self::Year => key.to_string(),
            Self::All => "all".to_owned(),
            Self::EachMonth => format!("{:04}-{:02}", key / 12, key % 12 + 1),
        }
    }

    /// The keys of the periods that are pooled over the years.
    pub(crate) fn of_a_year(self) -> Range<i32> {
        match self {
            Self::Month => 0..MONTHS.len() as i32,
            Self::Season => 0..SEASONS.len() as i32,
            Self::Year | Self::All | Self::EachMonth => 0..0,
        }
    }

    /// Whether a period with so many samples is too short to count beside the fullest.
    pub(crate) fn leaves_out(self, samples: usize, fullest: usize) -> bool {
        matches!(self, Self::Year | Self::EachMonth) && 10 * samples < fullest
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Month => "month",
            Self::Season => "season",
            Self::Year => "year",
            Self::All => "all",
            Self::EachMonth => "each-month",
        })
    }
}

impl FromStr for Period {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_named = |kind: &Self| kind.to_string().eq_ignore_ascii_case(text.trim());
        Self::KINDS.into_iter().find(is_named).ok_or_else(|| {
            let kinds = Self::KINDS.map(|kind| kind.to_string()).join(", ");
            Error::invalid(
                "period",
                format!("unknown kind {}; the kinds are {kinds}", Quoted(text)),
            )
        })
    }
}

/// The month, from 0, that a word in lower case names or abbreviates.
pub(crate) fn month_named(word: &str) -> Option<usize> {
    if !word.starts_with(char::is_alphabetic) {
        return None;
    }
    let abbreviates = |name: &str| {
        name == word || (name.starts_with(word) && matches!(word.chars().count(), 3..=5))
    };
    let mut months = (0..12).filter(|&month| MONTH_NAMES[month].split(' ').any(abbreviates));
    months.next().filter(|_| months.next().is_none())
}

/// The key of the season of a month, counted from 0.
pub(super) fn season_of(month: usize) -> i32 {
    (month as i32 + 1) % 12 / 3
}

/// If periods are the twelve months, by name or number: each one's month from 0, and its days in a
/// year of 365.
pub(crate) fn days_of_months(periods: &[String]) -> Option<Vec<(usize, u32)>> {
    const DAYS: [u32; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = |name: &String| {
        let number = || name.trim().parse::<usize>().ok()?.checked_sub(1);
        let month = name
            .to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .find_map(month_named)
            .or_else(number)?;
        Some((month, *DAYS.get(month)?))
    };
    let months: Vec<_> = periods.iter().map(month).collect::<Option<_>>()?;
    let is_complete = (0..12).all(|wanted| months.iter().any(|month| month.0 == wanted));
    (months.len() == 12 && is_complete).then_some(months)
}

/// The year, and the month from 0, of a time in Unix seconds, within the years 1 to 9999.
pub(crate) fn year_and_month(time: i64) -> Option<(i32, u32)> {
    date(time).map(|(year, month, _)| (year, month))
}

/// The year, the month from 0 and the day from 0, likewise. The default features have no crate
/// for dates. Years are counted from 1 March, so that a leap day comes last; 400 of them have
/// 146,097 days, 4 have 1,461, and 5 months have 153.
pub(super) fn date(time: i64) -> Option<(i32, u32, u32)> {
    const DAYS_TO_1970: i64 = 719_468;
    let day = u32::try_from(time.div_euclid(86_400) + DAYS_TO_1970).ok().map(u64::from)?;
    let (century, day) = ((4 * day + 3) / 146_097, (4 * day + 3) % 146_097 / 4);
    let (year, day) = ((4 * day + 3) / 1461, (4 * day + 3) % 1461 / 4);
    let (month, day) = ((5 * day + 2) / 153 + 2, (5 * day + 2) % 153 / 5);
    let year = 100 * century + year + month / 12;
    (1..=9999).contains(&year).then_some((year as i32, (month % 12) as u32, day as u32))
}

#[cfg(all(test, feature = "generate"))]
mod tests {
    use super::*;

    #[test]
    fn dates_agree_with_jiff() {
        for time in (-3_000_000_000..5_000_000_000).step_by(86_399) {
            let date =
                jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(time).unwrap());
            assert_eq!(year_and_month(time), Some((date.year().into(), date.month() as u32 - 1)));
        }
        assert_eq!([i64::MIN, 1 << 40, i64::MAX].map(year_and_month), [None; 3]);
    }
}
