//! The spline that minimises the residual plus `1 / p` times the weighted squares of the jumps in
//! its highest derivative (Dierckx, sections 4 and 5). No step here reads the data.

use super::unpenalised::Unpenalised;
use crate::error::Result;
use crate::fit::points::Partition;
use crate::linalg::{Band, Factor, Qr};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};

/// For a bound on the condition that is pessimistic by two digits or more.
const WORST_CONDITION: f64 = 1e8;

pub(super) struct Penalised<'a> {
    pub fit: &'a Unpenalised,
    /// One row of `order + 1` entries for each interior knot.
    jumps: Vec<f64>,
    width: usize,
    normal: Option<NormalForm<'a>>,
}

/// The terms of `(A + B / p) shift = B c / p`, where `c` is the unpenalised solution.
struct NormalForm<'a> {
    data: &'a Band,
    penalty: Band,
    side: Vec<f64>,
    /// Below this, the penalty's rounding errors would swamp the data.
    least_p: f64,
}

/// The solution for one `p`, in scaled units.
pub(super) struct Iterate {
    pub coefficients: Vec<f64>,
    pub residual: f64,
    /// The derivative of the residual with respect to `ln p`.
    pub rate: f64,
    pub factor: Factor,
}

/// The factor of the penalised problem, its solution `c`, and `targets - U c` for the data.
type Solved = (Factor, Vec<f64>, Vec<f64>);

impl<'a> Penalised<'a> {
    pub(super) fn new(partition: &Partition, fit: &'a Unpenalised) -> Result<Self> {
        with_order!(partition.order + 1, [4, 5, 7], WIDTH => Self::with_width(partition, fit, known::<WIDTH>(partition.order + 1)))
    }

    #[inline(always)]
    fn with_width(partition: &Partition, fit: &'a Unpenalised, width: usize) -> Result<Self> {
        let count = partition.coefficient_count();
        let mut jumps = memory::zeros((count + 1 - width) * width)?;
        for (row, knots) in jumps.chunks_exact_mut(width).zip(partition.knots.windows(2 * width - 1)) {
            jump_row(knots, row);
        }
        let mut normal = None;
        if let Some((data, condition)) = &fit.normal {
            let (mut penalty, mut side) = (Band::zeros(count, width)?, memory::zeros(count)?);
            for (first, row) in jumps.chunks_exact(width).enumerate() {
                penalty.add_outer_product(first, row, 1.0);
                let jump: f64 = row.iter().zip(&fit.coefficients[first..][..width]).map(|(entry, c)| entry * c).sum();
                side[first..][..width].iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * jump);
            }
            let dominance = (0..count).map(|index| penalty.row(index)[0] / data.row(index)[0]).fold(0.0, f64::max);
            normal = Some(NormalForm { data, penalty, side, least_p: dominance * condition / WORST_CONDITION });
        }
        Ok(Self { fit, jumps, width, normal })
    }

    pub(super) fn solve(&self, p: f64) -> Result<Iterate> {
        let (factor, coefficients, mut departure) = match self.by_cholesky(p)? {
            Some(solution) => solution,
            None => self.by_rotations(p)?,
        };
        let residual = self.fit.residual + self.fit.factor.multiply_transposed(&mut departure);
        // Equation 5.18.
        let rate = -2.0 * factor.forward(&mut departure);
        Ok(Iterate { coefficients, residual, rate, factor })
    }

    /// The sum of the weighted jumps' squares.
    pub(super) fn roughness(&self, coefficients: &[f64]) -> f64 {
        let rows = self.jumps.chunks_exact(self.width).zip(coefficients.windows(self.width));
        rows.map(|(row, coefficients)| row.iter().zip(coefficients).map(|(entry, c)| entry * c).sum::<f64>().powi(2))
            .sum()
    }

    /// Like `by_rotations`, where that is accurate.
    fn by_cholesky(&self, p: f64) -> Result<Option<Solved>> {
        let Some(form) = self.normal.as_ref().filter(|form| p > form.least_p) else { return Ok(None) };
        let (weight, mut matrix) = (1.0 / p, form.penalty.try_clone()?);
        with_order!(self.width, [4, 5, 7], WIDTH => {
            let width = known::<WIDTH>(self.width);
            for index in 0..matrix.size() {
                let row = &mut matrix.row_mut(index)[..width];
                row.iter_mut().for_each(|entry| *entry *= weight);
                row.iter_mut().zip(&form.data.row(index)[..width - 1]).for_each(|(entry, data)| *entry += data);
            }
        });
        let Ok(factor) = Factor::cholesky(matrix) else { return Ok(None) };
        let mut shift = memory::collect(form.side.iter().map(|side| side * weight))?;
        factor.solve(&mut shift);
        let coefficients = memory::collect(self.fit.coefficients.iter().zip(&shift).map(|(c, shift)| c - shift))?;
        self.fit.factor.multiply(&mut shift);
        Ok(Some((factor, coefficients, shift)))
    }

    fn by_rotations(&self, p: f64) -> Result<Solved> {
        let Unpenalised { factor, targets, .. } = self.fit;
        let mut qr = Qr::new(targets.len(), self.width, 1)?;
        with_order!(self.width, [4, 5, 7], WIDTH => {
            let width = known::<WIDTH>(self.width);
            let mut jumps = self.jumps.chunks_exact(width);
            for (index, &target) in targets.iter().enumerate() {
                qr.add_reduced_row(factor, index, target);
                if let Some(jump) = jumps.next() {
                    let mut row = [0.0; WIDTH];
                    row[..width].copy_from_slice(jump);
                    qr.add_row(index, &mut row[..width], &mut [0.0], 1.0 / p);
                }
            }
        });
        let coefficients = qr.solution(0)?;
        let mut departure = memory::copy(&coefficients)?;
        factor.multiply(&mut departure);
        departure.iter_mut().zip(targets).for_each(|(fitted, target)| *fitted = target - *fitted);
        Ok((qr.factor, coefficients, departure))
    }
}

/// The jumps at the middle one of `knots` (equation 4.4, without its `k!`), times the `k / 2`-th
/// power of the product of the two intervals beside it. That weight is in Dierckx's program, though
/// not in his paper, and makes the row independent of the units of x.
#[inline(always)]
fn jump_row(knots: &[f64], row: &mut [f64]) {
    let order = row.len() - 1;
    let centre = knots[order];
    let scale = 1.0 / ((centre - knots[order - 1]).sqrt() * (knots[order + 1] - centre).sqrt());
    let mut distances = [0.0; 2 * ANY_ORDER];
    for index in 0..order {
        (distances[index], distances[order + index]) =
            ((centre - knots[index]) * scale, (centre - knots[order + 1 + index]) * scale);
    }
    for index in 0..=order {
        row[index] =
            (knots[index + order] - knots[index]) * scale / distances[index..][..order].iter().product::<f64>();
    }
}
