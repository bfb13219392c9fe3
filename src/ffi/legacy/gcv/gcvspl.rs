//! GCVSPL (Woltring 1986).

use crate::column::{BLOCK, Column};
use crate::error::{Cause, Error, Place, Result};
use crate::ffi::legacy::arguments::{
    Integer, at_least, check_strictly_monotone, integer, number, positive_extent, real,
};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS, WithCode};
use crate::ffi::pointers::{Output, aligned_input, unaligned_input};
use crate::fit::smoothing::woltring::{Member, Mode, SharedFit, SharedSmoothing};
use crate::linalg::filter::MAX_STATES;
use crate::memory::{self, Stored};
use crate::simd::Extent;
use std::borrow::Cow;

const BAD_SIZE: i64 = 1;
const BAD_DATA: i64 = 2;
const BAD_MODE: i64 = 3;
const NO_ANSWER: i64 = 4;

const GCVSPL: Routine = Routine { name: "GCVSPL", arrays: &[], code_of: |_| NO_ANSWER };

/// The elements of WK that are set: six statistics, and then M and N for a call with a negative MD.
const WORK_IN_USE: usize = 8;

/// GCVSPL: natural smoothing splines of degree 2M-1 for K columns, with one amount of smoothing p.
///
/// Each minimises the sum of WX (Y - s(X))^2, plus p times the integral of its M-th derivative squared.
/// After a failure, C and WK are as they were.
///
/// - x: in: N abscissae, strictly increasing
/// - y: in: Y(NY,K), the ordinates
/// - ny: in: its leading dimension, at least N if K > 1
/// - wx: in: N positive weights, ideally 1 / variance
/// - wy: in: K positive weights, of the columns in the statistics
/// - m: in: the half order, from 1 to 6: 2 for cubics, 3 for quintics
/// - n: in: the number of points, at least 2M
/// - k: in: the number of columns
/// - md: in: 1, p is VAL; 2, by cross-validation; 3, VAL is the variance at weight 1; 4, VAL is WK(3).
///   Negative: the same, after a call with the same M, N and WK, and a search starts from WK(4)
/// - val: in: as MD says; 0 interpolates
/// - c: out: C(NC,K), the coefficients for SPLDER
/// - nc: in: its leading dimension, at least N if K > 1
/// - wk: out: 1, the cross-validation score; 2, the mean squared residual; 3, its degrees of freedom;
///   4, p; 5, the estimated mean squared error; 6, the estimated variance; 7 and 8, M and N
/// - ier: out: 0 success; 1 bad M, N, K, NY or NC; 2 bad X, Y, WX or WY; 3 bad MD or VAL; 4 no memory,
///   a NULL pointer, or beyond double precision
pub unsafe fn gcvspl<I: Integer>(
    x: *const f64,
    y: *const f64,
    ny: *const I,
    wx: *const f64,
    wy: *const f64,
    m: *const I,
    n: *const I,
    k: *const I,
    md: *const I,
    val: *const f64,
    c: *mut f64,
    nc: *const I,
    wk: *mut f64,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<f64, I, 0>| unsafe {
        let (half_order, count, signed_mode) = (integer("M", m)?, integer("N", n)?, integer("MD", md)?);
        let amount = if signed_mode.unsigned_abs() == 2 { 0.0 } else { real("VAL", val)? };
        let mode = checked_mode(signed_mode, amount, count.saturating_sub(half_order)).with_code(BAD_MODE)?;
        let sizes = checked_sizes(half_order, count);
        let mut start = None;
        if signed_mode < 0 {
            // With bad sizes no call can have succeeded, and WK may be too short to read.
            let work = unaligned_input("WK", wk.cast_const(), if sizes.is_ok() { WORK_IN_USE } else { 0 })?;
            start = resumed(work, [half_order, count], mode).with_code(BAD_MODE)?;
        }
        let (states, count) = sizes.with_code(BAD_SIZE)?;
        let columns = at_least("K", integer("K", k)?, 1, "is less than 1").with_code(BAD_SIZE)?;
        let stride = |name, dimension| match columns {
            1 => Ok(count),
            _ => at_least(name, integer(name, dimension)?, count, "is less than N").with_code(BAD_SIZE),
        };
        let (y_stride, c_stride) = (stride("NY", ny)?, stride("NC", nc)?);
        let c_out = Output::new("C", c, c_stride.saturating_mul(columns - 1).saturating_add(count))?;
        let work_out = Output::new("WK", wk, WORK_IN_USE)?;

        let (x, wx, wy) =
            (aligned_input("X", x, count)?, aligned_input("WX", wx, count)?, aligned_input("WY", wy, columns)?);
        let mut y_columns = memory::with_capacity(columns)?;
        for column in 0..columns {
            y_columns.push(aligned_input("Y", y.wrapping_add(column.saturating_mul(y_stride)), count)?);
        }
        let heaviest = positive_extent("WX", Column::Double(&wx)).with_code(BAD_DATA)?.max;
        let members = checked_columns(&x, &y_columns, &wy)?;
        let fit = SharedSmoothing { states, x: &x, weights: &wx, heaviest, columns: &members, mode, start }.solve()?;

        // A block at a time, so that the coefficients pass through the cache once rather than K times.
        for (block, rows) in fit.coefficients.chunks(BLOCK * columns).enumerate() {
            for column in 0..columns {
                c_out.skip(column * c_stride + block * BLOCK).write(rows.chunks_exact(columns).map(|row| row[column]));
            }
        }
        let SharedFit { cross_validation, mean_residual, spare, penalty, risk, variance, .. } = fit;
        work_out.write([cross_validation, mean_residual, spare, penalty, risk, variance, states as f64, count as f64]);
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { GCVSPL.run_with_code("IER", ier, body) };
}

fn checked_mode(signed_mode: i64, amount: f64, most_spare: i64) -> Result<Mode> {
    let refuse = |problem| Err(Error::value("VAL", amount, problem));
    match signed_mode.unsigned_abs() {
        0 | 5.. => Err(Error::count("MD", signed_mode, "is not between 1 and 4, or -4 and -1")),
        2 => Ok(Mode::CrossValidation),
        _ if number("VAL", amount)? < 0.0 => refuse("is negative"),
        1 => Ok(Mode::Penalty(amount)),
        3 if amount.is_infinite() => refuse("is not finite"),
        3 => Ok(Mode::Variance(amount)),
        _ if amount > most_spare as f64 => refuse("is above N-M"),
        _ => Ok(Mode::Spare(amount)),
    }
}

fn checked_sizes(half_order: i64, count: i64) -> Result<(usize, usize)> {
    let states = at_least("M", half_order, 1, "is less than 1")?;
    if states > MAX_STATES {
        return Err(Error::count("M", states, "is above the limit of 6"));
    }
    Ok((states, at_least("N", count, 2 * states, "is less than 2*M")?))
}

/// The penalty that the last call left, if this mode starts from it.
fn resumed<S: Stored>(work: &[S], sizes: [i64; 2], mode: Mode) -> Result<Option<f64>> {
    match *work {
        [_, _, _, penalty, _, _, m, n] if [m.get(), n.get()] == sizes.map(|size| size as f64) => match mode {
            Mode::Penalty(_) => Ok(None),
            _ => number("WK(4)", penalty.get()).map(Some),
        },
        _ => Err(Cause::Argument("MD", "is negative, but WK is not from a successful call with this M and N").into()),
    }
}

fn checked_columns<'a>(x: &[f64], y: &'a [Cow<[f64]>], wy: &[f64]) -> std::result::Result<Vec<Member<'a>>, Failure> {
    check_strictly_monotone(Column::Double(x), 1.0).with_code(BAD_DATA)?;
    positive_extent("WY", Column::Double(wy)).with_code(BAD_DATA)?;
    let mut members = memory::with_capacity(y.len())?;
    for (column, (values, &weight)) in y.iter().zip(wy).enumerate() {
        let extent = Extent::of("Y", Column::Double(values)).map_err(|error| {
            let row = error.index().unwrap_or(0);
            error.relocated(|_| Place::Subscripted("Y", row, Some(column)))
        });
        members.push(Member { values, extent: extent.with_code(BAD_DATA)?, weight });
    }
    Ok(members)
}
