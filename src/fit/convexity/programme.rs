//! The cubic of least residual whose second derivative has given signs at its knots.
//!
//! At a knot, `s''` is proportional to the kink of the control polygon at one vertex. Holding some kinks
//! at zero makes their coefficients linear in the free ones, which leaves a band problem. The held set
//! is found as in Lawson and Hanson's non-negative least squares.

use crate::error::{Cause, Result};
use crate::linalg::Qr;
use crate::memory;

/// A step whose weighted mean square is below this is rounding error.
const LEAST_STEP: f64 = 1e-28;

/// So is a multiplier below this share of the total weight.
const LEAST_MULTIPLIER: f64 = 1e-13;

/// Every step lowers the residual, so only rounding errors could make so many for each coefficient.
const MOST_STEPS: usize = 20;

pub(super) struct Optimum {
    pub coefficients: Vec<f64>,
    /// For each vertex, whether its kink is held at zero.
    pub held: Vec<bool>,
    /// The number of those that the data press against.
    pub binding: usize,
}

struct Programme<'a> {
    data: &'a Qr,
    /// Three times the distance from each vertex to the next.
    gaps: Vec<f64>,
    /// For each vertex: 1 where the kink may only be concave, -1 where only convex, and otherwise 0.
    signs: &'a [f64],
}

/// The least-squares spline with some kinks held, and how far each kink is on its allowed side.
struct Trial {
    coefficients: Vec<f64>,
    room: Vec<f64>,
}

/// `signs` has one element for each coefficient, and 0 at both ends.
pub(super) fn solve(knots: &[f64], data: &Qr, signs: &[f64]) -> Result<Optimum> {
    let count = signs.len();
    let gaps = memory::collect((1..count).map(|vertex| knots[vertex + 3] - knots[vertex]))?;
    let programme = Programme { data, gaps, signs };
    let total_weight = programme.squared_norm(memory::filled(1.0, count)?);
    // Holding whatever kinks are wrong until none is gives a feasible start, which is often the optimum.
    let mut held = memory::filled(false, count)?;
    let mut best = programme.trial(&held)?;
    while best.room.iter().any(|&room| room < 0.0) {
        held.iter_mut().zip(&best.room).for_each(|(held, &room)| *held |= room < 0.0);
        best = programme.trial(&held)?;
    }
    for _ in 0..MOST_STEPS * count {
        let gains = programme.gains(&best.coefficients, &held)?;
        let mut fewer = memory::copy(&held)?;
        for (left, right) in stretches(&held) {
            let steepest = (left + 1..right).max_by(|&a, &b| gains[a].total_cmp(&gains[b]));
            steepest.into_iter().filter(|&vertex| gains[vertex] > 0.0).for_each(|vertex| fewer[vertex] = false);
        }
        if fewer != held {
            let next = programme.descend(best.room, &mut fewer)?;
            let step = memory::collect(next.coefficients.iter().zip(&best.coefficients).map(|(new, old)| new - old))?;
            if programme.squared_norm(step) > LEAST_STEP * total_weight {
                (best, held) = (next, fewer);
                continue;
            }
        }
        let binding = gains.iter().filter(|&&gain| gain < -LEAST_MULTIPLIER * total_weight).count();
        return Ok(Optimum { coefficients: best.coefficients, held, binding });
    }
    Err(Cause::Numerical("rounding errors keep the search for the binding constraints from ending").into())
}

/// Each free vertex with the next.
fn stretches(held: &[bool]) -> impl Iterator<Item = (usize, usize)> {
    let free = || (0..held.len()).filter(|&vertex| !held[vertex]);
    free().zip(free().skip(1))
}

impl Programme<'_> {
    fn squared_norm(&self, mut coefficients: Vec<f64>) -> f64 {
        self.data.factor.multiply(&mut coefficients);
        self.data.factor.weighted_squares(&coefficients)
    }

    /// Moves from a feasible spline with this `room` towards the best with `held`, and holds each kink that gets in the way.
    fn descend(&self, mut room: Vec<f64>, held: &mut [bool]) -> Result<Trial> {
        loop {
            let trial = self.trial(held)?;
            let reach = |vertex: usize, room: f64| {
                let blocks = self.signs[vertex] != 0.0 && trial.room[vertex] < 0.0;
                if blocks { room / (room - trial.room[vertex]) } else { f64::INFINITY }
            };
            let step = room.iter().enumerate().map(|(vertex, &room)| reach(vertex, room)).fold(f64::INFINITY, f64::min);
            if step == f64::INFINITY {
                return Ok(trial);
            }
            for (vertex, room) in room.iter_mut().enumerate() {
                held[vertex] |= reach(vertex, *room) <= step;
                *room = if held[vertex] { 0.0 } else { (*room + step * (trial.room[vertex] - *room)).max(0.0) };
            }
        }
    }

    fn trial(&self, held: &[bool]) -> Result<Trial> {
        // For each coefficient: the number of the free vertex before it, and the share of the one after.
        let (mut shares, mut size) = (memory::with_capacity(held.len())?, 0);
        for (left, right) in stretches(held) {
            let (length, mut covered) = (self.gaps[left..right].iter().sum::<f64>(), 0.0);
            for gap in &self.gaps[left..right] {
                shares.push((size, covered / length));
                covered += gap;
            }
            size += 1;
        }
        shares.push((size - 1, 1.0));

        let (mut reduced, mut buffer) = (Qr::new(size + 1, 4, 1)?, [0.0; 4]);
        for (first, &(start, _)) in shares.iter().enumerate() {
            let mut row = [0.0; 5];
            for (&entry, &(free, share)) in self.data.factor.unit_row(first, &mut buffer).iter().zip(&shares[first..]) {
                row[free - start] += (1.0 - share) * entry;
                row[free - start + 1] += share * entry;
            }
            let (len, weight) = (4.min(size + 1 - start), self.data.factor.pivot(first));
            reduced.add_row(start, &mut row[..len], &mut [self.data.targets[first]], weight);
        }
        if !reduced.has_full_rank() {
            return Err(Cause::Singular.into());
        }
        let values = reduced.solution(0)?;
        let coefficients = memory::collect(
            shares.iter().map(|&(free, share)| (1.0 - share) * values[free] + share * values[free + 1]),
        )?;
        let (mut room, mut slope_before) = (memory::zeros(held.len())?, 0.0);
        for (free, (left, right)) in stretches(held).enumerate() {
            let slope = (values[free + 1] - values[free]) / self.gaps[left..right].iter().sum::<f64>();
            (room[left], slope_before) = (self.signs[left] * (slope_before - slope), slope);
        }
        Ok(Trial { coefficients, room })
    }

    /// For each held vertex, how fast the residual falls as it moves to its allowed side, with the
    /// polygon straight from there to the free vertices on either side.
    fn gains(&self, coefficients: &[f64], held: &[bool]) -> Result<Vec<f64>> {
        let (mut descent, mut gains) = (self.data.misfit(coefficients)?.0, memory::zeros(held.len())?);
        self.data.factor.multiply_transposed(&mut descent);
        for (left, right) in stretches(held) {
            let (mut distance, mut moment) = (0.0, 0.0);
            for vertex in left + 1..right {
                distance += self.gaps[vertex - 1];
                moment += descent[vertex] * distance;
                gains[vertex] = moment / distance;
            }
            (distance, moment) = (0.0, 0.0);
            for vertex in (left + 1..right).rev() {
                distance += self.gaps[vertex];
                gains[vertex] = self.signs[vertex] * (gains[vertex] + moment / distance);
                moment += descent[vertex] * distance;
            }
        }
        Ok(gains)
    }
}
