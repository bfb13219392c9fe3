//! The factorisation `U' D U` of a positive definite band matrix, and what follows from it.

use super::Band;
use crate::error::Result;
use crate::order::{ANY_ORDER, known, with_order};

/// The band of a periodic spline of the highest degree.
const WIDEST: usize = 2 * ANY_ORDER;

/// `U` is unit upper triangular and `D` diagonal: Cholesky without the square roots.
/// Each row of the band holds its element of `D`, then the rest of its row of `U`.
pub(crate) struct Factor(pub Band);

impl Factor {
    /// Fails with the first row whose pivot is not positive.
    pub(crate) fn cholesky(mut matrix: Band) -> std::result::Result<Self, usize> {
        with_order!(matrix.width(), WIDTH => eliminate::<WIDTH>(&mut matrix))?;
        Ok(Self(matrix))
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.0.size()
    }

    #[inline(always)]
    pub(crate) fn pivot(&self, index: usize) -> f64 {
        self.0.row(index)[0]
    }

    pub(crate) fn has_full_rank(&self) -> bool {
        (0..self.size()).all(|index| self.pivot(index) > 0.0)
    }

    /// Replaces `v` by `(U' D U)^-1 v`.
    pub(crate) fn solve(&self, vector: &mut [f64]) {
        self.forward(vector);
        self.backward(vector);
    }

    /// Replaces `v` by `(U' D)^-1 v`, and returns `v' (U' D U)^-1 v`.
    pub(crate) fn forward(&self, vector: &mut [f64]) -> f64 {
        Self::forward_in(self.0.entries(), self.0.width(), vector)
    }

    /// [`Self::forward`], for a factor that is given by its rows.
    pub(crate) fn forward_in(rows: &[f64], width: usize, vector: &mut [f64]) -> f64 {
        with_order!(width, WIDTH => Self::forward_with(rows, known::<WIDTH>(width), vector))
    }

    /// The rows of the factor of the matrix over `divisor`.
    pub(crate) fn rows_over(&self, divisor: f64) -> Result<Vec<f64>> {
        let mut rows = crate::memory::copy(self.0.entries())?;
        rows.iter_mut().step_by(self.0.width()).for_each(|pivot| *pivot /= divisor);
        Ok(rows)
    }

    #[inline(always)]
    fn forward_with(rows: &[f64], width: usize, vector: &mut [f64]) -> f64 {
        // What the row before takes from this element stays in a register, since the next row waits for it.
        let (mut form, mut owed) = (0.0, 0.0);
        for (index, row) in rows.chunks_exact(width).enumerate() {
            let leading = vector[index] - owed;
            owed = row.get(1).map_or(0.0, |entry| entry * leading);
            for_band::<2>(&mut vector[index..], row, |value, entry| *value -= entry * leading);
            vector[index] = leading / row[0];
            form += leading * vector[index];
        }
        form
    }

    /// Replaces `v` by `U^-1 v`.
    pub(crate) fn backward(&self, vector: &mut [f64]) {
        with_order!(self.0.width(), WIDTH => self.backward_with::<WIDTH>(vector));
    }

    #[inline(always)]
    fn backward_with<const WIDTH: usize>(&self, vector: &mut [f64]) {
        let (width, mut nearest) = (known::<WIDTH>(self.0.width()), 0.0);
        for (index, row) in self.0.entries().chunks_exact(width).enumerate().rev() {
            let mut leading = vector[index];
            for_band::<2>(&mut vector[index..], row, |value, entry| leading -= entry * *value);
            nearest = row.get(1).map_or(leading, |entry| leading - entry * nearest);
            vector[index] = nearest;
        }
    }

    /// Replaces `v` by `U v`.
    pub(crate) fn multiply(&self, vector: &mut [f64]) {
        with_order!(self.0.width(), WIDTH => {
            for (index, row) in self.0.entries().chunks_exact(known::<WIDTH>(self.0.width())).enumerate() {
                let mut leading = vector[index];
                for_band::<1>(&mut vector[index..], row, |value, entry| leading += entry * *value);
                vector[index] = leading;
            }
        });
    }

    /// `v' D v`.
    pub(crate) fn weighted_squares(&self, vector: &[f64]) -> f64 {
        vector.iter().enumerate().map(|(index, value)| self.pivot(index) * value * value).sum()
    }

