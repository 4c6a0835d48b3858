//! Names that a spreadsheet or a reader would take for something else.

use std::borrow::Cow;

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
