//! The functions that make and free splines.

use super::options::{knotwork_options, unsigned, with_fit};
use super::status::{knotwork_status, status_of};
use super::{constants, knotwork_spline};
use crate::error::{Error, Result};
use crate::ffi::pointers::{Output, aligned_input, optional_input};
use crate::spline::{MAX_KNOTS, Spline, block_len};
use libc::c_int;
use std::ptr;

/// Hands the splines that `make` returns to `out`, or NULLs if it fails.
///
/// # Safety
/// `out` is NULL or has `count` writable elements.
unsafe fn deliver<S: IntoIterator<Item = Spline>>(
    function: &str,
    out: *mut *mut knotwork_spline,
    count: usize,
    make: impl FnOnce() -> Result<S>,
) -> knotwork_status {
    status_of(function, || {
        // SAFETY: the contract above.
        let out = unsafe { Output::new("out", out, count)? };
        out.fill(ptr::null_mut());
        out.write(make()?.into_iter().map(knotwork_spline::from_spline));
        Ok(())
    })
}

/// # Safety
/// That of `knotwork_smooth_columns`.
unsafe fn fit(
    n: usize,
    columns: usize,
    x: *const f64,
    y: *const f64,
    sigma: *const f64,
    options: *const knotwork_options,
) -> Result<Vec<Spline>> {
    if n > MAX_KNOTS {
        return Err(Error::count("n", n as isize, "is not between 0 and the limit of 1e9"));
    }
    // SAFETY: the same contract.
    unsafe {
        let (x, y) = (aligned_input("x", x, n)?, aligned_input("y", y, n.saturating_mul(columns))?);
        let sigma = optional_input("sigma", sigma, n)?;
        with_fit(options, |fit| fit.fit_columns(&x, &y, columns, sigma.as_deref()))
    }
}

/// Fits a spline.
///
/// - n: the number of points
/// - x: n abscissae, which may be unsorted and tied
/// - y: n ordinates
/// - sigma: their n standard deviations, or NULL for equal and unknown. An infinite sigma switches
///   its point off, whatever its x and y, and a sigma of 0 pins the curve to it
/// - options: the settings, or NULL for a cubic smoothing spline, smoothed as the data suggest
/// - out: receives the spline, for knotwork_free; NULL on failure
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_smooth(
    n: usize,
    x: *const f64,
    y: *const f64,
    sigma: *const f64,
    options: *const knotwork_options,
    out: *mut *mut knotwork_spline,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe { deliver("knotwork_smooth", out, 1, || fit(n, 1, x, y, sigma, options)) }
}

/// Fits one spline to each of several columns, and does the work that they share once.
///
/// - n, x, sigma, options: as for knotwork_smooth
/// - columns: the number of columns
/// - y: the columns end to end: point i of column j is y[j * n + i]
/// - out: receives `columns` splines; all NULL on failure
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_smooth_columns(
    n: usize,
    columns: usize,
    x: *const f64,
    y: *const f64,
    sigma: *const f64,
    options: *const knotwork_options,
    out: *mut *mut knotwork_spline,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe { deliver("knotwork_smooth_columns", out, columns, || fit(n, columns, x, y, sigma, options)) }
}

/// Imports the (t, c, k) form of SMOOT, TG03A, FITPACK and SciPy.
///
/// - degree: from 0 to 25
/// - knot_count, knots: the whole knot vector, in order
/// - coefficient_count, coefficients: the first knot_count - degree - 1 count; FITPACK's padding up
///   to knot_count is ignored
/// - outside: a knotwork_outside
/// - out: receives the spline; NULL on failure
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_from_bspline(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    coefficient_count: usize,
    coefficients: *const f64,
    outside: c_int,
    out: *mut *mut knotwork_spline,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        deliver("knotwork_from_bspline", out, 1, || {
            let (knots, coefficients) = (
                aligned_input("knots", knots, knot_count)?,
                aligned_input("coefficients", coefficients, coefficient_count)?,
            );
            Ok([Spline::import(
                unsigned("degree", degree)?,
                &knots,
                &coefficients,
                constants::outside(outside)?.unwrap_or_default(),
            )?])
        })
    }
}

/// Copies a spline.
///
/// - spline: the original
/// - outside: a knotwork_outside for the copy
/// - out: receives the copy; NULL on failure
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_copy(
    spline: *const knotwork_spline,
    outside: c_int,
    out: *mut *mut knotwork_spline,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        deliver("knotwork_copy", out, 1, || {
            let view = knotwork_spline::view(spline)?;
            Ok([view.with_outside(constants::outside(outside)?.unwrap_or(view.outside))?])
        })
    }
}

/// Gives a derivative or an antiderivative as a spline, whose roots and extrema are then at hand.
/// Beyond the interval it is that of the original's extension. Where no extension can be, as for the
/// antiderivative of a tangent, it is not defined there.
///
/// - s: the original
/// - order: which derivative; a negative order gives the antiderivative that is 0 at the lower end
/// - out: receives the new spline; NULL on failure
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_derivative(
    s: *const knotwork_spline,
    order: c_int,
    out: *mut *mut knotwork_spline,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe { deliver("knotwork_derivative", out, 1, || Ok([knotwork_spline::view(s)?.derivative(order)?])) }
}

/// Frees a spline that this library returned. Does nothing for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_free(spline: *mut knotwork_spline) {
    if !spline.is_null() {
        let start = spline.cast::<f64>();
        // SAFETY: it came from a boxed slice, whose first word is its length.
        drop(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(start, block_len(start.read()))) });
    }
}
