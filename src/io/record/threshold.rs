//! Judges each value of a record: clear, blocked or missing.

use super::RecordReader;
use super::samples::State;
use crate::io::cell::number::{MARK_HINT, Marks, Number, complaint, shifted, truth, two_readings};
use crate::io::grid::{Grid, Row};
use crate::io::{DecimalMark, Note, ReadError, quoted};
use crate::{Decimal, NumberError};

const MISSING_WORDS: [&str; 12] =
    ["", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing", "-", "--"];

/// Minus these are missing.
const MISSING_NUMBERS: [u64; 2] = [999, 9999];

/// Plain numbers up to this length are far inside the limits on digits and exponents.
const SHORT: usize = 32;

pub(super) fn is_missing(text: &str) -> bool {
    MISSING_WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A cell to come back to: its line, its column and its text.
type Witness = (usize, usize, String);

pub(super) struct Threshold {
    blocked_from: Decimal,
    declared: Option<DecimalMark>,
    missing_words: Vec<String>,
    /// Whether each is negative, and its size.
    missing_numbers: Vec<(bool, Decimal)>,
    /// The states of 0 to 99, which are nearly all the values of most records.
    small: [State; 100],
    marks: Marks,
    /// For the point and the comma, the first value whose state depends on what that mark means.
    doubts: [Option<Witness>; 2],
    negatives: u64,
    first_negative: Option<Witness>,
    /// Whether any value was clear, and any blocked.
    seen: [bool; 2],
}

impl Threshold {
    pub(super) fn new(options: &RecordReader) -> Result<Self, ReadError> {
        let blocked_from = (options.blocked_from.clone())
            .map_err(|cause| ReadError::new(format!("--blocked-from: {cause}")))?;
        let missing_words: Vec<_> = options.missing.iter().map(|w| w.trim().to_owned()).collect();
        let given = missing_words.iter().filter_map(|word| Number::parse(word).ok());
        let missing_numbers = (given.map(|number| (number.negative, number.magnitude)))
            .chain(MISSING_NUMBERS.map(|size| (true, size.into())))
            .collect();
        let mut this = Self {
            blocked_from,
            declared: options.dialect.decimal,
            missing_words,
            missing_numbers,
            small: [State::Missing; 100],
            marks: Marks::default(),
            doubts: [None, None],
            negatives: 0,
            first_negative: None,
            seen: [false; 2],
        };
        this.small = std::array::from_fn(|value| this.state(false, &Decimal::from(value as u64)));
        Ok(this)
    }

    #[inline]
    pub(super) fn judge(&mut self, row: &Row, column: usize) -> Result<State, ReadError> {
        let digit = |byte: u8| usize::from(byte - b'0');
        let state = match *row.cell(column).as_bytes() {
            [ones @ b'0'..=b'9'] => self.small[digit(ones)],
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => self.small[10 * digit(tens) + digit(ones)],
            _ => match self.judge_plain(row.cell(column)) {
                Some(state) => state,
                None => self.judge_in_full(row, column)?,
            },
        };
        self.seen[0] |= state == State::Clear;
        self.seen[1] |= state == State::Blocked;
        Ok(state)
    }

    /// Rounding is monotone, so a float that differs from the threshold's decides.
    fn judge_plain(&mut self, text: &str) -> Option<State> {
        let plain = text.len() <= SHORT && text.bytes().all(|b| b.is_ascii_digit() || b == b'.');
        let decimals = text.find('.').map(|point| text.len() - point - 1);
        if !plain || decimals == Some(3) && !text.starts_with('0') {
            return None;
        }
        let (value, threshold) = (text.parse::<f64>().ok()?, self.blocked_from.to_f64());
        let is_marker = |(negative, size): &(bool, Decimal)| !negative && size.to_f64() == value;
        if value == threshold || self.missing_numbers.iter().any(is_marker) {
            return None;
        }
        self.marks.saw(decimals.map(|_| DecimalMark::Point));
        Some(if value > threshold { State::Blocked } else { State::Clear })
    }

    fn judge_in_full(&mut self, row: &Row, column: usize) -> Result<State, ReadError> {
        let text = row.cell(column);
        if is_missing(text) || self.missing_words.iter().any(|w| w.eq_ignore_ascii_case(text)) {
            return Ok(State::Missing);
        } else if let Some(truth) = truth(text) {
            return Ok(self.small[usize::from(truth)]);
        }
        let number = Number::parse(text).map_err(|cause| {
            let error = ReadError::new(complaint(text, &cause));
            let hint = format!(
                "if it marks a missing value, give --missing {}; if the column is no site, see \
                 --ignore-column",
                quoted(text)
            );
            let is_word = matches!(cause, NumberError::Syntax | NumberError::NotFinite);
            if is_word { error.with_hint(hint) } else { error }
        })?;
        if number.percent && !self.blocked_from.is_zero() && self.blocked_from < Decimal::ONE {
            let cause = format!("{} is a percentage, and the threshold is below 1", quoted(text));
            return Err(
                ReadError::new(cause).with_hint("give --blocked-from in percent: 50, not 0.5")
            );
        }
        let witness = || (row.line, column, text.to_owned());
        let mut state = self.state(number.negative, &number.magnitude);
        match number.mark {
            Some(mark) if number.doubtful => {
                let doubt = mark as usize;
                if self.declared == Some(mark.other()) {
                    state = self.state(number.negative, &shifted(&number.magnitude, 3));
                } else if self.declared.is_none()
                    && self.doubts[doubt].is_none()
                    && state != self.state(number.negative, &shifted(&number.magnitude, 3))
                {
                    self.doubts[doubt] = Some(witness());
                }
            }
            mark => self.marks.saw(mark),
        }
        if number.negative && state != State::Missing {
            self.negatives += 1;
            self.first_negative.get_or_insert_with(witness);
        }
        Ok(state)
    }

    fn state(&self, negative: bool, size: &Decimal) -> State {
        if self.missing_numbers.iter().any(|marker| (marker.0, &marker.1) == (negative, size)) {
            State::Missing
        } else if !negative && *size >= self.blocked_from {
            State::Blocked
        } else {
            State::Clear
        }
    }

    /// Values such as `1,200` were read as decimals; the rest of the file has to bear that out.
    pub(super) fn finish(mut self, grid: &Grid, notes: &mut Vec<Note>) -> Result<(), ReadError> {
        if !self.marks.has(DecimalMark::Comma) {
            self.marks.saw(Some(DecimalMark::Point));
        }
        for (mark, doubt) in DecimalMark::ALL.into_iter().zip(self.doubts) {
            if let Some((line, column, text)) = doubt.filter(|_| self.marks.only() != Some(mark)) {
                let error = ReadError::new(two_readings(&text)).with_hint(MARK_HINT);
                return Err(grid.place(error, line, column));
            }
        }
        if let Some((line, column, text)) = self.first_negative {
            notes.push(Note::warning(format!(
                "negative values count as clear ({} in all; the first is {text} on line {line}, \
                 column {}); if they mark missing values, give --missing={text}",
                self.negatives,
                column + 1
            )));
        }
        let all = match self.seen {
            [true, false] => "no value reaches",
            [false, true] => "every value reaches",
            _ => return Ok(()),
        };
        let threshold = self.blocked_from;
        notes.push(Note::warning(format!("{all} --blocked-from {threshold}; check its unit")));
        Ok(())
    }
}
