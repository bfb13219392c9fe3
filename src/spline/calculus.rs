//! A spline's derivatives and antiderivatives, as splines.

use super::integrate::Compensated;
use super::polynomial::recentre;
use super::{Outside, Parts, Spline, View, basis, knots, local};
use crate::error::{Error, Result};
use crate::memory;
use crate::order::{ANY_ORDER, MAX_DEGREE};

/// A mean over the period that is smaller than this, relative to the largest coefficient, is a rounded 0.
const ZERO_MEAN: f64 = 1e-12;

/// Knots and coefficients, and what they do beyond their interval.
struct Form {
    knots: Vec<f64>,
    coefficients: Vec<f64>,
    outside: Outside,
}

impl Form {
    fn order(&self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    fn value(&self, x: f64) -> f64 {
        let first = knots::first_active(&self.knots, self.order(), x);
        local::derivative(
            basis::window(&self.knots, first, self.order()),
            &self.coefficients[first..][..self.order()],
            0,
            x,
            1.0,
        )
    }

    fn differentiate(&mut self) {
        let degree = self.order() - 1;
        self.outside = match self.outside {
            Outside::Linear => Outside::Constant,
            Outside::Constant => Outside::Zero,
            same => same,
        };
        if degree == 0 {
            return self.coefficients.fill(0.0);
        }
        for index in 1..self.coefficients.len() {
            let (rise, span) = (
                self.coefficients[index] - self.coefficients[index - 1],
                self.knots[index + degree] - self.knots[index],
            );
            self.coefficients[index - 1] = if span > 0.0 { degree as f64 * (rise / span) } else { 0.0 };
        }
        self.coefficients.pop();
        self.knots.pop();
        self.knots.remove(0);
    }

    fn integral(&self) -> Result<Self> {
        let (order, last) = (self.order(), self.knots.len() - 1);
        let knots = memory::collect((0..last + 3).map(|index| self.knots[index.saturating_sub(1).min(last)]))?;
        let (mut coefficients, mut sum) = (memory::zeros(self.coefficients.len() + 1)?, Compensated::default());
        for (index, coefficient) in self.coefficients.iter().enumerate() {
            sum.add(coefficient * ((self.knots[index + order] - self.knots[index]) / order as f64));
            coefficients[index + 1] = sum.total;
        }
        let mut integral = Self { knots, coefficients, outside: self.outside };
        let (lower, upper) = (self.knots[order - 1], self.knots[self.coefficients.len()]);
        let at_lower = integral.value(lower);
        integral.coefficients.iter_mut().for_each(|coefficient| *coefficient -= at_lower);
        let size = self.coefficients.iter().fold(0.0, |size: f64, coefficient| size.max(coefficient.abs()));
        integral.outside = match self.outside {
            Outside::Zero => Outside::Constant,
            Outside::Constant => Outside::Linear,
            Outside::Polynomial => Outside::Polynomial,
            Outside::Linear if order <= 2 => Outside::Polynomial,
            Outside::Periodic if integral.value(upper).abs() <= ZERO_MEAN * size * (upper - lower) => Outside::Periodic,
            // No extension would give the true integral.
            Outside::Linear | Outside::Periodic | Outside::Error => Outside::Error,
        };
        Ok(integral)
    }
}

impl View<'_> {
    pub(crate) fn derivative(&self, times: i32) -> Result<Spline> {
        if times == 0 {
            return self.with_outside(self.outside);
        }
        let own_order = self.table.order as i32;
        if times < own_order - 1 - MAX_DEGREE as i32 {
            return Err(Error::count("order", times, "would raise the degree above the limit of 25"));
        }
        let times = times.min(own_order + 1);
        let mut form = Form {
            knots: memory::copy(self.knots)?,
            coefficients: memory::copy(self.coefficients)?,
            outside: self.outside,
        };
        (0..times).for_each(|_| form.differentiate());
        for _ in times..0 {
            form = form.integral()?;
        }
        let (order, Form { knots, coefficients, outside }) = (form.order(), &form);
        let mut factorials = [1.0; ANY_ORDER];
        (1..ANY_ORDER).for_each(|count| factorials[count] = factorials[count - 1] * count as f64);
        // The pieces come from our own, since differences of coefficients blur those between close knots.
        Parts::bare(knots, coefficients, *outside).assemble_with(|first, origin, unit, powers| {
            let own = self.table.polynomial(self.table.locate(origin));
            let mut terms = [0.0; ANY_ORDER];
            terms[..own.coefficients.len()].copy_from_slice(own.coefficients);
            if origin != own.origin {
                recentre(&mut terms[..own.coefficients.len()], own.local(origin));
            }
            let mut stretch = 1.0;
            for (power, out) in powers.iter_mut().enumerate() {
                *out = match usize::try_from(power as i32 + times) {
                    Ok(source) if source < own.coefficients.len() => {
                        let term = terms[source] * factorials[source] * stretch;
                        (0..times.abs())
                            .fold(term, |term, _| if times > 0 { term * own.scale } else { term / own.scale })
                    }
                    Ok(_) => 0.0,
                    Err(_) => local::derivative(
                        basis::window(knots, first, order),
                        &coefficients[first..][..order],
                        power,
                        origin,
                        unit,
                    ),
                } / factorials[power];
                stretch *= unit * own.scale;
            }
        })
    }
}
