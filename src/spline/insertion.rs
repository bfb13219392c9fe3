//! Boehm's insertion of a knot, which changes the coefficients but not the spline.

use crate::error::Result;
use crate::memory::{self, Stored};

/// The knots and coefficients with `x` inserted in the interval whose first B-spline is number `first`.
/// A periodic spline has at least `degree` interior knots on one side of that.
pub(crate) fn insert<S: Stored>(
    knots: &[S],
    coefficients: &[S],
    (first, x): (usize, f64),
    is_periodic: bool,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let degree = knots.len() - coefficients.len() - 1;
    let place = first + degree + 1;
    let mut new_knots = memory::with_capacity(knots.len() + 1)?;
    new_knots.extend(
        knots[..place].iter().map(|knot| knot.get()).chain([x]).chain(knots[place..].iter().map(|knot| knot.get())),
    );
    let blend = |index: usize| {
        let share = (x - knots[index].get()) / (knots[index + degree].get() - knots[index].get());
        share * coefficients[index].get() + (1.0 - share) * coefficients[index - 1].get()
    };
    let mut new = memory::with_capacity(coefficients.len() + 1)?;
    new.extend(coefficients[..=first].iter().map(|it| it.get()).chain((first + 1..place).map(blend)));
    new.extend(coefficients[place - 1..].iter().map(|it| it.get()));
    if is_periodic {
        // What changed near one end has its copy at the other.
        let (end, cycle) = (new.len(), new.len() - degree);
        let period = new_knots[end] - new_knots[degree];
        if place >= cycle {
            new.copy_within(cycle.., 0);
            (1..=degree).for_each(|step| new_knots[degree - step] = new_knots[end - step] - period);
        } else if place <= 2 * degree {
            new.copy_within(..degree, cycle);
            (1..=degree).for_each(|step| new_knots[end + step] = new_knots[degree + step] + period);
        }
    }
    Ok((new_knots, new))
}
