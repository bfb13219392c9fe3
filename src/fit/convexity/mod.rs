//! Least-squares cubics that are concave or convex where they are told to be (Dierckx 1980), on given
//! knots or on knots that are added one at a time.

mod programme;

use super::least_squares::orthogonal;
use super::points::{Ordinates, Partition, Side, Weights};
use crate::column::Column;
use crate::error::{Result, representable};
use crate::memory;
use crate::spline::sweep::{Beyond, Sweep};

/// A second derivative below this share of the largest beside it has no sign.
const ROUNDING: f64 = 1e-10;

/// Knots come and go. After so many rounds for each point they are going in a circle, because one that the
/// signs need was dropped. With those kept, only rounding errors could take the most.
const CIRCLING_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 10;

/// x increases strictly. The weights multiply the residuals. A sign is positive where the spline must
/// be concave, negative where convex, and otherwise 0.
pub(crate) struct Problem<'a> {
    pub x: Column<'a>,
    pub y: Ordinates<'a>,
    pub weights: Weights<'a>,
}

/// What it takes to choose the next knot, in the caller's units.
pub(crate) struct Shape {
    pub knots: Vec<f64>,
    /// The spline at each point.
    pub fitted: Vec<f64>,
    /// For each distinct knot, whether the second derivative is held at zero there.
    pub is_straight: Vec<bool>,
}

pub(crate) struct Curve {
    pub shape: Shape,
    pub coefficients: Vec<f64>,
    pub residual: f64,
    /// The number of constraints that the data press against.
    pub binding: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    OnTarget,
    /// No further knot would lower the residual.
    Stalled,
    OutOfPoints,
    OutOfKnots,
    /// More constraints bind than are allowed.
    TooManyBind,
    /// The signs alone need this many knots, which is more than there is room or points for.
    NeedsKnots(usize),
}

pub(crate) struct Search<'a> {
    pub problem: Problem<'a>,
    /// One for each point.
    pub signs: Column<'a>,
    pub target: f64,
    pub most_knots: usize,
    pub most_binding: usize,
}

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

impl Problem<'_> {
    /// The whole knot vector meets Schoenberg and Whitney's condition. There is a sign for each distinct knot.
    pub(crate) fn on_knots(&self, knots: Vec<f64>, signs: impl Fn(usize) -> f64) -> Result<Curve> {
        let (Self { x, y, weights }, count) = (self, knots.len() - 4);
        representable(&[knots[count + 3] - knots[0]])?;
        let starts =
            Partition::clamped((knots[3], knots[count]), knots[4..count].iter().copied(), 1, *x, Side::Right)?.starts;
        let partition = Partition { knots, order: 4, starts };
        let signs =
            memory::collect((0..count).map(|at| if at == 0 || at == count - 1 { 0.0 } else { sign(signs(at - 1)) }))?;
        let data = orthogonal::factorise(&partition, *x, weights, &[*y])?;
        let programme::Optimum { mut coefficients, held, binding } = programme::solve(&partition.knots, &data, &signs)?;

        let scaled = data.residuals[0] + data.misfit(&coefficients)?.1;
        let residual = (scaled.sqrt() / weights.factor / y.scaling.factor).powi(2);
        coefficients.iter_mut().for_each(|coefficient| *coefficient = y.scaling.undo(*coefficient));
        let (knots, mut fitted) = (partition.knots, memory::zeros(x.len())?);
        Sweep { knots: &knots, coefficients: &coefficients, derivative: 0, beyond: Beyond::Extended }
            .evaluate(&memory::collect(x.iter())?, &mut fitted);
        let shape = Shape { knots, fitted, is_straight: memory::copy(&held[1..count - 1])? };
        Ok(Curve { shape, coefficients, residual, binding })
    }
}

