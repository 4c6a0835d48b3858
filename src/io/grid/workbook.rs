//! Turns a worksheet into delimited text, line for row, so that one reader serves both.

use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx};
use jiff::{SignedDuration, civil};

use super::formulas::{Formulas, asks_for_calculation};
use crate::Decimal;
use crate::io::cell::is_value;
use crate::io::cell::number::{Number, UNCALCULATED, shifted};
use crate::io::guard::guarded;
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};
use crate::limits::MAX_WORKBOOK_BYTES;

pub(super) const SIGNATURE: &[u8] = b"PK\x03\x04";
pub(super) const DELIMITER: u8 = b'\t';

/// The rows and columns of a worksheet in Excel.
const SHEET_SIZE: (u32, u32) = (1 << 20, 1 << 14);

/// A style takes far more memory than its XML, so their list has a lower limit.
const MAX_STYLE_BYTES: usize = 8 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The text of the named worksheet, or else of the only visible one that holds a table.
pub(super) fn text(
    source: impl Read,
    wanted: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    source.take(MAX_WORKBOOK_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    guarded(|| choose_sheet(&bytes, wanted, notes), unreadable)
}

fn choose_sheet(
    bytes: &[u8],
    wanted: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<String, ReadError> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let names = || listed(sheets.iter().map(|sheet| &sheet.name));
    let (mut room, asks) = (MAX_WORKBOOK_BYTES, asks_for_calculation(bytes));
    let mut convert = |name: &str| {
        let formulas = Formulas::of(&mut workbook, name, asks).map_err(unreadable)?;
        notes.extend(formulas.doubtful.map(|(row, column)| {
            let (name, line, column) = (quoted(name), u64::from(row) + 1, u64::from(column) + 1);
            Note::warning(format!(
                "worksheet {name}, line {line}, column {column}: the formula gives 0, and may never \
                 have been calculated; open the workbook in a spreadsheet and save it"
            ))
        }));
        convert(&mut workbook, name, &formulas, &mut room)
    };
    if let Some(wanted) = wanted {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let sheet = found.ok_or_else(|| {
            ReadError::new(format!("`sheet`: there is no worksheet {}", quoted(wanted)))
                .with_hint(format!("the workbook has {}", names()))
        })?;
        return Ok(convert(&sheet.name)?.0);
    }
    let mut best: Option<(&str, String, bool)> = None;
    for sheet in &sheets {
        if sheet.visible != SheetVisible::Visible || sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let (text, has_table) = convert(&sheet.name)?;
        match &best {
            Some((_, _, true)) if has_table => {
                let cause = format!("more than one of the worksheets {} holds data", names());
                return Err(ReadError::new(cause).with_hint("choose one with `sheet`"));
            }
            Some((_, earlier, _)) if !has_table && !earlier.is_empty() => {}
            _ => best = Some((&sheet.name, text, has_table)),
        }
    }
    let (name, text, _) = best.ok_or_else(|| ReadError::new("the workbook shows no worksheet"))?;
    if sheets.len() > 1 {
        notes.push(Note::remark(format!("read worksheet {} (see `sheet`)", quoted(name))));
    }
    Ok(text)
}

fn unreadable(cause: impl Display) -> ReadError {
    ReadError::new(format!("not a readable .xlsx workbook ({})", quoted(&cause.to_string())))
        .with_hint("save it as .xlsx or CSV")
}

fn too_large(what: &str, limit: usize) -> ReadError {
    ReadError::new(format!("{what} the limit of {limit} bytes")).with_hint("save the sheet as CSV")
}

/// Unpacks every part once, since the sizes that an archive declares need not be true.
fn check_size(bytes: &[u8]) -> Result<(), ReadError> {
    if bytes.len() > MAX_WORKBOOK_BYTES {
        return Err(too_large("the workbook passes", MAX_WORKBOOK_BYTES));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = MAX_WORKBOOK_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(unreadable)?;
        if size > room {
            return Err(too_large("unpacked, the workbook passes", MAX_WORKBOOK_BYTES));
        } else if is_styles && size > MAX_STYLE_BYTES as u64 {
            return Err(too_large("the workbook's styles pass", MAX_STYLE_BYTES));
        }
        room -= size;
    }
    Ok(())
}

/// The sheet's text, and whether it holds a table: two rows with a value after another cell, or
/// one such row below the sheet's first. `room` is how much text the workbook may still make.
fn convert(
    workbook: &mut Workbook<'_>,
    name: &str,
    formulas: &Formulas,
    room: &mut usize,
) -> Result<(String, bool), ReadError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let percent_styles: Vec<_> = cells.styles().iter().map(shows_percent).collect();
    let (mut text, mut has_table) = (String::new(), false);
    let (mut last, mut first_row) = (None, None);
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
        let content = if formulas.uncalculated.contains(&cell.get_position()) {
            UNCALCULATED.to_owned()
        } else {
            content(cell.get_value(), percent_styles.get(style) == Some(&true))
        };
        if content.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        if row >= SHEET_SIZE.0 || column >= SHEET_SIZE.1 || last >= Some((row, column)) {
            return Err(unreadable("a cell is out of order or off the sheet"));
        }
        let (last_row, last_column) = last.unwrap_or((0, 0));
        let in_row = last.is_some() && row == last_row;
        has_table = has_table || in_row && first_row < Some(row) && is_value(content.trim());
        text.extend((last_row..row).map(|_| '\n'));
        text.extend((if in_row { last_column } else { 0 }..column).map(|_| char::from(DELIMITER)));
        if content.contains(['"', '\t', '\n', '\r', '#']) {
            let content = content.replace(['\n', '\r'], " ").replace('"', "\"\"");
            // Writing to a string cannot fail.
            let _ = write!(text, "\"{content}\"");
        } else {
            text.push_str(&content);
        }
        if text.len() > *room {
            return Err(too_large("as text, the worksheet passes", MAX_WORKBOOK_BYTES));
        }
        (last, first_row) = (Some((row, column)), first_row.or(Some(row)));
    }
    *room -= text.len();
    Ok((text, has_table))
}

