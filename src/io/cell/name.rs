//! Names that a spreadsheet or a reader would take for something else.

use std::borrow::Cow;

use super::heading::{is_among, month};
use super::number::is_whole;
use crate::io::escape::{escaped, unescaped};

/// What a spreadsheet's closing rows and columns are called.
const SUMMARIES: [&str; 16] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "minimum",
    "maximum",
    "std",
    "stdev",
    "std dev",
    "overall",
    "all sites",
];

/// Whether this names a figure over all sites rather than a site.
pub(in crate::io) fn is_summary(text: &str) -> bool {
    let text = text.trim_end_matches([':', '.']);
    SUMMARIES.iter().any(|summary| text.eq_ignore_ascii_case(summary))
}

/// Leading apostrophes are looked past, so that a name which has its own gets one more.
fn needs_guard(name: &str) -> bool {
    let name = name.trim_start_matches(|symbol: char| symbol == '\'' || symbol.is_whitespace());
    name.starts_with(['=', '+', '-', '@']) || is_summary(name)
}

/// The name in a cell, as it was before [`csv_field`] wrote it.
pub(in crate::io) fn unguarded(text: &str) -> Cow<'_, str> {
    unescaped(text.strip_prefix('\'').filter(|name| needs_guard(name)).unwrap_or(text))
}

/// A name as a CSV cell. An apostrophe keeps a spreadsheet from running it as a formula, and the
/// readers from taking it for a total; they remove the apostrophe again. Control characters are escaped.
pub(in crate::io) fn csv_field(name: &str) -> String {
    let name = escaped(name);
    let guard = if needs_guard(&name) { "'" } else { "" };
    if name.contains([',', ';', '|', '"']) || name.starts_with('#') {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

/// A file's name without what tells its piece of a series: `Teide` of `Teide_2019-03`, `Teide Jan
/// 2020` and `Teide_part2`.
pub(in crate::io) fn undated(name: &str) -> String {
    // Runs of digits, of letters, and of whatever else stands between them.
    let class = |symbol: char| (symbol.is_ascii_digit(), symbol.is_alphanumeric());
    let symbols: Vec<char> = name.chars().collect();
    let runs: Vec<String> =
        symbols.chunk_by(|&a, &b| class(a) == class(b)).map(String::from_iter).collect();
    let words: Vec<_> =
        (0..runs.len()).filter(|&at| runs[at].starts_with(char::is_alphanumeric)).collect();
    let is_year = |text: &str| {
        is_whole(text)
            && text.len() >= 4
            && text.len().is_multiple_of(2)
            && ["19", "20"].contains(&&text[..2])
    };
    let (mut kept, mut in_date) = (runs.clone(), false);
    for (index, &at) in words.iter().enumerate() {
        let (word, before) =
            (runs[at].to_lowercase(), at.checked_sub(1).map_or("", |at| &runs[at]));
        let next = words.get(index + 1).map_or("", |&at| &runs[at]);
        let is_month = month(&word).is_some();
        in_date = is_year(&word)
            || is_month && index > 0 && is_year(next)
            || is_among(&word, "part|chunk") && is_whole(next)
            || is_whole(&word) && word.len() <= 2 && (in_date || before.ends_with('('))
            || in_date && (is_month || is_among(&word, "to|t|q"));
        if in_date {
            kept[at].clear();
            if !before.starts_with(char::is_alphanumeric) && at > 0 {
                kept[at - 1].clear();
            }
        }
    }
    kept.concat().trim_matches(['_', '-', ' ', '.', ')']).to_owned()
}
