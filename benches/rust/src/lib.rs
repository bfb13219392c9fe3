//! The inner loop of a Rust program that interpolates, built as Cargo builds any program's release.

use knotwork::Spline;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::Mutex;

static SPLINE: Mutex<Option<Spline>> = Mutex::new(None);

/// # Safety
/// There are `n` knots, and four coefficients fewer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn import_rust(n: usize, knots: *const f64, coefficients: *const f64) {
    // SAFETY: the contract above.
    let (knots, coefficients) = unsafe { (from_raw_parts(knots, n), from_raw_parts(coefficients, n - 4)) };
    *SPLINE.lock().unwrap() = Some(Spline::from_bspline(3, knots, coefficients).unwrap());
}

/// # Safety
/// `x` and `out` have `count` elements each, and lie apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loop_rust(count: usize, batch: usize, x: *const f64, out: *mut f64) {
    // SAFETY: the contract above.
    let (x, out) = unsafe { (from_raw_parts(x, count), from_raw_parts_mut(out, count)) };
    let guard = SPLINE.lock().unwrap();
    let spline = guard.as_ref().unwrap();
    if batch == 1 {
        x.iter().zip(out).for_each(|(&x, out)| *out = spline.value(x).unwrap());
    } else {
        x.chunks(batch).zip(out.chunks_mut(batch)).for_each(|(x, out)| spline.evaluate_into(0, x, out, 1).unwrap());
    }
}
