//! A spline's roots and extrema.

use super::zeros::{Shape, Tracker, Zero};
use super::{Outside, View};
use crate::error::{Result, finite};
use crate::memory;

/// A point where a spline turns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// Its position: the middle, if the spline is level for a stretch.
    pub x: f64,
    /// Whether it is a maximum rather than a minimum.
    pub is_maximum: bool,
}

impl View<'_> {
    pub(crate) fn roots(&self, level: f64) -> Result<Vec<f64>> {
        let mut roots = Vec::new();
        self.track(0, finite("level", level)?, |zero| match zero.shape {
            Shape::Point(x) => memory::push(&mut roots, x),
            Shape::Stretch(from, to) => memory::push(&mut roots, from).and_then(|()| memory::push(&mut roots, to)),
            Shape::Jump(_) => Ok(()),
        })?;
        // Both ends of a period are the same point.
        let (lower, upper) = self.table.domain();
        let at_seam = |first: f64, last: f64| (first - lower) + (upper - last) <= 1e-12 * (upper - lower);
        if self.outside == Outside::Periodic && matches!(roots[..], [first, .., last] if at_seam(first, last)) {
            roots.pop();
        }
        Ok(roots)
    }

    pub(crate) fn extrema(&self) -> Result<Vec<Extremum>> {
        let mut extrema = Vec::new();
        let (first_sign, last_sign) = self.track(1, 0.0, |zero| {
            let x = match zero.shape {
                Shape::Point(x) | Shape::Jump(x) => x,
                Shape::Stretch(from, to) => from.midpoint(to),
            };
            if zero.before * zero.after < 0 {
                memory::push(&mut extrema, Extremum { x, is_maximum: zero.before > 0 })
            } else {
                Ok(())
            }
        })?;
        if self.outside == Outside::Periodic && first_sign != last_sign {
            memory::push(&mut extrema, Extremum { x: self.table.domain().0, is_maximum: last_sign > 0 })?;
            extrema.rotate_right(1);
        }
        Ok(extrema)
    }

    fn track(&self, derivative: usize, level: f64, report: impl FnMut(Zero) -> Result<()>) -> Result<(i8, i8)> {
        let (table, (lower, upper)) = (&self.table, self.table.domain());
        let mut tracker = Tracker::new(derivative, level, upper - lower, report);
        let mut knots = self.knots.chunk_by(|a, b| a == b).skip_while(|equal| equal[0] < lower).peekable();
        for piece in 1..=table.inner_pieces() {
            let multiplicity = knots.next_if(|equal| equal[0] == table.bounds(piece).0).map_or(0, <[f64]>::len);
            let joined = piece > 1 && multiplicity + derivative < table.order;
            tracker.piece(table.polynomial(piece), table.bounds(piece), joined)?;
        }
        tracker.finish()
    }
}
