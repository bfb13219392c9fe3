//! Definite integrals of a spline.

use super::{Outside, View, basis, knots, local};
use crate::error::{Result, representable};

/// Over more pieces than this, adding the areas of whole B-splines is quicker.
const MANY_PIECES: usize = 16;

/// So many terms are added plainly, in sums that do not wait for one another, before each compensated step.
const PLAIN_TERMS: usize = 64;
const PARTIAL_SUMS: usize = 4;

/// Kahan's summation: a spline can have millions of pieces.
#[derive(Default)]
pub(super) struct Compensated {
    pub total: f64,
    lost: f64,
}

impl Compensated {
    #[inline(always)]
    pub(super) fn add(&mut self, term: f64) {
        let (term, before) = (term - self.lost, self.total);
        self.total = before + term;
        self.lost = (self.total - before) - term;
    }
}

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
        let (table, (lower, upper)) = (&self.table, self.table.domain());
        let (first, last) = (table.locate(from), table.locate(to));
        if last > first + MANY_PIECES {
            let before = if from < lower { self.signed_area(from, lower) } else { 0.0 };
            let after = if to > upper { self.signed_area(upper, to) } else { 0.0 };
            return before + self.area_of_b_splines(from.max(lower), to.min(upper)) + after;
        }
        let (mut start, mut total) = (from, 0.0);
        for piece in first..=last {
            let end = if piece == last { to } else { table.bounds(piece).1 };
            total += table.polynomial(piece).integral(start, end);
            start = end;
        }
        total
    }

    /// Between two points of the spline's interval, in order.
    fn area_of_b_splines(&self, from: f64, to: f64) -> f64 {
        let order = self.knots.len() - self.coefficients.len();
        let [first, last] = [from, to].map(|x| knots::first_active(self.knots, order, x));
        let up_to = |first: usize, x: f64| {
            local::integral_up_to(basis::window(self.knots, first, order), &self.coefficients[first..][..order], x)
        };
        let mut sum = Compensated { total: up_to(last, to) - up_to(first, from), lost: 0.0 };
        let (mut areas, share) = ([0.0; PLAIN_TERMS], 1.0 / order as f64);
        for start in (first..last).step_by(PLAIN_TERMS) {
            let own = &self.coefficients[start..last.min(start + PLAIN_TERMS)];
            let supports = self.knots[start..].iter().zip(&self.knots[start + order..]);
            for ((area, coefficient), (left, right)) in areas.iter_mut().zip(own).zip(supports) {
                *area = coefficient * ((right - left) * share);
            }
            areas[own.len()..].fill(0.0);
            let mut sums = [0.0; PARTIAL_SUMS];
            for group in areas.as_chunks::<PARTIAL_SUMS>().0 {
                sums.iter_mut().zip(group).for_each(|(sum, area)| *sum += area);
            }
            sum.add(sums.iter().sum());
        }
        sum.total
    }
}
