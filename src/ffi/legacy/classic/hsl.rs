//! TG03A and TB06A (HSL Archive).

use crate::column::{Column, Real};
use crate::error::{Cause, Error, Result};
use crate::ffi::legacy::arguments::{
    Integer, as_count, at_least, check_range, check_strictly_monotone, integer, narrowed, number, real,
};
use crate::ffi::legacy::common_block::{Common, Export};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS};
use crate::ffi::pointers::{Output, aligned_input, unaligned_input};
use crate::fit::least_squares::residual::Precision;
use crate::fit::least_squares::{self, collocation};
use crate::fit::points::{Ordinates, Partition, Side, Weights};
use crate::memory;
use crate::order::ANY_ORDER;
use crate::spline::borrowed::{Borrowed, Buffer};
use crate::spline::knots::check_knots;

const BAD_ORDER: i64 = 1;
const TOO_FEW_COEFFICIENTS: i64 = 2;

/// HSL has no code for its other faults, which give NaN.
const TG03A: Routine = Routine::without_codes("TG03A", &[("knots", "T"), ("coefficients", "A")]);
const TB06A: Routine = Routine::without_codes("TB06A", &[("y", "F"), ("knots", "ETA")]);

/// TG03A: a spline and its derivatives at one point.
///
/// - k: in: the order (the degree plus 1), at least 1
/// - mpk: in: the number of coefficients, at least K
/// - a: in: the MPK coefficients
/// - t: in: the MPK+K knots
/// - mp2k: not used
/// - wk: not used
/// - iw: not used
/// - xvalue: in: the point
/// - id: in: the number of results wanted; r = max(1, min(ID, K)) are given
/// - s: out: the value and r-1 derivatives; zeros outside T(K)..T(MPK+1); untouched if IFAIL is
///   not 0; NaN for other bad input
#[doc(alias = "TG03AD")]
#[inline(always)]
pub unsafe fn tg03a<R: Real, I: Integer, E: Export>(
    k: *const I,
    mpk: *const I,
    a: *const R,
    t: *const R,
    _mp2k: *const I,
    _wk: *mut R,
    _iw: *const I,
    xvalue: *const R,
    id: *const I,
    s: *mut R,
    tg03b: Common<E>,
) {
    let routine = const { &Routine { name: E::NAME, ..TG03A } };
    // SAFETY: the module's contract. S is written after the last use of the inputs.
    let (Ok(code) | Err(code)) = routine.run_per_point(
        #[inline(always)]
        |on_failure: &mut OnFailure<R, I, 1>| unsafe {
            let (order, count) = (integer("K", k)?, integer("MPK", mpk)?);
            if order < 1 {
                return Err(Failure::new(BAD_ORDER, Error::count("K", order, "is less than 1")));
            }
            if count < order {
                return Err(Failure::new(TOO_FEW_COEFFICIENTS, Error::count("MPK", count, "is less than K")));
            }
            let (order, count) = (as_count("K", order)?, as_count("MPK", count)?);
            let wanted = integer("ID", id)?.clamp(1, order as i64) as usize;
            let out = *on_failure.spoil[0].insert(Output::new("S", s, wanted)?);
            let spline = Borrowed {
                knots: unaligned_input("T", t, count + order)?,
                coefficients: unaligned_input("A", a, count)?,
            };
            let x = number("XVALUE", real("XVALUE", xvalue)?)?;
            let (lower, upper) = spline.domain()?;
            if x < lower || x > upper {
                out.fill(R::narrow(0.0));
                return Ok(SUCCESS);
            }
            let piece = spline.piece_at(x);
            if wanted == 1 {
                out.write([spline.piece_derivative(piece, 0, x)?]);
                return Ok(SUCCESS);
            }
            let mut results = Buffer::new(wanted)?;
            spline.piece_derivatives(piece, x, results.values())?;
            out.write(results.values().iter().copied());
            Ok(SUCCESS)
        },
    );
    // SAFETY: each export passes the block that goes with its INTEGER.
    unsafe { tg03b.report::<I>(code) };
}

