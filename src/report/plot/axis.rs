//! Chart axes with ticks that a reader expects: round numbers, names, and nines.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::report::wording::{grouped, shortened};

/// The most ticks on an axis of numbers.
const MAX_TICKS: f64 = 8.0;

/// Characters of tick labels that fit side by side across a chart.
const CHARACTERS_ACROSS: usize = 108;

/// With more nines than this, a tick counts them and does not spell them out.
const SPELT_NINES: f64 = 6.0;

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

/// The least of 1, 2, 5, 10 and so on that is no less than `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|step| step * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

impl Axis {
    pub(crate) fn new(range: Range<f64>, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self { ticks: ticks.into_iter().filter(|tick| range.contains(&tick.0)).collect(), range }
    }

    /// Ticks at the multiples of `step`.
    pub(crate) fn stepped(range: Range<f64>, step: f64, label: impl Fn(f64) -> String) -> Self {
        let multiples = (range.start / step).ceil() as i64..=(range.end / step).floor() as i64;
        let values = multiples.map(|multiple| multiple as f64 * step);
        Self::new(range, values.map(|value| (value, label(value))))
    }

    /// Holds `values`, which are zero or more, with a little room at each end.
    pub(crate) fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        let whole = values.iter().all(|value| value.fract() == 0.0);
        let high = values.iter().copied().fold(0.0, f64::max);
        let low = values.iter().copied().fold(high, f64::min);
        // Much narrower, and the ticks would differ only in digits that an `f64` does not have.
        let span = if high > low { (high - low).max(high * 1e-9) } else { (high / 2.0).max(1.0) };
        let step = round_step(span / MAX_TICKS).max(if whole { 1.0 } else { f64::MIN_POSITIVE });
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let room = (span * 0.04).max(step * 0.25);
        Self::stepped(low - room..high + room, step, |value| match value {
            ..0.0 => String::new(),
            _ if high >= 1e12 || decimals > 9 => format!("{:e}", value as f32),
            _ => grouped(format_args!("{value:.decimals$}")),
        })
    }

    /// Name `i` stands at `i + 0.5`. Where there is no room for all, every so many are shown.
    pub(crate) fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: Vec<_> = names.into_iter().collect();
        let room = (CHARACTERS_ACROSS / names.len().max(1)).clamp(9, 30) - 1;
        let longest = names.iter().map(|name| name.chars().count().min(room)).max().unwrap_or(0);
        let every = (names.len() * (longest + 1)).div_ceil(CHARACTERS_ACROSS).max(1);
        let ticks = names.iter().enumerate().step_by(every);
        let ticks = ticks.map(|(index, name)| (index as f64 + 0.5, shortened(name, room)));
        Self::new(0.0..names.len() as f64, ticks)
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.ticks.iter().map(|tick| tick.1.as_str())
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = (value - self.range.start) / (self.range.end - self.range.start);
        first + (share.clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == *value);
        tick.map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

/// The scale on which 90%, 99% and 99.9% are equally far apart. No outage at all is infinitely
/// many nines, and gets a tick of its own at the top.
#[derive(Debug)]
pub(crate) struct Nines {
    pub(crate) axis: Axis,
    perfect: f64,
}

impl Nines {
    pub(crate) fn around(outages: impl IntoIterator<Item = f64>) -> Self {
        let nines: Vec<f64> = outages.into_iter().map(|outage| -outage.log10()).collect();
        let finite = || nines.iter().copied().filter(|nines| nines.is_finite());
        let high = finite().reduce(f64::max).unwrap_or(2.0);
        let low = (finite().fold(high, f64::min) - 0.15).floor().max(0.0);
        let span = (high - low).max(1.0);
        let step = round_step(span / MAX_TICKS).max(1.0);
        let last = low + span * 1.06;

        let whole = Axis::stepped(low..last, step, |nines| match nines {
            0.0 => "0%".to_owned(),
            _ if nines > SPELT_NINES => format!("{nines} nines"),
            _ => percentage(nines, 1.0),
        });
        let mut ticks = whole.ticks;
        if span < 2.9 && high < SPELT_NINES {
            for nines in (low as u32..=last as u32).map(f64::from) {
                let between =
                    |share: f64| (nines - share.log10(), percentage(nines + 1.0, share * 10.0));
                ticks.extend([0.5, 0.2].map(between).into_iter().filter(|tick| tick.0 < last));
            }
        }
        let perfect = last + span * 0.1;
        let mut top = last;
        if finite().count() < nines.len() {
            ticks.push((perfect, "100%".to_owned()));
            top = perfect + span * 0.05;
        }
        Self { axis: Axis::new(low..top, ticks), perfect }
    }

    /// How to read the scale.
    pub(crate) fn explanation(&self) -> String {
        let has_perfect = self.axis.range.contains(&self.perfect);
        let top = if has_perfect {
            " 100% lies beyond any such scale, and is put at the top."
        } else {
            ""
        };
        format!("The scale counts nines: from 90% to 99% is as far as from 99% to 99.9%.{top}")
    }

    /// Where an outage stands on the axis.
    pub(crate) fn place(&self, outage: f64) -> f64 {
        if outage > 0.0 { -outage.log10() } else { self.perfect }
    }
}

/// The availability at an outage of `digit` in the decimal place `place`.
fn percentage(place: f64, digit: f64) -> String {
    let decimals = (place - 2.0).max(0.0) as usize;
    format!("{:.decimals$}%", 100.0 - digit * 10f64.powf(2.0 - place))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        let mut ticks: Vec<_> = axis.ticks.iter().collect();
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        ticks.into_iter().map(|tick| tick.1.as_str()).collect()
    }

    #[test]
    fn nines_are_labelled_as_availabilities() {
        let narrow = Nines::around([0.02, 0.0009]);
        assert_eq!(labels(&narrow.axis), ["90%", "95%", "98%", "99%", "99.5%", "99.8%", "99.9%"]);
        let wide = Nines::around([0.5, 1e-12, 0.0]);
        assert_eq!(
            labels(&wide.axis),
            ["0%", "99%", "99.99%", "99.9999%", "8 nines", "10 nines", "12 nines", "100%"]
        );
        assert!(wide.place(0.0) > wide.place(1e-12));
    }

    #[test]
    fn counts_get_whole_ticks_and_any_values_get_an_axis() {
        assert_eq!(labels(&Axis::around([1.0, 3.0])), ["1", "2", "3"]);
        assert_eq!(labels(&Axis::around([9.0])), ["9"]);
        for values in [[0.0, 0.0], [1e-300, 2e-300], [1e300, 1e-300], [1.0, 1.0 + f64::EPSILON]] {
            let axis = Axis::around(values);
            assert!(values.iter().all(|value| axis.range.contains(value)), "{values:?}");
            assert!((1..=10).contains(&axis.ticks.len()), "{values:?}");
        }
    }
}
