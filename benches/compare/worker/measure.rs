//! Time and memory.

use std::time::Instant;

/// Seconds for which a short solve is repeated, as in `peer.py`.
pub(crate) const REPEAT: f64 = 0.1;

pub(crate) struct Measured<T> {
    /// The result of the first run.
    pub(crate) value: T,
    pub(crate) first_seconds: f64,
    /// The median over all runs.
    pub(crate) seconds: f64,
    /// The process's peak resident memory after the first run, where the system tells.
    pub(crate) peak_mb: Option<f64>,
}

/// Runs `work` once, and then again until the runs add up to `repeat` seconds.
pub(crate) fn median<T, E>(
    repeat: f64,
    mut work: impl FnMut() -> Result<T, E>,
) -> Result<Measured<T>, E> {
    let mut timed = || {
        let started = Instant::now();
        work().map(|value| (value, started.elapsed().as_secs_f64()))
    };
    let (value, first_seconds) = timed()?;
    let (peak_mb, mut total, mut times) = (peak_mb(), first_seconds, vec![first_seconds]);
    while total < repeat {
        let (_, seconds) = timed()?;
        times.push(seconds);
        total += seconds;
    }
    Ok(Measured { value, first_seconds, seconds: middle(times), peak_mb })
}

/// The median.
pub(crate) fn middle(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

fn peak_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
