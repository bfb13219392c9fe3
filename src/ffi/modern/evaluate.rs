//! The functions that give one result for each of the caller's points.

use super::knotwork_spline;
use super::options::unsigned;
use super::status::knotwork_status::{self, KNOTWORK_OK};
use super::status::status_of;
use crate::error::Result;
use crate::ffi::pointers::{Output, addresses, aligned_input};
use crate::host::allows_rounding;
use crate::spline::View;
use crate::spline::point::FEW_POINTS;
use libc::c_int;

/// # Safety
/// That of `knotwork_eval`.
#[inline(never)]
unsafe fn at_points(
    function: &str,
    spline: *const knotwork_spline,
    derivative: c_int,
    (n, x, out): (usize, *const f64, *mut f64),
    work: impl FnOnce(&View, usize, &[f64], &mut [f64]) -> Result<()>,
) -> knotwork_status {
    // SAFETY: the same contract. The draft is finished after the last use of the inputs.
    status_of(function, || unsafe {
        let (view, derivative, x) =
            (knotwork_spline::view(spline)?, unsigned("derivative", derivative)?, aligned_input("x", x, n)?);
        let mut draft = Output::new("out", out, n)?.draft(&[addresses(&x), addresses(view.words)])?;
        work(&view, derivative, &x, draft.values())?;
        draft.finish();
        Ok(())
    })
}

/// # Safety
/// That of `knotwork_eval`.
#[inline(always)]
unsafe fn cubic_at(spline: *const knotwork_spline, derivative: c_int, x: f64) -> Option<f64> {
    // SAFETY: the same contract. A negative derivative becomes one that no spline has.
    unsafe { knotwork_spline::block(spline) }?.cubic_at(derivative as usize, x)
}

/// Returns whether the short way has served. If not, nothing is written.
///
/// # Safety
/// That of `knotwork_eval`.
#[inline(always)]
unsafe fn at_few(
    spline: *const knotwork_spline,
    derivative: c_int,
    (n, x, out): (usize, *const f64, *mut f64),
) -> bool {
    if !(1..=FEW_POINTS).contains(&n) || x.is_null() || out.is_null() || !allows_rounding() {
        return false;
    }
    let mut results = [0.0; FEW_POINTS];
    // SAFETY: the same contract. Every input has been read when the output is written.
    unsafe {
        let points = (0..n).map(|index| x.add(index).read_unaligned());
        let block = knotwork_spline::block(spline);
        let has_served = block.is_some_and(|block| block.at_each(derivative as usize, points, &mut results));
        if has_served {
            (0..n).for_each(|index| out.add(index).write_unaligned(results[index]));
        }
        has_served
    }
}

/// # Safety
/// That of `knotwork_eval`.
#[inline(always)]
unsafe fn evaluate(
    function: &str,
    spline: *const knotwork_spline,
    derivative: c_int,
    points: (usize, *const f64, *mut f64),
    threads: usize,
) -> knotwork_status {
    let work = |view: &View, derivative, x: &[f64], out: &mut [f64]| view.evaluate(derivative, x, out, threads);
    // SAFETY: the same contract.
    unsafe {
        if at_few(spline, derivative, points) {
            KNOTWORK_OK
        } else {
            at_points(function, spline, derivative, points, work)
        }
    }
}

/// Evaluates a spline or a derivative. At a knot that is the limit from the right, except at the
/// upper end.
///
/// - spline: the spline
/// - derivative: which one; 0 for the values
/// - n, x: the points, in any order (sorted is fastest)
/// - out: receives n results. It may be x, which a failure then leaves unchanged
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_eval(
    spline: *const knotwork_spline,
    derivative: c_int,
    n: usize,
    x: *const f64,
    out: *mut f64,
) -> knotwork_status {
    // With the same arguments, so that calling it is a jump.
    #[inline(never)]
    unsafe extern "C" fn in_full(
        spline: *const knotwork_spline,
        derivative: c_int,
        n: usize,
        x: *const f64,
        out: *mut f64,
    ) -> knotwork_status {
        // SAFETY: the module's contract.
        unsafe { evaluate("knotwork_eval", spline, derivative, (n, x, out), 1) }
    }
    // SAFETY: the module's contract.
    unsafe {
        if n == 1
            && !x.is_null()
            && !out.is_null()
            && allows_rounding()
            && let Some(value) = cubic_at(spline, derivative, x.read_unaligned())
        {
            out.write_unaligned(value);
            return KNOTWORK_OK;
        }
        in_full(spline, derivative, n, x, out)
    }
}

/// What knotwork_eval gives at one point, for inner loops. On failure it returns NaN, and
/// knotwork_last_error() says why. Like a function of libm, it rounds as the caller does, and may
/// raise the inexact and underflow exceptions. It raises no other.
///
/// - spline: the spline
/// - derivative: which one; 0 for the value
/// - x: the point
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_value(spline: *const knotwork_spline, derivative: c_int, x: f64) -> f64 {
    #[inline(never)]
    unsafe extern "C" fn in_full(spline: *const knotwork_spline, derivative: c_int, x: f64) -> f64 {
        // SAFETY: the module's contract.
        if let Some(value) = unsafe { knotwork_spline::block(spline) }.and_then(|it| it.at(derivative as usize, x)) {
            return value;
        }
        let mut value = f64::NAN;
        let work = |view: &View, derivative, x: &[f64], out: &mut [f64]| view.evaluate(derivative, x, out, 1);
        // SAFETY: the module's contract, and both points are locals.
        let status = unsafe { at_points("knotwork_value", spline, derivative, (1, &x, &mut value), work) };
        if status == KNOTWORK_OK { value } else { f64::NAN }
    }
    // SAFETY: the module's contract.
    unsafe { cubic_at(spline, derivative, x).unwrap_or_else(|| in_full(spline, derivative, x)) }
}

/// knotwork_eval for large batches, with the same results bit for bit.
///
/// - spline, derivative, n, x, out: as for knotwork_eval
/// - threads: the most threads to use, the caller's included
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_eval_threads(
    spline: *const knotwork_spline,
    derivative: c_int,
    n: usize,
    x: *const f64,
    out: *mut f64,
    threads: usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe { evaluate("knotwork_eval_threads", spline, derivative, (n, x, out), threads) }
}

/// The standard errors of what knotwork_eval gives, from the fit's full covariance.
///
/// - spline, derivative, n, x, out: as for knotwork_eval
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_standard_errors(
    spline: *const knotwork_spline,
    derivative: c_int,
    n: usize,
    x: *const f64,
    out: *mut f64,
) -> knotwork_status {
    let work = |view: &View, derivative, x: &[f64], out: &mut [f64]| view.standard_errors(derivative, x, out);
    // SAFETY: the module's contract.
    unsafe { at_points("knotwork_standard_errors", spline, derivative, (n, x, out), work) }
}
