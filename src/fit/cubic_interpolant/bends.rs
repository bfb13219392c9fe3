//! The tridiagonal system of a cubic interpolant.
//!
//! With `h` the gaps, `chord` the slopes across them, and `bend` a sixth of the second derivative:
//!
//! ```text
//! h[i-1] bend[i-1] + 2 (h[i-1] + h[i]) bend[i] + h[i] bend[i+1] = chord[i] - chord[i-1]
//! ```

use crate::number::Number;
use crate::simd::{Lanes, Scalar};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closure {
    /// The third derivative is continuous at the second point.
    NotAKnot,
    Slope(f64),
    Curvature(f64),
    Periodic,
}

/// What is left of the equations from one end: a site's bend is `rest - factor * (the next one's)`.
#[derive(Clone, Copy)]
struct Remainder<L> {
    factor: Scalar<L>,
    rest: Scalar<L>,
}

impl<L: Lanes> Remainder<L> {
    /// At the first site that has an equation. `gaps` and `chords` go inwards, with x growing that way.
    #[inline(always)]
    fn at_end(closure: Closure, inwards: f64, [outer, inner]: [f64; 2], chords: [f64; 2]) -> Self {
        let (factor, rest) = match closure {
            Closure::Slope(slope) => (0.5, 0.5 * (chords[0] - inwards * slope) / outer),
            Closure::Curvature(curvature) => (0.0, curvature / 6.0),
            Closure::Periodic => (0.0, 0.0),
            Closure::NotAKnot => {
                let pivot = outer + 2.0 * inner;
                ((inner - outer) / pivot, inner / (outer + inner) * (chords[1] - chords[0]) / pivot)
            }
        };
        Self { factor: Scalar::new(factor), rest: Scalar::new(rest) }
    }

    /// Takes the next site's equation, in which `target` is the right-hand side.
    #[inline(always)]
    fn step(&mut self, behind: f64, ahead: f64, target: f64) -> (f64, f64) {
        let pivot = self.factor.scaled_plus(-behind, Scalar::new(2.0 * (behind + ahead)));
        *self = Self {
            factor: Scalar::new(ahead) / pivot,
            rest: self.rest.scaled_plus(-behind, Scalar::new(target)) / pivot,
        };
        (self.factor.0, self.rest.0)
    }
}

/// Eliminates from both ends at once, since each step waits for a division. Where the second point is
/// not a knot, it gets the bend of the first.
#[inline(always)]
pub(super) fn solve<L: Lanes>(x: &[f64], y: &[f64], closures: [Closure; 2], factors: &mut [f64], bends: &mut [f64]) {
    let (last, chords) = (x.len() - 1, &mut *factors);
    let (y, chords, bends) = (&y[..=last], &mut chords[..=last], &mut bends[..=last]);
    for step in 0..last {
        chords[step] = (y[step + 1] - y[step]) / (x[step + 1] - x[step]);
    }
    for site in 1..last {
        bends[site] = chords[site] - chords[site - 1];
    }
    let gaps = [[x[1] - x[0], x[2] - x[1]], [x[last] - x[last - 1], x[last - 1] - x[last - 2]]];
    let outer_chords = [[chords[0], chords[1]], [-chords[last - 1], -chords[last - 2]]];
    let mut left = Remainder::<L>::at_end(closures[0], 1.0, gaps[0], outer_chords[0]);
    let mut right = Remainder::<L>::at_end(closures[1], -1.0, gaps[1], outer_chords[1]);

    let skipped = closures.map(|closure| usize::from(closure == Closure::NotAKnot));
    let (factors, first, end) = (chords, skipped[0], last - skipped[1]);
    (factors[first], bends[first]) = (left.factor.0, left.rest.0);
    (factors[end], bends[end]) = (right.factor.0, right.rest.0);
    let (mut low, mut high) = (first, end);
    while high - low > 1 {
        low += 1;
        (factors[low], bends[low]) = left.step(x[low] - x[low - 1], x[low + 1] - x[low], bends[low]);
        if high - low > 1 {
            high -= 1;
            (factors[high], bends[high]) = right.step(x[high + 1] - x[high], x[high] - x[high - 1], bends[high]);
        }
    }

    let middle = (left.rest.0 - left.factor.0 * right.rest.0) / (1.0 - left.factor.0 * right.factor.0);
    bends[low] = middle;
    let (mut leftwards, mut rightwards) = (Scalar::<L>::new(middle), Scalar::<L>::new(middle));
    for distance in 1..=(low - first).max(end - low) {
        if distance <= low - first {
            leftwards = leftwards.scaled_plus(-factors[low - distance], Scalar::new(bends[low - distance]));
            bends[low - distance] = leftwards.0;
        }
        if distance <= end - low {
            rightwards = rightwards.scaled_plus(-factors[low + distance], Scalar::new(bends[low + distance]));
            bends[low + distance] = rightwards.0;
        }
    }

    // Within one cubic, the bends at three points add up to their second divided difference.
    for (side, own, third) in [(0, 1, 2), (1, last - 1, last - 2)] {
        if skipped[side] == 1 {
            let ([outer, inner], [near, far]) = (gaps[side], outer_chords[side]);
            bends[own] = (far - near - (2.0 * outer + inner) * bends[third]) / (outer + 2.0 * inner);
        }
    }
}

/// The natural spline, plus as much of the one through zeros with bends of 1 at the ends as makes the slopes meet.
#[inline(always)]
pub(super) fn solve_periodic<L: Lanes>(
    x: &[f64],
    y: &[f64],
    factors: &mut [f64],
    zeros: &mut [f64],
    bends: &mut [f64],
) {
    let last = x.len() - 1;
    let (zeros, others) = zeros.split_at_mut(x.len());
    for (y, closure, bends) in [(y, Closure::Periodic, &mut *bends), (zeros, Closure::Curvature(6.0), &mut *others)] {
        solve::<L>(x, y, [closure; 2], factors, bends);
    }
    let (after, before) = (x[1] - x[0], x[last] - x[last - 1]);
    let beside = |bends: &[f64]| after * bends[1] + before * bends[last - 1];
    let turn = (y[1] - y[0]) / after - (y[last] - y[last - 1]) / before;
    let share = (turn - beside(bends)) / (2.0 * (after + before) + beside(others));
    bends.iter_mut().zip(others).for_each(|(bend, other)| *bend += share * *other);
}
