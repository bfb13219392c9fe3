//! The normal equations of a spline's least-squares problem, from one vectorised pass.
//!
//! On a knot interval every product of two B-splines is a combination of the `2k + 1` Bernstein
//! monomials of degree `2k`, and every B-spline one of `k + 1`. So the pass takes only those sums,
//! and as all the combinations are non-negative, each entry keeps its relative accuracy.

use crate::column::{BLOCK, Column, blocks};
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::linalg::Band;
use crate::memory;
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::basis;

/// In scaled units.
pub(crate) struct NormalEquations {
    pub matrix: Band,
    pub side: Vec<f64>,
    /// The weighted sum of the squares of y.
    pub sum_of_squares: f64,
}

impl NormalEquations {
    /// None above degree 5, where they are too ill-conditioned to be of use.
    /// The weights must be those of the squared residuals.
    pub(crate) fn new(partition: &Partition, x: Column, weights: &Weights, y: &Ordinates) -> Result<Option<Self>> {
        let sum: fn(Job) = match partition.order {
            2 => |job| dispatch(Sums::<2>(job)),
            3 => |job| dispatch(Sums::<3>(job)),
            4 => |job| dispatch(Sums::<4>(job)),
            5 => |job| dispatch(Sums::<5>(job)),
            6 => |job| dispatch(Sums::<6>(job)),
            _ => return Ok(None),
        };
        let count = partition.coefficient_count();
        let mut equations =
            Self { matrix: Band::zeros(count, partition.order)?, side: memory::zeros(count)?, sum_of_squares: 0.0 };
        sum(Job { partition, x, weights, y, equations: &mut equations });
        Ok(Some(equations))
    }

    /// Adds one interval. `products[j]` is the weighted sum of `u^j (1 - u)^(2k - j)`.
    #[inline(always)]
    fn add<const ORDER: usize>(&mut self, first: usize, window: &[f64], products: &[f64], with_y: &[f64; ORDER]) {
        let b_splines = basis::bernstein_matrix::<ORDER>(window);
        let dot = |a: &[f64; ORDER], b: &[f64]| (1..ORDER).fold(a[0] * b[0], |sum, j| sum + a[j] * b[j]);
        for row in 0..ORDER {
            let mut with_monomials = [0.0; ORDER];
            for power in 0..ORDER {
                with_monomials[power] = dot(&b_splines[row], &products[power..]);
            }
            let entries = &mut self.matrix.row_mut(first + row)[..ORDER];
            for column in row..ORDER {
                entries[column - row] += dot(&b_splines[column], &with_monomials);
            }
            self.side[first + row] += dot(&b_splines[row], with_y);
        }
    }
}

struct Job<'a> {
    partition: &'a Partition,
    x: Column<'a>,
    weights: &'a Weights<'a>,
    y: &'a Ordinates<'a>,
    equations: &'a mut NormalEquations,
}

struct Sums<'a, const ORDER: usize>(Job<'a>);

struct Accumulators<L, const ORDER: usize> {
    /// The lower and the upper half of the products, which share the middle one.
    low: [L; ORDER],
    high: [L; ORDER],
    with_y: [L; ORDER],
    squares: L,
}

impl<L: Lanes, const ORDER: usize> Accumulators<L, ORDER> {
    #[inline(always)]
    fn add(&mut self, u: L, rest: L, weight: L, y: L) {
        let (mut of_u, mut of_rest) = ([u; ORDER], [rest; ORDER]);
        for power in 2..ORDER {
            (of_u[power], of_rest[power]) = (of_u[power - 1] * u, of_rest[power - 1] * rest);
        }
        let (first, last) = (of_rest[ORDER - 1], of_u[ORDER - 1]);
        let (low, high, weighted_y) = (weight * first, weight * last, weight * y);
        for power in 0..ORDER {
            let monomial = if power == 0 {
                first
            } else if power == ORDER - 1 {
                last
            } else {
                of_u[power] * of_rest[ORDER - 1 - power]
            };
            self.low[power] = low.times_plus(monomial, self.low[power]);
            self.high[power] = high.times_plus(monomial, self.high[power]);
            self.with_y[power] = weighted_y.times_plus(monomial, self.with_y[power]);
        }
        self.squares = weighted_y.times_plus(y, self.squares);
    }
}

impl<const ORDER: usize> Kernel for Sums<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Job { partition, x, weights, y, equations } = self.0;
        let [mut x_buffer, mut weight_buffer, mut y_buffer] = [[0.0; BLOCK]; 3];
        for (first, points) in partition.intervals() {
            let window = basis::window(&partition.knots, first, ORDER);
            let (start, end) = (window[ORDER - 1], window[ORDER]);
            let inverse_width = 1.0 / (end - start);
            let mut sums =
                Accumulators { low: [zero; ORDER], high: [zero; ORDER], with_y: [zero; ORDER], squares: zero };
            for block in blocks(points) {
                let x = x.block(block.clone(), &mut x_buffer).chunks_exact(L::LEN);
                let weight_values = weights.block(block.clone(), &mut weight_buffer).chunks_exact(L::LEN);
                let y_values = y.values.block(block, &mut y_buffer).chunks_exact(L::LEN);
                let tail = (x.remainder(), weight_values.remainder(), y_values.remainder());
                macro_rules! add {
                    ($x:expr, $weights:expr, $y:expr) => {{
                        let x = zero.load_padded($x, start);
                        let (u, rest) =
                            (x.shifted(-start).scaled(inverse_width), x.shifted(-end).scaled(-inverse_width));
                        sums.add(u, rest, zero.load_padded($weights, 0.0).scaled(weights.factor), y.load(zero, $y));
                    }};
                }
                for ((x, weights), y) in x.zip(weight_values).zip(y_values) {
                    add!(x, weights, y);
                }
                if !tail.0.is_empty() {
                    add!(tail.0, tail.1, tail.2);
                }
            }
            let (mut products, mut with_y) = ([0.0; 11], [0.0; ORDER]);
            for power in 0..ORDER {
                (products[power], with_y[power]) = (sums.low[power].sum(), sums.with_y[power].sum());
                if power > 0 {
                    products[ORDER - 1 + power] = sums.high[power].sum();
                }
            }
            equations.sum_of_squares += sums.squares.sum();
            equations.add(first, window, &products, &with_y);
        }
    }
}