/// TB06A: the interpolating spline on given knots, in the form that TG03A takes.
///
/// - n: in: the number of points
/// - x: in: N abscissae, strictly increasing
/// - f: in: N ordinates
/// - k: in: the order, from 1 to N
/// - nmk: not used
/// - eta: in: N-K interior knots in order, with X(j) < ETA(j) < X(j+K)
/// - il: not used
/// - an: not used
/// - isw: in: the length of WK, at least N+K
/// - wk: out: all N+K knots
/// - a: out: the N coefficients; NaN for bad input
#[doc(alias = "TB06AD")]
pub unsafe fn tb06a<R: Real, I: Integer>(
    n: *const I,
    x: *const R,
    f: *const R,
    k: *const I,
    _nmk: *const I,
    eta: *const R,
    _il: *mut I,
    _an: *mut R,
    isw: *const I,
    wk: *mut R,
    a: *mut R,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let _ = TB06A.run(|on_failure: &mut OnFailure<R, I, 2>| unsafe {
        let count = at_least("N", integer("N", n)?, 1, "is less than 1")?;
        let coefficients_out = *on_failure.spoil[0].insert(Output::new("A", a, count)?);
        let order = at_least("K", integer("K", k)?, 1, "is less than 1")?;
        at_least("N", count as i64, order, "is less than K")?;
        at_least("ISW", integer("ISW", isw)?, count + order, "is less than N+K, the number of knots")?;
        let knots_out = *on_failure.spoil[1].insert(Output::new("WK", wk, count + order)?);
        let (x, f) = (aligned_input("X", x, count)?, aligned_input("F", f, count)?);
        let eta = aligned_input("ETA", eta, count - order)?;
        let (knots, coefficients) = interpolate(R::column(&x), R::column(&f), &eta)?;
        check_range::<R>(&coefficients)?;
        knots_out.write(narrowed(&knots));
        coefficients_out.write(narrowed(&coefficients));
        Ok(())
    });
}

/// Returns the knots and the coefficients.
fn interpolate<R: Real>(x: Column, f: Column, interior: &[R]) -> Result<(Vec<f64>, Vec<f64>)> {
    let (order, y) = (x.len() - interior.len(), Ordinates::new(f)?);
    check_strictly_monotone(x, 1.0)?;
    check_knots(interior, 0..interior.len())?;
    for (index, knot) in R::column(interior).iter().enumerate() {
        if knot <= x.at(index) || knot >= x.at(index + order) {
            return Err(Error::value(
                ("knots", index),
                knot,
                "is not strictly between its X and the K-th X after that",
            ));
        }
    }
    let partition =
        Partition::clamped((x.at(0), x.at(x.len() - 1)), R::column(interior).iter(), order, x, Side::Right)?;
    if x.len() == 1 {
        return Ok((partition.knots, memory::collect(f.iter())?));
    }
    let mut coefficients = match by_elimination(&partition, x, y)? {
        Some(coefficients) => coefficients,
        None => by_rotations::<R>(&partition, x, y)?,
    };
    coefficients.iter_mut().for_each(|coefficient| *coefficient = y.scaling.undo(*coefficient));
    Ok((partition.knots, coefficients))
}

/// The quick way. None unless the scaled coefficients are so moderate that rounding cannot have harmed them.
fn by_elimination(partition: &Partition, x: Column, y: Ordinates) -> Result<Option<Vec<f64>>> {
    const MODERATE_SIZE: f64 = 100.0;
    if !(2..ANY_ORDER).contains(&partition.order) || !(x.at(x.len() - 1) - x.at(0)).is_finite() {
        return Ok(None);
    }
    let coefficients = collocation::interpolate(partition, 0, x, &[y])?;
    Ok(coefficients.iter().fold(true, |all, it| all & (it.abs() <= MODERATE_SIZE)).then_some(coefficients))
}

/// Takes any order, and tells when the equations are singular to rounding error.
fn by_rotations<R: Real>(partition: &Partition, x: Column, y: Ordinates) -> Result<Vec<f64>> {
    let problem =
        least_squares::Problem { partition, side: Side::Right, x, weights: &Weights::EQUAL, y: &[y], constraints: &[] };
    let coefficients = problem.solve()?.coefficients(0)?;
    if !Precision::of::<R>().keeps_interpolant(partition, x, &y, &coefficients)? {
        return Err(Cause::Singular.into());
    }
    Ok(coefficients)
}
