//! Tells whether the sites are a table's rows or its columns.

use super::kind::Kind;
use super::options::SitesIn;
use crate::io::ReadError;
use crate::io::cell::heading::{Role, role};
use crate::io::cell::time;
use crate::io::grid::{Grid, headless};

/// Labels looked at along each edge of the table.
const LABELS: usize = 400;

pub(super) fn detect(grid: &Grid) -> Result<SitesIn, ReadError> {
    let margin = grid.margin();
    let corner = role(grid.header.cell(margin));
    let across: Vec<_> = grid.headings().into_iter().skip(margin + 1).take(LABELS).collect();
    let down: Vec<_> = grid.sample.iter().map(|row| row.cell(margin)).collect();
    let (across_kind, down_kind) = (usual_kind(&across), usual_kind(&down));
    let has_cost_or_position = |labels: &[&str]| {
        let is_one = |role| matches!(role, Role::Cost | Role::Latitude | Role::Longitude);
        labels.iter().filter_map(|label| role(label)).any(is_one)
    };
    let refuse = |cause: &str, hint: &str| {
        Err(ReadError::new(cause).at_line(grid.header.line).at_column(margin + 1).with_hint(hint))
    };
    let unclear = || {
        refuse(
            "the first column may hold either sites or periods",
            "give `sites_in(Rows)` or `sites_in(Columns)`",
        )
    };
    let sites_named = matches!(corner, Some(Role::Site | Role::SiteCode));
    let is_timed = |column: usize| {
        let named =
            column == margin && !sites_named || role(grid.header.cell(column)) == Some(Role::Time);
        named && !down.is_empty() && grid.sample.iter().all(|row| time::is_time(row.cell(column)))
    };

    match (across_kind, down_kind) {
        (Kind::Calendar, Kind::Calendar) if !sites_named => unclear(),
        (Kind::Calendar, _) => Ok(SitesIn::Rows),
        _ if corner == Some(Role::Period) => Ok(SitesIn::Columns),
        _ if (margin..grid.width).any(is_timed) => refuse(
            "the rows have dates, as a weather record's do",
            "read it with `RecordReader` and `blocked_from`, or give `sites_in`",
        ),
        _ if has_cost_or_position(&across) => Ok(SitesIn::Rows),
        (Kind::Other, Kind::Calendar) if down.len() > 2 || !sites_named => Ok(SitesIn::Columns),
        (Kind::Counted, Kind::Calendar) if down.len() >= 12 || !sites_named => Ok(SitesIn::Columns),
        (Kind::Counted, _) if sites_named => Ok(SitesIn::Rows),
        _ if has_cost_or_position(&down) => Ok(SitesIn::Columns),
        _ if across.iter().any(|label| role(label) == Some(Role::Site)) => Ok(SitesIn::Rows),
        (Kind::Other, Kind::Calendar | Kind::Counted) if across.len() > 1 => unclear(),
        _ => Ok(SitesIn::Rows),
    }
}

/// Without a header, a first row of whole numbers would pass for one. Numbered periods go up one
/// at a time, and a month is no heading for the names.
pub(super) fn check_header(grid: &Grid) -> Result<(), ReadError> {
    let headings = grid.headings();
    let Some((corner, rest)) = headings[grid.margin()..].split_first() else { return Ok(()) };
    let numbers: Option<Vec<u64>> = rest.iter().map(|heading| heading.parse().ok()).collect();
    let counts_up = |numbers: &[u64]| {
        numbers.len() > 1
            && numbers[0] > 0
            && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
            && Kind::of(corner) == Kind::Other
    };
    match numbers {
        Some(numbers) if !grid.header_given && role(corner).is_none() && !counts_up(&numbers) => {
            Err(headless(grid.header.line))
        }
        _ => Ok(()),
    }
}

/// The kind of most of the labels that have no other role.
fn usual_kind(labels: &[&str]) -> Kind {
    let kinds: Vec<_> =
        labels.iter().filter(|label| role(label).is_none()).map(|label| Kind::of(label)).collect();
    let count = |kind| kinds.iter().filter(|&&other| other == kind).count();
    // A year of months settles it, however many other columns stand beside them.
    if count(Kind::Calendar) >= 12 && count(Kind::Calendar) * 4 > kinds.len() {
        return Kind::Calendar;
    }
    let mut usual = [Kind::Calendar, Kind::Counted].into_iter();
    usual.find(|&kind| 2 * count(kind) > kinds.len()).unwrap_or(Kind::Other)
}