    /// Replaces `v` by `U' D v`.
    pub(crate) fn multiply_transposed(&self, vector: &mut [f64]) {
        with_order!(self.0.width(), WIDTH => {
            for (index, row) in self.0.entries().chunks_exact(known::<WIDTH>(self.0.width())).enumerate().rev() {
                let weighted = row[0] * vector[index];
                vector[index] = weighted;
                for_band::<1>(&mut vector[index..], row, |value, entry| *value += entry * weighted);
            }
        });
    }

    /// `U' D U`.
    pub(crate) fn product(&self) -> Result<Band> {
        let (mut matrix, mut buffer) = (Band::zeros(self.size(), self.0.width())?, [0.0; WIDEST]);
        for index in 0..self.size() {
            matrix.add_outer_product(index, self.unit_row(index, &mut buffer), self.pivot(index));
        }
        Ok(matrix)
    }

    /// Row `index` of `U` in `buffer`, cut off at the last column.
    pub(crate) fn unit_row<'a>(&self, index: usize, buffer: &'a mut [f64]) -> &'a mut [f64] {
        let len = self.0.width().min(self.size() - index);
        buffer[..len].copy_from_slice(&self.0.row(index)[..len]);
        buffer[0] = 1.0;
        &mut buffer[..len]
    }

    /// The entries of `(U' D U)^-1` that lie within the band, by Takahashi's recurrence.
    pub(crate) fn inverse_band(&self) -> Result<Band> {
        let mut inverse = Band::zeros(self.size(), self.0.width())?;
        with_order!(self.0.width(), [4, 5], WIDTH => {
            let width = known::<WIDTH>(self.0.width());
            for (index, row) in self.0.entries().chunks_exact(width).enumerate().rev() {
                // Z[i][j] = (1 / D[i] if i = j) - sum over s > 0 of U[i][i + s] Z[i + s][j]
                let block = &mut inverse.entries[index * width..][..width * width];
                for offset in (0..width).rev() {
                    let mut entry = if offset == 0 { 1.0 / row[0] } else { 0.0 };
                    for step in (1..width).rev() {
                        entry -= row[step] * block[step.min(offset) * width + step.abs_diff(offset)];
                    }
                    block[offset] = entry;
                }
            }
        });
        Ok(inverse)
    }

    /// The trace of `U' D U` times a symmetric matrix whose band is at least as wide.
    pub(crate) fn trace_with(&self, other: &Band) -> f64 {
        let mut buffer = [0.0; WIDEST];
        let row_term = |index| {
            let row = self.unit_row(index, &mut buffer);
            self.pivot(index) * Band::quadratic_form(other.entries(), other.width(), index, row)
        };
        (0..self.size()).map(row_term).sum()
    }
}

/// Visits each entry of `row` from `NEAREST` on with its element of `values`, the farthest first: the
/// nearest is the last to become known in a substitution.
#[inline(always)]
fn for_band<const NEAREST: usize>(values: &mut [f64], row: &[f64], mut visit: impl FnMut(&mut f64, f64)) {
    if values.len() >= row.len() {
        (NEAREST..row.len()).rev().for_each(|offset| visit(&mut values[offset], row[offset]));
    } else {
        (NEAREST..values.len()).rev().for_each(|offset| visit(&mut values[offset], row[offset]));
    }
}

#[inline(always)]
fn eliminate<const WIDTH: usize>(matrix: &mut Band) -> std::result::Result<(), usize> {
    let width = known::<WIDTH>(matrix.width());
    // Each row waits for its pivot, which therefore stays in a register.
    let mut next_pivot = matrix.entries.first().copied().unwrap_or(0.0);
    for index in 0..matrix.size() {
        let (row, below) = matrix.entries[index * width..][..width * width].split_at_mut(width);
        let pivot = if width > 1 { next_pivot } else { row[0] };
        if pivot.is_nan() || pivot <= 0.0 {
            return Err(index);
        }
        let inverse_pivot = 1.0 / pivot;
        if width > 1 {
            next_pivot = below[0] - row[1] * inverse_pivot * row[1];
        }
        for offset in 1..width {
            let multiplier = row[offset] * inverse_pivot;
            for column in offset..width {
                below[(offset - 1) * width + column - offset] -= multiplier * row[column];
            }
            row[offset] = multiplier;
        }
    }
    Ok(())
}
