//! The filter without data, run from either end of a chain.

use super::functional::{Rated, ZERO};
use crate::error::Result;
use crate::linalg::filter::Chain;
use crate::linalg::filter::information::{Bend, Information, Reading, Start};
use crate::memory;
use crate::number::{Dual, Number};

/// The backward filter is kept at every so many sites, and run again from there.
const STRETCH: usize = 128;

pub(super) struct Forward<'a, const M: usize> {
    chain: Chain<'a>,
    unit: Rated,
    pub site: usize,
    pub filter: Information<Rated, M>,
}

/// The one copy of the step's code that both directions use.
#[inline(never)]
fn step<const M: usize>(filter: &mut Information<Rated, M>, gap: f64, reading: Reading<Rated>) -> [Bend<Rated, M>; M] {
    let mut bends = [Bend { equation: filter.on_state[0], after: ZERO }; M];
    filter.step(gap, reading, |j, bend| bends[j] = *bend);
    bends
}

impl<'a, const M: usize> Forward<'a, M> {
    pub(super) fn new(chain: Chain<'a>, penalty: f64, remember_start: bool) -> Self {
        let unit = Dual::exponential(penalty).reciprocal();
        Self { chain, unit, site: 0, filter: chain.begin(0.0, unit, remember_start) }
    }

    pub(super) fn step(&mut self) -> [Bend<Rated, M>; M] {
        self.site += 1;
        step(&mut self.filter, self.chain.gaps[self.site - 1], self.chain.reading(self.site - 1, &[], self.unit))
    }
}

/// At each site it has the readings that end later gaps.
pub(super) struct Backward<'a, const M: usize> {
    chain: Chain<'a>,
    unit: Rated,
    /// At the last site, and every [`STRETCH`] before it.
    kept: Vec<Information<Rated, M>>,
    /// From kept filter number `stretch` on.
    recent: Vec<Information<Rated, M>>,
    stretch: usize,
}

impl<'a, const M: usize> Backward<'a, M> {
    pub(super) fn new(forward: &Forward<'a, M>, first_gap: usize) -> Result<Self> {
        let (chain, steps) = (forward.chain, forward.chain.gaps.len() - 1 - first_gap);
        let mut filter = Information::new(ZERO, forward.filter.start);
        if filter.start != Start::Periodic {
            filter.fix(&chain.ends[1]);
        }
        let (kept, recent) =
            (memory::with_capacity(steps / STRETCH + 1)?, memory::with_capacity(STRETCH.min(steps + 1))?);
        let mut this = Self { chain, unit: forward.unit, kept, recent, stretch: usize::MAX };
        this.kept.push(filter);
        for done in 0..steps - steps % STRETCH {
            this.advance(&mut filter, done);
            if (done + 1).is_multiple_of(STRETCH) {
                this.kept.push(filter);
            }
        }
        Ok(this)
    }

    fn advance(&self, filter: &mut Information<Rated, M>, done: usize) {
        let index = self.chain.gaps.len() - 1 - done;
        let reading = self.chain.reading(index, &[], self.unit);
        step(filter, self.chain.gaps[index], Reading { before: reading.after, after: reading.before, ..reading });
    }

    /// At the site after a gap, which is not before the first one.
    pub(super) fn after(&mut self, gap: usize) -> &Information<Rated, M> {
        let steps = self.chain.gaps.len() - 1 - gap;
        if self.stretch != steps / STRETCH {
            self.stretch = steps / STRETCH;
            let mut filter = self.kept[self.stretch];
            self.recent.clear();
            self.recent.push(filter);
            for done in steps - steps % STRETCH..steps {
                self.advance(&mut filter, done);
                self.recent.push(filter);
            }
        }
        &self.recent[steps % STRETCH]
    }
}
