//! CUBGCV (Hutchinson 1986).

use crate::column::Column;
use crate::error::{Error, finite};
use crate::ffi::legacy::arguments::{Integer, at_least, check_strictly_monotone, integer, positive_extent, real};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS, WithCode};
use crate::ffi::pointers::{Output, aligned_input, store};
use crate::fit::smoothing::hutchinson::CubicSmoothing;
use crate::fit::smoothing::woltring::Member;
use crate::simd::Extent;

const SHORT_COLUMNS: i64 = 129;
const TOO_FEW_POINTS: i64 = 130;
const BAD_ABSCISSAE: i64 = 131;
const BAD_DATA: i64 = 132;
const BAD_JOB: i64 = 133;
const NO_ANSWER: i64 = 134;

const CUBGCV: Routine = Routine { name: "CUBGCV", arrays: &[], code_of: |_| NO_ANSWER };

const STATISTICS: usize = 7;

/// CUBGCV: a cubic smoothing spline, smoothed by cross-validation or for a known variance.
///
/// From X(i) to X(i+1) it is Y(i) + C(i,1) h + C(i,2) h^2 + C(i,3) h^3, with h = x - X(i). After a
/// failure, only IER has been written.
///
/// - x: in: N abscissae, strictly increasing
/// - f: in: N ordinates
/// - df: in: their relative standard deviations, all positive
/// - n: in: the number of points, at least 3
/// - y: out: the N fitted values
/// - c: out: C(IC,3), of which N-1 rows are set
/// - ic: in: its leading dimension, at least N-1
/// - var: in: the variance of a point whose DF is 1; 0 interpolates; if negative it is unknown, and
///   is replaced by its estimate
/// - job: in: 1 for standard errors, or else 0
/// - se: out: the N standard errors of Y; not used if JOB is 0
/// - wk: out: 1, the smoothing, from 0 to 1; 2, the residual's degrees of freedom; 3, the cross-validation
///   score; 4, the mean squared residual; 5, the estimated mean squared error; 6, the estimated
///   variance; 7, the mean of DF^2
/// - ier: out: 0 success; 129 bad IC; 130 bad N; 131 bad X; 132 bad DF, F or VAR; 133 bad JOB; 134 no
///   memory, a NULL pointer, or beyond double precision
pub unsafe fn cubgcv<I: Integer>(
    x: *const f64,
    f: *const f64,
    df: *const f64,
    n: *const I,
    y: *mut f64,
    c: *mut f64,
    ic: *const I,
    var: *mut f64,
    job: *const I,
    se: *mut f64,
    wk: *mut f64,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<f64, I, 0>| unsafe {
        let wants_errors = match integer("JOB", job)? {
            job @ (0 | 1) => job == 1,
            job => return Err(Failure::new(BAD_JOB, Error::count("JOB", job, "is not 0 or 1"))),
        };
        let count = at_least("N", integer("N", n)?, 3, "is less than 3").with_code(TOO_FEW_POINTS)?;
        let stride = at_least("IC", integer("IC", ic)?, count - 1, "is less than N-1").with_code(SHORT_COLUMNS)?;
        let (x, f, df) =
            (aligned_input("X", x, count)?, aligned_input("F", f, count)?, aligned_input("DF", df, count)?);
        check_strictly_monotone(Column::Double(&x), 1.0).with_code(BAD_ABSCISSAE)?;
        let deviations_extent = positive_extent("DF", Column::Double(&df)).with_code(BAD_DATA)?;
        let extent = Extent::of("F", Column::Double(&f)).with_code(BAD_DATA)?;
        let variance = Some(finite("VAR", real("VAR", var)?).with_code(BAD_DATA)?).filter(|&given| given >= 0.0);
        let (y_out, c_out) = (Output::new("Y", y, count)?, Output::new("C", c, 2 * stride + count - 1)?);
        let errors_out = Output::new("SE", se, if wants_errors { count } else { 0 })?;
        let work_out = Output::new("WK", wk, STATISTICS)?;

        let y = Member { values: &f, extent, weight: 1.0 };
        let fit = CubicSmoothing { x: &x, y, deviations: &df, deviations_extent, variance, wants_errors }.solve()?;

        y_out.write(fit.pieces.iter().map(|piece| piece[0]));
        for power in 1..4 {
            c_out.skip((power - 1) * stride).write(fit.pieces[..count - 1].iter().map(|piece| piece[power]));
        }
        errors_out.write(fit.standard_errors);
        work_out.write([
            fit.smoothness,
            fit.spare,
            fit.cross_validation,
            fit.mean_residual,
            fit.risk,
            fit.variance,
            fit.mean_square_deviation,
        ]);
        // A known variance is often a literal.
        if variance.is_none() {
            store(var, fit.variance);
        }
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { CUBGCV.run_with_code("IER", ier, body) };
}
