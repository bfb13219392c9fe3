//! Nielsen's piecewise-polynomial form of a cubic spline (his section 5.3).

use super::basis;
use super::polynomial::{Polynomial, horner};
use super::zeros::{Shape, Tracker};
use crate::error::{Error, Result};
use crate::memory::{self, Stored};

/// A break, and the coefficients of 1, h, h^2 and h^3 with h measured from it.
pub(crate) type Piece = [f64; 5];

/// Nielsen's tau is the larger of these shares. The first is what rounding can do to a zero, and the
/// second is his measure of two zeros that are really one.
const TAU_OF_SPAN: f64 = 10.0 * f64::EPSILON;
const TAU_OF_SHORTEST_PIECE: f64 = 1e-3;

/// One piece for each interval that is not empty, and a parabola for beyond the last.
pub(crate) fn pieces(knots: &[f64], coefficients: &[f64]) -> Result<Vec<Piece>> {
    let last = coefficients.len() - 4;
    let mut pieces = memory::with_capacity(last + 2)?;
    for (window, own) in knots.windows(8).zip(coefficients.windows(4)) {
        if window[3] < window[4] {
            pieces.push(expand(window, own, window[3]));
        }
    }
    let [end, value, slope, half_curvature, _] =
        expand(basis::window(knots, last, 4), &coefficients[last..], knots[last + 4]);
    pieces.push([end, value, slope, half_curvature, 0.0]);
    Ok(pieces)
}

/// The piece about either end of the window's interval. One triangle of de Boor's gives all four terms, since
/// each level's differences are those of the next derivative.
#[inline(always)]
fn expand(window: &[f64], coefficients: &[f64], origin: f64) -> Piece {
    let (mut values, mut slopes, mut bends) = ([0.0; 3], [0.0; 3], [0.0; 2]);
    let blend = |pair: &[f64], share: f64| (1.0 - share) * pair[0] + share * pair[1];
    for index in 0..3 {
        let (left, inverse_span) = (window[index + 1], 1.0 / (window[index + 4] - window[index + 1]));
        values[index] = blend(&coefficients[index..], (origin - left) * inverse_span);
        slopes[index] = (coefficients[index + 1] - coefficients[index]) * (3.0 * inverse_span);
    }
    for index in 0..2 {
        let (left, inverse_span) = (window[index + 2], 1.0 / (window[index + 4] - window[index + 2]));
        let share = (origin - left) * inverse_span;
        bends[index] = (slopes[index + 1] - slopes[index]) * inverse_span;
        (values[index], slopes[index]) = (blend(&values[index..], share), blend(&slopes[index..], share));
    }
    let width = window[4] - window[3];
    let share = if origin == window[3] { 0.0 } else { 1.0 };
    [origin, blend(&values, share), blend(&slopes, share), blend(&bends, share), (bends[1] - bends[0]) / (3.0 * width)]
}

/// A break belongs to the piece on its left, and parabolas continue the spline on both sides.
pub(crate) fn evaluate<S: Stored>(pieces: &[[S; 5]], points: &[S], out: &mut [f64]) {
    let mut index = 0;
    for (point, out) in points.iter().map(|point| point.get()).zip(out) {
        if point <= pieces[index][0].get() || pieces.get(index + 1).is_some_and(|next| point > next[0].get()) {
            index = pieces[1..].partition_point(|piece| piece[0].get() < point);
        }
        let [origin, a, b, c, d] = pieces[index].map(S::get);
        *out = horner(&[a, b, c, if point < origin { 0.0 } else { d }], point - origin);
    }
}

/// The isolated zeros of the slope. Those closer together than Nielsen's tau become their mean.
pub(crate) fn stationary_points(pieces: &[Piece]) -> Result<Vec<f64>> {
    if let Some(index) = pieces.windows(2).position(|pair| pair[1][0] <= pair[0][0]) {
        return Err(Error::value(
            ("pieces", 5 * (index + 1)),
            pieces[index + 1][0],
            "is not above the break before it",
        ));
    }
    let span = pieces[pieces.len() - 1][0] - pieces[0][0];
    let shortest = pieces.windows(2).map(|pair| pair[1][0] - pair[0][0]).fold(f64::INFINITY, f64::min);
    let tau = (TAU_OF_SPAN * span).max(TAU_OF_SHORTEST_PIECE * shortest);

    let mut zeros = Vec::new();
    for pair in pieces.windows(2) {
        // Each piece on its own, as the slope may jump at a break.
        let mut tracker = Tracker::new(1, 0.0, span, |zero| match zero.shape {
            Shape::Point(x) => memory::push(&mut zeros, x),
            _ => Ok(()),
        });
        tracker.piece(
            Polynomial { origin: pair[0][0], scale: 1.0, coefficients: &pair[0][1..] },
            (pair[0][0], pair[1][0]),
            false,
        )?;
        tracker.finish()?;
    }
    let mut merged = memory::with_capacity(zeros.len())?;
    let mean = |close: &[f64]| close[0] + close.iter().map(|zero| zero - close[0]).sum::<f64>() / close.len() as f64;
    merged.extend(zeros.chunk_by(|a, b| b - a < tau).map(mean));
    Ok(merged)
}
