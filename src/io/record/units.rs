//! Notices cloud cover that changes its unit within a record.
//!
//! Files that were joined may have fractions in one part and percent in another. No single value
//! shows it, but a long run does: it fills a small scale to the top and never passes it, while the
//! other values fill a larger one.

use crate::io::cell::heading::{is_among, words};
use crate::io::{Note, quoted};

/// The tops of the small scales: fractions, with room for packing, and oktas or tenths.
const TOPS: [f64; 2] = [1.01, 10.0];

/// A run counts from this many values above zero, if a quarter are in the upper half of its scale.
const SHORTEST: u64 = 16;

/// It is suspect if it has a twentieth of its site's values, or this many.
const LONG: u64 = 500;

/// Past this many rows, one in [`STRIDE`] stands for the others, which keeps reading quick.
const DENSE_ROWS: usize = 4096;
const STRIDE: usize = 7;

/// The name of a unit of cloud cover, however it is written.
pub(super) fn scale(unit: &str) -> Option<&'static str> {
    let scales = [
        ("percent|pct|percentage", "percent"),
        ("1|0 1|fraction", "fractions"),
        ("okta|oktas|octa|octas|eighths|1 8|0 8", "oktas"),
        ("tenths|1 10|0 10", "tenths"),
    ];
    let key = if unit.trim() == "%" { "percent".to_owned() } else { words(unit).join(" ") };
    scales.into_iter().find(|scale| is_among(&key, scale.0)).map(|scale| scale.1)
}

/// One site's values above zero, in the order of the file, against each of the small scales.
#[derive(Debug, Clone, Default)]
pub(super) struct Spread {
    values: u64,
    runs: [Runs; 2],
}

#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Runs {
    /// The values of the current run, and those of them in the upper half of the scale.
    length: u64,
    upper: u64,
    /// The longest run that counts, and the values in all of them.
    longest: u64,
    total: u64,
    /// The values that are in the upper half of some larger scale.
    larger: u64,
}

impl Runs {
    /// Takes note of the current run, which has ended.
    fn close(&mut self) {
        if self.length >= SHORTEST && 4 * self.upper >= self.length {
            self.longest = self.longest.max(self.length);
            self.total += self.length;
        }
    }
}

impl Spread {
    #[inline]
    pub(super) fn add(&mut self, row: usize, number: f64) {
        if row < DENSE_ROWS {
            self.count(number, 1);
        } else if row.is_multiple_of(STRIDE) {
            self.count(number, STRIDE as u64);
        }
    }

    /// Counts a number as so many values.
    fn count(&mut self, number: f64, weight: u64) {
        // Weather is too fickle for a processor to predict, so this counts where it could branch.
        let is_counted = weight * u64::from(number > 0.0);
        let within = |low: f64, high: f64| (low < number) & (number < high);
        // A 1 may as well be a mask's, or one okta.
        let is_high_fraction = within(0.5, 1.0);
        let is_high_oktas = within(4.5, 10.5) & (f64::from(number as u8) == number);
        let is_high_percent = within(50.0, 100.5);
        let (upper, larger) =
            ([is_high_fraction, is_high_oktas], [is_high_oktas | is_high_percent, is_high_percent]);
        self.values += is_counted;
        for (scale, runs) in self.runs.iter_mut().enumerate() {
            let goes_on = u64::from(number <= TOPS[scale]);
            if runs.length * (1 - goes_on) >= SHORTEST {
                runs.close();
            }
            runs.larger += weight * u64::from(larger[scale]);
            runs.length = (runs.length + is_counted) * goes_on;
            runs.upper = (runs.upper + weight * u64::from(upper[scale])) * goes_on;
        }
    }
}

/// The spreads of many sites.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Units {
    values: u64,
    totals: [Runs; 2],
    /// For each small scale, the first site with a suspect run, and that run's length.
    suspects: [Option<(String, u64)>; 2],
}

impl Units {
    pub(super) fn add(&mut self, site: &str, Spread { values, mut runs }: Spread) {
        runs.iter_mut().for_each(Runs::close);
        let is_suspect = |runs: &Runs| runs.longest >= (values / 20).clamp(SHORTEST, LONG);
        let suspects = runs.map(|runs| is_suspect(&runs).then(|| (site.to_owned(), runs.longest)));
        self.merge(Self { values, totals: runs, suspects });
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.values += other.values;
        for (scale, suspect) in other.suspects.into_iter().enumerate() {
            self.totals[scale].total += other.totals[scale].total;
            self.totals[scale].larger += other.totals[scale].larger;
            self.suspects[scale] = self.suspects[scale].take().or(suspect);
        }
    }

    pub(super) fn warning(&self) -> Option<Note> {
        let scales = self.totals.iter().zip(&self.suspects).zip(["fractions", "oktas or tenths"]);
        scales.into_iter().find_map(|((runs, suspect), scale)| {
            let (site, length) = suspect.as_ref()?;
            let is_mixed =
                4 * runs.larger >= SHORTEST && 5 * runs.larger >= self.values - runs.total;
            is_mixed.then(|| {
                Note::warning(format!(
                    "about {length} values in a row at {} look like {scale}, and others are on a larger \
                     scale; check that the record has one unit",
                    quoted(site)
                ))
            })
        })
    }
}
