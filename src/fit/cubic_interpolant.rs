//! The usual cubic interpolant, from one tridiagonal system. Least squares serves every other case.
//!
//! With `h` the gaps, `chord` the slopes across them, and `bend` a sixth of the second derivative:
//!
//! ```text
//! h[i-1] bend[i-1] + 2 (h[i-1] + h[i]) bend[i] + h[i] bend[i+1] = chord[i] - chord[i-1]
//! ```

use super::least_squares::check_growth;
use super::observations::Observations;
use super::points::Scaling;
use super::pooling::Tally;
use super::report::Figures;
use super::units::Units;
use super::{End, Fit};
use crate::column::Column;
use crate::error::{Error, Result};
use crate::memory;
use crate::number::Number;
use crate::simd::{Extent, Kernel, Lanes, Scalar, dispatch_narrow, least_step};
use crate::spline::{Sections, Spline, knots};
use std::ops::RangeInclusive;

/// With fewer, the two ends could share a piece.
const FEWEST_POINTS: usize = 5;

/// Gaps, ranges and values within these need no scaling: no product of them overflows, or underflows if it matters.
const MODERATE: RangeInclusive<f64> = 1e-40..=1e40;

#[derive(Clone, Copy, PartialEq)]
enum Closure {
    /// The third derivative is continuous at the second point.
    NotAKnot,
    Slope(f64),
    Curvature(f64),
    Periodic,
}

/// None unless it serves. Without `data`, x and y are as the caller gave them.
pub(super) fn fit(options: &Fit, x: &[f64], y: &[f64], data: Option<&Observations>) -> Result<Option<Vec<Spline>>> {
    let fit = |x: &[f64]| CubicInterpolant::new(options, x).map_or(Ok(None), |interpolant| interpolant.columns(y, data));
    match (options.period, data) {
        (None, _) => fit(x),
        (Some(period), Some(_)) => {
            let mut closed = memory::with_capacity(x.len() + 1)?;
            closed.extend_from_slice(x);
            closed.push(x[0] + period);
            fit(&closed)
        }
        (Some(_), None) => Ok(None),
    }
}

struct CubicInterpolant<'a> {
    options: &'a Fit<'a>,
    x: &'a [f64],
    shortest: f64,
    closures: [Closure; 2],
}

impl<'a> CubicInterpolant<'a> {
    /// None unless the options ask for such a spline, and x increases in moderate steps. With a period, x is
    /// followed by the end of that.
    fn new(options: &'a Fit, x: &'a [f64]) -> Option<Self> {
        let is_usual = options.degree == 3 && options.knots.is_empty();
        if !is_usual || x.len() < FEWEST_POINTS {
            return None;
        }
        let mut closures = [if options.period.is_some() { Closure::Periodic } else { Closure::NotAKnot }; 2];
        for condition in options.end_conditions {
            let closure = &mut closures[usize::from(condition.end == End::Right)];
            let is_moderate = condition.value == 0.0 || MODERATE.contains(&condition.value.abs());
            *closure = match (*closure, condition.derivative) {
                (Closure::NotAKnot, 1) if is_moderate => Closure::Slope(condition.value),
                (Closure::NotAKnot, 2) if is_moderate => Closure::Curvature(condition.value),
                _ => return None,
            };
        }
        let (shortest, range) = (least_step(Column::Double(x)), x[x.len() - 1] - x[0]);
        (MODERATE.contains(&shortest) && MODERATE.contains(&range)).then_some(Self { options, x, shortest, closures })
    }

    fn is_periodic(&self) -> bool {
        self.closures[0] == Closure::Periodic
    }

