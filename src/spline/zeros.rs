//! Follows the sign of a piecewise polynomial from left to right.
//!
//! Each piece is cut at its turning points, so that it is monotone between samples. A sample within
//! rounding error of zero counts as zero, and neighbouring pieces share their sample at a knot
//! where they meet. So no zero is missed, and none is found twice.

use super::polynomial::{Polynomial, falling_factorial, horner};
use crate::error::Result;
use crate::order::ANY_ORDER;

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
        let mut terms = [0.0; ANY_ORDER];
        let len = polynomial.coefficients.len().saturating_sub(self.derivative).max(1);
        for (power, coefficient) in polynomial.coefficients.iter().enumerate().skip(self.derivative) {
            terms[power - self.derivative] = coefficient * falling_factorial(power, self.derivative);
        }
        let terms = &mut terms[..len];
        let (start, end) = (polynomial.local(left), polynomial.local(right));
        let reach = start.abs().max(end.abs());
        let variation = terms[1..].iter().rev().fold(0.0, |sum, term| (sum + term.abs()) * reach);
        let noise = 2.0 * len as f64 * f64::EPSILON;
        let tolerance = noise * terms[0].abs() + noise * variation;
        terms[0] -= self.level;

        if !joined {
            self.sample(left, horner(terms, start), tolerance, || Shape::Jump(left))?;
        }
        let mut stops = [0.0; ANY_ORDER];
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
            self.sample(x, horner(terms, stop), tolerance, || Shape::Point(to_x(crossing(terms, previous, stop))))?;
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
fn turning_points(terms: &[f64], start: f64, end: f64, points: &mut [f64; ANY_ORDER]) -> usize {
    let mut count = 0;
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
        let mut derived = [0.0; ANY_ORDER];
        for power in derivative..terms.len() {
            derived[power - derivative] = terms[power] * falling_factorial(power, derivative);
        }
        let derived = &derived[..terms.len() - derivative];
        points[count] = end;
        let (stops, mut found, mut previous) = (*points, 0, start);
        for &stop in &stops[..=count] {
            if (horner(derived, previous) < 0.0) != (horner(derived, stop) < 0.0) {
                points[found] = crossing(derived, previous, stop);
                found += 1;
            }
            previous = stop;
        }
        count = found;
    }
    count
}

/// The zero of a polynomial that is monotone from `low` to `high`; `low` if it keeps its sign.
fn crossing(terms: &[f64], mut low: f64, mut high: f64) -> f64 {
    let ends_negative = horner(terms, high) < 0.0;
    let resolution = 0.25 * f64::EPSILON * low.abs().max(high.abs());
    // The chord's zero is exact for a line, and near for most others.
    let (at_low, at_high) = (horner(terms, low), horner(terms, high));
    let chord = low + (high - low) * (at_low / (at_low - at_high));
    let mut at = if low < chord && chord < high { chord } else { 0.5 * (low + high) };
    for iteration in 0..100 {
        let (value, slope) =
            terms.iter().rev().fold((0.0, 0.0), |(value, slope), term| (value * at + term, slope * at + value));
        if (value < 0.0) == ends_negative {
            high = at;
        } else {
            low = at;
        }
        let newton = at - value / slope;
        if value == 0.0 || (newton - at).abs() <= resolution || high - low <= resolution {
            break;
        }
        // Bisection takes over where Newton's method leaves the bracket or is slow.
        at = if iteration < 30 && low < newton && newton < high { newton } else { 0.5 * (low + high) };
    }
    at
}
