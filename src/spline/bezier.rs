//! A polynomial on an interval, in Bernstein's basis, which is that of B-splines without interior knots.

use super::basis;
use crate::number::Number;

/// [`basis::bernstein_matrix`], by the shorter way for a cubic.
#[inline(always)]
pub(crate) fn b_splines<const ORDER: usize>(window: &[f64]) -> [[f64; ORDER]; ORDER] {
    let &[_, t1, t2, t3, t4, t5, t6, _] = window else { return basis::bernstein_matrix(window) };
    let mut rows = [[0.0; ORDER]; ORDER];
    rows.as_flattened_mut().copy_from_slice(cubic_b_splines([t1, t2, t3, t4, t5, t6]).as_flattened());
    rows
}

/// That matrix for the interval from `t3` to `t4`, which may be another in each lane.
///
/// The inner Bezier points divide the middle leg of the control polygon. Each outer one divides the line from
/// its neighbour to a point on the outer leg (Boehm's construction).
#[inline(always)]
pub(crate) fn cubic_b_splines<N: Number>([t1, t2, t3, t4, t5, t6]: [N; 6]) -> [[N; 4]; 4] {
    let (second, third) = (shares(t2, t3, t5), shares(t2, t4, t5));
    let (first_leg, first) = (shares(t1, t3, t4), shares(t2, t3, t4));
    let (last_leg, last) = (shares(t3, t4, t6), shares(t3, t4, t5));
    let zero = t1.constant(0.0);
    [
        [first[0] * first_leg[0], zero, zero, zero],
        [
            first[0] * first_leg[1] + first[1] * second[0],
            second[0].scaled(3.0),
            third[0].scaled(3.0),
            last[0] * third[0],
        ],
        [first[1] * second[1], second[1].scaled(3.0), third[1].scaled(3.0), last[0] * third[1] + last[1] * last_leg[0]],
        [zero, zero, zero, last[1] * last_leg[1]],
    ]
}

/// The weights that make `at` of `left` and `right`.
#[inline(always)]
fn shares<N: Number>(left: N, at: N, right: N) -> [N; 2] {
    let inverse_span = (right - left).reciprocal();
    [(right - at) * inverse_span, (at - left) * inverse_span]
}

/// Of degree 5 at most.
#[derive(Clone, Copy)]
pub(crate) struct Bezier {
    pub domain: (f64, f64),
    pub degree: usize,
    pub coefficients: [f64; 6],
}

impl Bezier {
    /// The one with these derivatives, from the value up, at its lower and upper end. The coefficients
    /// that they leave open are 0.
    pub(crate) fn with_ends(domain: (f64, f64), degree: usize, [lower, upper]: [&[f64]; 2]) -> Self {
        let (mut coefficients, width) = ([0.0; 6], domain.1 - domain.0);
        for (derivatives, step, is_upper) in [(lower, width, false), (upper, -width, true)] {
            // Derivative j of the polynomial has the coefficients (degree + 1 - j) (c[i + 1] - c[i]) / width.
            let mut column = [0.0; 6];
            column[..derivatives.len()].copy_from_slice(derivatives);
            for place in 0..derivatives.len() {
                coefficients[if is_upper { degree - place } else { place }] = column[0];
                for derivative in 0..derivatives.len() - place - 1 {
                    column[derivative] += step * column[derivative + 1] / (degree - derivative) as f64;
                }
            }
        }
        Self { domain, degree, coefficients }
    }

    /// Its blossom: the value if all arguments are the same, and the coefficient of a B-spline if they are
    /// that one's inner knots.
    pub(crate) fn blossom(&self, argument: impl Fn(usize) -> f64) -> f64 {
        let (mut work, (lower, upper)) = (self.coefficients, self.domain);
        for level in 0..self.degree {
            let share = (argument(level) - lower) / (upper - lower);
            (0..self.degree - level).for_each(|at| work[at] = (1.0 - share) * work[at] + share * work[at + 1]);
        }
        work[0]
    }
}
