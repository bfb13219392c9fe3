//! Definite integrals of a spline.

use super::{Outside, View};
use crate::error::{Result, representable};

impl View<'_> {
    pub(crate) fn integral(&self, from: f64, to: f64) -> Result<f64> {
        self.admit("from", from)?;
        self.admit("to", to)?;
        let area = if self.outside == Outside::Periodic {
            let ((from, periods_before), (to, periods_after)) = (self.wrap(from), self.wrap(to));
            let (lower, upper) = self.table.domain();
            let periods = periods_after - periods_before;
            self.signed_area(from, to) + if periods == 0.0 { 0.0 } else { periods * self.signed_area(lower, upper) }
        } else {
            self.signed_area(from, to)
        };
        representable(&[area])?;
        Ok(area)
    }

    fn signed_area(&self, from: f64, to: f64) -> f64 {
        if to < from {
            return -self.signed_area(to, from);
        }
        let table = &self.table;
        let last = table.locate(to);
        let (mut start, mut total, mut lost) = (from, 0.0, 0.0);
        for piece in table.locate(from)..=last {
            let end = if piece == last { to } else { table.bounds(piece).1 };
            // Kahan's summation: a spline can have millions of pieces.
            let term = table.polynomial(piece).integral(start, end) - lost;
            let sum = total + term;
            (start, total, lost) = (end, sum, (sum - total) - term);
        }
        total
    }
}
