//! The least-squares spline on one set of knots: by the normal equations where a condition number
//! shows them to be accurate, and otherwise by an orthogonal factorisation.

use super::Layout;
use crate::error::Result;
use crate::fit::least_squares::conditioning::{CANCELLED_RESIDUAL, cancellation, condition};
use crate::fit::least_squares::normal::NormalEquations;
use crate::linalg::{Band, Factor, Qr};
use crate::memory;
use std::borrow::Cow;

/// Leaves the coefficients about ten digits.
const WORST_CONDITION: f64 = 1e6;

/// What the errors in the coefficients may add to a residual, relative to it.
const ADDED_RESIDUAL: f64 = 1e-12;

/// The residual at `c` is `(U c - targets)' D (U c - targets) + residual`, summed over the columns,
/// which lie end to end. All is in scaled units.
pub(crate) struct Unpenalised {
    pub layout: Layout,
    pub columns: usize,
    pub factor: Factor,
    pub targets: Vec<f64>,
    pub unknowns: Vec<f64>,
    pub residual: f64,
    /// A bound on the residual's error, if it is a difference of sums of squares.
    pub cancellation: f64,
    /// If the normal equations were used: their matrix, and its condition with a unit diagonal.
    pub(super) normal: Option<(Band, f64)>,
}

impl Unpenalised {
    pub(crate) fn from_reduction(layout: Layout, qr: Qr) -> Result<Self> {
        let qr = layout.fold_reduction(qr)?;
        let (columns, targets, unknowns) = (qr.residuals.len(), qr.targets_by_side()?, qr.solutions()?);
        let residual = qr.residuals.iter().sum();
        Ok(Self { layout, columns, factor: qr.factor, targets, unknowns, residual, cancellation: 0.0, normal: None })
    }

    /// None unless the result suits a residual as small as `scale`.
    pub(crate) fn from_equations(
        layout: Layout,
        equations: NormalEquations,
        points: usize,
        scale: f64,
    ) -> Result<Option<Self>> {
        let (columns, size) = (equations.sides.len() / equations.matrix.size(), layout.size());
        let NormalEquations { matrix, sides: mut targets, sum_of_squares } = layout.fold_equations(equations)?;
        let Ok(factor) = Factor::cholesky(matrix.try_clone()?) else { return Ok(None) };
        let diagonal = matrix.diagonal()?;
        let condition = condition(&diagonal, &factor, |index| layout.alternating_sign(index))?;
        let added_residual = f64::EPSILON * f64::EPSILON * condition * sum_of_squares;
        if !(condition < WORST_CONDITION && added_residual < ADDED_RESIDUAL * scale) {
            return Ok(None);
        }

        let explained: f64 = targets.chunks_mut(size.max(1)).map(|column| factor.forward(column)).sum();
        let mut unknowns = memory::copy(&targets)?;
        unknowns.chunks_mut(size.max(1)).for_each(|column| factor.backward(column));
        let (residual, cancellation) =
            (sum_of_squares - explained, cancellation(&diagonal, &unknowns, sum_of_squares, points));
        let normal = Some((matrix, condition));
        Ok(Some(Self { layout, columns, factor, targets, unknowns, residual, cancellation, normal }))
    }

    /// Whether the residual may be about as low as `target`.
    pub(crate) fn may_reach(&self, target: f64) -> bool {
        self.residual - 100.0 * self.cancellation < 1.02 * target
    }

    /// Whether it may, and must be measured against the data to have ten digits.
    pub(crate) fn needs_measuring(&self, target: f64) -> bool {
        self.may_reach(target) && self.cancellation > CANCELLED_RESIDUAL * self.residual
    }

    /// None unless the normal equations were used.
    pub(crate) fn condition(&self) -> Option<f64> {
        self.normal.as_ref().map(|normal| normal.1)
    }

    pub(crate) fn coefficients(&self) -> Result<Vec<f64>> {
        self.layout.coefficients(&self.unknowns, self.columns)
    }

    /// The same, without a copy where they are the unknowns.
    pub(crate) fn borrowed_coefficients(&self) -> Result<Cow<'_, [f64]>> {
        if self.layout.is_plain() { Ok(Cow::Borrowed(&self.unknowns)) } else { self.coefficients().map(Cow::Owned) }
    }
}
