//! Standard errors of a fitted spline's values and derivatives.

use super::filter_errors::FilterErrors;
use super::{Outside, View, basis, knots};
use crate::error::{Cause, Result, representable};
use crate::linalg::Band;
use crate::order::ANY_ORDER;

/// What a fit leaves behind for its standard errors.
#[derive(Clone, Copy)]
pub(crate) struct Uncertainty<'a> {
    /// The standard deviation that a variance of 1 in `source` stands for.
    pub deviation: f64,
    pub source: Source<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The band of the coefficients' covariance, as wide as the order.
    Coefficients(&'a [f64]),
    /// The smoothing problem itself, in the units of the Kalman filter. A periodic one has one more
    /// site than variances, to end the period.
    Smoother { penalty: f64, sites: &'a [f64], variances: &'a [f64] },
}

impl<'a> Uncertainty<'a> {
    fn arrays(&self) -> (f64, [&'a [f64]; 2]) {
        match self.source {
            Source::Coefficients(band) => (0.0, [&[], band]),
            Source::Smoother { penalty, sites, variances } => (penalty, [sites, variances]),
        }
    }

    pub(super) fn stored_len(&self) -> usize {
        3 + self.arrays().1.iter().map(|array| array.len()).sum::<usize>()
    }

    pub(super) fn store(&self, words: &mut Vec<f64>) {
        let (penalty, arrays) = self.arrays();
        words.extend([self.deviation, penalty, arrays[0].len() as f64]);
        arrays.iter().for_each(|array| words.extend(*array));
    }

    fn load(words: &'a [f64]) -> Option<Self> {
        let (&[deviation, penalty, site_count], arrays) = words.split_first_chunk()?;
        let source = match arrays.split_at(site_count as usize) {
            ([], band) => Source::Coefficients(band),
            (sites, variances) => Source::Smoother { penalty, sites, variances },
        };
        Some(Self { deviation, source })
    }
}

/// A derivative at a point, as a combination of the derivatives of the nearest piece.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub x: f64,
    pub derivative: usize,
    /// How far the tangent at `x` is followed beyond the domain.
    pub lever: f64,
}

impl Query {
    /// The weights on a piece's parameters, given those of each derivative with respect to `x / unit`.
    pub(super) fn weights<const LEN: usize>(
        self,
        unit: f64,
        of_derivative: impl Fn(usize) -> [f64; LEN],
    ) -> [f64; LEN] {
        let mut weights = of_derivative(self.derivative);
        if self.lever != 0.0 {
            weights.iter_mut().zip(of_derivative(1)).for_each(|(weight, slope)| *weight += self.lever / unit * slope);
        }
        weights
    }
}

impl View<'_> {
    pub(crate) fn standard_errors(&self, derivative: usize, x: &[f64], out: &mut [f64]) -> Result<()> {
        let Some(Uncertainty { deviation, source }) = Uncertainty::load(self.uncertainty) else {
            let why = "the spline has no standard errors: it was imported, or fitted exactly without sigma";
            return Err(Cause::Unavailable(why).into());
        };
        for (index, &x) in x.iter().enumerate() {
            self.admit(("x", index), x)?;
        }
        // Each source gives a variance for derivatives with respect to `x / unit`, and that unit.
        let mut fill = |variance_of: &mut dyn FnMut(Query) -> (f64, f64)| {
            for (&x, out) in x.iter().zip(&mut *out) {
                *out = self.query(x, derivative).map_or(0.0, |query| {
                    let (variance, unit) = variance_of(query);
                    // Rounding can leave a variance of zero slightly negative; NaN must get through.
                    let error = deviation * if variance < 0.0 { 0.0 } else { variance.sqrt() };
                    (0..derivative).fold(error, |error, _| error / unit)
                });
            }
        };
        match source {
            Source::Coefficients(band) => fill(&mut |query| self.variance_from_band(band, query)),
            Source::Smoother { penalty, sites, variances } => {
                let mut errors = FilterErrors::new(penalty, sites, variances)?;
                fill(&mut |query| errors.variance(query));
            }
        }
        representable(out)
    }

    /// None where the derivative is zero whatever the data.
    fn query(&self, x: f64, derivative: usize) -> Option<Query> {
        let (lower, upper) = self.table.domain();
        let end = x.clamp(lower, upper);
        let (x, lever, highest) = match self.outside {
            Outside::Periodic => (self.wrap(x).0, 0.0, ANY_ORDER),
            Outside::Constant if x != end => (end, 0.0, 0),
            Outside::Linear if x != end => (end, if derivative == 0 { x - end } else { 0.0 }, 1),
            _ => (x, 0.0, ANY_ORDER),
        };
        (derivative <= highest.min(self.table.order - 1)).then_some(Query { x, derivative, lever })
    }

    fn variance_from_band(&self, band: &[f64], query: Query) -> (f64, f64) {
        let order = self.table.order;
        let first = knots::first_active(self.knots, order, query.x);
        let window = basis::window(self.knots, first, order);
        let unit = window[order] - window[order - 1];
        let weights = query.weights(unit, |derivative| basis::derivatives(window, query.x, derivative, unit));
        (Band::quadratic_form(band, order, first, &weights[..order]), unit)
    }
}
