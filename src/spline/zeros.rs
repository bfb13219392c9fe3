//! Follows the sign of a piecewise polynomial from left to right.
//!
//! Each piece is cut at its turning points, so that it is monotone between samples. A sample within
//! rounding error of zero counts as zero, and neighbouring pieces share their sample at a knot
//! where they meet. So no zero is missed, and none is found twice.

use super::polynomial::{Polynomial, falling_factorial, horner};
use crate::error::Result;
use crate::order::{ANY_ORDER, known, with_order};

/// After a step of Newton's below this share of the piece, only the quadratic term can leave an error.
const LAST_STEP: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// The function is zero at this point.
    Point(f64),
    /// It is zero all the way between these two.
    Stretch(f64, f64),
    /// It jumps across zero at this knot.
    Jump(f64),
}

/// A zero, with the signs on either side. A sign is 0 beyond the ends.
#[derive(Clone, Copy)]
pub(crate) struct Zero {
    pub shape: Shape,
    pub before: i8,
    pub after: i8,
}

/// Consecutive samples that all count as zero.
#[derive(Clone, Copy)]
struct Run {
    from: f64,
    to: f64,
    best: f64,
    smallest: f64,
    holds_flat_piece: bool,
}

pub(crate) struct Tracker<F> {
    report: F,
    derivative: usize,
    level: f64,
    /// A shorter stretch of zeros is one point, blurred by rounding.
    shortest_stretch: f64,
    run: Option<Run>,
    first_sign: i8,
    last_sign: i8,
}

impl<F: FnMut(Zero) -> Result<()>> Tracker<F> {
    /// Finds where the derivative equals `level`, on a domain of length `span`.
    pub(crate) fn new(derivative: usize, level: f64, span: f64, report: F) -> Self {
        Self { report, derivative, level, shortest_stretch: 1e-9 * span, run: None, first_sign: 0, last_sign: 0 }
    }

    /// Takes the next piece. `joined` says that the function is continuous at `left`.
    #[inline(always)]
    pub(crate) fn piece(&mut self, polynomial: Polynomial, (left, right): (f64, f64), joined: bool) -> Result<()> {
        let len = polynomial.coefficients.len().saturating_sub(self.derivative).max(1);
        with_order!(len, [3, 4], CAPACITY => self.follow::<CAPACITY>(polynomial, len, (left, right), joined))
    }

    /// The derivative has `len` terms.
    #[inline(always)]
    fn follow<const CAPACITY: usize>(
        &mut self,
        polynomial: Polynomial,
        len: usize,
        (left, right): (f64, f64),
        joined: bool,
    ) -> Result<()> {
        let (len, mut terms) = (known::<CAPACITY>(len), [0.0; CAPACITY]);
        let terms = &mut terms[..len];
        for (term, &coefficient) in terms.iter_mut().zip(polynomial.coefficients.iter().skip(self.derivative)) {
            *term = coefficient;
        }
        for step in 1..=self.derivative {
            terms.iter_mut().enumerate().for_each(|(power, term)| *term *= (power + step) as f64);
        }
        let (start, end) = (polynomial.local(left), polynomial.local(right));
        let reach = start.abs().max(end.abs());
        let variation = terms[1..].iter().rev().fold(0.0, |sum, term| (sum + term.abs()) * reach);
        let noise = 2.0 * len as f64 * f64::EPSILON;
        let tolerance = noise * terms[0].abs() + noise * variation;
        terms[0] -= self.level;

        if !joined {
            self.sample(left, horner(terms, start), tolerance, || Shape::Jump(left))?;
        }
        let mut stops = [0.0; CAPACITY];
        let can_vanish = terms[0].abs() <= variation + tolerance;
        let bending = terms
            .iter()
            .enumerate()
            .skip(2)
            .rev()
            .fold(0.0, |sum, (power, term)| (sum + power as f64 * term.abs()) * reach);
        let turns = if can_vanish && len > 2 && terms[1].abs() <= bending {
            turning_points(terms, start, end, &mut stops)
        } else {
            0
        };
        stops[turns] = end;
        let to_x = |local: f64| (polynomial.origin + local / polynomial.scale).max(left).min(right);
        let mut previous = start;
        for &stop in &stops[..=turns] {
            let x = if stop == end { right } else { to_x(stop) };
            let locate = || Shape::Point(to_x(crossing::<CAPACITY>(terms, previous, stop)));
            self.sample(x, horner(terms, stop), tolerance, locate)?;
            previous = stop;
        }
        if let Some(run) = &mut self.run
            && terms[0].abs() + variation <= tolerance
        {
            *run = Run { from: run.from.min(left), holds_flat_piece: true, ..*run };
        }
        Ok(())
    }

    /// Returns the first and the last sign that were not zero.
    pub(crate) fn finish(mut self) -> Result<(i8, i8)> {
        self.close_run(0)?;
        Ok((self.first_sign, self.last_sign))
    }

