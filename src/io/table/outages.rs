//! The cells of a table's periods become outage probabilities.

use super::fields::Site;
use super::sheet::Sheet;
use super::{TableReader, Values};
use crate::io::cell::heading::{is_among, words};
use crate::io::cell::name::unguarded;
use crate::io::cell::number::{Marks, Number, complaint, shifted};
use crate::io::{Note, ReadError};
use crate::limits::{MAX_CELLS, MAX_PERIODS};
use crate::{Decimal, Error, NumberError, OutageTable};

const PERCENT_HINT: &str = "if the values are percentages, give --percent";

pub(super) struct Outages<'a> {
    sheet: &'a Sheet,
    options: &'a TableReader,
    marks: Marks,
    saw_percent: bool,
    /// The first entry with a value other than zero that was read as a plain fraction.
    fraction: Option<usize>,
}

impl<'a> Outages<'a> {
    pub(super) fn new(sheet: &'a Sheet, options: &'a TableReader) -> Self {
        Self { sheet, options, marks: Marks::default(), saw_percent: false, fraction: None }
    }

    pub(super) fn table(
        &mut self,
        sites: &[Site],
        periods: &[usize],
    ) -> Result<OutageTable, ReadError> {
        Error::check_limit("periods", periods.len(), MAX_PERIODS)?;
        Error::check_limit("cells", sites.len().saturating_mul(periods.len()), MAX_CELLS)?;
        let sheet = self.sheet;
        let says_percent: Vec<_> = periods.iter().map(|&field| sheet.says_percent(field)).collect();
        let mut failure = None;
        let rows = sites.iter().map_while(|&(entry, name)| {
            let cell = |(&field, &says_percent)| {
                (self.outage(entry, field, says_percent))
                    .map_err(|error| sheet.place(error, entry, field))
            };
            let row: Result<Vec<_>, _> = periods.iter().zip(&says_percent).map(cell).collect();
            row.map_err(|error| failure = Some(error)).ok().map(|row| (name, row))
        });
        let table = OutageTable::from_rows(rows);
        failure.map_or(Ok(()), Err)?;
        Ok(table?
            .with_period_names(periods.iter().map(|&field| unguarded(sheet.heading(field))))?)
    }

    fn outage(
        &mut self,
        entry: usize,
        field: usize,
        says_percent: bool,
    ) -> Result<Decimal, ReadError> {
        let text = self.sheet.cell(entry, field);
        if text.is_empty() {
            let hint = "a table needs every value: fill it in, or choose with --periods";
            return Err(ReadError::new("the cell is empty").with_hint(hint));
        }
        let refuse = |cause| ReadError::new(complaint(text, &cause));
        let number = Number::parse(text).map_err(refuse)?;
        if number.negative {
            return Err(refuse(NumberError::Negative));
        }
        // No probability has thousands, so its mark is never in doubt.
        self.marks.saw(number.mark);
        self.saw_percent |= number.percent;
        let is_percent = number.percent || self.options.percent;
        let value = if is_percent { shifted(&number.magnitude, -2) } else { number.magnitude };
        if value > Decimal::ONE {
            let could_be_percent = !is_percent && value <= Decimal::from(100);
            let other = "if this is not a period, see --periods";
            let hint = if could_be_percent { PERCENT_HINT } else { other };
            return Err(refuse(NumberError::AboveOne).with_hint(hint));
        }
        if !is_percent && !value.is_zero() {
            if says_percent {
                let cause = format!("the heading says percent, and {text} has no percent sign");
                return Err(ReadError::new(cause).with_hint(PERCENT_HINT));
            }
            self.fraction.get_or_insert(entry);
        }
        match self.options.values {
            Some(Values::Availability) => {
                value.complement().ok_or_else(|| refuse(NumberError::AboveOne))
            }
            _ => Ok(value),
        }
    }

    /// Warns of what may have been meant otherwise, and returns the decimal marks that were seen.
    pub(super) fn finish(self, periods: &[usize], notes: &mut Vec<Note>) -> Marks {
        if let Some(entry) = self.fraction.filter(|_| self.saw_percent) {
            notes.push(Note::warning(format!(
                "some cells have a percent sign; those without one, as on {}, were read as \
                 fractions of 1 (see --percent)",
                self.sheet.whereabouts(entry)
            )));
        }
        let headings = periods.iter().chain(&[0]).map(|&field| self.sheet.heading(field));
        let words: Vec<_> = headings.chain([&*self.sheet.title]).flat_map(words).collect();
        let says = |list| words.iter().any(|word| is_among(word, list));
        if self.options.values.is_none()
            && says("availability|avail|clear|cflos|cloudless|uptime")
            && !says("outage|outages|blocked")
        {
            notes.push(Note::warning(
                "the file speaks of clear sky or availability, and its values were read as \
                 outages; give --values availability or --values outage"
                    .to_owned(),
            ));
        }
        self.marks
    }
}
