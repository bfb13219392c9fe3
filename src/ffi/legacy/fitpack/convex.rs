//! COCOSP and CONCON: cubics that are concave or convex where they are told to be.

use super::checks::{check_determined, positive_weights};
use super::{BAD_INPUT, Coded, room, routine, within};
use crate::column::{Column, Real};
use crate::error::{Cause, Error, ErrorKind, Result};
use crate::ffi::legacy::arguments::{
    Integer, at_least, check_increasing, check_range, integer, narrowed, number, real,
};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS};
use crate::ffi::pointers::{Output, aligned_input, store, unaligned_input};
use crate::fit::convexity::{Curve, Outcome, Problem, Search, Shape};
use crate::fit::points::Ordinates;
use crate::memory::{self, Stored};
use crate::simd::Extent;

const OUT_OF_KNOTS: i64 = -3;
const OUT_OF_POINTS: i64 = -2;
const STALLED: i64 = -1;
const TOO_MANY_BIND: i64 = 1;
const NO_SOLUTION: i64 = 3;
const SIGNS_NEED_ROOM: i64 = 4;
const SIGNS_NEED_POINTS: i64 = 5;

const fn convex_routine(name: &'static str) -> Routine {
    Routine {
        code_of: |error| if error.map(Error::kind) == Some(ErrorKind::Numerical) { NO_SOLUTION } else { BAD_INPUT },
        ..routine(name)
    }
}

/// The arguments that both routines have.
struct Shared<R, I> {
    data: [*const R; 3],
    limits: [*const I; 4],
    results: [*mut R; 3],
    bind: *mut I,
}

impl<R: Real, I: Integer> Shared<R, I> {
    /// Lends `work` the checked data and MAXBIN. The original needs `for_each_knot` reals for each of `knots`.
    ///
    /// # Safety
    /// The module's contract, and `work` writes to no argument.
    unsafe fn with_problem<T>(
        &self,
        points: usize,
        (knots, for_each_knot): (usize, usize),
        work: impl FnOnce(Problem, usize) -> Result<T>,
    ) -> Result<T> {
        let Self { data: [x, y, w], limits: [maxtr, maxbin, lwrk, kwrk], .. } = *self;
        // SAFETY: the contract above.
        unsafe {
            let records = at_least("MAXTR", integer("MAXTR", maxtr)?, 1, "is less than 1")?;
            let binding = at_least("MAXBIN", integer("MAXBIN", maxbin)?, 1, "is less than 1")?;
            let reals = [(points, 4), (knots, for_each_knot), (binding, binding + knots + 1)];
            room("LWRK", lwrk, &reals, "is too small for this M, MAXBIN and number of knots")?;
            room("KWRK", kwrk, &[(records, 4), (binding + 1, 2)], "is less than 4*MAXTR+2*(MAXBIN+1)")?;
            let arrays =
                [aligned_input("X", x, points)?, aligned_input("Y", y, points)?, aligned_input("W", w, points)?];
            let [x, y, w] = arrays.each_ref().map(|array| R::column(array));
            check_increasing("X", x)?;
            work(Problem { x, y: Ordinates::new(y)?, weights: positive_weights(w)? }, binding)
        }
    }

    /// # Safety
    /// The module's contract, and no input is still borrowed.
    unsafe fn deliver(&self, Curve { shape, coefficients, residual, .. }: &Curve) -> Result<()> {
        let ([c, sq, sx], reals) = (self.results, [coefficients, &[*residual][..], &shape.fitted]);
        reals.into_iter().try_for_each(check_range::<R>)?;
        // SAFETY: the contract above.
        unsafe {
            let outputs = [
                Output::new("C", c, reals[0].len())?,
                Output::new("SQ", sq, 1)?,
                Output::new("SX", sx, reals[2].len())?,
            ];
            Output::new("BIND", self.bind, shape.is_straight.len())?
                .write(shape.is_straight.iter().map(|&it| I::new(it.into())));
            outputs.into_iter().zip(reals).for_each(|(output, values)| output.write(narrowed(values)));
        }
        Ok(())
    }
}

/// A copy of an array of signs, which is then set to 1, -1 and 0 by [`tidy_signs`].
///
/// # Safety
/// `array` is NULL or has `len` elements.
unsafe fn read_signs<R: Real>(name: &'static str, array: *const R, len: usize) -> Result<Vec<f64>> {
    // SAFETY: the contract above.
    let signs = memory::collect(unsafe { unaligned_input(name, array, len)? }.iter().map(|it| it.get()))?;
    signs.iter().enumerate().try_for_each(|(index, &sign)| {
        if sign.is_nan() { Err(Error::value((name, index), sign, "is not a number")) } else { Ok(()) }
    })?;
    Ok(signs)
}

