//! Takes columns of y through the smoothing spline's options to finished splines.

use super::Curve;
use super::b_spline::Expansions;
use super::correlation::Readings;
use super::ends::Ends;
use super::rules::{Choice, Rule};
use super::score::Summary;
use super::shaped::{self, Shape, ShapedCurve};
use super::{Series, TOO_STIFF};
use crate::error::Result;
use crate::fit::observations::{Observations, Sites};
use crate::fit::pooling::{Pooled, Tally};
use crate::fit::report::Figures;
use crate::fit::units::Units;
use crate::fit::{Correlation, Fit, Smoothing};
use crate::linalg::filter::shortest_gap;
use crate::memory;
use crate::spline::uncertainty::{Posterior, Source, Sparse};
use crate::spline::{Spline, basis, local};

/// Only gaps below this, in units of the range, can defeat the cubic's backward pass.
const SAFE_GAP: f64 = 1e-7;

/// The two passes' root residuals may differ by this share of the root weight, and of the root objective.
const ROUNDING_BY_WEIGHT: f64 = 1e-12;
const ROUNDING_BY_OBJECTIVE: f64 = 1e-5;

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let states = options.degree.div_ceil(2);
    let sites = Sites::new(data, 2, states)?;
    let fitter = Fitter { options, data, sites: &sites, states };
    let ignores_y = matches!(options.smoothing, Smoothing::Penalty(_) | Smoothing::DegreesOfFreedom(_))
        && options.end_conditions.is_empty()
        && options.correlation == Correlation::Independent;
    if !ignores_y || starts.len() == 1 {
        return options.each_column(starts, |start| fitter.column(data.column(y, start)?, None));
    }
    let (first, units) = data.column(y, 0)?;
    let pooled = Pooled::new(data, &sites, &first)?;
    let penalty = fitter.rule(units).choose(Series::new(states, &pooled))?.penalty;
    options.each_column(starts, |start| fitter.column(data.column(y, start)?, Some(penalty)))
}

struct Fitter<'a> {
    options: &'a Fit<'a>,
    data: &'a Observations,
    sites: &'a Sites,
    states: usize,
}

/// A fit without a shape.
struct Free {
    penalty: f64,
    curve: Curve,
    degrees_of_freedom: f64,
    variance: Option<f64>,
}