    /// For columns that lie end to end in `y`, each in the order of x or else in that which `data` has sorted.
    /// None unless all their values are moderate.
    fn columns(&self, y: &[f64], data: Option<&Observations>) -> Result<Option<Vec<Spline>>> {
        let points = self.x.len() - usize::from(self.is_periodic());
        let extent = |column: &[f64]| {
            let extent = Extent::of("y", Column::Double(column)).ok()?;
            let size = extent.max.max(-extent.min);
            (size == 0.0 || MODERATE.contains(&size)).then_some(extent)
        };
        let spline = |start: usize, extent: Extent| {
            let Some(data) = data else { return self.spline(&y[start..][..points], points, extent) };
            let values = (0..self.x.len()).map(|point| y[start + data.origin(if point < points { point } else { 0 })]);
            self.spline(&memory::collect(values)?, points, extent)
        };
        // Ten points take hardly longer than the lists for several columns would.
        if y.len() == points {
            return extent(y).map(|extent| memory::try_collect([spline(0, extent)].into_iter())).transpose();
        }
        let extents = memory::collect(y.chunks_exact(points).map(extent))?;
        if extents.iter().any(Option::is_none) {
            return Ok(None);
        }
        let own = |column: usize| spline(column * points, extents[column].ok_or_else(Error::overflow)?);
        self.options.each_column(&memory::collect(0..extents.len())?, own).map(Some)
    }

    fn spline(&self, y: &[f64], points: usize, extent: Extent) -> Result<Spline> {
        let scaling = Scaling::new(extent);
        let pieces = y.len() - 1 - self.closures.iter().filter(|&&closure| closure == Closure::NotAKnot).count();
        let tally = Tally { points, independent: points, ..Tally::default() };
        let figures = Figures::new(Units { scaling, sigma_unit: None }, tally, 0.0, points as f64);
        let mut draft = figures.describe((points, &[]), None, self.options.extension()).draft(4, pieces + 7, pieces)?;
        let mut bends = memory::zeros(y.len())?;
        dispatch_narrow(Construction { interpolant: self, y, bends: &mut bends, out: draft.sections() });

        let extent = draft.extent()?;
        if self.options.end_conditions.is_empty() {
            check_growth(&[extent.min, extent.max].map(|coefficient| scaling.apply(coefficient)))?;
        }
        Ok(draft.finish(extent, self.shortest))
    }
}

struct Construction<'a> {
    interpolant: &'a CubicInterpolant<'a>,
    y: &'a [f64],
    bends: &'a mut [f64],
    out: Sections<'a>,
}

impl Kernel for Construction<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { interpolant: &CubicInterpolant { x, closures, .. }, y, bends, out } = self;
        let Sections { knots, coefficients, lefts, rows } = out;
        // Each section is scratch space until its turn comes.
        if closures[0] == Closure::Periodic {
            solve_periodic::<L>(x, y, &mut knots[..x.len()], rows, bends);
        } else {
            solve::<L>(x, y, closures, &mut knots[..x.len()], bends);
        }

        let (last, [first, end]) = (x.len() - 1, closures.map(|closure| usize::from(closure == Closure::NotAKnot)));
        let (sites, pieces) = (first..=last - end, lefts.len());
        let bends = &mut bends[sites.clone()];
        knots[3..pieces + 4].copy_from_slice(&x[sites.clone()]);
        knots[..4].fill(x[0]);
        knots[pieces + 3..].fill(x[last]);
        if closures[0] == Closure::Periodic {
            knots::make_periodic(knots, 4);
        }
        lefts.copy_from_slice(&knots[3..pieces + 3]);
        coefficients[1..pieces + 2].copy_from_slice(&y[sites]);
        (coefficients[0], coefficients[1], coefficients[pieces + 1]) = (y[0], y[0], y[last]);

        let (gap, rise) = (x[last] - knots[pieces + 2], y[last] - coefficients[pieces]);
        write_pieces(zero, &knots[2..pieces + 4], bends, &mut coefficients[1..pieces + 2], rows);
        let last_step = rise + gap * gap * (bends[pieces - 1] + 2.0 * bends[pieces]);
        (coefficients[pieces + 1], coefficients[pieces + 2]) = (y[last] - last_step / 3.0, y[last]);
        if closures[0] == Closure::Periodic {
            coefficients[0] = coefficients[pieces];
            coefficients.copy_within(1..3, pieces + 1);
        }
    }
}

/// What is left of the equations from one end: a site's bend is `rest - factor * (the next one's)`.
#[derive(Clone, Copy)]
struct Remainder<L> {
    factor: Scalar<L>,
    rest: Scalar<L>,
}

