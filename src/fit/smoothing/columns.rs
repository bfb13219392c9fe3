//! Takes columns of y through the smoothing spline's options to finished splines.

use super::score::{Score, scores};
use super::select::Criterion;
use super::smoother::{Curve, Smoother};
use super::{LEAST_PENALTY, TOO_STIFF, monotone, robust};
use crate::error::{Cause, Error, Result};
use crate::fit::least_squares::check_growth;
use crate::fit::observations::{Figures, Observations, Sites, Units};
use crate::fit::pooling::{Pooled, TIES};
use crate::fit::{Fit, Monotone, Smoothing};
use crate::memory;
use crate::spline::Spline;
use crate::spline::uncertainty::Source;

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let sites = Sites::new(data, 2)?;
    let job = Job { options, data, sites: &sites };
    let is_shared =
        matches!(options.smoothing, Smoothing::Penalty(_) | Smoothing::DegreesOfFreedom(_)) && !options.robust;
    if !is_shared || starts.len() == 1 {
        return options.each_column(starts, |start| job.column(data.column(y, start)?, None));
    }
    // Neither the penalty nor the filter's gains depend on y.
    let (first, units) = data.column(y, 0)?;
    let pooled = Pooled::new(data, &sites, &first, None)?;
    let Choice { penalty, score, .. } = job.choose(options.smoothing, &pooled, units)?;
    let freedom = score.degrees_of_freedom;
    let smoother = Smoother::new(pooled.chain(), penalty)?;
    options.each_column(starts, |start| job.column(data.column(y, start)?, Some((&smoother, freedom))))
}

/// The variance of the noise in scaled units, as the automatic smoothing spline estimates it.
pub(crate) fn noise_variance(pooled: &Pooled) -> Result<f64> {
    let penalty = pooled.chain().best_penalty(&pooled.values, pooled.tally, Criterion::Likelihood)?;
    let [score, ..] = scores(pooled.chain(), &pooled.values, [penalty; 4])?;
    Ok((score.residual + pooled.tally.scatter) / (pooled.tally.points as f64 - score.degrees_of_freedom).max(1.0))
}

/// Close to interpolation, gaps over many decades can defeat the backward pass. The forward pass
/// alone gives the residual too, which shows when they have.
fn check_against_filter(pooled: &Pooled, penalty: f64, curve: &Curve, known: Option<Score>) -> Result<()> {
    let chain = pooled.chain();
    if chain.gaps.iter().all(|&gap| gap > 1e-7) {
        return Ok(());
    }
    let score = match known {
        Some(score) => score,
        None => scores(chain, &pooled.values, [penalty; 4])?[0],
    };
    let rounding = 1e-12 * chain.total_weight().sqrt() + 1e-5 * score.objective.sqrt();
    if (curve.residual.sqrt() - score.residual.sqrt()).abs() <= rounding { Ok(()) } else { Err(TOO_STIFF.into()) }
}

/// A penalty in the chain's units, and what choosing it has already worked out.
struct Choice {
    penalty: f64,
    score: Score,
    curve: Option<Curve>,
}

struct Job<'a> {
    options: &'a Fit<'a>,
    data: &'a Observations,
    sites: &'a Sites,
}

