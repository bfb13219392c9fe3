//! Dierckx's knots: on data points, at even steps through the data, and symmetric about its middle.

use super::Rules;
use crate::column::Column;
use crate::error::{Result, representable};
use crate::fit::points::Partition;
use crate::memory;

/// The knot counts to try: `3k + 1`, then that plus 3, 5, 8, 13 ..., up to one B-spline per point.
pub(super) fn knot_counts(degree: usize, points: usize) -> impl Iterator<Item = usize> {
    let most = points + degree + 1;
    let extras = std::iter::successors(Some((3usize, 5usize)), |&(last, next)| Some((next, last.saturating_add(next))));
    let counts = std::iter::once(0).chain(extras.map(|(extra, _)| extra)).map(move |extra| 3 * degree + 1 + extra);
    counts.take_while(move |&count| count < most).chain([most])
}

pub(super) fn place(
    x: Column,
    (lower, upper): (f64, f64),
    order: usize,
    count: usize,
    rules: &Rules,
) -> Result<Partition> {
    let round = rules.precision.round;
    let (last_point, intervals) = (x.len() - 1, count + 1 - 2 * order);
    // The gaps between points that are left over go to the outermost intervals, one each.
    let (gaps_each, left_over) = (last_point / intervals, last_point % intervals);
    let from_end = |knot: usize| knot * gaps_each + knot.min(left_over / 2);

    let mut knots = memory::zeros(count)?;
    let mut starts = memory::filled(x.len(), intervals + 1)?;
    (starts[0], knots[order - 1], knots[count - order]) = (0, lower, upper);
    for knot in 1..intervals {
        let below = if 2 * knot <= intervals { from_end(knot) } else { last_point - from_end(intervals - knot) };
        // An odd gap left over lies in the very middle, and a knot there halves it.
        let halves_gap = 2 * knot == intervals && left_over % 2 == 1;
        starts[knot] = below + usize::from(halves_gap);
        knots[order - 1 + knot] = if halves_gap { round(x.at(below).midpoint(x.at(below + 1))) } else { x.at(below) };
    }
    let (first_step, last_step) =
        if rules.as_published { (knots[order] - lower, upper - knots[count - order - 1]) } else { (0.0, 0.0) };
    let (mut before, mut after) = (lower, upper);
    for outer in 1..order {
        (before, after) = (before - first_step, after + last_step);
        (knots[order - 1 - outer], knots[count - order + outer]) = (round(before), round(after));
    }
    representable(&[knots[count - 1] - knots[0]])?;
    Ok(Partition { knots, order, starts })
}
