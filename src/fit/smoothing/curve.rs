//! The smoothing spline for one penalty: the filter forwards, and back substitution.

use super::score::Summary;
use super::{Curve, FAR_BETTER, Series};
use crate::error::Result;
use crate::linalg::dot;
use crate::linalg::filter::information::Equation;
use crate::linalg::filter::piece::{alternating, legendre_derivative, pushes, taylor_terms};
use crate::linalg::filter::with_states;
use crate::memory;

/// A scaled miss below this can be the rounding error of the curve's value.
const VALUE_ROUNDING: f64 = 1e-13;

/// Over a longer gap, the bends magnify no error, and alone lead exactly to the state before it.
const WIDE: f64 = 0.1;

impl Series<'_> {
    pub(super) fn summarised_curve(self, penalty: f64) -> Result<(Curve, Summary)> {
        if self.chain.is_plain_cubic() {
            return self.summarised_cubic(penalty).map(|(curve, summary)| (curve.flattened(), summary));
        }
        Ok((self.curve(penalty)?, self.summary(penalty)?))
    }

    pub(super) fn curve(self, penalty: f64) -> Result<Curve> {
        if self.chain.is_plain_cubic() {
            return self.cubic(penalty).map(Curve::flattened);
        }
        let derivatives = with_states!(self.chain.states, M => self.derivatives::<M>(penalty))?;
        let (mut residual, mut previous) = (0.0, 0.0);
        let levels = derivatives.iter().step_by(2 * self.chain.states);
        for (site, (value, level)) in self.values.iter().zip(levels).enumerate() {
            let miss = if (value - level).abs() > VALUE_ROUNDING { value - level } else { 0.0 };
            let carry = self.chain.carries.get(site.wrapping_sub(1)).copied().unwrap_or(0.0);
            residual += (miss - carry * previous).powi(2) / self.chain.variances[site];
            previous = miss;
        }
        Ok(Curve { derivatives, residual })
    }

    fn derivatives<const M: usize>(self, penalty: f64) -> Result<Vec<f64>> {
        let (Self { chain, values, .. }, unit) = (self, 1.0 / penalty);
        let (periodic, correlated) = (chain.is_periodic(), !chain.carries.is_empty());
        // Each bend's coefficients of the state, its target, and then those of the border or the later level.
        let stride = M + 1 + if periodic { M } else { usize::from(correlated) };
        let mut equations = memory::with_capacity(chain.gaps.len().saturating_mul(M * stride))?;
        let mut filter = chain.begin::<f64, M>(values[0], unit, false);
        for (step, &gap) in chain.gaps.iter().enumerate() {
            filter.step(gap, chain.reading(step, values, unit), |_, bend| {
                equations.extend(bend.equation.state);
                equations.push(bend.equation.target);
                if periodic {
                    equations.extend(bend.equation.border);
                } else if correlated {
                    equations.push(bend.after);
                }
            });
        }
        filter.finish(chain);

        let theta = solution(filter.final_equations(), periodic);
        let mut state = theta;
        let base = if periodic { std::mem::take(&mut state[0]) } else { 0.0 };
        let mut derivatives = memory::zeros((chain.gaps.len() + 1).saturating_mul(2 * M))?;
        let (inner, last) = derivatives.split_at_mut(chain.gaps.len() * 2 * M);
        last[..M].copy_from_slice(&state);
        last[0] += base;
        let (mut last, mut upper, mut largest) = (Some(last), Higher::<M>::UNKNOWN, [0.0; M]);
        let is_anchored = periodic || chain.ends[0].iter().any(Option::is_some);
        let intervals = equations.chunks_exact(M * stride).zip(inner.chunks_exact_mut(2 * M));
        for (step, (equations, out)) in intervals.enumerate().rev() {
            let gap = chain.gaps[step];
            let (back, pushes, later) = (taylor_terms::<M>(-gap), pushes::<M>(gap), state);
            for index in 0..M {
                state[index] += dot(&state[index + 1..], &back[1..]);
            }
            // The state carries the rounding errors of all that it has been.
            (0..M).for_each(|index| largest[index] = state[index].abs().max(largest[index]));
            let (mut bends, mut sizes) = ([0.0; M], [0.0; M]);
            for j in (0..M).rev() {
                let (equation, others) =
                    (&equations[j * stride..][..stride], if periodic { &theta[..] } else { &later[..1] });
                bends[j] = equation[M] - dot(&equation[M + 1..], others) - dot(&equation[..M], &state);
                if is_anchored {
                    sizes[j] = equation[M].abs() + size(&equation[M + 1..], others) + size(&equation[..M], &largest);
                }
                (0..M - j).for_each(|index| state[index] -= bends[j] * pushes[j][index]);
            }
            out[..M].copy_from_slice(&state);
            out[0] += base;
            let own = Higher::from_bends(bends, sizes, gap);
            if let Some(last) = last.take() {
                let mirrored = std::array::from_fn(|j| alternating(j) * bends[j]);
                last[M..].copy_from_slice(&Higher::<M>::from_bends(mirrored, sizes, -gap).values);
            }
            if is_anchored {
                // A reading pulls on the site that ends its gap, and less a carry on the one before.
                let reading = chain.reading(step, values, unit);
                let fitted = later[0] + base + reading.before * out[0];
                let (pull, error) = (reading.value - fitted, reading.value.abs() + fitted.abs());
                upper = upper.pulled(reading.weight, pull, error).shifted(-gap).or(own, 1.0);
                let chosen = if gap > WIDE { own.values } else { upper.or(own, FAR_BETTER).values };
                out[M..].copy_from_slice(&chosen);
                if chosen != own.values {
                    // The bends that were passed over have spoilt the state too.
                    for index in (0..M).rev() {
                        let rise =
                            (index + 1..2 * M).rev().fold(0.0, |sum, r| (sum + out[r]) * gap / (r - index) as f64);
                        (state[index], out[index]) = (later[index] - rise, later[index] - rise);
                    }
                    out[0] += base;
                }
                upper = upper.pulled(reading.weight * reading.before, pull, error);
            } else {
                out[M..].copy_from_slice(&own.values);
            }
        }
        Ok(derivatives)
    }
}

