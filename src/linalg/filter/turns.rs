//! The rotations of one step of the information filter. They do not depend on the data, so they can
//! be found once and applied to any number of columns.

use super::each;
use crate::number::{Number, Turn};

/// For a chain with independent noise and free ends.
pub(crate) struct Turns<N, const M: usize> {
    /// `bends[j][i]` takes equation `i` of the state into that of bend `j`, for `i < m - j`.
    pub(super) bends: [[Turn<N>; M]; M],
    /// Takes the reading into each equation of the state.
    pub(super) reading: [Turn<N>; M],
}

impl<N: Number, const M: usize> Turns<N, M> {
    /// One over the variance of the surprise.
    #[inline(always)]
    pub(crate) fn precision(&self) -> N {
        self.reading[M - 1].weight
    }

    /// Takes the targets of the state's equations across the gap, and reads `value`. Returns the
    /// bends' targets, and the surprise: the value less its prediction.
    #[inline(always)]
    pub(crate) fn apply(&self, targets: &mut [N; M], value: N) -> ([N; M], N) {
        let (mut bends, mut surprise) = ([value.constant(0.0); M], value);
        each::<N, M, true>(
            M,
            #[inline(always)]
            |j| {
                // A bend's equation starts empty.
                bends[j] = self.bends[j][M - 1 - j].taken * targets[M - 1 - j];
                for index in (0..M - 1 - j).rev() {
                    self.bends[j][index].apply(&mut bends[j], &mut targets[index]);
                }
            },
        );
        for index in 0..M {
            self.reading[index].apply(&mut targets[index], &mut surprise);
        }
        (bends, surprise)
    }

    /// Takes a gradient with respect to the targets and the surprise back across the step. Returns that
    /// with respect to the value.
    #[inline(always)]
    pub(crate) fn apply_transposed(&self, targets: &mut [N; M], mut surprise: N) -> N {
        for index in (0..M).rev() {
            self.reading[index].apply_transposed(&mut targets[index], &mut surprise);
        }
        for j in (0..M).rev() {
            let mut bend = surprise.constant(0.0);
            for index in 0..M - j {
                self.bends[j][index].apply_transposed(&mut bend, &mut targets[index]);
            }
        }
        surprise
    }
}
