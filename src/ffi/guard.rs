//! Keeps panics inside the library, and each thread's last error.

use crate::error::{Error, Result};
use crate::host::with_default_arithmetic;
use libc::c_char;
use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

const MESSAGE_CAPACITY: usize = 256;

thread_local! {
    // A fixed array needs no allocation and no destructor, so it works in any state of the host.
    static MESSAGE: Cell<[u8; MESSAGE_CAPACITY]> = const { Cell::new([0; MESSAGE_CAPACITY]) };
}

/// Makes `message` this thread's last error.
#[cold]
#[inline(never)]
pub(super) fn record(routine: &str, message: impl Display) {
    let mut text = [0; MESSAGE_CAPACITY];
    // Writing fails only by cutting off a message that is too long.
    let _ = write!(&mut text[..MESSAGE_CAPACITY - 1], "{routine}: {message}");
    MESSAGE.set(text);
}

pub(super) fn last_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// Runs the body of an export, and records why it failed: with that error, or None for a panic.
///
/// Leaves the floating-point modes alone, which would cost an evaluator as much as its own work.
#[inline(always)]
pub(super) fn light_guard<T>(routine: &str, body: impl FnOnce() -> Result<T>) -> std::result::Result<T, Option<Error>> {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => {
            record(routine, &error);
            Err(Some(error))
        }
        Err(_) => {
            record(routine, "internal error: this is a bug in knotwork");
            Err(None)
        }
    }
}

/// Like [`light_guard`], in the default floating-point modes.
pub(super) fn guard<T>(routine: &str, body: impl FnOnce() -> Result<T>) -> std::result::Result<T, Option<Error>> {
    with_default_arithmetic(|| light_guard(routine, body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message() {
        assert_eq!(guard::<()>("ROUTINE", || panic!("on purpose")), Err(None));
        assert!(MESSAGE.get().starts_with(b"ROUTINE: internal error"));
    }

    #[test]
    fn a_long_message_is_cut_off_and_terminated() {
        record("ROUTINE", "x".repeat(1000));
        assert_eq!(MESSAGE.get()[MESSAGE_CAPACITY - 2..], [b'x', 0]);
    }
}
