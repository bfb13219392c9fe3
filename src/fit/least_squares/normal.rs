//! The normal equations of a spline's least-squares problem, from one vectorised pass.

use super::sums::{Reader, Sums};
use crate::column::Column;
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::linalg::Band;
use crate::memory;
use crate::order::{HIGHEST_LOW_ORDER, with_low_order};
use crate::simd::{Kernel, Lanes, dispatch, dispatch_narrow};
use crate::spline::{basis, bezier};

/// With fewer points than this to an interval, adding up each one's lanes costs more than gathering its points.
const FEW_POINTS: usize = 16;

/// In scaled units.
pub(crate) struct NormalEquations {
    pub matrix: Band,
    /// One for each column of y, end to end.
    pub sides: Vec<f64>,
    /// The weighted sum of the squares of y.
    pub sum_of_squares: f64,
}

impl NormalEquations {
    pub(crate) fn zeros(size: usize, width: usize, columns: usize) -> Result<Self> {
        let sides = memory::zeros(size.saturating_mul(columns))?;
        Ok(Self { matrix: Band::zeros(size, width)?, sides, sum_of_squares: 0.0 })
    }

    /// None above degree 5, where they are too ill-conditioned to be of use.
    pub(crate) fn new(partition: &Partition, x: Column, weights: &Weights, y: &Ordinates) -> Result<Option<Self>> {
        if partition.order > HIGHEST_LOW_ORDER {
            return Ok(None);
        }
        let mut equations = Self::zeros(partition.coefficient_count(), partition.order, 1)?;
        let job = Job { partition, x, weights, y, equations: &mut equations };
        if partition.order == CUBIC && x.len() < FEW_POINTS * (partition.starts.len() - 1) {
            dispatch_narrow(AcrossIntervals(job));
        } else {
            with_low_order!(partition.order, [2, 3, 4, 5], ORDER => dispatch(AlongPoints::<ORDER>(job)));
        }
        Ok(Some(equations))
    }

    /// Adds one interval: its products, and each column's side.
    #[inline(always)]
    pub(crate) fn add<const ORDER: usize>(&mut self, first: usize, products: &[[f64; ORDER]], sides: &[[f64; ORDER]]) {
        let rows = self.matrix.rows_mut::<ORDER>(first);
        for row in 0..ORDER {
            for offset in 0..ORDER - row {
                rows[row][offset] += products[row][offset];
            }
        }
        for (column, side) in sides.iter().enumerate() {
            let entries = &mut self.sides[column * self.matrix.size() + first..][..ORDER];
            for row in 0..ORDER {
                entries[row] += side[row];
            }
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

/// The lanes share out one interval's points.
struct AlongPoints<'a, const ORDER: usize>(Job<'a>);

impl<const ORDER: usize> Kernel for AlongPoints<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Job { partition, x, weights, y, equations } = self.0;
        let mut reader = Reader::<L, ORDER>::new(zero, x, weights);
        for (first, points) in partition.intervals() {
            let window = basis::window(&partition.knots, first, ORDER);
            let sums = reader.sums(zero, (window[ORDER - 1], window[ORDER]), points, y);
            let b_splines = bezier::b_splines::<ORDER>(window);
            equations.add(first, &sums.products(&b_splines), &[sums.side(&b_splines)]);
            equations.sum_of_squares += sums.squares;
        }
    }
}

const CUBIC: usize = 4;
const LANES: usize = 4;

/// The points that are at hand at a time.
const GATHERED: usize = LANES * FEW_POINTS;

/// Each lane has an interval of a cubic to itself.
struct AcrossIntervals<'a>(Job<'a>);

