//! Keeps panics inside the library, and records why a call failed.

use crate::host::{Message, set_last_message};
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Makes `reason` this thread's last error.
#[cold]
#[inline(never)]
pub(super) fn record(routine: &str, reason: impl Display) {
    let mut message: Message = [0; _];
    // Writing fails only by cutting off a message that is too long.
    let _ = write!(&mut message[..size_of::<Message>() - 1], "{routine}: {reason}");
    set_last_message(message);
}

/// Runs the body of an export. Returns None if it panics, and records that.
#[inline(always)]
pub(super) fn guard<T>(routine: &str, body: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|_| record(routine, "internal error: this is a bug in knotwork")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_message() -> String {
        // SAFETY: it is a C string that lives as long as this thread.
        unsafe { std::ffi::CStr::from_ptr(crate::host::last_message()) }.to_string_lossy().into_owned()
    }

    #[test]
    fn a_panic_becomes_a_message() {
        assert_eq!(guard::<()>("ROUTINE", || panic!("on purpose")), None);
        assert!(last_message().starts_with("ROUTINE: internal error"));
    }

    #[test]
    fn a_long_message_is_cut_off_and_terminated() {
        record("ROUTINE", "x".repeat(1000));
        assert_eq!(last_message().len(), size_of::<Message>() - 1);
    }
}