/// The sum of the sizes of a dot product's terms.
#[inline(always)]
fn size(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(first, second)| (first * second).abs()).sum()
}

fn solution<const M: usize>(triangle: &[Equation<f64, M>; M], on_border: bool) -> [f64; M] {
    let mut unknowns = [0.0; M];
    for (index, equation) in triangle.iter().enumerate().rev() {
        unknowns[index] = equation.target - dot(if on_border { &equation.border } else { &equation.state }, &unknowns);
    }
    unknowns
}

/// Derivatives `m` to `2m - 1` at a site, with bounds on their errors in units of epsilon.
///
/// They follow from a gap's bends, however short the gap, unless the state is known just before it:
/// at the start of a period, or after end conditions. There they are integrated from the right.
#[derive(Clone, Copy)]
struct Higher<const M: usize> {
    values: [f64; M],
    errors: [f64; M],
}

impl<const M: usize> Higher<M> {
    const UNKNOWN: Self = Self { values: [0.0; M], errors: [f64::INFINITY; M] };

    /// At the start of the gap. Bend `j` is of the order of `gap^j`, and accurate relative to that.
    #[inline(always)]
    fn from_bends(bends: [f64; M], errors: [f64; M], gap: f64) -> Self {
        let (mut this, per_gap, mut factor) = (Self::UNKNOWN, 1.0 / gap, 1.0);
        for r in 0..M {
            let weights: [f64; M] = std::array::from_fn(|j| if j < r { 0.0 } else { legendre_derivative(j, r) });
            (this.values[r], this.errors[r]) =
                (dot(&bends[r..], &weights[r..]) * factor, size(&errors[r..], &weights[r..]) * factor);
            factor *= per_gap;
        }
        this
    }

    /// Just left of a site. The highest derivative jumps there by `(-1)^m` times the weighted miss.
    fn pulled(mut self, weight: f64, miss: f64, error: f64) -> Self {
        self.values[M - 1] -= alternating(M) * weight * miss;
        self.errors[M - 1] += weight.abs() * error;
        self
    }

    fn shifted(self, step: f64) -> Self {
        let terms = taylor_terms::<M>(step);
        let errors = std::array::from_fn(|r| size(&self.errors[r..], &terms) + size(&self.values[r..], &terms));
        Self { values: std::array::from_fn(|r| dot(&self.values[r..], &terms)), errors }
    }

    /// Each of `own`, unless this one's error bound is smaller by the factor.
    fn or(self, mut own: Self, factor: f64) -> Self {
        for r in 0..M {
            if factor * self.errors[r] < own.errors[r] {
                (own.values[r], own.errors[r]) = (self.values[r], self.errors[r]);
            }
        }
        own
    }
}
