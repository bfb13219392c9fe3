//! Periodic splines: their knots repeat beyond the period, and so do their coefficients.

use crate::column::Column;
use crate::error::{Cause, Result};
use crate::fit::points::Partition;
use crate::spline::knots;

impl Partition {
    pub(crate) fn make_periodic(&mut self) {
        knots::make_periodic(&mut self.knots, self.order);
    }
}

/// The unknown of coefficient `index`. They are numbered alternately from both ends of the cycle,
/// which makes neighbours across the seam near neighbours, and the equations a band twice as wide.
#[inline(always)]
pub(crate) fn unknown(index: usize, cycle: usize) -> usize {
    let index = if index < cycle { index } else { index % cycle };
    (2 * index).min(2 * (cycle - 1 - index) + 1)
}

/// Each B-spline needs a point of its own within its support, twice around the cycle.
pub(crate) fn check_coverage(partition: &Partition, x: Column) -> Result<()> {
    let (Partition { knots, order, .. }, cycle) = (partition, partition.coefficient_count() + 1 - partition.order);
    let (lower, upper) = (knots[order - 1], knots[order - 1 + cycle]);
    // A position is a number of periods, and a point within one.
    let knot = |index: usize| (index / cycle, knots[order - 1 + index % cycle]);
    let (mut taken, mut crowded_from, mut next) = ((0, f64::NEG_INFINITY), lower, 0);
    for index in 0..2 * cycle {
        let (from, to) = (knot(index), knot(index + order));
        if taken < from {
            crowded_from = from.1;
        }
        let includes_from = taken < from && from == knot(index + order - 1);
        let (lap, after) = if taken < from { from } else { taken };
        next = x.seek(next, |x| x < after || (x == after && !includes_from));
        taken = if next < x.len() { (lap, x.at(next)) } else { (lap + 1, x.at(0)) };
        if taken >= to {
            let to = if to.1 > crowded_from { to.1 } else { to.1 + (upper - lower) };
            return Err(Cause::EmptyStretch { from: crowded_from, to }.into());
        }
    }
    Ok(())
}
