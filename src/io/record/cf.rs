//! What a variable's attributes say by the CF conventions, in a NetCDF file or beside an array.

use super::level::Level;
use super::quantity::Quantity;
use super::values::says_value;
use crate::io::cell::variable::{Variable, rises_with_clear_sky, speaks_of_blocking};
use crate::io::{Note, ReadError, quoted};

/// A variable's name, and its attributes as text. A list of numbers has spaces between them, and a
/// float has a point or an exponent.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Attributes {
    pub(super) name: String,
    pub(super) pairs: Vec<(String, String)>,
}

impl Attributes {
    /// Empty if there is none.
    fn text(&self, name: &str) -> &str {
        self.pairs.iter().find(|pair| pair.0 == name).map_or("", |pair| pair.1.trim())
    }

    fn numbers(&self, name: &str) -> Vec<f64> {
        self.text(name).split([' ', ',']).flat_map(str::parse).collect()
    }

    pub(super) fn kind(&self) -> Option<Variable> {
        let standard = Some(self.text("standard_name")).filter(|&name| name != "unknown");
        let (standard, long) = (standard.unwrap_or_default(), self.text("long_name"));
        let kind = [standard, &self.name, long].into_iter().find_map(Variable::of);
        // A name such as `mask` or `N` counts only if the longer names bear it out.
        let is_vague = says_value(&self.name) || self.name.len() <= 2;
        let is_described = !standard.is_empty() && kind.is_none() || is_vague && !long.is_empty();
        let is_of_sky = |name: &str| speaks_of_blocking(name) || rises_with_clear_sky(name);
        let is_alien = is_described
            && ![standard, long, self.text("flag_meanings")].into_iter().any(is_of_sky);
        // ERA5's `cc` is the cloud on one level of the atmosphere.
        if is_alien || standard.ends_with("in_atmosphere_layer") {
            Some(Variable::Other)
        } else {
            kind
        }
    }

    pub(super) fn quantity(&self) -> Result<Quantity, ReadError> {
        let meanings = self.text("flag_meanings");
        if !self.text("flag_masks").is_empty() && self.numbers("flag_masks").len() > 1 {
            let cause = format!("{} has flag_masks, so its values are bits", quoted(&self.name));
            return Err(
                ReadError::new(cause).with_hint("save the bits for cloud as a mask of their own")
            );
        }
        let meanings = meanings.split([' ', ',']).filter(|meaning| !meaning.is_empty());
        // Without their values, the meanings count up from 0.
        let values = self.numbers("flag_values");
        let code = |index: usize| values.get(index).copied().unwrap_or(index as f64);
        let texts = |names: &[&str]| names.iter().map(|name| self.text(name).to_owned()).collect();
        Ok(Quantity {
            name: self.name.clone(),
            unit: self.text("units").trim_matches(['(', ')']).to_owned(),
            kind: self.kind(),
            aliases: texts(&["long_name", "standard_name"]),
            prose: texts(&["comment", "description"]),
            flags: meanings
                .enumerate()
                .map(|(index, text)| (code(index), text.to_owned()))
                .collect(),
        })
    }
}

/// The type in which numbers are stored.
#[derive(Debug, Clone, Copy)]
pub(super) struct Storage {
    pub(super) is_whole: bool,
    pub(super) is_single: bool,
    /// What stands where nothing was written, unless `_FillValue` says otherwise.
    pub(super) fill: f64,
    /// How many numbers a signed type holds; 0 for any other.
    pub(super) span: f64,
}

/// The decimal that a 32-bit float was made from, such as 0.01 for 0.009999999776.
pub(super) fn as_written(number: f64) -> f64 {
    (number as f32).to_string().parse().unwrap_or(number)
}

fn fits_single(number: f64) -> bool {
    f64::from(number as f32) == number
}

