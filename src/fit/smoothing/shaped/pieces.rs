//! The derivatives of a spline's pieces, at the start of each interval and in units of its width.

use super::shape::Taylor;
use crate::fit::points::Partition;
use crate::order::{known, with_order};
use crate::spline::{basis, local};

/// `coefficients` start with the interval's own.
pub(super) fn taylor(partition: &Partition, interval: usize, coefficients: &[f64]) -> Taylor {
    let mut derivatives = Taylor::default();
    with_order!(partition.order, [4], ORDER => {
        let order = known::<ORDER>(partition.order);
        let window = basis::window(&partition.knots, interval, order);
        let (start, width) = (window[order - 1], window[order] - window[order - 1]);
        for r in 0..order {
            derivatives[r] = local::derivative(window, &coefficients[..order], r, start, width);
        }
    });
    derivatives
}

/// Fills a row for each B-spline on the interval. Its derivative is a difference of two of the order
/// below, each over its span.
#[inline(always)]
pub(super) fn b_splines<const ORDER: usize>(partition: &Partition, interval: usize, all: &mut [[f64; ORDER]; ORDER]) {
    let order = known::<ORDER>(partition.order);
    let window = basis::window(&partition.knots, interval, order);
    let (start, width) = (window[order - 1], window[order] - window[order - 1]);
    all[0][0] = 1.0;
    for degree in 1..order {
        let mut carried = [0.0; ORDER];
        for index in 0..degree {
            let (left, right) = (window[order - degree + index], window[order + index]);
            let (span, own) = (right - left, &mut all[index]);
            let rate = degree as f64 * width / span;
            for r in (1..degree + 1).rev() {
                (own[r], carried[r]) = (carried[r] - rate * own[r - 1], rate * own[r - 1]);
            }
            (own[0], carried[0]) = (carried[0] + own[0] * ((right - start) / span), own[0] * ((start - left) / span));
        }
        all[degree] = carried;
    }
}
