//! The integrals of a cubic spline times a sine and a cosine.

use super::{basis, local};
use crate::error::Result;
use crate::memory::{self, Stored};

/// Up to this angle across a piece, the recurrence is stable downwards, and beyond it upwards.
const TURNING_ANGLE: f64 = 2.0;

/// `3! / (n + 4)!`. Up to that angle, later terms of the series are below rounding error.
const SERIES: [f64; 22] = {
    let (mut terms, mut index) = ([0.25; 22], 1);
    while index < terms.len() {
        terms[index] = terms[index - 1] / (index + 4) as f64;
        index += 1;
    }
    terms
};

/// Up to each of these angles, so many pairs of terms are enough.
const SHORTER_SERIES: [(f64, usize); 2] = [(0.01, 3), (0.25, 6)];

/// The real and the imaginary part.
type Complex = [f64; 2];

pub(crate) struct Transform {
    start: f64,
    /// Each piece's end, and its coefficients in a variable that runs from 0 to 1.
    pieces: Vec<(f64, [f64; 4])>,
}

impl Transform {
    /// No knot interval is empty.
    pub(crate) fn new<S: Stored>(knots: &[S], coefficients: &[S]) -> Result<Self> {
        let pieces = memory::collect(coefficients.windows(4).enumerate().map(|(first, own)| {
            let (window, mut powers) = (basis::window(knots, first, 4), [0.0; 4]);
            local::taylor(window, own, window[3].get(), window[4].get() - window[3].get(), &mut powers);
            (window[4].get(), powers)
        }))?;
        Ok(Self { start: knots[3].get(), pieces })
    }

    /// The integrals with `cos(frequency x)` and with `sin(frequency x)`.
    pub(crate) fn at(&self, frequency: f64) -> Complex {
        let wave = |x: f64| {
            // What rounding takes off the angle would show at high frequencies.
            let (angle, (sine, cosine)) = (frequency * x, (frequency * x).sin_cos());
            let lost = frequency.mul_add(x, -angle).clamp(-f64::EPSILON.sqrt(), f64::EPSILON.sqrt());
            [cosine - lost * sine, sine + lost * cosine]
        };
        let (mut start, mut at_start, mut total) = (self.start, wave(self.start), [0.0; 2]);
        for &(end, powers) in &self.pieces {
            let at_end = wave(end);
            for (moment, power) in moments(frequency * (end - start), at_start, at_end).into_iter().zip(powers) {
                (0..2).for_each(|part| total[part] += (end - start) * power * moment[part]);
            }
            (start, at_start) = (end, at_end);
        }
        total
    }
}

/// `J[j]`, the integral of `u^j e(u)` from 0 to 1, for a wave `e` that turns through `angle`. By parts,
/// `i angle J[j] = e(1) - j J[j - 1]`, with `e(0)` for the last term if `j` is 0.
fn moments(angle: f64, at_start: Complex, [real, imaginary]: Complex) -> [Complex; 4] {
    let mut moments = [[0.0; 2]; 4];
    if angle.abs() > TURNING_ANGLE {
        let (mut last_term, inverse) = (at_start, 1.0 / angle);
        for (power, moment) in moments.iter_mut().enumerate() {
            *moment = [(imaginary - last_term[1]) * inverse, (last_term[0] - real) * inverse];
            last_term = moment.map(|part| part * (power + 1) as f64);
        }
        return moments;
    }
    // Going down from infinity gives J[3] = e(1) sum (-i angle)^n SERIES[n].
    let mut sums = [0.0; 2];
    let pairs = SHORTER_SERIES.iter().find(|(most, _)| angle.abs() <= *most).map_or(SERIES.len() / 2, |it| it.1);
    for pair in SERIES.as_chunks::<2>().0[..pairs].iter().rev() {
        sums = [pair[0] - angle * angle * sums[0], pair[1] - angle * angle * sums[1]];
    }
    moments[3] = [real * sums[0] + imaginary * angle * sums[1], imaginary * sums[0] - real * angle * sums[1]];
    for power in (1..4).rev() {
        let (later, reciprocal) = (moments[power], 1.0 / power as f64);
        moments[power - 1] = [(real + angle * later[1]) * reciprocal, (imaginary - angle * later[0]) * reciprocal];
    }
    moments
}
