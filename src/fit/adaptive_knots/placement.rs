//! Where the knots go: on the middle point of the interval with the largest residual.

use super::{Earlier, Problem};
use crate::error::{Cause, Result, representable};
use crate::fit::least_squares::check_coverage;
use crate::fit::penalised::Ends;
use crate::fit::points::{Partition, Side};
use crate::memory;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) struct Knots {
    pub partition: Partition,
    /// The point under each end of an interval. Empty for an interpolant's knots, which are never split.
    sites: Vec<usize>,
}

impl Knots {
    /// The number of points inside each interval.
    pub(crate) fn inner_points(&self) -> impl Iterator<Item = usize> {
        self.sites.windows(2).map(|pair| (pair[1] - pair[0]).saturating_sub(1))
    }
}

/// An interval with points inside. The greatest has the largest residual, and of equals is the leftmost.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Numbers that are not negative have the order of their bits.
    residual_bits: u64,
    left_site: Reverse<usize>,
    inner_points: usize,
}

impl Candidate {
    fn new(residual: f64, left_site: usize, inner_points: usize) -> Option<Self> {
        let residual_bits = if residual > 0.0 { residual.to_bits() } else { 0 };
        (inner_points > 0).then_some(Self { residual_bits, left_site: Reverse(left_site), inner_points })
    }
}

impl Problem<'_> {
    /// How many more conditions than points each end has.
    pub(crate) fn further_conditions(&self) -> [usize; 2] {
        match self.ends {
            Ends::Pinned(pinned) => pinned.map(|count| count.saturating_sub(1)),
            Ends::Periodic => [self.degree / 2, (self.degree - 1) / 2],
        }
    }

    pub(crate) fn interpolation_count(&self) -> usize {
        self.x.len() + self.degree + 1 + self.further_conditions().iter().sum::<usize>()
    }

    /// On the points for odd degrees, and halfway between them for even ones.
    pub(super) fn interpolation_knots(&self) -> Result<Knots> {
        if let Some(distinct) = self.distinct {
            return Err(Cause::TooFewPoints { found: distinct.len(), needed: self.x.len() }.into());
        }
        let first = self.degree / 2 + 1 - self.further_conditions()[0];
        let points = first..first + self.interpolation_count() - 2 * (self.degree + 1);
        let partition = if self.degree % 2 == 1 {
            self.partition(points.map(|point| (self.x.at(point), point)))?
        } else {
            let halfway = |point: usize| (self.precision.round)(self.x.at(point - 1).midpoint(self.x.at(point)));
            // Rounding can put the knot on the point before.
            self.partition(
                points.map(|point| (halfway(point), point - usize::from(halfway(point) == self.x.at(point - 1)))),
            )?
        };
        Ok(Knots { partition, sites: Vec::new() })
    }

    pub(super) fn knots_at(&self, interior: &[f64]) -> Result<Knots> {
        let starts = Partition::clamped(self.domain, interior.iter().copied(), 1, self.x, Side::Right)?.starts;
        let partition = self.partition(interior.iter().copied().zip(starts[1..].iter().copied()))?;
        Ok(Knots { partition, sites: memory::collect(starts.iter().map(|&start| start.min(self.x.len() - 1)))? })
    }

    pub(super) fn knots_from(&self, earlier: &Earlier) -> Result<Knots> {
        let mut knots = self.knots_at(&earlier.knots)?;
        let sites = earlier.inner_points.iter().scan(0, |site: &mut usize, &inner| {
            *site = site.saturating_add(inner).saturating_add(1);
            Some(*site)
        });
        for ((own, site), &knot) in knots.sites[1..].iter_mut().zip(sites).zip(&earlier.knots) {
            if site < self.x.len() && self.x.at(site) == knot {
                *own = site;
            }
        }
        Ok(knots)
    }

    /// Adds up to `batch` knots. `residuals` gives that of each interval.
    pub(super) fn with_batch(
        &self,
        knots: &Knots,
        batch: usize,
        residuals: impl FnOnce() -> Result<Vec<f64>>,
    ) -> Result<Knots> {
        let (count, order) = (knots.partition.knots.len(), self.degree + 1);
        let batch = batch.min(self.most_knots - count);
        if count.saturating_add(batch) >= self.interpolation_count() {
            return self.interpolation_knots();
        }
        let added = if self.ends == Ends::Periodic && count == 2 * order {
            memory::filled((self.x.len() - 1) / 2, 1)?
        } else {
            choose_sites(knots, &residuals()?, batch)?
        };
        if added.is_empty() {
            return Err(Cause::Singular.into());
        }

        let (old, mut kept) = (&knots.partition, 1);
        let mut sites = memory::with_capacity(knots.sites.len() + added.len())?;
        sites.push(0);
        let mut new = added.iter().copied().peekable();
        let partition = self.partition((0..count - 2 * order + added.len()).map(|_| {
            if let Some(site) = new.next_if(|&site| site < knots.sites[kept]) {
                sites.push(site);
                let knot = self.x.at(site);
                return (knot, if self.distinct.is_some() { self.x.seek(site, |x| x < knot) } else { site });
            }
            sites.push(knots.sites[kept]);
            kept += 1;
            (old.knots[order + kept - 2], old.starts[kept - 1])
        }))?;
        sites.push(self.x.len() - 1);
        Ok(Knots { partition, sites })
    }

    /// From each interior knot and the first point that is not below it.
    fn partition(&self, interior: impl ExactSizeIterator<Item = (f64, usize)>) -> Result<Partition> {
        let (order, (lower, upper)) = (self.degree + 1, self.domain);
        let [skips_first, skips_last] = match self.ends {
            Ends::Pinned(pinned) => pinned.map(|count| count > 0),
            Ends::Periodic => [false, true],
        };
        let mut knots = memory::with_capacity(interior.len() + 2 * order)?;
        let mut starts = memory::with_capacity(interior.len() + 2)?;
        knots.resize(order, lower);
        starts.push(usize::from(skips_first));
        let mut both = (knots, starts);
        both.extend(interior);
        let (mut knots, mut starts) = both;
        knots.resize(knots.len() + order, upper);
        starts.push(self.x.len() - usize::from(skips_last));
        if self.ends == Ends::Periodic {
            repeat_knots(&mut knots, self.degree, self.precision.round);
            representable(&[knots[knots.len() - 1] - knots[0]])?;
        }
        let partition = Partition { knots, order, starts };
        if let Some(distinct) = self.distinct {
            if let Some(pair) =
                partition.knots[order - 1..=partition.coefficient_count()].windows(2).find(|it| it[0] == it[1])
            {
                return Err(Cause::EmptyStretch { from: pair[0], to: pair[1] }.into());
            }
            check_coverage(&partition, distinct)?;
        }
        Ok(partition)
    }
}

