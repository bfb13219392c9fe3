//! The signs that a curve must keep, and Bernstein's basis, in which a polynomial shows its sign.

use crate::fit::points::Scaling;
use crate::fit::smoothing::Curve;
use crate::fit::{Curvature, Fit, Monotone};
use crate::linalg::filter::MAX_STATES;

/// A value or slope keeps this far within its bound, relative to the terms that it is made of, so
/// that rounding cannot carry it across.
pub(super) const MARGIN: f64 = 64.0 * f64::EPSILON;

/// A free curve's pieces are halved up to so many times to show that they have the shape.
const MOST_HALVINGS: u32 = 8;

/// The derivatives of a polynomial at 0.
pub(super) type Taylor = [f64; 2 * MAX_STATES];

/// For the value, slope and curvature: 1 if it may not fall below its bound, -1 if it may not rise
/// above, and 0 if it is free. The value's bound is `floor`, and the others' 0.
#[derive(Clone, Copy)]
pub(in crate::fit::smoothing) struct Shape {
    signs: [f64; 3],
    pub(super) floor: f64,
}

/// The reciprocals of whole numbers, from 1 on.
const RECIPROCALS: Taylor = {
    let (mut table, mut index) = ([0.0; 2 * MAX_STATES], 0);
    while index < table.len() {
        table[index] = 1.0 / (index + 1) as f64;
        index += 1;
    }
    table
};

/// Replaces a polynomial's derivatives at 0 by its coefficients in Bernstein's basis on 0 to `width`.
#[inline(always)]
pub(super) fn to_bernstein(terms: &mut [f64], width: f64) {
    let (degree, mut factor) = (terms.len() - 1, 1.0);
    // These are the coefficients' forward differences.
    for r in 1..degree + 1 {
        factor *= width * RECIPROCALS[degree - r];
        terms[r] *= factor;
    }
    for level in 0..degree {
        (level + 1..degree + 1).rev().for_each(|index| terms[index] += terms[index - 1]);
    }
}

/// Replaces the derivatives by those `step` further on.
#[inline(always)]
pub(super) fn shift(derivatives: &mut [f64], step: f64) {
    for first in 0..derivatives.len() {
        let higher = derivatives[first + 1..].iter().zip(&RECIPROCALS).rev();
        derivatives[first] += higher.fold(0.0, |sum, (derivative, reciprocal)| (sum + derivative) * step * reciprocal);
    }
}

/// For the first `len` derivatives.
fn is_nonnegative(mut derivatives: Taylor, len: usize, width: f64, halvings: u32) -> bool {
    let mut coefficients = derivatives;
    to_bernstein(&mut coefficients[..len], width);
    if coefficients[..len].iter().all(|&coefficient| coefficient >= 0.0) {
        return true;
    }
    halvings > 0 && derivatives[0] >= 0.0 && is_nonnegative(derivatives, len, 0.5 * width, halvings - 1) && {
        shift(&mut derivatives[..len], 0.5 * width);
        is_nonnegative(derivatives, len, 0.5 * width, halvings - 1)
    }
}

impl Shape {
    pub(in crate::fit::smoothing) fn new(options: &Fit, scaling: Scaling) -> Self {
        let slope = options.monotone.map_or(0.0, |way| if way == Monotone::Increasing { 1.0 } else { -1.0 });
        let curvature = options.curvature.map_or(0.0, |way| if way == Curvature::Convex { 1.0 } else { -1.0 });
        Self { signs: [options.nonnegative.into(), slope, curvature], floor: scaling.apply(0.0) }
    }

    pub(super) fn bounded(self) -> impl Iterator<Item = (usize, f64)> {
        self.signs.into_iter().enumerate().filter(|(_, sign)| *sign != 0.0)
    }

    pub(in crate::fit::smoothing) fn is_that_of(self, curve: &Curve, gaps: &[f64]) -> bool {
        let order = curve.derivatives.len() / (gaps.len() + 1);
        self.bounded().all(|(derivative, sign)| {
            curve.derivatives.chunks_exact(order).zip(gaps).all(|(own, &gap)| {
                let mut signed: Taylor =
                    std::array::from_fn(|r| own.get(derivative + r).map_or(0.0, |value| sign * value));
                if derivative == 0 {
                    signed[0] -= self.floor + MARGIN * (self.floor.abs() + own[0].abs() + (gap * own[1]).abs());
                }
                is_nonnegative(signed, order - derivative, gap, MOST_HALVINGS)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_decides_what_one_set_of_coefficients_cannot() {
        // (u - 1/3)^2 + lift, whose middle coefficient is negative.
        let holds = |lift: f64, halvings: u32| {
            let mut derivatives = Taylor::default();
            derivatives[..3].copy_from_slice(&[1.0 / 9.0 + lift, -2.0 / 3.0, 2.0]);
            is_nonnegative(derivatives, 3, 1.0, halvings)
        };
        assert!(!holds(1e-3, 0) && holds(1e-3, MOST_HALVINGS));
        assert!(!holds(-1e-9, MOST_HALVINGS));
    }
}
