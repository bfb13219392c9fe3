//! Finds the penalty that minimises a criterion, from a scan of the whole range.

use super::levels::Levels;
use super::minimum::{self, Minimum};
use super::score::Score;
use super::{LEAST_PENALTY, Series};
use crate::error::Result;
use crate::memory;

/// The lattice's step in the logarithm of the penalty. A cubic through four such samples places a
/// minimum to about 1e-4.
const STEP: f64 = 3.0 / 32.0;

/// The scan starts at so many times the penalty that halves the slowest wave.
const HEADROOM: f64 = 5000.0;

/// The scan goes on until this share of the degrees of freedom is unused, and further only downhill.
const NEARLY_ALL_USED: f64 = 0.1;

/// With a smaller share unused, a criterion that estimates the noise has reached its limit; and
/// with a hundredth of that, it is a ratio of rounding errors.
const ALL_USED: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) enum Criterion {
    /// Generalised cross-validation, with so many more degrees of freedom counted as used.
    CrossValidation(f64),
    /// The restricted likelihood: for this variance of the noise, or else the likeliest.
    Likelihood(Option<f64>),
    /// Mallows's Cp, for this variance.
    Risk(f64),
}

impl Criterion {
    /// Up to a constant. With the noise known it is a deviance, and otherwise one for each point.
    pub(super) fn rate(self, series: Series, score: Score) -> f64 {
        let Score { residual, objective, log_determinant, degrees_of_freedom } = score;
        // Data that a line fits to rounding error should get that line, not a fit to the errors.
        let floor = series.tally.scatter + series.tally.rounding;
        match self {
            Self::Likelihood(Some(variance)) => objective / variance + log_determinant,
            Self::Risk(variance) => residual / variance + 2.0 * degrees_of_freedom,
            _ if series.unused(degrees_of_freedom) < 0.01 * ALL_USED => f64::INFINITY,
            Self::Likelihood(None) => {
                (objective + floor).ln() + log_determinant / series.spare(series.chain.unpenalised())
            }
            Self::CrossValidation(reserve) => match series.spare(degrees_of_freedom + reserve) {
                spare if spare > ALL_USED * reserve => (residual + floor).ln() - 2.0 * spare.ln(),
                _ => f64::INFINITY,
            },
        }
    }
}

/// Position `at` on the lattice is the penalty `exp(top - at * STEP)`.
pub(super) struct Survey<'a> {
    pub series: Series<'a>,
    top: f64,
    /// The last position of the scan.
    end: i32,
    scores: Vec<(i32, Score)>,
    /// Once a scan has begun.
    levels: Option<Levels<'a>>,
    /// Whether scores from the levels will do.
    is_rough: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn new(series: Series<'a>) -> Self {
        // The coarse samples hang on the bulk of the weights, so that a pinned point does not move them.
        let (anchor, coarse) = (series.tally.rounding.ln(), f64::from(minimum::COARSE) * STEP);
        let top = anchor + (((HEADROOM * series.slowest_penalty()).ln() - anchor) / coarse).ceil() * coarse;
        Self { series, top, end: 0, scores: Vec::new(), levels: None, is_rough: true }
    }

    pub(super) fn penalty(&self, at: f64) -> f64 {
        if at == 0.0 { self.series.straightening_penalty() } else { self.on_lattice(at) }
    }

    pub(super) fn on_lattice(&self, at: f64) -> f64 {
        (self.top - at * STEP).exp().max(LEAST_PENALTY)
    }

    /// The points are in increasing order.
    fn four(&mut self, points: [i32; 4]) -> Result<[Score; 4]> {
        let known = points.map(|at| self.scores.iter().find(|sample| sample.0 == at).map(|sample| sample.1));
        if let [Some(a), Some(b), Some(c), Some(d)] = known {
            return Ok([a, b, c, d]);
        }
        let penalties = points.map(|at| self.on_lattice(at.into()));
        let scores = match &mut self.levels {
            Some(levels) if self.is_rough && penalties[3] >= levels.least_penalty() => levels.scores(penalties)?,
            _ => self.series.scores(penalties)?,
        };
        points.into_iter().zip(scores).try_for_each(|sample| memory::push(&mut self.scores, sample))?;
        Ok(scores)
    }

    /// To a few percent in the penalty. Position 0 stands for the curve without roughness.
    pub(super) fn minimise(&mut self, criterion: Criterion) -> Result<Minimum> {
        let series = self.series;
        // Each rung about halves the wavelength that gets through, or less above degree 5.
        let rung = 2 * minimum::COARSE * series.chain.states.min(3) as i32;
        let least_rough = match &self.levels {
            Some(levels) => levels.least_penalty(),
            None => self.levels.insert(Levels::new(series)?).least_penalty(),
        };
        // The first pass may repeat a rung, so that no pass over all the data is spent on a rough one.
        let rough_rungs = (0..).take_while(|index| self.on_lattice((index * rung).into()) > least_rough.max(LEAST_PENALTY)).count();
        let (mut ladder, mut repeats) = (Vec::new(), rough_rungs.next_multiple_of(4) - rough_rungs);
        loop {
            let points = [0, 1, 2, 3].map(|lane| (ladder.len() + lane).saturating_sub(repeats) as i32 * rung);
            let scores = self.four(points)?;
            let rates = scores.map(|score| criterion.rate(series, score));
            rates.into_iter().skip(std::mem::take(&mut repeats)).try_for_each(|rate| memory::push(&mut ladder, rate))?;
            self.end = self.end.max(points[3]);
            let (unused, falls) = (series.unused(scores[3].degrees_of_freedom), rates[3] < rates[2]);
            let has_settled = unused < ALL_USED && !matches!(criterion, Criterion::Likelihood(Some(_)));
            let is_lightest = self.on_lattice(points[3].into()) == LEAST_PENALTY;
            if ladder.len() >= 4 && (has_settled || (unused < NEARLY_ALL_USED && !falls) || is_lightest) {
                break;
            }
        }
        minimum::lowest(&ladder, rung, &mut |points| Ok(self.four(points)?.map(|score| criterion.rate(series, score))))
    }

    /// The penalty at the minimum, to 0.1%.
    pub(super) fn best_penalty(mut self, criterion: Criterion) -> Result<f64> {
        let (mut at, series) = (self.minimise(criterion)?.at, self.series);
        if at > 0.0 {
            let end = self.end;
            if self.levels.as_ref().is_some_and(|levels| levels.least_penalty().is_finite()) {
                (self.is_rough, self.scores) = (false, Vec::new());
            }
            let rates = &mut |points| Ok(self.four(points)?.map(|score| criterion.rate(series, score)));
            at = minimum::descend(at, 1, end, rates)?.at;
        }
        Ok(self.penalty(at))
    }

    /// A smooth function of the score, at a position that `minimise` gave.
    pub(super) fn at(&mut self, at: f64, function: impl Fn(Score) -> f64) -> Result<f64> {
        if at == 0.0 {
            return Ok(function(self.scores[0].1));
        }
        minimum::interpolate(at, minimum::COARSE, self.end, &mut |points| Ok(self.four(points)?.map(&function)))
    }
}
