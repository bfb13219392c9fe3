//! What can be asked of a fit.

use crate::spline::Outside;

/// The kind of spline to fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The smoothing spline: a knot at every point, and a penalty on derivative `(degree + 1) / 2`.
    #[default]
    Smoothing,
    /// Dierckx's spline of 1975, of any degree, with few knots at even steps through the points.
    AutomaticKnots,
    /// Least squares on the given [`knots`](Fit::knots).
    LeastSquares,
    /// Through every point, or the weighted mean of tied points. Not-a-knot unless told otherwise.
    Interpolation,
    /// The same, with no overshoot and no extremum that the data lack. It is cubic, with a continuous slope.
    ShapePreserving,
    /// A spline of any degree with few knots, placed where the residuals are, as FITPACK's CURFIT does.
    AdaptiveKnots,
}

/// How the amount of smoothing is set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Smoothing {
    /// From the data: it estimates the noise, and then smooths as [`KnownNoise`](Self::KnownNoise)
    /// does. Like REML and GCV, it ignores the scale of sigma.
    #[default]
    Automatic,
    /// Restricted maximum likelihood.
    Reml,
    /// Generalised cross-validation.
    Gcv,
    /// The smoothest spline whose sum of `((y - s(x)) / sigma)^2` is at most this.
    Residual(f64),
    /// Minimises that sum plus this times the integral of the square of derivative `(degree + 1) / 2`.
    Penalty(f64),
    /// From `(degree + 1) / 2` (1 if periodic) to the number of distinct x (interpolation).
    DegreesOfFreedom(f64),
    /// From the data, with sigma taken as the true standard deviation.
    KnownNoise,
}

impl Smoothing {
    pub(crate) fn is_from_the_data(self) -> bool {
        matches!(self, Self::Automatic | Self::Reml | Self::Gcv | Self::KnownNoise)
    }
}

/// How the noise of neighbouring points is related.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Correlation {
    /// Not at all.
    #[default]
    Independent,
    /// First-order autoregressive, with this correlation, between -1 and 1, across the median gap in x.
    Given(f64),
    /// The same, with the correlation estimated from the data.
    Estimated,
}

/// The direction of a monotone fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monotone {
    /// The slope is nowhere negative.
    Increasing,
    /// The slope is nowhere positive.
    Decreasing,
}