/// Writes only what changes, so that signs which are already tidy may be constants.
///
/// # Safety
/// `array` has as many elements as `signs`, and no input is still borrowed.
unsafe fn tidy_signs<R: Real>(array: *mut R, signs: &[f64]) {
    for (index, sign) in signs.iter().enumerate().filter(|(_, sign)| ![-1.0, 0.0, 1.0].contains(sign)) {
        // SAFETY: the contract above.
        unsafe { store(array.add(index), R::narrow(sign.signum())) };
    }
}

fn too_many_bind() -> Coded {
    Err(Failure::new(TOO_MANY_BIND, Cause::Argument("MAXBIN", "is less than the number of constraints that bind")))
}

/// COCOSP: the least-squares cubic on given knots, with the sign of its second derivative given at each.
///
/// - m: in: the number of points, at least 4
/// - x: in: M abscissae, strictly increasing
/// - y: in: M ordinates
/// - w: in: M positive weights on the residuals
/// - n: in: the number of knots, from 8 to M+4
/// - t: in: the N knots, which FPCHEC accepts
/// - e: in and out: for each of T(4) to T(N-3), positive for concave, negative for convex, or 0; set to 1, -1 or 0
/// - maxtr: in: at least 1; it limits nothing
/// - maxbin: in: the most constraints that may bind, at least 1; N-6 always suffices
/// - c: out: the N-4 coefficients
/// - sq: out: the residual
/// - sx: out: the spline at the M points
/// - bind: out: N-6 LOGICALs, true where the second derivative is held at 0
/// - wrk: not used
/// - lwrk: in: at least 4M + 7N + MAXBIN(MAXBIN+N+1)
/// - iwrk: not used
/// - kwrk: in: at least 4 MAXTR + 2(MAXBIN+1)
/// - ier: out: 0; 1 MAXBIN is too small; 3 beyond this precision; 10 bad input or no memory
pub unsafe fn cocosp<R: Real, I: Integer>(
    m: *const I,
    x: *const R,
    y: *const R,
    w: *const R,
    n: *const I,
    t: *const R,
    e: *mut R,
    maxtr: *const I,
    maxbin: *const I,
    c: *mut R,
    sq: *mut R,
    sx: *mut R,
    bind: *mut I,
    _wrk: *mut R,
    lwrk: *const I,
    _iwrk: *mut I,
    kwrk: *const I,
    ier: *mut I,
) {
    let shared = Shared { data: [x, y, w], limits: [maxtr, maxbin, lwrk, kwrk], results: [c, sq, sx], bind };
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let points = at_least("M", integer("M", m)?, 4, "is less than 4")?;
        let count = within("N", n, 8..=points as i64 + 4, "is not between 8 and M+4")? as usize;
        let (curve, signs) = shared.with_problem(points, (count, 7), |problem, most_binding| {
            let knots = memory::collect(unaligned_input("T", t, count)?.iter().map(|knot| knot.get()))?;
            check_determined(problem.x, &knots, 4, [0; 2])?;
            let signs = read_signs("E", e, count - 6)?;
            Ok((
                Some(problem.on_knots(knots, |knot| signs[knot])?).filter(|curve| curve.binding <= most_binding),
                signs,
            ))
        })?;
        tidy_signs(e, &signs);
        curve.map_or_else(too_many_bind, |curve| Ok(shared.deliver(&curve).map(|()| SUCCESS)?))
    };
    // SAFETY: the module's contract.
    unsafe { convex_routine("COCOSP").run_with_code("IER", ier, body) };
}

/// What the last call of CONCON left.
///
/// # Safety
/// The module's contract, with at most `most_knots` knots.
unsafe fn earlier_shape<R: Real, I: Integer>(
    x: Column,
    most_knots: usize,
    n: *const I,
    t: *const R,
    shared: &Shared<R, I>,
) -> Result<Shape> {
    // SAFETY: the contract above. Nothing is written while the arrays are borrowed.
    unsafe {
        let count = within("N", n, 8..=most_knots.min(x.len() + 4) as i64, "is not the last call's")? as usize;
        let copy =
            |name, array: *const R, len| memory::collect(unaligned_input(name, array, len)?.iter().map(|it| it.get()));
        let (knots, fitted) = (copy("T", t, count)?, copy("SX", shared.results[2], x.len())?);
        check_determined(x, &knots, 4, [0; 2])?;
        Extent::of("SX", Column::Double(&fitted))?;
        let flags = unaligned_input("BIND", shared.bind, count - 6)?;
        Ok(Shape {
            knots,
            fitted,
            is_straight: memory::collect(flags.iter().map(|flag| flag.into_inner().into() != 0))?,
        })
    }
}

