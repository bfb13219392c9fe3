//! The family of the libraries `knotwork-fitpack`: FITPACK's curve routines, as netlib has them.
//! `with_e` holds those that differ in SciPy's dialect.

pub(super) mod calculus;
mod checks;
pub(super) mod constrained;
pub(super) mod convex;
pub(super) mod curves;
mod evaluation;
pub(super) mod evaluators;
mod fitting;
pub(super) mod functions;
pub(super) mod internals;
pub(super) mod with_e;

use super::arguments::{Integer, at_least, integer};
use super::routine::{Failure, OnFailure, Routine};
use crate::column::Real;
use crate::error::{Error, Result};
use crate::ffi::pointers::{store, unaligned_input};
use crate::spline::borrowed::Borrowed;

/// Also the code for a want of memory or of range, since the others promise a result.
const BAD_INPUT: i64 = 10;

type Coded = std::result::Result<i64, Failure>;

const fn routine(name: &'static str) -> Routine {
    Routine { name, arrays: &[("y", "Y"), ("knots", "T"), ("coefficients", "C")], code_of: |_| BAD_INPUT }
}

/// Runs a routine that programs call for each point, in the caller's floating-point modes.
///
/// # Safety
/// `ier` is NULL or writable.
#[inline(always)]
unsafe fn run_per_point<I: Integer>(routine: &Routine, ier: *mut I, body: impl FnOnce() -> Coded) {
    let (Ok(code) | Err(code)) = routine.run_per_point(
        #[inline(always)]
        |_: &mut OnFailure<f64, I, 0>| body(),
    );
    // SAFETY: the contract above.
    unsafe { store(ier, I::new(code)) };
}

/// A spline's arguments. Its arrays are borrowed anew for each use, so that none is alive during a write.
#[derive(Clone, Copy)]
struct Spline<R> {
    t: *const R,
    c: *const R,
    knot_count: usize,
    order: usize,
}

impl<R: Real> Spline<R> {
    /// # Safety
    /// `n` is NULL or readable.
    #[inline(always)]
    unsafe fn new<I: Integer>(t: *const R, n: *const I, c: *const R, order: usize) -> Result<Self> {
        // SAFETY: the contract above.
        let knot_count = at_least("N", unsafe { integer("N", n)? }, 2 * order, "is less than twice the order, K+1")?;
        Ok(Self { t, c, knot_count, order })
    }

    /// # Safety
    /// `n` and `k` are NULL or readable.
    #[inline(always)]
    unsafe fn of_degree<I: Integer>(t: *const R, n: *const I, c: *const R, k: *const I) -> Result<Self> {
        // SAFETY: the contract above.
        unsafe { Self::new(t, n, c, at_least("K", integer("K", k)?, 0, "is negative")? + 1) }
    }

    /// # Safety
    /// The arrays have their documented lengths, and are not written while the result is used.
    #[inline(always)]
    unsafe fn coordinate<'a>(self, coordinate: usize) -> Result<Borrowed<'a, R>> {
        let c = if self.c.is_null() { self.c } else { self.c.wrapping_add(coordinate.wrapping_mul(self.knot_count)) };
        // SAFETY: the contract above.
        unsafe {
            let knots = unaligned_input("T", self.t, self.knot_count)?;
            Ok(Borrowed { knots, coefficients: unaligned_input("C", c, self.knot_count - self.order)? })
        }
    }
}

/// An integer argument between two bounds.
///
/// # Safety
/// `pointer` is NULL or readable.
unsafe fn within<I: Integer>(
    name: &'static str,
    pointer: *const I,
    range: std::ops::RangeInclusive<i64>,
    problem: &'static str,
) -> Result<i64> {
    // SAFETY: the contract above.
    let value = unsafe { integer(name, pointer)? };
    if range.contains(&value) { Ok(value) } else { Err(Error::count(name, value, problem)) }
}

/// A length that the original needs, though we may not. `needed` is a sum of products.
///
/// # Safety
/// `pointer` is NULL or readable.
unsafe fn room<I: Integer>(
    name: &'static str,
    pointer: *const I,
    needed: &[(usize, usize)],
    problem: &'static str,
) -> Result<()> {
    let needed = needed.iter().fold(0, |sum: usize, term| sum.saturating_add(term.0.saturating_mul(term.1)));
    // SAFETY: the contract above.
    at_least(name, unsafe { integer(name, pointer)? }, needed, problem).map(drop)
}
