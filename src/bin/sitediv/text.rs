//! Plain text for a terminal: names made safe, counts, lists and aligned columns.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;

/// Lists wrap at this column.
const LINE_WIDTH: usize = 96;

/// A longer cell pushes its own row out of line, and not every row.
const MAX_CELL_WIDTH: usize = 48;

/// Names in one sentence.
pub(crate) const MAX_NAMED: usize = 12;

/// Whether a terminal would obey this character, or reorder the line for it, and not show it.
pub(crate) fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with such characters spelt out as escapes.
pub(crate) fn safe(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// A number with a comma between thousands.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let mut point = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    while point > 3 {
        point -= 3;
        text.insert(point, ',');
    }
    text
}

/// `1 site`, `2 sites`.
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Names on one line.
pub(crate) fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| safe(name.as_ref())).collect();
    if names.is_empty() { "(none)".to_owned() } else { names.join(", ") }
}

/// The first few names, and how many more there are.
pub(crate) fn some_names(names: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut names = names.into_iter();
    let first = list(names.by_ref().take(most));
    match names.count() {
        0 => first,
        more => format!("{first} and {} more", grouped(more)),
    }
}

/// Names on as many indented lines as they need.
pub(crate) fn wrapped(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for name in names {
        let name = safe(name.as_ref());
        if column > 0 && column + name.width() + 3 > LINE_WIDTH {
            text += ",\n";
            column = 0;
        }
        text += if column == 0 { "  " } else { ", " };
        text += &name;
        column += name.width() + 2;
    }
    text + "\n"
}

/// A duration in the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    let trimmed = |value: f64| (value * 10.0).round() / 10.0;
    match seconds {
        ..1.0 => format!("{:.2} ms", seconds * 1e3),
        ..120.0 => format!("{} s", trimmed(seconds)),
        ..7200.0 => format!("{} min", trimmed(seconds / 60.0)),
        _ => format!("{} h", trimmed(seconds / 3600.0)),
    }
}

/// Where a column's cells stand.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Indented rows under their headings.
pub(crate) fn columns(
    headings: &[(&str, Align)],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut lines = vec![headings.iter().map(|heading| heading.0.to_owned()).collect::<Vec<_>>()];
    lines.extend(rows.into_iter().map(|row| row.iter().map(|cell| safe(cell)).collect()));
    let width = |column: usize| {
        let widths = lines.iter().map(|line| line[column].width());
        widths.filter(|&width| width <= MAX_CELL_WIDTH).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..headings.len()).map(width).collect();
    let mut text = String::new();
    for cells in &lines {
        let mut line = String::new();
        let cells = cells.iter().zip(&widths).zip(headings);
        for ((cell, width), (_, align)) in
            cells.filter(|((cell, width), _)| cell.len() + *width > 0)
        {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line += &match align {
                Align::Left => format!("  {cell}{padding}"),
                Align::Right => format!("  {padding}{cell}"),
            };
        }
        text += line.trim_end();
        text += "\n";
    }
    text
}
