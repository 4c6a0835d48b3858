//! What the heading of a column says about it.

use crate::io::note::listed;
use crate::io::{ReadError, quoted};
pub(in crate::io) use crate::model::month_named as month;
use crate::model::{folded, nearest};

/// Characters of a text that count towards its meaning.
const TELLING_LENGTH: usize = 500;

const SEASONS: &str = "winter spring summer autumn fall djf mam jja son";

const SITE: &str = "site|sites|name|station|stations|location|place|city|town|candidate|ogs|\
    gateway|stn|site name|station name|location name|ground station|sitename|stationname|\
    city name|estacion|stationsname|staname";
const SITE_CODE: &str = "site id|station id|stations id|location id|site code|station code|\
    siteid|stationid|staid|icao|wmo|station number|stn id|stnid|numer sta|num poste";
const TIME: &str = "time|date|datetime|date time|timestamp|time stamp|valid|valid time|utc|\
    time utc|date utc|datetime utc|timestamp utc|datum|zeit|mess datum|fecha|\
    yyyymmdd|observation time|obs time|date time utc|local time|time local|datetime local";
pub(in crate::io) const YEAR: &str = "year|yr|yyyy|jahr|ano|año";
const PERIOD: &str = "month|months|period|periods|season|week|quarter|monat|mois|mes";
const INDEX: &str = "id|index|idx|no|nr|num|number|row|fid|objectid|unnamed 0";

/// What a column holds, by its heading.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Role {
    Site,
    SiteCode,
    Time,
    Period,
    /// A running number, or no heading at all.
    Index,
    Cost,
    Latitude,
    Longitude,
}

pub(in crate::io) fn role(heading: &str) -> Option<Role> {
    let key = key(heading);
    // A unit may follow, as in "lat_deg" and "cost EUR".
    let measure = match key.rsplit_once(' ') {
        Some((measure, unit)) if is_unit(unit) => measure,
        _ => &key,
    };
    let roles = [
        (SITE, key.as_str(), Role::Site),
        (SITE_CODE, &key, Role::SiteCode),
        (TIME, &key, Role::Time),
        (PERIOD, &key, Role::Period),
        (INDEX, &key, Role::Index),
        ("cost|costs|site cost|station cost", measure, Role::Cost),
        ("lat|latitude|geobreite", measure, Role::Latitude),
        ("lon|longitude|long|lng|geolaenge|geolänge", measure, Role::Longitude),
    ];
    let found = roles.into_iter().find(|(list, key, _)| is_among(key, list)).map(|entry| entry.2);
    found.or(matches!(heading, "" | "#").then_some(Role::Index))
}

/// Whether `key` is an entry of a list such as `a|b c|d`.
pub(in crate::io) fn is_among(key: &str, list: &str) -> bool {
    // Most words are in no list, which a search for their letters shows far sooner.
    list.contains(key)
        && list.as_bytes().split(|&byte| byte == b'|').any(|entry| entry == key.as_bytes())
}

/// Whether a cell is a unit, such as a second line of headings holds.
pub(in crate::io) fn is_unit(text: &str) -> bool {
    const UNITS: &str = "-|%|percent|pct|okta|oktas|octa|octas|tenths|db|m|km|°|°n|°e|deg|degrees|rad|radians|dd|n|e|\
        degrees_north|degrees_east|utc|eur|usd|gbp|chf|keur|meur|kusd|musd|€|$|£|fraction";
    let bracketed = text.starts_with(['(', '[']) && text.ends_with([')', ']']);
    bracketed || is_among(&text.to_lowercase(), UNITS)
}

pub(in crate::io) fn says_percent(heading: &str) -> bool {
    heading.contains('%') || words(heading).iter().any(|word| is_among(word, "percent|pct"))
}

/// Runs of letters and runs of digits, in lower case.
pub(in crate::io) fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = None;
    for symbol in text.chars().take(TELLING_LENGTH).flat_map(char::to_lowercase) {
        let kind = symbol.is_alphanumeric().then(|| symbol.is_ascii_digit());
        match words.last_mut() {
            _ if kind.is_none() => {}
            Some(word) if kind == previous => word.push(symbol),
            _ => words.push(symbol.into()),
        }
        previous = kind;
    }
    words
}

/// A heading without its case, its punctuation and any unit in brackets.
pub(in crate::io) fn key(heading: &str) -> String {
    let before_unit = heading.split(['(', '[', '（']).next().filter(|text| !text.is_empty());
    words(before_unit.unwrap_or(heading)).join(" ")
}

pub(in crate::io) fn is_season(word: &str) -> bool {
    SEASONS.split(' ').any(|season| season == word)
}

/// The one heading that an option's value names: as written, or else in another spelling, or else
/// by its meaning. `#3` is the third column.
pub(in crate::io) fn find(
    headings: &[&str],
    wanted: &str,
    option: &str,
) -> Result<usize, ReadError> {
    let wanted = wanted.trim();
    let number = wanted.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
    if let Some(number) = number.filter(|number| (1..=headings.len()).contains(number)) {
        return Ok(number - 1);
    }
    let (lower, wanted_key) = (folded(wanted), key(wanted));
    let wanted_month = month(&wanted_key);
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|heading| heading == wanted,
        &|heading| folded(heading) == lower,
        &|heading| key(heading) == wanted_key,
        &|heading| wanted_month.is_some() && month(&key(heading)) == wanted_month,
    ];
    for test in tests {
        let mut found = (0..headings.len()).filter(|&index| test(headings[index]));
        match (found.next(), found.next()) {
            (Some(index), None) => return Ok(index),
            (Some(first), Some(second)) => {
                let (name, first, second) = (quoted(wanted), first + 1, second + 1);
                let cause = format!("{option} {name} fits both columns {first} and {second}");
                return Err(ReadError::new(cause.trim_start())
                    .with_hint("give the column's number, as \"#3\""));
            }
            _ => {}
        }
    }
    let names: Vec<_> = headings.iter().map(|&heading| heading.to_owned()).collect();
    let hint = match nearest(&names, wanted) {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None => format!("the headings are {}", listed(headings)),
    };
    let colon = if option.is_empty() { "" } else { ": " };
    let cause = format!("{option}{colon}there is no heading {}", quoted(wanted));
    Err(ReadError::new(cause).with_hint(hint))
}
