//! Standard errors of a fitted spline's values, derivatives and integrals.

mod covariance;
mod functional;
mod joint;
mod leverage;
mod posterior;
mod query;
mod sparse;
mod stored;
mod sweeps;
mod window;

pub(crate) use covariance::Covariance;
pub(crate) use posterior::{Credence, Posterior};
pub(crate) use sparse::Sparse;
pub(crate) use stored::{Source, Uncertainty};

use super::{Outside, View};
use crate::error::{Cause, Result, representable};
use crate::memory;
use query::{Query, Variance};

/// Over a smaller part of a piece, an integral's variance would cancel, and that of the middle serves.
const SHORTEST_SHARE: f64 = 1e-5;

impl<'a> View<'a> {
    /// With its deviation.
    fn stored_uncertainty(&self) -> Result<(Uncertainty<'a>, f64)> {
        let why = "the spline has no standard errors: it is not a linear fit, or without sigma it leaves nothing to estimate the noise from";
        Uncertainty::load(self.uncertainty())
            .and_then(|stored| Some((stored, stored.deviation?)))
            .ok_or(Cause::Unavailable(why).into())
    }

    fn query(&self, x: f64, derivative: i32) -> Query {
        let ((lower, upper), degree) = (self.table.domain(), self.table.order as i32 - 1);
        let end = x.clamp(lower, upper);
        match self.outside {
            Outside::Periodic => Query { x: self.wrap(x).0, derivative, lever: 0.0, highest: degree },
            outside => {
                let highest = if x == end { degree } else { outside.kept_terms(self.table.order) as i32 - 1 };
                Query { x: end, derivative, lever: x - end, highest }
            }
        }
    }

    /// Sets `out` to the variances' roots, in units of the deviation.
    fn relative_errors(&self, source: Source, derivative: usize, x: &[f64], out: &mut [f64]) -> Result<()> {
        let order = self.table.order;
        out.fill(0.0);
        if derivative >= order {
            return Ok(());
        }
        let query = |index: usize| (self.query(x[index], derivative as i32), index);
        let mut store = |index: usize, variance: Variance| {
            out[index] = (0..derivative).fold(root(variance.value), |error, _| error / variance.unit);
        };
        match source {
            Source::Coefficients(covariance) => {
                (0..x.len()).for_each(|index| store(index, covariance.variance(self.knots, order, query(index).0)));
                Ok(())
            }
            Source::Smoother(posterior) => {
                let mut queries = memory::collect((0..x.len()).map(query))?;
                // Where the caller has made the curve level, its derivatives are 0 whatever the data.
                queries.retain(|(query, _)| query.extrapolates() || query.derivative <= query.highest);
                queries.sort_unstable_by(|a, b| a.0.x.total_cmp(&b.0.x));
                let freedom = self.report().map_or(0.0, |report| report.degrees_of_freedom);
                posterior.thinned(order / 2, derivative).variances(order / 2, freedom, &mut queries, &mut store)
            }
        }
    }

    /// Beyond its interval, a smoothing spline's best guess is its Taylor polynomial of degree
    /// `m - 1`. This is how far the chosen extension is from that.
    fn departure(&self, query: Query) -> Result<f64> {
        let (guessed, mut total) = (self.table.order / 2, 0.0);
        if query.extrapolates() {
            for (derivative, factor) in query.terms(self.table.order as i32 - 1, 1.0) {
                let sign = f64::from(derivative as i32 <= query.highest) - f64::from(derivative < guessed);
                if sign != 0.0 {
                    let mut value = [0.0];
                    self.evaluate(derivative, &[query.x], &mut value, 1)?;
                    total += sign * factor * value[0];
                }
            }
        }
        Ok(total)
    }

    fn reference(&self, uncertainty: Uncertainty<'a>) -> Result<Option<crate::Spline>> {
        (!uncertainty.reference.is_empty())
            .then(|| View::new(uncertainty.reference).with_outside(self.outside))
            .transpose()
    }

    pub(crate) fn standard_errors(&self, derivative: usize, x: &[f64], out: &mut [f64]) -> Result<()> {
        let (uncertainty, deviation) = self.stored_uncertainty()?;
        x.iter().enumerate().try_for_each(|(index, &x)| self.admit(("x", index), x))?;
        if let Some(reference) = self.reference(uncertainty)? {
            let (mut ours, theirs) = (memory::zeros(x.len())?, reference.evaluate(derivative, x)?);
            self.evaluate(derivative, x, &mut ours, 1)?;
            reference.view().standard_errors(derivative, x, out)?;
            (0..x.len()).for_each(|index| out[index] = out[index].hypot(ours[index] - theirs[index]));
            return representable(out);
        }
        self.relative_errors(uncertainty.source, derivative, x, out)?;
        for (&x, error) in x.iter().zip(&mut *out) {
            *error *= deviation;
            if matches!(uncertainty.source, Source::Smoother(_)) && derivative < self.table.order {
                *error = error.hypot(self.departure(self.query(x, derivative as i32))?);
            }
        }
        representable(out)
    }

    pub(crate) fn integral_error(&self, from: f64, to: f64) -> Result<f64> {
        let ((uncertainty, deviation), integral) = (self.stored_uncertainty()?, self.integral(from, to)?);
        let (first, second) = (self.query(from, -1), self.query(to, -1));
        let (left, right) = self.table.bounds(self.table.locate(first.x));
        let error = if let Some(reference) = self.reference(uncertainty)? {
            reference.view().integral_error(from, to)?.hypot(integral - reference.integral(from, to)?)
        } else if (to - from).abs() <= SHORTEST_SHARE * (right - left + first.lever.abs()) {
            let mut error = [0.0];
            self.standard_errors(0, &[from.midpoint(to)], &mut error)?;
            error[0] * (to - from).abs()
        } else {
            let periods = if self.outside == Outside::Periodic { self.wrap(to).1 - self.wrap(from).1 } else { 0.0 };
            let cuts = [(first, -1.0), (second, 1.0), (self.query(self.table.domain().1, -1), periods)];
            let (variance, departure) = match uncertainty.source {
                Source::Coefficients(covariance) => {
                    (covariance.integral_variance(self.knots, self.table.order, cuts)?, 0.0)
                }
                Source::Smoother(posterior) => (
                    posterior.thinned(self.table.order / 2, 0).integral_variance(self.table.order / 2, cuts)?,
                    self.departure(second)? - self.departure(first)?,
                ),
            };
            (deviation * root(variance.value) * variance.unit).hypot(departure)
        };
        representable(&[error]).map(|()| error)
    }
}

/// Rounding can leave a variance of zero slightly negative. NaN must get through.
fn root(variance: f64) -> f64 {
    if variance < 0.0 { 0.0 } else { variance.sqrt() }
}
