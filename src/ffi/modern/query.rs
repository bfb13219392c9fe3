//! The functions that describe a spline and its fit, and integrate it.

use super::status::{knotwork_status, status_of};
use super::{growth, knotwork_spline};
use crate::error::Error;
use crate::ffi::pointers::{Output, input, optional_input};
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
        let (degree, outside) = (view.table.order as c_int - 1, view.outside.code().into());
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

/// The standard error of what knotwork_integrate gives.
///
/// - spline, from, to, out: as for knotwork_integrate
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_integral_error(
    spline: *const knotwork_spline,
    from: f64,
    to: f64,
    out: *mut f64,
) -> knotwork_status {
    // SAFETY: the module's contract.
    status_of("knotwork_integral_error", || unsafe {
        Output::new("out", out, 1)?.fill(knotwork_spline::view(spline)?.integral_error(from, to)?);
        Ok(())
    })
}

/// The leverage of each point: how much its fitted value follows its own y. A point that was left
/// out has 0.
///
/// - spline: a fit
/// - n, x, sigma: those that the fit was given
/// - out: receives n results
#[unsafe(no_mangle)]
pub unsafe extern "C" fn knotwork_leverages(
    spline: *const knotwork_spline,
    n: usize,
    x: *const f64,
    sigma: *const f64,
    out: *mut f64,
) -> knotwork_status {
    // SAFETY: the module's contract. The inputs are no longer used when the output is written.
    status_of("knotwork_leverages", || unsafe {
        let leverages =
            knotwork_spline::view(spline)?.leverages(input("x", x, n)?, optional_input("sigma", sigma, n)?)?;
        Output::new("out", out, n)?.write(leverages);
        Ok(())
    })
}
