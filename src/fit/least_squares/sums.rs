//! The sums over one knot interval's points from which its part of the normal equations follows.
//!
//! On a knot interval every product of two B-splines is a combination of the `2k + 1` Bernstein
//! monomials of degree `2k`, and every B-spline one of `k + 1`. So a pass takes only those sums,
//! and as all the combinations are non-negative, each entry keeps its relative accuracy.

use crate::column::Column;
use crate::fit::points::{Ordinates, Weights};
use crate::number::Number;
use crate::order::HIGHEST_LOW_ORDER;
use crate::simd::Lanes;
use std::ops::Range;

/// The weighted sums for one column, of one interval or of one in each lane. They do not depend on the other knots.
#[derive(Clone, Copy)]
pub(crate) struct Sums<N = f64> {
    /// Of `u^j (1 - u)^(2k - j)`.
    products: [N; 2 * HIGHEST_LOW_ORDER - 1],
    /// Of `y u^j (1 - u)^(k - j)`.
    with_y: [N; HIGHEST_LOW_ORDER],
    pub squares: N,
}

impl<N: Number> Sums<N> {
    #[inline(always)]
    pub(crate) fn empty(zero: N) -> Self {
        Self { products: [zero; _], with_y: [zero; _], squares: zero }
    }

    /// Adds a point at `u`, with `rest = 1 - u`, to the sums without y. Returns its monomials of degree `k`.
    #[inline(always)]
    pub(super) fn add_position<const ORDER: usize>(&mut self, u: N, rest: N, weight: N) -> [N; ORDER] {
        let (mut of_u, mut of_rest) = ([u; ORDER], [rest; ORDER]);
        for power in 2..ORDER {
            (of_u[power], of_rest[power]) = (of_u[power - 1] * u, of_rest[power - 1] * rest);
        }
        let mut monomials = of_u;
        monomials[0] = of_rest[ORDER - 1];
        for power in 1..ORDER - 1 {
            monomials[power] = of_u[power] * of_rest[ORDER - 1 - power];
        }
        let (low, high) = (weight * monomials[0], weight * monomials[ORDER - 1]);
        for power in 0..ORDER {
            self.products[power] = low.times_plus(monomials[power], self.products[power]);
        }
        for power in 1..ORDER {
            self.products[ORDER - 1 + power] = high.times_plus(monomials[power], self.products[ORDER - 1 + power]);
        }
        monomials
    }

    /// Adds the same point to the sums with y.
    #[inline(always)]
    pub(super) fn add_value<const ORDER: usize>(&mut self, monomials: &[N; ORDER], weight: N, y: N) {
        let weighted = weight * y;
        for power in 0..ORDER {
            self.with_y[power] = weighted.times_plus(monomials[power], self.with_y[power]);
        }
        self.squares = weighted.times_plus(y, self.squares);
    }

    /// Of each B-spline with itself and the later ones, given their Bernstein matrix.
    #[inline(always)]
    pub(crate) fn products<const ORDER: usize>(&self, b_splines: &[[N; ORDER]; ORDER]) -> [[N; ORDER]; ORDER] {
        let mut products = [[self.squares.constant(0.0); ORDER]; ORDER];
        for row in 0..ORDER {
            let mut with_monomials = b_splines[row];
            for power in 0..ORDER {
                with_monomials[power] = combination(&b_splines[row], &self.products[power..]);
            }
            for column in row..ORDER {
                products[row][column - row] = combination(&b_splines[column], &with_monomials);
            }
        }
        products
    }

    /// Of each B-spline with y.
    #[inline(always)]
    pub(crate) fn side<const ORDER: usize>(&self, b_splines: &[[N; ORDER]; ORDER]) -> [N; ORDER] {
        let mut side = [self.squares; ORDER];
        for row in 0..ORDER {
            side[row] = combination(&b_splines[row], &self.with_y);
        }
        side
    }
}

#[inline(always)]
fn combination<N: Number, const ORDER: usize>(factors: &[N; ORDER], terms: &[N]) -> N {
    let mut sum = factors[0] * terms[0];
    for index in 1..ORDER {
        sum = factors[index].times_plus(terms[index], sum);
    }
    sum
}

