//! SMOOT, DERIV, SPLINT and BSPLIN (Dierckx 1975).

use super::{
    Integer, at_least, check_range, check_strictly_monotone, in_fortran_terms, integer, narrowed, number, real,
};
use crate::column::{Column, Real};
use crate::error::{Error, ErrorKind, Result, finite};
use crate::ffi::guard::{guard, light_guard, record};
use crate::ffi::pointers::{Output, input, store};
use crate::fit::automatic_knots::{Outcome, Problem, Rules};
use crate::fit::least_squares::residual::Precision;
use crate::fit::points::{Ordinates, Weights};
use crate::order::MAX_DEGREE;
use crate::simd::Extent;
use crate::spline::borrowed::Borrowed;
use crate::spline::knots::check_knots;
use crate::spline::local::upper_tail;

const NAMES: &[(&str, &str)] = &[("y", "Y"), ("knots", "T"), ("coefficients", "C")];

#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
pub(super) unsafe fn smoot<R: Real, I: Integer>(
    x: *const R, y: *const R, w: *const R, m: *const I, xi: *const R, xe: *const R, k: *const I, s: *const R,
    n: *mut I, t: *mut R, nk1: *mut I, c: *mut R, ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = || unsafe {
        Output::new("IER", ier, 1)?;
        let degree = at_least("K", integer("K", k)?, 2, "is less than 2")?;
        if degree > MAX_DEGREE {
            return Err(Error::count("K", degree, "is above the limit of 25"));
        }
        let points = at_least("M", integer("M", m)?, 2 * degree, "is less than 2*K")?;
        let room = usize::try_from(integer("N", n)?).unwrap_or(0).min(points + degree + 1);
        let (knots_out, count_out) = (Output::new("T", t, room)?, Output::new("NK1", nk1, 1)?);
        let coefficients_out = Output::new("C", c, room.saturating_sub(degree + 1))?;
        let columns = [input("X", x, points)?, input("Y", y, points)?, input("W", w, points)?].map(R::column);
        let rules = Rules::published(room, Precision::of::<R>());
        let domain = (real("XI", xi)?, real("XE", xe)?);
        let problem = checked_problem(columns, domain, degree, real("S", s)?, rules).map_err(in_fortran_terms(NAMES))?;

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
        let (code, message) = match outcome {
            Outcome::OnTarget => return Ok(0),
            Outcome::Interpolating => return Ok(-1),
            Outcome::Polynomial => return Ok(-2),
            Outcome::NeedsKnots(count) => {
                store(n, I::from_count(count));
                record("SMOOT", format_args!("N = {room} is too small: the next step needs {count} knots"));
                return Ok(1);
            }
            Outcome::TooManyIterations => (2, "the residual is not within 1% of S after 100 iterations"),
            Outcome::Erratic => (3, "rounding errors keep the residual from coming within 1% of S"),
            Outcome::Singular => (4, "the spline on these X is too large for this precision"),
        };
        record("SMOOT", message);
        Ok(code)
    };
    let code = guard("SMOOT", body).unwrap_or_else(|error| match error.map(|error| error.kind()) {
        Some(ErrorKind::OutOfMemory) => 1,
        Some(ErrorKind::InvalidArgument) => 10,
        _ => 4,
    });
    // SAFETY: the module's contract.
    unsafe { store(ier, I::new(code)) };
}

fn checked_problem(
    [x, y, w]: [Column<'_>; 3],
    domain: (f64, f64),
    degree: usize,
    target: f64,
    rules: Rules,
) -> Result<Problem<'_>> {
    check_strictly_monotone(x, 1.0)?;
    if finite("XI", domain.0)? > x.at(0) {
        return Err(Error::value("XI", domain.0, "is above X(1)"));
    }
    if finite("XE", domain.1)? < x.at(x.len() - 1) {
        return Err(Error::value("XE", domain.1, "is below X(M)"));
    }
    let extent = Extent::of("W", w)?;
    if extent.min <= 0.0 {
        let index = w.iter().position(|weight| weight <= 0.0).unwrap_or(0);
        return Err(Error::value(("W", index), w.at(index), "is not positive"));
    }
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
        Ok(Borrowed { knots: input("T", t, knot_count)?, coefficients: input("C", c, count)? })
    }
}

#[inline(always)]
fn function<R: Real>(routine: &str, body: impl FnOnce() -> Result<R>) -> R {
    light_guard(
        routine,
        #[inline(always)]
        || body().map_err(in_fortran_terms(NAMES)),
    )
    .unwrap_or(R::narrow(f64::NAN))
}

#[inline(always)]
pub(super) unsafe fn deriv<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    nk1: *const I,
    nu: *const I,
    arg: *const R,
    l: *const I,
) -> R {
    // SAFETY: the module's contract.
    function(
        "DERIV",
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

pub(super) unsafe fn splint<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    nk1: *const I,
    alfa: *const R,
    beta: *const R,
) -> R {
    // SAFETY: the module's contract.
    function("SPLINT", || unsafe {
        spline(t, n, c, nk1)?.integral(number("ALFA", real("ALFA", alfa)?)?, number("BETA", real("BETA", beta)?)?)
    })
}

pub(super) unsafe fn bsplin<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    k1: *const I,
    l: *const I,
    y: *const R,
) -> R {
    // SAFETY: the module's contract.
    function("BSPLIN", || unsafe {
        let order = at_least("K1", integer("K1", k1)?, 1, "is less than 1")?;
        let first = at_least("L", integer("L", l)?, 1, "is less than 1")? - 1;
        let end = first + order + 1;
        at_least("N", integer("N", n)?, end, "is less than L+K1")?;
        let knots = input("T", t, end)?;
        check_knots(knots, first..end)?;
        let tail = upper_tail(&knots[first..], number("Y", real("Y", y)?)?);
        check_range::<R>(&[tail])?;
        Ok(R::narrow(tail))
    })
}
