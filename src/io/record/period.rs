//! How samples are grouped into periods.

use crate::io::cell::time::calendar;
use crate::model::MONTHS;

const SEASONS: [&str; 4] = ["djf", "mam", "jja", "son"];

/// How a record's samples are grouped into periods, each of which has to meet the target.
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
}

impl Period {
    /// A number for the period of a time. The numbers rise with the periods' order.
    pub(super) fn key(self, time: i64) -> i16 {
        calendar(time).map_or(0, |time| match self {
            Self::Month => i16::from(time.month()) - 1,
            Self::Season => i16::from(time.month()) % 12 / 3,
            Self::Year => time.year(),
            Self::All => 0,
        })
    }

    pub(super) fn name(self, key: i16) -> String {
        match self {
            Self::Month => MONTHS[key as usize].to_owned(),
            Self::Season => SEASONS[key as usize].to_owned(),
            Self::Year => key.to_string(),
            Self::All => "all".to_owned(),
        }
    }

    /// The periods that a whole year has.
    pub(super) fn of_a_year(self) -> std::ops::Range<i16> {
        match self {
            Self::Month => 0..MONTHS.len() as i16,
            Self::Season => 0..SEASONS.len() as i16,
            Self::Year | Self::All => 0..0,
        }
    }
}
