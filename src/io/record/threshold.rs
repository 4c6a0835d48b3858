//! Judges each value of a file: clear, blocked or missing.

use super::level::Level;
use super::options::RecordReader;
use super::quantity::Quantity;
use super::series::{Extent, State, Value};
use crate::io::cell::number::{
    MARK_HINT, Marks, Number, UNCALCULATED, complaint, shifted, truth, two_readings,
};
use crate::io::cell::sky;
use crate::io::cell::variable::Variable;
use crate::io::{DecimalMark, Note, ReadError, quoted};
use crate::{Decimal, NumberError};

const MISSING_WORDS: [&str; 12] =
    ["", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing", "-", "--"];

const MISSING_NUMBERS: [f64; 2] = [-999.0, -9999.0];

/// Plain numbers up to this length are far inside the limits on digits and exponents.
const SHORT: usize = 32;

/// No cloud amount is above this, in any unit.
const OVERCAST: f64 = 100.0;

/// Packing leaves a cloud amount of 0 no further below it than this.
const NOISE: f64 = -0.05;

/// Unpacking in 32-bit floats may take this share off a value.
const FLOAT_NOISE: f64 = 3e-7;

/// Noise leaves an attenuation no further below 0 dB than this.
const LOWEST_NOISE: f64 = -9.0;

/// A negative value that lies this close to the next above it is one of a spread, and no code.
const NOISE_GAP: f64 = 0.75;

/// Measurements below -1 vary. With no more than this many different ones, they are codes.
const FEW_CODES: usize = 3;

pub(super) fn is_missing(text: &str) -> bool {
    MISSING_WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a number of this size is one that providers use for "no value".
pub(super) fn is_code(size: f64) -> bool {
    let limits = [255.0, 32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 2_147_483_648.0];
    let is_nines = || size.to_string().bytes().all(|byte| byte == b'9' || byte == b'.');
    size >= 1e15 || limits.contains(&size) || size >= 99.0 && is_nines()
}

/// Where a value stands: its line, and its column from 0. Only text has these.
pub(super) type Place = Option<(usize, usize)>;

/// A value to come back to.
#[derive(Clone)]
struct Witness(Place, String);

impl Witness {
    fn error(&self, cause: String) -> ReadError {
        let error = ReadError::new(cause);
        match self.0 {
            Some((line, column)) => error.at_line(line).at_column(column + 1),
            None => error,
        }
    }

    fn describe(&self) -> String {
        let place =
            |(line, column): (usize, usize)| format!(" on line {line}, column {}", column + 1);
        format!("{}{}", self.1, self.0.map(place).unwrap_or_default())
    }
}

/// How many values of some kind there were, and the first of them.
#[derive(Default)]
struct Tally(u64, Option<Witness>);

impl Tally {
    fn add(&mut self, place: Place, number: f64) {
        self.0 += 1;
        self.1.get_or_insert_with(|| {
            let text = if number.abs() < 1e15 { number.to_string() } else { format!("{number:e}") };
            Witness(place, text)
        });
    }
}

pub(super) struct Threshold {
    /// The highest of the sites' thresholds.
    highest: f64,
    high_is_clear: bool,
    variable: Option<Variable>,
    /// Whether small negative values are measurements.
    is_signed: bool,
    /// Whether `M` and `///` are missing, as they are among sky words.
    has_sky_words: bool,
    declared: Option<DecimalMark>,
    missing_words: Vec<String>,
    missing_numbers: Vec<f64>,
    /// The whole numbers below 99 that have been seen, and were values. They are nearly all the
    /// cells of most files.
    small: [bool; 99],
    marks: Marks,
    /// For the point and the comma, the first value whose state depends on what that mark means.
    doubts: [Option<Witness>; 2],
    extent: Extent,
    /// Codes among cloud amounts, which were taken for missing.
    codes: Tally,
    /// Codes below zero, codes above 100, and 99, among values of unknown meaning.
    suspects: [Tally; 3],
    negatives: Tally,
    /// The first few different values of -1 or less.
    low: Vec<(f64, Tally)>,
    /// The least value above -1.
    noise: f64,
    /// The numbers that were checked for a near miss, and those that were one.
    fractions: u64,
    near_misses: u64,
    /// Whether some report said only that there is no low cloud.
    has_no_low_cloud: bool,
    /// Cells with a percent sign, and those without that are between 0 and 1, or above.
    percents: [Tally; 3],
}

impl Threshold {
    pub(super) fn new(options: &RecordReader, quantity: &Quantity) -> Result<Self, ReadError> {
        let (variable, is_cloud_amount) = (quantity.kind, quantity.is_cloud_amount());
        let mut this = Self {
            highest: options.levels.highest()?.to_f64(),
            high_is_clear: options.high_is_clear,
            variable,
            is_signed: quantity.is_signed(),
            has_sky_words: matches!(variable, Some(Variable::Layer | Variable::Report)),
            declared: options.dialect.decimal,
            missing_words: Vec::new(),
            missing_numbers: MISSING_NUMBERS.into(),
            small: [false; 99],
            marks: Marks::default(),
            doubts: [None, None],
            extent: Extent { is_cloud_amount, ..Extent::default() },
            codes: Tally::default(),
            suspects: Default::default(),
            negatives: Tally::default(),
            low: Vec::new(),
            noise: 0.0,
            fractions: 0,
            near_misses: 0,
            has_no_low_cloud: false,
            percents: Default::default(),
        };
        options.missing.iter().for_each(|marker| this.add_missing(marker));
        this.missing_numbers.extend(quantity.void_flags());
        quantity.check_direction(options.high_is_clear, &this.missing_numbers)?;
        Ok(this)
    }

    pub(super) fn add_missing(&mut self, marker: &str) {
        self.missing_words.push(marker.trim().to_owned());
        self.missing_numbers.extend(Number::parse(marker.trim()).map(|number| number.to_f64()));
    }

    /// Whether the user has named this text as the mark of a missing value.
    pub(super) fn is_marker(&self, text: &str) -> bool {
        self.missing_words.iter().any(|word| word.eq_ignore_ascii_case(text))
    }

    pub(super) fn expect_sky_words(&mut self) {
        self.has_sky_words = true;
    }

    #[inline]
    pub(super) fn judge(
        &mut self,
        text: &str,
        level: &Level,
        place: Place,
    ) -> Result<Value, ReadError> {
        let digit = |byte: u8| usize::from(byte - b'0');
        match *text.as_bytes() {
            [ones @ b'0'..=b'9'] => Ok(self.judge_whole(digit(ones), level, place)),
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => {
                Ok(self.judge_whole(10 * digit(tens) + digit(ones), level, place))
            }
            _ => match self.judge_plain(text, level, place) {
                Some(value) => Ok(value),
                None => self.judge_in_full(text, level, place),
            },
        }
    }

    #[inline]
    fn judge_whole(&mut self, whole: usize, level: &Level, place: Place) -> Value {
        let (number, reaches) = (whole as f64, whole >= level.whole);
        if self.small.get(whole) == Some(&true) {
            return self.value(number, reaches);
        }
        let value = self.admit(number, reaches, place);
        if let Some(known) = self.small.get_mut(whole) {
            *known = value.state.is_value();
        }
        value
    }

    /// Rounding is monotone, so a float that differs from the threshold's decides.
    fn judge_plain(&mut self, text: &str, level: &Level, place: Place) -> Option<Value> {
        let plain = text.len() <= SHORT && text.bytes().all(|b| b.is_ascii_digit() || b == b'.');
        let decimals = text.find('.').map(|point| text.len() - point - 1);
        if !plain || decimals == Some(3) && !text.starts_with('0') {
            return None;
        }
        let number = text.parse::<f64>().ok().filter(|&number| number != level.nearest)?;
        self.marks.saw(decimals.map(|_| DecimalMark::Point));
        self.check_near_miss(number, number > level.nearest, level);
        Some(self.admit(number, number > level.nearest, place))
    }

    /// Counts a fraction that misses its threshold as 0.79999995 misses 0.8.
    #[inline]
    pub(super) fn check_near_miss(&mut self, number: f64, reaches: bool, level: &Level) {
        self.fractions += 1;
        if !reaches && number >= level.nearest * (1.0 - FLOAT_NOISE) {
            self.near_misses += 1;
        }
    }

    fn judge_in_full(
        &mut self,
        text: &str,
        level: &Level,
        place: Place,
    ) -> Result<Value, ReadError> {
        if is_missing(text) || self.is_marker(text) {
            return Ok(Value::MISSING);
        } else if let Some(truth) = truth(text) {
            return Ok(self.judge_whole(truth.into(), level, place));
        }
        let mut number = match Number::parse(text) {
            Ok(number) => number,
            Err(cause) => return self.judge_words(text, &cause, level, place),
        };
        if number.percent && !level.exact.is_zero() && level.exact < Decimal::ONE {
            let cause = format!("{} is a percentage, and the threshold is below 1", quoted(text));
            return Err(
                ReadError::new(cause).with_hint("give `blocked_from` in percent: 50, not 0.5")
            );
        }
        let reaches = |size: &Decimal| !number.negative && *size >= level.exact;
        match number.mark {
            Some(mark) if number.doubtful => {
                let thousands = shifted(&number.magnitude, 3);
                if self.declared == Some(mark.other()) {
                    number.magnitude = thousands;
                } else if self.declared.is_none()
                    && reaches(&number.magnitude) != reaches(&thousands)
                {
                    self.doubts[mark as usize]
                        .get_or_insert_with(|| Witness(place, text.to_owned()));
                }
            }
            mark => self.marks.saw(mark),
        }
        let reaches = !number.negative && number.magnitude >= level.exact;
        if number.percent {
            self.percents[0].add(place, number.to_f64());
            return Ok(self.count(number.to_f64(), reaches, place));
        }
        Ok(self.admit(number.to_f64(), reaches, place))
    }

    fn judge_words(
        &mut self,
        text: &str,
        cause: &NumberError,
        level: &Level,
        place: Place,
    ) -> Result<Value, ReadError> {
        if let Some(oktas) = sky::oktas(text) {
            if level.exact > Decimal::from(8) {
                let cause = format!("{} is in oktas, and the threshold is above 8", quoted(text));
                return Err(ReadError::new(cause).with_hint("give `blocked_from` in oktas"));
            }
            self.has_sky_words = true;
            match sky::no_low_cloud(text).filter(|_| oktas == 0) {
                Some(word) if self.is_marker(word) => return Ok(Value::MISSING),
                Some(_) => self.has_no_low_cloud = true,
                None => {}
            }
            return Ok(self.judge_whole(oktas.into(), level, place));
        }
        let is_void = text == "M" || text.bytes().all(|byte| byte == b'/');
        if self.has_sky_words && is_void || self.variable == Some(Variable::Report) {
            return Ok(Value::MISSING);
        }
        let error = ReadError::new(complaint(text, cause));
        let hint = format!(
            "if it marks a missing value, give `missing({})`; if the column is no site, see \
             `ignore_column`",
            quoted(text)
        );
        let is_word = matches!(cause, NumberError::Syntax | NumberError::NotFinite);
        Err(if is_word && text != UNCALCULATED { error.with_hint(hint) } else { error })
    }

    /// Takes in a number without a percent sign.
    #[inline]
    fn admit(&mut self, number: f64, reaches: bool, place: Place) -> Value {
        let value = self.count(number, reaches, place);
        if value.state.is_value() && number > 0.0 && number != 1.0 {
            self.percents[if number < 1.0 { 1 } else { 2 }].add(place, number);
        }
        value
    }

    #[inline]
    pub(super) fn count(&mut self, number: f64, reaches: bool, place: Place) -> Value {
        if self.missing_numbers.contains(&number) {
            return Value::MISSING;
        } else if (0.0..99.0).contains(&number) {
            self.extent.largest = self.extent.largest.max(number);
        } else if self.screen(number, place) {
            return Value::MISSING;
        }
        self.value(number, reaches)
    }

    #[inline]
    fn value(&mut self, number: f64, reaches: bool) -> Value {
        let blocked = reaches != self.high_is_clear;
        self.extent.any_blocked |= blocked;
        self.extent.any_clear |= !blocked;
        Value { state: if blocked { State::Blocked } else { State::Clear }, number }
    }

    /// Keeps note of a number that may be a code. Returns whether it is known to be one.
    fn screen(&mut self, number: f64, place: Place) -> bool {
        let is_amount = self.variable != Some(Variable::Other) && self.highest <= OVERCAST;
        let is_high = is_amount && number > OVERCAST && is_code(number);
        if self.extent.is_cloud_amount && (is_high || number < NOISE) {
            self.codes.add(place, number);
            return true;
        } else if number < 0.0 && is_code(-number) {
            self.suspects[0].add(place, number);
        } else if is_high || number == 99.0 {
            self.suspects[if is_high { 1 } else { 2 }].add(place, number);
        } else if number > 0.0 {
            self.extent.largest = self.extent.largest.max(number);
        } else if !(self.extent.is_cloud_amount || self.is_signed && number > LOWEST_NOISE) {
            self.noise = self.noise.min(if number > -1.0 { number } else { 0.0 });
            self.negatives.add(place, number);
            let is_new = number <= -1.0 && self.low.iter().all(|known| known.0 != number);
            if is_amount && is_new && self.low.len() <= FEW_CODES {
                let mut tally = Tally::default();
                tally.add(place, number);
                self.low.push((number, tally));
            }
        }
        false
    }

    /// Where the first negative value or code stands, which its note then leaves unsaid.
    pub(super) fn take_first_doubt(&mut self) -> Place {
        self.negatives.1.as_mut().or(self.codes.1.as_mut())?.0.take()
    }

    /// Settles what only the whole file can.
    pub(super) fn finish(mut self, notes: &mut Vec<Note>) -> Result<Extent, ReadError> {
        // Values such as `1,200` were read as decimals; the rest of the file has to bear that out.
        if !self.marks.has(DecimalMark::Comma) {
            self.marks.saw(Some(DecimalMark::Point));
        }
        for (mark, doubt) in DecimalMark::ALL.into_iter().zip(&self.doubts) {
            if let Some(doubt) = doubt.as_ref().filter(|_| self.marks.only() != Some(mark)) {
                return Err(doubt.error(two_readings(&doubt.1)).with_hint(MARK_HINT));
            }
        }
        if let [Tally(1.., _), Tally(_, Some(plain)), Tally(0, _)] = &self.percents {
            let cause = format!("{} has no percent sign, and other values have", plain.1);
            return Err(plain.error(cause).with_hint("give all of them one format"));
        }
        let largest = self.extent.largest;
        self.low.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut above = self.noise;
        let apart =
            self.low.iter().find(|low| std::mem::replace(&mut above, low.0) - low.0 > NOISE_GAP);
        let suspects = [
            self.suspects[0].1.as_ref(),
            self.suspects[1].1.as_ref().filter(|_| largest <= OVERCAST),
            self.suspects[2].1.as_ref().filter(|_| largest <= 10.0 && self.highest <= 9.0),
            apart.and_then(|low| low.1.1.as_ref()).filter(|_| self.low.len() <= FEW_CODES),
        ];
        if let Some(code) = suspects.into_iter().flatten().next() {
            let cause = format!("{} looks like a code, not a measurement", code.1);
            let hint = format!("if it marks a missing value, give `missing(\"{}\")`", code.1);
            return Err(code.error(cause).with_hint(hint));
        }
        if let Tally(count, Some(first)) = &self.codes {
            notes.push(Note::remark(format!(
                "values that are no cloud amount count as missing ({count} in all; the first is {})",
                first.describe()
            )));
        }
        if let Tally(count, Some(first)) = &self.negatives {
            notes.push(Note::warning(format!(
                "negative values count as {} ({count} in all; the first is {}); if they mark \
                 missing values, give `missing(\"{}\")`",
                if self.high_is_clear { "blocked" } else { "clear" },
                first.describe(),
                first.1
            )));
        }
        // Chance alone puts fewer than one in a million there.
        if self.near_misses > 2 && self.near_misses > self.fractions / 10_000 {
            let text = "some values fall short of the threshold by a float's noise, as 0.79999995 does \
                        of 0.8, and count as below it; round them, or lower the threshold a little";
            notes.push(Note::warning(text.to_owned()));
        }
        if self.has_no_low_cloud {
            let text = "reports with CAVOK, NSC or NCD count as cloudless, but say only that there is \
                        no cloud below 5,000 feet; higher cloud blocks an optical link too, and \
                        `missing(\"CAVOK\")` counts such a report as blocked";
            notes.push(Note::warning(text.to_owned()));
        }
        self.extent.may_be_cloud = self.extent.is_cloud_amount
            || self.variable.is_none() && !self.is_signed && self.negatives.0 == 0;
        Ok(self.extent)
    }
}
