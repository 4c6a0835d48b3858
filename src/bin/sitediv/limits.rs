//! What stops a search early: the limit options, and Ctrl-C.

use std::time::{Duration, Instant};

use site_diversity::{CancelToken, Decimal, Settings, StopReason};

use crate::{availability, output};

/// The shell's status for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Signals this close count as one: `timeout` and other wrappers deliver each one twice.
const SAME_INTERRUPT: Duration = Duration::from_millis(500);

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct LimitArgs {
    /// Stop after this long, with the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,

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
        let cancel = CancelToken::new();
        let token = cancel.clone();
        let mut first = None;
        let handler = move || {
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_INTERRUPT {
                std::process::exit(INTERRUPTED);
            }
            token.cancel();
        };
        if let Err(error) = ctrlc::set_handler(handler) {
            output::warning(format!("Ctrl-C will not print the best result so far: {error}"));
        }
        Budget { limits: self, cancel, started: Instant::now() }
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

    /// The same without the time limit.
    pub(crate) fn untimed(&self, nodes: u64) -> Settings {
        let threads = self.limits.threads.unwrap_or(1);
        let settings =
            Settings::new().cancel_token(self.cancel.clone()).threads(threads).certificate(false);
        match self.limits.node_limit {
            Some(limit) => settings.node_limit(limit.saturating_sub(nodes)),
            None => settings,
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }
}

/// How a search ended, as in "stopped by Ctrl-C".
pub(crate) fn stopped(reason: StopReason) -> String {
    match reason {
        StopReason::Cancelled => "stopped by Ctrl-C".to_owned(),
        reason => format!("stopped at the {reason}"),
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
    match availability::fraction(text).map_err(|cause| format!("{cause}; {HINT}"))? {
        (value, marked) if value < Decimal::ONE || (marked && value == Decimal::ONE) => {
            Ok(value.to_f64())
        }
        _ => Err(format!("a gap is a fraction below 1, or a percentage up to 100%; {HINT}")),
    }
}
