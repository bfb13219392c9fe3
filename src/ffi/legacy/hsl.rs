//! TG03A and TB06A (HSL Archive).

use super::{
    Integer, at_least, check_range, check_strictly_monotone, diagnostics, in_fortran_terms, integer, narrowed, number,
    real,
};
use crate::column::{Column, Real};
use crate::error::{Error, Result};
use crate::ffi::guard::{guard, last_message, light_guard};
use crate::ffi::pointers::{Output, input};
use crate::fit::least_squares::residual::Precision;
use crate::fit::least_squares::{self, SINGULAR};
use crate::fit::points::{Ordinates, Partition, Side, Weights};
use crate::memory;
use crate::spline::borrowed::Borrowed;
use crate::spline::knots::check_knots;
use std::ffi::CStr;

#[cfg(not(knotwork_packaged))]
use super::exports::{tg03b_, tg03bd_};

// In an installed library each block is alone in an object file, so that a program's own wins.
#[cfg(knotwork_packaged)]
unsafe extern "C" {
    static mut tg03b_: u8;
    static mut tg03bd_: u8;
}

/// `TWIN` picks the COMMON block: /TG03BD/ rather than /TG03B/.
#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
#[inline(always)]
pub(super) unsafe fn tg03a<R: Real, I: Integer, const TWIN: bool>(
    k: *const I, mpk: *const I, a: *const R, t: *const R, _mp2k: *const I, _wk: *mut R, _iw: *const I,
    xvalue: *const R, id: *const I, s: *mut R,
) {
    let (mut ifail, mut out) = (0, None);
    // SAFETY: the module's contract. S is written after the last use of the inputs.
    let outcome = light_guard(if TWIN { "TG03AD" } else { "TG03A" }, #[inline(always)] || unsafe {
        let (order, count) = (integer("K", k)?, integer("MPK", mpk)?);
        ifail = if order < 1 { 1 } else { 2 * i64::from(count < order) };
        let order = at_least("K", order, 1, "is less than 1")?;
        let count = at_least("MPK", count, order, "is less than K")?;
        let wanted = integer("ID", id)?.clamp(1, order as i64) as usize;
        let out = *out.insert(Output::new("S", s, wanted)?);
        let spline = Borrowed { knots: input("T", t, count + order)?, coefficients: input("A", a, count)? };
        let x = number("XVALUE", real("XVALUE", xvalue)?)?;
        let rename = in_fortran_terms(&[("knots", "T"), ("coefficients", "A")]);
        let (lower, upper) = spline.domain().map_err(&rename)?;
        if x < lower || x > upper {
            out.fill(R::narrow(0.0));
            return Ok(());
        }
        spline.derivatives(x, wanted, |values| out.write(values.iter().copied())).map_err(rename)
    });
    if let (Err(_), Some(out)) = (outcome, out) {
        out.fill(R::narrow(f64::NAN));
    }
    let block: *mut I = if TWIN { (&raw mut tg03bd_).cast() } else { (&raw mut tg03b_).cast() };
    // SAFETY: `block` holds LP and IFAIL, and the last message is a C string.
    unsafe {
        // Threads that only read the flag do not fight over its cache line.
        if I::load_shared(block.add(1)) != ifail {
            I::store_shared(block.add(1), ifail);
        }
        if ifail != 0 && I::load_shared(block) > 0 {
            diagnostics::write_line(I::load_shared(block), CStr::from_ptr(last_message()));
        }
    }
}

#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
pub(super) unsafe fn tb06a<R: Real, I: Integer>(
    n: *const I, x: *const R, f: *const R, k: *const I, _nmk: *const I, eta: *const R, _il: *mut I, _an: *mut R,
    isw: *const I, wk: *mut R, a: *mut R,
) {
    let mut outputs = [None; 2];
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = || unsafe {
        let count = at_least("N", integer("N", n)?, 1, "is less than 1")?;
        let coefficients_out = *outputs[0].insert(Output::new("A", a, count)?);
        let order = at_least("K", integer("K", k)?, 1, "is less than 1")?;
        at_least("N", count as i64, order, "is less than K")?;
        at_least("ISW", integer("ISW", isw)?, count + order, "is less than N+K, the number of knots")?;
        let knots_out = *outputs[1].insert(Output::new("WK", wk, count + order)?);
        let (x, f, eta) = (R::column(input("X", x, count)?), R::column(input("F", f, count)?), input("ETA", eta, count - order)?);
        let (knots, coefficients) = interpolate(x, f, eta).map_err(in_fortran_terms(&[("y", "F"), ("knots", "ETA")]))?;
        check_range::<R>(&coefficients)?;
        knots_out.write(narrowed(&knots));
        coefficients_out.write(narrowed(&coefficients));
        Ok(())
    };
    if guard("TB06A", body).is_err() {
        outputs.into_iter().flatten().for_each(|out| out.fill(R::narrow(f64::NAN)));
    }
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
    let problem = least_squares::Problem {
        partition: &partition,
        side: Side::Right,
        x,
        weights: &Weights::EQUAL,
        y: &[y],
        constraints: &[],
    };
    let mut coefficients = problem.solve()?.coefficients(0)?;
    if !Precision::of::<R>().keeps_interpolant(&partition, x, &y, &coefficients)? {
        return Err(SINGULAR.into());
    }
    coefficients.iter_mut().for_each(|coefficient| *coefficient = y.scaling.undo(*coefficient));
    Ok((partition.knots, coefficients))
}