/// Points read at a time: enough to outweigh starting a loop, and few enough for small fits to clear the buffers quickly.
const RUN: usize = 128;

/// Takes the sums of one interval after another, with the lanes running over its points.
pub(crate) struct Reader<'a, L, const ORDER: usize> {
    x: Column<'a>,
    weights: &'a Weights<'a>,
    buffers: [[f64; RUN]; 3],
    /// Each vector's monomials and weights. There are at least four lanes.
    positions: [([L; ORDER], L); RUN / 4],
}

impl<'a, L: Lanes, const ORDER: usize> Reader<'a, L, ORDER> {
    /// AVX2 has sixteen registers and AVX-512 twice as many. If the sums do not all fit, those with y get a loop of their own.
    const FITS_REGISTERS: bool = L::LEN == 8 || ORDER <= 3;

    #[inline(always)]
    pub(crate) fn new(zero: L, x: Column<'a>, weights: &'a Weights<'a>) -> Self {
        Self { x, weights, buffers: [[0.0; RUN]; 3], positions: [([zero; ORDER], zero); _] }
    }

    #[inline(always)]
    pub(crate) fn sums(&mut self, zero: L, (start, end): (f64, f64), points: Range<usize>, y: &Ordinates) -> Sums {
        let (x, weights, y, inverse_width) = (self.x, *self.weights, *y, 1.0 / (end - start));
        let ([x_buffer, weight_buffer, y_buffer], mut running) = (&mut self.buffers, Sums::empty(zero));
        let mut from = points.start;
        while from < points.end {
            let run = from..points.end.min(from + RUN);
            let (whole, has_tail) = (run.len() / L::LEN, run.len() % L::LEN > 0);
            from = run.end;

            let x = x.block(run.clone(), x_buffer).chunks_exact(L::LEN);
            let own_weights = weights.block(run.clone(), weight_buffer).chunks_exact(L::LEN);
            let values = y.values.block(run, y_buffer).chunks_exact(L::LEN);
            let tail = (x.remainder(), own_weights.remainder(), values.remainder());
            macro_rules! add {
                ($x:expr, $weights:expr, $values:expr, $are_roots:expr, $kept:expr) => {{
                    let (x, weight) =
                        (zero.load_padded($x, start), zero.load_padded($weights, 0.0).scaled(weights.factor));
                    let weight = if $are_roots { weight * weight } else { weight };
                    let (u, rest) = (x.shifted(-start).scaled(inverse_width), x.shifted(-end).scaled(-inverse_width));
                    let monomials = running.add_position(u, rest, weight);
                    if Self::FITS_REGISTERS {
                        running.add_value(&monomials, weight, y.load(zero, $values));
                    } else {
                        $kept = (monomials, weight);
                    }
                }};
            }
            // The compiler would leave this test inside the loop.
            let vectors = x.zip(own_weights).zip(values.clone()).zip(&mut self.positions);
            if weights.are_roots {
                for (((x, own_weights), values), position) in vectors {
                    add!(x, own_weights, values, true, *position);
                }
            } else {
                for (((x, own_weights), values), position) in vectors {
                    add!(x, own_weights, values, false, *position);
                }
            }
            if has_tail {
                add!(tail.0, tail.1, tail.2, weights.are_roots, self.positions[whole]);
            }
            if Self::FITS_REGISTERS {
                continue;
            }
            for (values, (monomials, weight)) in values.zip(&self.positions) {
                running.add_value(monomials, *weight, y.load(zero, values));
            }
            if has_tail {
                running.add_value(&self.positions[whole].0, self.positions[whole].1, y.load(zero, tail.2));
            }
        }
        let mut sums = Sums { squares: running.squares.sum(), ..Sums::empty(0.0) };
        for power in 0..2 * ORDER - 1 {
            sums.products[power] = running.products[power].sum();
        }
        for power in 0..ORDER {
            sums.with_y[power] = running.with_y[power].sum();
        }
        sums
    }
}