/// The way that a fit bends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curvature {
    /// The second derivative is nowhere negative.
    Convex,
    /// The second derivative is nowhere positive.
    Concave,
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
    /// Whether the caller asked for that degree.
    pub(crate) insists_on_degree: bool,
    pub(crate) smoothing: Smoothing,
    pub(crate) knots: &'a [f64],
    pub(crate) end_conditions: &'a [EndCondition],
    pub(crate) domain: Option<(f64, f64)>,
    pub(crate) period: Option<f64>,
    pub(crate) monotone: Option<Monotone>,
    pub(crate) curvature: Option<Curvature>,
    pub(crate) nonnegative: bool,
    pub(crate) robust: bool,
    pub(crate) outlier_threshold: Option<f64>,
    pub(crate) correlation: Correlation,
    pub(crate) outside: Option<Outside>,
    pub(crate) shared_knots: bool,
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
            insists_on_degree: false,
            smoothing: Smoothing::Automatic,
            knots: &[],
            end_conditions: &[],
            domain: None,
            period: None,
            monotone: None,
            curvature: None,
            nonnegative: false,
            robust: false,
            outlier_threshold: None,
            correlation: Correlation::Independent,
            outside: None,
            shared_knots: false,
            threads: 1,
        }
    }

    /// The kind of spline.
    pub const fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// From 1 to [`MAX_DEGREE`](crate::MAX_DEGREE), and for the smoothing spline odd and at most 11.
    /// By default 3, or as much as two or three points allow interpolation, and automatic or adaptive knots.
    pub const fn degree(self, degree: usize) -> Self {
        Self { degree, insists_on_degree: true, ..self }
    }

    /// Any rule for the smoothing spline. Automatic and adaptive knots take the default, a residual or known noise.
    pub const fn smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// The interior knots for least squares or interpolation, in order. Each repeat of a knot gives
    /// up the continuity of one more derivative.
    pub const fn knots(self, knots: &'a [f64]) -> Self {
        Self { knots, ..self }
    }

    /// Conditions that the smoothing spline, least squares or interpolation must meet exactly.
    pub const fn end_conditions(self, end_conditions: &'a [EndCondition]) -> Self {
        Self { end_conditions, ..self }
    }

    /// The spline's interval, for least squares, automatic knots or adaptive knots. By default the range of x.
    pub const fn domain(self, lower: f64, upper: f64) -> Self {
        Self { domain: Some((lower, upper)), ..self }
    }

    /// Makes the spline periodic, by any method but automatic knots. x may cover any number of periods.
    pub const fn period(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Makes the smoothing spline monotone everywhere.
    pub const fn monotone(self, direction: Monotone) -> Self {
        Self { monotone: Some(direction), ..self }
    }

    /// Makes the smoothing spline convex or concave everywhere.
    pub const fn curvature(self, curvature: Curvature) -> Self {
        Self { curvature: Some(curvature), ..self }
    }

    /// Keeps the smoothing spline from going below zero anywhere.
    ///
    /// ```
    /// use knotwork::{Curvature, Fit};
    ///
    /// let (x, y) = ([0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [9.0, 3.1, 0.4, -0.2, 0.1, -0.1]);
    /// let decay = Fit::new().nonnegative(true).curvature(Curvature::Convex).fit(&x, &y, None)?;
    /// assert!(decay.roots(-1e-9)?.is_empty());
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub const fn nonnegative(self, nonnegative: bool) -> Self {
        Self { nonnegative, ..self }
    }

    /// Makes the smoothing spline find outliers and leave them out.
    pub const fn robust(self, robust: bool) -> Self {
        Self { robust, ..self }
    }

    /// How many standard deviations out a robust fit takes a point for an outlier: at least 2, and 4 by default.
    pub const fn outlier_threshold(self, threshold: f64) -> Self {
        Self { outlier_threshold: Some(threshold), ..self }
    }

    /// Makes the smoothing spline and its standard errors allow for correlated noise.
    pub const fn correlation(self, correlation: Correlation) -> Self {
        Self { correlation, ..self }
    }

    /// What the spline does beyond its interval: by default linear, or periodic for a periodic fit.
    /// A non-negative fit stays constant, and if it is also convex or concave, is not defined there.
    pub const fn outside(self, outside: Outside) -> Self {
        Self { outside: Some(outside), ..self }
    }

    /// Gives all columns the same adaptive knots, as the coordinates of a curve need. A target is then for the
    /// sum of their residuals. With a period, the curve is closed.
    ///
    /// ```
    /// use knotwork::{Fit, Method, Smoothing};
    ///
    /// let angles: Vec<f64> = (0..60).map(|i| std::f64::consts::TAU * f64::from(i) / 60.0).collect();
    /// let points: Vec<f64> = angles.iter().map(|u| u.cos()).chain(angles.iter().map(|u| u.sin())).collect();
    /// let fit = Fit::new().method(Method::AdaptiveKnots).smoothing(Smoothing::Residual(1e-6)).shared_knots(true);
    /// let circle = fit.period(std::f64::consts::TAU).fit_columns(&angles, &points, 2, None)?;
    /// assert_eq!(circle[0].knots(), circle[1].knots());
    /// assert!((circle[0].value(1.0)?.hypot(circle[1].value(1.0)?) - 1.0).abs() < 1e-3);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub const fn shared_knots(self, shared_knots: bool) -> Self {
        Self { shared_knots, ..self }
    }

    /// Lets [`fit_columns`](Self::fit_columns) use up to this many threads. The results do not
    /// depend on their number.
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn extension(&self) -> Outside {
        self.outside.unwrap_or(match (self.period, self.nonnegative, self.curvature) {
            (Some(_), ..) => Outside::Periodic,
            (_, true, None) => Outside::Constant,
            (_, true, Some(_)) => Outside::Error,
            _ => Outside::Linear,
        })
    }

    pub(crate) fn has_shape(&self) -> bool {
        self.monotone.is_some() || self.curvature.is_some() || self.nonnegative
    }
}
