//! SMOOT, DERIV, SPLINT and BSPLIN (Dierckx 1975).

use crate::column::{Column, Real};
use crate::error::{Cause, Error, ErrorKind, Result, finite};
use crate::ffi::legacy::arguments::{
    Integer, at_least, check_enclosing, check_range, check_strictly_monotone, integer, narrowed, number,
    positive_extent, real,
};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS};
use crate::ffi::pointers::{Output, aligned_input, store, unaligned_input};
use crate::fit::automatic_knots::{Outcome, Problem, Rules};
use crate::fit::least_squares::residual::Precision;
use crate::fit::points::{Ordinates, Weights};
use crate::order::MAX_DEGREE;
use crate::spline::borrowed::Borrowed;
use crate::spline::knots::check_knots;
use crate::spline::local::upper_tail;

const POLYNOMIAL: i64 = -2;
const INTERPOLATING: i64 = -1;
const NO_ROOM: i64 = 1;
const TOO_MANY_ITERATIONS: i64 = 2;
const ERRATIC: i64 = 3;
const BEYOND_PRECISION: i64 = 4;
const BAD_INPUT: i64 = 10;

const ARRAYS: &[(&str, &str)] = &[("y", "Y"), ("knots", "T"), ("coefficients", "C")];
const SMOOT: Routine = Routine {
    name: "SMOOT",
    arrays: ARRAYS,
    code_of: |error| match error.map(Error::kind) {
        Some(ErrorKind::OutOfMemory) => NO_ROOM,
        Some(ErrorKind::InvalidArgument) => BAD_INPUT,
        _ => BEYOND_PRECISION,
    },
};
const DERIV: Routine = Routine::without_codes("DERIV", ARRAYS);
const SPLINT: Routine = Routine::without_codes("SPLINT", ARRAYS);
const BSPLIN: Routine = Routine::without_codes("BSPLIN", ARRAYS);

/// SMOOT: a smoothing spline with automatic knots, whose residual, the sum of W (Y - s(X))^2, is S.
///
/// - x: in: M abscissae, strictly increasing
/// - y: in: M ordinates
/// - w: in: M positive weights, ideally 1 / variance
/// - m: in: the number of points, at least 2K
/// - xi: in: the start of the spline's interval, at most X(1)
/// - xe: in: its end, at least X(M)
/// - k: in: the degree, from 2 to 25
/// - s: in: the residual to reach; 0 or less interpolates
/// - n: in: the length of T, for which M+K+1 always suffices; out: the number of knots
/// - t: out: the N knots
/// - nk1: out: the number of coefficients, N-K-1
/// - c: out: the NK1 B-spline coefficients
/// - ier: out: 0 within 1% of S; -1 interpolates; -2 close to a polynomial; 1 N is too small, or no
///   memory; 2, 3 no convergence; 4 beyond this precision; 10 bad input
#[doc(alias = "SMOOTD")]
pub unsafe fn smoot<R: Real, I: Integer>(
    x: *const R,
    y: *const R,
    w: *const R,
    m: *const I,
    xi: *const R,
    xe: *const R,
    k: *const I,
    s: *const R,
    n: *mut I,
    t: *mut R,
    nk1: *mut I,
    c: *mut R,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let degree = at_least("K", integer("K", k)?, 2, "is less than 2")?;
        if degree > MAX_DEGREE {
            return Err(Error::count("K", degree, "is above the limit of 25").into());
        }
        let points = at_least("M", integer("M", m)?, 2 * degree, "is less than 2*K")?;
        let room = usize::try_from(integer("N", n)?).unwrap_or(0).min(points + degree + 1);
        let (knots_out, count_out) = (Output::new("T", t, room)?, Output::new("NK1", nk1, 1)?);
        let coefficients_out = Output::new("C", c, room.saturating_sub(degree + 1))?;
        let arrays = [aligned_input("X", x, points)?, aligned_input("Y", y, points)?, aligned_input("W", w, points)?];
        let columns = arrays.each_ref().map(|array| R::column(array));
        let rules = Rules::published(room, Precision::of::<R>());
        let domain = (real("XI", xi)?, real("XE", xe)?);
        let problem = checked_problem(columns, domain, degree, real("S", s)?, rules)?;

        let (outcome, solution) = problem.solve()?;
        if let Some(mut solution) = solution {
            solution.coefficients.iter_mut().for_each(|c| *c = problem.y.scaling.undo(*c));
            if matches!(outcome, Outcome::OnTarget | Outcome::Interpolating | Outcome::Polynomial) {
                check_range::<R>(&solution.coefficients)?;
            }
            knots_out.write(narrowed(&solution.partition.knots));
            coefficients_out.write(narrowed(&solution.coefficients));
            count_out.fill(I::from_count(solution.coefficients.len()));
            store(n, I::from_count(solution.partition.knots.len()));
        }
        if let Outcome::NeedsKnots(needed) = outcome {
            store(n, I::from_count(needed));
        }
        code_of_outcome(outcome, room)
    };
    // SAFETY: the module's contract.
    unsafe { SMOOT.run_with_code("IER", ier, body) };
}

