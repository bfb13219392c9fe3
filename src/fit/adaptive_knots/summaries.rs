//! Keeps each interval's part of the normal equations from one set of knots to the next. Only a new
//! interval's points are read, only those near it are worked out again, and their residuals need no points.

use super::Problem;
use crate::error::Result;
use crate::fit::least_squares::normal::NormalEquations;
use crate::fit::least_squares::sums::{Reader, Sums};
use crate::fit::points::Partition;
use crate::memory;
use crate::order::{HIGHEST_LOW_ORDER, with_low_order};
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::{basis, bezier};

/// A record is rows as long as the order: two for the window of knots, one for the B-splines at the
/// interval's start, the rows of their products, and one for each column's products with them.
const AT_START: usize = 2;
const PRODUCTS: usize = 3;

fn record_rows(order: usize, columns: usize) -> usize {
    PRODUCTS + order + columns
}

#[derive(Default)]
pub(super) struct Summaries {
    /// For each interval, the number of its record. The records are in the order in which they were made.
    slots: Vec<usize>,
    records: Vec<f64>,
    /// For each record, one for each column.
    sums: Vec<Sums>,
}

impl Summaries {
    /// Moves on to these knots. None above the highest order that normal equations suit.
    pub(super) fn equations(&mut self, problem: &Problem, partition: &Partition) -> Result<Option<NormalEquations>> {
        let (order, count, columns) = (partition.order, partition.coefficient_count(), problem.y.len());
        if order > HIGHEST_LOW_ORDER {
            return Ok(None);
        }
        let (mut equations, intervals) = (NormalEquations::zeros(count, order, columns)?, count + 1 - order);
        let earlier = std::mem::replace(&mut self.slots, memory::with_capacity(intervals)?);
        // Each earlier interval hands on its record, unless knots have gone or moved.
        let most = self.sums.len() / columns + intervals;
        memory::reserve(&mut self.records, most.saturating_mul(record_rows(order, columns) * order))?;
        memory::reserve(&mut self.sums, most.saturating_mul(columns))?;
        let job = Job { summaries: self, earlier: &earlier, problem, partition, equations: &mut equations };
        with_low_order!(order, [2, 3, 4, 5], ORDER => dispatch(Update::<ORDER>(job)));
        Ok(Some(equations))
    }

    /// For a column's spline on the latest knots: adds to each interval's residual, and sets the value at its start.
    pub(super) fn add_residuals(
        &self,
        (column, columns): (usize, usize),
        coefficients: &[f64],
        residuals: &mut [f64],
        starts: &mut [f64],
    ) {
        with_low_order!(coefficients.len() + 1 - residuals.len(), [2, 3, 4, 5], ORDER => {
            let (rows, len) = (self.records.as_chunks::<ORDER>().0, record_rows(ORDER, columns));
            for (((&slot, own), residual), start) in self.slots.iter().zip(coefficients.windows(ORDER)).zip(residuals).zip(starts) {
                let record = &rows[slot * len..][..len];
                let (products, side) = (&record[PRODUCTS..][..ORDER], &record[PRODUCTS + ORDER + column]);
                // squares - c' (2 side - products c), where each row holds its products from the diagonal on.
                let (mut explained, mut value) = (0.0, 0.0);
                for row in 0..ORDER {
                    let mut pull = side[row] - 0.5 * products[row][0] * own[row];
                    for other in row + 1..ORDER {
                        pull -= products[row][other - row] * own[other];
                    }
                    explained += own[row] * pull;
                    value += own[row] * record[AT_START][row];
                }
                *residual += self.sums[slot * columns + column].squares - 2.0 * explained;
                *start = value;
            }
        });
    }
}

struct Job<'a> {
    summaries: &'a mut Summaries,
    earlier: &'a [usize],
    problem: &'a Problem<'a>,
    partition: &'a Partition,
    equations: &'a mut NormalEquations,
}

struct Update<'a, const ORDER: usize>(Job<'a>);

impl<const ORDER: usize> Kernel for Update<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Job { summaries: Summaries { slots, records, sums }, mut earlier, problem, partition, equations } = self.0;
        let (mut reader, columns) = (Reader::<L, ORDER>::new(zero, problem.x, &problem.weights), problem.y.len());
        let len = record_rows(ORDER, columns) * ORDER;
        for (first, points) in partition.starts.windows(2).enumerate() {
            let window = basis::window(&partition.knots, first, ORDER);
            let (start, end) = (window[ORDER - 1], window[ORDER]);
            while earlier.get(1).is_some_and(|next| records[next * len + ORDER - 1] <= start) {
                earlier = &earlier[1..];
            }
            let slot = match earlier {
                [slot, rest @ ..] if records[slot * len + ORDER - 1] <= start => {
                    earlier = rest;
                    *slot
                }
                _ => {
                    records.resize(records.len() + len, f64::NAN);
                    sums.resize(sums.len() + columns, Sums::empty(0.0));
                    sums.len() / columns - 1
                }
            };
            slots.push(slot);
            let (record, sums) = (&mut records[slot * len..][..len], &mut sums[slot * columns..][..columns]);
            if (record[ORDER - 1], record[ORDER]) != (start, end) {
                for (sums, y) in sums.iter_mut().zip(problem.y) {
                    *sums = reader.sums(zero, (start, end), points[0]..points[1], y);
                }
            }
            let (old_window, rows) = record.split_at_mut(AT_START * ORDER);
            let (at_start, rows) = rows.as_chunks_mut::<ORDER>().0.split_at_mut(1);
            let (products, sides) = rows.split_at_mut(ORDER);
            if (1..2 * ORDER - 1).fold(false, |differs, at| differs | (old_window[at] != window[at])) {
                let b_splines = bezier::b_splines::<ORDER>(window);
                old_window.copy_from_slice(window);
                products.copy_from_slice(&sums[0].products(&b_splines));
                for row in 0..ORDER {
                    at_start[0][row] = b_splines[row][0];
                }
                for (side, sums) in sides.iter_mut().zip(&*sums) {
                    *side = sums.side(&b_splines);
                }
            }
            equations.add(first, products, sides);
            sums.iter().for_each(|sums| equations.sum_of_squares += sums.squares);
        }
    }
}
