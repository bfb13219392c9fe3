//! Takes columns of y through Dierckx's method to finished splines.

use super::{Outcome, Problem, Rules, Solution};
use crate::column::Column;
use crate::error::{Cause, ErrorKind, Result};
use crate::fit::least_squares::{self, check_growth, orthogonal};
use crate::fit::observations::{Observations, Sites};
use crate::fit::penalised::{JumpUnit, Penalised, Smoothed};
use crate::fit::points::{Ordinates, Partition, Scaling, Side, Weights};
use crate::fit::pooling::{Pooled, TIES, tempered, untempered};
use crate::fit::report::Figures;
use crate::fit::smoothing::Series;
use crate::fit::units::Units;
use crate::fit::{Fit, Method, Smoothing};
use crate::linalg::Factor;
use crate::memory;
use crate::spline::Spline;
use crate::spline::uncertainty::{Covariance, Source};

/// On a target residual. At a very high degree, rounding errors can rule out the tighter ones.
const TOLERANCES: [f64; 3] = [1e-8, 1e-5, 1e-2];

/// A noise below so many times the data's rounding variance could not be told from the fit's own errors.
const LEAST_NOISE: f64 = 1e6;

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let (sites, domain) = (Sites::new(data, options.degree + 1, 2)?, options.domain_of(data)?);
    options.each_column(starts, |start| {
        let (values, units) = data.column(y, start)?;
        let pooled = Pooled::new(data, &sites, &values)?;
        let (tally, tempered) = (pooled.tally, tempered(&pooled.variances)?.0);
        let mut storage = Vec::new();
        let by_residual = matches!(options.smoothing, Smoothing::Residual(_));
        // A target holds for the caller's own weights, so only exact points yield.
        let variances = if by_residual { untempered(&pooled.variances, &tempered)? } else { tempered };
        let problem = Problem {
            x: Column::Double(&sites.x),
            y: Ordinates { values: Column::Double(&pooled.values), scaling: Scaling::NONE },
            weights: Weights::of_variances(&variances, &mut storage)?,
            domain,
            degree: options.degree,
            target: 0.0,
            rules: Rules::to_within(TOLERANCES[0]),
        };
        let fitter = Fitter { options, data, y, start, pooled: &pooled, units, problem };
        match options.smoothing {
            Smoothing::Residual(target) => fitter.for_residual(units.target_above(target, tally.scatter, TIES)?),
            Smoothing::KnownNoise => fitter.for_noise(units.known_variance(tally), true),
            _ => Series::new(2, &pooled)
                .noise()?
                .map_or_else(|| fitter.by(Method::LeastSquares), |noise| fitter.for_noise(noise, true)),
        }
    })
}

/// A reference that rounding errors rule out is no reason to refuse the fit.
fn measured_from(spline: Spline, reference: Result<Spline>) -> Result<Spline> {
    match reference {
        Ok(reference) => spline.with_reference(&reference),
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(error),
        Err(_) => Ok(spline),
    }
}

struct Fitter<'a> {
    options: &'a Fit<'a>,
    data: &'a Observations,
    y: &'a [f64],
    start: usize,
    pooled: &'a Pooled<'a>,
    units: Units,
    problem: Problem<'a>,
}

