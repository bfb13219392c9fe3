//! A polynomial on an interval, in Bernstein's basis, which is that of B-splines without interior knots.

/// Of degree 5 at most.
#[derive(Clone, Copy)]
pub(crate) struct Bezier {
    pub domain: (f64, f64),
    pub degree: usize,
    pub coefficients: [f64; 6],
}

impl Bezier {
    /// The one with these derivatives, from the value up, at its lower and upper end. The coefficients
    /// that they leave open are 0.
    pub(crate) fn with_ends(domain: (f64, f64), degree: usize, [lower, upper]: [&[f64]; 2]) -> Self {
        let (mut coefficients, width) = ([0.0; 6], domain.1 - domain.0);
        for (derivatives, step, is_upper) in [(lower, width, false), (upper, -width, true)] {
            // Derivative j of the polynomial has the coefficients (degree + 1 - j) (c[i + 1] - c[i]) / width.
            let mut column = [0.0; 6];
            column[..derivatives.len()].copy_from_slice(derivatives);
            for place in 0..derivatives.len() {
                coefficients[if is_upper { degree - place } else { place }] = column[0];
                for derivative in 0..derivatives.len() - place - 1 {
                    column[derivative] += step * column[derivative + 1] / (degree - derivative) as f64;
                }
            }
        }
        Self { domain, degree, coefficients }
    }

    /// Its blossom: the value if all arguments are the same, and the coefficient of a B-spline if they are
    /// that one's inner knots.
    pub(crate) fn blossom(&self, argument: impl Fn(usize) -> f64) -> f64 {
        let (mut work, (lower, upper)) = (self.coefficients, self.domain);
        for level in 0..self.degree {
            let share = (argument(level) - lower) / (upper - lower);
            (0..self.degree - level).for_each(|at| work[at] = (1.0 - share) * work[at] + share * work[at + 1]);
        }
        work[0]
    }
}
