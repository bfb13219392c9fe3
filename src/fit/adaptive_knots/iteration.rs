//! Finds the `p` at which the residual meets the target, where the jumps have the weight `1 / p^2`.

use super::{Knots, LARGEST, Outcome, Problem, Progress, Solution, TOLERANCE};
use crate::error::Result;
use crate::fit::penalised::{JumpUnit, Penalised, Unpenalised};

/// Where FITPACK gives up, and bisection takes over here.
const RATIONAL_STEPS: usize = 20;
const MOST_STEPS: usize = 200;

/// FITPACK's factor on a `p` that is far too large. Its reciprocal serves one far too small.
const STRIDE: f64 = 0.04;

/// If that stride would leave the bracket, `p` goes this far towards its other end.
const APPROACH: f64 = 0.9;

/// A value of `p`, and its residual less the target.
#[derive(Clone, Copy)]
struct Trial {
    p: f64,
    miss: f64,
}

#[derive(Clone, Copy)]
struct Bracket {
    smooth: Trial,
    rough: Trial,
    /// Whether a trial on that side has differed from its end by more than the tolerance.
    left_smooth_end: bool,
    left_rough_end: bool,
}

impl Bracket {
    /// FITPACK's next `p`. It may be anything once rounding errors dominate.
    fn step(&mut self, trial: Trial, tolerance: f64) -> f64 {
        let (Self { smooth, rough, .. }, p) = (*self, trial.p);
        let towards = |end: Trial| end.p * APPROACH + p * (1.0 - APPROACH);
        if !self.left_rough_end && trial.miss - rough.miss <= tolerance {
            return if p * STRIDE > smooth.p { p * STRIDE } else { towards(smooth) };
        }
        self.left_rough_end |= trial.miss < 0.0;
        if !self.left_smooth_end && smooth.miss - trial.miss <= tolerance {
            return if p / STRIDE < rough.p { p / STRIDE } else { towards(rough) };
        }
        self.left_smooth_end |= trial.miss > 0.0;
        // A ratio of linear functions keeps cross-ratios, so its zero r has
        // (r - p1) (p2 - p3) / ((r - p3) (p2 - p1)) = f1 (f2 - f3) / (f3 (f2 - f1)).
        let ratio = (smooth.miss / rough.miss) * ((trial.miss - rough.miss) / (trial.miss - smooth.miss));
        let reach = ratio * (p - smooth.p);
        smooth.p + if rough.p.is_finite() { reach * ((rough.p - smooth.p) / (reach + rough.p - p)) } else { reach }
    }

    fn middle(&self) -> f64 {
        match (self.smooth.p, self.rough.p) {
            (0.0, rough) => rough * STRIDE,
            (smooth, f64::INFINITY) => smooth / STRIDE,
            (smooth, rough) => smooth.sqrt() * rough.sqrt(),
        }
    }
}

impl Problem<'_> {
    /// The target lies between the residuals of `fit` and of the polynomial.
    pub(super) fn smooth(&self, knots: Knots, fit: Unpenalised, progress: Progress, target: f64) -> Result<Solution> {
        let (penalised, tolerance) = (Penalised::new(&knots.partition, &fit, JumpUnit::Mean)?, TOLERANCE * target);
        let mut bracket = Bracket {
            smooth: Trial { p: 0.0, miss: progress.polynomial - target },
            rough: Trial { p: f64::INFINITY, miss: fit.residual - target },
            left_smooth_end: false,
            left_rough_end: false,
        };
        let (mut p, mut steps) = (fit.layout.size() as f64 / fit.layout.root_trace(&fit.factor)?, 1);
        let (square, iterate) = loop {
            let square = (p * p).clamp(1.0 / LARGEST, LARGEST);
            let iterate = penalised.solve(square)?;
            let trial = Trial { p, miss: iterate.residual - target };
            if trial.miss.abs() < tolerance || steps == MOST_STEPS {
                break (square, iterate);
            }
            let next = bracket.step(trial, tolerance);
            if trial.miss < 0.0 {
                bracket.rough = trial;
            } else {
                bracket.smooth = trial;
            }
            let is_inside = |p: f64| bracket.smooth.p < p && p < bracket.rough.p;
            p = if steps < RATIONAL_STEPS && is_inside(next) { next } else { bracket.middle() };
            if !is_inside(p) {
                break (square, iterate);
            }
            steps += 1;
        };
        let coefficients = fit.layout.coefficients(&iterate.unknowns, fit.columns)?;
        let residual = self.stored_residual(&knots.partition, &coefficients, iterate.residual)?;
        let outcome = if (residual - target).abs() < tolerance { Outcome::OnTarget } else { Outcome::Erratic };
        let penalty = Some((1.0 / square, iterate.factor));
        Ok(Solution { outcome, knots, coefficients, residual, progress, fit: Some(fit), penalty })
    }
}
