//! Dierckx's smoothing spline of 1981, as in FITPACK: adds batches of knots where the residuals are
//! until the least-squares spline fits closely enough, then smooths it until its residual meets the target.
//!
//! One search serves functions and curves, with free, pinned or periodic ends. Its result depends on its
//! path, so the decisions are FITPACK's, though the arithmetic is not.

pub(crate) mod columns;
mod fitter;
mod iteration;
mod noise;
mod placement;
mod summaries;
pub(crate) mod ties;

use super::least_squares::residual::{self, Precision};
use super::least_squares::{collocation, orthogonal};
use super::penalised::{Ends, Layout, Unpenalised};
use super::points::{Ordinates, Partition, Weights};
use crate::column::Column;
use crate::error::{Result, representable};
use crate::linalg::Factor;
use fitter::Fitter;
pub(crate) use placement::{Knots, repeat_knots};

/// On the residual, relative to the target.
const TOLERANCE: f64 = 1e-3;

/// Scaled coefficients up to this size lose no more to rounding than the data did.
const MODERATE_SIZE: f64 = 16.0;

/// Keeps scaled targets and penalties, and their products, finite.
const LARGEST: f64 = 1e280;

/// x is sorted within `domain`, and has enough points for a polynomial. With a period its last point
/// only closes that, and has no y.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub x: Column<'a>,
    /// The columns share their knots, and their residuals are added.
    pub y: &'a [Ordinates<'a>],
    pub weights: Weights<'a>,
    pub domain: (f64, f64),
    pub degree: usize,
    /// A pinned end's own point takes no part.
    pub ends: Ends,
    pub most_knots: usize,
    pub precision: Precision,
    /// The scaled residual among points that were pooled.
    pub scatter: f64,
    /// If x has ties or points without weight: the distinct x that do have weight.
    pub distinct: Option<Column<'a>>,
}

/// In the caller's units. Knots are the interior ones, and increase strictly.
pub(crate) enum Request {
    LeastSquares(Vec<f64>),
    Smoothing { target: f64, earlier: Option<Earlier> },
}

/// Where an earlier search stopped.
pub(crate) struct Earlier {
    pub knots: Vec<f64>,
    /// The number of points inside each interval. It tells which of several tied points a knot is on.
    pub inner_points: Vec<usize>,
    pub progress: Progress,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    /// The polynomial's residual; 0 if it is not known.
    pub polynomial: f64,
    /// The residual before the last batch, and the size of that.
    pub previous: f64,
    pub batch: usize,
}

impl Progress {
    fn in_units(self, convert: impl Fn(f64) -> f64) -> Self {
        Self { polynomial: convert(self.polynomial), previous: convert(self.previous), ..self }
    }

