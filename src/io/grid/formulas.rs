//! Finds the formulas that a program wrote and no spreadsheet has calculated.
//!
//! openpyxl stores no result for them. XlsxWriter stores 0 unless it is told the result, and asks
//! for the workbook to be calculated when it is opened. A spreadsheet that saves it drops that
//! request.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use calamine::{DataRef, Xlsx, XlsxError};

/// Bytes of `workbook.xml` that are searched for the request.
const SEARCHED: u64 = 1 << 20;

/// A cell's row and column, from 0.
type Place = (u32, u32);

#[derive(Default)]
pub(super) struct Formulas {
    pub(super) uncalculated: HashSet<Place>,
    /// The first formula whose result of 0 may or may not be true.
    pub(super) doubtful: Option<Place>,
}

pub(super) fn asks_for_calculation(workbook: &[u8]) -> bool {
    let mut text = Vec::new();
    if let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(workbook))
        && let Ok(part) = archive.by_name("xl/workbook.xml")
    {
        // A part that cannot be read has been refused already.
        let _ = part.take(SEARCHED).read_to_end(&mut text);
    }
    let text = String::from_utf8_lossy(&text);
    text.contains("fullCalcOnLoad=\"1\"") || text.contains("fullCalcOnLoad=\"true\"")
}

impl Formulas {
    /// Where the workbook `asks` for calculation, a 0 is no result if the formulas of its sheet,
    /// or several in its row or column, all give 0.
    pub(super) fn of(
        workbook: &mut Xlsx<Cursor<&[u8]>>,
        sheet: &str,
        asks: bool,
    ) -> Result<Self, XlsxError> {
        let (mut found, mut zeros) = (Self::default(), Vec::new());
        // For each row and column, its formulas that give 0, and those that give something else.
        let mut counts: [HashMap<u32, [usize; 2]>; 2] = Default::default();
        let mut cells = workbook.worksheet_cells_reader(sheet)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata()? {
            let is_zero = match cell.value {
                _ if cell.formula.is_none() => continue,
                DataRef::Empty => {
                    found.uncalculated.insert(cell.pos);
                    continue;
                }
                DataRef::Int(number) => number == 0,
                DataRef::Float(number) => number == 0.0,
                DataRef::DateTime(moment) => moment.as_f64() == 0.0,
                _ => false,
            };
            zeros.extend((is_zero && asks).then_some(cell.pos));
            for (counts, line) in counts.iter_mut().zip([cell.pos.0, cell.pos.1]) {
                counts.entry(line).or_default()[usize::from(!is_zero)] += 1;
            }
        }
        let has_results = counts[0].values().any(|count| count[1] > 0);
        for (row, column) in zeros {
            let lines = [counts[0][&row], counts[1][&column]];
            if !has_results || lines.iter().any(|count| count[0] > 1 && count[1] == 0) {
                found.uncalculated.insert((row, column));
            } else {
                found.doubtful.get_or_insert((row, column));
            }
        }
        Ok(found)
    }
}
