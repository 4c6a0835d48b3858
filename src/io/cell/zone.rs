//! Time zones, as a column or a block of metadata gives them.

use jiff::tz::{AmbiguousOffset, TimeZone};

use super::heading::{is_among, key};
use super::number::Number;
use super::time::{self, calendar};

/// Abbreviations with one usual meaning, and their minutes ahead of UTC. BST, CST and IST have
/// several.
const ABBREVIATIONS: [(&str, i64); 19] = [
    ("wet", 0),
    ("west", 60),
    ("cet|mez|wat", 60),
    ("cest|mesz|eet|sast|cat", 120),
    ("eest|msk|eat", 180),
    ("pkt", 300),
    ("awst|hkt|sgt", 480),
    ("jst|kst", 540),
    ("acst", 570),
    ("aest", 600),
    ("aedt", 660),
    ("nzst", 720),
    ("nzdt", 780),
    ("edt", -240),
    ("est|cdt", -300),
    ("mdt", -360),
    ("mst|pdt", -420),
    ("pst|akdt", -480),
    ("hst", -600),
];

const OFFSET_HEADINGS: &str = "utc offset|utcoffset|gmt offset|gmtoffset|tz offset|offset|\
    timezone offset|time zone offset|zone offset|time offset|offset utc|offset from utc";
const ZONE_HEADINGS: &str = "timezone|time zone|tz|tzname|tz name|tzid|zone|zeitzone|\
    timezone abbreviation|timezone name";

/// No zone is further from UTC, in seconds.
const FURTHEST: f64 = 14.0 * 3600.0;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::io) enum Zone {
    /// Seconds ahead of UTC.
    Fixed(i64),
    /// A zone such as `Europe/Berlin`, with its summer time.
    Named(TimeZone),
}

/// What a heading says of the zones below it. An offset is the more exact, and comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::io) enum ZoneHeading {
    /// With the seconds in its unit, if it names one.
    Offset(Option<u16>),
    Name,
}

impl ZoneHeading {
    pub(in crate::io) fn of(heading: &str) -> Option<Self> {
        let units =
            [("seconds|sec|secs|s", 1), ("minutes|min|mins", 60), ("hours|hour|hrs|h", 3600)];
        let (key, words) = (key(heading), super::heading::words(heading));
        let unit =
            units.iter().find(|unit| words.last().is_some_and(|last| is_among(last, unit.0)));
        let bare = key.rsplit_once(' ').filter(|_| unit.is_some()).map_or(&*key, |parts| parts.0);
        if is_among(&key, OFFSET_HEADINGS) || is_among(bare, OFFSET_HEADINGS) {
            Some(Self::Offset(unit.map(|unit| unit.1)))
        } else {
            is_among(&key, ZONE_HEADINGS).then_some(Self::Name)
        }
    }

    /// A number without a unit is hours if it can be, and else seconds or `+0530`.
    pub(in crate::io) fn read(self, text: &str) -> Option<Zone> {
        let unit = if let Self::Offset(unit) = self { unit } else { None };
        let is_packed = unit.is_none() && text.len() == 5 && text.starts_with(['+', '-']);
        let Some(number) = Number::parse(text).ok().filter(|number| !number.percent) else {
            return Zone::parse(text);
        };
        let size = number.magnitude.to_f64();
        let seconds = match unit {
            Some(unit) => size * f64::from(unit),
            None if size <= 14.0 => size * 3600.0,
            None if size >= 3600.0 || size == 1800.0 => size,
            None => return Zone::parse(text).filter(|_| is_packed),
        };
        let sign = if number.negative { -1 } else { 1 };
        (seconds <= FURTHEST && seconds % 60.0 == 0.0).then_some(Zone::Fixed(sign * seconds as i64))
    }
}

/// Whether a heading or a line says that times are local, in words or by an abbreviation that
/// [`Zone::parse`] does not know.
pub(in crate::io) fn says_local(text: &str) -> bool {
    let is_one = |word: &String| {
        is_among(word, "local|localtime|solar|lst|lt|ldt|ortszeit|woz|locale|bst|cst|ist|ast|sst")
    };
    super::heading::words(text).iter().any(is_one)
}

impl Zone {
    /// Local solar time, as NASA POWER has it: that of the nearest meridian of a whole hour.
    pub(in crate::io) fn solar(lon: f64) -> Self {
        Self::Fixed((lon / 15.0).round() as i64 * 3600)
    }

    /// Reads `UTC`, `+02:00`, `GMT+9`, `CET` or `Europe/Berlin`.
    pub(in crate::io) fn parse(text: &str) -> Option<Self> {
        let lower = text.to_lowercase();
        let known = ABBREVIATIONS.iter().find(|known| is_among(&lower, known.0));
        (time::offset(text).or(known.map(|known| known.1 * 60)).map(Self::Fixed))
            .or_else(|| TimeZone::get(text).ok().filter(|_| text.contains('/')).map(Self::Named))
    }

    /// The first and the last moment in UTC at which the zone's clocks show `local`. They differ
    /// when the clocks are put back, and there is none when they are put forward.
    pub(in crate::io) fn to_utc(&self, local: i64) -> Option<[i64; 2]> {
        let offsets = match self {
            Self::Fixed(offset) => return Some([local - offset; 2]),
            Self::Named(zone) => match zone.to_ambiguous_timestamp(calendar(local)?).offset() {
                AmbiguousOffset::Unambiguous { offset } => [offset; 2],
                AmbiguousOffset::Fold { before, after } => [before, after],
                AmbiguousOffset::Gap { .. } => return None,
            },
        };
        Some(offsets.map(|offset| local - i64::from(offset.seconds())))
    }
}