impl Job<'_> {
    fn column(&self, (y, units): (Vec<f64>, Units), shared: Option<(&Smoother, f64)>) -> Result<Spline> {
        let rule = self.options.smoothing;
        let screen = |pooled: &Pooled| {
            // GCV is apt to chase the outliers, and so to hide them.
            let choice = self.choose(if rule == Smoothing::Gcv { Smoothing::Reml } else { rule }, pooled, units)?;
            Ok((choice.penalty, choice.score.degrees_of_freedom))
        };
        let trust = if self.options.robust { Some(robust::trust(self.data, self.sites, &y, screen)?) } else { None };
        let pooled = Pooled::new(self.data, self.sites, &y, trust.as_deref())?;
        drop((y, trust));
        let (curve, penalty, freedom, score) = if let Some((smoother, freedom)) = shared {
            (smoother.try_clone()?.apply(&pooled.values)?, smoother.penalty, freedom, None)
        } else {
            let Choice { penalty, score, curve } = self.choose(rule, &pooled, units)?;
            let curve = curve.map_or_else(|| Smoother::new(pooled.chain(), penalty)?.apply(&pooled.values), Ok)?;
            (curve, penalty, score.degrees_of_freedom, Some(score))
        };
        check_against_filter(&pooled, penalty, &curve, score)?;
        let sign = self.options.monotone.map(|direction| if direction == Monotone::Increasing { 1.0 } else { -1.0 });
        match sign {
            Some(sign) if !monotone::is_monotone(&curve.states, sign) => {
                self.monotone_spline(&pooled, units, penalty, sign)
            }
            _ => self.spline(&pooled, units, &curve, penalty, freedom),
        }
    }

    fn choose(&self, rule: Smoothing, pooled: &Pooled, units: Units) -> Result<Choice> {
        let (chain, Pooled { values, tally, .. }) = (pooled.chain(), pooled);
        if tally.sites < 2 {
            return Err(Cause::TooFewPoints { found: tally.sites, needed: 2 }.into());
        }
        let mut curve = None;
        let penalty = match rule {
            Smoothing::Automatic | Smoothing::Reml => chain.best_penalty(values, *tally, Criterion::Likelihood)?,
            Smoothing::Gcv => chain.best_penalty(values, *tally, Criterion::CrossValidation)?,
            Smoothing::Residual(target) => match units.target_above(target, tally.scatter, TIES)? {
                0.0 => LEAST_PENALTY,
                target => {
                    let (penalty, found) = chain.curve_for_residual(values, target.min(f64::MAX))?;
                    curve = Some(found);
                    penalty
                }
            },
            Smoothing::Penalty(penalty) => {
                let logarithm = penalty.ln() + 2.0 * units.sigma().ln() - 3.0 * self.sites.range.ln();
                logarithm.exp().clamp(LEAST_PENALTY, chain.straightening_penalty())
            }
            Smoothing::DegreesOfFreedom(target) => {
                if !(chain.unpenalised() as f64..=values.len() as f64).contains(&target) {
                    let problem = "is not between 2 (1 if periodic) and the number of distinct x";
                    return Err(Error::value("the degrees of freedom", target, problem));
                }
                if target >= tally.sites as f64 { LEAST_PENALTY } else { chain.penalty_for_freedom(values, target)? }
            }
        };
        Ok(Choice { penalty, score: scores(chain, values, [penalty; 4])?[0], curve })
    }

    fn figures(&self, pooled: &Pooled, residual: f64, penalty: f64, degrees_of_freedom: f64) -> Figures {
        let range = self.sites.range;
        Figures {
            residual: residual + pooled.tally.scatter,
            penalty: if penalty > LEAST_PENALTY { penalty * range * range * range } else { 0.0 },
            degrees_of_freedom,
            points: pooled.tally.points,
            outliers: self.data.x.len() - pooled.tally.points,
        }
    }

    fn spline(&self, pooled: &Pooled, units: Units, curve: &Curve, penalty: f64, freedom: f64) -> Result<Spline> {
        let (Sites { x, gaps, range, .. }, states, last) = (self.sites, &curve.states, self.sites.gaps.len());
        let knots = memory::collect((0..last + 7).map(|index| x[index.saturating_sub(3).min(last)]))?;
        // Each coefficient is the polar form of a piece at three consecutive knots.
        let coefficients = memory::collect((0..last + 3).map(|index| {
            let [value, slope, curvature, _] = states[index.saturating_sub(1).min(last)];
            let [before, after] =
                [2, 1].map(|back| index.checked_sub(back).and_then(|gap| gaps.get(gap)).copied().unwrap_or(0.0));
            units.scaling.undo(value + (after - before) / 3.0 * slope - before * after / 6.0 * curvature)
        }))?;
        let figures = self.figures(pooled, curve.residual, penalty, freedom);
        let source = Source::Smoother { penalty, sites: x, variances: &pooled.variances };
        let (per_x, per_y) = (1.0 / range, 1.0 / units.scaling.factor);
        units.parts((&knots, &coefficients), figures, source, self.options.extension()).assemble_with(
            |piece, origin, unit, powers| {
                let [value, slope, curvature, third] = states[piece];
                let (step, unit) = ((origin - x[piece]) * per_x, unit * per_x);
                powers.copy_from_slice(&[
                    units.scaling.undo(value + step * (slope + 0.5 * step * (curvature + step * third * (1.0 / 3.0)))),
                    (slope + step * (curvature + 0.5 * step * third)) * unit * per_y,
                    (curvature + step * third) * (0.5 * unit * unit) * per_y,
                    third * (unit * unit * unit * (1.0 / 6.0)) * per_y,
                ]);
            },
        )
    }

    /// Keeps the penalty of the free fit, unless a residual was asked for.
    fn monotone_spline(&self, pooled: &Pooled, units: Units, mut penalty: f64, sign: f64) -> Result<Spline> {
        let fit = |penalty: f64| monotone::fit(pooled.chain(), &self.sites.x, &pooled.values, penalty, sign);
        if let Smoothing::Residual(target) = self.options.smoothing {
            let floor = fit(LEAST_PENALTY)?.residual;
            let target =
                floor + units.target_above(target, floor + pooled.tally.scatter, "a monotone spline can have")?;
            let target = target.clamp(f64::MIN_POSITIVE, f64::MAX);
            penalty = pooled.chain().penalty_for_measured(target, |penalty| Ok(fit(penalty)?.residual))?;
        }
        let mut curve = fit(penalty)?;
        check_growth(&curve.coefficients)?;
        curve.coefficients.iter_mut().for_each(|coefficient| *coefficient = units.scaling.undo(*coefficient));
        let figures = self.figures(pooled, curve.residual, penalty, curve.degrees_of_freedom);
        let source = Source::Smoother { penalty, sites: &self.sites.x, variances: &pooled.variances };
        units.parts((&curve.knots, &curve.coefficients), figures, source, self.options.extension()).assemble()
    }
}
