//! The smoothing spline's objective as a banded least-squares problem in B-spline coefficients.

use super::EXACT_FIT;
use super::knots::Knots;
use super::pieces::b_splines;
use crate::column::Column;
use crate::error::Result;
use crate::fit::least_squares::orthogonal;
use crate::fit::observations::EXACT;
use crate::fit::points::{Ordinates, Partition, Scaling, Side, Weights};
use crate::fit::pooling::tempered;
use crate::fit::smoothing::Series;
use crate::linalg::Qr;
use crate::linalg::filter::piece::FACTORIALS;
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};
use crate::simd::Extent;
use crate::spline::{basis, local};

/// The penalty is kept between these multiples of the ones that halve the fastest and the slowest
/// wave. Beyond, the curve no longer changes, and rounding errors would swamp one of the two terms.
const LIGHTEST: f64 = 1e-13;
const HEAVIEST: f64 = 5e10;

/// An end condition is a row of so many times the weight of all else, and must hold to this.
const BINDING: f64 = 1e14;
const CONDITION_TOLERANCE: f64 = 1e-8;

/// A row with its first column, and its target.
type Condition = (usize, [f64; ANY_ORDER], f64);

pub(super) struct Objective {
    pub partition: Partition,
    /// For each interval.
    pub is_wide: Vec<bool>,
    /// Whether knots were left out.
    pub is_thinned: bool,
    /// As in [`Knots`].
    pub weighs_alike: bool,
    /// Whether some rows outweigh the rest by many decades, as end conditions and pinned points do.
    pub is_stiff: bool,
    /// The range of the data, or 1 if they are constant.
    pub spread: f64,
    /// The data alone, and with the penalty and the end conditions.
    pub data: Qr,
    pub whole: Qr,
    /// The weight of the data, but for that of pinned points.
    pub weight: f64,
    weight_unit: f64,
    /// The x and y of each point with a tiny sigma, and the weight that tempering took from it.
    pins: Vec<[f64; 3]>,
    conditions: Vec<Condition>,
}

impl Objective {
    pub(super) fn new(series: Series, sites: &[f64], penalty: f64) -> Result<Self> {
        let (chain, degree) = (series.chain, 2 * series.chain.states as i32 - 1);
        let (variances, typical) = tempered(chain.variances)?;
        let weight = series.tally.weight.min(sites.len() as f64 / typical);
        let shortest = chain.gaps.iter().copied().fold(1.0, f64::min).max(f64::EPSILON.sqrt());
        let heaviest = HEAVIEST * series.slowest_penalty();
        let penalty = penalty.max(LIGHTEST * shortest.powi(degree) / typical).min(heaviest);

        let Knots { knots, is_wide, weighs_alike } = Knots::new(chain, sites, &variances, penalty)?;
        let is_thinned = knots.len() + 2 < sites.len();
        let (x, domain) = (Column::Double(sites), (sites[0], sites[sites.len() - 1]));
        let partition = Partition::clamped(domain, knots.into_iter(), degree as usize + 1, x, Side::Right)?;
        let mut storage = Vec::new();
        let weights = Weights::of_variances(&variances, &mut storage)?;
        let y = Ordinates { values: Column::Double(series.values), scaling: Scaling::NONE };
        let data = orthogonal::factorise(&partition, x, &weights, &[y])?;
        let (conditions, weight) = (conditions(series, &partition)?, weight * weights.factor);
        let binding = BINDING * (weight + penalty * weights.factor);
        let whole = with_order!(partition.order, [4], ORDER => {
            with_roughness::<ORDER>(&partition, &data, penalty * weights.factor, &conditions, binding)?
        });
        let is_stiff = weights.are_stiff() || !conditions.is_empty();
        let mut pins = Vec::new();
        for (site, (&own, tempered)) in chain.variances.iter().zip(&variances).enumerate() {
            if EXACT < own && own < *tempered {
                memory::push(&mut pins, [sites[site], series.values[site], 1.0 / own - 1.0 / tempered])?;
            }
        }
        let extent = Extent::of("y", y.values)?;
        let spread = if extent.max > extent.min { extent.max - extent.min } else { 1.0 };
        Ok(Self {
            partition,
            is_wide,
            is_thinned,
            weighs_alike,
            is_stiff,
            spread,
            data,
            whole,
            weight,
            weight_unit: weights.factor,
            pins,
            conditions,
        })
    }

