//! Wrapped lists and aligned columns.

use unicode_width::UnicodeWidthStr;

use crate::report::wording::escaped;

/// Lists wrap at this column.
const LINE_WIDTH: usize = 96;

/// A longer cell pushes its own row out of line, and not every row.
const MAX_CELL_WIDTH: usize = 48;

/// Names on as many indented lines as they need.
pub(super) fn wrapped(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for name in names {
        let name = escaped(name.as_ref());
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

/// Where a column's cells stand.
#[derive(Debug, Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

/// Indented rows under their headings.
pub(super) fn columns(
    headings: &[(&str, Align)],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut lines = vec![headings.iter().map(|heading| heading.0.to_owned()).collect::<Vec<_>>()];
    lines.extend(rows.into_iter().map(|row| row.iter().map(|cell| escaped(cell)).collect()));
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
