//! Finds the penalty that minimises a criterion, from a scan of the whole range.

use super::levels::{Levels, SMALLEST_BIN};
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
    samples: Vec<Sample>,
    levels: Levels<'a>,
}

struct Sample {
    at: i32,
    /// None for all the data. Levels differ by constants, which must not enter one interpolation.
    level: Option<usize>,
    score: Score,
}

impl<'a> Survey<'a> {
    pub(super) fn new(series: Series<'a>) -> Self {
        let series = series.observed();
        // The coarse samples hang on the bulk of the weights, so that a pinned point does not move them.
        let (anchor, coarse) = (series.tally.rounding.ln(), f64::from(minimum::COARSE) * STEP);
        let top = anchor + (((HEADROOM * series.slowest_penalty()).ln() - anchor) / coarse).ceil() * coarse;
        Self { series, top, end: 0, samples: Vec::new(), levels: Levels::none(series) }
    }

    pub(super) fn penalty(&self, at: f64) -> f64 {
        if at == 0.0 { self.series.straightening_penalty() } else { self.on_lattice(at) }
    }

    pub(super) fn on_lattice(&self, at: f64) -> f64 {
        (self.top - at * STEP).exp().max(LEAST_PENALTY)
    }

    /// The points are in increasing order. Thinned data serve if all their penalties are above `least_thinned`.
    fn four(&mut self, points: [i32; 4], least_thinned: f64) -> Result<[Score; 4]> {
        let penalties = points.map(|at| self.on_lattice(at.into()));
        let level = (penalties[3] > least_thinned).then(|| self.levels.choose(penalties));
        let known = points.map(|at| self.samples.iter().find(|sample| (sample.at, sample.level) == (at, level)));
        if let [Some(a), Some(b), Some(c), Some(d)] = known {
            return Ok([a, b, c, d].map(|sample| sample.score));
        }
        let scores = if level.is_some() { self.levels.scores(penalties)? } else { self.series.scores(penalties)? };
        let mut samples = points.into_iter().zip(scores).map(|(at, score)| Sample { at, level, score });
        samples.try_for_each(|sample| memory::push(&mut self.samples, sample))?;
        Ok(scores)
    }

    fn rates(&mut self, criterion: Criterion, points: [i32; 4], least_thinned: f64) -> Result<[f64; 4]> {
        Ok(self.four(points, least_thinned)?.map(|score| criterion.rate(self.series, score)))
    }

    fn rungs_above(&self, penalty: f64, rung: i32) -> usize {
        (0..).take_while(|index| self.on_lattice((index * rung).into()) > penalty.max(LEAST_PENALTY)).count()
    }

    /// The criterion at every rung that can matter.
    fn scan(&mut self, criterion: Criterion, rung: i32, least_thinned: f64) -> Result<Vec<f64>> {
        // The first pass may repeat a rung, so that none over all the data is spent on those of thinned data.
        let (series, thinned_rungs) = (self.series, self.rungs_above(self.levels.loosest_penalty(), rung));
        let (mut ladder, mut repeats) = (Vec::new(), thinned_rungs.next_multiple_of(4) - thinned_rungs);
        loop {
            let points = [0, 1, 2, 3].map(|lane| (ladder.len() + lane).saturating_sub(repeats) as i32 * rung);
            let scores = self.four(points, least_thinned)?;
            let rates = scores.map(|score| criterion.rate(series, score));
            rates
                .into_iter()
                .skip(std::mem::take(&mut repeats))
                .try_for_each(|rate| memory::push(&mut ladder, rate))?;
            self.end = self.end.max(points[3]);
            let (unused, falls) = (series.unused(scores[3].degrees_of_freedom), rates[3] < rates[2]);
            let has_settled = unused < ALL_USED && !matches!(criterion, Criterion::Likelihood(Some(_)));
            let is_done = has_settled || (unused < NEARLY_ALL_USED && !falls);
            if ladder.len() > thinned_rungs && (is_done || self.on_lattice(points[3].into()) == LEAST_PENALTY) {
                return Ok(ladder);
            }
        }
    }

    /// To a few percent in the penalty. Position 0 stands for the curve without roughness.
    pub(super) fn minimise(&mut self, criterion: Criterion) -> Result<Minimum> {
        if self.samples.is_empty() {
            self.levels = Levels::new(self.series, SMALLEST_BIN)?;
        }
        // Each rung about halves the wavelength that gets through, or less above degree 5.
        let rung = 2 * minimum::COARSE * self.series.chain.states.min(3) as i32;
        let (least, loosest) = (self.levels.least_penalty(), self.levels.loosest_penalty());
        let mut ladder = self.scan(criterion, rung, loosest)?;
        // Loose values will do only where they show a steady rise, from the sure one before them to the one after.
        if !ladder[self.rungs_above(least, rung).saturating_sub(1)..=self.rungs_above(loosest, rung)].is_sorted() {
            ladder = self.scan(criterion, rung, least)?;
        }
        minimum::lowest(&ladder, rung, &mut |points| self.rates(criterion, points, least))
    }

    /// The same from a guess, in three passes at most. None if no minimum is that close, or if the
    /// guess is rated above the ceiling.
    pub(super) fn minimise_near(&mut self, criterion: Criterion, guess: f64, ceiling: f64) -> Result<Option<Minimum>> {
        /// To either side, in coarse steps.
        const REACH: i32 = 5;
        let (guess, span) = ((self.top - guess.ln()) / STEP, (2 * REACH + 1) * minimum::COARSE);
        let start = ((guess as i32) / minimum::COARSE - REACH).max(0) * minimum::COARSE;
        self.end = start + span;
        let rates = &mut |points: [i32; 4]| self.rates(criterion, points.map(|at| start + at), f64::INFINITY);
        let guess = guess - f64::from(start);
        if minimum::interpolate(guess, minimum::COARSE, span, rates)? > ceiling {
            return Ok(None);
        }
        let Minimum { at, value } = minimum::descend(guess, minimum::COARSE, span, rates)?;
        let is_inside = (minimum::COARSE..span - minimum::COARSE).contains(&(at as i32)) && value.is_finite();
        Ok(is_inside.then_some(Minimum { at: f64::from(start) + at, value }))
    }

    /// The penalty at the minimum, to 0.1%.
    pub(super) fn best_penalty(&mut self, criterion: Criterion) -> Result<f64> {
        let mut at = self.minimise(criterion)?.at;
        if at > 0.0 {
            at = minimum::descend(at, 1, self.end, &mut |points| self.rates(criterion, points, f64::INFINITY))?.at;
        }
        Ok(self.penalty(at))
    }

    /// A smooth function of the score, at a position that `minimise` gave.
    pub(super) fn at(&mut self, at: f64, function: impl Fn(Score) -> f64) -> Result<f64> {
        if at == 0.0 {
            return Ok(function(self.samples[0].score));
        }
        let (end, least) = (self.end, self.levels.least_penalty());
        minimum::interpolate(at, minimum::COARSE, end, &mut |points| Ok(self.four(points, least)?.map(&function)))
    }
}
