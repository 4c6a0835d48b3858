//! An upper bound on a row's mean outage, from the years that its networks never saw.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use crate::study::calendar::Tally;

/// The pooled outage of some years, and its upper bound at a confidence from 1/2 to below 1. The
/// bound rises with the confidence.
///
/// It is the larger of two. Student's t on the spread between the years covers cloud that lingers,
/// and years that differ. Wilson's score bound on the pooled count covers years that agree by
/// chance, above all those with no outage.
pub(super) fn outage_bound(years: &[Tally], confidence: f64) -> (f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        years.iter().map(|year| term(year.down as f64, year.samples as f64)).sum()
    };
    let (down, samples) = (sum(&|down, _| down), sum(&|_, samples| samples));
    let mean = down / samples;

    // Years count by their samples, so a part of a year is only part of a degree of freedom. With
    // equal years, this is the usual variance of their mean.
    let freedom = (samples * samples / sum(&|_, samples| samples * samples) - 1.0).max(1.0);
    let squares = sum(&|down, samples| (down - mean * samples).powi(2));
    let error = (squares * (freedom + 1.0) / freedom).sqrt() / samples;
    let t = StudentsT::new(0.0, 1.0, freedom).map_or(f64::MAX, |t| t.inverse_cdf(confidence));

    let z = Normal::standard().inverse_cdf(confidence);
    let spread = z * (down * (1.0 - mean) + z * z / 4.0).sqrt();
    let score = (down + z * z / 2.0 + spread) / (samples + z * z);
    (mean, score.max(mean + t * error).clamp(mean, 1.0))
}
