//! Keeps each interval's sums from one set of knots to the next, so that only the points of a split
//! interval are read again, and the intervals' residuals need none.

use super::Problem;
use crate::error::Result;
use crate::fit::least_squares::normal::{HIGHEST_ORDER, NormalEquations, Reader, Sums};
use crate::fit::points::Partition;
use crate::memory;
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::basis;
use std::array::from_fn;

/// Evaluates `$body` with the constant `$constant` equal to an order from 2 to [`HIGHEST_ORDER`].
macro_rules! with_low_order {
    ($order:expr, $constant:ident => $body:expr) => {
        with_low_order!($order, [2, 3, 4, 5], $constant => $body)
    };
    ($order:expr, [$($low:literal),*], $constant:ident => $body:expr) => {
        match $order {
            $($low => {
                const $constant: usize = $low;
                $body
            })*
            _ => {
                const $constant: usize = HIGHEST_ORDER;
                $body
            }
        }
    };
}

#[derive(Default)]
pub(super) struct Summaries {
    /// The ends of the intervals.
    edges: Vec<f64>,
    /// For each interval, one for each column.
    sums: Vec<Sums>,
    /// The room that the sums before these took.
    spare: Vec<Sums>,
    /// Each interval's Bernstein matrix.
    matrices: Vec<f64>,
}

impl Summaries {
    /// Moves on to these knots. None above the highest order that normal equations suit.
    pub(super) fn equations(&mut self, problem: &Problem, partition: &Partition) -> Result<Option<NormalEquations>> {
        let (order, count, columns) = (partition.order, partition.coefficient_count(), problem.y.len());
        if order > HIGHEST_ORDER {
            return Ok(None);
        }
        let (mut equations, intervals) = (NormalEquations::zeros(count, order, columns)?, count + 1 - order);
        std::mem::swap(&mut self.sums, &mut self.spare);
        memory::clear_for(&mut self.sums, intervals.saturating_mul(columns))?;
        memory::clear_for(&mut self.matrices, intervals * order * order)?;
        with_low_order!(order, ORDER => dispatch(Update::<ORDER> { summaries: self, problem, partition, equations: &mut equations }));
        memory::clear_for(&mut self.edges, intervals + 1)?;
        self.edges.extend_from_slice(&partition.knots[order - 1..=count]);
        Ok(Some(equations))
    }

    /// For a column's spline on the latest knots: adds to each interval's residual, and sets the value at its start.
    pub(super) fn add_residuals(&self, column: usize, coefficients: &[f64], residuals: &mut [f64], starts: &mut [f64]) {
        let (order, columns) = (coefficients.len() + 1 - residuals.len(), self.sums.len() / residuals.len());
        with_low_order!(order, ORDER => {
            let matrices = self.matrices.as_chunks::<ORDER>().0.as_chunks::<ORDER>().0;
            for (interval, (matrix, own)) in matrices.iter().zip(coefficients.windows(ORDER)).enumerate() {
                let polynomial: [f64; ORDER] = from_fn(|power| (0..ORDER).map(|row| own[row] * matrix[row][power]).sum());
                residuals[interval] += self.sums[interval * columns + column].residual(&polynomial);
                starts[interval] = polynomial[0];
            }
        });
    }
}

struct Update<'a, const ORDER: usize> {
    summaries: &'a mut Summaries,
    problem: &'a Problem<'a>,
    partition: &'a Partition,
    equations: &'a mut NormalEquations,
}

impl<const ORDER: usize> Kernel for Update<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { summaries: Summaries { edges, sums, spare: earlier, matrices }, problem, partition, equations } =
            self;
        let (mut reader, columns, mut old) = (Reader::new(problem.x, &problem.weights), problem.y.len(), 0);
        for (first, points) in partition.starts.windows(2).enumerate() {
            let window = basis::window(&partition.knots, first, ORDER);
            let (start, end) = (window[ORDER - 1], window[ORDER]);
            while edges.get(old).is_some_and(|&edge| edge < start) {
                old += 1;
            }
            let is_kept = edges.get(old + 1).is_some_and(|&next| edges[old] == start && next == end);
            for (column, y) in problem.y.iter().enumerate() {
                sums.push(if is_kept {
                    earlier[old * columns + column]
                } else {
                    reader.sums::<L, ORDER>(zero, (start, end), points[0]..points[1], y)
                });
            }
            let matrix = basis::bernstein_matrix::<ORDER>(window);
            equations.add(first, &matrix, &sums[first * columns..]);
            matrices.extend_from_slice(matrix.as_flattened());
        }
    }
}
