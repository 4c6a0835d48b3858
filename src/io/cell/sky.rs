//! The words by which METAR reports give cloud, as oktas.

use super::number::is_whole;

/// Each word stands for the most cloud that it allows.
const WORDS: [(&str, u8); 11] = [
    ("CLR", 0),
    ("SKC", 0),
    ("NSC", 0),
    ("NCD", 0),
    ("CAVOK", 0),
    ("FEW", 2),
    ("SCT", 4),
    ("BKN", 7),
    ("OVC", 8),
    ("OVX", 8),
    ("VV", 8),
];

/// These say only that there is no cloud below 5,000 feet, or none that an instrument can see.
const NO_LOW_CLOUD: [&str; 3] = ["CAVOK", "NSC", "NCD"];

/// What follows these in a report is a remark or a forecast, and no observation.
const ENDS: [&str; 9] = ["RMK", "TEMPO", "BECMG", "NOSIG", "INTER", "PROB", "FM", "TAF", "TREND"];

/// The cloudiest layer in a word, a list of layers such as `FEW020 BKN045CB`, or a whole report.
pub(in crate::io) fn oktas(text: &str) -> Option<u8> {
    observed(text).filter_map(layer).max()
}

/// The word of a report that says only that there is no low cloud.
pub(in crate::io) fn no_low_cloud(text: &str) -> Option<&str> {
    observed(text).find(|group| NO_LOW_CLOUD.iter().any(|word| word.eq_ignore_ascii_case(group)))
}

/// The seconds since midnight in UTC at which a whole report was made, by its group `061153Z`.
pub(in crate::io) fn time_of_day(text: &str) -> Option<i64> {
    let is_time = |digits: &&str| digits.len() == 6 && is_whole(digits);
    let digits = observed(text).filter_map(|group| group.strip_suffix('Z')).find(is_time)?;
    Some(digits[2..4].parse::<i64>().ok()? * 3600 + digits[4..].parse::<i64>().ok()? * 60)
}

/// The groups that may hold observed cloud. They come before the temperatures and the pressure, so
/// these end them even where a forecast has no keyword.
fn observed(text: &str) -> impl Iterator<Item = &str> {
    let is_end = |group: &str| {
        let word = group.trim_end_matches(|symbol: char| symbol.is_ascii_digit());
        let is_degrees = |part: &str| {
            let digits = part.strip_prefix('M').unwrap_or(part);
            digits.len() == 2 && is_whole(digits)
        };
        ENDS.contains(&word)
            || matches!(word, "Q" | "A") && group.len() == 5
            || group.split_once('/').is_some_and(|(air, dew)| is_degrees(air) && is_degrees(dew))
    };
    text.split([' ', ',', ';', '=']).take_while(move |group| !is_end(group))
}

fn layer(group: &str) -> Option<u8> {
    let (word, rest) =
        group.split_at(group.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(group.len()));
    let height = rest.trim_end_matches("CB").trim_end_matches("TCU");
    let found = WORDS.iter().find(|known| known.0.eq_ignore_ascii_case(word));
    let is_height = height.bytes().all(|byte| byte.is_ascii_digit() || b"/:".contains(&byte));
    found.filter(|_| is_height).map(|known| known.1)
}
