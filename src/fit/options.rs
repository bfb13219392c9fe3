//! What can be asked of a fit, and which requests make sense together.

use crate::error::{Cause, Error, Result, finite};
use crate::order::MAX_DEGREE;
use crate::spline::{MAX_KNOTS, Outside};

/// The kind of spline to fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The cubic smoothing spline: a knot at every point, and a penalty on curvature.
    #[default]
    Smoothing,
    /// Dierckx's spline of any degree, with few knots, placed automatically.
    AutomaticKnots,
    /// Least squares on the given [`knots`](Fit::knots).
    LeastSquares,
    /// Through every point, or the weighted mean of tied points. Not-a-knot unless told otherwise.
    Interpolation,
}

/// How the amount of smoothing is set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Smoothing {
    /// From the data: REML for the smoothing spline; for automatic knots, the residual that the
    /// noise estimated by REML would leave.
    #[default]
    Automatic,
    /// Restricted maximum likelihood.
    Reml,
    /// Generalised cross-validation.
    Gcv,
    /// The smoothest spline whose sum of `((y - s(x)) / sigma)^2` is at most this.
    Residual(f64),
    /// Minimises that sum plus this times the integral of `s''(x)^2`.
    Penalty(f64),
    /// From 2 (a line; 1 if periodic) to the number of distinct x (interpolation).
    DegreesOfFreedom(f64),
}

/// The direction of a monotone fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monotone {
    /// The slope is nowhere negative.
    Increasing,
    /// The slope is nowhere positive.
    Decreasing,
}

/// An end of a spline's interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The lower end.
    Left,
    /// The upper end.
    Right,
}

/// Fixes the value or one derivative at an end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EndCondition {
    /// Where.
    pub end: End,
    /// 0 for the value; at most the degree.
    pub derivative: usize,
    /// What it must equal.
    pub value: f64,
}

/// The settings of a fit. The default is a cubic smoothing spline, smoothed as the data suggest.
///
/// ```
/// use knotwork::{Fit, Method};
///
/// let (x, y) = ([-1.0, 0.0, 1.0, -1.0, 0.0, 1.0], [-0.5, 0.5, 1.5, -1.5, -0.5, 0.5]);
/// let spline = Fit::new().method(Method::LeastSquares).degree(1).knots(&[0.0]).fit(&x, &y, None)?;
/// assert!((spline.value(0.25)? - 0.25).abs() < 1e-14);
/// # Ok::<(), knotwork::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Fit<'a> {
    pub(crate) method: Method,
    pub(crate) degree: usize,
    pub(crate) smoothing: Smoothing,
    pub(crate) knots: &'a [f64],
    pub(crate) end_conditions: &'a [EndCondition],
    pub(crate) domain: Option<(f64, f64)>,
    pub(crate) period: Option<f64>,
    pub(crate) monotone: Option<Monotone>,
    pub(crate) robust: bool,
    pub(crate) outside: Option<Outside>,
    pub(crate) threads: usize,
}

impl Default for Fit<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Fit<'a> {
    /// The default settings.
    pub const fn new() -> Self {
        Self {
            method: Method::Smoothing,
            degree: 3,
            smoothing: Smoothing::Automatic,
            knots: &[],
            end_conditions: &[],
            domain: None,
            period: None,
            monotone: None,
            robust: false,
            outside: None,
            threads: 1,
        }
    }

    /// The kind of spline.
    pub const fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// From 1 to [`MAX_DEGREE`]; 3 by default, and always for the smoothing spline.
    pub const fn degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// Any rule for the smoothing spline; [`Smoothing::Residual`] for automatic knots.
    pub const fn smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// The interior knots for least squares or interpolation, in order. Each repeat of a knot gives
    /// up the continuity of one more derivative.
    pub const fn knots(self, knots: &'a [f64]) -> Self {
        Self { knots, ..self }
    }

    /// Conditions that least squares or interpolation must meet exactly.
    pub const fn end_conditions(self, end_conditions: &'a [EndCondition]) -> Self {
        Self { end_conditions, ..self }
    }

    /// The spline's interval, for least squares or automatic knots. By default the range of x.
    pub const fn domain(self, lower: f64, upper: f64) -> Self {
        Self { domain: Some((lower, upper)), ..self }
    }

    /// Makes the smoothing spline periodic. x may cover any number of periods.
    pub const fn period(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Makes the smoothing spline monotone everywhere.
    pub const fn monotone(self, direction: Monotone) -> Self {
        Self { monotone: Some(direction), ..self }
    }

    /// Makes the smoothing spline find outliers and leave them out.
    pub const fn robust(self, robust: bool) -> Self {
        Self { robust, ..self }
    }

    /// What the spline does beyond its interval: by default linear, or periodic for a periodic fit.
    pub const fn outside(self, outside: Outside) -> Self {
        Self { outside: Some(outside), ..self }
    }

    /// Lets [`fit_columns`](Self::fit_columns) use up to this many threads. The results do not
    /// depend on their number.
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn extension(&self) -> Outside {
        self.outside.unwrap_or(if self.period.is_some() { Outside::Periodic } else { Outside::Linear })
    }

    pub(super) fn check(&self) -> Result<()> {
        self.check_values()?;
        let (smooths, places_knots) = (self.method == Method::Smoothing, self.method == Method::AutomaticKnots);
        let method = match self.method {
            Method::Smoothing => "the smoothing spline",
            Method::AutomaticKnots => "automatic knots",
            Method::LeastSquares => "least squares",
            Method::Interpolation => "interpolation",
        };
        let (interpolates, by_residual) =
            (self.method == Method::Interpolation, matches!(self.smoothing, Smoothing::Residual(_)));
        let rule_applies = smooths || self.smoothing == Smoothing::Automatic || (places_knots && by_residual);
        let fixes_value = self.end_conditions.iter().any(|condition| condition.derivative == 0);
        let conflicts = [
            (smooths && self.degree != 3, "a degree other than 3", method),
            (!rule_applies, "this smoothing rule", method),
            ((smooths || places_knots) && !self.knots.is_empty(), "given knots", method),
            ((smooths || places_knots) && !self.end_conditions.is_empty(), "end conditions", method),
            (interpolates && fixes_value, "an end condition on the value", method),
            ((smooths || interpolates) && self.domain.is_some(), "a given domain", method),
            (!smooths && self.period.is_some(), "a period", method),
            (!smooths && self.monotone.is_some(), "a monotone fit", method),
            (!smooths && self.robust, "a robust fit", method),
            (self.period.is_some() && self.monotone.is_some(), "a period", "a monotone fit"),
            (self.robust && by_residual, "a robust fit", "a target residual"),
        ];
        conflicts
            .iter()
            .find(|conflict| conflict.0)
            .map_or(Ok(()), |&(_, first, second)| Err(Cause::Incompatible(first, second).into()))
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
