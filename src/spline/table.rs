//! A spline's polynomial pieces, and the bucket table that finds a point's piece in constant time.

use super::Outside;
use super::grid::Grid;
use super::polynomial::{Polynomial, horner};

/// Points in random order are located this many at a time, so that their memory accesses overlap.
pub(super) const GROUP: usize = 64;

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

impl<'a> Table<'a> {
    pub(crate) fn inner_pieces(&self) -> usize {
        self.edges.len() - 4
    }

    pub(crate) fn domain(&self) -> (f64, f64) {
        (self.grid.lower, self.grid.upper)
    }

    /// The ends of a piece within the domain.
    pub(crate) fn bounds(&self, piece: usize) -> (f64, f64) {
        (self.edges[piece], if piece == self.inner_pieces() { self.domain().1 } else { self.edges[piece + 1] })
    }

    #[inline(always)]
    pub(crate) fn polynomial(&self, piece: usize) -> Polynomial<'a> {
        Polynomial::of_row(&self.rows[piece * (self.order + 2)..][..self.order + 2])
    }

    #[inline]
    pub(crate) fn locate(&self, x: f64) -> usize {
        let bucket = self.grid.bucket(x);
        if let (piece, false) = self.glance(bucket, x) {
            return piece;
        }
        let (first, last) = (self.buckets[bucket] as usize, self.buckets[bucket + 1] as usize);
        first + self.edges[first + 1..last + 1].partition_point(|&edge| edge <= x)
    }

    /// The piece of `x`, unless its bucket is crowded: then an earlier one, and true.
    #[inline(always)]
    pub(super) fn glance(&self, bucket: usize, x: f64) -> (usize, bool) {
        let first = self.buckets[bucket] as usize;
        let near = &self.edges[first + 1..first + 3];
        (first + usize::from(x >= near[0]), x >= near[1])
    }

    /// Moves the pieces of some points on to the right ones, by bisections that go in step, so that none
    /// waits for its own comparisons. `crowded` has a bit for each point, with the last one's lowest.
    #[inline(never)]
    pub(super) fn settle(&self, mut crowded: u64, x: &[f64], pieces: &mut [u32; GROUP]) {
        let (mut searches, mut count, mut farthest) = ([(0.0, 0, 0); GROUP], 0, 1);
        while crowded != 0 {
            let point = x.len() - 1 - crowded.trailing_zeros() as usize;
            searches[count] = (x[point], pieces[point], point as u32);
            farthest = farthest.max(self.buckets[self.grid.bucket(x[point]) + 1] - pieces[point]);
            (crowded, count) = (crowded & (crowded - 1), count + 1);
        }
        let (searches, edges) = (&mut searches[..count], &self.edges[..self.edges.len() - 2]);
        for power in (0..=farthest.ilog2()).rev() {
            for (x, piece, _) in &mut *searches {
                let probe = (*piece as usize + (1 << power)).min(edges.len() - 1);
                *piece = std::hint::select_unpredictable(edges[probe] <= *x, probe as u32, *piece);
            }
        }
        searches.iter().for_each(|&(_, piece, point)| pieces[point as usize] = piece);
    }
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
        let (at, powers) = (Polynomial::of_row(row).local(end), &mut row[2..]);
        let slope = (1..order).rev().fold(0.0, |sum, power| sum * at + powers[power] * power as f64);
        let mut terms = [horner(powers, at), slope];
        terms[kept_terms..].fill(0.0);
        for (power, coefficient) in powers.iter_mut().enumerate() {
            *coefficient = terms.get(power).copied().unwrap_or(0.0);
        }
        row[0] = end;
        if terms[1] == 0.0 {
            // Keeps the local variable from overflowing far out, where it does not matter.
            row[1] = 0.0;
        }
    }
}
