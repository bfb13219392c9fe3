//! The enumerations of the C interface, and what each constant means to the core.

use crate::error::{Error, Place, Result};
use crate::fit::{Curvature, End, Method, Monotone, Smoothing};
use crate::spline::Outside;
use libc::c_int;

/// The kind of spline to fit.
#[repr(C)]
pub enum knotwork_method {
    /// The smoothing spline: a knot at every point, and a penalty on derivative (degree + 1) / 2.
    KNOTWORK_SMOOTHING_SPLINE = 0,
    /// Dierckx's spline of 1975, of any degree, with few knots at even steps through the points.
    KNOTWORK_AUTOMATIC_KNOTS = 1,
    /// Least squares on the given knots.
    KNOTWORK_LEAST_SQUARES = 2,
    /// Through every point, or the weighted mean of tied points. Not-a-knot unless told otherwise.
    KNOTWORK_INTERPOLATION = 3,
    /// The same, with no overshoot and no extremum that the data lack. It is cubic, with a continuous slope.
    KNOTWORK_SHAPE_PRESERVING = 4,
    /// A spline of any degree with few knots, placed where the residuals are, as FITPACK's CURFIT does.
    KNOTWORK_ADAPTIVE_KNOTS = 5,
}

/// How the amount of smoothing is set. Automatic and adaptive knots take the first rule, a residual
/// (the latter to within 0.1%) or known noise.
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

/// The way that a fit bends.
#[repr(C)]
pub enum knotwork_curvature {
    /// No constraint.
    KNOTWORK_ANY_CURVATURE = 0,
    /// The second derivative is nowhere negative.
    KNOTWORK_CONVEX = 1,
    /// The second derivative is nowhere positive.
    KNOTWORK_CONCAVE = 2,
}

/// What a spline does beyond its interval, alike for values, derivatives and integrals.
#[repr(C)]
pub enum knotwork_outside {
    /// Periodic for a periodic fit, as the original for a copy, and otherwise linear. A non-negative
    /// fit stays constant, and if it is also convex or concave, is not defined there.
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
    /// Is zero.
    KNOTWORK_OUTSIDE_ZERO = 6,
}

/// An end of a spline's interval.
#[repr(C)]
pub enum knotwork_end {
    /// The lower end.
    KNOTWORK_LEFT = 0,
    /// The upper end.
    KNOTWORK_RIGHT = 1,
}

/// The meaning of `$code`, among the listed constants of an enumeration.
macro_rules! meaning {
    ($place:expr, $code:expr, $kind:ident { $($constant:ident => $meaning:expr,)* }) => {
        match $code {
            $(code if code == $kind::$constant as c_int => Ok($meaning),)*
            code => Err(Error::count($place, code, "is not one of its constants")),
        }
    };
}

pub(super) fn method(code: c_int) -> Result<Method> {
    meaning!("method", code, knotwork_method {
        KNOTWORK_SMOOTHING_SPLINE => Method::Smoothing,
        KNOTWORK_AUTOMATIC_KNOTS => Method::AutomaticKnots,
        KNOTWORK_LEAST_SQUARES => Method::LeastSquares,
        KNOTWORK_INTERPOLATION => Method::Interpolation,
        KNOTWORK_SHAPE_PRESERVING => Method::ShapePreserving,
        KNOTWORK_ADAPTIVE_KNOTS => Method::AdaptiveKnots,
    })
}

pub(super) fn smoothing(code: c_int, amount: f64) -> Result<Smoothing> {
    meaning!("smoothing", code, knotwork_smoothing {
        KNOTWORK_AUTOMATIC => Smoothing::Automatic,
        KNOTWORK_REML => Smoothing::Reml,
        KNOTWORK_GCV => Smoothing::Gcv,
        KNOTWORK_RESIDUAL => Smoothing::Residual(amount),
        KNOTWORK_PENALTY => Smoothing::Penalty(amount),
        KNOTWORK_DEGREES_OF_FREEDOM => Smoothing::DegreesOfFreedom(amount),
        KNOTWORK_KNOWN_NOISE => Smoothing::KnownNoise,
    })
}

pub(super) fn monotone(code: c_int) -> Result<Option<Monotone>> {
    meaning!("monotone", code, knotwork_monotone {
        KNOTWORK_UNCONSTRAINED => None,
        KNOTWORK_INCREASING => Some(Monotone::Increasing),
        KNOTWORK_DECREASING => Some(Monotone::Decreasing),
    })
}

pub(super) fn curvature(code: c_int) -> Result<Option<Curvature>> {
    meaning!("curvature", code, knotwork_curvature {
        KNOTWORK_ANY_CURVATURE => None,
        KNOTWORK_CONVEX => Some(Curvature::Convex),
        KNOTWORK_CONCAVE => Some(Curvature::Concave),
    })
}

/// None for the default.
pub(super) fn outside(code: c_int) -> Result<Option<Outside>> {
    meaning!("outside", code, knotwork_outside {
        KNOTWORK_OUTSIDE_DEFAULT => None,
        KNOTWORK_OUTSIDE_LINEAR => Some(Outside::Linear),
        KNOTWORK_OUTSIDE_ERROR => Some(Outside::Error),
        KNOTWORK_OUTSIDE_CONSTANT => Some(Outside::Constant),
        KNOTWORK_OUTSIDE_POLYNOMIAL => Some(Outside::Polynomial),
        KNOTWORK_OUTSIDE_PERIODIC => Some(Outside::Periodic),
        KNOTWORK_OUTSIDE_ZERO => Some(Outside::Zero),
    })
}

pub(super) fn end(place: impl Into<Place>, code: c_int) -> Result<End> {
    meaning!(place, code, knotwork_end {
        KNOTWORK_LEFT => End::Left,
        KNOTWORK_RIGHT => End::Right,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_extension_is_described_by_the_constant_that_asks_for_it() {
        (1..=6).for_each(|code| assert_eq!(i32::from(super::outside(code).unwrap().unwrap().code()), code));
    }
}
