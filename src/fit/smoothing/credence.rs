//! Holds the roughness that a penalty implies against the roughness that the curve shows.
//!
//! Where the two agree, each degree of freedom adds the noise's variance to the penalty term.

use super::{Curve, Series};
use crate::spline::uncertainty::Credence;

/// With this share of the degrees of freedom unused, the penalty is believed whatever the curve.
const FAR_FROM_INTERPOLATION: f64 = 0.05;

/// A smaller share can be a rounding error.
const FREEDOM_ROUNDING: f64 = 1e-9;

/// The stretch at an end whose roughness stands for that of the end, in degrees of freedom. The
/// curve is forced straight over about the first.
const END_STRETCH: f64 = 3.0;
const FORCED_STRAIGHT: f64 = 1.0;

impl Series<'_> {
    pub(super) fn credence(self, curve: &Curve, penalty: f64, freedom: f64, variance: Option<f64>) -> Credence {
        let (states, gaps) = (self.chain.states, self.chain.gaps);
        // Exact for the cubic, whose second derivative is linear.
        let roughness = |step: usize| {
            let [left, right] =
                [step, step + usize::from(states > 1)].map(|site| curve.derivatives[(2 * site + 1) * states]);
            gaps[step] * (left * (left + right) + right * right) / 3.0
        };
        let shown = |steps: std::ops::Range<usize>, freedom: f64| {
            (penalty * steps.map(roughness).sum::<f64>() / (variance.unwrap_or(0.0) * freedom)).min(f64::MAX.sqrt())
        };
        // Towards interpolation the implied roughness grows without bound.
        let unused = Some(self.unused(freedom)).filter(|&unused| unused > FREEDOM_ROUNDING).unwrap_or(0.0);
        let mut overall = unused / FAR_FROM_INTERPOLATION;
        if overall < 1.0 {
            overall = overall.max(shown(0..gaps.len(), freedom - self.chain.unpenalised()));
        }
        let overall = overall.min(1.0);
        let steps = ((END_STRETCH / freedom * gaps.len() as f64).ceil() as usize).min(gaps.len());
        let at_end = |steps| if variance > Some(0.0) { shown(steps, END_STRETCH - FORCED_STRAIGHT) } else { 0.0 };
        Credence { overall, ends: [0..steps, gaps.len() - steps..gaps.len()].map(|steps| at_end(steps).max(overall)) }
    }
}
