//! SPLEV, SPLDER, CUREV, SPALDE and CUALDE.

use super::evaluation::{Evaluation, in_general, one_point_of_a_cubic};
use super::{Coded, Spline, room, routine, run_per_point};
use crate::column::Real;
use crate::error::{Cause, Error};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, integer, real};
use crate::ffi::legacy::routine::SUCCESS;
use crate::ffi::pointers::Output;
use crate::memory::Stored;
use crate::spline::borrowed::Buffer;

/// SPLEV: a spline's values. A point outside its interval is moved to the nearer end.
///
/// - t: in: the N knots
/// - n: in: their number, at least 2K+2
/// - c: in: the N-K-1 coefficients
/// - k: in: the degree, 0 or more
/// - x: in: M points, in increasing order
/// - y: out: the M values
/// - m: in: at least 1
/// - ier: out: 0; 10 bad input. If that is a NaN in X or C, only the values that it reaches are NaN
#[inline(always)]
pub unsafe fn splev<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    x: *const R,
    y: *mut R,
    m: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        if !one_point_of_a_cubic([t, c, x], [n, k, m], 0, y, ier) {
            in_general(move || {
                run_per_point(const { &routine("SPLEV") }, ier, || {
                    Evaluation::new(Spline::of_degree(t, n, c, k)?, x, y).run(m)
                })
            });
        }
    }
}

/// SPLDER: like SPLEV, for a derivative. At a knot it is the limit from the right, except at the upper end.
///
/// - nu: in: which derivative, from 0 to K
/// - wrk: not used
#[inline(always)]
pub unsafe fn splder<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    nu: *const I,
    x: *const R,
    y: *mut R,
    m: *const I,
    _wrk: *mut R,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        if !one_point_of_a_cubic([t, c, x], [n, k, m], integer("NU", nu).unwrap_or(-1), y, ier) {
            in_general(move || {
                run_per_point(const { &routine("SPLDER") }, ier, || {
                    Evaluation::new(Spline::of_degree(t, n, c, k)?, x, y).of_derivative(nu)?.run(m)
                })
            });
        }
    }
}

/// CUREV: like SPLEV, for a curve.
///
/// - idim: in: the number of coordinates
/// - c: in: the coefficients of coordinate j start at C(N(j-1)+1)
/// - nc: not used
/// - u: in: M values of the parameter, in increasing order
/// - x: out: coordinate j of point i is X(IDIM(i-1)+j)
/// - mx: in: the length of X, at least M*IDIM
pub unsafe fn curev<R: Real, I: Integer>(
    idim: *const I,
    t: *const R,
    n: *const I,
    c: *const R,
    _nc: *const I,
    k: *const I,
    u: *const R,
    m: *const I,
    x: *mut R,
    mx: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        run_per_point(const { &routine("CUREV") }, ier, || {
            let dimensions = as_count("IDIM", integer("IDIM", idim)?.max(0))?;
            let count = at_least("M", integer("M", m)?, 1, "is less than 1")?;
            room("MX", mx, &[(count, dimensions)], "is less than M*IDIM")?;
            let plain = Evaluation::new(Spline::of_degree(t, n, c, k)?, u, x);
            Evaluation { dimensions, points: (u, "U"), results: (x, "X"), ..plain }.run(m)
        });
    }
}

/// # Safety
/// The module's contract.
#[inline(always)]
unsafe fn all_derivatives<R: Real>(
    spline: Spline<R>,
    dimensions: usize,
    (name, x): (&'static str, f64),
    d: *mut R,
) -> Coded {
    let order = spline.order;
    // SAFETY: the contract above. Each borrow ends before the next write.
    unsafe {
        let (out, any) = (Output::new("D", d, order.saturating_mul(dimensions))?, spline.coordinate(0)?);
        let (lower, upper) = any.domain()?;
        if !(lower <= x && x <= upper) {
            return Err(Cause::Outside { place: name.into(), value: x, lower, upper }.into());
        }
        if x == upper && any.knots[any.coefficients.len() - 1].get() == upper {
            return Err(Error::value(name, x, "lies in an empty last knot interval").into());
        }
        let (first, mut derivatives) = (any.piece_at(x), Buffer::new(order)?);
        for coordinate in 0..dimensions {
            spline.coordinate(coordinate)?.piece_derivatives(first, x, derivatives.values())?;
            out.skip(coordinate).write_every(dimensions, derivatives.values().iter().copied());
        }
    }
    Ok(SUCCESS)
}

/// SPALDE: all of a spline's derivatives at one point.
///
/// - k1: in: the order: the degree plus 1
/// - x: in: a point of the spline's interval
/// - d: out: the K1 derivatives, from the value up
/// - ier: out: 0; 10 bad input
pub unsafe fn spalde<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    k1: *const I,
    x: *const R,
    d: *mut R,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        run_per_point(const { &routine("SPALDE") }, ier, || {
            let order = at_least("K1", integer("K1", k1)?, 1, "is less than 1")?;
            all_derivatives(Spline::new(t, n, c, order)?, 1, ("X", real("X", x)?), d)
        });
    }
}

/// CUALDE: like SPALDE, for a curve.
///
/// - nc: not used
/// - d: out: derivative l of coordinate j, from l = 0, is D(IDIM*l+j)
/// - nd: in: the length of D, at least K1*IDIM
pub unsafe fn cualde<R: Real, I: Integer>(
    idim: *const I,
    t: *const R,
    n: *const I,
    c: *const R,
    _nc: *const I,
    k1: *const I,
    u: *const R,
    d: *mut R,
    nd: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        run_per_point(const { &routine("CUALDE") }, ier, || {
            let dimensions = as_count("IDIM", integer("IDIM", idim)?.max(0))?;
            let order = at_least("K1", integer("K1", k1)?, 1, "is less than 1")?;
            room("ND", nd, &[(order, dimensions)], "is less than K1*IDIM")?;
            all_derivatives(Spline::new(t, n, c, order)?, dimensions, ("U", real("U", u)?), d)
        });
    }
}
