//! The curves of several columns from one run of the filter, with a column in each vector lane.

use super::Bundle;
use crate::error::Result;
use crate::linalg::filter::information::Information;
use crate::linalg::filter::piece::{pushes, taylor_terms};
use crate::memory;
use crate::simd::Lanes;
use std::ops::Range;

/// The vectors of columns that share a run. More would save little, and their targets would leave the cache.
pub(crate) const MOST_VECTORS: usize = 4;

/// The curve across one gap: the state at its start, and its bends.
#[derive(Clone, Copy)]
pub(crate) struct Piece<V, const M: usize> {
    pub state: [V; M],
    pub bends: [V; M],
}

/// Where one vector of columns has got to.
#[derive(Clone, Copy)]
struct Progress<V, const M: usize> {
    state: [V; M],
    residual: V,
}

/// Goes back from the last site to the first.
pub(crate) struct Substitution<'a, V, const M: usize> {
    bundle: &'a Bundle<'a>,
    columns: Range<usize>,
    /// For each gap: each bend's coefficients of the state, and each vector's targets for the bends.
    equations: Vec<[[f64; M]; M]>,
    targets: Vec<[V; M]>,
    progress: Vec<Progress<V, M>>,
}

impl<'a, V: Lanes, const M: usize> Substitution<'a, V, M> {
    /// Runs the filter, and stands at the last site.
    #[inline(always)]
    pub(crate) fn new(zero: V, bundle: &'a Bundle, columns: Range<usize>, penalty: f64) -> Result<Self> {
        let (steps, vectors, unit) = (bundle.gaps.len(), columns.len().div_ceil(V::LEN), 1.0 / penalty);
        let start = Progress { state: [zero; M], residual: zero };
        let (equations, targets) = (memory::with_capacity(steps)?, memory::with_capacity(steps * vectors)?);
        let progress = memory::filled(start, vectors)?;
        let mut this = Self { bundle, columns, equations, targets, progress };

        // Until the last site, `state` holds the targets of the state's equations.
        let mut filter = Information::<V, M>::after_one_point(
            zero.constant(unit / bundle.variances[0]),
            bundle.vague_weight(&[penalty]),
        );
        for vector in 0..vectors {
            this.progress[vector].state[0] = this.values(zero, 0, vector);
        }
        for (step, (&gap, variance)) in bundle.gaps.iter().zip(&bundle.variances[1..]).enumerate() {
            let mut equations = [[0.0; M]; M];
            let turns = filter.plain_step(
                gap,
                zero.constant(unit / variance),
                #[inline(always)]
                |j, bend| {
                    for index in 0..M {
                        equations[j][index] = bend.equation.state[index].lanes()[0];
                    }
                },
            );
            this.equations.push(equations);
            for vector in 0..vectors {
                let values = this.values(zero, step + 1, vector);
                this.targets.push(turns.apply(&mut this.progress[vector].state, values).0);
            }
        }
        for Progress { state, .. } in &mut this.progress {
            for index in (0..M).rev() {
                for later in index + 1..M {
                    state[index] = state[index] - filter.on_state[index].state[later] * state[later];
                }
            }
        }
        Ok(this)
    }

    /// Lanes beyond the last column get other finite values, which nothing reads.
    #[inline(always)]
    fn values(&self, zero: V, site: usize, vector: usize) -> V {
        zero.load_padded(
            &self.bundle.values[site * self.bundle.shares.len() + self.columns.start + vector * V::LEN..],
            0.0,
        )
    }

    /// The value and `m - 1` derivatives at the current site.
    #[inline(always)]
    pub(crate) fn state(&self, vector: usize) -> [V; M] {
        self.progress[vector].state
    }

    /// Crosses gap number `step` leftwards, and leaves each vector's piece in `out`:
    ///
    /// ```text
    /// z = the Taylor shift of the state by -gap
    /// for j = m-1 .. 0:    bend[j] = target[j] - equation[j] . z,    z = z - bend[j] pushes[j]
    /// ```
    #[inline(always)]
    pub(crate) fn step_back(&mut self, step: usize, out: &mut [Piece<V, M>]) {
        let (gap, equations, vectors) = (self.bundle.gaps[step], self.equations[step], self.progress.len());
        let (back, pushes) = (taylor_terms::<M>(-gap), pushes::<M>(gap));
        for vector in 0..vectors {
            let (mut state, mut bends) = (self.state(vector), self.targets[step * vectors + vector]);
            for index in 0..M {
                for later in index + 1..M {
                    state[index] = state[later].scaled_plus(back[later - index], state[index]);
                }
            }
            for j in (0..M).rev() {
                for index in 0..M {
                    bends[j] = state[index].scaled_plus(-equations[j][index], bends[j]);
                }
                for index in 0..M - j {
                    state[index] = bends[j].scaled_plus(-pushes[j][index], state[index]);
                }
            }
            self.leave(state[0], step + 1, vector);
            self.progress[vector].state = state;
            out[vector] = Piece { state, bends };
        }
    }

    /// Counts the current site's miss. `like` is any vector.
    #[inline(always)]
    fn leave(&mut self, like: V, site: usize, vector: usize) {
        let miss = self.values(like, site, vector) - self.progress[vector].state[0];
        let residual = &mut self.progress[vector].residual;
        *residual = miss.scaled(1.0 / self.bundle.variances[site]).times_plus(miss, *residual);
    }

    /// At the first site: the sum over these columns, by their shares.
    #[inline(always)]
    pub(crate) fn residual(mut self, zero: V) -> f64 {
        for vector in 0..self.progress.len() {
            self.leave(zero, 0, vector);
        }
        let shares = self.bundle.shares[self.columns].iter().enumerate();
        shares.map(|(index, share)| share * self.progress[index / V::LEN].residual.lanes()[index % V::LEN]).sum()
    }
}
