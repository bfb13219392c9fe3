//! The B-splines that are non-zero on one knot interval.
//!
//! Throughout, `window` holds the `2 * order` knots of those B-splines, so that the interval is
//! `window[order - 1]..window[order]`. It must not be empty.

use super::local;
use crate::memory::Stored;
use crate::number::Number;
use crate::order::ANY_ORDER;

/// The window of the interval whose first non-zero B-spline is number `first`.
#[inline(always)]
pub(crate) fn window<T>(knots: &[T], first: usize, order: usize) -> &[T] {
    &knots[first..][..2 * order]
}

/// The values at `x`, times `weight`, by the recurrence of Cox and de Boor. `values.len()` is the order.
#[inline(always)]
pub(crate) fn values<N: Number>(window: &[f64], x: N, weight: N, values: &mut [N]) {
    values_within(&window[1..], x, weight, values);
}

/// The same from `inner`, which need not have the window's outermost knots, and starts after the first.
#[inline(always)]
pub(crate) fn values_within<S: Stored, N: Number>(inner: &[S], x: N, weight: N, values: &mut [N]) {
    let order = values.len();
    values[0] = weight;
    for degree in 1..order {
        let mut carried = x.constant(0.0);
        for index in 0..degree {
            let (left, right) = (inner[order - 1 - degree + index].get(), inner[order - 1 + index].get());
            let share = values[index].scaled(1.0 / (right - left));
            values[index] = share.times_plus(x.constant(right) - x, carried);
            carried = share * (x - x.constant(left));
        }
        values[degree] = carried;
    }
}

/// One derivative of each B-spline at `x`, with respect to `x / unit`.
pub(crate) fn derivatives(window: &[f64], x: f64, derivative: usize, unit: f64) -> [f64; ANY_ORDER] {
    let order = window.len() / 2;
    let mut result = [0.0; ANY_ORDER];
    if derivative < order {
        for index in 0..order {
            let mut coefficients = [0.0; ANY_ORDER];
            coefficients[index] = 1.0;
            result[index] = local::derivative(window, &coefficients[..order], derivative, x, unit);
        }
    }
    result
}

/// Row `i` writes B-spline `i` in the Bernstein monomials `u^j (1 - u)^(degree - j)`, where `u`
/// runs from 0 to 1 over the interval. Every entry is a sum of non-negative terms.
#[inline(always)]
pub(crate) fn bernstein_matrix<const ORDER: usize>(window: &[f64]) -> [[f64; ORDER]; ORDER] {
    let (start, end) = (window[ORDER - 1], window[ORDER]);
    let mut rows = [[0.0; ORDER]; ORDER];
    rows[0][0] = 1.0;
    // The recurrence of `values`, on polynomials: a linear factor is (its value at the start)(1 - u)
    // plus (its value at the end) u.
    for degree in 1..ORDER {
        let mut carried = [0.0; ORDER];
        for index in 0..degree {
            let (left, right) = (window[ORDER - degree + index], window[ORDER + index]);
            let inverse_span = 1.0 / (right - left);
            let lower = std::mem::replace(&mut rows[index], carried);
            carried = [0.0; ORDER];
            for power in 0..degree {
                rows[index][power] += lower[power] * ((right - start) * inverse_span);
                rows[index][power + 1] += lower[power] * ((right - end) * inverse_span);
                carried[power] += lower[power] * ((start - left) * inverse_span);
                carried[power + 1] += lower[power] * ((end - left) * inverse_span);
            }
        }
        rows[degree] = carried;
    }
    rows
}
