//! Upper bounds on the rows' mean outages, from the years that their networks never saw.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use crate::study::calendar::Tally;

/// From tallies by row and year: each row's pooled outage, and its upper bound at a confidence from
/// 1/2 to below 1. The bounds rise with the confidence.
///
/// The bound is Student's t on the spread between the years, which covers cloud that lingers and
/// years that differ. But with few outages the years can agree by chance, above all on none. So it
/// has a floor, the Poisson bound on the row's count. That count is taken no higher than the mean
/// rate of all rows would make it: a row above that is the unlucky one of many as often as a bad
/// one, and its spread speaks for it.
///
/// For a row that `is_yearly`, the bound is on one further year: a prediction bound.
pub(super) fn outage_bounds(
    rows: &[Vec<Tally>],
    is_yearly: impl Fn(usize) -> bool,
    confidence: f64,
) -> Vec<(f64, f64)> {
    let (down, samples) = totals(rows.iter().flatten());
    let (overall, z) = (down / samples, Normal::standard().inverse_cdf(confidence));
    let bound = |(row, years): (usize, &Vec<Tally>)| {
        let (down, samples) = totals(years.iter());
        let floor = poisson_bound(down.min(overall * samples), z) / samples;
        let mean = down / samples;
        (mean, floor.max(mean + margin(years, is_yearly(row), confidence)).min(1.0))
    };
    rows.iter().enumerate().map(bound).collect()
}

/// The samples with the link down, and all samples.
fn totals<'a>(tallies: impl Iterator<Item = &'a Tally>) -> (f64, f64) {
    tallies.fold((0.0, 0.0), |sum, it| (sum.0 + it.down, sum.1 + it.samples as f64))
}

/// Student's t times the standard error of the pooled outage. Years count by their samples, so a
/// part of a year is only part of a degree of freedom. With equal years, this is the usual formula.
fn margin(years: &[Tally], is_yearly: bool, confidence: f64) -> f64 {
    let (down, samples) = totals(years.iter());
    let squares = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        years.iter().map(|year| term(year.down, year.samples as f64).powi(2)).sum()
    };
    let freedom = (samples * samples / squares(&|_, own| own) - 1.0).max(1.0);
    let spread = squares(&|own_down, own| own_down - down / samples * own);
    let t = StudentsT::new(0.0, 1.0, freedom).map_or(f64::MAX, |t| t.inverse_cdf(confidence));
    // Beside the mean of n years, one more year varies n times as much.
    let variances = if is_yearly { freedom + 2.0 } else { 1.0 };
    t.max(0.0) * (variances * spread * (freedom + 1.0) / freedom).sqrt() / samples
}

/// The upper bound on the mean of a Poisson count, at the normal quantile `z`. This is the
/// Wilson-Hilferty form of the gamma quantile, which is within about 1% of it from 80% to 99%.
fn poisson_bound(count: f64, z: f64) -> f64 {
    let shape = count + 1.0;
    shape * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).powi(3)
}
