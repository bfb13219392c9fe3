//! The functions whose number of results the caller does not know beforehand.

use super::knotwork_spline;
use super::status::{knotwork_status, status_of};
use crate::error::Result;
use crate::ffi::guard::record;
use crate::ffi::pointers::Output;
use crate::spline::View;
use libc::c_int;

/// Room for a list.
struct List<T> {
    capacity: usize,
    out: *mut T,
    count: *mut usize,
}

impl<T: Copy> List<T> {
    /// `produce` writes what fits, and returns the true count.
    ///
    /// # Safety
    /// `out` is NULL or has `capacity` writable elements, `count` is NULL or writable, and `spline`
    /// is NULL or a spline.
    unsafe fn fill(
        self,
        function: &str,
        spline: *const knotwork_spline,
        produce: impl FnOnce(&View, Output<T>) -> Result<usize>,
    ) -> knotwork_status {
        let mut found = 0;
        // SAFETY: the contract above. A spline's block is never an output.
        let status = status_of(function, || unsafe {
            let count = Output::new("count", self.count, 1)?;
            count.fill(0);
            found = produce(&knotwork_spline::view(spline)?, Output::new("out", self.out, self.capacity)?)?;
            count.fill(found);
            Ok(())
        });
        if found > self.capacity && !self.out.is_null() {
            record(function, format_args!("capacity = {} is less than the {found} results", self.capacity));
            return knotwork_status::KNOTWORK_BUFFER_TOO_SMALL;
        }
        status
    }
}

fn give(values: &[f64], out: Output<f64>) -> usize {
    out.write(values.iter().copied());
    values.len()
}

/// Every point of the interval where a spline equals `level`, once and in increasing order. Where
/// it equals `level` for a stretch, the two ends of that.
///
/// - spline: the spline
/// - level: the value to solve for
/// - capacity, out: room for the results; 0 and NULL to ask only for their number
/// - count: receives their true number
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_roots(
    spline: *const knotwork_spline,
    level: f64,
    capacity: usize,
    out: *mut f64,
    count: *mut usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        List { capacity, out, count }.fill("knotwork_roots", spline, |view, out| Ok(give(&view.roots(level)?, out)))
    }
}

/// Every point inside the interval where the slope changes sign, in increasing order.
///
/// - spline, capacity, out, count: as for knotwork_roots
/// - is_maximum: NULL, or room for `capacity` flags: 1 for a maximum, 0 for a minimum
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_extrema(
    spline: *const knotwork_spline,
    capacity: usize,
    out: *mut f64,
    is_maximum: *mut c_int,
    count: *mut usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        List { capacity, out, count }.fill("knotwork_extrema", spline, |view, out| {
            let flags = Output::new("is_maximum", is_maximum, if is_maximum.is_null() { 0 } else { capacity })?;
            let extrema = view.extrema()?;
            out.write(extrema.iter().map(|extremum| extremum.x));
            flags.write(extrema.iter().map(|extremum| extremum.is_maximum.into()));
            Ok(extrema.len())
        })
    }
}

/// For each point that a fit was given, in their order: 1 if it was left out as an outlier, else 0.
/// The list is empty unless the spline is a fit.
///
/// - spline, capacity, out, count: as for knotwork_roots
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_outliers(
    spline: *const knotwork_spline,
    capacity: usize,
    out: *mut c_int,
    count: *mut usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        List { capacity, out, count }.fill("knotwork_outliers", spline, |view, out| {
            let flags = view.outliers()?;
            out.write(flags.iter().map(|&flag| flag.into()));
            Ok(flags.len())
        })
    }
}

/// A spline's whole knot vector.
///
/// - spline, capacity, out, count: as for knotwork_roots
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_knots(
    spline: *const knotwork_spline,
    capacity: usize,
    out: *mut f64,
    count: *mut usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe { List { capacity, out, count }.fill("knotwork_knots", spline, |view, out| Ok(give(view.knots, out))) }
}

/// The coefficients of a spline's normalised B-splines.
///
/// - spline, capacity, out, count: as for knotwork_roots
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_coefficients(
    spline: *const knotwork_spline,
    capacity: usize,
    out: *mut f64,
    count: *mut usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    unsafe {
        List { capacity, out, count }
            .fill("knotwork_coefficients", spline, |view, out| Ok(give(view.coefficients, out)))
    }
}