impl Fitter<'_> {
    /// The polynomial, or the interpolant.
    fn by(&self, method: Method) -> Result<Spline> {
        let options = Fit { method, ..*self.options };
        Ok(least_squares::columns::fit(&options, self.data, self.y, &[self.start])?.swap_remove(0))
    }

    /// With `cautious`, the errors are measured from a slightly looser fit.
    fn for_noise(&self, noise: f64, cautious: bool) -> Result<Spline> {
        let tally = self.pooled.tally;
        let variance = noise.max(LEAST_NOISE * tally.rounding / tally.points as f64) * self.problem.weights.factor;
        let (partition, fit) = self.problem.knots_for_noise(variance)?;
        if partition.coefficient_count() == partition.order {
            return self.by(Method::LeastSquares);
        }
        let penalised = Penalised::new(&partition, &fit, JumpUnit::Local)?;
        let likeliest = penalised.likeliest(variance)?;
        let spline_of = |Smoothed { p, iterate, .. }: &Smoothed| {
            let factors = (&fit.factor, &iterate.factor);
            self.spline(&partition, &iterate.unknowns, (iterate.residual, 1.0 / p), factors, Some(noise))
        };
        let spline = if likeliest.is_polynomial() { self.by(Method::LeastSquares)? } else { spline_of(&likeliest)? };
        if cautious {
            measured_from(spline, penalised.looser_than(&likeliest).and_then(|fit| spline_of(&fit)))
        } else {
            Ok(spline)
        }
    }

    fn for_residual(&self, target: f64) -> Result<Spline> {
        let spline = self.on_target(target)?;
        // Its bias can exceed its noise, so its errors are measured from a fit that has little.
        let Some(report) = spline.report().filter(|report| report.noise > 0.0) else { return Ok(spline) };
        measured_from(spline, self.for_noise(self.units.scaled_residual(report.noise * report.noise), false))
    }

    fn on_target(&self, target: f64) -> Result<Spline> {
        let Problem { x, y, weights, domain, degree, .. } = self.problem;
        let one_piece = Partition::clamped(domain, std::iter::empty(), degree + 1, x, Side::Right)?;
        if orthogonal::factorise(&one_piece, x, &weights, &[y])?.residuals[0] <= target * weights.factor {
            return self.by(Method::LeastSquares);
        }
        let mut attempt = (Outcome::Interpolating, None);
        for tolerance in TOLERANCES.into_iter().filter(|_| target > 0.0) {
            attempt = Problem { target, rules: Rules::to_within(tolerance), ..self.problem }.solve()?;
            if !matches!(attempt.0, Outcome::TooManyIterations | Outcome::Erratic) {
                break;
            }
        }
        match attempt {
            (Outcome::OnTarget, Some(Solution { partition, coefficients, residual, penalty, factors })) => {
                let factors = (&factors.0, factors.1.as_ref().unwrap_or(&factors.0));
                self.spline(&partition, &coefficients, (residual, penalty), factors, None)
            }
            (Outcome::Polynomial, _) => self.by(Method::LeastSquares),
            // Dierckx's knots make an unstable interpolant at even degrees.
            (Outcome::Interpolating | Outcome::Singular, _) => self.by(Method::Interpolation),
            _ => Err(Cause::Numerical("the search for the target residual did not converge").into()),
        }
    }

    /// `noise` is a variance that does not rest on this fit's residual.
    fn spline(
        &self,
        partition: &Partition,
        coefficients: &[f64],
        (residual, penalty): (f64, f64),
        (unpenalised, factor): (&Factor, &Factor),
        noise: Option<f64>,
    ) -> Result<Spline> {
        let (units, tally, weight_unit) = (self.units, self.pooled.tally, self.problem.weights.factor);
        check_growth(coefficients)?;
        let coefficients = memory::collect(coefficients.iter().map(|&coefficient| units.scaling.undo(coefficient)))?;
        let inverse = factor.inverse_band()?;
        let freedom = unpenalised.trace_with(&inverse).clamp(partition.order as f64, coefficients.len() as f64);
        let residual = residual / weight_unit + tally.scatter;
        let estimate = noise.filter(|_| self.options.smoothing == Smoothing::Automatic);
        let own = Figures::new(units, tally, residual, freedom);
        let penalty = penalty / weight_unit / units.sigma() / units.sigma();
        let figures = Figures { penalty, variance: estimate.or(own.variance), ..own };
        let (band, rows) = (inverse.scaled(partition.order, weight_unit)?, factor.rows_over(weight_unit)?);
        let source =
            Source::Coefficients(Covariance { band: &band, factor: &rows, width: inverse.width(), expansion: &[] });
        self.data.parts((&partition.knots, &coefficients), figures, Some(source), self.options.extension()).assemble()
    }
}