/// Sets the outer knots a period away from inner ones.
pub(crate) fn repeat_knots(knots: &mut [f64], degree: usize, round: fn(f64) -> f64) {
    let end = knots.len() - degree - 1;
    let period = knots[end] - knots[degree];
    for step in 1..=degree {
        knots[end + step] = round(knots[degree + step] + period).max(knots[end + step - 1]);
        knots[degree - step] = round(knots[end - step] - period).min(knots[degree - step + 1]);
    }
}

/// In increasing order. Within a batch, the halves of an interval share its residual by their points.
fn choose_sites(knots: &Knots, residuals: &[f64], batch: usize) -> Result<Vec<usize>> {
    let mut candidates = memory::with_capacity(residuals.len() + batch)?;
    let intervals = residuals.iter().zip(&knots.sites).zip(knots.inner_points());
    candidates.extend(intervals.filter_map(|((&residual, &site), inner)| Candidate::new(residual, site, inner)));
    let (mut candidates, mut sites) = (BinaryHeap::from(candidates), memory::with_capacity(batch)?);
    while sites.len() < batch
        && let Some(Candidate { residual_bits, left_site: Reverse(left), inner_points }) = candidates.pop()
    {
        let (before, site) = (inner_points / 2, left + inner_points / 2 + 1);
        for (left, inner) in [(left, before), (site, inner_points - before - 1)] {
            let share = f64::from_bits(residual_bits) * inner as f64 / inner_points as f64;
            Candidate::new(share, left, inner).into_iter().for_each(|half| candidates.push(half));
        }
        sites.push(site);
    }
    sites.sort_unstable();
    Ok(sites)
}
