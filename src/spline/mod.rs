//! What a spline is: knots, basis, evaluation, calculus and roots.

#![forbid(unsafe_code)]

mod assembly;
pub(crate) mod basis;
pub(crate) mod bezier;
pub(crate) mod borrowed;
mod calculus;
mod evaluate;
pub(crate) mod fourier;
mod grid;
mod header;
pub(crate) mod insertion;
mod integrate;
pub(crate) mod knots;
pub(crate) mod local;
pub(crate) mod point;
pub(crate) mod polynomial;
pub(crate) mod power_form;
mod roots;
mod storage;
pub(crate) mod sweep;
mod table;
pub(crate) mod uncertainty;
pub(crate) mod zeros;

pub(crate) use assembly::{CubicDraft, Description, Parts, Sections};
pub(crate) use header::block_len;
pub use roots::Extremum;
pub(crate) use storage::{MAX_KNOTS, View};

use crate::column::Column;
use crate::error::{Error, Result};
use crate::host::{allows_rounding, with_default_arithmetic};
use crate::memory;
use crate::order::MAX_DEGREE;
use crate::simd::Extent;
use point::{Block, FEW_POINTS};
use std::fmt;

/// What a spline does beyond its interval, alike for values, derivatives and integrals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// Follows the tangent at the nearer end.
    #[default]
    Linear,
    /// Fails with [`ErrorKind::OutsideDomain`](crate::ErrorKind::OutsideDomain).
    Error,
    /// Keeps the value at the nearer end.
    Constant,
    /// Continues the first or last piece.
    Polynomial,
    /// Repeats the spline, with its interval as the period.
    Periodic,
    /// Is zero.
    Zero,
}

impl Outside {
    /// Its number in a spline's block, and in the C interface.
    pub(crate) const fn code(self) -> u8 {
        match self {
            Self::Linear => 1,
            Self::Error => 2,
            Self::Constant => 3,
            Self::Polynomial => 4,
            Self::Periodic => 5,
            Self::Zero => 6,
        }
    }

    #[inline]
    pub(crate) fn from_code(code: i32) -> Option<Self> {
        let all = [Self::Linear, Self::Error, Self::Constant, Self::Polynomial, Self::Periodic, Self::Zero];
        all.into_iter().find(|outside| i32::from(outside.code()) == code)
    }

    /// How many terms of Taylor's series at the nearer end are followed.
    fn kept_terms(self, order: usize) -> usize {
        match self {
            Self::Zero => 0,
            Self::Constant => 1,
            Self::Linear => order.min(2),
            Self::Polynomial | Self::Error | Self::Periodic => order,
        }
    }
}

/// How a fit came out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The sum of `((y - s(x)) / sigma)^2` over the points that were used, with any correlation taken out.
    pub residual: f64,
    /// The weight on roughness, in the data's units: 0 if there is none, and at most `f64::MAX`.
    pub penalty: f64,
    /// The trace of the matrix that takes the data to the fitted values.
    pub degrees_of_freedom: f64,
    /// The noise's standard deviation, in units of sigma if that was given; 0 if nothing is left to
    /// estimate it from. It is `sqrt(residual / (points - degrees_of_freedom))` unless that would mislead.
    pub noise: f64,
    /// The correlation of the noise that the fit allowed for, given or estimated.
    pub correlation: f64,
    /// The number of points that were used.
    pub points: usize,
    /// The number of further points that a robust fit rejected.
    pub outliers: usize,
}

/// A piecewise polynomial, made by a [`Fit`](crate::Fit) or from B-spline coefficients. Immutable.
#[derive(Clone)]
pub struct Spline {
    pub(crate) words: Vec<f64>,
}

