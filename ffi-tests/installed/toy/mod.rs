//! A family for `families.rs`, with a name that the main library has too.

pub(super) mod other;

use crate::column::Real;
use crate::error::finite;
use crate::ffi::legacy::arguments::real;
use crate::ffi::legacy::routine::{Routine};

/// SPLINT: twice X.
pub unsafe fn splint<R: Real>(x: *const R) -> R {
    // SAFETY: the module's contract.
    let body = || Ok(R::narrow(2.0 * finite("X", unsafe { real("X", x)? })?));
    Routine::without_codes("TOY", &[]).run_function(body)
}

/// WIDEST: its last argument less its first.
#[rustfmt::skip]
pub unsafe fn widest<R: Real, I>(
    first: *const R, _b: *const I, _c: *const I, _d: *const I, _e: *const I, _f: *const I, _g: *const I, _h: *const I,
    _i: *const I, _j: *const I, _k: *const I, _l: *const I, _m: *const I, _n: *const I, _o: *const I, _p: *const I,
    _q: *const I, _r: *const I, _s: *const I, _t: *const I, _u: *const I, _v: *const I, _w: *const I, _x: *const I,
    _y: *const I, _z: *const I, last: *const R,
) -> R {
    // SAFETY: the test passes both.
    unsafe { R::narrow(last.read().widen() - first.read().widen()) }
}
