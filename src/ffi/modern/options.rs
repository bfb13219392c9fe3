//! The options of a fit as C sees them.

use super::growth;
use crate::error::{Cause, Error, Place, Result};
use crate::ffi::pointers::{input, read};
use crate::fit::{Correlation, End, EndCondition, Fit, Method, Monotone, Smoothing};
use crate::memory;
use crate::spline::Outside;
use libc::c_int;

/// The kind of spline to fit.
#[repr(C)]
pub enum knotwork_method {
    /// The smoothing spline: a knot at every point, and a penalty on derivative (degree + 1) / 2.
    KNOTWORK_SMOOTHING_SPLINE = 0,
    /// Dierckx's spline of any degree, with few knots, placed automatically.
    KNOTWORK_AUTOMATIC_KNOTS = 1,
    /// Least squares on the given knots.
    KNOTWORK_LEAST_SQUARES = 2,
    /// Through every point, or the weighted mean of tied points. Not-a-knot unless told otherwise.
    KNOTWORK_INTERPOLATION = 3,
}

/// How the amount of smoothing is set. Automatic knots take the first rule, a residual or known noise.
#[repr(C)]
pub enum knotwork_smoothing {
    /// From the data: it estimates the noise, and then smooths as KNOTWORK_KNOWN_NOISE does. Like
    /// REML and GCV, it ignores the scale of sigma.
    KNOTWORK_AUTOMATIC = 0,
    /// Restricted maximum likelihood.
    KNOTWORK_REML = 1,
    /// Generalised cross-validation.
    KNOTWORK_GCV = 2,
    /// The smoothest spline whose sum of ((y - s(x)) / sigma)^2 is at most `amount`.
    KNOTWORK_RESIDUAL = 3,
    /// Minimises that sum plus `amount` times the integral of the square of derivative (degree + 1) / 2.
    KNOTWORK_PENALTY = 4,
    /// `amount` degrees of freedom: from (degree + 1) / 2 (1 if periodic) to the number of distinct x.
    KNOTWORK_DEGREES_OF_FREEDOM = 5,
    /// From the data, with sigma taken as the true standard deviation.
    KNOTWORK_KNOWN_NOISE = 6,
}

/// The direction of a monotone fit.
#[repr(C)]
pub enum knotwork_monotone {
    /// No constraint.
    KNOTWORK_UNCONSTRAINED = 0,
    /// The slope is nowhere negative.
    KNOTWORK_INCREASING = 1,
    /// The slope is nowhere positive.
    KNOTWORK_DECREASING = 2,
}

/// What a spline does beyond its interval, alike for values, derivatives and integrals.
#[repr(C)]
pub enum knotwork_outside {
    /// Periodic for a periodic fit, as the original for a copy, and otherwise linear.
    KNOTWORK_OUTSIDE_DEFAULT = 0,
    /// Follows the tangent at the nearer end.
    KNOTWORK_OUTSIDE_LINEAR = 1,
    /// Fails with KNOTWORK_OUTSIDE_DOMAIN.
    KNOTWORK_OUTSIDE_ERROR = 2,
    /// Keeps the value at the nearer end.
    KNOTWORK_OUTSIDE_CONSTANT = 3,
    /// Continues the first or last piece.
    KNOTWORK_OUTSIDE_POLYNOMIAL = 4,
    /// Repeats the spline, with its interval as the period.
    KNOTWORK_OUTSIDE_PERIODIC = 5,
}

