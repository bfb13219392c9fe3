//! Takes columns of y to finished splines, each on its own knots or all on the same.

use super::noise::Chosen;
use super::{LARGEST, Outcome, Problem, Solution};
use crate::column::Column;
use crate::error::Result;
use crate::fit::least_squares::residual::{self, Precision};
use crate::fit::observations::{Observations, Sites};
use crate::fit::penalised::column::{Fitted, PooledColumn, if_possible};
use crate::fit::penalised::{Ends, Unpenalised};
use crate::fit::points::{Ordinates, Partition, Scaling, Weights};
use crate::fit::pooling::TIES;
use crate::fit::units::Units;
use crate::fit::{Fit, Method, Smoothing};
use crate::linalg::Factor;
use crate::memory;
use crate::spline::Spline;

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let ends = if options.period.is_some() { Ends::Periodic } else { Ends::FREE };
    let sites = Sites::new(data, if ends == Ends::Periodic { 2 } else { options.degree + 1 }, 2)?;
    let domain = options.domain_of(data)?;
    let together = |starts: &[usize]| {
        let columns =
            memory::try_collect(starts.iter().map(|&start| PooledColumn::new(options, data, &sites, y, start)))?;
        let mut storage = Vec::new();
        let problem = Problem {
            x: Column::Double(&sites.x),
            y: &[],
            weights: Weights::of_variances(&columns[0].own_variances()?, &mut storage)?,
            domain,
            degree: options.degree,
            ends,
            most_knots: usize::MAX,
            precision: Precision::of::<f64>(),
            scatter: 0.0,
            distinct: None,
        };
        let group = Group { columns: &columns, problem };
        if let Smoothing::Residual(target) = options.smoothing { group.for_residual(target) } else { group.for_noise() }
    };
    if options.shared_knots {
        together(starts)
    } else {
        options.each_column(starts, |start| Ok(together(&[start])?.swap_remove(0)))
    }
}

/// Columns that share their knots.
struct Group<'a> {
    columns: &'a [PooledColumn<'a>],
    /// Without its y.
    problem: Problem<'a>,
}

