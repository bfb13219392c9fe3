//! Takes data as users have it: unsorted, tied, with points switched off, and in any units.

use super::folding::{fold, is_within_one};
use super::points::Scaling;
use super::units::Units;
use crate::column::Column;
use crate::error::{Cause, Error, Result, finite, representable};
use crate::linalg::filter::{UNOBSERVED, gap};
use crate::memory;
use crate::simd::{Extent, least_step};
use std::ops::Range;

/// Products of variances then stay within the floating-point range.
const WIDEST_SIGMA_RATIO: f64 = 1e50;

/// The variance that stands for a sigma of 0. Even the heaviest penalty cannot move such a point.
pub(crate) const EXACT: f64 = 1e-44;

/// The active points in increasing order of x.
pub(crate) struct Observations {
    pub x: Vec<f64>,
    /// In units of the smallest positive sigma, so none is below 1 unless it is [`EXACT`].
    pub variances: Vec<f64>,
    /// That sigma, if there is one.
    sigma_unit: Option<f64>,
    /// Each point's index in the caller's arrays, unless that is its own.
    origins: Option<Vec<usize>>,
    /// Its start and its length.
    pub period: Option<(f64, f64)>,
    /// The length of the caller's arrays, and the indices in them that were left out as outliers.
    pub given: usize,
    pub outliers: Vec<usize>,
}

impl Observations {
    /// With a period, x is folded into the one that begins at `start`, or else at its least value.
    pub(crate) fn new(x: &[f64], sigma: Option<&[f64]>, period: Option<f64>, start: Option<f64>) -> Result<Self> {
        if period.is_none_or(|period| start.is_none() && is_within_one(x, period))
            && let Some(this) = Self::in_order(x, sigma)?
        {
            return Ok(Self { period: period.map(|length| (this.x[0], length)), ..this });
        }
        let sigma_at = |index: usize| sigma.map_or(1.0, |sigma| sigma[index]);
        let (mut sorted, mut least_sigma) = (memory::with_capacity(x.len())?, f64::INFINITY);
        for (index, &x) in x.iter().enumerate() {
            let sigma = sigma_at(index);
            if sigma.is_nan() || sigma < 0.0 {
                return Err(Error::value(("sigma", index), sigma, "is negative or not a number"));
            }
            if sigma.is_finite() {
                sorted.push((finite(("x", index), x)? + 0.0, index));
                least_sigma = if sigma > 0.0 { least_sigma.min(sigma) } else { least_sigma };
            }
        }
        let least = || sorted.iter().map(|point| point.0).fold(f64::INFINITY, f64::min);
        let period = period.map(|length| (start.unwrap_or_else(least), length));
        if let Some(period) = period {
            fold(&mut sorted, x, period)?;
        }
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        let ratio = |&(_, index): &(f64, usize)| sigma_at(index) / least_sigma;
        if let Some(&(_, index)) = sorted.iter().find(|point| ratio(point) > WIDEST_SIGMA_RATIO) {
            let problem = "is over 1e50 times the smallest sigma; an infinite sigma switches a point off";
            return Err(Error::value(("sigma", index), sigma_at(index), problem));
        }
        let in_place = sorted.len() == x.len() && sorted.is_sorted_by_key(|point| point.1);
        Ok(Self {
            x: memory::collect(sorted.iter().map(|point| point.0))?,
            variances: memory::collect(sorted.iter().map(|point| ratio(point).powi(2).max(EXACT)))?,
            sigma_unit: sigma.map(|_| least_sigma).filter(|least| least.is_finite()),
            origins: if in_place { None } else { Some(memory::collect(sorted.iter().map(|point| point.1))?) },
            period,
            given: x.len(),
            outliers: Vec::new(),
        })
    }

    /// None unless x is sorted, and every sigma is an ordinary one.
    fn in_order(x: &[f64], sigma: Option<&[f64]>) -> Result<Option<Self>> {
        let is_sorted = x.len() > 1 && least_step(Column::Double(x)) >= 0.0;
        let (variances, sigma_unit) = match sigma.map(|sigma| (sigma, Extent::of("sigma", Column::Double(sigma)))) {
            None if is_sorted => (memory::filled(1.0, x.len())?, None),
            Some((sigma, Ok(Extent { min, max }))) if is_sorted && min > 0.0 && max / min <= WIDEST_SIGMA_RATIO => {
                (memory::collect(sigma.iter().map(|sigma| (sigma / min).powi(2)))?, Some(min))
            }
            _ => return Ok(None),
        };
        Ok(Some(Self { sigma_unit, ..Self::of(memory::collect(x.iter().map(|x| x + 0.0))?, variances) }))
    }

