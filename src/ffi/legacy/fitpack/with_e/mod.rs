//! The routines that differ in SciPy's dialect, which is that of most wrappers.

use super::calculus::Insertion;
use super::evaluation::{Demand, Evaluation, in_general, one_point_of_a_cubic};
use super::fitting::Arguments;
use super::functions::{Ties, fit_function};
use super::{Spline, routine, run_per_point};
use crate::column::Real;
use crate::ffi::legacy::arguments::{Integer, integer};
use crate::spline::sweep::Beyond;

/// `on_three` is what E = 3 does, which SPLDER never learnt.
#[inline(always)]
fn with_e<R>(plain: Evaluation<R>, e: i64, on_three: Beyond) -> Evaluation<R> {
    let beyond = match e {
        1 => Beyond::Zero,
        3 => on_three,
        _ => Beyond::Extended,
    };
    Evaluation { beyond, demand: if e == 2 { Demand::Inside } else { Demand::Nothing }, ..plain }
}

/// SPLEV: a spline's values, at points in any order.
///
/// - t: in: the N knots
/// - n: in: their number, at least 2K+2
/// - c: in: the N-K-1 coefficients
/// - k: in: the degree, 0 or more
/// - x: in: M points
/// - y: out: the M values
/// - m: in: at least 1
/// - e: in: outside the spline's interval, 0 extrapolates, 1 gives 0, 2 stops, and 3 gives the nearer end's value
/// - ier: out: 0; 1 stopped; 10 bad input. If that is a NaN in X or C, only the values that it reaches are NaN
#[inline(always)]
pub unsafe fn splev<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    x: *const R,
    y: *mut R,
    m: *const I,
    e: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        if !one_point_of_a_cubic([t, c, x], [n, k, m], 0, y, ier) {
            in_general(move || {
                run_per_point(const { &routine("SPLEV") }, ier, || {
                    with_e(Evaluation::new(Spline::of_degree(t, n, c, k)?, x, y), integer("E", e)?, Beyond::Clamped)
                        .run(m)
                })
            });
        }
    }
}

/// SPLDER: like SPLEV, for a derivative. At a knot it is the limit from the right, except at the upper end.
///
/// - nu: in: which derivative, from 0 to K
/// - e: in: as for SPLEV, but 3 extrapolates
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
    e: *const I,
    _wrk: *mut R,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        if !one_point_of_a_cubic([t, c, x], [n, k, m], integer("NU", nu).unwrap_or(-1), y, ier) {
            in_general(move || {
                run_per_point(const { &routine("SPLDER") }, ier, || {
                    let plain = Evaluation::new(Spline::of_degree(t, n, c, k)?, x, y).of_derivative(nu)?;
                    with_e(plain, integer("E", e)?, Beyond::Extended).run(m)
                })
            });
        }
    }
}

/// CURFIT: as in the other dialects, but X may repeat, a weight of 0 switches its point off, and a
/// negative one counts as its size.
pub unsafe fn curfit<R: Real, I: Integer>(
    iopt: *const I,
    m: *const I,
    x: *const R,
    y: *const R,
    w: *const R,
    xb: *const R,
    xe: *const R,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    c: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    let arguments = Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk };
    // SAFETY: the module's contract.
    unsafe { fit_function(arguments, m, [x, y, w, xb, xe], Ties::Accepted, ier) };
}

/// INSERT: as in the other dialects, but X may be the upper end even if the last knot interval is empty.
pub unsafe fn insert<R: Real, I: Integer>(
    iopt: *const I,
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    x: *const R,
    tt: *mut R,
    nn: *mut I,
    cc: *mut R,
    nest: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe { Insertion { iopt, t, n, c, k, x, tt, nn, cc, nest, looks_back: true }.run(ier) };
}
