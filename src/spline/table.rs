//! A spline's polynomial pieces, and the bucket table that finds a point's piece in constant time.

use super::Outside;
use super::polynomial::{Polynomial, falling_factorial, horner};
use crate::order::ANY_ORDER;

/// Enough that a bucket seldom holds two edges, unless the knots cluster.
const BUCKETS_PER_PIECE: usize = 4;

/// Piece `i` serves `edges[i] <= x < edges[i + 1]`. The first and last lie outside the domain.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub order: usize,
    pub edges: &'a [f64],
    /// For each piece: its origin, its scale and its coefficients.
    pub rows: &'a [f64],
    pub grid: Grid,
    /// The first piece that can hold a point of each bucket, and one more to close the last.
    pub buckets: &'a [u32],
}

/// Cuts the domain into equal buckets.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub lower: f64,
    pub density: f64,
    pub last: f64,
}

impl Grid {
    pub(super) fn bucket_count(inner_pieces: usize) -> usize {
        BUCKETS_PER_PIECE * inner_pieces
    }

    pub(super) fn new(lower: f64, upper: f64, inner_pieces: usize) -> Self {
        let count = Self::bucket_count(inner_pieces) as f64;
        Self { lower, density: (count / (upper - lower)).min(f64::MAX), last: count - 1.0 }
    }

    /// Never decreases with `x`, rounding included, which is all that the search relies on.
    #[inline(always)]
    pub(super) fn bucket(self, x: f64) -> usize {
        let position = ((x - self.lower) * self.density).max(0.0).min(self.last);
        (position + Self::ROUNDER).to_bits() as u32 as usize
    }

    /// Adding this leaves the nearest integer in the low bits.
    pub(super) const ROUNDER: f64 = (1u64 << 52) as f64;

    pub(super) fn fill(self, thresholds: &[f64], buckets: &mut [u32]) {
        for &threshold in thresholds {
            buckets[self.bucket(threshold) + 1] += 1;
        }
        let mut total = 0;
        for bucket in buckets {
            total += *bucket;
            *bucket = total;
        }
    }
}

impl<'a> Table<'a> {
    pub(crate) fn inner_pieces(&self) -> usize {
        self.edges.len() - 4
    }

    pub(crate) fn domain(&self) -> (f64, f64) {
        (self.edges[1], self.edges[self.inner_pieces() + 1].next_down())
    }

    /// The ends of a piece within the domain.
    pub(crate) fn bounds(&self, piece: usize) -> (f64, f64) {
        (self.edges[piece], if piece == self.inner_pieces() { self.domain().1 } else { self.edges[piece + 1] })
    }

    #[inline(always)]
    pub(crate) fn polynomial(&self, piece: usize) -> Polynomial<'a> {
        row_polynomial(&self.rows[piece * (self.order + 2)..][..self.order + 2])
    }

    pub(crate) fn locate(&self, x: f64) -> usize {
        self.locate_in(self.grid.bucket(x), x)
    }

    #[inline(always)]
    pub(super) fn locate_in(&self, bucket: usize, x: f64) -> usize {
        let first = self.buckets[bucket] as usize;
        let near = &self.edges[first + 1..first + 3];
        if x >= near[1] {
            return self.locate_among_many(bucket, x);
        }
        first + usize::from(x >= near[0])
    }

    #[inline(never)]
    fn locate_among_many(&self, bucket: usize, x: f64) -> usize {
        let (first, last) = (self.buckets[bucket] as usize, self.buckets[bucket + 1] as usize);
        first + self.edges[first + 1..last + 1].partition_point(|&edge| edge <= x)
    }
}

#[inline(always)]
fn row_polynomial(row: &[f64]) -> Polynomial<'_> {
    Polynomial { origin: row[0], scale: row[1], coefficients: &row[2..] }
}

/// Writes the first and last row from their neighbours.
pub(super) fn extend(rows: &mut [f64], order: usize, (lower, upper): (f64, f64), outside: Outside) {
    let stride = order + 2;
    let last = rows.len() - stride;
    for (outer, inner, end) in [(0, stride, lower), (last, last - stride, upper)] {
        rows.copy_within(inner..inner + stride, outer);
        let row = &mut rows[outer..outer + stride];
        let kept_terms = match outside {
            Outside::Polynomial => continue,
            // Evaluation refuses results that are not finite, and then finds the reason.
            Outside::Error | Outside::Periodic => {
                row.fill(f64::NAN);
                continue;
            }
            _ => outside.kept_terms(order),
        };
        let at = row_polynomial(row).local(end);
        let mut terms = [0.0; ANY_ORDER];
        for derivative in 0..kept_terms {
            let mut derived = [0.0; ANY_ORDER];
            for power in derivative..order {
                derived[power - derivative] = row[2 + power] * falling_factorial(power, derivative);
            }
            terms[derivative] = horner(&derived[..order], at);
        }
        row[0] = end;
        row[2..].copy_from_slice(&terms[..order]);
        if terms[1] == 0.0 {
            // Keeps the local variable from overflowing far out, where it does not matter.
            row[1] = 0.0;
        }
    }
}
