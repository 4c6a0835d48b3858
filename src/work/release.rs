//! Frees large buffers without keeping a stopped search's caller waiting.

use std::thread;
use std::time::Duration;

use super::meter::Meter;

/// Freeing this much takes the system about 5 ms.
const SLOW_TO_FREE: usize = 24 << 20;

/// While the system frees memory, other threads that map any must wait. So the caller goes first.
const HEAD_START: Duration = Duration::from_millis(100);

/// Drops buffers of this size. Once a limit is reached the caller is waiting, so large ones are
/// left to a thread of their own, if one can be started.
pub(crate) fn release(buffers: impl Send + 'static, bytes: usize, meter: &Meter) {
    if bytes >= SLOW_TO_FREE && meter.poll().is_some() {
        let free = move || {
            thread::sleep(HEAD_START);
            drop(buffers);
        };
        thread::Builder::new().spawn(free).ok();
    }
}