    pub(super) fn residual(&self, coefficients: &[f64]) -> Result<f64> {
        let Partition { knots, order, .. } = &self.partition;
        let missed_pins = self.pins.iter().map(|&[x, y, weight]| {
            let first = knots[*order..coefficients.len()].partition_point(|&knot| knot <= x);
            let (window, own) = (basis::window(knots, first, *order), &coefficients[first..][..*order]);
            let miss = y - local::derivative(window, own, 0, x, 1.0);
            if miss.abs() > EXACT_FIT { weight * miss * miss } else { 0.0 }
        });
        Ok((self.data.residuals[0] + self.data.misfit(coefficients)?.1) / self.weight_unit + missed_pins.sum::<f64>())
    }

    pub(super) fn meets_end_conditions(&self, coefficients: &[f64]) -> bool {
        self.conditions.iter().all(|(first, row, target)| {
            let found: f64 = row.iter().zip(&coefficients[*first..]).map(|(entry, c)| entry * c).sum();
            (found - target).abs() <= CONDITION_TOLERANCE * (1.0 + target.abs())
        })
    }
}

fn conditions(series: Series, partition: &Partition) -> Result<Vec<Condition>> {
    let (Partition { knots, order, .. }, count) = (partition, partition.coefficient_count());
    let (mut conditions, range) = (Vec::new(), knots[count] - knots[0]);
    for (fixed, (first, at)) in series.chain.ends.iter().zip([(0, knots[0]), (count - order, knots[count])]) {
        let window = basis::window(knots, first, *order);
        let unit = window[*order] - window[order - 1];
        for (derivative, value) in (0..).zip(fixed).filter_map(|(derivative, value)| Some((derivative, (*value)?))) {
            let row = basis::derivatives(window, at, derivative as usize, unit);
            memory::push(&mut conditions, (first, row, value * (unit / range).powi(derivative)))?;
        }
    }
    Ok(conditions)
}

/// Over an interval of width `h`, the `m`-th derivative's square integrates to the sum of
/// `h a_j^2 / (2j + 1)`, where `a_j` is its coefficient of Legendre's polynomial `j`.
fn with_roughness<const ORDER: usize>(
    partition: &Partition,
    data: &Qr,
    penalty: f64,
    conditions: &[Condition],
    binding: f64,
) -> Result<Qr> {
    let (Partition { knots, order, .. }, count) = (partition, partition.coefficient_count());
    let order = known::<ORDER>(*order);
    let (states, range) = (order / 2, knots[count] - knots[0]);
    let mut whole = Qr::new(count, order, 1)?;
    whole.residuals[0] = data.residuals[0];
    let mut own = [[0.0; ORDER]; ORDER];
    for first in 0..count {
        for &(_, mut row, target) in conditions.iter().filter(|condition| condition.0 == first) {
            whole.add_row(first, &mut row[..order], &mut [target], binding);
        }
        whole.add_reduced_row(&data.factor, first, data.targets[first]);
        if first + order > count {
            continue;
        }
        b_splines(partition, first, &mut own);
        let width = knots[first + order] - knots[first + order - 1];
        for j in 0..states {
            let mut row = [0.0; ORDER];
            for r in j..states {
                // The integral of u^r / r! against Legendre's polynomial on [0, 1].
                let moment = FACTORIALS[r] / (FACTORIALS[r - j] * FACTORIALS[r + j + 1]);
                row[..order].iter_mut().zip(&own).for_each(|(entry, b_spline)| *entry += moment * b_spline[states + r]);
            }
            let weight = penalty * (2 * j + 1) as f64 * (range / width).powi(order as i32 - 1);
            whole.add_row(first, &mut row[..order], &mut [0.0], weight);
        }
    }
    Ok(whole)
}
