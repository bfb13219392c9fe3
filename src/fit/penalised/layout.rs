//! Which unknown each coefficient is. Pinned ends leave some at zero, and a period makes some repeat.

use crate::error::Result;
use crate::fit::least_squares::normal::NormalEquations;
use crate::fit::least_squares::periodic;
use crate::linalg::{Band, Factor, Qr};
use crate::memory;
use crate::order::ANY_ORDER;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ends {
    /// So many coefficients at the left and at the right are zero.
    Pinned([usize; 2]),
    Periodic,
}

impl Ends {
    pub(crate) const FREE: Self = Self::Pinned([0, 0]);
}

pub(crate) struct Layout {
    ends: Ends,
    order: usize,
    /// The number of coefficients, and of unknowns.
    count: usize,
    size: usize,
    /// Empty if the coefficients are the unknowns.
    unknowns: Vec<Option<usize>>,
}

impl Layout {
    pub(crate) fn new(ends: Ends, count: usize, order: usize) -> Result<Self> {
        let size = match ends {
            Ends::Pinned([left, right]) => count - left - right,
            Ends::Periodic => count + 1 - order,
        };
        let unknowns = memory::collect((0..if size == count { 0 } else { count }).map(|index| match ends {
            Ends::Pinned([left, _]) => index.checked_sub(left).filter(|&unknown| unknown < size),
            Ends::Periodic => Some(periodic::unknown(index, size)),
        }))?;
        Ok(Self { ends, order, count, size, unknowns })
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.unknowns.is_empty()
    }

    /// The band that equations in so many consecutive coefficients need.
    pub(super) fn width(&self, coefficients: usize) -> usize {
        if self.ends == Ends::Periodic { 2 * coefficients - 1 } else { coefficients }.min(self.size).max(1)
    }

    /// 1 and -1 in turn along the curve.
    #[inline(always)]
    pub(super) fn alternating_sign(&self, unknown: usize) -> f64 {
        let place = match self.ends {
            Ends::Periodic if unknown % 2 == 1 => self.size - 1 - unknown / 2,
            Ends::Periodic => unknown / 2,
            Ends::Pinned(_) => unknown,
        };
        if place % 2 == 0 { 1.0 } else { -1.0 }
    }

    /// For `rows` equations in `len` coefficients, each starting at the next: the first unknown of
    /// each and its number, in the order that keeps a factorisation within its band.
    pub(super) fn starts(&self, rows: usize, len: usize) -> Result<Vec<(usize, usize)>> {
        let last = self.size.saturating_sub(self.width(len));
        let start = |row: usize| self.unknowns[row..].iter().take(len).flatten().fold(last, |least, &it| least.min(it));
        let mut starts = memory::collect((0..rows).map(|row| (if self.is_plain() { row } else { start(row) }, row)))?;
        if !self.is_plain() {
            starts.sort_unstable();
        }
        Ok(starts)
    }

    /// Rewrites an equation in the coefficients from `first` as one in the unknowns from `start`.
    #[inline(always)]
    pub(super) fn fold_row(&self, (start, first): (usize, usize), row: &[f64], folded: &mut [f64]) {
        if self.is_plain() {
            return folded[..row.len()].copy_from_slice(row);
        }
        folded.fill(0.0);
        for (unknown, entry) in self.unknowns[first..].iter().zip(row) {
            unknown.iter().for_each(|unknown| folded[unknown - start] += entry);
        }
    }

    pub(super) fn fold_equations(&self, full: NormalEquations) -> Result<NormalEquations> {
        if self.is_plain() {
            return Ok(full);
        }
        let columns = full.sides.len() / self.count;
        let mut folded = NormalEquations::zeros(self.size, self.width(self.order), columns)?;
        folded.sum_of_squares = full.sum_of_squares;
        for (index, &unknown) in self.unknowns.iter().enumerate() {
            let Some(unknown) = unknown else { continue };
            for (offset, (&other, entry)) in self.unknowns[index..].iter().zip(full.matrix.row(index)).enumerate() {
                let Some(other) = other else { continue };
                // In a short cycle, an entry and its mirror image can both land on the diagonal.
                let copies = if other == unknown && offset > 0 { 2.0 } else { 1.0 };
                folded.matrix.row_mut(unknown.min(other))[unknown.abs_diff(other)] += copies * entry;
            }
            for column in 0..columns {
                folded.sides[column * self.size + unknown] += full.sides[column * self.count + index];
            }
        }
        Ok(folded)
    }

