//! Takes columns of y through the smoothing spline's options to finished splines.

use super::Curve;
use super::b_spline::Expansions;
use super::correlation::Readings;
use super::cubic::Gains;
use super::rules::{Choice, Rule};
use super::score::Score;
use super::{LEAST_PENALTY, Series, TOO_STIFF, monotone, robust};
use crate::error::Result;
use crate::fit::least_squares::check_growth;
use crate::fit::observations::{Observations, Sites};
use crate::fit::pooling::Pooled;
use crate::fit::units::{Figures, Units};
use crate::fit::{Correlation, Fit, Monotone, Smoothing};
use crate::spline::Spline;
use crate::spline::uncertainty::{Posterior, Source};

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
        && !options.robust
        && options.correlation == Correlation::Independent;
    if !ignores_y || starts.len() == 1 {
        return options.each_column(starts, |start| fitter.column(data.column(y, start)?, None));
    }
    let (first, units) = data.column(y, 0)?;
    let pooled = Pooled::new(data, &sites, &first, None)?;
    let series = Series::new(states, &pooled);
    let penalty = fitter.rule(units).choose(series)?.penalty;
    let gains = series.chain.is_plain_cubic().then(|| Gains::new(series.chain, penalty)).transpose()?;
    let shared = Shared { penalty, degrees_of_freedom: series.score(penalty)?.degrees_of_freedom, gains };
    options.each_column(starts, |start| fitter.column(data.column(y, start)?, Some(&shared)))
}

/// What columns have in common when the rule does not look at y.
struct Shared<'a> {
    penalty: f64,
    degrees_of_freedom: f64,
    gains: Option<Gains<'a>>,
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

    fn column(&self, (y, units): (Vec<f64>, Units), shared: Option<&Shared>) -> Result<Spline> {
        let rule = self.rule(units);
        let trust =
            self.options.robust.then(|| robust::trust(self.data, self.sites, &y, self.states, rule)).transpose()?;
        let pooled = Pooled::new(self.data, self.sites, &y, trust.as_deref())?;
        drop((y, trust));
        let independent = Series::new(self.states, &pooled);
        let whitening = match self.options.correlation {
            Correlation::Independent => None,
            Correlation::Given(correlation) => Some(Readings::new(independent, &pooled)?.whitening(correlation)?),
            Correlation::Estimated => {
                let readings = Readings::new(independent, &pooled)?;
                Some(readings.whitening(readings.estimate(rule)?)?)
            }
        };
        let series = whitening.as_ref().map_or(independent, |whitening| whitening.applied_to(independent));
        let free = free_fit(series, rule, shared)?;

        let Free { penalty, degrees_of_freedom, variance, .. } = free;
        let figures = Figures {
            residual: free.curve.residual + series.tally.scatter,
            penalty: rule.callers_penalty(series, penalty),
            degrees_of_freedom,
            variance,
            copies: series.tally.points as f64 / series.tally.independent as f64,
            correlation: whitening.as_ref().map_or(0.0, |whitening| whitening.correlation),
            points: pooled.tally.points,
            outliers: self.data.x.len() - pooled.tally.points,
        };
        let credence = series.credence(&free.curve, penalty, degrees_of_freedom, units.given_variance().or(variance));
        let source = Source::Smoother(Posterior::new(series.chain, &self.sites.x, penalty, credence));
        let sign = self.options.monotone.map(|direction| if direction == Monotone::Increasing { 1.0 } else { -1.0 });
        if let Some(sign) = sign.filter(|&sign| !monotone::is_monotone(free.curve.derivatives.as_chunks().0, sign)) {
            return self.monotone_spline(series, rule, penalty, sign, figures, source);
        }
        let expansions = Expansions { sites: self.sites, derivatives: &free.curve.derivatives, scaling: units.scaling };
        let knots = expansions.knots()?;
        let coefficients = expansions.coefficients(&knots)?;
        expansions.assemble(units.parts((&knots, &coefficients), figures, source, self.options.extension()))
    }

    /// Keeps the penalty of the free fit, unless a residual was asked for.
    fn monotone_spline(
        &self,
        series: Series,
        rule: Rule,
        mut penalty: f64,
        sign: f64,
        figures: Figures,
        source: Source,
    ) -> Result<Spline> {
        let (fit, units) = (|penalty: f64| monotone::fit(series, &self.sites.x, penalty, sign), rule.units);
        if let Smoothing::Residual(target) = self.options.smoothing {
            let floor = fit(LEAST_PENALTY)?.residual;
            let target =
                floor + units.target_above(target, floor + series.tally.scatter, "a monotone spline can have")?;
            let target = target.clamp(f64::MIN_POSITIVE, f64::MAX);
            penalty = series.penalty_for_measured(target, |penalty| Ok(fit(penalty)?.residual))?;
        }
        let mut curve = fit(penalty)?;
        check_growth(&curve.coefficients)?;
        curve.coefficients.iter_mut().for_each(|coefficient| *coefficient = units.scaling.undo(*coefficient));
        let figures = Figures {
            residual: curve.residual + series.tally.scatter,
            penalty: rule.callers_penalty(series, penalty),
            degrees_of_freedom: curve.degrees_of_freedom,
            ..figures
        };
        units.parts((&curve.knots, &curve.coefficients), figures, source, self.options.extension()).assemble()
    }
}

fn free_fit(series: Series, rule: Rule, shared: Option<&Shared>) -> Result<Free> {
    let Choice { penalty, curve, noise } = match shared {
        Some(Shared { penalty, gains, .. }) => {
            let curve =
                gains.as_ref().map(|gains| gains.try_clone()?.apply(series.values)).transpose()?.map(Curve::flattened);
            Choice { penalty: *penalty, curve, noise: None }
        }
        None => rule.choose(series)?,
    };
    let curve = curve.map_or_else(|| series.curve(penalty), Ok)?;
    // Close to interpolation, gaps over many decades can defeat the backward pass. The forward pass
    // alone gives the residual too, which shows when they have.
    let is_safe = series.chain.is_plain_cubic() && series.chain.gaps.iter().all(|&gap| gap > SAFE_GAP);
    let degrees_of_freedom = match shared.filter(|_| is_safe) {
        Some(shared) => shared.degrees_of_freedom,
        None => {
            let Score { residual, objective, degrees_of_freedom, .. } = series.score(penalty)?;
            let rounding = ROUNDING_BY_WEIGHT * series.tally.weight.sqrt() + ROUNDING_BY_OBJECTIVE * objective.sqrt();
            if !(is_safe || (curve.residual.sqrt() - residual.sqrt()).abs() <= rounding) {
                return Err(TOO_STIFF.into());
            }
            degrees_of_freedom
        }
    };
    let variance = rule.variance(series, curve.residual, degrees_of_freedom, noise)?;
    Ok(Free { penalty, curve, degrees_of_freedom, variance })
}
