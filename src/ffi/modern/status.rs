//! Status codes, messages and facts about the library.

use crate::error::{ErrorKind, Result};
use crate::ffi::guard::{guard, record};
use crate::host::{last_message, with_default_arithmetic};
use libc::c_char;

/// What every function that can fail returns. knotwork_last_error() has the details.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub enum knotwork_status {
    /// Success.
    KNOTWORK_OK = 0,
    /// An argument is NULL, out of range, not finite or out of order.
    KNOTWORK_INVALID_ARGUMENT = 1,
    /// Two options cannot be combined.
    KNOTWORK_INCOMPATIBLE_OPTIONS = 2,
    /// The active points do not determine the spline.
    KNOTWORK_TOO_FEW_POINTS = 3,
    /// No spline of the requested kind has so small a residual.
    KNOTWORK_UNREACHABLE_TARGET = 4,
    /// A point lies outside the spline's interval, where that is not allowed.
    KNOTWORK_OUTSIDE_DOMAIN = 5,
    /// An allocation failed.
    KNOTWORK_OUT_OF_MEMORY = 6,
    /// The result overflows, or rounding errors would swamp it.
    KNOTWORK_NUMERICAL_FAILURE = 7,
    /// The spline does not carry what was asked of it.
    KNOTWORK_UNAVAILABLE = 8,
    /// There are more results than room for them. The count is right, and the room is filled.
    KNOTWORK_BUFFER_TOO_SMALL = 9,
    /// A bug in knotwork.
    KNOTWORK_INTERNAL_ERROR = 10,
}
use knotwork_status::*;

pub(super) fn status_of(function: &str, body: impl FnOnce() -> Result<()>) -> knotwork_status {
    let error =
        match with_default_arithmetic(|| guard(function, || body().inspect_err(|error| record(function, error)))) {
            Some(Ok(())) => return KNOTWORK_OK,
            Some(Err(error)) => error,
            None => return KNOTWORK_INTERNAL_ERROR,
        };
    match error.kind() {
        ErrorKind::InvalidArgument => KNOTWORK_INVALID_ARGUMENT,
        ErrorKind::IncompatibleOptions => KNOTWORK_INCOMPATIBLE_OPTIONS,
        ErrorKind::TooFewPoints => KNOTWORK_TOO_FEW_POINTS,
        ErrorKind::UnreachableTarget => KNOTWORK_UNREACHABLE_TARGET,
        ErrorKind::OutsideDomain => KNOTWORK_OUTSIDE_DOMAIN,
        ErrorKind::OutOfMemory => KNOTWORK_OUT_OF_MEMORY,
        ErrorKind::Numerical => KNOTWORK_NUMERICAL_FAILURE,
        ErrorKind::Unavailable => KNOTWORK_UNAVAILABLE,
    }
}

/// Why this thread's latest failed call failed, legacy routines included: the argument, the index
/// and the value at fault. Never NULL; empty before any failure. The thread's next failure
/// overwrites the text, and success leaves it alone.
#[unsafe(no_mangle)]
pub extern "C" fn knotwork_last_error() -> *const c_char {
    last_message()
}

/// The library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn knotwork_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The instruction set in use: "avx512", "avx2", "neon" or "portable". It is the best that the CPU
/// has, unless the environment variable KNOTWORK_SIMD names another.
#[unsafe(no_mangle)]
pub extern "C" fn knotwork_simd_level() -> *const c_char {
    crate::simd::level_name().as_ptr()
}
