//! Banded least squares by Givens rotations without square roots.

use super::{Band, Factor};
use crate::error::Result;
use crate::memory;

/// A rotation by less than this would underflow, and changes nothing in data scaled to about 1.
pub(super) const NEGLIGIBLE_WEIGHT: f64 = 1e-290;

/// An entry below this share of its row, sides included, must not become a pivot: each displacement of such a pivot
/// squares its smallness, until a row's weight underflows while its residual is still real. A long periodic spline
/// has such entries.
const NEGLIGIBLE_SHARE: f64 = 1e-40;

#[inline(always)]
fn is_negligible(entry: f64, row: &[f64], sides: &[f64]) -> bool {
    let outweighs = |other: &f64| entry.abs() < NEGLIGIBLE_SHARE * other.abs();
    row.iter().any(outweighs) || sides.iter().any(outweighs)
}

/// The rows added so far, reduced so that for each right-hand side the weighted sum of squares at
/// `c` is `(U c - targets)' D (U c - targets) + residual`.
pub(crate) struct Qr {
    pub factor: Factor,
    /// One element per unknown and right-hand side, the latter varying fastest.
    pub targets: Vec<f64>,
    pub residuals: Vec<f64>,
}

impl Qr {
    pub(crate) fn new(unknowns: usize, width: usize, sides: usize) -> Result<Self> {
        Ok(Self {
            factor: Factor(Band::zeros(unknowns, width)?),
            targets: memory::zeros(unknowns.saturating_mul(sides))?,
            residuals: memory::zeros(sides)?,
        })
    }

    /// Adds an equation whose coefficients start at column `first`, and uses up `row` and `sides`.
    ///
    /// No row may end before an earlier one did (pad it with zeros): that keeps fill-in out.
    #[inline(always)]
    pub(crate) fn add_row(&mut self, first: usize, row: &mut [f64], sides: &mut [f64], mut weight: f64) {
        for offset in 0..row.len() {
            let leading = row[offset];
            let added = weight * leading * leading;
            let is_faint = added < NEGLIGIBLE_SHARE * NEGLIGIBLE_SHARE;
            if is_faint && (added < NEGLIGIBLE_WEIGHT || is_negligible(leading, &row[offset..], sides)) {
                continue;
            }
            let stored = self.factor.0.row_mut(first + offset);
            let pivot = stored[0] + added;
            let inverse_pivot = 1.0 / pivot;
            let (kept, taken) = (stored[0] * inverse_pivot, weight * leading * inverse_pivot);
            stored[0] = pivot;
            let rotate = |(stored, incoming): (&mut f64, &mut f64)| {
                let left_over = *incoming - leading * *stored;
                // The same in exact arithmetic. The first is the more accurate for a small turn.
                *stored = if kept > 0.5 { *stored + taken * left_over } else { kept * *stored + taken * *incoming };
                *incoming = left_over;
            };
            stored[1..].iter_mut().zip(&mut row[offset + 1..]).for_each(rotate);
            self.targets[(first + offset) * sides.len()..].iter_mut().zip(&mut *sides).for_each(rotate);
            weight *= kept;
            if weight == 0.0 {
                return;
            }
        }
        for (residual, side) in self.residuals.iter_mut().zip(sides) {
            *residual += weight * *side * *side;
        }
    }

    /// Adds row `index` of another reduction with one right-hand side, whose target is `target`.
    #[inline(always)]
    pub(crate) fn add_reduced_row(&mut self, other: &Factor, index: usize, target: f64) {
        let mut buffer = [0.0; crate::order::ANY_ORDER];
        self.add_row(index, other.unit_row(index, &mut buffer), &mut [target], other.pivot(index));
    }

    /// `targets - U c` for the one right-hand side, and its weighted sum of squares.
    pub(crate) fn misfit(&self, coefficients: &[f64]) -> Result<(Vec<f64>, f64)> {
        let mut misses = memory::copy(coefficients)?;
        self.factor.multiply(&mut misses);
        misses.iter_mut().zip(&self.targets).for_each(|(miss, target)| *miss = target - *miss);
        let sum = self.factor.weighted_squares(&misses);
        Ok((misses, sum))
    }

    /// Whether the rows determine every unknown.
    pub(crate) fn has_full_rank(&self) -> bool {
        self.factor.has_full_rank()
    }

    /// The targets of one right-hand side after another.
    pub(crate) fn targets_by_side(&self) -> Result<Vec<f64>> {
        let (mut targets, sides) = (memory::with_capacity(self.targets.len())?, self.residuals.len());
        (0..sides).for_each(|side| targets.extend(self.targets.iter().skip(side).step_by(sides)));
        Ok(targets)
    }

    /// The solutions, one after another.
    pub(crate) fn solutions(&self) -> Result<Vec<f64>> {
        let mut solutions = self.targets_by_side()?;
        solutions.chunks_mut(self.factor.size().max(1)).for_each(|solution| self.factor.backward(solution));
        Ok(solutions)
    }

    pub(crate) fn solution(&self, side: usize) -> Result<Vec<f64>> {
        let sides = self.residuals.len();
        let mut solution = memory::collect(self.targets.iter().skip(side).step_by(sides).copied())?;
        self.factor.backward(&mut solution);
        Ok(solution)
    }
}
