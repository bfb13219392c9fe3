//! Which requests make sense, alone and together.

use super::{Correlation, Fit, Method, Smoothing};
use crate::error::{Cause, Error, Result, finite};
use crate::linalg::filter::MAX_STATES;
use crate::order::MAX_DEGREE;
use crate::spline::MAX_KNOTS;

/// Whether two things are both asked for, their names, and after the second the way to get what was wanted.
type Conflict = (bool, &'static str, &'static str);

const SUM_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A lower threshold would trim the scatter that it is measured by, without end.
const LEAST_THRESHOLD: f64 = 2.0;

impl Fit<'_> {
    pub(super) fn check(&self, has_sigma: bool) -> Result<()> {
        self.check_values()?;
        let mut conflicts = self.conflicts_with_method().into_iter().chain(self.conflicts_between_options(has_sigma));
        conflicts
            .find(|conflict| conflict.0)
            .map_or(Ok(()), |(_, first, second)| Err(Cause::Incompatible(first, second).into()))
    }

    fn conflicts_with_method(&self) -> [Conflict; 12] {
        use Method::{AdaptiveKnots, AutomaticKnots, Interpolation, LeastSquares, ShapePreserving};
        let is = |methods: &[Method]| methods.contains(&self.method);
        let suits_knots = matches!(self.smoothing, Smoothing::Residual(_) | Smoothing::KnownNoise)
            && is(&[AutomaticKnots, AdaptiveKnots]);
        let has_rule = self.smoothing != Smoothing::Automatic && !suits_knots;
        let fixes_value = self.end_conditions.iter().any(|condition| condition.derivative == 0);
        let only_smoothing =
            |asked: bool, what| (asked && !is(&[Method::Smoothing]), what, "this method: use the smoothing spline");
        [
            (
                is(&[Method::Smoothing]) && (self.degree.is_multiple_of(2) || self.degree > 2 * MAX_STATES),
                "a degree that is even or above 11",
                "the smoothing spline: use automatic knots",
            ),
            (
                is(&[ShapePreserving]) && self.degree != 3,
                "a degree other than 3",
                "shape-preserving interpolation: use plain interpolation",
            ),
            only_smoothing(has_rule, "this smoothing rule"),
            only_smoothing(self.has_shape(), "a monotone fit, or one of another shape,"),
            only_smoothing(self.robust, "a robust fit"),
            only_smoothing(self.correlation != Correlation::Independent, "correlated noise"),
            (
                !self.knots.is_empty() && !is(&[LeastSquares, Interpolation]),
                "given knots",
                "this method: use least squares or interpolation",
            ),
            (
                !self.end_conditions.is_empty() && is(&[AutomaticKnots, AdaptiveKnots, ShapePreserving]),
                "end conditions",
                "this method: use the smoothing spline, least squares or interpolation",
            ),
            (
                fixes_value && is(&[Interpolation]),
                "an end condition on the value",
                "interpolation: add the point to the data",
            ),
            (
                self.domain.is_some() && !is(&[AutomaticKnots, AdaptiveKnots, LeastSquares]),
                "a given domain",
                "this method: use least squares or automatic knots, or choose what the spline does outside",
            ),
            (
                self.period.is_some() && is(&[AutomaticKnots]),
                "a period",
                "automatic knots: use the smoothing spline, adaptive knots or least squares",
            ),
            (self.shared_knots && !is(&[AdaptiveKnots]), "shared knots", "this method: use adaptive knots"),
        ]
    }

    fn conflicts_between_options(&self, has_sigma: bool) -> [Conflict; 13] {
        let (periodic, correlated) = (self.period.is_some(), self.correlation != Correlation::Independent);
        let higher = || {
            self.end_conditions.iter().filter(|it| self.method == Method::Smoothing && 2 * it.derivative > self.degree)
        };
        let is_one_period = |(lower, upper): (f64, f64)| {
            self.period.is_none_or(|period| (lower + period - upper).abs() <= SUM_ROUNDING * (lower.abs() + period))
        };
        [
            (periodic && self.monotone.is_some(), "a period", "a monotone fit: it would be constant, so drop one"),
            (
                periodic && self.curvature.is_some(),
                "a period",
                "a convex or concave fit: it would be constant, so drop one",
            ),
            (
                periodic && self.nonnegative,
                "a period",
                "a non-negative fit: smooth the square root of y, or interpolate preserving the shape",
            ),
            (periodic && !self.end_conditions.is_empty(), "a period", "end conditions: pin a point with a sigma of 0"),
            (
                !self.domain.is_none_or(is_one_period),
                "a period",
                "a domain of another length: set upper to lower + period",
            ),
            (correlated && periodic, "correlated noise", "a period: fit the cycle without it, and the rest with it"),
            (
                correlated && self.has_shape(),
                "correlated noise",
                "a shape: give the shaped fit the degrees of freedom of the free one",
            ),
            (self.curvature.is_some() && self.degree == 1, "a convex or concave fit", "degree 1: use degree 3"),
            (
                self.robust && matches!(self.smoothing, Smoothing::Residual(_)),
                "a robust fit",
                "a target residual: find the outliers by the default rule, and give them an infinite sigma",
            ),
            (
                !self.robust && self.outlier_threshold.is_some(),
                "an outlier threshold",
                "a fit that is not robust: set robust",
            ),
            (
                self.smoothing == Smoothing::KnownNoise && !has_sigma,
                "the rule for known noise",
                "a missing sigma: give it, or use the default rule",
            ),
            (
                higher().any(|it| it.derivative == self.degree || (it.value != 0.0 && self.degree != 3)),
                "end conditions on so high a derivative",
                "a smoothing spline of this degree: raise the degree, or use least squares",
            ),
            (
                higher().next().is_some() && self.has_shape(),
                "end conditions on so high a derivative",
                "a shape: raise the degree",
            ),
        ]
    }

    fn check_values(&self) -> Result<()> {
        if !(1..=MAX_DEGREE).contains(&self.degree) {
            return Err(Error::count("degree", self.degree, "is not between 1 and 25"));
        }
        if self.knots.len() > MAX_KNOTS {
            return Err(Error::count("the number of knots", self.knots.len(), "is above the limit of 1e9"));
        }
        if let Smoothing::Residual(amount) | Smoothing::Penalty(amount) | Smoothing::DegreesOfFreedom(amount) =
            self.smoothing
            && (amount.is_nan() || amount < 0.0)
        {
            return Err(Error::value("the amount of smoothing", amount, "is negative or not a number"));
        }
        if let Correlation::Given(correlation) = self.correlation
            && finite("correlation", correlation)?.abs() >= 1.0
        {
            return Err(Error::value("correlation", correlation, "is not between -1 and 1"));
        }
        if let Some(threshold) = self.outlier_threshold
            && finite("outlier_threshold", threshold)? < LEAST_THRESHOLD
        {
            return Err(Error::value("outlier_threshold", threshold, "is less than 2"));
        }
        if let Some(period) = self.period
            && finite("period", period)? <= 0.0
        {
            return Err(Error::value("period", period, "is not positive"));
        }
        if let Some((lower, upper)) = self.domain
            && finite("lower", lower)? >= finite("upper", upper)?
        {
            return Err(Error::value("upper", upper, "is not above lower"));
        }
        if self.end_conditions.len() > 2 * (self.degree + 1) {
            return Err(Error::count(
                "the number of end conditions",
                self.end_conditions.len(),
                "is above 2 * (degree + 1)",
            ));
        }
        for (index, condition) in self.end_conditions.iter().enumerate() {
            finite(("the value of end_conditions", index), condition.value)?;
            if condition.derivative > self.degree {
                return Err(Error::count(
                    ("the derivative of end_conditions", index),
                    condition.derivative,
                    "is above the degree",
                ));
            }
        }
        Ok(())
    }
}
