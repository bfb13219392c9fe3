//! A dialect of the family, in which one routine has other arguments.

use crate::column::Real;

/// SPLINT: X times Y.
pub unsafe fn splint<R: Real>(x: *const R, y: *const R) -> R {
    // SAFETY: the test passes both.
    unsafe { R::narrow(x.read().widen() * y.read().widen()) }
}
