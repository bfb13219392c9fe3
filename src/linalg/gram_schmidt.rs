//! Reduces a tall block of equations to a few rows, with the vector lanes running down the block.
//!
//! Modified Gram-Schmidt gives the same triangle as Householder reflections would, and as
//! accurately, from nothing but dot products and updates.

use super::Qr;
use super::qr::NEGLIGIBLE_WEIGHT;
use crate::column::BLOCK;
use crate::error::Result;
use crate::memory;
use crate::simd::Lanes;

/// The columns of up to [`BLOCK`] weighted equations in `width` consecutive unknowns.
pub(crate) struct Panel {
    width: usize,
    /// `width` columns, then the right-hand side being reduced.
    columns: Vec<f64>,
    squared_norms: Vec<f64>,
    /// `width` rows: the unit triangle, then one element per right-hand side.
    triangle: Vec<f64>,
    sides: usize,
}

impl Panel {
    /// Keeps the columns from competing for the same cache sets.
    pub(crate) const STRIDE: usize = BLOCK + 16;

    pub(crate) fn new(width: usize, sides: usize) -> Result<Self> {
        Ok(Self {
            width,
            columns: memory::zeros((width + 1) * Self::STRIDE + 8)?,
            squared_norms: memory::zeros(width)?,
            triangle: memory::zeros(width.saturating_mul(width + sides))?,
            sides,
        })
    }

    /// The rows to fill for `len` equations. The surplus ones must be zero.
    #[inline(always)]
    pub(crate) fn padded<L: Lanes>(len: usize) -> usize {
        len.next_multiple_of(4 * L::LEN)
    }

    /// The columns, [`Self::STRIDE`] apart, each starting on a cache line.
    #[inline(always)]
    pub(crate) fn columns(&mut self) -> &mut [f64] {
        let skip = self.skip();
        &mut self.columns[skip..]
    }

    #[inline(always)]
    fn skip(&self) -> usize {
        self.columns.as_ptr().addr().wrapping_neg() % 64 / size_of::<f64>()
    }

    /// Orthogonalises the `width` columns of the matrix.
    #[inline(always)]
    pub(crate) fn reduce_matrix<L: Lanes>(&mut self, zero: L, rows: usize) {
        for column in 0..self.width {
            self.triangle[column * (self.width + self.sides) + column] = 1.0;
            self.squared_norms[column] = self.project_out(zero, rows, column, column);
        }
    }

    /// Reduces the column after the matrix as right-hand side number `side`.
    #[inline(always)]
    pub(crate) fn reduce_side<L: Lanes>(&mut self, zero: L, rows: usize, side: usize, qr: &mut Qr) {
        qr.residuals[side] += self.project_out(zero, rows, self.width, self.width + side);
    }

    /// Hands the reduced rows to `qr`, as equations in the unknowns from `first` on.
    #[inline(always)]
    pub(crate) fn merge_into(&mut self, qr: &mut Qr, first: usize) {
        for (offset, row) in self.triangle.chunks_exact_mut(self.width + self.sides).enumerate() {
            let (row, sides) = row.split_at_mut(self.width);
            qr.add_row(first + offset, &mut row[offset..], sides, self.squared_norms[offset]);
        }
    }

    /// Removes from `column` its components along the earlier ones, which go to position `slot` of
    /// the triangle's rows. Returns the squared norm of what remains.
    #[inline(always)]
    fn project_out<L: Lanes>(&mut self, zero: L, rows: usize, column: usize, slot: usize) -> f64 {
        let row_len = self.width + self.sides;
        let skip = self.skip();
        let (earlier, current) = self.columns[skip..].split_at_mut(column * Self::STRIDE);
        let (earlier, current) = (|index: usize| &earlier[index * Self::STRIDE..][..rows], &mut current[..rows]);
        if column == 0 {
            return dot(zero, current, current);
        }
        // One pass makes an update and takes the next dot product.
        let mut product = dot(zero, current, earlier(0));
        for step in 0..column {
            let norm = self.squared_norms[step];
            let component = if norm > NEGLIGIBLE_WEIGHT { product / norm } else { 0.0 };
            self.triangle[step * row_len + slot] = component;
            product = if step + 1 < column {
                update_and_dot::<L, false>(zero, current, earlier(step), -component, earlier(step + 1))
            } else {
                update_and_dot::<L, true>(zero, current, earlier(step), -component, earlier(step))
            };
        }
        product
    }
}

#[inline(always)]
fn dot<L: Lanes>(zero: L, first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [zero; 4];
    for (first, second) in first.chunks_exact(4 * L::LEN).zip(second.chunks_exact(4 * L::LEN)) {
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum = zero.load(&first[part * L::LEN..]).times_plus(zero.load(&second[part * L::LEN..]), *sum);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum()
}

/// Adds `factor` times `update` to `current`, then takes its dot product with itself or with `other`.
#[inline(always)]
fn update_and_dot<L: Lanes, const ITSELF: bool>(
    zero: L,
    current: &mut [f64],
    update: &[f64],
    factor: f64,
    other: &[f64],
) -> f64 {
    let (step, mut sums) = (4 * L::LEN, [zero; 4]);
    for ((current, update), other) in
        current.chunks_exact_mut(step).zip(update.chunks_exact(step)).zip(other.chunks_exact(step))
    {
        for (part, sum) in sums.iter_mut().enumerate() {
            let at = part * L::LEN;
            let value = zero.load(&update[at..]).scaled_plus(factor, zero.load(&current[at..]));
            value.store(&mut current[at..]);
            *sum = value.times_plus(if ITSELF { value } else { zero.load(&other[at..]) }, *sum);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum()
}
