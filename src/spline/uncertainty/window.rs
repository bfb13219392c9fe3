//! Answers queries from the sites near them, since a filter forgets what is many bandwidths away.
//!
//! A variance lies between that with the state at a cut unknown, and that with it known. The filter gives
//! their difference, so a window grows until it is sure to be wide enough.

use super::posterior::{Credence, Posterior};
use super::query::{Query, Variance};
use super::sparse::Sparse;
use crate::error::Result;
use crate::memory;

/// The margin at first, for each element of the state: so many sites for each degree of freedom, and so many more.
const FREEDOMS_IN_MARGIN: f64 = 4.0;
const SITES_IN_MARGIN: usize = 10;

impl Posterior<'_> {
    /// The queries are all of one derivative, and in increasing order. Each comes with its number.
    pub(super) fn variances(
        &self,
        states: usize,
        freedom: f64,
        queries: &mut [(Query, usize)],
        out: &mut dyn FnMut(usize, Variance),
    ) -> Result<()> {
        let gaps = self.sites.len() - 1;
        let gap_of = |query: &(Query, usize)| self.sites[1..gaps].partition_point(|&site| site <= query.0.x);
        let first_margin = states * ((FREEDOMS_IN_MARGIN * gaps as f64 / freedom.max(1.0)) as usize + SITES_IN_MARGIN);
        let mut rest = queries;
        'groups: while let Some(first) = rest.first().map(gap_of) {
            let (mut last, mut len) = (first, 1);
            while let Some(next) = rest.get(len).map(gap_of).filter(|&next| next <= last + 2 * first_margin) {
                (last, len) = (next, len + 1);
            }
            let mut margin = first_margin;
            // A window costs more for each site than the whole chain does.
            while last - first + 2 * margin < gaps / 2 {
                let sites = first as isize - margin as isize..(last + margin + 2) as isize;
                if self.within(states, sites, &mut memory::copy(&rest[..len])?, out)? {
                    rest = &mut rest[len..];
                    continue 'groups;
                }
                margin *= 2;
            }
            return self.sweeps(states, rest, out).map(drop);
        }
        Ok(())
    }

    /// Returns whether these sites are enough. Beyond an end they stop, or go on round the period.
    fn within(
        &self,
        states: usize,
        wanted: std::ops::Range<isize>,
        queries: &mut [(Query, usize)],
        out: &mut dyn FnMut(usize, Variance),
    ) -> Result<bool> {
        let (count, is_periodic) = (self.variances.len() as isize, self.sites.len() > self.variances.len());
        let taken = if is_periodic { wanted } else { wanted.start.max(0)..wanted.end.min(count) };
        let own = |site: isize| site.rem_euclid(count) as usize;
        let position = |site: isize| match self.sites.get(site as usize) {
            Some(&position) => position,
            None => self.sites[own(site)] + site.div_euclid(count) as f64 * self.range,
        };
        let sites = memory::collect(taken.clone().map(position))?;
        let variances = memory::collect(taken.clone().map(|site| self.variances[own(site)]))?;
        // The end of a period belongs to the gap before it.
        let end = self.sites[self.sites.len() - 1];
        queries.iter_mut().filter(|it| is_periodic && it.0.x == end).for_each(|it| it.0.x = end.next_down());
        let cut = [taken.start > 0, taken.end < count].map(|is_cut| is_cut || is_periodic);
        let Credence { overall, ends } = self.credence;
        let window = Posterior {
            sites: &sites,
            variances: &variances,
            carries: self.carries.get(taken.start as usize..taken.end as usize - 1).unwrap_or_default(),
            credence: Credence { overall, ends: [0, 1].map(|end| if cut[end] { overall } else { ends[end] }) },
            fixed: [0, 1].map(|end| if cut[end] { 0 } else { self.fixed[end] }),
            sparse: Sparse::NONE,
            cut,
            ..*self
        };
        let is_enough = window.sweeps(states, queries, out)?;
        if is_enough && queries[0].0.derivative == 0 {
            // Remembering the cuts adds rounding errors beside very vague points, and values can do without it.
            Posterior { cut: [false; 2], ..window }.sweeps(states, queries, out)?;
        }
        Ok(is_enough)
    }
}
