//! STK's access report and GMAT's contact report: a titled table for each site and satellite.

use std::io::Read;

use super::columns::Columns;
use super::gatherer::{Context, Gatherer};
use crate::io::cell::time::is_time;
use crate::io::{Lines, ReadError, quoted};

const NO_BREAK_SPACE: char = '\u{a0}';

/// How the lines start that sum up a table, or stand in the place of one.
const SUMMARIES: [&str; 10] = [
    "Global Statistics",
    "Statistics",
    "Section Statistics",
    "Min Duration",
    "Max Duration",
    "Mean Duration",
    "Total Duration",
    "No Access",
    "Number of events",
    "There are no",
];

/// Whether a file that starts so has the titles of such a report.
pub(super) fn is_report(start: &[u8]) -> bool {
    let mut lines = Lines::new(start);
    while let Ok(Some(line)) = lines.next_line() {
        let line = &line.replace(NO_BREAK_SPACE, " ");
        let cells = cells(line);
        if Columns::is_header(&cells) {
            // STK's CSV has no titles, but sums up below its table.
            return cells.first() == Some(&"Access") && line.starts_with('"');
        } else if line.trim_start().starts_with("Target:") || title(&cells).is_some() {
            return true;
        }
    }
    false
}

/// Cells stand two spaces or a tab apart, or else between commas. No name holds either.
fn cells(line: &str) -> Vec<&str> {
    let parts: Vec<_> = match line.contains(',') && !line.trim().contains("  ") {
        true => line.split(',').collect(),
        false => line.split('\t').flat_map(|part| part.split("  ")).collect(),
    };
    let cells = parts.into_iter().map(|cell| cell.trim().trim_matches('"'));
    cells.filter(|cell| !cell.is_empty()).collect()
}

/// `Teide-To-Polar`, without any name of the report that follows it.
fn title<'a>(cells: &[&'a str]) -> Option<&'a str> {
    let first = cells.first().filter(|first| first.contains("-To-") && !first.starts_with('#'))?;
    first.split(':').next().filter(|_| !cells.iter().any(|cell| is_time(cell)))
}

pub(super) fn read(
    source: impl Read,
    file_stem: &str,
    gatherer: &mut Gatherer<'_>,
) -> Result<(), ReadError> {
    let mut lines = Lines::new(source);
    // A title may list many objects, so a fault in one counts only if passes stand under it.
    let mut context = gatherer.context_of(file_stem).or(Ok(Context::default()));
    let (mut target, mut columns) = (String::new(), None);
    let mut has_passes = false;
    loop {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line()? else { return Ok(()) };
        let line = &line.replace(NO_BREAK_SPACE, " ");
        let (line, cells) = (line.trim(), cells(line));
        let is_rule = line.chars().all(|symbol| "-= \t,".contains(symbol));
        let is_summary =
            cells.first().is_some_and(|cell| SUMMARIES.iter().any(|s| cell.starts_with(s)));
        if is_rule || is_summary || line.starts_with('#') {
            continue;
        } else if let Some(name) = line.strip_prefix("Target:") {
            name.trim().clone_into(&mut target);
            context = Ok(Context { site: None, satellite: target.clone() });
        } else if let Some(name) = line.strip_prefix("Observer:") {
            let site = gatherer.site(name.trim()).map_err(|error| error.at_line(number));
            context = site.map(|site| Context { site: Some(site), satellite: target.clone() });
        } else if let Some(title) = title(&cells) {
            context = gatherer.context_of(title).map_err(|error| error.at_line(number));
        } else if Columns::is_header(&cells) {
            // Without a title between them, two tables are of objects that the file does not name.
            if has_passes && columns.as_ref().is_some_and(|last: &Columns| !last.names_the_site()) {
                return Err(ReadError::new(
                    "another table starts here, and nothing names its site",
                )
                .at_line(number)
                .with_hint("save the report as text, which has a title for each table"));
            }
            columns = Some(Columns::find(&cells, number)?);
            continue;
        } else if let Some(columns) = &columns {
            if cells.len() != columns.headings.len() {
                let (found, width) = (cells.len(), columns.headings.len());
                let cause = format!("{} has {found} cells, and the header {width}", quoted(line));
                return Err(ReadError::new(cause).at_line(number));
            }
            let known = context?;
            gatherer.add(columns, &known, number, |column| cells[column])?;
            (context, has_passes) = (Ok(known), true);
            continue;
        } else if cells.iter().filter(|cell| is_time(cell)).count() > 1 {
            return Err(ReadError::new("no header stands above this pass").at_line(number));
        }
        (columns, has_passes) = (None, false);
    }
}
