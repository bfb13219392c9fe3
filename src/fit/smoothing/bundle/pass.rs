//! One forward pass over all the columns, with a penalty in each vector lane.
//!
//! With `e` a surprise and `F` its variance, it sums `e^2 / F`, and hands each `1 / F` to a ledger. The
//! `m - 1` sites after the first only fix the polynomial, so their precisions are in proportion to the vague
//! weight. They still count: after a near-tie their rounding errors are large, and later ones make up for them.

use super::Bundle;
use crate::error::Result;
use crate::linalg::filter::plain::{CubicFilter, PlainFilter, TriangleFilter};
use crate::memory;
use crate::number::Number;
use crate::simd::Lanes;

/// On a regular chain the gains converge. They have settled once an eighth more steps changes them by less
/// than this, and the rest of the pass only reads the columns.
const SETTLED: f64 = 1e-13;

/// The fewest steps between two checks of that.
const LEAST_WAIT: usize = 8;

/// Keeps some sum over the surprises' precisions.
pub(super) trait Ledger<N> {
    fn include(&mut self, precision: N);

    /// For the rest of the sites, which all have this precision.
    fn include_rest(&mut self, precision: N, sites: f64);

    fn has_settled(precision: N, earlier: N) -> bool;
}

#[inline(always)]
pub(super) fn is_unchanged<L: Lanes>(positive: L, earlier: L) -> bool {
    positive.within(earlier.scaled(1.0 - SETTLED), earlier.scaled(1.0 + SETTLED))
}

impl Bundle<'_> {
    /// The sum for the columns that have a share here, which is their objective over the penalty.
    #[inline(always)]
    pub(super) fn misfit<N: Number, const M: usize>(
        &self,
        (penalties, vague): (N, f64),
        shares: &[f64],
        ledger: &mut impl Ledger<N>,
    ) -> Result<N> {
        if const { M == 2 } {
            self.pass::<N, CubicFilter<N>, _>((penalties, vague), shares, ledger)
        } else {
            self.pass::<N, TriangleFilter<N, M>, _>((penalties, vague), shares, ledger)
        }
    }

    #[inline(always)]
    fn pass<N: Number, F: PlainFilter<N>, S: Ledger<N>>(
        &self,
        (penalties, vague): (N, f64),
        shares: &[f64],
        ledger: &mut S,
    ) -> Result<N> {
        let (zero, mut filter) = (penalties.constant(0.0), F::after_one_point(penalties, self.variances[0], vague));
        let mut columns = memory::filled(F::first_column(zero), shares.len())?;
        for (column, &value) in columns.iter_mut().zip(&self.values) {
            *column = F::first_column(zero.constant(value));
        }
        let (mut misfit, mut earlier) = (zero, zero);
        let mut next_check = if self.regular_gap.is_some() { self.states } else { usize::MAX };
        let (mut rows, gap) =
            (&self.values[self.shares.len()..], |step: usize| self.regular_gap.unwrap_or(self.gaps[step]));
        let opening = filter.open(gap(0), self.variances[1]);
        if let Some(gain) = &opening {
            ledger.include(zero.constant(vague));
            read::<N, F>(gain, &mut columns, rows, shares, zero);
            rows = &rows[self.shares.len()..];
        }
        for step in usize::from(opening.is_some())..self.gaps.len() {
            let gain = filter.step(gap(step), self.variances[step + 1]);
            let squares = read::<N, F>(&gain, &mut columns, &rows[..shares.len()], shares, zero);
            rows = &rows[self.shares.len()..];
            let precision = F::precision(&gain);
            misfit = precision.times_plus(squares, misfit);
            ledger.include(precision);
            if step == next_check {
                if S::has_settled(precision, earlier) {
                    ledger.include_rest(precision, (self.gaps.len() - 1 - step) as f64);
                    let mut squares = zero;
                    for row in rows.chunks_exact(self.shares.len()) {
                        squares = squares + read::<N, F>(&gain, &mut columns, row, shares, zero);
                    }
                    return Ok(precision.times_plus(squares, misfit));
                }
                (earlier, next_check) = (precision, step + LEAST_WAIT.max(step / 8));
            }
        }
        Ok(misfit)
    }
}

/// Takes in one site's values. Returns the sum of their shares times their squared surprises.
#[inline(always)]
fn read<N: Number, F: PlainFilter<N>>(
    gain: &F::Gain,
    columns: &mut [F::Column],
    row: &[f64],
    shares: &[f64],
    zero: N,
) -> N {
    let mut squares = zero;
    for ((column, &value), &share) in columns.iter_mut().zip(row).zip(shares) {
        let surprise = F::read(gain, column, value);
        squares = surprise.scaled(share).times_plus(surprise, squares);
    }
    squares
}