impl Spline {
    /// Imports the `(t, c, k)` form of SMOOT, TG03A, FITPACK and SciPy. It extends
    /// linearly, unless [`with_outside`](Self::with_outside) follows. Coefficients beyond the `knots.len() - degree - 1` that count are ignored, since FITPACK pads them.
    ///
    /// ```
    /// let hat = knotwork::Spline::from_bspline(1, &[0.0, 0.0, 1.0, 2.0, 2.0], &[0.0, 4.0, 0.0])?;
    /// assert_eq!(hat.value(0.5)?, 2.0);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub fn from_bspline(degree: usize, knots: &[f64], coefficients: &[f64]) -> Result<Self> {
        Self::import(degree, knots, coefficients, Outside::default())
    }

    pub(crate) fn import(degree: usize, knots: &[f64], coefficients: &[f64], outside: Outside) -> Result<Self> {
        if degree > MAX_DEGREE {
            return Err(Error::count("degree", degree, "is above the limit of 25"));
        }
        if knots.len() > MAX_KNOTS {
            return Err(Error::count("the number of knots", knots.len(), "is above the limit of 1e9"));
        }
        if knots.len() < 2 * (degree + 1) {
            return Err(Error::count("the number of knots", knots.len(), "is less than 2 * (degree + 1)"));
        }
        let count = knots.len() - degree - 1;
        if !(count..=knots.len()).contains(&coefficients.len()) {
            return Err(Error::count(
                "the number of coefficients",
                coefficients.len(),
                "is not that of the knots less degree + 1",
            ));
        }
        with_default_arithmetic(|| {
            let coefficients = &coefficients[..count];
            knots::check_knots(knots, 0..knots.len())?;
            Extent::of("coefficients", Column::Double(coefficients))?;
            if knots[degree] == knots[count] {
                return Err(Error::value(("knots", count), knots[count], "leaves the spline's interval empty"));
            }
            Parts::bare(knots, coefficients, outside).assemble()
        })
    }

    fn view(&self) -> View<'_> {
        View::new(&self.words)
    }

    fn with_view<T>(&self, work: impl FnOnce(View) -> T) -> T {
        with_default_arithmetic(|| work(self.view()))
    }

    /// The degree of the pieces.
    pub fn degree(&self) -> usize {
        self.view().table.order - 1
    }

    /// The whole knot vector, `degree + 1` longer than the coefficients.
    pub fn knots(&self) -> &[f64] {
        self.view().knots
    }

    /// The coefficients of the normalised B-splines.
    pub fn coefficients(&self) -> &[f64] {
        self.view().coefficients
    }

    /// The ends of the spline's interval. Both belong to it.
    pub fn domain(&self) -> (f64, f64) {
        self.view().table.domain()
    }

    /// What the spline does beyond its interval.
    pub fn outside(&self) -> Outside {
        self.view().outside
    }

    /// A copy that behaves differently beyond its interval.
    pub fn with_outside(&self, outside: Outside) -> Result<Self> {
        self.with_view(|view| view.with_outside(outside))
    }

    /// How the fit came out. None for an imported spline.
    pub fn report(&self) -> Option<Report> {
        self.view().report()
    }

    /// For each point that the fit was given, whether it was left out as an outlier. Empty unless the spline is a fit.
    pub fn outliers(&self) -> Result<Vec<bool>> {
        self.view().outliers()
    }

    /// The leverage of each point: how much its fitted value follows its own y. `x` and `sigma` are
    /// those that the fit was given.
    pub fn leverages(&self, x: &[f64], sigma: Option<&[f64]>) -> Result<Vec<f64>> {
        self.with_view(|view| view.leverages(x, sigma))
    }

    /// A derivative as a spline, or for a negative `order` the antiderivative that is 0 at the lower end.
    ///
    /// Beyond the interval it is that of this spline's extension. Where no extension can be, as for
    /// the antiderivative of a tangent, it is not defined there.
    ///
    /// ```
    /// let hat = knotwork::Spline::from_bspline(1, &[0.0, 0.0, 1.0, 2.0, 2.0], &[0.0, 1.0, 0.0])?;
    /// let lower_quartile = hat.derivative(-1)?.roots(0.25)?[0];
    /// assert!((lower_quartile - 0.5f64.sqrt()).abs() < 1e-15);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub fn derivative(&self, order: i32) -> Result<Self> {
        self.with_view(|view| view.derivative(order))
    }

    /// The value at one point. [`evaluate`](Self::evaluate) is faster for many.
    #[inline]
    pub fn value(&self, x: f64) -> Result<f64> {
        if allows_rounding()
            && let Some(value) = Block::new(&self.words).and_then(|block| block.at(0, x))
        {
            return Ok(value);
        }
        let mut value = [0.0];
        self.evaluate_into(0, &[x], &mut value, 1)?;
        Ok(value[0])
    }

    /// A derivative (0 for the values) at points in any order. At a knot it is the limit from the
    /// right, except at the upper end.
    pub fn evaluate(&self, derivative: usize, x: &[f64]) -> Result<Vec<f64>> {
        let mut out = memory::zeros(x.len())?;
        self.evaluate_into(derivative, x, &mut out, 1)?;
        Ok(out)
    }

    /// Like [`evaluate`](Self::evaluate), into a slice as long as `x`, on up to `threads` threads.
    /// The results do not depend on their number.
    pub fn evaluate_into(&self, derivative: usize, x: &[f64], out: &mut [f64], threads: usize) -> Result<()> {
        if out.len() != x.len() {
            return Err(Error::count("the length of out", out.len(), "differs from that of x"));
        }
        let is_few = x.len() <= FEW_POINTS && allows_rounding();
        if is_few && Block::new(&self.words).is_some_and(|block| block.at_each(derivative, x.iter().copied(), out)) {
            return Ok(());
        }
        self.with_view(|view| view.evaluate(derivative, x, out, threads))
    }

    /// The standard errors of a derivative (0 for the values), from the fit's full covariance.
    ///
    /// ```
    /// # use knotwork::{Fit, Smoothing};
    /// // The mean of four points with sigma = 1 has a standard error of 1/2.
    /// let (x, y) = ([0.0, 1.0, 2.0, 3.0], [1.0, 3.0, 2.0, 4.0]);
    /// let line = Fit::new().smoothing(Smoothing::DegreesOfFreedom(2.0)).fit(&x, &y, Some(&[1.0; 4]))?;
    /// assert!((line.standard_errors(0, &[1.5])?[0] - 0.5).abs() < 1e-9);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub fn standard_errors(&self, derivative: usize, x: &[f64]) -> Result<Vec<f64>> {
        let mut out = memory::zeros(x.len())?;
        self.with_view(|view| view.standard_errors(derivative, x, &mut out))?;
        Ok(out)
    }

    /// The integral between two limits. It changes sign with their order.
    pub fn integral(&self, from: f64, to: f64) -> Result<f64> {
        self.with_view(|view| view.integral(from, to))
    }

    /// The standard error of [`integral`](Self::integral).
    pub fn integral_error(&self, from: f64, to: f64) -> Result<f64> {
        self.with_view(|view| view.integral_error(from, to))
    }

    /// Every point of the interval where the spline equals `level`, once and in increasing order.
    /// Where it equals `level` for a stretch, the two ends of that.
    ///
    /// ```
    /// let hat = knotwork::Spline::from_bspline(1, &[0.0, 0.0, 1.0, 2.0, 2.0], &[0.0, 4.0, 0.0])?;
    /// assert_eq!(hat.roots(2.0)?, [0.5, 1.5]);
    /// assert_eq!(hat.roots(4.0)?, [1.0]);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub fn roots(&self, level: f64) -> Result<Vec<f64>> {
        self.with_view(|view| view.roots(level))
    }

    /// Every point inside the interval where the slope changes sign, in increasing order.
    pub fn extrema(&self) -> Result<Vec<Extremum>> {
        self.with_view(|view| view.extrema())
    }
}

impl fmt::Debug for Spline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Spline")
            .field("degree", &self.degree())
            .field("domain", &self.domain())
            .field("knots", &self.knots().len())
            .field("report", &self.report())
            .finish()
    }
}
