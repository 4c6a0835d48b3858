//! Ctrl-C and SIGTERM. The first one stops a search, and any other ends the command.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use site_diversity::CancelToken;

/// Signals this close count as one: `timeout` and other wrappers deliver each one twice.
const SAME_SIGNAL: Duration = Duration::from_millis(500);

/// Set once a search has begun.
static SEARCH: OnceLock<CancelToken> = OnceLock::new();

static FIRST_SIGNAL: OnceLock<Instant> = OnceLock::new();

static ENDING: AtomicBool = AtomicBool::new(false);

/// Held while a temporary file exists.
static WRITING: Mutex<()> = Mutex::new(());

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
    let is_first = FIRST_SIGNAL.get_or_init(Instant::now).elapsed() <= SAME_SIGNAL;
    if let Some(search) = SEARCH.get().filter(|_| is_first) {
        return search.cancel();
    }
    ENDING.store(true, Ordering::SeqCst);
    let _no_file_is_open = WRITING.lock();
    // The shell's status for a command that a signal ended.
    std::process::exit(128 + signal);
}

/// From here on, the first signal cancels this token and the command goes on.
pub(crate) fn search_token() -> CancelToken {
    SEARCH.get_or_init(CancelToken::new).clone()
}

/// Keeps the command from ending until `write` has put its files in place or removed them.
pub(crate) fn deferred<T>(write: impl FnOnce() -> T) -> T {
    let writing = WRITING.lock();
    let result = write();
    drop(writing);
    // The handler now ends the command, with its own status.
    while ENDING.load(Ordering::SeqCst) {
        std::thread::park();
    }
    result
}

/// A writer that fails once the command is to end, so that [`deferred`] work ends soon.
pub(crate) struct Interruptible<'a>(pub(crate) &'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if ENDING.load(Ordering::Relaxed) {
            return Err(io::Error::other("interrupted"));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
