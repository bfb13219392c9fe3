//! The normal equations of a spline's least-squares problem, from one vectorised pass.
//!
//! On a knot interval every product of two B-splines is a combination of the `2k + 1` Bernstein
//! monomials of degree `2k`, and every B-spline one of `k + 1`. So the pass takes only those sums,
//! and as all the combinations are non-negative, each entry keeps its relative accuracy.

use crate::column::{BLOCK, Column, blocks};
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::linalg::{Band, dot};
use crate::memory;
use crate::order::{HIGHEST_LOW_ORDER, with_low_order};
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::basis;
use std::ops::Range;

/// In scaled units.
pub(crate) struct NormalEquations {
    pub matrix: Band,
    /// One for each column of y, end to end.
    pub sides: Vec<f64>,
    /// The weighted sum of the squares of y.
    pub sum_of_squares: f64,
}

/// The weighted sums over one interval's points, for one column. They do not depend on the other knots.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    /// Of `u^j (1 - u)^(2k - j)`.
    products: [f64; 2 * HIGHEST_LOW_ORDER - 1],
    /// Of `y u^j (1 - u)^(k - j)`.
    with_y: [f64; HIGHEST_LOW_ORDER],
    pub squares: f64,
}

impl Sums {
    /// Of each B-spline with itself and the later ones, given their Bernstein matrix.
    #[inline(always)]
    pub(crate) fn products<const ORDER: usize>(&self, b_splines: &[[f64; ORDER]; ORDER]) -> [[f64; ORDER]; ORDER] {
        let mut products = [[0.0; ORDER]; ORDER];
        for row in 0..ORDER {
            let mut with_monomials = [0.0; ORDER];
            for power in 0..ORDER {
                with_monomials[power] = dot(&b_splines[row], &self.products[power..]);
            }
            for column in row..ORDER {
                products[row][column - row] = dot(&b_splines[column], &with_monomials);
            }
        }
        products
    }

    /// Of each B-spline with y.
    #[inline(always)]
    pub(crate) fn side<const ORDER: usize>(&self, b_splines: &[[f64; ORDER]; ORDER]) -> [f64; ORDER] {
        let mut side = [0.0; ORDER];
        for row in 0..ORDER {
            side[row] = dot(&b_splines[row], &self.with_y);
        }
        side
    }
}

impl NormalEquations {
    pub(crate) fn zeros(size: usize, width: usize, columns: usize) -> Result<Self> {
        let sides = memory::zeros(size.saturating_mul(columns))?;
        Ok(Self { matrix: Band::zeros(size, width)?, sides, sum_of_squares: 0.0 })
    }

    /// None above degree 5, where they are too ill-conditioned to be of use.
    /// The weights must be those of the squared residuals.
    pub(crate) fn new(partition: &Partition, x: Column, weights: &Weights, y: &Ordinates) -> Result<Option<Self>> {
        if partition.order > HIGHEST_LOW_ORDER {
            return Ok(None);
        }
        let mut equations = Self::zeros(partition.coefficient_count(), partition.order, 1)?;
        let job = Job { partition, x, weights, y, equations: &mut equations };
        with_low_order!(partition.order, [2, 3, 4, 5], ORDER => dispatch(Assembly::<ORDER>(job)));
        Ok(Some(equations))
    }

    /// Adds one interval: its products, and each column's side and sums.
    #[inline(always)]
    pub(crate) fn add<const ORDER: usize>(
        &mut self,
        first: usize,
        products: &[[f64; ORDER]],
        sides: &[[f64; ORDER]],
        sums: &[Sums],
    ) {
        for row in 0..ORDER {
            let entries = &mut self.matrix.row_mut(first + row)[..ORDER];
            for offset in 0..ORDER - row {
                entries[offset] += products[row][offset];
            }
        }
        for (column, (side, sums)) in sides.iter().zip(sums).enumerate() {
            let entries = &mut self.sides[column * self.matrix.size() + first..][..ORDER];
            for row in 0..ORDER {
                entries[row] += side[row];
            }
            self.sum_of_squares += sums.squares;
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

struct Assembly<'a, const ORDER: usize>(Job<'a>);

impl<const ORDER: usize> Kernel for Assembly<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Job { partition, x, weights, y, equations } = self.0;
        debug_assert!(!weights.are_roots);
        let mut reader = Reader::new(x, weights);
        for (first, points) in partition.intervals() {
            let window = basis::window(&partition.knots, first, ORDER);
            let sums = reader.sums::<L, ORDER>(zero, (window[ORDER - 1], window[ORDER]), points, y, false);
            let b_splines = basis::bernstein_matrix::<ORDER>(window);
            equations.add(first, &sums.products(&b_splines), &[sums.side(&b_splines)], &[sums]);
        }
    }
}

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

/// Takes the sums of one interval after another.
pub(crate) struct Reader<'a> {
    x: Column<'a>,
    weights: &'a Weights<'a>,
    buffers: [[f64; BLOCK]; 3],
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(crate) fn new(x: Column<'a>, weights: &'a Weights<'a>) -> Self {
        Self { x, weights, buffers: [[0.0; BLOCK]; 3] }
    }

    /// `are_roots` is that of the weights. A constant there takes their squaring out of the loop.
    #[inline(always)]
    pub(crate) fn sums<L: Lanes, const ORDER: usize>(
        &mut self,
        zero: L,
        (start, end): (f64, f64),
        points: Range<usize>,
        y: &Ordinates,
        are_roots: bool,
    ) -> Sums {
        let (x, weights, inverse_width) = (self.x, self.weights, 1.0 / (end - start));
        let [x_buffer, weight_buffer, y_buffer] = &mut self.buffers;
        let mut running =
            Accumulators { low: [zero; ORDER], high: [zero; ORDER], with_y: [zero; ORDER], squares: zero };
        for block in blocks(points) {
            let x = x.block(block.clone(), x_buffer).chunks_exact(L::LEN);
            let weight_values = weights.block(block.clone(), weight_buffer).chunks_exact(L::LEN);
            let y_values = y.values.block(block, y_buffer).chunks_exact(L::LEN);
            let tail = (x.remainder(), weight_values.remainder(), y_values.remainder());
            macro_rules! add {
                ($x:expr, $weights:expr, $y:expr) => {{
                    let x = zero.load_padded($x, start);
                    let (u, rest) = (x.shifted(-start).scaled(inverse_width), x.shifted(-end).scaled(-inverse_width));
                    let weight = zero.load_padded($weights, 0.0).scaled(weights.factor);
                    running.add(u, rest, if are_roots { weight * weight } else { weight }, y.load(zero, $y));
                }};
            }
            for ((x, weights), y) in x.zip(weight_values).zip(y_values) {
                add!(x, weights, y);
            }
            if !tail.0.is_empty() {
                add!(tail.0, tail.1, tail.2);
            }
        }
        let mut sums = Sums { squares: running.squares.sum(), ..Sums::default() };
        for power in 0..ORDER {
            (sums.products[power], sums.with_y[power]) = (running.low[power].sum(), running.with_y[power].sum());
            if power > 0 {
                sums.products[ORDER - 1 + power] = running.high[power].sum();
            }
        }
        sums
    }
}