impl<'a> Group<'a> {
    /// Each column's scaled values, times a factor.
    fn ordinates(&self, factor: impl Fn(usize) -> f64) -> Result<Vec<Ordinates<'a>>> {
        memory::collect(self.columns.iter().enumerate().map(|(index, column)| Ordinates {
            values: Column::Double(&column.pooled.values),
            scaling: Scaling { offset: 0.0, factor: factor(index) },
        }))
    }

    /// In units of each column's noise, and the variance of a point of scaled weight 1 in those.
    fn in_noise(&self, noises: &[f64]) -> Result<(Vec<Ordinates<'a>>, f64)> {
        let variance = |index: usize| self.columns[index].discernible(noises[index]).clamp(1.0 / LARGEST, LARGEST);
        let least = (0..noises.len()).map(variance).fold(f64::INFINITY, f64::min);
        Ok((self.ordinates(|index| least.sqrt() / variance(index).sqrt())?, least * self.problem.weights.factor))
    }

    fn each_by(&self, method: Method) -> Result<Vec<Spline>> {
        memory::try_collect(self.columns.iter().map(|column| column.by(method)))
    }

    fn for_noise(&self) -> Result<Vec<Spline>> {
        let mut noises = memory::with_capacity(self.columns.len())?;
        for column in self.columns {
            let Some(noise) = column.noise()? else { return self.each_by(Method::LeastSquares) };
            noises.push(noise);
        }
        let (y, variance) = self.in_noise(&noises)?;
        let problem = Problem { y: &y, ..self.problem };
        let ample = problem.ample_knots(variance)?;
        let loose = self.least_squares(&y, &ample, &noises);
        let Some(pruned) = problem.pruned(&ample, variance)? else { return loose };
        with_references(self.least_squares(&y, &pruned, &noises)?, loose)
    }

    fn for_residual(&self, target: f64) -> Result<Vec<Spline>> {
        // The residuals are added in the caller's units. A constant column has no scale of its own.
        let varies = |column: &&PooledColumn| {
            column.pooled.tally.scatter > 0.0 || column.pooled.values.iter().any(|&value| value != 0.0)
        };
        let own = |column: &PooledColumn| column.units.scaling.factor;
        let factor = self.columns.iter().filter(varies).map(own).reduce(f64::min).unwrap_or(1.0);
        let y = self.ordinates(|index| (factor / own(&self.columns[index])).min(1.0))?;
        let scatter =
            self.columns.iter().zip(&y).map(|(column, y)| column.pooled.tally.scatter * y.scaling.factor.powi(2)).sum();
        let units = Units { scaling: Scaling { offset: 0.0, factor }, ..self.columns[0].units };
        let (above, weight_unit) = (units.target_above(target, scatter, TIES)?, self.problem.weights.factor);
        let problem = Problem { y: &y, scatter: scatter * weight_unit, ..self.problem };
        let search = || problem.search(((above + scatter) * weight_unit).min(LARGEST), None);
        let splines = match (above > 0.0).then(|| if_possible(search())).transpose()?.flatten() {
            Some(Solution {
                outcome: Outcome::OnTarget | Outcome::Polynomial,
                knots,
                coefficients,
                residual,
                fit: Some(fit),
                penalty,
                ..
            }) => {
                let penalty = penalty.as_ref().map(|(weight, factor)| (*weight, factor));
                self.splines(&y, (&knots.partition, &coefficients, residual - problem.scatter), &fit, penalty, &[])?
            }
            // Nothing with fewer knots could be told to be on target.
            _ => return self.each_by(Method::Interpolation),
        };

        // Its bias can exceed its noise, so its errors are measured from a fit that has little.
        let mut noises = memory::with_capacity(splines.len())?;
        noises.extend(self.columns.iter().zip(&splines).map(|(column, spline)| column.noise_of(spline).unwrap_or(0.0)));
        if noises.iter().all(|&noise| noise == 0.0) {
            return Ok(splines);
        }
        let (y, variance) = self.in_noise(&noises)?;
        let ample = Problem { y: &y, ..self.problem }.ample_knots(variance);
        with_references(splines, ample.and_then(|ample| self.least_squares(&y, &ample, &noises)))
    }

    fn least_squares(&self, y: &[Ordinates], (knots, fit): &Chosen, noises: &[f64]) -> Result<Vec<Spline>> {
        self.splines(y, (&knots.partition, &fit.coefficients()?, fit.residual), fit, None, noises)
    }

    fn splines(
        &self,
        y: &[Ordinates],
        (partition, coefficients, total): (&Partition, &[f64], f64),
        fit: &Unpenalised,
        penalty: Option<(f64, &Factor)>,
        noises: &[f64],
    ) -> Result<Vec<Spline>> {
        let Problem { x, weights, .. } = self.problem;
        let spline = |(index, coefficients): (usize, &[f64])| {
            let factor = y[index].scaling.factor;
            let coefficients =
                &memory::collect(coefficients.iter().map(|&it| if it == 0.0 { it } else { it / factor }))?;
            // Measuring magnifies the rounding error of a very heavy point, so it is only for sharing out the total.
            let own = Ordinates { scaling: Scaling::NONE, ..y[index] };
            let residual = if y.len() == 1 {
                total.max(0.0)
            } else {
                residual::measure(partition, x, &weights, &own, coefficients)
            };
            let (layout, unpenalised, weight_unit) = (&fit.layout, &fit.factor, weights.factor);
            let fitted = Fitted { partition, layout, coefficients, residual, weight_unit, unpenalised, penalty };
            self.columns[index].spline(&fitted, noises.get(index).copied())
        };
        memory::try_collect(coefficients.chunks(partition.coefficient_count()).enumerate().map(spline))
    }
}

fn with_references(splines: Vec<Spline>, references: Result<Vec<Spline>>) -> Result<Vec<Spline>> {
    let Some(references) = if_possible(references)? else { return Ok(splines) };
    memory::try_collect(
        splines.into_iter().zip(references).map(|(spline, reference)| spline.with_reference(&reference)),
    )
}
