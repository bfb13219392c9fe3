//! Solves the objective's least-squares problem with the bounds as further, weighted rows.

use super::bounds::Bounds;
use super::objective::Objective;
use crate::error::Result;
use crate::linalg::{Band, Factor, Qr};
use crate::memory;
use crate::order::{HIGHEST_LOW_ORDER, known};

/// The normal equations serve while no diagonal element is so many times what the data or the objective's
/// own pivot have there. That leaves a step three or four digits, and the next step makes up the rest.
const MOST_SWAMPING: f64 = 1e12;

pub(super) struct Newton<'a, const ORDER: usize> {
    whole: &'a Qr,
    bounds: &'a Bounds,
    /// The objective's normal matrix, and the limits on the diagonal. None at a high order.
    normal: Option<(Band, Vec<f64>)>,
}

impl<'a, const ORDER: usize> Newton<'a, ORDER> {
    pub(super) fn new(Objective { whole, data, partition, .. }: &'a Objective, bounds: &'a Bounds) -> Result<Self> {
        let mut normal = None;
        if partition.order <= HIGHEST_LOW_ORDER {
            let of_data = data.factor.product()?;
            let limit = |index: usize| MOST_SWAMPING * of_data.row(index)[0].min(whole.factor.pivot(index));
            normal = Some((whole.factor.product()?, memory::collect((0..of_data.size()).map(limit))?));
        }
        Ok(Self { whole, bounds, normal })
    }

    /// The change in the coefficients that best makes up the objective's `misses`, and takes `errors` off the
    /// rows; and the factor of its equations.
    pub(super) fn solve(&self, mut misses: Vec<f64>, weights: &[f64], errors: &[f64]) -> Result<(Vec<f64>, Factor)> {
        if let Some(factor) = self.cholesky(weights)? {
            self.whole.factor.multiply_transposed(&mut misses);
            let pulls = weights.iter().zip(errors).map(|(weight, error)| -weight * error);
            self.bounds.apply_transposed::<ORDER>(pulls, &mut misses);
            factor.solve(&mut misses);
            return Ok((misses, factor));
        }
        let order = known::<ORDER>(self.whole.factor.0.width());
        let mut qr = Qr::new(misses.len(), order, 1)?;
        let (mut rows, mut buffer) = (self.bounds.rows::<ORDER>().enumerate().peekable(), [0.0; ORDER]);
        for (column, &miss) in misses.iter().enumerate() {
            if column + order > misses.len() {
                qr.add_reduced_row(&self.whole.factor, column, miss);
                continue;
            }
            // At its full length, so that the rotations unroll.
            buffer[..order].copy_from_slice(self.whole.factor.0.row(column));
            let pivot = std::mem::replace(&mut buffer[0], 1.0);
            qr.add_row(column, &mut buffer[..order], &mut [miss], pivot);
            while let Some((index, (_, row))) = rows.next_if(|(_, (first, _))| *first == column) {
                buffer[..order].copy_from_slice(row);
                qr.add_row(column, &mut buffer[..order], &mut [-errors[index]], weights[index]);
            }
        }
        Ok((qr.solution(0)?, qr.factor))
    }

    fn cholesky(&self, weights: &[f64]) -> Result<Option<Factor>> {
        let Some((own, limits)) = &self.normal else { return Ok(None) };
        let mut matrix = own.try_clone()?;
        for ((first, row), &weight) in self.bounds.rows::<ORDER>().zip(weights) {
            for offset in 0..row.len() {
                let (leading, entries) =
                    (weight * row[offset], &mut matrix.row_mut(first + offset)[..row.len() - offset]);
                entries.iter_mut().zip(&row[offset..]).for_each(|(entry, other)| *entry += leading * other);
            }
        }
        let is_mild = limits.iter().enumerate().all(|(index, &limit)| matrix.row(index)[0] <= limit);
        Ok(if is_mild { Factor::cholesky(matrix).ok() } else { None })
    }
}
