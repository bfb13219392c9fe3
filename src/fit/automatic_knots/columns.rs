//! Takes columns of y through Dierckx's method to finished splines.

use super::{Outcome, Problem, Rules, Solution};
use crate::column::Column;
use crate::error::{Cause, Result};
use crate::fit::least_squares::{self, check_growth, orthogonal};
use crate::fit::observations::{Figures, Observations, Sites};
use crate::fit::points::{Ordinates, Partition, Scaling, Side, Weights};
use crate::fit::pooling::{Pooled, TIES};
use crate::fit::smoothing::columns::noise_variance;
use crate::fit::{Fit, Method, Smoothing};
use crate::spline::Spline;
use crate::spline::uncertainty::Source;

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let (sites, domain) = (Sites::new(data, options.degree + 1)?, options.domain_of(data)?);
    options.each_column(starts, |start| {
        let (values, units) = data.column(y, start)?;
        let pooled = Pooled::new(data, &sites, &values, None)?;
        let target = match options.smoothing {
            Smoothing::Residual(target) => units.target_above(target, pooled.tally.scatter, TIES)?,
            _ => {
                (noise_variance(&pooled)? * data.x.len() as f64 - pooled.tally.scatter).max(1e-24 * data.x.len() as f64)
            }
        };
        let by = |method: Method| {
            least_squares::columns::fit(&Fit { method, ..*options }, data, y, &[start])
                .map(|mut splines| splines.swap_remove(0))
        };
        let mut storage = Vec::new();
        let weights = Weights::of_variances(&pooled.variances, &mut storage)?;
        let y_values = Ordinates { values: Column::Double(&pooled.values), scaling: Scaling::NONE };
        let x = Column::Double(&sites.x);
        let one_piece = Partition::clamped(domain, std::iter::empty(), options.degree + 1, x, Side::Right)?;
        if orthogonal::factorise(&one_piece, x, &weights, &[y_values])?.residuals[0] <= target * weights.factor {
            return by(Method::LeastSquares);
        }
        let mut attempt = (Outcome::Interpolating, None);
        // At a very high degree, rounding errors can rule out the tightest tolerance.
        for tolerance in [1e-8, 1e-5, 1e-2].into_iter().filter(|_| target > 0.0) {
            let (degree, rules) = (options.degree, Rules::to_within(tolerance));
            attempt = Problem { x, y: y_values, weights, domain, degree, target, rules }.solve()?;
            if !matches!(attempt.0, Outcome::TooManyIterations | Outcome::Erratic) {
                break;
            }
        }
        let solution = match attempt {
            (Outcome::OnTarget, Some(solution)) => solution,
            (Outcome::Polynomial, _) => return by(Method::LeastSquares),
            // Dierckx's knots make an unstable interpolant at even degrees.
            (Outcome::Interpolating | Outcome::Singular, _) => return by(Method::Interpolation),
            _ => return Err(Cause::Numerical("the search for the target residual did not converge").into()),
        };

        let Solution { partition, mut coefficients, residual, penalty, factors: (unpenalised, penalised) } = solution;
        check_growth(&coefficients)?;
        coefficients.iter_mut().for_each(|coefficient| *coefficient = units.scaling.undo(*coefficient));
        let inverse = penalised.as_ref().unwrap_or(&unpenalised).inverse_band()?;
        let figures = Figures {
            residual: residual / weights.factor + pooled.tally.scatter,
            penalty: penalty / weights.factor,
            degrees_of_freedom: unpenalised
                .trace_with(&inverse)
                .clamp(partition.order as f64, coefficients.len() as f64),
            points: data.x.len(),
            outliers: 0,
        };
        let covariance = inverse.scaled(partition.order, weights.factor)?;
        units
            .parts((&partition.knots, &coefficients), figures, Source::Coefficients(&covariance), options.extension())
            .assemble()
    })
}
