//! Storage for the upper band of a symmetric or triangular matrix.

use crate::error::Result;
use crate::memory;
use crate::order::{known, with_order};

/// Row `i` holds the entries `(i, i)` to `(i, i + width - 1)`. Those past the last column are zero.
pub(crate) struct Band {
    size: usize,
    width: usize,
    /// Ends in `width - 1` rows of zeros, so that eliminations need no special case at the end.
    pub(super) entries: Vec<f64>,
}

impl Band {
    pub(crate) fn zeros(size: usize, width: usize) -> Result<Self> {
        let entries = memory::zeros((size + width - 1).saturating_mul(width))?;
        Ok(Self { size, width, entries })
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { entries: memory::copy(&self.entries)?, ..*self })
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// All rows, one after another.
    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries[..self.size * self.width]
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.entries[index * self.width..][..self.width]
    }

    /// The `WIDTH` rows from `first`, of a band of that width.
    #[inline(always)]
    pub(crate) fn rows_mut<const WIDTH: usize>(&mut self, first: usize) -> &mut [[f64; WIDTH]] {
        debug_assert_eq!(self.width, WIDTH);
        &mut self.entries.as_chunks_mut().0[first..][..WIDTH]
    }

    #[inline(always)]
    pub(crate) fn each_row_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.entries[..self.size * self.width].chunks_exact_mut(self.width)
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<f64>> {
        memory::collect(self.entries().chunks_exact(self.width).map(|row| row[0]))
    }

    /// The first `width` entries of each row, times `factor`.
    pub(crate) fn scaled(&self, width: usize, factor: f64) -> Result<Vec<f64>> {
        let mut scaled = memory::with_capacity(self.size * width)?;
        for row in self.entries().chunks_exact(self.width) {
            scaled.extend(row[..width].iter().map(|entry| factor * entry));
        }
        Ok(scaled)
    }

    /// This plus `weight` times a matrix whose band is at least as wide.
    pub(crate) fn plus(&self, weight: f64, wider: &Self) -> Result<Self> {
        let mut entries = memory::collect(wider.entries.iter().map(|entry| weight * entry))?;
        with_order!(self.width, WIDTH => {
            let own = self.entries().chunks_exact(known::<WIDTH>(self.width));
            for (sums, own) in entries.chunks_exact_mut(wider.width).zip(own) {
                sums[..own.len()].iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            }
        });
        Ok(Self { entries, ..*wider })
    }

    /// An entry of a symmetric matrix, on either side of the diagonal but within the band.
    pub(crate) fn symmetric(&self, row: usize, column: usize) -> f64 {
        self.row(row.min(column))[row.abs_diff(column)]
    }

    /// Adds `weight * vector * vector'`, for a vector whose first entry belongs to column `first`.
    #[inline(always)]
    pub(crate) fn add_outer_product(&mut self, first: usize, vector: &[f64], weight: f64) {
        for (offset, &leading) in vector.iter().enumerate() {
            for (entry, &other) in self.row_mut(first + offset).iter_mut().zip(&vector[offset..]) {
                *entry += weight * leading * other;
            }
        }
    }

    /// `v' M v`, for a vector whose first entry belongs to column `first`.
    pub(crate) fn quadratic_form(entries: &[f64], width: usize, first: usize, vector: &[f64]) -> f64 {
        let mut total = 0.0;
        for (offset, row) in entries[first * width..].chunks_exact(width).take(vector.len()).enumerate() {
            let beside: f64 = row.iter().zip(&vector[offset..]).skip(1).map(|(entry, value)| entry * value).sum();
            total += vector[offset] * (row[0] * vector[offset] + 2.0 * beside);
        }
        total
    }
}
