//! Shows what one call did, whatever earlier calls left behind. Allocates only to report a fault.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::sync::Once;

unsafe extern "C" {
    fn knotwork_integrate(spline: *mut c_void, from: f64, to: f64, out: *mut f64) -> i32;
}

thread_local! {
    static PANICS: Cell<usize> = const { Cell::new(0) };
}

/// Fails if `work` panics, even if the library catches that.
#[track_caller]
pub fn without_panics<T>(work: impl FnOnce() -> T) -> T {
    static COUNTING: Once = Once::new();
    COUNTING.call_once(|| {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            PANICS.set(PANICS.get() + 1);
            earlier(panic);
        }));
    });
    let before = PANICS.get();
    let result = work();
    assert_eq!(PANICS.get(), before, "a panic was caught");
    result
}

/// Runs one call of `routine`. Also returns the message that this very call left, which the next
/// failure overwrites.
#[track_caller]
pub fn watch<T>(routine: &str, call: impl FnOnce() -> T) -> (T, Option<&'static str>) {
    const STALE: &str = "knotwork_integrate: ";
    unsafe { knotwork_integrate(null_mut(), 0.0, 0.0, null_mut()) };
    let result = call();
    let message = unsafe { CStr::from_ptr(super::knotwork_last_error()) }.to_str().unwrap();
    assert!(message.starts_with(STALE) || message.starts_with(routine), "{routine} left {message:?}");
    (result, Some(message).filter(|message| !message.starts_with(STALE)))
}

/// Runs one call of `routine`, which must leave a message if and only if its result shows failure.
#[track_caller]
pub fn explained<T>(routine: &str, call: impl FnOnce() -> T, has_failed: impl FnOnce(&T) -> bool) -> T {
    let (result, message) = watch(routine, call);
    assert_eq!(has_failed(&result), message.is_some(), "{routine} left {message:?}");
    result
}