    pub(super) fn fold_reduction(&self, full: Qr) -> Result<Qr> {
        if self.is_plain() {
            return Ok(full);
        }
        let (width, columns) = (self.width(self.order), full.residuals.len());
        let mut folded = Qr::new(self.size, width, columns)?;
        folded.residuals.copy_from_slice(&full.residuals);
        let (mut row, mut sides, mut buffer) = (memory::zeros(width)?, memory::zeros(columns)?, [0.0; ANY_ORDER]);
        for (start, first) in self.starts(self.count, self.order)? {
            self.fold_row((start, first), full.factor.unit_row(first, &mut buffer), &mut row);
            sides.copy_from_slice(&full.targets[first * columns..][..columns]);
            folded.add_row(start, &mut row, &mut sides, full.factor.pivot(first));
        }
        Ok(folded)
    }

    /// The coefficients of every column, from their unknowns.
    pub(crate) fn coefficients(&self, unknowns: &[f64], columns: usize) -> Result<Vec<f64>> {
        if self.is_plain() {
            return memory::copy(unknowns);
        }
        let mut coefficients = memory::with_capacity(columns * self.count)?;
        for column in 0..columns {
            let value = |unknown: &Option<usize>| unknown.map_or(0.0, |it| unknowns[column * self.size + it]);
            coefficients.extend(self.unknowns.iter().map(value));
        }
        Ok(coefficients)
    }

    /// Each coefficient with its unknown and a factor of 1. Empty if they are the same.
    pub(crate) fn expansion(&self) -> Result<Vec<[f64; 3]>> {
        let mut terms = memory::with_capacity(self.unknowns.len())?;
        let term = |(index, unknown): (usize, &Option<usize>)| Some([index as f64, (*unknown)? as f64, 1.0]);
        terms.extend(self.unknowns.iter().enumerate().filter_map(term));
        Ok(terms)
    }

    /// The band of the coefficients' covariance, as wide as the order, from that of the unknowns.
    pub(crate) fn covariance(&self, of_unknowns: &Band, factor: f64) -> Result<Vec<f64>> {
        if self.is_plain() {
            return of_unknowns.scaled(self.order, factor);
        }
        memory::collect((0..self.count * self.order).map(|entry| {
            let (row, offset) = (entry / self.order, entry % self.order);
            let pair = self.unknowns[row].zip(self.unknowns.get(row + offset).copied().flatten());
            pair.map_or(0.0, |(first, second)| factor * of_unknowns.symmetric(first, second))
        }))
    }

    /// The trace of the Cholesky factor that the unknowns would have in their order along the curve.
    pub(crate) fn root_trace(&self, factor: &Factor) -> Result<f64> {
        let trace = |factor: &Factor, power: fn(f64) -> f64| (0..factor.size()).map(|at| power(factor.pivot(at))).sum();
        if self.ends != Ends::Periodic {
            return Ok(trace(factor, f64::sqrt));
        }
        // Without the last few unknowns the matrix is a band. Their pivots are the reciprocals of those
        // of their block of the inverse, taken backwards.
        let (size, border) = (self.size, self.size.min(self.order - 1));
        let (matrix, unknown) = (factor.product()?, |place: usize| periodic::unknown(place, size));
        let (mut leading, mut trailing) = (Band::zeros(size - border, self.order)?, Band::zeros(border, border)?);
        for row in 0..size - border {
            for (column, entry) in (row..size - border).zip(leading.row_mut(row)) {
                *entry = matrix.symmetric(unknown(row), unknown(column));
            }
        }
        for row in 0..border {
            let mut inverse = memory::zeros(size)?;
            inverse[unknown(size - 1 - row)] = 1.0;
            factor.solve(&mut inverse);
            (row..border).zip(trailing.row_mut(row)).for_each(|(at, entry)| *entry = inverse[unknown(size - 1 - at)]);
        }
        Ok(match (Factor::cholesky(leading), Factor::cholesky(trailing)) {
            (Ok(leading), Ok(trailing)) => trace(&leading, f64::sqrt) + trace(&trailing, |it| it.sqrt().recip()),
            _ => trace(factor, f64::sqrt),
        })
    }
}
