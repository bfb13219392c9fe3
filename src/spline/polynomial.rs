//! One piece of a spline, in powers of a local variable.

/// The sum of `coefficients[j] * ((x - origin) * scale)^j`.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial<'a> {
    pub origin: f64,
    pub scale: f64,
    pub coefficients: &'a [f64],
}

/// The factor that `derivative` differentiations put on the term of degree `power`.
#[inline(always)]
pub(crate) fn falling_factorial(power: usize, derivative: usize) -> f64 {
    (0..derivative).map(|step| power as f64 - step as f64).product()
}

#[inline(always)]
pub(crate) fn horner(coefficients: &[f64], at: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * at + coefficient)
}

/// Rewrites the coefficients of the powers for the origin `at`.
#[inline(always)]
pub(crate) fn recentre(coefficients: &mut [f64], at: f64) {
    for done in 1..coefficients.len() {
        for power in (done..coefficients.len()).rev() {
            coefficients[power - 1] += at * coefficients[power];
        }
    }
}

impl<'a> Polynomial<'a> {
    /// From its origin, its scale and its coefficients.
    #[inline(always)]
    pub(crate) fn of_row(row: &'a [f64]) -> Self {
        Self { origin: row[0], scale: row[1], coefficients: &row[2..] }
    }

    /// The origin and unit that map an interval to [-1, 1]. Powers about the middle are well
    /// conditioned at any degree, and a unit of the piece's own keeps them from overflowing.
    #[inline(always)]
    pub(crate) fn frame(left: f64, right: f64) -> (f64, f64) {
        let half = 0.5 * right - 0.5 * left;
        (left + half, if half > f64::MIN_POSITIVE { half } else { f64::MIN_POSITIVE })
    }

    #[inline(always)]
    pub(crate) fn local(&self, x: f64) -> f64 {
        (x - self.origin) * self.scale
    }

    /// A derivative below the order.
    #[inline(always)]
    pub(crate) fn derivative_at(&self, derivative: usize, x: f64) -> f64 {
        let (local, last) = (self.local(x), self.coefficients.len() - 1);
        let mut sum = self.coefficients[last] * falling_factorial(last, derivative);
        for power in (derivative..last).rev() {
            sum = sum * local + self.coefficients[power] * falling_factorial(power, derivative);
        }
        for _ in 0..derivative {
            sum *= self.scale;
        }
        sum
    }

    /// Keeps its relative accuracy however close the limits are.
    #[inline(always)]
    pub(crate) fn integral(&self, from: f64, to: f64) -> f64 {
        let (start, end) = (self.local(from), self.local(to));
        // Horner's rule for the antiderivative at `start`, and for its divided difference.
        let (mut at_start, mut mean) = (0.0, 0.0);
        for (power, coefficient) in self.coefficients.iter().enumerate().rev() {
            at_start = at_start * start + coefficient / (power + 1) as f64;
            mean = mean * end + at_start;
        }
        mean * (to - from)
    }
}
