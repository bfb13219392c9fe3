//! Runs one closure on several threads at once.

/// Runs `worker` on the caller's thread and on up to `others` more, and waits for them all. Threads
/// that cannot start are left out.
///
/// `std::thread` would abort the host if one of its own allocations failed.
#[cfg(unix)]
pub(crate) fn run_together(others: usize, worker: &(dyn Fn() + Sync)) {
    use std::mem::MaybeUninit;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::ptr::null_mut;

    /// Returns NULL unless the worker panicked.
    extern "C" fn start(worker: *mut libc::c_void) -> *mut libc::c_void {
        // SAFETY: points to the reference below, which outlives every thread because all are joined.
        let run = unsafe { *worker.cast::<&(dyn Fn() + Sync)>() };
        if catch_unwind(AssertUnwindSafe(run)).is_ok() { null_mut() } else { worker }
    }

    let argument = (&raw const worker).cast_mut().cast();
    let Ok(mut threads) = crate::memory::with_capacity(others) else { return worker() };
    threads.extend((0..others).map_while(|_| {
        let mut thread = MaybeUninit::uninit();
        // SAFETY: the worker is `Sync`, and success initialises `thread`.
        unsafe {
            (libc::pthread_create(thread.as_mut_ptr(), std::ptr::null(), start, argument) == 0)
                .then(|| thread.assume_init())
        }
    }));
    let mut panicked = !start(argument).is_null();
    for thread in threads {
        let mut outcome = null_mut();
        // SAFETY: each thread was created above, and is joined once.
        unsafe { libc::pthread_join(thread, &mut outcome) };
        panicked |= !outcome.is_null();
    }
    assert!(!panicked, "a worker panicked");
}

#[cfg(not(unix))]
pub(crate) fn run_together(others: usize, worker: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        (0..others).take_while(|_| std::thread::Builder::new().spawn_scoped(scope, worker).is_ok()).for_each(drop);
        worker();
    });
}
