//! The functions that use a spline.

use super::options::outside_code;
use super::status::{knotwork_status, status_of};
use super::{growth, knotwork_spline};
use crate::error::{Error, Result};
use crate::ffi::guard::record;
use crate::ffi::pointers::Output;
use crate::spline::View;
use libc::c_int;

/// A spline's shape, and how its fit came out. Later releases only add fields at the end.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct knotwork_info {
    /// The degree of the pieces.
    pub degree: c_int,
    /// A knotwork_outside, never the default.
    pub outside: c_int,
    /// The start of the spline's interval.
    pub lower: f64,
    /// Its end.
    pub upper: f64,
    /// The number of knots. There are degree + 1 fewer coefficients.
    pub knot_count: usize,
    /// The spline's size. A copy of that many bytes, aligned for a double, is a spline too, within
    /// this process; it must not go to knotwork_free.
    pub bytes: usize,
    /// The number of points that the fit used. For an imported spline it is 0, as is all below.
    pub points: usize,
    /// The number of further points that a robust fit rejected.
    pub outliers: usize,
    /// The sum of ((y - s(x)) / sigma)^2 over the points used, with any correlation taken out.
    pub residual: f64,
    /// The weight on roughness, in the data's units: 0 if there is none, and at most DBL_MAX.
    pub penalty: f64,
    /// The trace of the matrix that takes the data to the fitted values.
    pub degrees_of_freedom: f64,
    /// The noise's standard deviation, in units of sigma if that was given; 0 if nothing is left to
    /// estimate it from. It is sqrt(residual / (points - degrees_of_freedom)) unless that would mislead.
    pub noise: f64,
    /// The correlation of the noise that the fit allowed for, given or estimated.
    pub correlation: f64,
}

/// The size of the description in release 1.0.
const FIRST_SIZE: usize = std::mem::offset_of!(knotwork_info, correlation);

/// Describes a spline.
///
/// - spline: the spline
/// - info: receives the description
/// - size: sizeof(knotwork_info)
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_describe(
    spline: *const knotwork_spline,
    info: *mut knotwork_info,
    size: usize,
) -> knotwork_status {
    // SAFETY: the module's contract.
    status_of("knotwork_describe", || unsafe {
        if !growth::is_possible::<knotwork_info>(size, FIRST_SIZE) {
            return Err(Error::count("size", size, "is not sizeof(knotwork_info)"));
        }
        let view = knotwork_spline::view(spline)?;
        let (lower, upper) = view.table.domain();
        let (degree, outside) = (view.table.order as c_int - 1, outside_code(view.outside));
        let (knot_count, bytes) = (view.knots.len(), size_of_val(view.words));
        let mut description = knotwork_info { degree, outside, lower, upper, knot_count, bytes, ..Default::default() };
        if let Some(crate::Report { residual, penalty, degrees_of_freedom, noise, correlation, points, outliers }) =
            view.report()
        {
            description = knotwork_info {
                residual,
                penalty,
                degrees_of_freedom,
                noise,
                correlation,
                points,
                outliers,
                ..description
            };
        }
        growth::write("info", &description, info, size)
    })
}

/// Integrates a spline.
///
/// - spline: the spline
/// - from, to: the limits; the integral changes sign with their order
/// - out: receives the integral
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_integrate(
    spline: *const knotwork_spline,
    from: f64,
    to: f64,
    out: *mut f64,
) -> knotwork_status {
    // SAFETY: the module's contract.
    status_of("knotwork_integrate", || unsafe {
        Output::new("out", out, 1)?.fill(knotwork_spline::view(spline)?.integral(from, to)?);
        Ok(())
    })
}

/// Room for a list whose length the caller does not know beforehand.
struct List {
    capacity: usize,
    out: *mut f64,
    count: *mut usize,
}

impl List {
    /// `produce` writes what fits, and returns the true count.
    ///
    /// # Safety
    /// `out` is NULL or has `capacity` writable elements, `count` is NULL or writable, and `spline`
    /// is NULL or a spline.
    unsafe fn fill(
        self,
        function: &str,
        spline: *const knotwork_spline,
        produce: impl FnOnce(&View, Output<f64>) -> Result<usize>,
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