impl<L: Lanes> Remainder<L> {
    /// At the first site that has an equation. `gaps` and `chords` go inwards, with x growing that way.
    #[inline(always)]
    fn at_end(closure: Closure, inwards: f64, [outer, inner]: [f64; 2], chords: [f64; 2]) -> Self {
        let (factor, rest) = match closure {
            Closure::Slope(slope) => (0.5, 0.5 * (chords[0] - inwards * slope) / outer),
            Closure::Curvature(curvature) => (0.0, curvature / 6.0),
            Closure::Periodic => (0.0, 0.0),
            Closure::NotAKnot => {
                let pivot = outer + 2.0 * inner;
                ((inner - outer) / pivot, inner / (outer + inner) * (chords[1] - chords[0]) / pivot)
            }
        };
        Self { factor: Scalar::new(factor), rest: Scalar::new(rest) }
    }

    /// Takes the next site's equation, in which `target` is the right-hand side.
    #[inline(always)]
    fn step(&mut self, behind: f64, ahead: f64, target: f64) -> (f64, f64) {
        let pivot = self.factor.scaled_plus(-behind, Scalar::new(2.0 * (behind + ahead)));
        *self = Self { factor: Scalar::new(ahead) / pivot, rest: self.rest.scaled_plus(-behind, Scalar::new(target)) / pivot };
        (self.factor.0, self.rest.0)
    }
}

/// Eliminates from both ends at once, since each step waits for a division. Where the second point is
/// not a knot, it gets the bend of the first.
#[inline(always)]
fn solve<L: Lanes>(x: &[f64], y: &[f64], closures: [Closure; 2], factors: &mut [f64], bends: &mut [f64]) {
    let (last, chords) = (x.len() - 1, &mut *factors);
    let (y, chords, bends) = (&y[..=last], &mut chords[..=last], &mut bends[..=last]);
    for step in 0..last {
        chords[step] = (y[step + 1] - y[step]) / (x[step + 1] - x[step]);
    }
    for site in 1..last {
        bends[site] = chords[site] - chords[site - 1];
    }
    let gaps = [[x[1] - x[0], x[2] - x[1]], [x[last] - x[last - 1], x[last - 1] - x[last - 2]]];
    let outer_chords = [[chords[0], chords[1]], [-chords[last - 1], -chords[last - 2]]];
    let mut left = Remainder::<L>::at_end(closures[0], 1.0, gaps[0], outer_chords[0]);
    let mut right = Remainder::<L>::at_end(closures[1], -1.0, gaps[1], outer_chords[1]);

    let skipped = closures.map(|closure| usize::from(closure == Closure::NotAKnot));
    let (factors, first, end) = (chords, skipped[0], last - skipped[1]);
    (factors[first], bends[first]) = (left.factor.0, left.rest.0);
    (factors[end], bends[end]) = (right.factor.0, right.rest.0);
    let (mut low, mut high) = (first, end);
    while high - low > 1 {
        low += 1;
        (factors[low], bends[low]) = left.step(x[low] - x[low - 1], x[low + 1] - x[low], bends[low]);
        if high - low > 1 {
            high -= 1;
            (factors[high], bends[high]) = right.step(x[high + 1] - x[high], x[high] - x[high - 1], bends[high]);
        }
    }

    let middle = (left.rest.0 - left.factor.0 * right.rest.0) / (1.0 - left.factor.0 * right.factor.0);
    bends[low] = middle;
    let (mut leftwards, mut rightwards) = (Scalar::<L>::new(middle), Scalar::<L>::new(middle));
    for distance in 1..=(low - first).max(end - low) {
        if distance <= low - first {
            leftwards = leftwards.scaled_plus(-factors[low - distance], Scalar::new(bends[low - distance]));
            bends[low - distance] = leftwards.0;
        }
        if distance <= end - low {
            rightwards = rightwards.scaled_plus(-factors[low + distance], Scalar::new(bends[low + distance]));
            bends[low + distance] = rightwards.0;
        }
    }

    // Within one cubic, the bends at three points add up to their second divided difference.
    for (side, own, third) in [(0, 1, 2), (1, last - 1, last - 2)] {
        if skipped[side] == 1 {
            let ([outer, inner], [near, far]) = (gaps[side], outer_chords[side]);
            bends[own] = (far - near - (2.0 * outer + inner) * bends[third]) / (outer + 2.0 * inner);
        }
    }
}

