//! A search runs on a thread of its own, while the calling thread hears signals and shows progress.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use site_diversity::certificate::Verified;
use site_diversity::study::Control;
use site_diversity::{CancelToken, Certificate, Decimal, Problem, Progress, Settings};

use crate::error::{contained, detached, unproven};
use crate::options::Options;

const TICK: Duration = Duration::from_millis(100);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A result, and the exception that cut its search short.
pub(crate) type Outcome<T> = PyResult<(T, Option<Py<PyBaseException>>)>;

/// The fields of the package's `Progress`, after its seconds.
type Step = (String, u64, Option<f64>, Option<f64>, Option<usize>);

/// The limits of a call, and how far it has come.
pub(crate) struct Watch {
    time_limit: Option<Duration>,
    node_limit: Option<u64>,
    threads: usize,
    cancel: CancelToken,
    started: Instant,
    step: Mutex<Option<Step>>,
}

impl Watch {
    /// Takes the limits, which must be the last of the keywords.
    fn new(mut options: Options) -> PyResult<Self> {
        let seconds = options.read("time_limit", |text| match text {
            "inf" => Ok(f64::INFINITY),
            _ => text.parse().map(|seconds: Decimal| seconds.to_f64()),
        })?;
        let watch = Self {
            time_limit: seconds
                .map(|all| Duration::try_from_secs_f64(all).unwrap_or(Duration::MAX)),
            node_limit: options.count("node_limit")?,
            threads: options.count("threads")?.unwrap_or(1),
            cancel: CancelToken::new(),
            started: Instant::now(),
            step: Mutex::new(None),
        };
        options.finish().map(|()| watch)
    }

    /// What is left of the limits, once so many nodes are spent.
    pub(crate) fn left(&self, nodes: u64) -> Settings {
        let time = self.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        let nodes = self.node_limit.map(|limit| limit.saturating_sub(nodes));
        let settings = Settings::new().cancel_token(self.cancel.clone()).threads(self.threads);
        let settings = time.into_iter().fold(settings.certificate(false), Settings::time_limit);
        nodes.into_iter().fold(settings, Settings::node_limit)
    }

    /// An observer of a search.
    pub(crate) fn observe(&self, progress: &Progress<'_>) -> ControlFlow<()> {
        let (best, bound) = (progress.objective(), progress.lower_bound().to_f64());
        let best = best.map(|cost| cost.to_f64());
        self.note(("solving".to_owned(), progress.nodes(), best, Some(bound), None))
    }

    /// The limits of a study, with an observer.
    pub(crate) fn control(&self, settings: &Settings) -> Control<'_> {
        Control::new(settings).with_observer(|progress| {
            let stage = progress.to_string().split(':').take(1).collect();
            self.note((stage, progress.nodes(), None, None, Some(progress.results())))
        })
    }

    fn note(&self, step: Step) -> ControlFlow<()> {
        *self.step.lock().unwrap_or_else(PoisonError::into_inner) = Some(step);
        ControlFlow::Continue(())
    }

    fn tick(&self, py: Python<'_>, show: Option<&Py<PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let step = self.step.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let (Some(show), Some((stage, nodes, best, bound, results))) = (show, step) {
            let seconds = self.started.elapsed().as_secs_f64();
            show.call1(py, (seconds, stage, nodes, best, bound, results))?;
        }
        Ok(())
    }
}

/// Runs `work` within the limits of `options`. An exception from a signal's handler, or from `show`,
/// cancels it.
pub(crate) fn watched<T: Send>(
    py: Python<'_>,
    options: Options,
    show: Option<Py<PyAny>>,
    work: impl FnOnce(&Watch) -> PyResult<T> + Send,
) -> Outcome<T> {
    let (watch, show, mut stop) = (&Watch::new(options)?, show.as_ref(), None);
    let result = detached(py, || {
        thread::scope(|scope| {
            let (send, done) = mpsc::channel();
            let work = move || send.send(contained(|| work(watch)));
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
            loop {
                match done.recv_timeout(TICK) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Disconnected) => {
                        unreachable!("the search sends a result")
                    }
                    Err(RecvTimeoutError::Timeout) if stop.is_some() => {}
                    Err(RecvTimeoutError::Timeout) => {
                        stop = Python::try_attach(|py| watch.tick(py, show).err()).flatten();
                        stop.iter().for_each(|_| watch.cancel.cancel());
                    }
                }
            }
        })
    });
    // The last call shows the end, and takes a Ctrl-C that would otherwise lose the result.
    let last = if stop.is_some() { py.check_signals() } else { watch.tick(py, show) };
    Ok((result?, stop.or(last.err()).map(|error| error.into_value(py))))
}

/// Checks a certificate. Ctrl-C ends the check, and leaves no result.
pub(crate) fn verify(
    py: Python<'_>,
    certificate: &Certificate,
    problem: &Problem,
) -> PyResult<Verified> {
    let (verdict, stop) = watched(py, Options::default(), None, |watch| {
        Ok(certificate.verify_observed(problem, |_| match watch.cancel.is_cancelled() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }))
    })?;
    match stop {
        Some(raised) => Err(PyErr::from_value(raised.into_bound(py).into_any())),
        None => verdict.map_err(unproven),
    }
}
