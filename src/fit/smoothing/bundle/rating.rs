//! The residual and the degrees of freedom, for four penalties at a time.
//!
//! With `e` a surprise, `F` its variance, and a prime for the rate with the penalty's logarithm:
//!
//! ```text
//! residual = -penalty * sum of (e^2 / F)'        spare degrees of freedom = sum of F' / F
//! ```
//!
//! Unlike a score's, these keep their relative accuracy close to interpolation, which a walk towards it needs.

use super::Bundle;
use super::pass::{Ledger, is_unchanged};
use crate::error::{Result, representable};
use crate::fit::smoothing::LEAST_PENALTY;
use crate::linalg::filter::with_states;
use crate::number::{Dual, Number};
use crate::simd::{Kernel, Lanes, dispatch_narrow};

#[derive(Clone, Copy)]
pub(crate) struct Rating {
    /// Summed over the columns, by their shares.
    pub residual: f64,
    /// The residual's degrees of freedom, and those of the fit beyond the polynomial's.
    pub spare: f64,
    pub bent: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Everything,
    /// Reads no data, and leaves the residual 0.
    FreedomAlone,
}

impl Bundle<'_> {
    pub(crate) fn rating(&self, penalty: f64, scope: Scope) -> Result<Rating> {
        Ok(self.ratings([penalty; 4], scope)?[0])
    }

    pub(crate) fn ratings(&self, penalties: [f64; 4], scope: Scope) -> Result<[Rating; 4]> {
        let [misfit_rate, spare, bent] = self.sums(penalties, scope)?;
        Ok(std::array::from_fn(|lane| {
            let bent = bent[lane].max(0.0);
            // The smaller sum has the smaller rounding error.
            let spare = if spare[lane] < bent { spare[lane].max(0.0) } else { self.most_spare() - bent };
            Rating { residual: (-penalties[lane] * misfit_rate[lane]).max(0.0), spare, bent }
        }))
    }

    /// The root of the residual over the spare degrees of freedom, which vanish together as the fit comes
    /// to interpolate. The residual itself would underflow.
    pub(crate) fn limiting_ratio(&self) -> Result<f64> {
        let [[misfit_rate, ..], [spare, ..], _] = self.sums([LEAST_PENALTY; 4], Scope::Everything)?;
        Ok(((-misfit_rate).max(0.0) / spare).sqrt() * (LEAST_PENALTY / spare).sqrt())
    }

    fn sums(&self, penalties: [f64; 4], scope: Scope) -> Result<[[f64; 4]; 3]> {
        let shares = if scope == Scope::Everything { &self.shares[..] } else { &[] };
        let sums = with_states!(self.states, M => dispatch_narrow(Rate::<M> { bundle: self, shares, penalties }))?;
        representable(sums.as_flattened())?;
        Ok(sums)
    }
}

struct Freedom<L> {
    spare: L,
    bent: L,
}

/// `F' / F`.
#[inline(always)]
fn spare_share<L: Lanes>(precision: Dual<L>) -> L {
    precision.rate.scaled(-1.0) * precision.value.reciprocal()
}

impl<L: Lanes> Ledger<Dual<L>> for Freedom<L> {
    #[inline(always)]
    fn include(&mut self, precision: Dual<L>) {
        self.include_rest(precision, 1.0);
    }

    #[inline(always)]
    fn include_rest(&mut self, precision: Dual<L>, sites: f64) {
        let share = spare_share(precision);
        self.spare = share.scaled_plus(sites, self.spare);
        self.bent = (share.constant(1.0) - share).scaled_plus(sites, self.bent);
    }

    #[inline(always)]
    fn has_settled(precision: Dual<L>, earlier: Dual<L>) -> bool {
        is_unchanged(precision.value, earlier.value) && is_unchanged(spare_share(precision), spare_share(earlier))
    }
}

struct Rate<'a, const M: usize> {
    bundle: &'a Bundle<'a>,
    shares: &'a [f64],
    penalties: [f64; 4],
}

impl<const M: usize> Kernel for Rate<'_, M> {
    /// The misfit's rate, and the spare and the bent degrees of freedom.
    type Output = Result<[[f64; 4]; 3]>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let zero = zero.four();
        let penalties = (Dual::exponential(zero.load(&self.penalties)), self.bundle.vague_weight(&self.penalties));
        let mut freedom = Freedom { spare: zero, bent: zero.constant(1.0 - M as f64) };
        let misfit = self.bundle.misfit::<_, M>(penalties, self.shares, &mut freedom)?;
        Ok([misfit.rate.to_array(), freedom.spare.to_array(), freedom.bent.to_array()])
    }
}
