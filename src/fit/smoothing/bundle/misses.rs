//! Each value less its fitted value, from the filter's rotations in reverse.
//!
//! Half the gradient of the misfit with respect to a value is its miss over its noise. This is slower than
//! back substitution, but never forms the curve's derivatives, and so holds however wild they are.

use super::Bundle;
use crate::error::Result;
use crate::linalg::filter::plain::{PlainFilter, TriangleFilter};
use crate::linalg::filter::turns::Turns;
use crate::linalg::filter::with_states;
use crate::memory;

/// The filter is kept at every so many sites, and run again from there.
const STRETCH: usize = 64;

impl Bundle<'_> {
    /// Laid out as the values are.
    pub(crate) fn misses(&self, penalty: f64) -> Result<Vec<f64>> {
        with_states!(self.states, M => self.misses_with::<M>(penalty))
    }

    fn misses_with<const M: usize>(&self, penalty: f64) -> Result<Vec<f64>> {
        let (width, steps) = (self.shares.len(), self.gaps.len());
        let mut filter =
            TriangleFilter::<f64, M>::after_one_point(penalty, self.variances[0], self.vague_weight(&[penalty]));
        let mut columns =
            memory::collect(self.values[..width].iter().copied().map(TriangleFilter::<_, M>::first_column))?;
        // Until the way back, these are the surprises.
        let (mut misses, mut kept) = (memory::copy(&self.values)?, memory::with_capacity(steps.div_ceil(STRETCH))?);
        for (step, row) in misses.chunks_exact_mut(width).skip(1).enumerate() {
            kept.extend(step.is_multiple_of(STRETCH).then_some(filter));
            let turns = self.turns(&mut filter, step);
            columns.iter_mut().zip(row).for_each(|(column, value)| *value = turns.apply(column, *value).1);
        }

        columns.fill([0.0; M]);
        let mut recent = memory::with_capacity(STRETCH.min(steps))?;
        for (stretch, mut filter) in kept.into_iter().enumerate().rev() {
            let range = stretch * STRETCH..steps.min((stretch + 1) * STRETCH);
            recent.extend(range.clone().map(|step| self.turns(&mut filter, step)));
            for (step, turns) in range.zip(recent.drain(..)).rev() {
                let noise = penalty * self.variances[step + 1];
                for (column, miss) in columns.iter_mut().zip(&mut misses[(step + 1) * width..]) {
                    *miss = noise * turns.apply_transposed(column, turns.precision() * *miss);
                }
            }
        }
        misses.iter_mut().zip(&columns).for_each(|(miss, column)| *miss = penalty * self.variances[0] * column[0]);
        Ok(misses)
    }

    /// The one copy of the step's code that both directions use.
    #[inline(never)]
    fn turns<const M: usize>(&self, filter: &mut TriangleFilter<f64, M>, step: usize) -> Turns<f64, M> {
        filter.step(self.gaps[step], self.variances[step + 1])
    }
}
