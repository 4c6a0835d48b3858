//! A live line on the terminal while a long search runs.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use site_diversity::study::Control;
use site_diversity::{Progress, Settings};

/// Work that ends sooner than this leaves the terminal untouched.
const DELAY: Duration = Duration::from_millis(300);

const TICK: Duration = Duration::from_millis(100);

/// The line, which is cleared when this is dropped. Off a terminal it does nothing.
pub(crate) struct Spinner(Option<Live>);

struct Live {
    bar: ProgressBar,
    /// Dropping it ends the ticker.
    running: Sender<()>,
    ticker: JoinHandle<()>,
}

impl Spinner {
    pub(crate) fn new(message: &'static str) -> Self {
        Self(stderr().is_terminal().then(|| Live::start(message)).flatten())
    }

    fn show(&self, message: impl FnOnce() -> String) {
        if let Some(live) = &self.0 {
            live.bar.set_message(message());
        }
    }

    /// An observer of a search.
    pub(crate) fn show_search(&self, progress: &Progress<'_>) -> ControlFlow<()> {
        self.show(|| {
            let best =
                progress.objective().map_or_else(|| "none".to_owned(), |cost| cost.to_string());
            let bound = progress.lower_bound();
            format!("incumbent {best}, bound {bound}, {} nodes", HumanCount(progress.nodes()))
        });
        ControlFlow::Continue(())
    }

    /// An observer of a certificate's check.
    pub(crate) fn show_check(&self, share: f64) -> ControlFlow<()> {
        self.show(|| format!("checking the certificate, {:.0}% done", 100.0 * share));
        ControlFlow::Continue(())
    }

    /// The limits of a study, with an observer that shows it here.
    pub(crate) fn control(&self, settings: &Settings) -> Control<'_> {
        Control::new(settings).with_observer(move |progress| {
            self.show(|| progress.to_string());
            ControlFlow::Continue(())
        })
    }
}

impl Live {
    fn start(message: &'static str) -> Option<Self> {
        let style = ProgressStyle::with_template("{spinner} {elapsed}  {wide_msg}").ok()?;
        let bar = ProgressBar::hidden().with_style(style).with_message(message);
        let (running, stop) = mpsc::channel();
        let drawn = bar.clone();
        let tick = move || {
            let lasts = |time| stop.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if lasts(DELAY) {
                drawn.set_draw_target(ProgressDrawTarget::stderr());
                while lasts(TICK) {
                    drawn.tick();
                }
                drawn.finish_and_clear();
            }
        };
        Some(Self { bar, running, ticker: thread::Builder::new().spawn(tick).ok()? })
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some(Live { running, ticker, .. }) = self.0.take() {
            drop(running);
            // The line must be gone before the answer is printed.
            let _ = ticker.join();
        }
    }
}