/// How stored numbers become values: sections 2.5.1 and 8.1 of the CF conventions.
pub(super) struct Packing {
    missing: Vec<f64>,
    /// What a negative number lacks, in a signed type that stands for an unsigned one.
    wrap: f64,
    scale: f64,
    offset: f64,
    valid: [f64; 2],
    /// Some writers give the valid range of packed numbers in the unpacked unit.
    valid_is_unpacked: bool,
    /// The relative error of the floats that the values were computed from.
    precision: f64,
    /// The most by which a value may miss the decimal that it was made from.
    most_error: f64,
    /// How many numbers were unpacked, and how many of them lay outside the valid range.
    seen: u64,
    invalid: u64,
}

impl Packing {
    pub(super) fn new(attributes: &Attributes, storage: Storage) -> Self {
        let number = |name| attributes.numbers(name).first().copied();
        let (scale, offset) =
            (number("scale_factor").unwrap_or(1.0), number("add_offset").unwrap_or(0.0));
        // A 32-bit factor is still one after a program has widened it.
        let is_rough = scale != 1.0 && fits_single(scale) || offset != 0.0 && fits_single(offset);
        let meant = |factor: f64| if fits_single(factor) { as_written(factor) } else { factor };
        let is_unsigned = attributes.text("_Unsigned").eq_ignore_ascii_case("true");
        let wrap = if is_unsigned { storage.span } else { 0.0 };
        let stored =
            |number: f64| if storage.is_single { f64::from(number as f32) } else { number };
        let mut missing = attributes.numbers("missing_value");
        missing.push(number("_FillValue").unwrap_or(storage.fill));
        let bound = |name, index: usize, open: f64| {
            let given = attributes.numbers("valid_range").get(index).copied().or(number(name));
            given.map_or(open, |number| stored(if number < 0.0 { number + wrap } else { number }))
        };
        let is_float = |name| attributes.text(name).contains(['.', 'e']);
        Self {
            missing: missing.into_iter().map(stored).collect(),
            wrap,
            scale: meant(scale),
            offset: meant(offset),
            valid: [bound("valid_min", 0, f64::NEG_INFINITY), bound("valid_max", 1, f64::INFINITY)],
            valid_is_unpacked: storage.is_whole
                && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_float),
            precision: if storage.is_single || is_rough {
                f64::from(f32::EPSILON) / 2.0
            } else {
                1e-13
            },
            most_error: if storage.is_whole { scale.abs() / 4.0 } else { f64::INFINITY },
            seen: 0,
            invalid: 0,
        }
    }

    pub(super) fn is_scaled(&self) -> bool {
        self.scale != 1.0 || self.offset != 0.0
    }

    /// NaN if it is missing.
    #[inline]
    pub(super) fn unpack(&mut self, stored: f64) -> f64 {
        if stored.is_nan() || self.missing.contains(&stored) {
            return f64::NAN;
        }
        let whole = if stored < 0.0 { stored + self.wrap } else { stored };
        let value = whole * self.scale + self.offset;
        let (tested, slack) =
            if self.valid_is_unpacked { (value, self.scale.abs() / 2.0) } else { (whole, 0.0) };
        let is_valid = tested >= self.valid[0] - slack && tested <= self.valid[1] + slack;
        self.seen += 1;
        self.invalid += u64::from(!is_valid);
        match () {
            () if !is_valid => f64::NAN,
            () if value.abs() < self.error(0.0) => 0.0,
            () => value,
        }
    }

    /// Whether the decimal that a value was made from reaches a threshold.
    #[inline]
    pub(super) fn reaches(&self, value: f64, level: &Level) -> bool {
        // A 32-bit value may have been widened too.
        value >= level.nearest - self.error(level.nearest)
            || value == f64::from(level.nearest as f32)
    }

    /// By how much a value of this size may miss its decimal. The offset's own error counts, and so
    /// does that of the product which cancels it.
    #[inline]
    fn error(&self, size: f64) -> f64 {
        (self.precision * (size + 2.0 * self.offset.abs())).min(self.most_error)
    }

    /// A range that leaves out much of the data is often one that an earlier step left behind.
    pub(super) fn warning(&self) -> Option<Note> {
        (10 * self.invalid > self.seen).then(|| {
            let text = "over a tenth of the values lie outside the variable's valid range, and \
                        count as missing; check its valid_range, valid_min and valid_max";
            Note::warning(text.to_owned())
        })
    }
}
