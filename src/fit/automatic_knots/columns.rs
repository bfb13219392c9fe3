//! Takes columns of y through Dierckx's method to finished splines.

use super::{Outcome, Problem, Rules, Solution};
use crate::column::Column;
use crate::error::{Cause, Result};
use crate::fit::least_squares::orthogonal;
use crate::fit::observations::{Observations, Sites};
use crate::fit::penalised::column::{Fitted, PooledColumn, measured_from};
use crate::fit::penalised::{Ends, JumpUnit, Layout, Penalised, Smoothed};
use crate::fit::points::{Ordinates, Partition, Scaling, Side, Weights};
use crate::fit::pooling::{TIES, tempered};
use crate::fit::{Fit, Method, Smoothing};
use crate::spline::Spline;

/// On a target residual. At a very high degree, rounding errors can rule out the tighter ones.
const TOLERANCES: [f64; 3] = [1e-8, 1e-5, 1e-2];

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let (sites, domain) = (Sites::new(data, options.degree + 1, 2)?, options.domain_of(data)?);
    options.each_column(starts, |start| {
        let (column, mut storage) = (PooledColumn::new(options, data, &sites, y, start)?, Vec::new());
        // A target holds for the caller's own weights, so only exact points yield.
        let by_residual = matches!(options.smoothing, Smoothing::Residual(_));
        let variances = if by_residual { column.own_variances()? } else { tempered(&column.pooled.variances)?.0 };
        let problem = Problem {
            x: Column::Double(&sites.x),
            y: Ordinates { values: Column::Double(&column.pooled.values), scaling: Scaling::NONE },
            weights: Weights::of_variances(&variances, &mut storage)?,
            domain,
            degree: options.degree,
            target: 0.0,
            rules: Rules::to_within(TOLERANCES[0]),
        };
        let fitter = Fitter { column: &column, problem };
        if let Smoothing::Residual(target) = options.smoothing {
            return fitter.for_residual(column.units.target_above(target, column.pooled.tally.scatter, TIES)?);
        }
        column.noise()?.map_or_else(|| column.by(Method::LeastSquares), |noise| fitter.for_noise(noise, true))
    })
}

struct Fitter<'a> {
    column: &'a PooledColumn<'a>,
    problem: Problem<'a>,
}

impl Fitter<'_> {
    /// With `cautious`, the errors are measured from a slightly looser fit.
    fn for_noise(&self, noise: f64, cautious: bool) -> Result<Spline> {
        let (column, weight_unit) = (self.column, self.problem.weights.factor);
        let variance = column.discernible(noise) * weight_unit;
        let (partition, fit) = self.problem.knots_for_noise(variance)?;
        if partition.coefficient_count() == partition.order {
            return column.by(Method::LeastSquares);
        }
        let penalised = Penalised::new(&partition, &fit, JumpUnit::Local)?;
        let likeliest = penalised.likeliest(variance)?;
        let spline_of = |Smoothed { p, iterate, .. }: &Smoothed| {
            let (partition, layout, unpenalised) = (&partition, &fit.layout, &fit.factor);
            let (coefficients, residual, penalty) =
                (&iterate.unknowns, iterate.residual, Some((1.0 / p, &iterate.factor)));
            column.spline(
                &Fitted { partition, layout, coefficients, residual, weight_unit, unpenalised, penalty },
                Some(noise),
            )
        };
        let spline = if likeliest.is_polynomial() { column.by(Method::LeastSquares)? } else { spline_of(&likeliest)? };
        if cautious {
            measured_from(spline, penalised.looser_than(&likeliest).and_then(|fit| spline_of(&fit)))
        } else {
            Ok(spline)
        }
    }

    fn for_residual(&self, target: f64) -> Result<Spline> {
        let spline = self.on_target(target)?;
        // Its bias can exceed its noise, so its errors are measured from a fit that has little.
        let Some(noise) = self.column.noise_of(&spline) else { return Ok(spline) };
        measured_from(spline, self.for_noise(noise, false))
    }

    fn on_target(&self, target: f64) -> Result<Spline> {
        let Problem { x, y, weights, domain, degree, .. } = self.problem;
        let one_piece = Partition::clamped(domain, std::iter::empty(), degree + 1, x, Side::Right)?;
        if orthogonal::factorise(&one_piece, x, &weights, &[y])?.residuals[0] <= target * weights.factor {
            return self.column.by(Method::LeastSquares);
        }
        let mut attempt = (Outcome::Interpolating, None);
        for tolerance in TOLERANCES.into_iter().filter(|_| target > 0.0) {
            attempt = Problem { target, rules: Rules::to_within(tolerance), ..self.problem }.solve()?;
            if !matches!(attempt.0, Outcome::TooManyIterations | Outcome::Erratic) {
                break;
            }
        }
        match attempt {
            (Outcome::OnTarget, Some(Solution { ref partition, ref coefficients, residual, penalty, ref factors })) => {
                let (layout, weight_unit) = (&Layout::new(Ends::FREE, coefficients.len(), degree + 1)?, weights.factor);
                let (unpenalised, penalty) = (&factors.0, factors.1.as_ref().map(|factor| (penalty, factor)));
                self.column.spline(
                    &Fitted { partition, layout, coefficients, residual, weight_unit, unpenalised, penalty },
                    None,
                )
            }
            (Outcome::Polynomial, _) => self.column.by(Method::LeastSquares),
            // Dierckx's knots make an unstable interpolant at even degrees.
            (Outcome::Interpolating | Outcome::Singular, _) => self.column.by(Method::Interpolation),
            _ => Err(Cause::Numerical("the search for the target residual did not converge").into()),
        }
    }
}
