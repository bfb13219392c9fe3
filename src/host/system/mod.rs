//! The operating system's threads, used directly: `std` aborts the host if it cannot allocate for them.

#[cfg(not(windows))]
mod posix;
#[cfg(windows)]
mod windows;

#[cfg(not(windows))]
pub(super) use posix::*;
#[cfg(windows)]
pub(super) use windows::*;

/// What a thread runs. It must not panic.
pub(super) type Task<'a> = &'a (dyn Fn() + Sync);
