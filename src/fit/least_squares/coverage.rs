//! The Schoenberg-Whitney condition: each B-spline needs a point of its own within its support.

use super::constraints::Elimination;
use crate::column::Column;
use crate::error::{Cause, Result};
use crate::fit::points::{Partition, Side};

/// Decides from the positions alone. End conditions stand in for the outermost points.
pub(super) fn check(partition: &Partition, x: Column, side: Side, elimination: &Elimination) -> Result<()> {
    let Partition { knots, order, .. } = partition;
    let (count, lower, upper) = (partition.coefficient_count(), knots[0], knots[knots.len() - 1]);
    let [left_is_fixed, right_is_fixed] = elimination.fixed_values();
    let needy = elimination.at_ends[0]..count.saturating_sub(elimination.at_ends[1]);
    let (mut next, mut taken, mut crowded_from) = (0, f64::NEG_INFINITY, lower);
    for index in needy.clone() {
        let (from, to) = (knots[index], knots[index + order]);
        let includes_from = if from == lower {
            index == needy.start && !left_is_fixed
        } else {
            side == Side::Right && from == knots[index + order - 1]
        };
        let includes_to = if to == upper {
            index + 1 == needy.end && !right_is_fixed
        } else {
            side == Side::Left && to == knots[index + 1]
        };
        if taken <= from {
            crowded_from = from;
        }
        next = x.seek(next.max(partition.starts[(index + 1).saturating_sub(*order)]), |x| {
            x <= taken || x < from || (x == from && !includes_from)
        });
        taken = if next < x.len() { x.at(next) } else { f64::INFINITY };
        if taken > to || (taken == to && !includes_to) {
            return Err(Cause::EmptyStretch { from: crowded_from, to }.into());
        }
    }
    Ok(())
}
