//! Minimises a function of one variable that takes four points at a time.
//!
//! All points lie on one lattice, so that several searches can share their samples, and so that
//! the final interpolation is always on even steps.

use crate::error::Result;
use crate::memory;

/// Lattice steps between the samples that first place a minimum.
pub(super) const COARSE: i32 = 8;

/// Values this close, relative to their size, tie.
const TIE: f64 = 1e-12;

/// Of the dips in a ladder of samples, only the deepest few are followed.
const MOST_DIPS: usize = 3;

/// The function's values at four lattice points. Infinity rules a point out.
pub(super) type Rates<'a> = &'a mut dyn FnMut([i32; 4]) -> Result<[f64; 4]>;

#[derive(Clone, Copy)]
pub(super) struct Minimum {
    /// On the lattice's scale, but between its points.
    pub at: f64,
    pub value: f64,
}

impl Minimum {
    fn is_beaten_by(self, value: f64) -> bool {
        value < self.value - TIE * (1.0 + value.abs())
    }
}

/// The best of several minima, to the coarse step. `ladder` holds the values at the multiples of
/// `rung`. Of values that tie the first wins, and if that is the very first, it is not refined.
pub(super) fn lowest(ladder: &[f64], rung: i32, rates: Rates) -> Result<Minimum> {
    let last = ladder.len() - 1;
    let mut dips = memory::with_capacity(ladder.len())?;
    dips.extend((1..=last).filter(|&at| ladder[at] < ladder[at - 1] && ladder[at] <= ladder[last.min(at + 1)]));
    dips.sort_unstable_by(|&a, &b| ladder[a].total_cmp(&ladder[b]).then(a.cmp(&b)));

    let mut best = Minimum { at: 0.0, value: ladder[0] };
    for at in dips.into_iter().take(MOST_DIPS) {
        let (falling, rising) = (ladder[at - 1] - ladder[at], ladder[last.min(at + 1)] - ladder[at]);
        // Twice the most by which a parabola through the three could undercut the middle one.
        let hope = 0.25 * (falling + rising);
        if best.is_beaten_by(ladder[at] - hope.min(f64::MAX)) || !hope.is_finite() {
            let offset = if hope.is_finite() && at < last { falling / (falling + rising) - 0.5 } else { 0.0 };
            let found = descend((at as f64 + offset) * f64::from(rung), COARSE, last as i32 * rung, rates)?;
            if best.is_beaten_by(found.value) {
                best = found;
            }
        }
    }
    Ok(best)
}

/// The first of the four multiples of `step`, from 0 to `end`, that best surround a position.
fn stencil(at: f64, step: i32, end: i32) -> i32 {
    (((at / f64::from(step)).floor() as i32 - 1) * step).min(end - 3 * step).max(0)
}

fn points(first: i32, step: i32) -> [i32; 4] {
    [0, 1, 2, 3].map(|index| first + index * step)
}

/// Walks downhill from `guess` until the middle two of four samples are the lowest, so that the result
/// does not depend on the guess, and finds the minimum of their cubic.
pub(super) fn descend(guess: f64, step: i32, end: i32, rates: Rates) -> Result<Minimum> {
    let (mut first, mut heading, mut has_turned) = (stencil(guess, step, end), 0, false);
    loop {
        let values = rates(points(first, step))?;
        let best = (0..4).fold(0, |best, index| if values[index] < values[best] { index } else { best });
        let downhill = [-2, -i32::from(values[0] < values[2]), i32::from(values[3] < values[1]), 2][best];
        let next = (first + downhill * step).min(end - 3 * step).max(0);
        if next != first && !has_turned {
            (first, has_turned, heading) = (next, downhill * heading < 0, downhill);
            continue;
        }
        let (at, value) = if values.iter().all(|value| value.is_finite()) {
            Cubic::through(values).minimum_near(best as f64)
        } else {
            (best as f64, values[best])
        };
        return Ok(Minimum { at: f64::from(first) + at * f64::from(step), value });
    }
}

/// The function between samples `step` apart. Beside one that is ruled out, the nearest that is not.
pub(super) fn interpolate(at: f64, step: i32, end: i32, rates: Rates) -> Result<f64> {
    let first = stencil(at, step, end);
    let (values, at) = (rates(points(first, step))?, (at - f64::from(first)) / f64::from(step));
    if values.iter().all(|value| value.is_finite()) {
        return Ok(Cubic::through(values).derivatives(at)[0]);
    }
    Ok(values[..=(at.round() as usize).min(3)]
        .iter()
        .copied()
        .rfind(|value| value.is_finite())
        .unwrap_or(f64::INFINITY))
}

/// The coefficients of the powers.
struct Cubic([f64; 4]);

impl Cubic {
    /// Takes these values at 0, 1, 2 and 3.
    fn through([a, b, c, d]: [f64; 4]) -> Self {
        let (first, second, third) = (b - a, (c - b) - (b - a), (d - a) - 3.0 * (c - b));
        Self([a, first - second / 2.0 + third / 3.0, (second - third) / 2.0, third / 6.0])
    }

    fn derivatives(&self, at: f64) -> [f64; 3] {
        let [a, b, c, d] = self.0;
        [a + at * (b + at * (c + at * d)), b + at * (2.0 * c + 3.0 * at * d), 2.0 * c + 6.0 * at * d]
    }

    /// The nearer root of the slope, in the form that does not cancel.
    fn minimum_near(&self, sample: f64) -> (f64, f64) {
        let [_, slope, curvature] = self.derivatives(sample);
        let divisor = curvature + (curvature * curvature - 12.0 * slope * self.0[3]).sqrt();
        let shift = if divisor > 0.0 { (-2.0 * slope / divisor).clamp(-1.0, 1.0) } else { 0.0 };
        let at = (sample + shift).clamp(0.0, 3.0);
        (at, self.derivatives(at)[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deeper_dip_wins_though_its_samples_are_higher() {
        let function =
            |at: i32| ((f64::from(at) - 32.0).powi(2) / 500.0).min((f64::from(at) - 173.3).powi(2) / 500.0 - 0.1);
        let ladder: Vec<f64> = (0..8).map(|rung| function(32 * rung)).collect();
        let found = lowest(&ladder, 32, &mut |points| Ok(points.map(function))).unwrap();
        assert!((found.at - 173.3).abs() < 1e-9 && (found.value + 0.1).abs() < 1e-12);
    }
}