    /// The next batch is as large as the last one's gain suggests, from half to twice its size.
    fn advance(&mut self, residual: f64, target: f64) {
        let (gain, most) = (self.previous - residual, self.batch.saturating_mul(2));
        let needed =
            if gain > TOLERANCE * target { (self.batch as f64 * (residual - target) / gain) as usize } else { most };
        (self.previous, self.batch) = (residual, needed.max(self.batch / 2).min(most).max(1));
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// Or the least-squares spline on given knots.
    OnTarget,
    Interpolating,
    Polynomial,
    /// The least-squares spline on as many knots as are allowed is still above the target.
    OutOfKnots,
    /// Tied points scatter by more than the target.
    BelowScatter,
    /// Rounding errors keep the residual from the target.
    Erratic,
}

/// In scaled units, until [`Problem::solve`] returns it.
pub(crate) struct Solution {
    pub outcome: Outcome,
    pub knots: Knots,
    /// Of one column after another.
    pub coefficients: Vec<f64>,
    pub residual: f64,
    pub progress: Progress,
    /// The least-squares fit on these knots, unless they were interpolated on.
    fit: Option<Unpenalised>,
    /// The weight on the jumps' squares, and the factor with them.
    penalty: Option<(f64, Factor)>,
}

impl Problem<'_> {
    /// The columns share their scaling's factor.
    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        representable(&[self.domain.1 - self.domain.0])?;
        let root_weight = if self.weights.are_roots { self.weights.factor } else { self.weights.factor.sqrt() };
        let factor = self.y[0].scaling.factor;
        let scaled = |residual: f64| (residual.sqrt() * root_weight * factor).powi(2).min(LARGEST);
        let unscaled = |residual: f64| (residual.sqrt() / root_weight / factor).powi(2);
        let mut solution = match request {
            Request::LeastSquares(knots) => self.on_given_knots(knots)?,
            Request::Smoothing { target: 0.0, .. } if self.ends != Ends::Periodic || self.x.len() > 2 => {
                self.interpolate()?
            }
            Request::Smoothing { target, earlier } => {
                let start = earlier
                    .as_ref()
                    .map(|earlier| -> Result<_> { Ok((self.knots_from(earlier)?, earlier.progress.in_units(scaled))) });
                self.search(scaled(*target), start.transpose()?)?
            }
        };
        for (column, y) in solution.coefficients.chunks_mut(solution.knots.partition.coefficient_count()).zip(self.y) {
            column.iter_mut().for_each(|coefficient| *coefficient = y.scaling.undo(*coefficient));
        }
        Ok(Solution {
            residual: unscaled(solution.residual),
            progress: solution.progress.in_units(unscaled),
            ..solution
        })
    }

    fn layout(&self, partition: &Partition) -> Result<Layout> {
        Layout::new(self.ends, partition.coefficient_count(), partition.order)
    }

    fn by_reduction(&self, partition: &Partition) -> Result<Unpenalised> {
        Unpenalised::from_reduction(
            self.layout(partition)?,
            orthogonal::factorise(partition, self.x, &self.weights, self.y)?,
        )
    }

    fn on_given_knots(&self, interior: &[f64]) -> Result<Solution> {
        let knots = self.knots_at(interior)?;
        let outcome = if interior.is_empty() { Outcome::Polynomial } else { Outcome::OnTarget };
        let fit = Fitter::new(self, f64::INFINITY).fit(&knots.partition)?;
        self.unsmoothed(outcome, knots, fit, Progress::default())
    }

    fn interpolate(&self) -> Result<Solution> {
        let knots = self.interpolation_knots()?;
        // The weights cannot change an interpolant, only its rounding errors.
        let coefficients = match self.ends {
            Ends::Pinned([left, _]) => collocation::interpolate(&knots.partition, left, self.x, self.y)?,
            Ends::Periodic => {
                Self { weights: Weights::EQUAL, ..*self }.by_reduction(&knots.partition)?.coefficients()?
            }
        };
        let residual = self.stored_residual(&knots.partition, &coefficients, self.scatter)?;
        let (outcome, progress) = (self.outcome_of_interpolant(), Progress::default());
        Ok(Solution { outcome, knots, coefficients, residual, progress, fit: None, penalty: None })
    }

    fn outcome_of_interpolant(&self) -> Outcome {
        if self.scatter > self.least_target() { Outcome::BelowScatter } else { Outcome::Interpolating }
    }

    /// A smaller residual is the rounding error of the lightest points.
    fn least_target(&self) -> f64 {
        let lightest = if self.weights.are_roots { self.weights.extent.min.powi(2) } else { self.weights.extent.min };
        ((4.0 * f64::EPSILON).powi(2) * lightest * (self.x.len() * self.y.len()) as f64).max(1.0 / LARGEST)
    }

    fn search(&self, asked: f64, start: Option<(Knots, Progress)>) -> Result<Solution> {
        let target = asked.max(self.least_target());
        let is_near = |residual: f64| (residual - target).abs() < TOLERANCE * target;
        let mut fitter = Fitter::new(self, target);
        let (mut knots, mut progress) = (self.knots_at(&[])?, Progress::default());
        if let Some((earlier_knots, mut earlier)) = start {
            if !(f64::MIN_POSITIVE..LARGEST).contains(&earlier.polynomial) {
                earlier.polynomial = fitter.fit(&knots.partition)?.residual;
            }
            if earlier.polynomial > target {
                (knots, progress) = (earlier_knots, earlier);
            }
        }
        loop {
            let (fit, partition) = (fitter.fit(&knots.partition)?, &knots.partition);
            let (count, is_polynomial) = (partition.knots.len(), partition.starts.len() == 2);
            if is_polynomial {
                progress.polynomial = fit.residual;
            }
            let is_on_target = is_near(fit.residual)
                && is_near(self.stored_residual(partition, &fit.borrowed_coefficients()?, fit.residual)?);
            let outcome = if is_polynomial && (is_on_target || fit.residual < target) {
                Outcome::Polynomial
            } else if asked < target && (is_on_target || fit.residual < target) {
                Outcome::Interpolating
            } else if is_on_target {
                Outcome::OnTarget
            } else if fit.residual < target {
                return self.smooth(knots, fit, progress, target);
            } else if count >= self.interpolation_count() {
                self.outcome_of_interpolant()
            } else if count >= self.most_knots {
                Outcome::OutOfKnots
            } else {
                progress.advance(fit.residual, target);
                knots = self.with_batch(&knots, progress.batch, || fitter.residuals(partition, &fit))?;
                continue;
            };
            return self.unsmoothed(outcome, knots, fit, progress);
        }
    }

    fn unsmoothed(&self, outcome: Outcome, knots: Knots, fit: Unpenalised, progress: Progress) -> Result<Solution> {
        let coefficients = fit.coefficients()?;
        let residual = self.stored_residual(&knots.partition, &coefficients, fit.residual)?;
        Ok(Solution { outcome, knots, coefficients, residual, progress, fit: Some(fit), penalty: None })
    }

    /// `computed`, unless the coefficients are so large that storing them changes the residual by
    /// more than storing the data could have.
    fn stored_residual(&self, partition: &Partition, coefficients: &[f64], computed: f64) -> Result<f64> {
        if coefficients.iter().fold(true, |all, coefficient| all & (coefficient.abs() <= MODERATE_SIZE)) {
            return Ok(computed);
        }
        let mut measured = self.scatter;
        for (column, y) in coefficients.chunks(partition.coefficient_count()).zip(self.y) {
            let Ok(stored) = self.precision.stored(y, column) else { return Ok(f64::INFINITY) };
            measured += residual::measure(partition, self.x, &self.weights, y, &stored);
        }
        let offset = self.y.iter().map(|y| y.scaling.offset.abs() * y.scaling.factor).fold(0.0, f64::max);
        let rounding =
            (MODERATE_SIZE + offset) * self.precision.epsilon * ((self.x.len() * self.y.len()) as f64).sqrt();
        Ok(if (measured.sqrt() - computed.sqrt()).abs() <= rounding { computed } else { measured })
    }
}
