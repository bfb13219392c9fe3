//! Threads and their keys, from POSIX.

use libc::{c_void, pthread_key_t};
use std::mem::MaybeUninit;

pub(in crate::host) type Thread = libc::pthread_t;

/// Runs `task` on a new thread, if one can be started.
///
/// # Safety
/// `task` lives until the thread has been joined.
pub(in crate::host) unsafe fn start_thread(task: &super::Task) -> Option<Thread> {
    extern "C" fn run(task: *mut c_void) -> *mut c_void {
        // SAFETY: the task below, which is still alive.
        unsafe { (*task.cast::<super::Task>())() };
        std::ptr::null_mut()
    }
    let (mut thread, argument) = (MaybeUninit::uninit(), std::ptr::from_ref(task).cast_mut().cast());
    // SAFETY: the task is `Sync`, and success initialises `thread`.
    unsafe {
        (libc::pthread_create(thread.as_mut_ptr(), std::ptr::null(), run, argument) == 0).then(|| thread.assume_init())
    }
}

/// # Safety
/// `thread` comes from `start_thread`, and is joined once.
pub(in crate::host) unsafe fn join_thread(thread: Thread) {
    // SAFETY: the same contract.
    unsafe { libc::pthread_join(thread, std::ptr::null_mut()) };
}

/// Not 0, and unique among the threads that are running.
pub(in crate::host) fn thread_number() -> usize {
    // SAFETY: it has no precondition.
    unsafe { libc::pthread_self() as usize }
}

/// A key whose value goes to `free` when a thread ends. Unlike code of ours, that is never unloaded.
pub(in crate::host) fn create_key() -> Option<usize> {
    let mut key = 0;
    // SAFETY: `key` is writable, and `free` has the type of a destructor.
    (unsafe { libc::pthread_key_create(&mut key, Some(libc::free)) } == 0).then_some(key as usize)
}

/// # Safety
/// `key` is live, and is not used again.
pub(in crate::host) unsafe fn delete_key(key: usize) {
    // SAFETY: the same contract.
    unsafe { libc::pthread_key_delete(key as pthread_key_t) };
}

/// # Safety
/// `key` is live.
pub(in crate::host) unsafe fn key_value(key: usize) -> *mut c_void {
    // SAFETY: the same contract.
    unsafe { libc::pthread_getspecific(key as pthread_key_t) }
}

/// Returns whether there was room to store it.
///
/// # Safety
/// `key` is live, and `block` comes from `malloc`.
pub(in crate::host) unsafe fn set_key_value(key: usize, block: *mut c_void) -> bool {
    // SAFETY: the same contract.
    unsafe { libc::pthread_setspecific(key as pthread_key_t, block) == 0 }
}
