//! The words by which METAR reports give cloud, as oktas.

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

/// What follows these in a report is a remark or a forecast, and no observation.
const ENDS: [&str; 6] = ["RMK", "TEMPO", "BECMG", "NOSIG", "INTER", "PROB30"];

/// The cloudiest layer in a word, a list of layers such as `FEW020 BKN045CB`, or a whole report.
pub(in crate::io) fn oktas(text: &str) -> Option<u8> {
    let groups = text.split([' ', ',', ';', '=']).take_while(|group| !ENDS.contains(group));
    groups.filter_map(layer).max()
}

fn layer(group: &str) -> Option<u8> {
    let (word, rest) =
        group.split_at(group.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(group.len()));
    let height = rest.trim_end_matches("CB").trim_end_matches("TCU");
    let found = WORDS.iter().find(|known| known.0.eq_ignore_ascii_case(word));
    let is_height = height.bytes().all(|byte| byte.is_ascii_digit() || b"/:".contains(&byte));
    found.filter(|_| is_height).map(|known| known.1)
}