    /// Points that are already in order.
    pub(crate) fn of(x: Vec<f64>, variances: Vec<f64>) -> Self {
        Self { given: x.len(), x, variances, sigma_unit: None, origins: None, period: None, outliers: Vec::new() }
    }

    /// The rest of the points. An end that loses all its points stays, without weight, so that the curve still reaches it.
    pub(crate) fn without(&self, is_outlier: &[bool]) -> Result<Self> {
        let kept = || (0..self.x.len()).filter(|&point| !is_outlier[point]);
        let marker = |end: usize, nearest: Option<usize>| {
            nearest
                .filter(|&point| self.x[point] != self.x[end])
                .map(|point| (self.x[end], UNOBSERVED, self.origin(point)))
        };
        let last = marker(self.x.len() - 1, kept().next_back()).filter(|_| self.period.is_none());
        let mut points = memory::with_capacity(self.x.len())?;
        points.extend(marker(0, kept().next()));
        points.extend(kept().map(|point| (self.x[point], self.variances[point], self.origin(point))).chain(last));
        let mut outliers = memory::with_capacity(self.x.len() - kept().count())?;
        outliers.extend((0..self.x.len()).filter(|&point| is_outlier[point]).map(|point| self.origin(point)));
        Ok(Self {
            x: memory::collect(points.iter().map(|point| point.0))?,
            variances: memory::collect(points.iter().map(|point| point.1))?,
            origins: Some(memory::collect(points.iter().map(|point| point.2))?),
            outliers,
            ..*self
        })
    }

    /// The x of the points at each site.
    pub(crate) fn sites(&self) -> impl Iterator<Item = &[f64]> {
        self.x.chunk_by(|a, b| a == b)
    }

    pub(crate) fn origin(&self, point: usize) -> usize {
        self.origins.as_ref().map_or(point, |origins| origins[point])
    }

    /// One column of y in the order of the points, and scaled. `y` holds the columns end to end, and
    /// this one starts at `start`.
    pub(crate) fn column(&self, y: &[f64], start: usize) -> Result<(Vec<f64>, Units)> {
        let (mut values, units) = self.unscaled_column(y, start)?;
        values.iter_mut().for_each(|value| *value = units.scaling.apply(*value));
        Ok((values, units))
    }

    pub(crate) fn unscaled_column(&self, y: &[f64], start: usize) -> Result<(Vec<f64>, Units)> {
        let values = match &self.origins {
            Some(origins) => memory::collect(origins.iter().map(|origin| y[start + origin]))?,
            None => memory::copy(&y[start..][..self.x.len()])?,
        };
        let extent = Extent::of("y", Column::Double(&values)).map_err(|error| {
            let index = start + self.origin(error.index().unwrap_or(0));
            Error::value(("y", index), y[index], "is not finite")
        })?;
        Ok((values, Units { scaling: Scaling::new(extent), sigma_unit: self.sigma_unit }))
    }
}

/// The distinct values of x.
pub(crate) struct Sites {
    /// Followed, for periodic data, by the end of the period.
    pub x: Vec<f64>,
    /// In units of `range`.
    pub gaps: Vec<f64>,
    pub range: f64,
    count: usize,
    /// The first point of each, and the number of points. Empty if none is tied.
    starts: Vec<usize>,
}

impl Sites {
    /// The gaps suit a filter with so many states.
    pub(crate) fn new(data: &Observations, needed: usize, states: usize) -> Result<Self> {
        let (mut starts, mut x) = (Vec::new(), memory::with_capacity(data.x.len() + 1)?);
        if least_step(Column::Double(&data.x)) > 0.0 {
            x.extend_from_slice(&data.x);
        } else {
            starts = memory::with_capacity(data.x.len() + 1)?;
            starts.extend((0..data.x.len()).filter(|&point| point == 0 || data.x[point] > data.x[point - 1]));
            x.extend(starts.iter().map(|&start| data.x[start]));
            starts.push(data.x.len());
        }
        let count = x.len();
        if count < needed {
            return Err(Cause::TooFewPoints { found: count, needed }.into());
        }
        x.extend(data.period.map(|(_, length)| data.x[0] + length));
        let range = x[x.len() - 1] - x[0];
        representable(&[range, 1.0 / range])?;
        let gaps = memory::collect(x.windows(2).map(|pair| gap(pair[0], pair[1], 1.0 / range, states)))?;
        Ok(Self { x, gaps, range, count, starts })
    }

    /// The points at each site.
    pub(crate) fn groups(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        (0..self.count).map(|site| self.starts.get(site..site + 2).map_or(site..site + 1, |pair| pair[0]..pair[1]))
    }
}
