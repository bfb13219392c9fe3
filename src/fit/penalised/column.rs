//! One column of y on its way to a spline with few knots, whichever way those are placed.

use super::Layout;
use crate::error::{ErrorKind, Result};
use crate::fit::least_squares::{self, check_growth};
use crate::fit::observations::{EXACT, Observations, Sites};
use crate::fit::points::Partition;
use crate::fit::pooling::{Pooled, tempered};
use crate::fit::report::Figures;
use crate::fit::smoothing::Series;
use crate::fit::units::Units;
use crate::fit::{Fit, Method, Smoothing};
use crate::linalg::Factor;
use crate::memory;
use crate::spline::Spline;
use crate::spline::uncertainty::{Covariance, Source};

/// A noise below so many times the data's rounding variance could not be told from the fit's own errors.
const LEAST_NOISE: f64 = 1e6;

pub(crate) struct PooledColumn<'a> {
    pub options: &'a Fit<'a>,
    data: &'a Observations,
    y: &'a [f64],
    start: usize,
    pub pooled: Pooled<'a>,
    pub units: Units,
}

/// A spline in a column's scaled units, fitted with the weights times `weight_unit`.
pub(crate) struct Fitted<'a> {
    pub partition: &'a Partition,
    pub layout: &'a Layout,
    pub coefficients: &'a [f64],
    /// Of the pooled points.
    pub residual: f64,
    pub weight_unit: f64,
    /// The factor of the least-squares problem.
    pub unpenalised: &'a Factor,
    /// The weight on the jumps' squares, and the factor with them.
    pub penalty: Option<(f64, &'a Factor)>,
}

impl<'a> PooledColumn<'a> {
    pub(crate) fn new(
        options: &'a Fit<'a>,
        data: &'a Observations,
        sites: &'a Sites,
        y: &'a [f64],
        start: usize,
    ) -> Result<Self> {
        let (values, units) = data.column(y, start)?;
        Ok(Self { options, data, y, start, pooled: Pooled::new(data, sites, &values)?, units })
    }

    /// The caller's own, but for those of exact points, which are raised as far as a fit in B-splines needs.
    pub(crate) fn own_variances(&self) -> Result<Vec<f64>> {
        let mut variances = tempered(&self.pooled.variances)?.0;
        let pairs = variances.iter_mut().zip(&self.pooled.variances);
        pairs.filter(|(_, own)| **own > EXACT).for_each(|(variance, own)| *variance = *own);
        Ok(variances)
    }

    /// The scaled variance, as given or estimated. None if there are too few points to tell.
    pub(crate) fn noise(&self) -> Result<Option<f64>> {
        if self.options.smoothing == Smoothing::KnownNoise {
            return Ok(Some(self.units.known_variance(self.pooled.tally)));
        }
        Series::new(2, &self.pooled).noise()
    }

    /// The scaled variance that a spline's report gives, if it gives any.
    pub(crate) fn noise_of(&self, spline: &Spline) -> Option<f64> {
        spline.report().filter(|report| report.noise > 0.0).map(|it| self.units.scaled_residual(it.noise * it.noise))
    }

    /// `noise`, or the least that knots can be chosen for.
    pub(crate) fn discernible(&self, noise: f64) -> f64 {
        noise.max(LEAST_NOISE * self.pooled.tally.rounding / self.pooled.tally.points as f64)
    }

    /// The polynomial, or the interpolant.
    pub(crate) fn by(&self, method: Method) -> Result<Spline> {
        let options = Fit { method, ..*self.options };
        Ok(least_squares::columns::fit(&options, self.data, self.y, &[self.start])?.swap_remove(0))
    }

    /// `noise` is a variance that does not rest on this fit's residual.
    pub(crate) fn spline(&self, fitted: &Fitted, noise: Option<f64>) -> Result<Spline> {
        let Fitted { partition, layout, coefficients, residual, weight_unit, unpenalised, penalty } = *fitted;
        let (units, tally, (penalty, factor)) = (self.units, self.pooled.tally, penalty.unwrap_or((0.0, unpenalised)));
        check_growth(coefficients)?;
        let coefficients = memory::collect(coefficients.iter().map(|&coefficient| units.scaling.undo(coefficient)))?;
        let (inverse, size) = (factor.inverse_band()?, factor.size() as f64);
        let unpenalised_part = size - (partition.starts.len() - 2) as f64;
        let freedom = if penalty > 0.0 { unpenalised.trace_with(&inverse).clamp(unpenalised_part, size) } else { size };
        let estimate = noise.filter(|_| self.options.smoothing == Smoothing::Automatic);
        let own = Figures::new(units, tally, residual / weight_unit + tally.scatter, freedom);
        let penalty = penalty / weight_unit / units.sigma() / units.sigma();
        let figures = Figures { penalty, variance: estimate.or(own.variance), ..own };
        let (band, rows, expansion) =
            (layout.covariance(&inverse, weight_unit)?, factor.rows_over(weight_unit)?, layout.expansion()?);
        let source = Source::Coefficients(Covariance {
            band: &band,
            factor: &rows,
            width: inverse.width(),
            expansion: &expansion,
        });
        self.data.parts((&partition.knots, &coefficients), figures, Some(source), self.options.extension()).assemble()
    }
}

/// None in place of a failure by rounding errors, which is no reason to refuse a fit that only compares itself with this.
pub(crate) fn if_possible<T>(reference: Result<T>) -> Result<Option<T>> {
    match reference {
        Err(error) if error.kind() != ErrorKind::OutOfMemory => Ok(None),
        reference => reference.map(Some),
    }
}

/// The spline, with its errors measured from `reference` if that was possible.
pub(crate) fn measured_from(spline: Spline, reference: Result<Spline>) -> Result<Spline> {
    match if_possible(reference)? {
        Some(reference) => spline.with_reference(&reference),
        None => Ok(spline),
    }
}
