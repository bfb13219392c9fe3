//! The options of a fit as C sees them.

use super::{constants, growth};
use crate::error::{Cause, Error, Place, Result};
use crate::ffi::pointers::{aligned_input, input, read};
use crate::fit::{Correlation, EndCondition, Fit};
use crate::memory;
use libc::c_int;

/// Fixes the value or one derivative at an end.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct knotwork_end_condition {
    /// A knotwork_end.
    pub end: c_int,
    /// 0 for the value; at most the degree.
    pub derivative: c_int,
    /// What it must equal.
    pub value: f64,
}

/// The settings of a fit. Start from KNOTWORK_OPTIONS_INIT, which sets `size` and zeroes the rest:
/// zero is every field's default. Later releases only add fields at the end.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct knotwork_options {
    /// sizeof(knotwork_options), as the caller was compiled.
    pub size: usize,
    /// A knotwork_method.
    pub method: c_int,
    /// From 1 to 25, and for the smoothing spline odd and at most 11. 0 means 3, or as much as two or
    /// three points allow interpolation, and automatic or adaptive knots.
    pub degree: c_int,
    /// A knotwork_smoothing.
    pub smoothing: c_int,
    /// A knotwork_monotone, for the smoothing spline.
    pub monotone: c_int,
    /// If not 0, the smoothing spline finds outliers and leaves them out.
    pub robust: c_int,
    /// A knotwork_outside.
    pub outside: c_int,
    /// The residual, penalty or degrees of freedom that `smoothing` asks for.
    pub amount: f64,
    /// If not 0, the spline has this period, by any method but automatic knots. x may cover any number of periods.
    pub period: f64,
    /// The start of the spline's interval, for least squares, automatic knots or adaptive knots.
    pub lower: f64,
    /// Its end. If both are 0, the interval is the range of x.
    pub upper: f64,
    /// The number of `knots`.
    pub knot_count: usize,
    /// The interior knots for least squares or interpolation, in order. They may repeat.
    pub knots: *const f64,
    /// The number of `end_conditions`.
    pub end_condition_count: usize,
    /// Conditions that the smoothing spline, least squares or interpolation must meet exactly.
    pub end_conditions: *const knotwork_end_condition,
    /// The most threads that knotwork_smooth_columns may use. The results do not depend on it.
    pub threads: usize,
    /// If not 0, the smoothing spline's noise is first-order autoregressive, with this correlation,
    /// between -1 and 1, across the median gap in x.
    pub correlation: f64,
    /// If not 0, the same with the correlation estimated from the data.
    pub estimate_correlation: c_int,
    /// A knotwork_curvature, for the smoothing spline.
    pub curvature: c_int,
    /// If not 0, the smoothing spline is nowhere below zero.
    pub nonnegative: c_int,
    /// If not 0, knotwork_smooth_columns gives all columns the same adaptive knots, as the coordinates of a
    /// curve need. A target is then for the sum of their residuals.
    pub shared_knots: c_int,
    /// How many standard deviations out a robust fit takes a point for an outlier: at least 2; 0 means 4.
    pub outlier_threshold: f64,
}

const LATER_FIELD: Cause = Cause::Argument("options", "sets a field that needs a later release of knotwork");

/// The size of the options in release 1.0.
const FIRST_SIZE: usize = std::mem::offset_of!(knotwork_options, correlation);

pub(super) fn unsigned(place: impl Into<Place>, value: c_int) -> Result<usize> {
    usize::try_from(value).map_err(|_| Error::count(place, value, "is negative"))
}

/// Lends `work` the settings at `options`, or the default ones for NULL.
///
/// # Safety
/// `options` is NULL, or has `size` readable bytes and arrays of the lengths that it states.
pub(super) unsafe fn with_fit<T>(options: *const knotwork_options, work: impl FnOnce(Fit) -> Result<T>) -> Result<T> {
    if options.is_null() {
        return work(Fit::new());
    }
    // SAFETY: the contract above; the size is checked before anything else is read.
    let (options, knots, conditions) = unsafe {
        let size = read("options", options.cast::<usize>())?;
        if !growth::is_possible::<knotwork_options>(size, FIRST_SIZE) {
            return Err(Error::count("options.size", size, "is wrong: start from KNOTWORK_OPTIONS_INIT"));
        }
        let options: knotwork_options =
            growth::read(input("options", options.cast::<u8>(), size)?).ok_or(LATER_FIELD)?;
        let conditions = aligned_input("end_conditions", options.end_conditions, options.end_condition_count)?;
        (options, aligned_input("knots", options.knots, options.knot_count)?, conditions)
    };

    let mut end_conditions = memory::with_capacity(conditions.len())?;
    for (index, condition) in conditions.iter().enumerate() {
        let end = constants::end(("the end of end_conditions", index), condition.end)?;
        let derivative = unsigned(("the derivative of end_conditions", index), condition.derivative)?;
        end_conditions.push(EndCondition { end, derivative, value: condition.value });
    }
    let knotwork_options { amount, lower, upper, period, .. } = options;
    let smoothing = constants::smoothing(options.smoothing, amount)?;
    if amount != 0.0 && smoothing.is_from_the_data() {
        return Err(Cause::Incompatible(
            "an amount of smoothing",
            "an automatic smoothing rule: set smoothing to say what the amount is",
        )
        .into());
    }
    let correlation = match (options.correlation, options.estimate_correlation) {
        (0.0, 0) => Correlation::Independent,
        (given, 0) => Correlation::Given(given),
        (0.0, _) => Correlation::Estimated,
        _ => return Err(Cause::Incompatible("a given correlation", "estimate_correlation: set only one").into()),
    };
    work(Fit {
        method: constants::method(options.method)?,
        degree: if options.degree == 0 { 3 } else { unsigned("degree", options.degree)? },
        insists_on_degree: options.degree != 0,
        smoothing,
        knots: &knots,
        end_conditions: &end_conditions,
        domain: (lower != 0.0 || upper != 0.0).then_some((lower, upper)),
        period: (period != 0.0).then_some(period),
        monotone: constants::monotone(options.monotone)?,
        curvature: constants::curvature(options.curvature)?,
        nonnegative: options.nonnegative != 0,
        outlier_threshold: (options.outlier_threshold != 0.0).then_some(options.outlier_threshold),
        robust: options.robust != 0,
        correlation,
        outside: constants::outside(options.outside)?,
        shared_knots: options.shared_knots != 0,
        threads: options.threads,
    })
}
