//! Takes data as users have it: unsorted, tied, with points switched off, and in any units.

use super::points::Scaling;
use crate::column::Column;
use crate::error::{Cause, Error, Result, finite, representable};
use crate::linalg::kalman::gap;
use crate::memory;
use crate::simd::Extent;
use crate::spline::uncertainty::{Source, Uncertainty};
use crate::spline::{Outside, Parts, Report};
use std::ops::Range;

/// Products of variances then stay within the floating-point range.
const WIDEST_SIGMA_RATIO: f64 = 1e50;

/// The active points in increasing order of x.
pub(crate) struct Observations {
    pub x: Vec<f64>,
    /// In units of the smallest sigma, so none is below 1.
    pub variances: Vec<f64>,
    /// The smallest sigma, if any were given.
    sigma_unit: Option<f64>,
    /// Each point's index in the caller's arrays, unless that is its own.
    origins: Option<Vec<usize>>,
    pub period: Option<f64>,
}

impl Observations {
    /// With a period, x is folded into the one that starts at its least value.
    pub(crate) fn new(x: &[f64], sigma: Option<&[f64]>, period: Option<f64>) -> Result<Self> {
        let sigma_at = |index: usize| sigma.map_or(1.0, |sigma| sigma[index]);
        let (mut sorted, mut least_sigma) = (memory::with_capacity(x.len())?, f64::INFINITY);
        for (index, &x) in x.iter().enumerate() {
            let sigma = sigma_at(index);
            if sigma.is_nan() || sigma <= 0.0 {
                return Err(Error::value(("sigma", index), sigma, "is not positive"));
            }
            if sigma.is_finite() {
                sorted.push((finite(("x", index), x)? + 0.0, index));
                least_sigma = least_sigma.min(sigma);
            }
        }
        if let Some(period) = period {
            fold(&mut sorted, period)?;
        }
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        let ratio = |&(_, index): &(f64, usize)| sigma_at(index) / least_sigma;
        if let Some(&(_, index)) = sorted.iter().find(|point| ratio(point) > WIDEST_SIGMA_RATIO) {
            let problem = "is over 1e50 times the smallest sigma; an infinite sigma switches a point off";
            return Err(Error::value(("sigma", index), sigma_at(index), problem));
        }
        let in_place = sorted.len() == x.len() && sorted.is_sorted_by_key(|point| point.1);
        Ok(Self {
            x: memory::collect(sorted.iter().map(|point| point.0))?,
            variances: memory::collect(sorted.iter().map(|point| ratio(point).powi(2)))?,
            sigma_unit: sigma.map(|_| least_sigma),
            origins: if in_place { None } else { Some(memory::collect(sorted.iter().map(|point| point.1))?) },
            period,
        })
    }

    pub(crate) fn origin(&self, point: usize) -> usize {
        self.origins.as_ref().map_or(point, |origins| origins[point])
    }

    /// One column of y in the order of the points, and scaled. `y` holds the columns end to end, and
    /// this one starts at `start`.
    pub(crate) fn column(&self, y: &[f64], start: usize) -> Result<(Vec<f64>, Units)> {
        let (mut values, units) = self.unscaled_column(y, start)?;
        values.iter_mut().for_each(|value| *value = units.scaling.apply(*value));
        Ok((values, units))
    }

    pub(crate) fn unscaled_column(&self, y: &[f64], start: usize) -> Result<(Vec<f64>, Units)> {
        let values = memory::collect((0..self.x.len()).map(|point| y[start + self.origin(point)]))?;
        let extent = Extent::of("y", Column::Double(&values)).map_err(|error| {
            let index = start + self.origin(error.index().unwrap_or(0));
            Error::value(("y", index), y[index], "is not finite")
        })?;
        Ok((values, Units { scaling: Scaling::new(extent), sigma_unit: self.sigma_unit }))
    }
}

