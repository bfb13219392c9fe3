//! The coefficients of a bundle's curves, by whichever way keeps their digits.
//!
//! Polar forms of the pieces suit a smooth curve, however close its sites are. Where it follows the data
//! over gaps of very different lengths, its derivatives are too inexact, and it is interpolated instead.

use super::collocation::Collocation;
use crate::error::{Error, Result, representable};
use crate::fit::smoothing::TOO_STIFF;
use crate::fit::smoothing::bundle::Bundle;
use crate::memory;

/// Polar forms need no check if the variances differ by less than the first, and the curve either smooths
/// over the longest gap, or has gaps whose `m`-th powers differ by less than the second.
const TAME_VARIANCES: f64 = 1e6;
const TAME_GAPS: f64 = 100.0;

/// Polar forms that miss the scaled fitted values by more are replaced.
const POLAR_MISS: f64 = 1e-10;

/// An interpolant that misses them by more is refused. Only one with larger coefficients can.
const INTERPOLANT_MISS: f64 = 1e-4;
const SAFE_COEFFICIENT: f64 = 1e9;

impl Bundle<'_> {
    /// In the caller's units, and laid out as the values are. Also returns the residual, as a rating has it,
    /// to within the rounding of the fitted values.
    pub(crate) fn smoothing_coefficients(&self, penalty: f64) -> Result<(Vec<f64>, f64)> {
        let (polar, residual) = self.polar_coefficients(penalty)?;
        if self.is_tame(penalty) {
            return Ok((self.in_callers_units(polar)?, residual));
        }
        let (mut fitted, mut residual) = (self.misses(penalty)?, 0.0);
        let rows = fitted.chunks_exact_mut(self.shares.len()).zip(self.values.chunks_exact(self.shares.len()));
        for ((misses, values), variance) in rows.zip(&self.variances) {
            for ((miss, value), share) in misses.iter_mut().zip(values).zip(&self.shares) {
                residual += share * *miss * *miss / variance;
                *miss = value - *miss;
            }
        }
        let collocation = Collocation::new(self.states, self.x)?;
        if collocation.largest_miss(&polar, &fitted) <= POLAR_MISS {
            return Ok((self.in_callers_units(polar)?, residual));
        }
        Ok((self.interpolate(collocation, &fitted)?, residual))
    }

    pub(crate) fn interpolating_coefficients(&self) -> Result<Vec<f64>> {
        self.interpolate(Collocation::new(self.states, self.x)?, &self.values)
    }

    fn is_tame(&self, penalty: f64) -> bool {
        let (states, gaps) = (self.states as i32, self.gaps_extent);
        let is_even_enough = (gaps.max / gaps.min).powi(states) <= TAME_GAPS;
        self.largest_variance <= TAME_VARIANCES && (is_even_enough || penalty >= gaps.max.powi(2 * states - 1))
    }

    fn interpolate(&self, collocation: Collocation, values: &[f64]) -> Result<Vec<f64>> {
        let mut coefficients = memory::copy(values)?;
        collocation.solve(&mut coefficients);
        let is_safe = coefficients.iter().fold(true, |all, coefficient| all & (coefficient.abs() <= SAFE_COEFFICIENT));
        if is_safe || Collocation::new(self.states, self.x)?.largest_miss(&coefficients, values) <= INTERPOLANT_MISS {
            self.in_callers_units(coefficients)
        } else {
            Err(TOO_STIFF.into())
        }
    }

    fn in_callers_units(&self, mut coefficients: Vec<f64>) -> Result<Vec<f64>> {
        let units = memory::collect(self.scalings.iter().map(|scaling| (1.0 / scaling.factor, scaling.offset)))?;
        // The outermost ones are in units of y over x to the power m - 1.
        let outermost = self.range.powi(1 - self.states as i32);
        if !units.iter().all(|(unit, _)| (unit * outermost).is_normal()) {
            return Err(Error::overflow());
        }
        for (function, row) in coefficients.chunks_exact_mut(units.len()).enumerate() {
            // The functions with at most one knot at infinity sum to 1.
            let share = f64::from((self.states - 1..=self.x.len() - self.states).contains(&function));
            row.iter_mut().zip(&units).for_each(|(value, (unit, offset))| *value = *value * unit + share * offset);
        }
        representable(&coefficients)?;
        Ok(coefficients)
    }
}
