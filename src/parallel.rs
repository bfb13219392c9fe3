//! Opt-in threads, which live no longer than the call that asked for them.

use crate::error::{Error, Result};
use crate::host::{run_together, with_default_arithmetic};
use std::sync::{Mutex, PoisonError};

/// More than this gains nothing, and could exhaust the host's limit on threads.
const MAX_THREADS: usize = 256;

/// Runs the jobs on up to `threads` threads, the caller's among them. The error is that of the
/// first job that fails, whatever the number of threads.
pub(crate) fn try_for_each<J>(
    mut jobs: impl ExactSizeIterator<Item = J> + Send,
    threads: usize,
    work: impl Fn(J) -> Result<()> + Sync,
) -> Result<()> {
    let threads = threads.min(jobs.len()).min(MAX_THREADS);
    if threads <= 1 {
        return jobs.try_for_each(work);
    }
    let queue = Mutex::new(jobs.enumerate());
    let first_failure: Mutex<Option<(usize, Error)>> = Mutex::new(None);
    let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let worker = || {
        while let Some((index, job)) = next_job() {
            if let Err(error) = with_default_arithmetic(|| work(job)) {
                let mut first = first_failure.lock().unwrap_or_else(PoisonError::into_inner);
                if first.as_ref().is_none_or(|(earlier, _)| index < *earlier) {
                    *first = Some((index, error));
                }
                return;
            }
        }
    };
    run_together(threads - 1, &worker);
    first_failure.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), |(_, error)| Err(error))
}
