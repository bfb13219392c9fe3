//! The spline through as many points as it has free coefficients.
//!
//! The matrix of B-spline values is totally positive, so Gaussian elimination is stable without
//! pivoting (de Boor and Pinkus 1977), and each row is eliminated as soon as it is formed.

use crate::column::Column;
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition};
use crate::memory;
use crate::order::{known, with_order};
use crate::spline::basis;

/// The scaled coefficients of one column after another. The first `pinned` are zero, as are any that
/// are left over at the end. Each point lies within the support of its own B-spline.
pub(crate) fn interpolate(partition: &Partition, pinned: usize, x: Column, y: &[Ordinates]) -> Result<Vec<f64>> {
    with_order!(partition.order, [2, 3, 4, 5, 6], CAPACITY => eliminate::<CAPACITY>(partition, pinned, x, y))
}

fn eliminate<const CAPACITY: usize>(
    partition: &Partition,
    pinned: usize,
    x: Column,
    y: &[Ordinates],
) -> Result<Vec<f64>> {
    let (order, count) = (known::<CAPACITY>(partition.order), partition.coefficient_count());
    let degree = order - 1;
    // Each row of the unit upper factor, from beside its diagonal.
    let mut upper = memory::zeros(count * degree)?;
    let mut solutions = memory::zeros(count.saturating_mul(y.len()))?;
    for (first, points) in partition.intervals() {
        let (window, rows) =
            (basis::window(&partition.knots, first, order), &mut upper[first * degree..][..order * degree]);
        for point in points {
            let (mut row, at, step) = ([0.0; CAPACITY], x.at(point), Step { first, point, count, degree, y });
            let own = pinned + point - partition.starts[0] - first;
            // Away from the ends the diagonal is in the middle, and a constant keeps the row in registers.
            if degree % 2 == 1 && own == degree / 2 && at == window[degree] {
                // On a knot the last B-spline is 0, and the others are those of a degree less without that knot.
                let mut others = [[0.0; CAPACITY]; 2];
                let others = &mut others.as_flattened_mut()[..2 * degree - 2];
                others[..degree - 1].copy_from_slice(&window[1..degree]);
                others[degree - 1..].copy_from_slice(&window[order..order + degree - 1]);
                basis::values_within(others, at, 1.0, &mut row[..degree]);
                step.take(&mut row[..degree], degree / 2, rows, &mut solutions);
                continue;
            }
            basis::values(window, at, 1.0, &mut row[..order]);
            if own == degree / 2 {
                step.take(&mut row[..order], degree / 2, rows, &mut solutions);
            } else {
                step.take(&mut row[..order], own, rows, &mut solutions);
            }
        }
    }
    for solution in solutions.chunks_exact_mut(count) {
        let mut later = [0.0; CAPACITY];
        for (value, row) in solution.iter_mut().zip(upper.chunks_exact(degree)).rev() {
            for offset in (0..degree).rev() {
                *value -= row[offset] * later[offset];
                later[offset + 1] = later[offset];
            }
            later[0] = *value;
        }
    }
    Ok(solutions)
}

/// The equation of one point, whose row starts at coefficient `first`.
struct Step<'a> {
    first: usize,
    point: usize,
    count: usize,
    degree: usize,
    y: &'a [Ordinates<'a>],
}

impl Step<'_> {
    /// Eliminates the entries before number `own`, which is on the diagonal. `upper` starts at row `first`.
    #[inline(always)]
    fn take(&self, row: &mut [f64], own: usize, upper: &mut [f64], solutions: &mut [f64]) {
        let degree = self.degree;
        for place in 0..row.len() - 1 {
            for at in place + 1..row.len() {
                if place < own {
                    row[at] -= row[place] * upper[place * degree + at - place - 1];
                }
            }
        }
        let mut inverse_pivot = 0.0;
        for place in 0..row.len() {
            if place == own {
                inverse_pivot = 1.0 / row[place];
            } else if place > own {
                upper[own * degree + place - own - 1] = row[place] * inverse_pivot;
            }
        }
        for (column, y) in self.y.iter().enumerate() {
            let solution = &mut solutions[column * self.count + self.first..][..row.len()];
            let mut side = y.scaling.apply(y.values.at(self.point));
            for place in 0..row.len() - 1 {
                if place < own {
                    side -= row[place] * solution[place];
                }
            }
            solution[own] = side * inverse_pivot;
        }
    }
}
