//! The errors of a smoothing spline, from the posterior of the filter's model.
//!
//! A posterior variance is that of the estimate under repeated sampling, plus an excess that allows
//! for bias. Values get all of it. The model's curves are far rougher than real ones, so amid data
//! a derivative gets none; it gets the excess in gaps, and what the unknown ends contribute.

use super::functional::{Carried, Functional, Rated, ZERO, wandering};
use super::joint::{Joint, Triangle};
use super::query::{Cuts, Query, Variance};
use super::sparse::Sparse;
use super::sweeps::{Backward, Forward};
use crate::error::Result;
use crate::linalg::filter::{Chain, FixedEnds, gap, with_states};
use crate::memory;
use crate::number::Number;

/// Takes a query's number and its variance.
type Results<'a> = &'a mut dyn FnMut(usize, Variance);

/// A cut end may explain this share of a variance.
const FORGOTTEN: f64 = 1e-12;

/// Factors on the allowance for bias.
#[derive(Clone, Copy)]
pub(crate) struct Credence {
    /// At most 1.
    pub overall: f64,
    /// For what each end contributes to a derivative. No less than `overall`.
    pub ends: [f64; 2],
}

/// The smoothing problem without its data, in the units of the filter.
#[derive(Clone, Copy)]
pub(crate) struct Posterior<'a> {
    pub penalty: f64,
    pub credence: Credence,
    /// A periodic chain has one more site than variances, to end the period.
    pub sites: &'a [f64],
    pub variances: &'a [f64],
    pub carries: &'a [f64],
    /// For each end, a bit for each element of the state that is prescribed.
    pub fixed: [u8; 2],
    pub sparse: Sparse<'a>,
    /// The filter's unit of x.
    pub range: f64,
    /// For each end, whether it is only that of a window.
    pub cut: [bool; 2],
}

impl<'a> Posterior<'a> {
    pub(crate) fn new(
        chain: Chain<'a>,
        sites: &'a [f64],
        penalty: f64,
        credence: Credence,
        sparse: Sparse<'a>,
    ) -> Self {
        let fixed = chain.ends.map(|end| end.iter().rev().fold(0, |bits, value| 2 * bits + u8::from(value.is_some())));
        let (Chain { variances, carries, .. }, range) = (chain, sites[sites.len() - 1] - sites[0]);
        Self { penalty, credence, sites, variances, carries, fixed, sparse, range, cut: [false; 2] }
    }

    /// On fewer sites, if it has them and they do for this derivative.
    pub(super) fn thinned(self, states: usize, derivative: usize) -> Self {
        let Sparse { sites, variances } = self.sparse;
        // The highest derivative is constant between two sites, and so depends on where they are.
        if sites.is_empty() || derivative + 1 >= 2 * states { self } else { Self { sites, variances, ..self } }
    }

    fn with_chain<T>(&self, states: usize, work: impl FnOnce(Chain) -> Result<T>) -> Result<T> {
        let gaps = memory::collect(self.sites.windows(2).map(|pair| gap(pair[0], pair[1], 1.0 / self.range, states)))?;
        let ends: FixedEnds =
            self.fixed.map(|bits| std::array::from_fn(|index| (bits >> index & 1 == 1).then_some(0.0)));
        work(Chain { carries: self.carries, ends: &ends, ..Chain::new(states, &gaps, self.variances) })
    }

    /// Like `variances`, from all the sites. Returns false if a cut end matters to any.
    pub(super) fn sweeps(&self, states: usize, queries: &mut [(Query, usize)], out: Results) -> Result<bool> {
        // A filter that remembers its start knows the first gaps' bends too well for their errors
        // to survive rounding. So the highest derivatives are approached from the farther end.
        let middle = self.sites[0].midpoint(self.sites[self.sites.len() - 1]);
        let (near, far) = queries
            .split_at_mut(queries.partition_point(|(query, _)| query.derivative >= states as i32 && query.x < middle));
        if !near.is_empty() {
            near.reverse();
            near.iter_mut().for_each(|(query, _)| (query.x, query.lever) = (-query.x, -query.lever));
            let [sites, variances, carries] = &self.mirrored()?;
            let credence = Credence { ends: [self.credence.ends[1], self.credence.ends[0]], ..self.credence };
            let (fixed, cut) = ([self.fixed[1], self.fixed[0]], [self.cut[1], self.cut[0]]);
            let mirrored = Posterior { sites, variances, carries, credence, fixed, cut, ..*self };
            if !mirrored.sweep(states, near, |site, x| site < x, out)? {
                return Ok(false);
            }
        }
        self.sweep(states, far, |site, x| site <= x, out)
    }