impl Kernel for AcrossIntervals<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Job { partition: Partition { knots, starts, .. }, x, weights, y, equations } = self.0;
        let (mut buffers, mut squares) = ([[0.0; GATHERED]; 3], zero);
        for first in (0..starts.len() - 1).step_by(LANES) {
            // Past the end, the intervals are empty.
            let (knots, starts): ([f64; 2 * CUBIC + LANES - 1], [usize; LANES + 1]) =
                (padded(&knots[first..]), padded(&starts[first..]));
            let sums = sums_of_lanes(zero, (&knots[CUBIC - 1..], starts), (x, weights, y), &mut buffers);
            squares = squares + sums.squares;

            let mut windows = [zero; 2 * CUBIC - 2];
            for index in 0..windows.len() {
                windows[index] = zero.load(&knots[index + 1..]);
            }
            let b_splines = bezier::cubic_b_splines(windows);
            let (products, side) = (sums.products(&b_splines), sums.side(&b_splines));
            for lane in 0..LANES {
                let (mut own_products, mut own_side) = ([[0.0; CUBIC]; CUBIC], [0.0; CUBIC]);
                for row in 0..CUBIC {
                    own_side[row] = side[row].lanes()[lane];
                    for offset in 0..CUBIC - row {
                        own_products[row][offset] = products[row][offset].lanes()[lane];
                    }
                }
                // An interval without points may have no width, and so NaN in its lane.
                if starts[lane] < starts[lane + 1] {
                    equations.add(first + lane, &own_products, &[own_side]);
                }
            }
        }
        equations.sum_of_squares = squares.sum();
    }
}

/// The first elements, with the last repeated where they run out.
#[inline(always)]
fn padded<T: Copy, const LEN: usize>(items: &[T]) -> [T; LEN] {
    items.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|index| items[index.min(items.len() - 1)]))
}

/// Lane `i` has the interval from `breaks[i]`, whose points begin at `starts[i]`.
#[inline(always)]
fn sums_of_lanes<L: Lanes>(
    zero: L,
    (breaks, starts): (&[f64], [usize; LANES + 1]),
    (x, weights, y): (Column, &Weights, &Ordinates),
    [x_buffer, weight_buffer, y_buffer]: &mut [[f64; GATHERED]; 3],
) -> Sums<L> {
    let (start, end, mut sums) = (zero.load(breaks), zero.load(&breaks[1..]), Sums::empty(zero));
    let inverse_width = (end - start).reciprocal();
    for from in (starts[0]..starts[LANES]).step_by(GATHERED) {
        let block = from..starts[LANES].min(from + GATHERED);
        let x = x.block(block.clone(), x_buffer);
        let own_weights = &weights.block(block.clone(), weight_buffer)[..x.len()];
        let values = &y.values.block(block.clone(), y_buffer)[..x.len()];
        let Some(last) = x.len().checked_sub(1) else { continue };
        let (mut firsts, mut counts, mut longest) = ([0; LANES], [0.0; LANES], 0);
        for lane in 0..LANES {
            firsts[lane] = starts[lane].saturating_sub(block.start);
            let count = starts[lane + 1].saturating_sub(block.start).min(x.len()).saturating_sub(firsts[lane]);
            (counts[lane], longest) = (f64::from(count as u32), longest.max(count));
        }
        let mut remaining = zero.load(&counts);
        for step in 0..longest {
            let mut points = [[0.0; LANES]; 3];
            for lane in 0..LANES {
                let at = (firsts[lane] + step).min(last);
                (points[0][lane], points[1][lane], points[2][lane]) = (x[at], own_weights[at], values[at]);
            }
            // A lane that has run out takes another's point, moved into its own interval and without weight.
            let x = zero.load(&points[0]).min(end).max(start);
            let weight = weights.on_squares(zero, &points[1]) * remaining.min(zero.constant(1.0)).max(zero);
            let monomials = sums.add_position::<CUBIC>((x - start) * inverse_width, (end - x) * inverse_width, weight);
            sums.add_value(&monomials, weight, y.load(zero, &points[2]));
            remaining = remaining.shifted(-1.0);
        }
    }
    sums
}
