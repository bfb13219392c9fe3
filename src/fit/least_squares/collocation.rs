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
            let (own, mut row) = (pinned + point - partition.starts[0] - first, [0.0; CAPACITY]);
            basis::values(window, x.at(point), 1.0, &mut row[..order]);
            let mut inverse_pivot = 0.0;
            // Fixed bounds keep the row in registers.
            for place in 0..order {
                if place < own {
                    (place + 1..order).for_each(|at| row[at] -= row[place] * rows[place * degree + at - place - 1]);
                } else if place == own {
                    inverse_pivot = 1.0 / row[place];
                    (place + 1..order).for_each(|at| rows[place * degree + at - place - 1] = row[at] * inverse_pivot);
                }
            }
            for (column, y) in y.iter().enumerate() {
                let solution = &mut solutions[column * count + first..][..order];
                let mut side = y.scaling.apply(y.values.at(point));
                (0..degree).filter(|&place| place < own).for_each(|place| side -= row[place] * solution[place]);
                solution[own] = side * inverse_pivot;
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
