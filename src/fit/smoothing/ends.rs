//! End conditions of the smoothing spline, in the chain's units.
//!
//! The filter fixes elements of its state. A higher derivative is 0 at a free end by itself; for
//! another curvature, the cubic is fitted to the data less a polynomial that has it.

use super::Curve;
use crate::error::{Cause, Result, representable};
use crate::fit::points::Scaling;
use crate::fit::{End, EndCondition};
use crate::linalg::filter::{FREE_ENDS, FixedEnds};

pub(super) struct Ends {
    pub fixed: FixedEnds,
    curvatures: [f64; 2],
}

impl Ends {
    pub(super) fn new(conditions: &[EndCondition], states: usize, scaling: Scaling, range: f64) -> Result<Self> {
        let mut this = Self { fixed: FREE_ENDS, curvatures: [0.0; 2] };
        for (index, &EndCondition { end, derivative, value }) in conditions.iter().enumerate() {
            // Derivatives `d` and `2m - 1 - d` share one freedom.
            let clashes = |other: &EndCondition| {
                other.end == end && [derivative, 2 * states - 1 - derivative].contains(&other.derivative)
            };
            if conditions[..index].iter().any(clashes) {
                return Err(Cause::Argument("an end condition", "repeats or contradicts the others").into());
            }
            let scaled = if derivative == 0 {
                scaling.apply(value)
            } else {
                (0..derivative).fold(value * scaling.factor, |value, _| value * range)
            };
            representable(&[scaled * scaled])?;
            let end = usize::from(end == End::Right);
            if derivative < states {
                this.fixed[end][derivative] = Some(scaled);
            } else {
                this.curvatures[end] += scaled;
            }
        }
        for (end, at) in [0.0, 1.0].into_iter().enumerate() {
            let polynomial = this.polynomial(at);
            this.fixed[end].iter_mut().zip(polynomial).for_each(|(fixed, own)| *fixed = fixed.map(|fixed| fixed - own));
        }
        Ok(this)
    }

    /// Its value and three derivatives.
    fn polynomial(&self, at: f64) -> [f64; 4] {
        let (left, third) = (self.curvatures[0], self.curvatures[1] - self.curvatures[0]);
        [at * at * (left / 2.0 + at * third / 6.0), at * (left + at * third / 2.0), left + at * third, third]
    }

    fn at_sites(&self, gaps: &[f64]) -> impl Iterator<Item = [f64; 4]> {
        let count = if self.curvatures == [0.0; 2] { 0 } else { gaps.len() + 1 };
        let positions = gaps.iter().chain(&[0.0]).scan(0.0, |at, gap| Some(std::mem::replace(at, *at + gap)));
        positions.take(count).map(|at| self.polynomial(at))
    }

    pub(super) fn take_from(&self, values: &mut [f64], gaps: &[f64]) {
        values.iter_mut().zip(self.at_sites(gaps)).for_each(|(value, polynomial)| *value -= polynomial[0]);
    }

    pub(super) fn restore_to(&self, curve: &mut Curve, gaps: &[f64]) {
        for (derivatives, polynomial) in curve.derivatives.chunks_exact_mut(4).zip(self.at_sites(gaps)) {
            derivatives.iter_mut().zip(polynomial).for_each(|(derivative, own)| *derivative += own);
        }
    }
}
