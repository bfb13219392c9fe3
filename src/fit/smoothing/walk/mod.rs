//! Finds the first minimum that a walk by factors of two meets, as GCVSPL and CUBGCV do. It need not be the lowest.
//!
//! With `F` the criterion:
//!
//! ```text
//! while F(p) <= F(2p), halve p;    b = 2p;    while F(2b) <= F(b), double b;    minimise between b/2 and 2b
//! ```
//!
//! Cheap bounds decide most of these comparisons, and ratings the rest.

mod memo;
mod objective;

pub(super) use objective::Objective;

use super::bundle::estimate::{Bounds, GLIMPSES, Glimpse, estimate};
use super::bundle::{Bundle, Rating, Scope};
use super::minimum::{descend, interpolate};
use super::root::{Range, root};
use crate::error::Result;
use memo::Memo;

/// A fit with so few degrees of freedom beyond the polynomial's counts as the polynomial.
pub(super) const STRAIGHT: f64 = 1e-9;

/// The rounding error of a sum over the sites, relative to its size and to the root of their number.
const SUM_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The rounding error of a scaled value and its prediction.
const VALUE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// An estimate of the residual has the rounding errors of several sums. That of the spare degrees of
/// freedom has this error for each site, from logarithms of up to several hundred.
const SUMS_IN_ESTIMATE: f64 = 8.0;
const LOGARITHM_ROUNDING: f64 = 1e-12;

/// The lattice's steps in a doubling. A cubic through four samples at the coarse step places the minimum
/// within half a fine one, and at the fine step to about 5e-7.
const DOUBLING: i32 = 48;
const COARSE_STEP: i32 = DOUBLING / 3;

/// Where a clipped risk reaches 0, relative to its size.
const EDGE_TOLERANCE: f64 = 1e-11;

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Interpolant,
    /// A penalty, and its rating.
    Minimum(f64, Rating),
    /// With a penalty that gives it.
    Polynomial(f64, Rating),
}

/// Those that span the doubling from `at`.
fn coarse_samples(at: i32) -> [i32; 4] {
    [0, 1, 2, 3].map(|lane| at + lane * COARSE_STEP)
}

