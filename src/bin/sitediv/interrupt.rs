//! Ctrl-C and SIGTERM. The first one stops a search. Any other, and one during a write, ends the
//! command at once.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use site_diversity::CancelToken;
use site_diversity::io::abandon_writes;

/// Signals this close count as one: `timeout` and other wrappers deliver each one twice.
const SAME_SIGNAL: Duration = Duration::from_millis(500);

/// Set once a search has begun.
static SEARCH: OnceLock<CancelToken> = OnceLock::new();

/// When a signal stopped the search.
static FIRST_SIGNAL: OnceLock<Instant> = OnceLock::new();

static ENDING: AtomicBool = AtomicBool::new(false);

static WRITING: AtomicBool = AtomicBool::new(false);

/// Held while files that belong together take their places.
static PLACING: Mutex<()> = Mutex::new(());

/// SIGHUP is left alone, so that `nohup` works.
#[cfg(unix)]
pub(crate) fn listen() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // The thread comes first: with no thread to hear them, caught signals would be lost.
    let (send, ready) = std::sync::mpsc::channel();
    let hear = move || match signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) {
        Ok(mut signals) => {
            drop(send);
            signals.forever().for_each(handle);
        }
        Err(error) => drop(send.send(error)),
    };
    std::thread::Builder::new().spawn(hear)?;
    ready.recv().map_or(Ok(()), Err)
}

#[cfg(not(unix))]
pub(crate) fn listen() -> io::Result<()> {
    const SIGINT: i32 = 2;
    ctrlc::set_handler(|| handle(SIGINT)).map_err(io::Error::other)
}

fn handle(signal: i32) {
    match (FIRST_SIGNAL.get(), SEARCH.get()) {
        (Some(first), _) if first.elapsed() <= SAME_SIGNAL => return,
        (None, Some(search)) if !WRITING.load(Ordering::SeqCst) => {
            FIRST_SIGNAL.get_or_init(Instant::now);
            return search.cancel();
        }
        _ => ENDING.store(true, Ordering::SeqCst),
    }
    let _all_or_none = placing();
    abandon_writes();
    // The shell's status for a command that a signal ended.
    std::process::exit(128 + signal);
}

/// From here on, the first signal cancels this token and the command goes on.
pub(crate) fn search_token() -> CancelToken {
    SEARCH.get_or_init(CancelToken::new).clone()
}

/// Runs `write`, during which a signal ends the command and leaves no part of a file.
pub(crate) fn writing<T>(write: impl FnOnce() -> T) -> T {
    WRITING.store(true, Ordering::SeqCst);
    let result = write();
    WRITING.store(false, Ordering::SeqCst);
    // The write may have failed for being abandoned. The handler has the status to end with.
    while ENDING.load(Ordering::SeqCst) {
        std::thread::park();
    }
    result
}

/// Keeps the command from ending for as long as the guard lives.
pub(crate) fn placing() -> MutexGuard<'static, ()> {
    PLACING.lock().unwrap_or_else(PoisonError::into_inner)
}