impl Fitter<'_> {
    fn rule(&self, units: Units) -> Rule {
        Rule { smoothing: self.options.smoothing, units, range: self.sites.range }
    }

    /// `shared` is the penalty of all columns, if the rule does not look at y.
    fn column(&self, (y, units): (Vec<f64>, Units), shared: Option<f64>) -> Result<Spline> {
        let (rule, gaps) = (self.rule(units), &self.sites.gaps);
        let ends = Ends::new(self.options.end_conditions, self.states, units.scaling, self.sites.range)?;
        let mut pooled = Pooled::from_values(self.data, self.sites, y)?;
        ends.take_from(&mut pooled.values, gaps);
        let mut independent = Series::new(self.states, &pooled);
        independent.chain.ends = &ends.fixed;
        let whitening = match self.options.correlation {
            Correlation::Independent => None,
            Correlation::Given(correlation) => Some(Readings::new(independent, &pooled)?.whitening(correlation)?),
            Correlation::Estimated => {
                let readings = Readings::new(independent, &pooled)?;
                Some(readings.whitening(readings.estimate(rule)?)?)
            }
        };
        let series = whitening.as_ref().map_or(independent, |whitening| whitening.applied_to(independent));
        let Free { penalty, mut curve, degrees_of_freedom, variance } = free_fit(series, rule, shared)?;
        let credence = series.credence(&curve, penalty, degrees_of_freedom, units.given_variance().or(variance));
        let keeps_penalty = !(self.options.has_shape() && matches!(rule.smoothing, Smoothing::Residual(_)));
        let sparse = if keeps_penalty {
            Sparse::arrays(series.chain, &self.sites.x, penalty, degrees_of_freedom)?
        } else {
            None
        };
        let sparse = sparse.as_ref().map_or(Sparse::NONE, |[sites, variances]| Sparse { sites, variances });
        let posterior = Posterior::new(series.chain, &self.sites.x, penalty, credence, sparse);
        ends.restore_to(&mut curve, gaps);

        // Correlation takes tied points as one, and copies with them.
        let independent = if whitening.is_some() { pooled.tally.points } else { pooled.tally.independent };
        let figures = Figures {
            units,
            tally: Tally { independent, ..pooled.tally },
            residual: curve.residual + series.tally.scatter,
            degrees_of_freedom,
            variance,
            penalty: rule.callers_penalty(series, penalty),
            correlation: whitening.as_ref().map_or(0.0, |whitening| whitening.correlation),
        };
        let shape = Shape::new(self.options, units.scaling);
        if !shape.is_that_of(&curve, gaps) {
            return self.shaped_spline(series, shape, figures, posterior);
        }
        let expansions = Expansions { sites: self.sites, derivatives: &curve.derivatives, scaling: units.scaling };
        let points = (self.data.given, &self.data.outliers[..]);
        expansions.assemble(figures.describe(points, Some(Source::Smoother(posterior)), self.options.extension()))
    }

    /// Keeps the penalty of the free fit, unless a residual was asked for.
    fn shaped_spline(&self, series: Series, shape: Shape, free: Figures, mut posterior: Posterior) -> Result<Spline> {
        let (rule, scaling) = (self.rule(free.units), free.units.scaling);
        if let Smoothing::Residual(target) = self.options.smoothing {
            posterior.penalty = shaped::penalty_for_residual(series, &self.sites.x, shape, target, free.units)?;
        }
        let ShapedCurve { knots, coefficients: scaled, residual, degrees_of_freedom } =
            shaped::fit(series, &self.sites.x, posterior.penalty, shape)?;
        let figures = Figures {
            residual: residual + series.tally.scatter,
            degrees_of_freedom,
            variance: rule.variance(series, residual, degrees_of_freedom, None)?.or(free.variance),
            penalty: rule.callers_penalty(series, posterior.penalty),
            ..free
        };
        let coefficients = memory::collect(scaled.iter().map(|&coefficient| scaling.undo(coefficient)))?;
        let parts = self.data.parts(
            (&knots, &coefficients),
            figures,
            Some(Source::Smoother(posterior)),
            self.options.extension(),
        );
        // From the scaled coefficients, since rounding to a large offset could break the shape.
        parts.assemble_with(|first, origin, unit, powers| {
            local::taylor(
                basis::window(&knots, first, powers.len()),
                &scaled[first..][..powers.len()],
                origin,
                unit,
                powers,
            );
            powers[1..].iter_mut().for_each(|power| *power /= scaling.factor);
            powers[0] = scaling.undo(powers[0]);
        })
    }
}

fn free_fit(series: Series, rule: Rule, shared: Option<f64>) -> Result<Free> {
    let Choice { penalty, curve, noise } =
        shared.map_or_else(|| rule.choose(series), |penalty| Ok(Choice { penalty, curve: None, noise: None }))?;
    let (curve, Summary { residual, objective, degrees_of_freedom }) = match curve {
        Some(curve) => (curve, series.summary(penalty)?),
        None => series.summarised_curve(penalty)?,
    };
    // Close to interpolation, gaps over many decades can defeat the backward pass. The forward pass
    // alone gives the residual too, which shows when they have.
    let rounding = ROUNDING_BY_WEIGHT * series.tally.weight.sqrt() + ROUNDING_BY_OBJECTIVE * objective.sqrt();
    let is_safe = || series.chain.is_plain_cubic() && series.chain.gaps.iter().all(|&gap| gap > SAFE_GAP);
    if !((curve.residual.sqrt() - residual.sqrt()).abs() <= rounding || is_safe()) {
        return Err(TOO_STIFF.into());
    }
    if !series.chain.is_plain_cubic() && moves_within_lengthened_gap(series, &curve) {
        return Err(TOO_STIFF.into());
    }
    let variance = rule.variance(series, curve.residual, degrees_of_freedom, noise)?;
    Ok(Free { penalty, curve, degrees_of_freedom, variance })
}

/// The spline has only the true gap to make that move in, and so would jump.
fn moves_within_lengthened_gap(Series { chain, .. }: Series, curve: &Curve) -> bool {
    let level = |site: usize| curve.derivatives[site * 2 * chain.states];
    let moves = |step: usize| (level(step + 1) - level(step)).abs() > ROUNDING_BY_WEIGHT;
    chain.gaps.iter().enumerate().any(|(step, &gap)| gap <= shortest_gap(chain.states) && moves(step))
}
