//! Rates four penalties in one forward pass, one in each vector lane, with no storage.
//!
//! The filter gives the penalised sum of squares and a determinant. Their derivatives with respect
//! to the logarithm of the penalty are the residual and the trace of the influence matrix.

use super::Series;
use super::log_product::LogProduct;
use crate::error::{Result, representable};
use crate::linalg::filter::cubic::{Settling, Step, sweep};
use crate::linalg::filter::with_states;
use crate::number::{Dual, Number};
use crate::simd::{Kernel, Lanes, dispatch_narrow};

#[derive(Clone, Copy)]
pub(super) struct Score {
    pub residual: f64,
    /// The residual plus the penalty times the roughness.
    pub objective: f64,
    /// The restricted likelihood's term, up to a constant.
    pub log_determinant: f64,
    pub degrees_of_freedom: f64,
}

/// What the forward pass says of a curve.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub residual: f64,
    pub objective: f64,
    pub degrees_of_freedom: f64,
}

impl Series<'_> {
    pub(super) fn summary(self, penalty: f64) -> Result<Summary> {
        let Score { residual, objective, degrees_of_freedom, .. } = self.score(penalty)?;
        Ok(Summary { residual, objective, degrees_of_freedom })
    }

    pub(super) fn score(self, penalty: f64) -> Result<Score> {
        Ok(self.scores([penalty; 4])?[0])
    }

    pub(super) fn scores(self, penalties: [f64; 4]) -> Result<[Score; 4]> {
        let (chain, sites) = (self.chain, self.values.len() as f64);
        // The covariances' determinant is that of the information times the penalty to the number of sites.
        let (sums, offset) = if chain.is_plain_cubic() {
            (dispatch_narrow(CubicPass::<true> { series: self, penalties }), sites)
        } else {
            (with_states!(chain.states, M => dispatch_narrow(Pass::<M> { series: self, penalties })), 0.0)
        };
        representable(sums.as_flattened())?;
        let [misfit, misfit_rate, logarithm, logarithm_rate] = sums;
        Ok(std::array::from_fn(|lane| Score {
            residual: (-penalties[lane] * misfit_rate[lane]).max(0.0),
            objective: penalties[lane] * misfit[lane],
            log_determinant: logarithm[lane] + (chain.unpenalised() - offset) * penalties[lane].ln(),
            degrees_of_freedom: (offset - logarithm_rate[lane]).max(chain.unpenalised().max(0.0)).min(sites),
        }))
    }

    /// The residuals alone, which is quicker for the cubic.
    pub(super) fn residuals(self, penalties: [f64; 4]) -> Result<[f64; 4]> {
        if !self.chain.is_plain_cubic() {
            return Ok(self.scores(penalties)?.map(|score| score.residual));
        }
        let [_, misfit_rate, ..] = dispatch_narrow(CubicPass::<false> { series: self, penalties });
        representable(&misfit_rate)?;
        Ok(std::array::from_fn(|lane| (-penalties[lane] * misfit_rate[lane]).max(0.0)))
    }
}

/// For each lane: the misfit, its rate, the logarithm of the determinant, and its rate.
type Sums = [[f64; 4]; 4];

/// The logarithm of a determinant, and its derivative.
struct Determinant<L> {
    product: LogProduct<L>,
    rate: L,
}

impl<L: Lanes> Determinant<L> {
    #[inline(always)]
    fn new(zero: L) -> Self {
        Self { product: LogProduct::new(zero), rate: zero }
    }

    #[inline(always)]
    fn include(&mut self, factor: Dual<L>) {
        self.product.include(factor.value);
        self.rate = factor.rate.times_plus(factor.value.reciprocal(), self.rate);
    }

    #[inline(always)]
    fn with(self, misfit: Dual<L>) -> Sums {
        [misfit.value.to_array(), misfit.rate.to_array(), self.product.logarithms(), self.rate.to_array()]
    }
}

struct Pass<'a, const M: usize> {
    series: Series<'a>,
    penalties: [f64; 4],
}

impl<const M: usize> Kernel for Pass<'_, M> {
    type Output = Sums;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Sums {
        let (Series { chain, values, .. }, zero) = (self.series, zero.four());
        let unit = Dual::exponential(zero.load(&self.penalties)).reciprocal();
        let (mut filter, mut determinant) = (chain.begin::<_, M>(values[0], unit, false), Determinant::new(zero));
        for (step, &gap) in chain.gaps.iter().enumerate() {
            filter.step(
                gap,
                chain.reading(step, values, unit),
                #[inline(always)]
                |_, bend| determinant.include(bend.equation.weight),
            );
        }
        filter.finish(chain);
        for equation in filter.final_equations() {
            determinant.include(equation.weight);
        }
        determinant.with(filter.misfit)
    }
}

struct CubicPass<'a, const DETERMINANT: bool> {
    series: Series<'a>,
    penalties: [f64; 4],
}

impl<const DETERMINANT: bool> Kernel for CubicPass<'_, DETERMINANT> {
    type Output = Sums;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Sums {
        let (Series { chain, values, .. }, zero) = (self.series, zero.four());
        let penalties = Dual::exponential(zero.load(&self.penalties));
        let (mut misfit, mut determinant) = (penalties.constant(0.0), Determinant::new(zero));
        sweep(
            (chain, Settling::of(chain, self.penalties.into_iter().fold(0.0, f64::max))),
            values,
            penalties,
            #[inline(always)]
            |Step { gain, surprise, variance, .. }| {
                if let Some(variance) = variance {
                    misfit = (surprise * gain.precision).times_plus(surprise, misfit);
                    if DETERMINANT {
                        determinant.include(variance);
                    }
                }
            },
        );
        determinant.with(misfit)
    }
}
