//! The integrals of a cubic spline times a sine and a cosine.

use super::{basis, local};
use crate::error::Result;
use crate::memory::{self, Stored};

/// Up to this angle across a piece, the recurrence is stable downwards, and beyond it upwards.
const TURNING_ANGLE: f64 = 2.0;

/// For angles below each bound, the power from which a start of zero leaves no error by the cubic term.
const STARTS: [(f64, usize); 3] = [(0.05, 11), (0.5, 17), (f64::INFINITY, 26)];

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
        let mut last_term = at_start;
        for (power, moment) in moments.iter_mut().enumerate() {
            *moment = [(imaginary - last_term[1]) / angle, (last_term[0] - real) / angle];
            last_term = moment.map(|part| part * (power + 1) as f64);
        }
        return moments;
    }
    let (mut moment, highest) =
        ([0.0; 2], STARTS.iter().find(|start| angle.abs() < start.0).map_or(0, |start| start.1));
    for power in (1..=highest).rev() {
        let reciprocal = 1.0 / power as f64;
        moment = [(real + angle * moment[1]) * reciprocal, (imaginary - angle * moment[0]) * reciprocal];
        moments.get_mut(power - 1).into_iter().for_each(|kept| *kept = moment);
    }
    moments
}
