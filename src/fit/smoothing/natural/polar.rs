//! The coefficients of a bundle's curves, taken from the pieces as back substitution finds them.
//!
//! Each is a polar form: the sum of derivative `r` at a site times `(d - r)! / d!` times the `r`-th
//! symmetric function of the knots' distances from that site. The weights serve every column.

use crate::error::Result;
use crate::fit::smoothing::b_spline::{best_gap, symmetric_functions};
use crate::fit::smoothing::bundle::Bundle;
use crate::fit::smoothing::bundle::substitution::{MOST_VECTORS, Piece, Substitution};
use crate::linalg::filter::piece::{FACTORIALS, legendre_derivative};
use crate::linalg::filter::{MAX_STATES, with_states};
use crate::memory;
use crate::number::Number;
use crate::simd::{Kernel, Lanes, dispatch_narrow};
use std::ops::Range;

/// The pieces that are kept: a power of two that covers the gaps under one coefficient.
const RECENT: usize = (2 * MAX_STATES).next_power_of_two();

const BATCH: usize = 4 * MOST_VECTORS;

impl Bundle<'_> {
    /// For the scaled values and the caller's x, and laid out as the values are. Also returns the residual.
    pub(super) fn polar_coefficients(&self, penalty: f64) -> Result<(Vec<f64>, f64)> {
        let (mut coefficients, mut residual) = (memory::zeros(self.values.len())?, 0.0);
        for first in (0..self.shares.len()).step_by(BATCH) {
            let (columns, out) = (first..self.shares.len().min(first + BATCH), &mut coefficients[..]);
            residual +=
                with_states!(self.states, M => dispatch_narrow(Batch::<M> { bundle: self, columns, penalty, out }))?;
        }
        Ok((coefficients, residual))
    }
}

struct Batch<'a, const M: usize> {
    bundle: &'a Bundle<'a>,
    columns: Range<usize>,
    penalty: f64,
    out: &'a mut [f64],
}

impl<const M: usize> Kernel for Batch<'_, M> {
    type Output = Result<f64>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, zero: L) -> Result<f64> {
        let (bundle, zero, vectors) = (self.bundle, zero.four(), self.columns.len().div_ceil(4));
        let mut substitution = Substitution::<_, M>::new(zero, bundle, self.columns.clone(), self.penalty)?;
        let mut recent = memory::filled(Piece { state: [zero; M], bends: [zero; M] }, RECENT * vectors)?;
        for vector in 0..vectors {
            self.write_end(1.0, vector, substitution.state(vector));
        }
        for step in (0..bundle.gaps.len()).rev() {
            substitution.step_back(step, &mut recent[step % RECENT * vectors..]);
            // This gap is the first under that coefficient's knots.
            let index = step + M - 1;
            if (M..bundle.x.len() - M).contains(&index) {
                let (gap, on_state, on_bends) = inner_weights::<M>(bundle, index);
                for vector in 0..vectors {
                    let (piece, mut sum) = (&recent[gap % RECENT * vectors + vector], zero);
                    for r in (0..M).rev() {
                        sum = piece.state[r].scaled_plus(on_state[r], piece.bends[r].scaled_plus(on_bends[r], sum));
                    }
                    self.write(index, vector, sum);
                }
            }
        }
        for vector in 0..vectors {
            self.write_end(-1.0, vector, substitution.state(vector));
        }
        Ok(substitution.residual(zero))
    }
}

impl<const M: usize> Batch<'_, M> {
    #[inline(always)]
    fn write<V: Lanes>(&mut self, index: usize, vector: usize, coefficients: V) {
        let out = &mut self.out[index * self.bundle.shares.len()..][self.columns.clone()][vector * V::LEN..];
        for (lane, &coefficient) in coefficients.lanes().iter().enumerate() {
            if let Some(out) = out.get_mut(lane) {
                *out = coefficient;
            }
        }
    }

    #[inline(always)]
    fn write_end<V: Lanes>(&mut self, direction: f64, vector: usize, state: [V; M]) {
        let mut lanes = [[0.0; 4]; M];
        for index in 0..M {
            state[index].store(&mut lanes[index]);
        }
        let first = self.columns.start + 4 * vector;
        end_coefficients(self.bundle, direction, &lanes, first..self.columns.end.min(first + 4), self.out);
    }
}

/// The `m` at the end that lies in `direction`, from the columns' state there. Derivatives `m` to `d - 1`
/// are 0. Each knot at infinity raises the symmetric functions by one place, times `direction`.
#[inline(never)]
fn end_coefficients(bundle: &Bundle, direction: f64, state: &[[f64; 4]], columns: Range<usize>, out: &mut [f64]) {
    let (Bundle { x, range, states, .. }, degree) = (bundle, 2 * bundle.states - 1);
    let from_end = |count: usize| if direction < 0.0 { count } else { x.len() - 1 - count };
    for infinite in 0..*states {
        let distances = (0..degree - infinite).map(|knot| (x[from_end(knot)] - x[from_end(0)]) / range);
        let symmetric = symmetric_functions::<{ 2 * MAX_STATES }>(distances);
        let row = &mut out[from_end(states - 1 - infinite) * bundle.shares.len()..][columns.clone()];
        for (lane, coefficient) in row.iter_mut().enumerate() {
            let term =
                |r: usize| state[r][lane] * symmetric[r - infinite] * (FACTORIALS[degree - r] / FACTORIALS[degree]);
            *coefficient = (infinite..*states).rev().map(term).sum::<f64>() * (direction / range).powi(infinite as i32);
        }
    }
}

/// For a coefficient whose knots are all sites: a gap, and the weights of its state and of its bends.
#[inline(always)]
fn inner_weights<const M: usize>(bundle: &Bundle, index: usize) -> (usize, [f64; M], [f64; M]) {
    let (Bundle { x, gaps, .. }, per_x, degree) = (bundle, 1.0 / bundle.range, 2 * M - 1);
    let gap = best_gap(gaps, index + M - 1, degree);
    let knots = &x[index + 1 - M..][..degree];
    let symmetric = symmetric_functions::<{ 2 * MAX_STATES }>(knots.iter().map(|knot| (knot - x[gap]) * per_x));
    let weight = |r: usize| symmetric[r] * (FACTORIALS[degree - r] / FACTORIALS[degree]);
    let (mut on_bends, per_gap, mut factor) = ([0.0; M], 1.0 / gaps[gap], 1.0);
    // One distance is 0, and so is the weight of the highest derivative.
    for r in 0..M - 1 {
        (r..M).for_each(|j| on_bends[j] += weight(M + r) * factor * legendre_derivative(j, r));
        factor *= per_gap;
    }
    (gap, std::array::from_fn(weight), on_bends)
}