    /// The sites, variances and carries, from right to left.
    fn mirrored(&self) -> Result<[Vec<f64>; 3]> {
        let (mut variances, mut carries) = (memory::copy(self.variances)?, memory::copy(self.carries)?);
        let mut whole = variances[0];
        for (step, carry) in carries.iter_mut().enumerate() {
            let next = self.variances[step + 1] + *carry * *carry * whole;
            (variances[step], variances[step + 1]) = (self.variances[step + 1] * (whole / next), next);
            (*carry, whole) = (*carry * (whole / next), next);
        }
        // A period still starts at its first site.
        variances[self.sites.len() - self.variances.len()..].reverse();
        carries.reverse();
        Ok([memory::collect(self.sites.iter().rev().map(|site| -site))?, variances, carries])
    }

    fn sweep(
        &self,
        states: usize,
        queries: &[(Query, usize)],
        is_past: fn(f64, f64) -> bool,
        out: Results,
    ) -> Result<bool> {
        let gap_of = |x: f64| self.sites[1..self.sites.len() - 1].partition_point(|&site| is_past(site, x));
        self.with_chain(states, |chain| with_states!(states, M => self.sweep_with::<M>(chain, queries, &gap_of, out)))
    }

    fn sweep_with<const M: usize>(
        &self,
        chain: Chain,
        queries: &[(Query, usize)],
        gap_of: &dyn Fn(f64) -> usize,
        out: Results,
    ) -> Result<bool> {
        let Some(first) = queries.first() else { return Ok(true) };
        let mut forward = Forward::<M>::new(chain, self.penalty, first.0.derivative > 0 || self.cut != [false; 2]);
        let mut backward = Backward::new(&forward, gap_of(first.0.x))?;
        let mut latest: Option<Joint<M>> = None;
        for &(query, index) in queries {
            let step = gap_of(query.x);
            let joint = match latest.take() {
                Some(joint) if forward.site == step + 1 => joint,
                _ => {
                    (forward.site..step).for_each(|_| _ = forward.step());
                    let bends = forward.step();
                    Joint::new(chain.gaps[step], bends, &forward.filter, backward.after(step))
                }
            };
            let Some(variance) = self.variance(&joint, step, query) else { return Ok(false) };
            out(index, Variance { value: variance / self.penalty, unit: self.range });
            latest = Some(joint);
        }
        Ok(true)
    }