impl Search<'_> {
    /// Goes on from an `earlier` fit, whose knots are on points, by adding at least one. There is no curve
    /// if that cannot be done.
    pub(crate) fn run(&self, earlier: Option<Shape>) -> Result<(Outcome, Option<Curve>)> {
        let points = self.problem.x.len();
        let (mut step, mut latest, mut keeps_needed) = (Ok(self.with_needed_knots(&[])?), None, false);
        if let Some(shape) = earlier {
            step = self.next_knots(&shape, false)?;
        }
        for round in 0..MOST_ROUNDS * points {
            if let (Ok(knots), true) = (&step, round == CIRCLING_ROUNDS * points) {
                (step, keeps_needed) = (Ok(self.with_needed_knots(&knots[4..knots.len() - 4])?), true);
            }
            match (step, &latest) {
                (Ok(knots), _) if knots.len() > self.most_knots.min(points + 4) => {
                    return Ok((Outcome::NeedsKnots(knots.len()), None));
                }
                (Ok(knots), _) => {
                    let signs = memory::collect(knots[3..knots.len() - 3].iter().map(|&knot| self.sign_at(knot)))?;
                    let curve = self.problem.on_knots(knots, |knot| signs[knot])?;
                    if curve.binding > self.most_binding {
                        return Ok((Outcome::TooManyBind, None));
                    }
                    let is_done = curve.residual <= self.target;
                    step = if is_done { Err(Outcome::OnTarget) } else { self.next_knots(&curve.shape, keeps_needed)? };
                    latest = Some(curve);
                }
                // Dropping the knots of a straight stretch can drop one that a change of sign needs.
                (Err(_), Some(curve)) if !keeps_needed && !self.keeps_signs(curve)? => {
                    let knots = &curve.shape.knots;
                    (step, keeps_needed) = (Ok(self.with_needed_knots(&knots[4..knots.len() - 4])?), true);
                }
                (Err(outcome), _) => return Ok((outcome, latest)),
            }
        }
        Ok((Outcome::Stalled, latest))
    }

    fn point_at(&self, knot: f64) -> usize {
        self.problem.x.seek(0, |x| x < knot).min(self.problem.x.len() - 1)
    }

    fn sign_at(&self, knot: f64) -> f64 {
        self.signs.at(self.point_at(knot))
    }

    /// The second derivative is linear between knots, so a run of equal signs needs one at each end.
    fn needs_knot(&self, point: usize) -> bool {
        let [before, own, after] = [point - 1, point, point + 1].map(|point| sign(self.signs.at(point)));
        own != 0.0 && (before != own || after != own)
    }

    fn with_needed_knots(&self, interior: &[f64]) -> Result<Vec<f64>> {
        let x = self.problem.x;
        let is_knot = |&point: &usize| {
            self.needs_knot(point) || interior.binary_search_by(|it| it.total_cmp(&x.at(point))).is_ok()
        };
        let mut knots = memory::filled(x.at(0), 4)?;
        let others = (1..x.len() - 1).filter(is_knot).chain([x.len() - 1; 4]);
        others.into_iter().try_for_each(|point| memory::push(&mut knots, x.at(point)))?;
        Ok(knots)
    }

    fn keeps_signs(&self, Curve { shape, coefficients, .. }: &Curve) -> Result<bool> {
        let interior = &shape.knots[4..shape.knots.len() - 4];
        if self.with_needed_knots(interior)?.len() == shape.knots.len() {
            return Ok(true);
        }
        let mut bends = memory::zeros(self.problem.x.len())?;
        Sweep { knots: &shape.knots, coefficients, derivative: 2, beyond: Beyond::Extended }
            .evaluate(&memory::collect(self.problem.x.iter())?, &mut bends);
        let largest = bends.iter().fold(0.0, |largest: f64, bend| largest.max(bend.abs()));
        Ok(bends.iter().zip(self.signs.iter()).all(|(bend, wanted)| bend * sign(wanted) <= ROUNDING * largest))
    }

    /// Halves the interval with the largest residual, of those that bend and have a point inside, and drops
    /// the knots within straight stretches.
    fn next_knots(&self, shape: &Shape, keeps_needed: bool) -> Result<std::result::Result<Vec<f64>, Outcome>> {
        let (Problem { x, y, weights }, Shape { knots, fitted, is_straight }) = (&self.problem, shape);
        let sites = memory::collect(knots[3..knots.len() - 3].iter().map(|&knot| self.point_at(knot)))?;
        let square =
            |point: usize| weights.on_square(point) * ((fitted[point] - y.values.at(point)) * y.scaling.factor).powi(2);
        let share = |site: usize| square(site) * if site == 0 || site == x.len() - 1 { 1.0 } else { 0.5 };
        let (mut largest, mut chosen) = (-1.0, None);
        for (ends, straight) in sites.windows(2).zip(is_straight.windows(2)) {
            if ends[1] > ends[0] + 1 && straight != [true; 2] {
                let residual = share(ends[0]) + (ends[0] + 1..ends[1]).map(square).sum::<f64>() + share(ends[1]);
                if residual > largest {
                    (largest, chosen) = (residual, Some(ends[0].midpoint(ends[1])));
                }
            }
        }
        let Some(chosen) = chosen else { return Ok(Err(Outcome::Stalled)) };

        let mut next = memory::with_capacity(knots.len() + 1)?;
        let stays = |&at: &usize| {
            let is_idle = (4..knots.len() - 4).contains(&at) && is_straight[at - 4..at - 1] == [true; 3];
            !is_idle || (keeps_needed && (1..x.len() - 1).contains(&sites[at - 3]) && self.needs_knot(sites[at - 3]))
        };
        next.extend((0..knots.len()).filter(stays).map(|at| knots[at]));
        if next.len() >= x.len() + 4 {
            return Ok(Err(Outcome::OutOfPoints));
        }
        if next.len() >= self.most_knots {
            return Ok(Err(Outcome::OutOfKnots));
        }
        next.insert(next.partition_point(|&knot| knot < x.at(chosen)), x.at(chosen));
        Ok(Ok(next))
    }
}
