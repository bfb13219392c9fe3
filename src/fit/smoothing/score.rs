//! Rates four penalties in one forward pass, one in each vector lane, with no storage.
//!
//! The filter gives the penalised sum of squares and a determinant. Their derivatives with respect
//! to the logarithm of the penalty are the residual and the trace of the influence matrix.

use super::Chain;
use crate::error::{Result, representable};
use crate::linalg::kalman::{Covariance, Cycle, Mean};
use crate::number::{Dual, Number};
use crate::simd::{Kernel, Lanes, dispatch};

#[derive(Clone, Copy)]
pub(crate) struct Score {
    pub residual: f64,
    /// The residual plus the penalty times the roughness.
    pub objective: f64,
    /// The restricted likelihood's term, up to a constant.
    pub log_determinant: f64,
    pub degrees_of_freedom: f64,
}

pub(crate) fn scores(chain: Chain, values: &[f64], penalties: [f64; 4]) -> Result<[Score; 4]> {
    let [misfit, misfit_rate, logarithm, trace] = if chain.is_periodic() {
        dispatch(Pass::<true, true> { chain, values, penalties })
    } else {
        dispatch(Pass::<false, true> { chain, values, penalties })
    };
    let penalised_count = (values.len() - chain.unpenalised()) as f64;
    Ok(std::array::from_fn(|lane| Score {
        residual: (-penalties[lane] * misfit_rate[lane]).max(0.0),
        objective: penalties[lane] * misfit[lane],
        log_determinant: logarithm[lane] - penalised_count * penalties[lane].ln(),
        degrees_of_freedom: (values.len() as f64 - trace[lane]).clamp(chain.unpenalised() as f64, values.len() as f64),
    }))
    .and_then(|scores| representable([misfit, misfit_rate, logarithm, trace].as_flattened()).map(|()| scores))
}

/// The residuals alone, which is quicker.
pub(crate) fn residuals(chain: Chain, values: &[f64], penalties: [f64; 4]) -> Result<[f64; 4]> {
    if chain.is_periodic() {
        return Ok(scores(chain, values, penalties)?.map(|score| score.residual));
    }
    let [_, misfit_rate, ..] = dispatch(Pass::<false, false> { chain, values, penalties });
    representable(&misfit_rate)?;
    Ok(std::array::from_fn(|lane| (-penalties[lane] * misfit_rate[lane]).max(0.0)))
}

/// The logarithm of a product that would overflow, and its derivative.
struct LogProduct<L> {
    fraction: L,
    exponent: L,
    rate: L,
}

impl<L: Lanes> LogProduct<L> {
    #[inline(always)]
    fn include(&mut self, factor: Dual<L>) {
        let (fraction, exponent) = (self.fraction * factor.value).split_exponent();
        *self = Self {
            fraction,
            exponent: self.exponent + exponent,
            rate: factor.rate.times_plus(factor.value.reciprocal(), self.rate),
        };
    }
}

struct Pass<'a, const PERIODIC: bool, const DETERMINANT: bool> {
    chain: Chain<'a>,
    values: &'a [f64],
    penalties: [f64; 4],
}

impl<const PERIODIC: bool, const DETERMINANT: bool> Kernel for Pass<'_, PERIODIC, DETERMINANT> {
    type Output = [[f64; 4]; 4];

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let Self { chain: Chain { gaps, variances }, values, .. } = self;
        let zero = zero.four();
        let penalties = zero.load(&self.penalties);
        let first = Dual::exponential(penalties.scaled(variances[0]));
        let mut determinant = LogProduct { fraction: zero.constant(1.0), exponent: zero, rate: zero };
        let mut steps = gaps.iter().zip(&variances[1..]).zip(&values[1..]);
        let mut misfit = first.constant(0.0);
        if PERIODIC {
            let mut cycle = Cycle::new(first);
            determinant.include(first);
            for ((&gap, &variance), &value) in steps {
                determinant.include(cycle.observe(
                    gap,
                    Dual::exponential(penalties.scaled(variance)),
                    value - values[0],
                ));
            }
            for factor in [cycle.close(gaps[gaps.len() - 1]), cycle.pivots[0], cycle.pivots[1]] {
                determinant.include(factor);
            }
            misfit = cycle.misfit;
        } else {
            let (mut covariance, mut mean) = (Covariance::after_one_point(first), Mean::new(first, values[0], 0.0));
            if let Some(((&gap, &variance), &value)) = steps.next() {
                let (gain, _) = covariance.observe(gap, Dual::exponential(penalties.scaled(variance)), 0.0);
                mean.observe(gap, &gain, value);
            }
            for ((&gap, &variance), &value) in steps {
                let (gain, total) = covariance.observe(gap, Dual::exponential(penalties.scaled(variance)), 1.0);
                let surprise = mean.observe(gap, &gain, value);
                misfit = (surprise * gain.precision).times_plus(surprise, misfit);
                if DETERMINANT {
                    determinant.include(total);
                }
            }
        }
        let mut results = [[0.0; 4]; 4];
        misfit.value.store(&mut results[0]);
        misfit.rate.store(&mut results[1]);
        determinant.rate.store(&mut results[3]);
        for lane in 0..4 {
            results[2][lane] =
                determinant.fraction.lanes()[lane].ln() + determinant.exponent.lanes()[lane] * std::f64::consts::LN_2;
        }
        results
    }
}