/// An end of a spline's interval.
#[repr(C)]
pub enum knotwork_end {
    /// The lower end.
    KNOTWORK_LEFT = 0,
    /// The upper end.
    KNOTWORK_RIGHT = 1,
}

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
    /// From 1 to 25; 0 means 3. For the smoothing spline it is odd, and at most 11.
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
    /// If not 0, the smoothing spline has this period. x may cover any number of periods.
    pub period: f64,
    /// The start of the spline's interval, for least squares or automatic knots.
    pub lower: f64,
    /// Its end. If both are 0, the interval is the range of x.
    pub upper: f64,
    /// The number of `knots`.
    pub knot_count: usize,
    /// The interior knots for least squares or interpolation, in order. They may repeat.
    pub knots: *const f64,
    /// The number of `end_conditions`.
    pub end_condition_count: usize,
    /// Conditions that least squares or interpolation must meet exactly.
    pub end_conditions: *const knotwork_end_condition,
    /// The most threads that knotwork_smooth_columns may use. The results do not depend on it.
    pub threads: usize,
    /// If not 0, the smoothing spline's noise is first-order autoregressive, with this correlation,
    /// between -1 and 1, across the median gap in x.
    pub correlation: f64,
    /// If not 0, the same with the correlation estimated from the data.
    pub estimate_correlation: c_int,
    /// Must be 0.
    pub shape: c_int,
}

/// The size of the options in release 1.0.
const FIRST_SIZE: usize = std::mem::offset_of!(knotwork_options, correlation);

/// The element of `choices` that a C enumeration picks.
fn pick<T: Copy>(place: impl Into<Place>, code: c_int, choices: &[T]) -> Result<T> {
    let choice = usize::try_from(code).ok().and_then(|index| choices.get(index));
    choice.copied().ok_or_else(|| Error::count(place, code, "is not one of its constants"))
}

pub(super) fn unsigned(place: impl Into<Place>, value: c_int) -> Result<usize> {
    usize::try_from(value).map_err(|_| Error::count(place, value, "is negative"))
}

/// None for the default.
pub(super) fn outside_from(code: c_int) -> Result<Option<Outside>> {
    let [a, b, c, d, e] = Outside::ALL.map(Some);
    pick("outside", code, &[None, a, b, c, d, e])
}

pub(super) fn outside_code(outside: Outside) -> c_int {
    outside as c_int + 1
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
        let options: knotwork_options = growth::read(input("options", options.cast::<u8>(), size)?)
            .ok_or(Cause::Argument("options", "sets a field that needs a later release of knotwork"))?;
        let conditions = input("end_conditions", options.end_conditions, options.end_condition_count)?;
        (options, input("knots", options.knots, options.knot_count)?, conditions)
    };

    let mut end_conditions = memory::with_capacity(conditions.len())?;
    for (index, condition) in conditions.iter().enumerate() {
        let end = pick(("the end of end_conditions", index), condition.end, &[End::Left, End::Right])?;
        let derivative = unsigned(("the derivative of end_conditions", index), condition.derivative)?;
        end_conditions.push(EndCondition { end, derivative, value: condition.value });
    }
    let knotwork_options { amount, lower, upper, period, .. } = options;
    let rules = [
        Smoothing::Automatic,
        Smoothing::Reml,
        Smoothing::Gcv,
        Smoothing::Residual(amount),
        Smoothing::Penalty(amount),
        Smoothing::DegreesOfFreedom(amount),
        Smoothing::KnownNoise,
    ];
    let smoothing = pick("smoothing", options.smoothing, &rules)?;
    if amount != 0.0 && smoothing.is_from_the_data() {
        return Err(Cause::Incompatible("an amount of smoothing", "an automatic smoothing rule").into());
    }
    let correlation = match (options.correlation, options.estimate_correlation) {
        (0.0, 0) => Correlation::Independent,
        (given, 0) => Correlation::Given(given),
        (0.0, _) => Correlation::Estimated,
        _ => return Err(Cause::Incompatible("a given correlation", "estimate_correlation: set only one").into()),
    };
    let methods = [Method::Smoothing, Method::AutomaticKnots, Method::LeastSquares, Method::Interpolation];
    work(Fit {
        method: pick("method", options.method, &methods)?,
        degree: if options.degree == 0 { 3 } else { unsigned("degree", options.degree)? },
        smoothing,
        knots,
        end_conditions: &end_conditions,
        domain: (lower != 0.0 || upper != 0.0).then_some((lower, upper)),
        period: (period != 0.0).then_some(period),
        monotone: pick("monotone", options.monotone, &[None, Some(Monotone::Increasing), Some(Monotone::Decreasing)])?,
        robust: options.robust != 0,
        correlation,
        outside: outside_from(options.outside)?,
        threads: options.threads,
    })
}