fn code_of_outcome(outcome: Outcome, room: usize) -> std::result::Result<i64, Failure> {
    let numerical = |code, reason| Err(Failure::new(code, Cause::Numerical(reason)));
    match outcome {
        Outcome::OnTarget => Ok(SUCCESS),
        Outcome::Interpolating => Ok(INTERPOLATING),
        Outcome::Polynomial => Ok(POLYNOMIAL),
        Outcome::NeedsKnots(needed) => Err(Failure::new(NO_ROOM, Cause::NoRoomForKnots { name: "N", room, needed })),
        Outcome::TooManyIterations => {
            numerical(TOO_MANY_ITERATIONS, "the residual is not within 1% of S after 100 iterations")
        }
        Outcome::Erratic => numerical(ERRATIC, "rounding errors keep the residual from coming within 1% of S"),
        Outcome::Singular => numerical(BEYOND_PRECISION, "the spline on these X is too large for this precision"),
    }
}

fn checked_problem(
    [x, y, w]: [Column<'_>; 3],
    domain: (f64, f64),
    degree: usize,
    target: f64,
    rules: Rules,
) -> Result<Problem<'_>> {
    check_strictly_monotone(x, 1.0)?;
    check_enclosing([("XI", domain.0, "is above X(1)"), ("XE", domain.1, "is below X(M)")], x)?;
    let extent = positive_extent("W", w)?;
    let (y, weights, target) = (Ordinates::new(y)?, Weights::of_squares(w, extent), finite("S", target)?.max(0.0));
    Ok(Problem { x, y, weights, domain, degree, target, rules })
}

/// # Safety
/// The module's contract.
#[inline(always)]
unsafe fn spline<'a, R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    nk1: *const I,
) -> Result<Borrowed<'a, R>> {
    // SAFETY: the same contract.
    unsafe {
        let count = at_least("NK1", integer("NK1", nk1)?, 1, "is less than 1")?;
        let knot_count = at_least("N", integer("N", n)?, count + 1, "is not above NK1")?;
        if knot_count > 2 * count {
            return Err(Error::count("N", knot_count, "is above 2*NK1"));
        }
        Ok(Borrowed { knots: unaligned_input("T", t, knot_count)?, coefficients: unaligned_input("C", c, count)? })
    }
}

/// DERIV: a derivative of SMOOT's spline at one point. NaN for bad input.
///
/// - t: the N knots
/// - n: their number
/// - c: the NK1 coefficients
/// - nk1: their number
/// - nu: which derivative, 0 for the value; the result is 0 outside 0..K
/// - arg: the point
/// - l: the piece, from K+1 to NK1: normally T(L) <= ARG < T(L+1)
#[doc(alias = "DERIVD")]
#[inline(always)]
pub unsafe fn deriv<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    nk1: *const I,
    nu: *const I,
    arg: *const R,
    l: *const I,
) -> R {
    // SAFETY: the module's contract.
    DERIV.run_function(
        #[inline(always)]
        || unsafe {
            let spline = spline(t, n, c, nk1)?;
            let (derivative, x, interval) = (integer("NU", nu)?, real("ARG", arg)?, integer("L", l)?);
            if !(0..spline.order() as i64).contains(&derivative) {
                return Ok(R::narrow(0.0));
            }
            if !(spline.order() as i64..=spline.coefficients.len() as i64).contains(&interval) {
                return Err(Error::count("L", interval, "is not between K+1 and NK1"));
            }
            spline.piece_derivative(interval as usize - spline.order(), derivative as usize, finite("ARG", x)?)
        },
    )
}

/// SPLINT: the integral of SMOOT's spline. NaN for bad input.
///
/// - t: the N knots
/// - n: their number
/// - c: the NK1 coefficients
/// - nk1: their number
/// - alfa: the limit to start from, clamped to the spline's interval
/// - beta: the limit to end at, likewise
#[doc(alias = "SPLINTD")]
pub unsafe fn splint<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    nk1: *const I,
    alfa: *const R,
    beta: *const R,
) -> R {
    // SAFETY: the module's contract.
    SPLINT.run_function(|| unsafe {
        spline(t, n, c, nk1)?.integral(number("ALFA", real("ALFA", alfa)?)?, number("BETA", real("BETA", beta)?)?)
    })
}

/// BSPLIN: K1 times the integral of one B-spline from Y upwards. NaN for bad input.
///
/// - t: the N knots
/// - n: their number, at least L+K1
/// - k1: the order: the degree plus 1
/// - l: the B-spline, which starts at T(L)
/// - y: the lower limit
#[doc(alias = "BSPLIND")]
pub unsafe fn bsplin<R: Real, I: Integer>(t: *const R, n: *const I, k1: *const I, l: *const I, y: *const R) -> R {
    // SAFETY: the module's contract.
    BSPLIN.run_function(|| unsafe {
        let order = at_least("K1", integer("K1", k1)?, 1, "is less than 1")?;
        let first = at_least("L", integer("L", l)?, 1, "is less than 1")? - 1;
        let end = first + order + 1;
        at_least("N", integer("N", n)?, end, "is less than L+K1")?;
        let knots = unaligned_input("T", t, end)?;
        check_knots(knots, first..end)?;
        let tail = upper_tail(&knots[first..], number("Y", real("Y", y)?)?);
        check_range::<R>(&[tail])?;
        Ok(R::narrow(tail))
    })
}
