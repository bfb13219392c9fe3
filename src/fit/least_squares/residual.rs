//! The residual of a spline, measured against the data.

use crate::column::{BLOCK, Column, Real, blocks};
use crate::error::{Result, representable};
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};
use crate::simd::{Kernel, Lanes, dispatch};
use crate::spline::basis;

/// In scaled units.
pub(crate) fn measure(partition: &Partition, x: Column, weights: &Weights, y: &Ordinates, coefficients: &[f64]) -> f64 {
    measure_intervals(partition, x, weights, y, coefficients, &mut [])
}

/// Also adds each interval's part to its element of `parts`, unless that is empty.
pub(crate) fn measure_intervals(
    partition: &Partition,
    x: Column,
    weights: &Weights,
    y: &Ordinates,
    coefficients: &[f64],
    parts: &mut [f64],
) -> f64 {
    with_order!(partition.order, [4, 6], CAPACITY => dispatch(Measure::<CAPACITY> { partition, x, weights, y, coefficients, parts }))
}

/// The precision that a result will be stored in.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub round: fn(f64) -> f64,
    pub epsilon: f64,
}

impl Precision {
    pub(crate) const fn of<R: Real>() -> Self {
        Self { round: |value| R::narrow(value).widen(), epsilon: R::EPSILON }
    }

    /// Scaled coefficients, as storing them in the caller's units would leave them.
    pub(crate) fn stored(self, y: &Ordinates, coefficients: &[f64]) -> Result<Vec<f64>> {
        let stored = memory::collect(coefficients.iter().map(|&c| y.scaling.apply((self.round)(y.scaling.undo(c)))))?;
        representable(&stored).map(|()| stored)
    }

    /// Whether an interpolant still passes through its points once it is stored: to 1e-6 of their
    /// range in double precision and 1e-3 in single, besides the rounding of the points themselves.
    pub(crate) fn keeps_interpolant(
        self,
        partition: &Partition,
        x: Column,
        y: &Ordinates,
        coefficients: &[f64],
    ) -> Result<bool> {
        let allowed = (1e4 * self.epsilon).max(1e-6);
        if coefficients.iter().all(|c| c.abs() * self.epsilon <= allowed) {
            return Ok(true);
        }
        if partition.order >= ANY_ORDER || representable(coefficients).is_err() {
            return Ok(false);
        }
        let miss = measure(partition, x, &Weights::EQUAL, y, &self.stored(y, coefficients)?).sqrt();
        Ok(miss <= allowed + self.epsilon * y.scaling.offset.abs() * y.scaling.factor * (x.len() as f64).sqrt())
    }
}

struct Measure<'a, const CAPACITY: usize> {
    partition: &'a Partition,
    x: Column<'a>,
    weights: &'a Weights<'a>,
    y: &'a Ordinates<'a>,
    coefficients: &'a [f64],
    parts: &'a mut [f64],
}

impl<const CAPACITY: usize> Kernel for Measure<'_, CAPACITY> {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> f64 {
        let Self { partition, x, weights, y, coefficients, parts } = self;
        let order = known::<CAPACITY>(partition.order);
        let [mut x_buffer, mut weight_buffer, mut y_buffer] = [[0.0; BLOCK]; 3];
        let mut total = zero;
        for (first, points) in partition.intervals() {
            let window = basis::window(&partition.knots, first, order);
            let (coefficients, mut part) = (&coefficients[first..][..order], zero);
            for block in blocks(points) {
                let x = x.block(block.clone(), &mut x_buffer);
                let weight_values = &weights.block(block.clone(), &mut weight_buffer)[..x.len()];
                let y_values = &y.values.block(block, &mut y_buffer)[..x.len()];
                for at in (0..x.len()).step_by(L::LEN) {
                    // From the B-splines themselves, so that a huge coefficient of a tiny one does no harm.
                    let mut values = [zero; CAPACITY];
                    basis::values(window, zero.load_padded(&x[at..], x[0]), zero.constant(1.0), &mut values[..order]);
                    let mut miss = y.load(zero, &y_values[at..]);
                    for index in 0..order {
                        miss = values[index].scaled_plus(-coefficients[index], miss);
                    }
                    part = (weights.on_squares(zero, &weight_values[at..]) * miss).times_plus(miss, part);
                }
            }
            total = total + part;
            if let Some(sum) = parts.get_mut(first) {
                *sum += part.sum();
            }
        }
        total.sum()
    }
}
