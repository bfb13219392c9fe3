//! The least-squares spline on one set of knots: by the normal equations where a condition number
//! shows them to be accurate, and otherwise by an orthogonal factorisation.

use super::Problem;
use crate::error::Result;
use crate::fit::least_squares::normal::NormalEquations;
use crate::fit::least_squares::{orthogonal, residual};
use crate::fit::points::Partition;
use crate::linalg::{Band, Factor};
use crate::memory;

/// Leaves the coefficients about ten digits.
const WORST_CONDITION: f64 = 1e6;

/// The residual at `c` is `(U c - targets)' D (U c - targets) + residual`. All is in scaled units.
pub(super) struct Unpenalised {
    pub factor: Factor,
    pub targets: Vec<f64>,
    pub coefficients: Vec<f64>,
    /// Only roughly right if it is clearly above the target.
    pub residual: f64,
    /// If the normal equations were used: their matrix, and its condition with a unit diagonal.
    pub normal: Option<(Band, f64)>,
}

impl Unpenalised {
    /// A residual up to `target` is accurate relative to `scale`.
    pub(super) fn new(problem: &Problem, partition: &Partition, target: f64, scale: f64) -> Result<Self> {
        if let Some(fit) = Self::by_normal_equations(problem, partition, target, scale)? {
            return Ok(fit);
        }
        let qr = orthogonal::factorise(partition, problem.x, &problem.weights, &[problem.y])?;
        let coefficients = qr.solution(0)?;
        Ok(Self { factor: qr.factor, targets: qr.targets, coefficients, residual: qr.residuals[0], normal: None })
    }

    fn by_normal_equations(problem: &Problem, partition: &Partition, target: f64, scale: f64) -> Result<Option<Self>> {
        let Problem { x, weights, y, .. } = problem;
        let Some(NormalEquations { matrix, side: mut targets, sum_of_squares }) =
            NormalEquations::new(partition, *x, weights, y)?
        else {
            return Ok(None);
        };
        let Ok(factor) = Factor::cholesky(matrix.try_clone()?) else { return Ok(None) };
        let condition = condition(&matrix, &factor)?;
        // What the errors in the coefficients add to the residual must vanish beside the target.
        let added_residual = f64::EPSILON * f64::EPSILON * condition * sum_of_squares;
        if !(condition < WORST_CONDITION && added_residual < 1e-12 * scale) {
            return Ok(None);
        }

        let mut residual = sum_of_squares - factor.forward(&mut targets);
        let mut coefficients = memory::copy(&targets)?;
        factor.backward(&mut coefficients);
        let size: f64 = coefficients.iter().enumerate().map(|(index, c)| matrix.row(index)[0] * c * c).sum();
        let cancellation = 4.0 * f64::EPSILON * (x.len() as f64).sqrt() * (sum_of_squares + size);
        if residual - 100.0 * cancellation < 1.02 * target && cancellation > 1e-10 * residual {
            residual = residual::measure(partition, *x, weights, y, &coefficients);
        }
        Ok(Some(Self { factor, targets, coefficients, residual, normal: Some((matrix, condition)) }))
    }
}

/// The infinity norm of the inverse, after scaling to a unit diagonal. The matrix is totally
/// positive, so its inverse has a chequerboard of signs, and one solve gives that norm exactly.
fn condition(matrix: &Band, factor: &Factor) -> Result<f64> {
    let scale = |index: usize| matrix.row(index)[0].sqrt();
    let mut probe =
        memory::collect((0..matrix.size()).map(|index| if index % 2 == 0 { scale(index) } else { -scale(index) }))?;
    factor.solve(&mut probe);
    let squares = probe.iter().enumerate().map(|(index, value)| matrix.row(index)[0] * value * value);
    Ok(squares.fold(0.0, |largest, square| if square <= largest { largest } else { square.min(f64::MAX) }).sqrt())
}
