//! The fitting methods, each in a folder of its own, and the way from a user's data to them.

#![forbid(unsafe_code)]

pub(crate) mod adaptive_knots;
pub(crate) mod automatic_knots;
mod checks;
pub(crate) mod convexity;
mod copies;
mod cubic_interpolant;
mod folding;
pub(crate) mod least_squares;
mod observations;
mod options;
mod outliers;
pub(crate) mod penalised;
pub(crate) mod points;
mod pooling;
mod quantile;
mod report;
mod shape_preserving;
pub(crate) mod smoothing;
mod units;

pub use options::{Correlation, Curvature, End, EndCondition, Fit, Method, Monotone, Smoothing};

use crate::error::{Cause, Error, Result};
use crate::host::with_default_arithmetic;
use crate::spline::{MAX_KNOTS, Spline};
use crate::{memory, parallel};
use observations::{EXACT, Observations};

impl Fit<'_> {
    /// Fits one spline. x may be unsorted and tied.
    ///
    /// `sigma` is each point's standard deviation. None means equal and unknown, and an infinite
    /// sigma switches its point off, whatever its x and y. A sigma of 0 pins the curve to its point.
    pub fn fit(&self, x: &[f64], y: &[f64], sigma: Option<&[f64]>) -> Result<Spline> {
        Ok(self.fit_columns(x, y, 1, sigma)?.swap_remove(0))
    }

    /// Fits one spline to each of `columns` columns, which lie end to end in `y`. The results are
    /// those of separate fits, unless they [share their knots](Self::shared_knots), but work that does not depend on y is done once.
    ///
    /// ```
    /// let (x, y) = ([0.0, 1.0, 2.0], [0.0, 1.0, 2.0, /* next column */ 5.0, 3.0, 1.0]);
    /// let lines = knotwork::Fit::new().fit_columns(&x, &y, 2, None)?;
    /// assert!((lines[1].value(0.5)? - 4.0).abs() < 1e-12);
    /// # Ok::<(), knotwork::Error>(())
    /// ```
    pub fn fit_columns(&self, x: &[f64], y: &[f64], columns: usize, sigma: Option<&[f64]>) -> Result<Vec<Spline>> {
        with_default_arithmetic(|| {
            self.check(sigma.is_some())?;
            check_lengths(x.len(), y.len(), columns, sigma.map(<[f64]>::len))?;
            let in_place = match (self.method, sigma) {
                (Method::ShapePreserving, None) => shape_preserving::fit_in_place(self, x, y)?,
                (Method::Interpolation, None) if self.period.is_none() => cubic_interpolant::fit(self, x, y, None)?,
                _ => None,
            };
            if let Some(splines) = in_place {
                return Ok(splines);
            }
            let data = Observations::new(x, sigma, self.period, self.domain.map(|domain| domain.0))?;
            if data.x.is_empty() {
                return Err(Cause::TooFewPoints { found: 0, needed: 2 }.into());
            }
            // With sigma an interpolant has standard errors, which least squares provides.
            if sigma.is_none()
                && let Some(splines) = cubic_interpolant::fit(self, &data.x, y, Some(&data))?
            {
                return Ok(splines);
            }
            let starts = memory::collect((0..columns).map(|column| column * x.len()))?;
            let splines = match self.method {
                Method::Smoothing if self.robust => {
                    self.each_column(&starts, |start| self.fit_robustly(&data, y, start))
                }
                Method::Smoothing => smoothing::columns::fit(self, &data, y, &starts),
                Method::ShapePreserving => shape_preserving::fit(self, &data, y, &starts),
                Method::AutomaticKnots => automatic_knots::columns::fit(&self.lowered_for(&data), &data, y, &starts),
                Method::AdaptiveKnots => adaptive_knots::columns::fit(&self.lowered_for(&data), &data, y, &starts),
                Method::LeastSquares => least_squares::columns::fit(self, &data, y, &starts),
                Method::Interpolation => least_squares::columns::fit(&self.lowered_for(&data), &data, y, &starts),
            }?;
            for (spline, &start) in splines.iter().zip(&starts) {
                check_exact_points(spline, &data, &y[start..])?;
            }
            Ok(splines)
        })
    }

    fn fit_robustly(&self, data: &Observations, y: &[f64], start: usize) -> Result<Spline> {
        /// In standard deviations. One good point in 16,000 lies further out.
        const USUAL_THRESHOLD: f64 = 4.0;
        let threshold = self.outlier_threshold.unwrap_or(USUAL_THRESHOLD);
        let rest = data.without(&outliers::find(data, &data.unscaled_column(y, start)?.0, threshold)?)?;
        let smoothing = match self.smoothing {
            Smoothing::DegreesOfFreedom(target) if target <= data.sites().count() as f64 => {
                Smoothing::DegreesOfFreedom(target.min(rest.sites().count() as f64))
            }
            rule => rule,
        };
        Ok(smoothing::columns::fit(&Self { smoothing, ..*self }, &rest, y, &[start])?.swap_remove(0))
    }

    /// Lowers the default degree to that of the polynomial which so few points and conditions determine.
    fn lowered_for(&self, data: &Observations) -> Self {
        let known = data.sites().take(self.degree + 1).count().max(2) + self.end_conditions.len();
        let highest = self.end_conditions.iter().map(|condition| condition.derivative + 1).max().unwrap_or(0);
        let stays = self.insists_on_degree || self.period.is_some() || !self.knots.is_empty();
        Self { degree: if stays { self.degree } else { self.degree.min((known - 1).max(highest)) }, ..*self }
    }

    fn each_column(&self, columns: &[usize], fit: impl Fn(usize) -> Result<Spline> + Sync) -> Result<Vec<Spline>> {
        let mut splines = memory::filled(Spline { words: Vec::new() }, columns.len())?;
        parallel::try_for_each(splines.iter_mut().zip(columns), self.threads, |(spline, &column)| {
            fit(column).map(|fitted| *spline = fitted)
        })?;
        Ok(splines)
    }

    fn domain_of(&self, data: &Observations) -> Result<(f64, f64)> {
        if let Some((start, length)) = data.period {
            return Ok((start, start + length));
        }
        let last = data.x.len() - 1;
        let (lower, upper) = self.domain.unwrap_or((data.x[0], data.x[last]));
        if let Some(point) = [0, last].into_iter().find(|&point| !(lower..=upper).contains(&data.x[point])) {
            return Err(
                Cause::Outside { place: ("x", data.origin(point)).into(), value: data.x[point], lower, upper }.into()
            );
        }
        if lower == upper {
            return Err(Cause::TooFewPoints { found: 1, needed: 2 }.into());
        }
        Ok((lower, upper))
    }
}

