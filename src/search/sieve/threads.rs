//! Walks a list of tasks on several threads, with the same outcome as on one.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::instance::Instance;
use super::task::{Limits, Task, Walked};
use super::walk::Buffers;

/// How long the calling thread waits before it looks at the limits.
const PATIENCE: Duration = Duration::from_millis(2);

/// Hands `take` the walks in the order of the tasks, and `None` now and then while it waits, until it
/// breaks. Walks that are ahead at that point are thrown away, so nothing depends on timing.
///
/// Returns how many threads could be started. With none, nothing was done.
pub(super) fn walk_all(
    instance: &Instance,
    tasks: &[Task],
    limits: Limits,
    threads: usize,
    mut take: impl FnMut(Option<Walked>) -> ControlFlow<()>,
) -> usize {
    let (next, over) = (&AtomicUsize::new(0), &AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        let start = move |_| {
            let sender = sender.clone();
            let serve = move || {
                let mut buffers = Buffers::new(instance);
                loop {
                    let index = next.fetch_add(1, Relaxed);
                    let Some(task) = tasks.get(index).filter(|_| !over.load(Relaxed)) else {
                        return;
                    };
                    let walked = buffers.walk(instance, task, limits, &mut |_| over.load(Relaxed));
                    if sender.send((index, walked)).is_err() {
                        return;
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, serve).ok()
        };
        let started = (0..threads).map_while(start).count();

        let mut ahead: Vec<Option<Walked>> = tasks.iter().map(|_| None).collect();
        let mut done = 0;
        while done < tasks.len() {
            let walked = ahead[done].take();
            if walked.is_some() {
                done += 1;
            } else {
                match receiver.recv_timeout(PATIENCE) {
                    Ok((index, walked)) => ahead[index] = Some(walked),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            if take(walked).is_break() {
                break;
            }
        }
        over.store(true, Relaxed);
        started
    })
}
