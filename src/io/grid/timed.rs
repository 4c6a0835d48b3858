//! Finds a record's header by its heading for the time, below any amount of metadata.

use super::row::Row;
use super::split::{Line, Splitter, is_comment, is_void};
use crate::io::cell::heading::{self, Role, YEAR, is_among, is_unit};
use crate::io::cell::number::is_whole;
use crate::io::cell::time::is_time;

/// The fields of NOAA's ISD-Lite, whose files have no header.
pub(super) const ISD_LITE: &str = "year month day hour temperature dew_point pressure \
    wind_direction wind_speed sky_cover precipitation_1h precipitation_6h";

/// The index of the header among `lines`, and its delimiter. A table of one row, such as the
/// current weather above the hourly, gives way to a longer one, unless that follows it directly.
pub(super) fn header(lines: &[Line], delimiter: Option<u8>) -> Option<(usize, u8)> {
    let delimiters = delimiter.map_or(b"\t;,|".to_vec(), |given| vec![given]);
    let mut single: Option<(usize, u8)> = None;
    for (index, line) in lines.iter().enumerate() {
        let goes_on = |first: &Line| first.1 == line.1 || first.0 + 2 == line.0;
        if single.is_some_and(|(first, _)| goes_on(&lines[first])) {
            break;
        }
        for &delimiter in
            delimiters.iter().filter(|&&d| d != b' ' && line.1.contains(char::from(d)))
        {
            let splitter = Splitter::Delimited(delimiter);
            let Some(header) = splitter.uncommented(line) else { continue };
            if single.is_none() && header.cells().next().is_some_and(is_time) {
                return None;
            }
            match rows_below(&header, &splitter, &lines[index + 1..]) {
                0 => {}
                1 => single = Some((index, delimiter)),
                _ => return Some((index, delimiter)),
            }
        }
    }
    single
}

/// Whether none, one or two rows with times follow a header.
fn rows_below(header: &Row, splitter: &Splitter, lines: &[Line]) -> usize {
    let is_timed =
        |cell: &str| heading::role(cell) == Some(Role::Time) || is_among(&heading::key(cell), YEAR);
    if header.extent() < 2 || header.cells().any(is_time) {
        return 0;
    }
    let Some(column) = header.cells().position(is_timed) else { return 0 };
    let lines = lines.iter().filter(|line| !is_comment(&line.1));
    let rows = lines.filter_map(|line| splitter.uncommented(line));
    let rows = rows.filter(|row| !is_void(row) && !row.filled().all(is_unit));
    let fits = |row: &Row| {
        let time = row.cell(column);
        row.len() >= header.extent()
            && row.extent() <= header.len()
            && (is_time(time) || is_whole(time))
    };
    rows.take(2).take_while(fits).count()
}

/// Twelve whole numbers a line, of which the first four are a date and an hour.
pub(super) fn is_isd_lite(lines: &[Line]) -> bool {
    let fits = |line: &Line| {
        let fields: Option<Vec<i32>> =
            line.1.split_whitespace().take(13).map(|field| field.parse().ok()).collect();
        matches!(
            fields.as_deref(),
            Some([1800..=2200, 1..=12, 1..=31, 0..=23, _, _, _, _, _, 0..=19 | -9999, _, _])
        )
    };
    !lines.is_empty() && lines.iter().take(3).all(fits)
}