    #[inline(always)]
    fn sample(&mut self, x: f64, value: f64, tolerance: f64, locate: impl FnOnce() -> Shape) -> Result<()> {
        if value.abs() <= tolerance {
            let smallest = value.abs();
            let run = self.run.get_or_insert(Run { from: x, to: x, best: x, smallest, holds_flat_piece: false });
            run.to = x;
            if smallest < run.smallest {
                (run.best, run.smallest) = (x, smallest);
            }
            return Ok(());
        }
        let sign = if value > 0.0 { 1 } else { -1 };
        if self.run.is_none() && self.last_sign == -sign {
            (self.report)(Zero { shape: locate(), before: -sign, after: sign })?;
        }
        self.close_run(sign)?;
        self.last_sign = sign;
        if self.first_sign == 0 {
            self.first_sign = sign;
        }
        Ok(())
    }

    #[inline(always)]
    fn close_run(&mut self, after: i8) -> Result<()> {
        let Some(run) = self.run.take() else { return Ok(()) };
        let is_stretch = run.holds_flat_piece && run.to - run.from > self.shortest_stretch;
        let shape = if is_stretch { Shape::Stretch(run.from, run.to) } else { Shape::Point(run.best) };
        (self.report)(Zero { shape, before: self.last_sign, after })
    }
}

/// The points between `start` and `end` where the slope changes sign, and their count.
///
/// Each derivative is monotone between the zeros of the next, so they are found from the top down.
#[inline(always)]
fn turning_points<const CAPACITY: usize>(terms: &[f64], start: f64, end: f64, points: &mut [f64; CAPACITY]) -> usize {
    let mut count = 0;
    if let [_, slope, second] = *terms {
        points[0] = -0.5 * (slope / second);
        return usize::from(start < points[0] && points[0] < end);
    }
    if let [_, slope, second, third] = *terms {
        // The slope is a quadratic. Neither of these two forms of its zeros cancels.
        let size = slope.abs().max(second.abs()).max(third.abs());
        let [constant, half_linear, square] = [slope / size, second / size, 3.0 * (third / size)];
        let far = -half_linear - (half_linear * half_linear - constant * square).sqrt().copysign(half_linear);
        let zeros = [far / square, constant / far];
        for zero in if zeros[1] < zeros[0] { [zeros[1], zeros[0]] } else { zeros } {
            if start < zero && zero < end {
                (points[count], count) = (zero, count + 1);
            }
        }
        return count;
    }
    for derivative in (1..terms.len().saturating_sub(1)).rev() {
        let mut derived = [0.0; CAPACITY];
        for power in derivative..terms.len() {
            derived[power - derivative] = terms[power] * falling_factorial(power, derivative);
        }
        let derived = &derived[..terms.len() - derivative];
        points[count] = end;
        let (stops, mut found, mut previous) = (*points, 0, start);
        for &stop in &stops[..=count] {
            if (horner(derived, previous) < 0.0) != (horner(derived, stop) < 0.0) {
                points[found] = crossing::<ANY_ORDER>(derived, previous, stop);
                found += 1;
            }
            previous = stop;
        }
        count = found;
    }
    count
}

/// The zero of a polynomial that is monotone from `low` to `high`; `low` if it keeps its sign.
fn crossing<const CAPACITY: usize>(terms: &[f64], mut low: f64, mut high: f64) -> f64 {
    let terms = &terms[..known::<CAPACITY>(terms.len())];
    let (at_low, at_high, reach) = (horner(terms, low), horner(terms, high), low.abs().max(high.abs()));
    let (ends_negative, resolution) = (at_high < 0.0, 0.25 * f64::EPSILON * reach);
    // The parabola through both ends and the middle is exact up to degree 2, and near for most others.
    let (middle, rise) = (0.5 * (low + high), at_high - at_low);
    let (depth, bend) = (-at_low / rise, 2.0 - 4.0 * ((horner(terms, middle) - at_low) / rise));
    let share = 2.0 * depth / (1.0 - bend + ((1.0 - bend) * (1.0 - bend) + 4.0 * bend * depth).sqrt());
    let guess = low + (high - low) * share;
    let mut at = if low < guess && guess < high { guess } else { middle };
    for iteration in 0..100 {
        let (mut value, mut slope, mut half_curvature) = (terms[terms.len() - 1], 0.0, 0.0);
        for term in terms.iter().rev().skip(1) {
            (value, slope, half_curvature) = (value * at + term, slope * at + value, half_curvature * at + slope);
        }
        (low, high) = if (value < 0.0) == ends_negative { (low, at) } else { (at, high) };
        let step = value / slope;
        if value == 0.0 || step.abs() <= resolution || high - low <= resolution {
            break;
        }
        // Chebyshev's method: Newton's step, and then the error that it would leave.
        let error = half_curvature / slope * (step * step);
        let next = at - step - if error.abs() < step.abs() { error } else { 0.0 };
        if step.abs() <= LAST_STEP * reach && error.abs() <= resolution {
            return next.max(low).min(high);
        }
        // Bisection takes over where that leaves the bracket or is slow.
        at = if iteration < 30 && low < next && next < high { next } else { 0.5 * (low + high) };
    }
    at
}
