//! What stops a search early: the limit options.

use std::time::{Duration, Instant};

use site_diversity::{CancelToken, Decimal, Settings, ToDecimal};

use crate::interrupt;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct LimitArgs {
    /// Stop after this long, with the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// Stop after this many nodes, with the best result so far
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    node_limit: Option<u64>,

    /// Search on up to N threads, or 0 for one on each core [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(crate) threads: Option<usize>,
}

impl LimitArgs {
    /// Starts the clock. From here on Ctrl-C stops the search, and a second one the command.
    pub(crate) fn start(&self) -> Budget<'_> {
        Budget { limits: self, cancel: interrupt::search_token(), started: Instant::now() }
    }
}

/// Limits that a solve shares with the study that follows it.
#[derive(Debug)]
pub(crate) struct Budget<'a> {
    limits: &'a LimitArgs,
    cancel: CancelToken,
    started: Instant,
}

impl Budget<'_> {
    /// The settings for what is left of the limits, once so many nodes are spent.
    pub(crate) fn left(&self, nodes: u64) -> Settings {
        let settings = self.untimed(nodes);
        match self.limits.time_limit {
            Some(limit) => settings.time_limit(limit.saturating_sub(self.started.elapsed())),
            None => settings,
        }
    }

    /// The limits afresh, for each study of a report.
    pub(crate) fn whole(&self) -> Settings {
        self.limits.time_limit.into_iter().fold(self.untimed(0), Settings::time_limit)
    }

    fn untimed(&self, nodes: u64) -> Settings {
        let threads = self.limits.threads.unwrap_or(1);
        let settings =
            Settings::new().cancel_token(self.cancel.clone()).threads(threads).certificate(false);
        match self.limits.node_limit {
            Some(limit) => settings.node_limit(limit.saturating_sub(nodes)),
            None => settings,
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let value: Decimal =
        text.parse().map_err(|cause| format!("{cause}; give seconds, such as 10 or 0.5"))?;
    Ok(Duration::try_from_secs_f64(value.to_f64()).unwrap_or(Duration::MAX))
}

/// The value of `--gap`. A bare `1` could mean 1% as well as 100%, so it is refused.
pub(crate) fn gap(text: &str) -> Result<f64, String> {
    const HINT: &str = "write it as 0.01 or 1%";
    match text.to_probability().map_err(|cause| format!("{cause}; {HINT}"))? {
        value if value < Decimal::ONE || (text.ends_with('%') && value == Decimal::ONE) => {
            Ok(value.to_f64())
        }
        _ => Err(format!("a gap is a fraction below 1, or a percentage up to 100%; {HINT}")),
    }
}