    /// None if a cut end matters.
    fn variance<const M: usize>(&self, joint: &Joint<M>, step: usize, query: Query) -> Option<f64> {
        let (left, right) = (self.sites[step], self.sites[step + 1]);
        let end = usize::from(right - query.x < query.x - left);
        let share = (query.x - [left, right][end]).abs() / (right - left);
        let series = |query: Query, highest: i32| {
            let mut functional = Functional::NONE;
            for (derivative, factor) in query.terms(highest, self.range) {
                functional.add(factor, derivative as i32, joint.gap, end, share);
            }
            functional
        };
        // With what the curve does between the bends' degrees, or beyond the last site.
        let posterior = |query: Query| {
            let (functional, power) = (series(query, M as i32 - 1), M - 1 - query.derivative as usize);
            let reach = share * joint.gap + query.lever.abs() / self.range;
            let unseen = wandering(power, reach, reach) - functional.variance_of_bends(joint.gap);
            let (variance, by_ends) = joint.variance(&functional);
            (variance.shifted(unseen.max(0.0)), by_ends)
        };
        let inside = Query { lever: 0.0, ..query };
        let (variance, by_ends, allowance) = if query.derivative >= M as i32 {
            let (variance, by_ends) = joint.variance(&series(inside, query.derivative));
            (variance, by_ends, by_ends[0] + by_ends[1])
        } else if query.derivative == 0 || query.extrapolates() {
            let (variance, by_ends) = posterior(if query.extrapolates() { query } else { inside });
            (variance, by_ends, variance.value - variance.rate)
        } else {
            let ((variance, by_ends), (level, _)) = (posterior(inside), posterior(Query { derivative: 0, ..inside }));
            // Amid dense data, the noise's part of a value's variance is `1 - 1 / 2m`.
            let density = level.rate / (level.value * (1.0 - 0.5 / M as f64));
            let excess = variance.value - variance.rate;
            (variance, by_ends, excess.min(by_ends[0] + by_ends[1] + excess * (1.0 - density * density).max(0.0)))
        };
        let Credence { overall, ends } = self.credence;
        let for_sharp_ends = (ends[0] - overall) * by_ends[0] + (ends[1] - overall) * by_ends[1];
        let total =
            variance.rate + overall * allowance.max(0.0) + if query.derivative > 0 { for_sharp_ends } else { 0.0 };
        if (0..2).any(|end| self.cut[end] && by_ends[end] > FORGOTTEN * total) {
            return None;
        }
        Some(if query.extrapolates() { total.max(joint.variance(&series(query, query.highest)).0.rate) } else { total })
    }

    pub(super) fn integral_variance(&self, states: usize, cuts: Cuts) -> Result<Variance> {
        let variance =
            self.with_chain(states, |chain| Ok(with_states!(states, M => self.integrate::<M>(chain, cuts))))?;
        let allowance = self.credence.overall * (variance.value - variance.rate).max(0.0);
        Ok(Variance { value: (variance.rate + allowance) / self.penalty, unit: self.range })
    }

    fn integrate<const M: usize>(&self, chain: Chain, cuts: Cuts) -> Rated {
        let (mut forward, mut carried) = (Forward::<M>::new(chain, self.penalty, false), Carried::NONE);
        let wandered = |reaches: [f64; 3]| {
            let pairs = (0..9).map(|pair| (pair / 3, pair % 3));
            pairs.map(|(a, b)| cuts[a].1 * cuts[b].1 * wandering(M, reaches[a], reaches[b])).sum::<f64>()
        };
        for (step, (&gap, ends)) in chain.gaps.iter().zip(self.sites.windows(2)).enumerate() {
            let shares = cuts.map(|(cut, _)| ((cut.x - ends[0]) / (ends[1] - ends[0])).clamp(0.0, 1.0));
            let mut own = Functional::NONE;
            if shares[0] != shares[1] || cuts[2].1 != 0.0 {
                (0..3).for_each(|cut| own.add(cuts[cut].1, -1, gap, 0, shares[cut]));
                carried.variance.value +=
                    (wandered(shares.map(|share| share * gap)) - own.variance_of_bends(gap)).max(0.0);
            }
            for end in (0..2).filter(|&end| step == [0, chain.gaps.len() - 1][end]) {
                let is_beyond = |cut: Query| cut.lever != 0.0 && (cut.lever > 0.0) == (end == 1);
                for (cut, factor) in cuts.into_iter().filter(|cut| is_beyond(cut.0)) {
                    let terms = cut.terms(if cut.extrapolates() { M as i32 - 1 } else { cut.highest }, self.range);
                    terms.for_each(|(derivative, term)| own.states[end][derivative] += factor * term);
                }
                let reach = |cut: Query| if is_beyond(cut) && cut.extrapolates() { cut.lever.abs() } else { 0.0 };
                carried.variance.value += wandered(cuts.map(|cut| reach(cut.0) / self.range)).max(0.0);
            }
            carried.cross(&own, gap, &forward.step(), chain.is_periodic());
        }
        forward.filter.finish(chain);
        if chain.is_periodic() {
            (1..M).for_each(|index| carried.border[index] = carried.border[index] + carried.state[index]);
            carried.state = [ZERO; M];
        }
        Triangle::new(&forward.filter, 1 + usize::from(chain.is_periodic())).variance(carried).0
    }
}
