//! Whether a residual is on target, as far as the precision of the result can express it.

use super::Problem;
use crate::error::Result;
use crate::fit::least_squares::residual;
use crate::fit::points::{Ordinates, Partition, Scaling};
use crate::memory;

impl Problem<'_> {
    pub(super) fn is_near(&self, residual: f64, target: f64) -> bool {
        (residual - target).abs() < self.rules.tolerance * target
    }

    /// For a target so small that rounding errors in the iteration itself exceed the tolerance.
    pub(super) fn is_as_near_as_can_be(&self, residual: f64, target: f64) -> bool {
        (residual.sqrt() - target.sqrt()).abs()
            <= 4.0 * f64::EPSILON * (self.x.len() as f64 * self.weights.extent.min).sqrt()
    }

    /// A bound on the weighted norm of a change in the curve by `precision` times `size` and the offset.
    fn disturbance(&self, precision: f64, size: f64) -> f64 {
        let offset = self.y.scaling.offset.abs() * self.y.scaling.factor;
        (precision * size + self.rules.precision.epsilon * offset) * (self.x.len() as f64).sqrt()
    }

    /// Whether an error of so many units in the output's last place explains a residual that is off target.
    pub(super) fn is_rounding(&self, residual: f64, target: f64, units: f64) -> bool {
        (residual.sqrt() - target.sqrt()).abs() <= self.disturbance(units * self.rules.precision.epsilon, 1.0)
    }

    /// The residual once the coefficients are rounded for storage. The data are read only if that
    /// could take it off target. Infinite if they are so large that evaluation is mostly rounding error.
    pub(super) fn stored_residual(
        &self,
        partition: &Partition,
        coefficients: &[f64],
        computed: f64,
        target: f64,
    ) -> Result<f64> {
        let size = coefficients.iter().fold(1.0, |size: f64, c| size.max(c.abs()));
        let error = self.disturbance(self.rules.precision.epsilon.max(1e-11), size);
        if [-error, error].iter().all(|error| self.is_near((computed.sqrt() + error).max(0.0).powi(2), target)) {
            return Ok(computed);
        }
        let stored = self.rules.precision.stored(&self.y, coefficients)?;
        if size > 1e6 {
            let errors = memory::collect(stored.iter().map(|c| c.abs() * f64::EPSILON))?;
            let zero = Ordinates { scaling: Scaling { factor: 0.0, ..self.y.scaling }, ..self.y };
            if residual::measure(partition, self.x, &self.weights, &zero, &errors) > 1e-2 * target {
                return Ok(f64::INFINITY);
            }
        }
        Ok(residual::measure(partition, self.x, &self.weights, &self.y, &stored))
    }
}