/// The natural spline, plus as much of the one through zeros with bends of 1 at the ends as makes the slopes meet.
#[inline(always)]
fn solve_periodic<L: Lanes>(x: &[f64], y: &[f64], factors: &mut [f64], zeros: &mut [f64], bends: &mut [f64]) {
    let last = x.len() - 1;
    let (zeros, others) = zeros.split_at_mut(x.len());
    for (y, closure, bends) in [(y, Closure::Periodic, &mut *bends), (zeros, Closure::Curvature(6.0), &mut *others)] {
        solve::<L>(x, y, [closure; 2], factors, bends);
    }
    let (after, before) = (x[1] - x[0], x[last] - x[last - 1]);
    let beside = |bends: &[f64]| after * bends[1] + before * bends[last - 1];
    let turn = (y[1] - y[0]) / after - (y[last] - y[last - 1]) / before;
    let share = (turn - beside(bends)) / (2.0 * (after + before) + beside(others));
    bends.iter_mut().zip(others).for_each(|(bend, other)| *bend += share * *other);
}

/// `knots` starts one before the first piece. `values` has those at the knots, and all but the last
/// become the coefficients of the B-splines that are centred there.
#[inline(always)]
fn write_pieces<L: Lanes>(zero: L, knots: &[f64], bends: &[f64], values: &mut [f64], rows: &mut [f64]) {
    let (rows, mut done) = (rows.as_chunks_mut::<6>().0, 0);
    for rows in rows.chunks_exact_mut(L::LEN) {
        let (knots, bends) = (&knots[done..][..L::LEN + 2], &bends[done..][..=L::LEN]);
        let values = &mut values[done..][..=L::LEN];
        let (coefficient, row) = piece(
            [zero.load(knots), zero.load(&knots[1..]), zero.load(&knots[2..])],
            [zero.load(values), zero.load(&values[1..])],
            [zero.load(bends), zero.load(&bends[1..])],
        );
        coefficient.store(values);
        for lane in 0..L::LEN {
            for entry in 0..6 {
                rows[lane][entry] = row[entry].lanes()[lane];
            }
        }
        done += L::LEN;
    }
    for at in done..rows.len() {
        let knots = [knots[at], knots[at + 1], knots[at + 2]];
        (values[at], rows[at]) = piece(knots, [values[at], values[at + 1]], [bends[at], bends[at + 1]]);
    }
}

/// The coefficient at a piece's left end, which is the polar form at the three knots, and the piece's row.
#[inline(always)]
fn piece<N: Number>([before, left, right]: [N; 3], values: [N; 2], bends: [N; 2]) -> (N, [N; 6]) {
    let (earlier, gap) = (left - before, right - left);
    let unit = gap.scaled(0.5);
    let (origin, scale) = (left + unit, unit.reciprocal());
    // The powers of (x - left) / unit.
    let square = unit * unit;
    let (second, third) = (bends[0].scaled(3.0) * square, (bends[1] - bends[0]).scaled(0.5) * square);
    let first = third.scaled_plus(-4.0, second.scaled_plus(-2.0, (values[1] - values[0]).scaled(0.5)));
    let behind = earlier * scale;
    let coefficient = ((behind.constant(2.0) - behind) * first - (behind + behind) * second).scaled_plus(1.0 / 3.0, values[0]);

    // In a short interval far from zero, the origin is rounded well away from the middle.
    let at = (origin - left) * scale;
    let (once, twice) = (third.times_plus(at, second), third * (at + at));
    let chord = once.times_plus(at, first);
    let slope = third.times_plus(at, once).times_plus(at, chord);
    (coefficient, [origin, scale, chord.times_plus(at, values[0]), slope, once + twice, third])
}