/// CONCON: like COCOSP with a sign for each point. It adds knots one at a time until SQ is at most S.
///
/// - iopt: in: 0 starts from the knots that the signs need; 1 adds to the last call's N, T, SX and BIND
/// - v: in and out: for each point, positive for concave, negative for convex, or 0; set to 1, -1 or 0
/// - s: in: the residual to reach, not negative
/// - nest: in: the length of T, C and BIND, at least 8; M+4 always suffices
/// - n: in and out: the number of knots
/// - t: in and out: the N knots
/// - lwrk: in: at least 4M + 8 NEST + MAXBIN(MAXBIN+NEST+1)
/// - ier: out: as for COCOSP, and with a spline above S: -1 no knot would help; -2 N is M+4; -3 N is
///   NEST. With none: 4 and 5, the signs need N knots, which is more than NEST or M+4
pub unsafe fn concon<R: Real, I: Integer>(
    iopt: *const I,
    m: *const I,
    x: *const R,
    y: *const R,
    w: *const R,
    v: *mut R,
    s: *const R,
    nest: *const I,
    maxtr: *const I,
    maxbin: *const I,
    n: *mut I,
    t: *mut R,
    c: *mut R,
    sq: *mut R,
    sx: *mut R,
    bind: *mut I,
    _wrk: *mut R,
    lwrk: *const I,
    _iwrk: *mut I,
    kwrk: *const I,
    ier: *mut I,
) {
    let shared = Shared { data: [x, y, w], limits: [maxtr, maxbin, lwrk, kwrk], results: [c, sq, sx], bind };
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let goes_on = within("IOPT", iopt, 0..=1, "is not 0 or 1")? == 1;
        let points = at_least("M", integer("M", m)?, 4, "is less than 4")?;
        let (most_knots, target) =
            (at_least("NEST", integer("NEST", nest)?, 8, "is less than 8")?, number("S", real("S", s)?)?);
        if target < 0.0 {
            return Err(Error::value("S", target, "is negative").into());
        }
        let (count_out, knots_out) = (Output::new("N", n, 1)?, Output::new("T", t, most_knots)?);
        let ((outcome, curve), signs) = shared.with_problem(points, (most_knots, 8), |problem, most_binding| {
            let earlier = goes_on.then(|| earlier_shape(problem.x, most_knots, n, t, &shared)).transpose()?;
            let signs = read_signs("V", v, points)?;
            Ok((
                Search { problem, signs: Column::Double(&signs), target, most_knots, most_binding }.run(earlier)?,
                signs,
            ))
        })?;
        tidy_signs(v, &signs);
        if let Some(curve) = curve {
            shared.deliver(&curve)?;
            knots_out.write(narrowed(&curve.shape.knots));
            count_out.fill(I::from_count(curve.shape.knots.len()));
        }
        let above = |code, reason| Err(Failure::new(code, Cause::Argument("SQ is above S,", reason)));
        match outcome {
            Outcome::OnTarget => Ok(SUCCESS),
            Outcome::Stalled => above(STALLED, "and no further knot would lower it"),
            Outcome::OutOfPoints => above(OUT_OF_POINTS, "though N is M+4"),
            Outcome::OutOfKnots => above(OUT_OF_KNOTS, "and NEST allows no further knot"),
            Outcome::TooManyBind => too_many_bind(),
            Outcome::NeedsKnots(needed) => {
                count_out.fill(I::from_count(needed));
                let (code, name, room) = if needed > most_knots {
                    (SIGNS_NEED_ROOM, "NEST", most_knots)
                } else {
                    (SIGNS_NEED_POINTS, "M", points)
                };
                Err(Failure::new(code, Cause::NoRoomForKnots { name, room, needed }))
            }
        }
    };
    // SAFETY: the module's contract.
    unsafe { convex_routine("CONCON").run_with_code("IER", ier, body) };
}