/// A fit can be unable to pass through every point whose sigma is 0.
fn check_exact_points(spline: &Spline, data: &Observations, y: &[f64]) -> Result<()> {
    /// Relative to the spline's largest coefficient.
    const ROUNDING: f64 = 1e-8;
    if !data.variances.contains(&EXACT) {
        return Ok(());
    }
    let size = spline.coefficients().iter().fold(0.0, |size: f64, coefficient| size.max(coefficient.abs()));
    for point in (0..data.x.len()).filter(|&point| data.variances[point] == EXACT) {
        let index = data.origin(point);
        if (spline.value(data.x[point])? - y[index]).abs() > ROUNDING * size {
            return Err(Error::value(("sigma", index), 0.0, "pins a point that this fit cannot pass through"));
        }
    }
    Ok(())
}

fn check_lengths(points: usize, values: usize, columns: usize, sigmas: Option<usize>) -> Result<()> {
    if points > MAX_KNOTS {
        return Err(Error::count("the number of points", points, "is above the limit of 1e9"));
    }
    if columns == 0 {
        return Err(Error::count("columns", 0, "is not positive"));
    }
    if points.checked_mul(columns) != Some(values) {
        return Err(Error::count("the length of y", values, "is not that of x times the number of columns"));
    }
    match sigmas {
        Some(sigmas) if sigmas != points => Err(Error::count("the length of sigma", sigmas, "differs from that of x")),
        _ => Ok(()),
    }
}
