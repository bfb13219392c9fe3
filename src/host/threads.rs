//! Runs one closure on several threads at once.

use super::system::{Task, join_thread, start_thread};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Runs `worker` on the caller's thread and on up to `others` more, and waits for them all. Threads
/// that cannot start are left out.
pub(crate) fn run_together(others: usize, worker: &(dyn Fn() + Sync)) {
    let Ok(mut threads) = crate::memory::with_capacity(others) else { return worker() };
    let panicked = AtomicBool::new(false);
    let task: Task = &|| {
        if catch_unwind(AssertUnwindSafe(worker)).is_err() {
            panicked.store(true, Relaxed);
        }
    };
    // SAFETY: nothing unwinds before the loop below, which joins every thread while `task` is alive.
    threads.extend((0..others).map_while(|_| unsafe { start_thread(&task) }));
    task();
    for thread in threads {
        // SAFETY: each was started above, and is joined once.
        unsafe { join_thread(thread) };
    }
    assert!(!panicked.load(Relaxed), "a worker panicked");
}