/// Position `at` on the lattice is the penalty `start * 2^(at / DOUBLING)`.
pub(super) struct Walk<'a> {
    bundle: &'a Bundle<'a>,
    objective: Objective,
    start: f64,
    /// The rounding error of the root residual, for each unit of a point's share in the miss.
    blur: f64,
    /// The value at which the objective is clipped.
    floor: Option<f64>,
    ratings: Memo<Rating>,
    glimpses: Memo<Glimpse>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(bundle: &'a Bundle, objective: Objective, start: f64) -> Self {
        let count = bundle.x.len() as f64;
        // By the mean variance, which a pinned point does not sway.
        let weight = bundle.shares.iter().sum::<f64>() * count / bundle.variances.iter().sum::<f64>();
        let floor = match objective {
            Objective::Risk { variance, is_clipped: true } => Some(-count * variance),
            _ => None,
        };
        let (start, blur) = (start.min(bundle.series().straightening_penalty()), VALUE_ROUNDING * weight.sqrt());
        Self { bundle, objective, start, blur, floor, ratings: Memo::new(), glimpses: Memo::new() }
    }

    /// Below the penalty `least`, it ends at the interpolant.
    pub(super) fn run(mut self, least: f64) -> Result<Destination> {
        let mut low = 0;
        while self.penalty(low) >= least && self.is_no_higher(low, low + DOUBLING)? {
            low -= DOUBLING;
        }
        if self.penalty(low) < least {
            return Ok(Destination::Interpolant);
        }
        let mut best = low + DOUBLING;
        while self.is_no_higher(best + DOUBLING, best)? {
            best += DOUBLING;
            // Bounds decide nothing so close to the polynomial, so there it has a rating.
            let is_straight = self.ratings.get(best).is_some_and(|rating| rating.bent <= STRAIGHT);
            if is_straight || self.penalty(best) >= self.bundle.series().straightening_penalty() {
                return Ok(Destination::Polynomial(self.penalty(best), self.rating(best, best)?));
            }
        }
        let mut at = f64::from(best);
        if self.floor.is_none() || !self.is_on_floor(best)? {
            let rating;
            (at, rating) = self.minimum_around(best)?;
            if self.floor.is_none_or(|floor| self.value(rating) > floor) {
                return Ok(Destination::Minimum(self.penalty(at), rating));
            }
        }
        let edge = self.edge_of_floor(low, best, at)?;
        Ok(Destination::Minimum(edge, self.bundle.rating(edge, Scope::Everything)?))
    }

    fn penalty(&self, at: impl Into<f64>) -> f64 {
        self.start * (at.into() / f64::from(DOUBLING)).exp2()
    }

    fn value(&self, rating: Rating) -> f64 {
        self.objective.value(rating.residual, rating.spare)
    }

    fn ratings(&mut self, points: [i32; 4]) -> Result<[Rating; 4]> {
        let penalties = points.map(|at| self.penalty(at));
        self.ratings.at(points, || self.bundle.ratings(penalties, Scope::Everything))
    }

    /// If it is not known, the lanes go on by doublings on the side away from `behind`.
    fn rating(&mut self, at: i32, behind: i32) -> Result<Rating> {
        let step = if at < behind { -DOUBLING } else { DOUBLING };
        self.ratings.get(at).map_or_else(|| Ok(self.ratings([0, 1, 2, 3].map(|lane| at + lane * step))?[0]), Ok)
    }

    /// Half a doubling below a multiple of one.
    fn glimpse(&mut self, at: i32) -> Result<Glimpse> {
        if let Some(known) = self.glimpses.get(at) {
            return Ok(known);
        }
        let first = at - at.rem_euclid(GLIMPSES as i32 * DOUBLING);
        let points = std::array::from_fn(|lane| first + lane as i32 * DOUBLING);
        let penalties = points.map(|at| self.penalty(at - DOUBLING / 2));
        Ok(self.glimpses.at(points, || self.bundle.glimpses(penalties))?[((at - first) / DOUBLING) as usize])
    }

    /// The relative rounding error of a sum over the sites.
    fn rounding(&self) -> f64 {
        SUM_ROUNDING * (self.bundle.x.len() as f64).sqrt()
    }

    /// Whether the objective rises from `at` over a doubling, if bounds can tell.
    fn rises(&mut self, at: i32) -> Result<Option<bool>> {
        let glimpses = [self.glimpse(at)?, self.glimpse(at + DOUBLING)?, self.glimpse(at + 2 * DOUBLING)?];
        let largest = glimpses[2].objective;
        let residual_error = SUMS_IN_ESTIMATE * (self.rounding() * largest + self.blur * largest.sqrt());
        let bounds = Bounds::new(glimpses, residual_error, STRAIGHT + LOGARITHM_ROUNDING * self.bundle.x.len() as f64);
        let (surely_rises, surely_falls) =
            (self.objective.trend(&bounds, 0) > 0.0, self.objective.trend(&bounds, 1) < 0.0);
        Ok((surely_rises != surely_falls).then_some(surely_rises))
    }

    /// For neighbours a doubling apart, of which the walk is heading for the first. Values within rounding
    /// error tie, since otherwise that error would stop a walk that is close to a limit.
    fn is_no_higher(&mut self, ahead: i32, behind: i32) -> Result<bool> {
        match self.rises(ahead.min(behind))?.map(|rises| rises == (ahead < behind)) {
            Some(true) => return Ok(true),
            Some(false) if self.floor.is_none() => return Ok(false),
            _ => (),
        }
        if self.ratings.get(behind).is_none() {
            // Most likely the minimum lies between the two, and these are the coarse samples that it needs.
            self.ratings(coarse_samples(ahead.min(behind)))?;
        }
        let ratings = [self.rating(behind, behind)?, self.rating(ahead, behind)?];
        let error = |Rating { residual, spare, .. }: Rating| {
            let in_residual = self.rounding() * residual + 2.0 * residual.sqrt() * self.blur * spare.min(1.0);
            self.objective.value(in_residual, spare * (1.0 - self.rounding())) - self.objective.value(0.0, spare)
        };
        let [behind, ahead] = ratings.map(|rating| self.value(rating).max(self.floor.unwrap_or(f64::MIN)));
        Ok(ahead <= behind + error(ratings[0]).max(error(ratings[1])))
    }

    fn is_on_floor(&mut self, at: i32) -> Result<bool> {
        let rating = self.rating(at, at + DOUBLING)?;
        Ok(self.floor.is_some_and(|floor| self.value(rating) <= floor))
    }

    /// Its place, within a doubling of `best`, and its rating.
    fn minimum_around(&mut self, best: i32) -> Result<(f64, Rating)> {
        let (first, end, objective) = (best - DOUBLING, 2 * DOUBLING, self.objective);
        let mut estimated = |at: i32| -> Result<f64> {
            let (residual, spare) = estimate(self.glimpse(at)?, self.glimpse(at + DOUBLING)?);
            Ok(objective.value(residual, spare))
        };
        let (falling, rising) = (estimated(first)? - estimated(best)?, estimated(first + end)? - estimated(best)?);
        let by_parabola = f64::from(DOUBLING) * (0.5 + falling / (falling + rising));
        let mut guess = if by_parabola.is_nan() { DOUBLING.into() } else { by_parabola.clamp(0.0, end.into()) };
        for half in [0, DOUBLING] {
            if self.ratings.get(first + half + COARSE_STEP).is_some() {
                guess = (half + DOUBLING / 2).into();
            }
        }

        let mut ratings = |points: [i32; 4]| self.ratings(points.map(|point| first + point));
        let values = &mut |points| Ok(ratings(points)?.map(|rating| objective.value(rating.residual, rating.spare)));
        let at = descend(descend(guess, COARSE_STEP, end, values)?.at, 1, end, values)?.at;
        let mut between =
            |field: fn(Rating) -> f64| interpolate(at, 1, end, &mut |points| Ok(ratings(points)?.map(field)));
        let (residual, spare, bent) = (between(|it| it.residual)?, between(|it| it.spare)?, between(|it| it.bent)?);
        let rating = Rating { residual: residual.max(0.0), spare: spare.min(self.bundle.most_spare()), bent };
        Ok((f64::from(first) + at, rating))
    }

    /// The penalty at which the objective first reaches its floor. It is above that at `low`, and on it at
    /// `on`, which is within a doubling of `best`.
    fn edge_of_floor(&mut self, low: i32, best: i32, on: f64) -> Result<f64> {
        let mut above = best;
        while above > low && (f64::from(above) >= on || self.is_on_floor(above)?) {
            above -= DOUBLING;
        }
        let (least, most) = (self.penalty(above).ln(), self.penalty(on.min((above + DOUBLING).into())).ln());
        let floor = self.floor.unwrap_or(f64::MIN);
        let depths = |logarithms: [f64; 4]| {
            let ratings = self.bundle.ratings(logarithms.map(f64::exp), Scope::Everything)?;
            Ok(ratings.map(|rating| self.value(rating) / floor - 1.0))
        };
        root(Range { least, likely: (least, most), most }, EDGE_TOLERANCE, depths).map(f64::exp)
    }
}
