//! What a standard error is asked for, once the spline's extension has been taken into account.

/// A derivative `lever` beyond `x`, which lies in the interval, by Taylor's series up to `highest`.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub x: f64,
    /// -1 for the integral from the start of the interval.
    pub derivative: i32,
    pub lever: f64,
    pub highest: i32,
}

impl Query {
    /// Each derivative at `x` that takes part, up to `highest`, and its factor. Both are for `x / unit`.
    pub(super) fn terms(self, highest: i32, unit: f64) -> impl Iterator<Item = (usize, f64)> {
        let last = if self.lever == 0.0 { highest.min(self.derivative) } else { highest };
        let factors = (1..).scan(1.0, move |factor, power| {
            Some(std::mem::replace(factor, *factor * self.lever / unit / f64::from(power)))
        });
        (self.derivative..=last)
            .zip(factors)
            .filter_map(|(derivative, factor)| Some((derivative.try_into().ok()?, factor)))
    }

    /// Whether the curve is taken to go on changing where the query lies.
    pub(super) fn extrapolates(self) -> bool {
        self.lever != 0.0 && self.highest > 0
    }
}

/// An integral, as the sum of three from the start of the interval, each with its factor.
pub(super) type Cuts = [(Query, f64); 3];

/// A variance for `x / unit`, where the noise of the reference point has variance 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Variance {
    pub value: f64,
    pub unit: f64,
}
