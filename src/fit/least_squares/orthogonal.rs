//! The QR factorisation of a spline's least-squares problem, one knot interval at a time.

use crate::column::{BLOCK, Column, blocks};
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::linalg::{Panel, Qr};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::basis;
use std::ops::Range;

/// Fewer points than this are cheaper to rotate in one by one.
const SMALLEST_PANEL: usize = 8;

/// Has one right-hand side for each column of `y`, in scaled units. Any order works.
pub(crate) fn factorise(partition: &Partition, x: Column, weights: &Weights, y: &[Ordinates]) -> Result<Qr> {
    let order = partition.order;
    let mut qr = Qr::new(partition.coefficient_count(), order, y.len())?;
    let mut row = memory::zeros(order + y.len())?;
    let use_panels = order < ANY_ORDER && !weights.are_stiff() && x.len() >= 2 * partition.starts.len();
    let panel = if use_panels { Some(Panel::new(order, y.len())?) } else { None };
    let job = Job { partition, x, weights, y, qr: &mut qr, row: &mut row };
    with_order!(order, [2, 3, 4, 5, 6], CAPACITY => dispatch(Reduction::<CAPACITY> { job, panel }));
    Ok(qr)
}

struct Job<'a> {
    partition: &'a Partition,
    x: Column<'a>,
    weights: &'a Weights<'a>,
    y: &'a [Ordinates<'a>],
    qr: &'a mut Qr,
    row: &'a mut [f64],
}

struct Reduction<'a, const CAPACITY: usize> {
    job: Job<'a>,
    panel: Option<Panel>,
}

impl<const CAPACITY: usize> Kernel for Reduction<'_, CAPACITY> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { mut job, mut panel } = self;
        let partition = job.partition;
        let mut buffers = [[0.0; BLOCK]; 3];
        for (first, points) in partition.intervals() {
            let window = basis::window(&partition.knots, first, known::<CAPACITY>(partition.order));
            for block in blocks(points) {
                match &mut panel {
                    Some(panel) if block.len() >= SMALLEST_PANEL => {
                        job.reduce_block::<L, CAPACITY>(zero, window, block, panel, &mut buffers);
                        panel.merge_into(job.qr, first);
                    }
                    _ => job.rotate_in(first, window, block),
                }
            }
        }
    }
}

impl Job<'_> {
    #[inline(always)]
    fn rotate_in(&mut self, first: usize, window: &[f64], points: Range<usize>) {
        let (row, sides) = self.row.split_at_mut(window.len() / 2);
        for point in points {
            basis::values(window, self.x.at(point), 1.0, row);
            for (side, y) in sides.iter_mut().zip(self.y) {
                *side = y.scaling.apply(y.values.at(point));
            }
            self.qr.add_row(first, row, sides, self.weights.on_square(point));
        }
    }

    #[inline(always)]
    fn reduce_block<L: Lanes, const CAPACITY: usize>(
        &mut self,
        zero: L,
        window: &[f64],
        points: Range<usize>,
        panel: &mut Panel,
        [first_buffer, second_buffer, roots]: &mut [[f64; BLOCK]; 3],
    ) {
        let (order, len, rows) = (window.len() / 2, points.len(), Panel::padded::<L>(points.len()));
        let (x, weights) =
            (self.x.block(points.clone(), first_buffer), self.weights.block(points.clone(), second_buffer));
        // In a copy that no store can reach, the knots' reciprocals are worked out only once.
        let mut knots = [[0.0; CAPACITY]; 2];
        let knots = &mut knots.as_flattened_mut()[..2 * order];
        knots.copy_from_slice(window);
        let (factor, are_roots) = (self.weights.factor, self.weights.are_roots);
        let columns = &mut panel.columns()[..order * Panel::STRIDE];
        for at in (0..rows.min(BLOCK)).step_by(L::LEN) {
            let weight = zero.load_padded(&weights[at.min(len)..], 0.0).scaled(factor);
            let root = if are_roots { weight } else { weight.sqrt() };
            root.store(&mut roots[at..]);
            let mut values = [zero; CAPACITY];
            basis::values(knots, zero.load_padded(&x[at.min(len)..], x[0]), root, &mut values[..order]);
            for column in 0..order {
                values[column].store(&mut columns[column * Panel::STRIDE + at..]);
            }
        }
        panel.reduce_matrix(zero, rows);
        for (side, &y) in self.y.iter().enumerate() {
            let values = y.values.block(points.clone(), first_buffer);
            let column = &mut panel.columns()[order * Panel::STRIDE..][..BLOCK];
            for at in (0..rows.min(BLOCK)).step_by(L::LEN) {
                (y.load(zero, &values[at.min(len)..]) * zero.load(&roots[at..])).store(&mut column[at..]);
            }
            panel.reduce_side(zero, rows, side, self.qr);
        }
    }
}
