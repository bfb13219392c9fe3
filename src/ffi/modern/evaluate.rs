//! The functions that give one result for each of the caller's points.

use super::knotwork_spline;
use super::options::unsigned;
use super::status::{knotwork_status, status_of};
use crate::error::Result;
use crate::ffi::pointers::{Output, addresses, aligned_input};
use crate::spline::View;
use libc::c_int;

/// # Safety
/// That of `knotwork_eval`.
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
    // SAFETY: the module's contract.
    unsafe {
        at_points("knotwork_eval", spline, derivative, (n, x, out), |view, derivative, x, out| {
            view.evaluate(derivative, x, out, 1)
        })
    }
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
    let work = |view: &View, derivative, x: &[f64], out: &mut [f64]| view.evaluate(derivative, x, out, threads);
    // SAFETY: the module's contract.
    unsafe { at_points("knotwork_eval_threads", spline, derivative, (n, x, out), work) }
}

/// The standard errors of what knotwork_eval gives, from the fit's full covariance. For a smoothing
/// spline each call takes one pass over the data, so ask for all points at once.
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
