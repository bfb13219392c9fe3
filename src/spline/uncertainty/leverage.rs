//! A point's leverage is the posterior variance of its fitted value, over its own variance.

use super::{Credence, Posterior, Source, Sparse, Uncertainty};
use crate::error::{Cause, Error, Result, representable};
use crate::memory;
use crate::spline::View;

impl View<'_> {
    pub(crate) fn leverages(&self, x: &[f64], sigma: Option<&[f64]>) -> Result<Vec<f64>> {
        let (report, outliers) =
            (self.report().ok_or(Cause::Unavailable("the spline is not a fit"))?, self.outliers()?);
        if x.len() != outliers.len() || sigma.is_some_and(|sigma| sigma.len() != x.len()) {
            return Err(Error::count("the number of points", x.len(), "is not that of the fit, for both x and sigma"));
        }
        let sigma_at = |index: usize| sigma.map_or(1.0, |sigma| sigma[index]);
        let is_used = |index: usize| !outliers[index] && sigma_at(index) != f64::INFINITY;
        let lower = self.table.domain().0;
        let at = memory::collect((0..x.len()).map(|index| if is_used(index) { x[index] } else { lower }))?;
        for index in 0..x.len() {
            self.admit(("x", index), at[index])?;
            if sigma_at(index).is_nan() || sigma_at(index) < 0.0 {
                return Err(Error::value(("sigma", index), sigma_at(index), "is negative or not a number"));
            }
        }

        let mut errors = memory::filled(f64::INFINITY, x.len())?;
        let mut unit = 1.0;
        if report.degrees_of_freedom < report.points as f64 {
            let why = "the spline has no leverages: its noise is correlated, or it preserves shape through tied points";
            let stored = Uncertainty::load(self.uncertainty()).filter(|_| report.correlation == 0.0);
            let Uncertainty { deviation, is_given, source, .. } = stored.ok_or(Cause::Unavailable(why))?;
            if is_given && sigma.is_none() {
                return Err(Cause::Argument("sigma", "is missing, though the fit had it").into());
            }
            let source = match source {
                Source::Smoother(posterior) => {
                    let credence = Credence { overall: 1.0, ends: [1.0; 2] };
                    Source::Smoother(Posterior { credence, sparse: Sparse::NONE, ..posterior })
                }
                coefficients => coefficients,
            };
            self.relative_errors(source, 0, &at, &mut errors)?;
            representable(&errors)?;
            unit = deviation.filter(|_| is_given).unwrap_or(unit);
        }
        // A pinned point's ratio can be one of rounding errors, or 0 over 0.
        let leverage = |index: usize| (errors[index] * (unit / sigma_at(index))).powi(2).min(1.0);
        memory::collect((0..x.len()).map(|index| if is_used(index) { leverage(index) } else { 0.0 }))
    }
}
