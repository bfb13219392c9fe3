//! Derivatives and integrals of a smoothing spline, in terms of the filter's unknowns.

use crate::linalg::filter::information::{Bend, shift};
use crate::linalg::filter::piece::{FACTORIALS, alternating, legendre_derivative, pushes};
use crate::number::{Dual, Number};

/// A number with its rate of change with the logarithm of the noise's variance. For a posterior
/// variance, that rate is the variance of the estimate under repeated sampling.
pub(super) type Rated = Dual<f64>;

pub(super) const ZERO: Rated = Dual { value: 0.0, rate: 0.0 };

/// The factors on the states at both ends of a gap, and on its bends.
#[derive(Clone, Copy)]
pub(super) struct Functional<const M: usize> {
    pub states: [[f64; M]; 2],
    pub bends: [f64; M],
}

impl<const M: usize> Functional<M> {
    pub(super) const NONE: Self = Self { states: [[0.0; M]; 2], bends: [0.0; M] };

    /// Adds `factor` times a derivative (-1 for the integral), a `share` of the gap in from `end`.
    pub(super) fn add(&mut self, factor: f64, derivative: i32, gap: f64, end: usize, share: f64) {
        let step = gap * alternating(end);
        let power = |base: f64, exponent: i32| {
            usize::try_from(exponent).map_or(0.0, |index| base.powi(exponent) / FACTORIALS[index])
        };
        let (integrations, scale) = (M as i32 - derivative, factor * step.powi(M as i32 - derivative));
        for index in 0..M {
            self.states[end][index] += factor * power(step * share, index as i32 - derivative);
            let integrated = (0..=index).map(|r| legendre_derivative(index, r) * power(share, r as i32 + integrations));
            self.bends[index] += scale * alternating(end * index) * integrated.sum::<f64>();
        }
    }

    /// The variance that the `m`-th derivative's white noise gives through the bends.
    pub(super) fn variance_of_bends(&self, gap: f64) -> f64 {
        (0..M).map(|j| self.bends[j] * self.bends[j] * (2 * j + 1) as f64 / gap).sum()
    }
}

/// The covariance of white noise, integrated `power + 1` times, at two distances from its start.
pub(super) fn wandering(power: usize, first: f64, second: f64) -> f64 {
    let (near, between) = (first.min(second), (first - second).abs());
    let term = |r: usize| {
        between.powi((power - r) as i32) * near.powi((power + r + 1) as i32)
            / (FACTORIALS[r] * FACTORIALS[power - r] * (power + r + 1) as f64)
    };
    (0..=power).map(term).sum::<f64>() / FACTORIALS[power]
}

/// A functional, as the filter moves on: its factors on the current state and on the border, and
/// the variance that it has gathered from unknowns that are gone.
#[derive(Clone, Copy)]
pub(super) struct Carried<const M: usize> {
    pub state: [Rated; M],
    pub border: [Rated; M],
    pub variance: Rated,
}

impl<const M: usize> Carried<M> {
    pub(super) const NONE: Self = Self { state: [ZERO; M], border: [ZERO; M], variance: ZERO };

    /// Adds a gap's own functional, and substitutes its bends' equations, in the filter's order.
    pub(super) fn cross(&mut self, own: &Functional<M>, gap: f64, bends: &[Bend<Rated, M>; M], periodic: bool) {
        (0..M).for_each(|index| self.state[index].value += own.states[0][index]);
        if periodic {
            self.border[0].value += own.states[0][0] + own.states[1][0];
        }
        let mut on_later_level = ZERO;
        for ((Bend { equation, after }, pushes), own) in bends.iter().zip(pushes::<M>(gap)).zip(own.bends) {
            let factor =
                (0..M).fold(ZERO.shifted(own), |sum, index| self.state[index].scaled_plus(-pushes[index], sum));
            self.variance = self.variance + factor * (factor * equation.weight.reciprocal());
            for index in 0..M {
                self.state[index] = self.state[index] - factor * equation.state[index];
                self.border[index] = self.border[index] - factor * equation.border[index];
            }
            on_later_level = on_later_level - factor * *after;
        }
        shift(&mut self.state, 0, gap);
        self.state[0] = self.state[0] + on_later_level;
        (0..M).for_each(|index| self.state[index].value += own.states[1][index]);
    }
}