/// Whether the style shows 0.45 as 45%. A percent sign in quotes or after `\` only adorns, and one
/// after `_` or `*` only pads.
fn shows_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let unquoted: String = format.format_code.split('"').step_by(2).collect();
        let bare = ["\\%", "_%", "*%"].iter().fold(unquoted, |code, sign| code.replace(sign, ""));
        matches!(format.format_id, Some(9 | 10)) || bare.contains('%')
    })
}

fn content(value: &DataRef<'_>, percent: bool) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => numeral(*number, percent),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::DateTime(moment) => moment_text(moment).unwrap_or_else(|| "#NUM!".to_owned()),
        DataRef::Error(error) => error.to_string(),
    }
}

/// A spreadsheet keeps 15 significant digits, and what a float has beyond them is noise.
fn numeral(number: f64, percent: bool) -> String {
    let Ok(size) = format!("{:.14e}", number.abs()).parse::<Decimal>() else {
        return format!("{number:e}");
    };
    let sign = if number < 0.0 { "-" } else { "" };
    if percent {
        return format!("{sign}{}%", shifted(&size, 2));
    }
    let text = format!("{sign}{size}");
    // A stored number is never in doubt; a fourth decimal keeps 1.234 from looking like thousands.
    if Number::parse(&text).is_ok_and(|number| number.doubtful) { text + "0" } else { text }
}

/// To the nearest second, since a time is stored as an inexact fraction of a day.
fn moment_text(moment: &ExcelDateTime) -> Option<String> {
    let serial = moment.as_f64();
    let clock = SignedDuration::from_secs((serial.fract() * 86_400.0).round() as i64);
    if !(0.0..2_900_000.0).contains(&serial) {
        return None;
    } else if (serial * 86_400.0).round() == 86_400.0 {
        return Some("24:00:00".to_owned());
    } else if serial < 1.0 {
        return Some(civil::Time::midnight().wrapping_add(clock).to_string());
    }
    let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
    let date = civil::Date::new(year as i16, month as i8, day as i8).ok()?;
    // Just before midnight, the date above has already been rounded up to the next day.
    let rounded_up = hour == 0 && serial.fract() > 0.5;
    let time =
        date.at(0, 0, 0, 0).checked_add(if rounded_up { SignedDuration::ZERO } else { clock });
    Some(time.ok()?.to_string().trim_end_matches("T00:00:00").to_owned())
}
