//! The cells of a table's periods become outage probabilities.

use super::fields::Site;
use super::options::{TableReader, Values};
use super::sheet::Sheet;
use crate::io::cell::heading::{is_among, words};
use crate::io::cell::name::unguarded;
use crate::io::cell::number::{Marks, Number, complaint, shifted};
use crate::io::cell::variable::{mentions_clear_sky, rises_with_clear_sky};
use crate::io::{Note, ReadError, quoted};
use crate::limits::{MAX_CELLS, MAX_PERIODS};
use crate::{Decimal, Error, NumberError, OutageTable};

const PERCENT_HINT: &str = "if the values are percentages, give `percent`";

const OKTA_HINT: &str = "mean cloud cover in oktas gives no outage probability: read the observations \
    themselves with `RecordReader`";

pub(super) struct Outages<'a> {
    sheet: &'a Sheet,
    options: &'a TableReader,
    periods: &'a [usize],
    marks: Marks,
    saw_percent: bool,
    /// The first cell without a percent sign that is above 0 and at most 1, and whether any is more.
    fraction: Option<(usize, usize)>,
    saw_large: bool,
}

impl<'a> Outages<'a> {
    pub(super) fn new(
        sheet: &'a Sheet,
        options: &'a TableReader,
        periods: &'a [usize],
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        if periods.is_empty() {
            return Err(Error::NoPeriods.into());
        }
        check_meaning(sheet, options, periods, notes)?;
        let marks = Marks::default();
        Ok(Self {
            sheet,
            options,
            periods,
            marks,
            saw_percent: false,
            fraction: None,
            saw_large: false,
        })
    }

    pub(super) fn table(&mut self, sites: &[Site]) -> Result<OutageTable, ReadError> {
        let periods = self.periods;
        Error::check_limit("periods", periods.len(), MAX_PERIODS)?;
        Error::check_limit("cells", sites.len().saturating_mul(periods.len()), MAX_CELLS)?;
        let sheet = self.sheet;
        let says_percent: Vec<_> = periods.iter().map(|&field| sheet.says_percent(field)).collect();
        let mut failure = None;
        let rows = sites.iter().map_while(|&(entry, ref name)| {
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
            let hint = "a table needs every value: fill it in, or choose with `periods`";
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
        if !number.percent && number.magnitude > Decimal::ONE {
            self.saw_large = true;
        } else if !number.percent && !number.magnitude.is_zero() {
            self.fraction.get_or_insert((entry, field));
        }
        let is_percent = number.percent || self.options.percent;
        let value = if is_percent { shifted(&number.magnitude, -2) } else { number.magnitude };
        if value > Decimal::ONE {
            let could_be_percent = !is_percent && value <= Decimal::from(100);
            let hint = match could_be_percent {
                true if self.are_eighths() => format!("{OKTA_HINT}; only {PERCENT_HINT}"),
                true => PERCENT_HINT.to_owned(),
                false => "if this is not a period, see `periods`".to_owned(),
            };
            return Err(refuse(NumberError::AboveOne).with_hint(hint));
        }
        if !is_percent && !value.is_zero() && says_percent {
            let cause =
                format!("the heading says percent, and {} has no percent sign", quoted(text));
            let is_mixed = self.saw_percent && self.sheet.from_workbook;
            return Err(ReadError::new(cause).with_hint(if is_mixed {
                "give all cells one format"
            } else {
                PERCENT_HINT
            }));
        }
        match self.options.values {
            Some(Values::Availability) => {
                value.complement().ok_or_else(|| refuse(NumberError::AboveOne))
            }
            _ => Ok(value),
        }
    }

    /// Whether every value could be a mean in oktas.
    fn are_eighths(&self) -> bool {
        let cells = self
            .sheet
            .entries()
            .flat_map(|e| self.periods.iter().map(move |&f| self.sheet.cell(e, f)));
        cells.filter_map(|text| Number::parse(text).ok()).all(|n| !n.percent && n.to_f64() <= 8.0)
    }

    /// Settles a mix of percentages and plain numbers, and returns the decimal marks that were seen.
    pub(super) fn finish(self, notes: &mut Vec<Note>) -> Result<Marks, ReadError> {
        match self.fraction.filter(|_| self.saw_percent) {
            // A workbook holds 45% as 0.45, and only the cell's format tells it from 0.45%.
            Some((entry, field))
                if self.options.percent && self.sheet.from_workbook && !self.saw_large =>
            {
                let error = self.sheet.error(
                    entry,
                    field,
                    "some cells have a percent format, and this one has not",
                );
                return Err(error.with_hint("give all of them one format"));
            }
            Some((entry, _)) if !self.options.percent => notes.push(Note::warning(format!(
                "some cells have a percent sign; those without one, as on {}, were read as \
                 fractions of 1 (see `percent`)",
                self.sheet.whereabouts(entry)
            ))),
            _ => {}
        }
        Ok(self.marks)
    }
}

/// Refuses a table whose headings or title say that its values are not outages.
fn check_meaning(
    sheet: &Sheet,
    options: &TableReader,
    periods: &[usize],
    notes: &mut Vec<Note>,
) -> Result<(), ReadError> {
    let headings = periods.iter().chain(&[0]).map(|&field| sheet.heading(field));
    let headed: Vec<_> = headings.chain([&*sheet.quantity]).flat_map(words).collect();
    let titled = words(&sheet.title);
    let has = |words: &[String], list| words.iter().any(|word| is_among(word, list));
    let says = |list| has(&headed, list) || has(&titled, list);
    let is_outage = says("outage|outages|blocked");
    if says("okta|oktas|octa|octas|eighths")
        && !is_outage
        && !says("share|probability|frequency|fraction|percent|days|time")
    {
        return Err(ReadError::new("the file speaks of oktas").with_hint(OKTA_HINT));
    } else if options.values.is_some() || has(&headed, "outage|outages|blocked") {
        return Ok(());
    }
    let hint = "give `values(Availability)` or `values(Outage)`";
    // A lone `sun` beside `sat` is a day, so such a word counts only if every period has it.
    let headings = || periods.iter().map(|&field| sheet.heading(field));
    if headings().chain([sheet.heading(0), &sheet.quantity]).any(mentions_clear_sky)
        || headings().all(rises_with_clear_sky)
        || rises_with_clear_sky(&sheet.quantity)
        || has(&headed, "availability|avail|uptime")
    {
        let cause = "the headings speak of clear sky, sunshine or availability, not of outages";
        return Err(sheet.error(0, periods[0], cause).with_hint(hint));
    } else if !is_outage && sheet.title.lines().any(mentions_clear_sky) {
        return Err(ReadError::new("the title speaks of clear sky, not of outages").with_hint(hint));
    } else if !is_outage && says("availability|avail|uptime") {
        notes.push(Note::warning(format!(
            "the title speaks of availability, and the values were read as outages; {hint}"
        )));
    }
    Ok(())
}