fn fold(points: &mut [(f64, usize)], period: f64) -> Result<()> {
    let start = points.iter().map(|point| point.0).fold(f64::INFINITY, f64::min);
    for (x, _) in points {
        let phase = (*x - start).rem_euclid(period);
        representable(&[phase, start + period])?;
        // A point meant to lie a whole number of periods on can miss that by a rounding error.
        let slack = 4.0 * f64::EPSILON * (x.abs() + start.abs());
        if period - phase <= slack {
            *x = start;
        } else if *x >= start + period {
            *x = if phase <= slack { start } else { start + phase };
        }
    }
    Ok(())
}

/// The distinct values of x.
pub(crate) struct Sites {
    /// Followed, for periodic data, by the end of the period.
    pub x: Vec<f64>,
    /// In units of `range`.
    pub gaps: Vec<f64>,
    pub range: f64,
    starts: Vec<usize>,
}

impl Sites {
    pub(crate) fn new(data: &Observations, needed: usize) -> Result<Self> {
        let mut starts = memory::with_capacity(data.x.len() + 1)?;
        starts.extend((0..data.x.len()).filter(|&point| point == 0 || data.x[point] > data.x[point - 1]));
        if starts.len() < needed {
            return Err(Cause::TooFewPoints { found: starts.len(), needed }.into());
        }
        let mut x = memory::with_capacity(starts.len() + 1)?;
        x.extend(starts.iter().map(|&start| data.x[start]));
        x.extend(data.period.map(|period| data.x[0] + period));
        starts.push(data.x.len());
        let range = x[x.len() - 1] - x[0];
        representable(&[range, 1.0 / range])?;
        let gaps = memory::collect(x.windows(2).map(|pair| gap(pair[0], pair[1], 1.0 / range)))?;
        Ok(Self { x, gaps, range, starts })
    }

    /// The points at each site.
    pub(crate) fn groups(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }
}

/// Converts between a fit's scaled units and the caller's.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub scaling: Scaling,
    sigma_unit: Option<f64>,
}

/// A fit's figures in scaled units. The penalty has the caller's units of x.
pub(crate) struct Figures {
    pub residual: f64,
    pub penalty: f64,
    pub degrees_of_freedom: f64,
    pub points: usize,
    pub outliers: usize,
}

impl Units {
    pub(crate) fn sigma(self) -> f64 {
        self.sigma_unit.unwrap_or(1.0)
    }

    pub(crate) fn scaled_residual(self, residual: f64) -> f64 {
        (residual.sqrt() * self.scaling.factor * self.sigma()).powi(2)
    }

    pub(crate) fn residual(self, scaled: f64) -> f64 {
        (scaled.sqrt() / self.scaling.factor / self.sigma()).powi(2).min(f64::MAX)
    }

    /// Takes a target for the residual to scaled units, less the scatter among tied points.
    pub(crate) fn target_above(self, target: f64, floor: f64, reason: &'static str) -> Result<f64> {
        let scaled = self.scaled_residual(target);
        if scaled < floor * (1.0 - 1e-12) {
            return Err(Cause::BelowFloor { target, floor: self.residual(floor), reason }.into());
        }
        Ok((scaled - floor).max(0.0))
    }

    /// Describes a spline whose coefficients are already in the caller's units.
    pub(crate) fn parts<'a>(
        self,
        bspline: (&'a [f64], &'a [f64]),
        figures: Figures,
        source: Source<'a>,
        outside: Outside,
    ) -> Parts<'a> {
        let Figures { residual, penalty, degrees_of_freedom, points, outliers } = figures;
        let spare = points as f64 - degrees_of_freedom;
        let noise =
            (spare > 1e-9).then(|| ((residual / spare).sqrt() / self.scaling.factor / self.sigma()).min(f64::MAX));
        let report = Report {
            residual: self.residual(residual),
            penalty: (penalty / self.sigma() / self.sigma()).min(f64::MAX),
            degrees_of_freedom,
            noise: noise.unwrap_or(0.0),
            points,
            outliers,
        };
        let uncertainty = self.sigma_unit.or(noise).map(|deviation| Uncertainty { deviation, source });
        Parts { knots: bspline.0, coefficients: bspline.1, outside, report: Some(report), uncertainty }
    }
}
