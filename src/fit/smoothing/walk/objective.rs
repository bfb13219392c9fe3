//! What a walk minimises.

use crate::fit::smoothing::bundle::estimate::Bounds;

/// Leaves nothing of a scaled residual in the risk, and keeps that finite.
const OVERWHELMING_VARIANCE: f64 = 1e200;

#[derive(Clone, Copy)]
pub(crate) enum Objective {
    CrossValidation,
    /// The unbiased estimate of the squared error, for this variance of the noise. If it is clipped at 0,
    /// the least of the penalties at which it is 0 is taken.
    Risk {
        variance: f64,
        is_clipped: bool,
    },
}

impl Objective {
    pub(crate) fn risk(deviation: f64, is_clipped: bool) -> Self {
        Self::Risk { variance: (deviation * deviation).min(OVERWHELMING_VARIANCE), is_clipped }
    }

    /// Not clipped, and up to a constant term or factor.
    pub(super) fn value(self, residual: f64, spare: f64) -> f64 {
        match self {
            Self::CrossValidation => residual / spare / spare,
            Self::Risk { variance, .. } => residual - 2.0 * variance * spare,
        }
    }

    /// A lower bound, for `side` 0, or an upper one, for 1, on a number with the sign of its rise over a doubling.
    pub(super) fn trend(self, bounds: &Bounds, side: usize) -> f64 {
        let (residual_rise, spare_rise) = (bounds.residual_rise[side], bounds.spare_rise[1 - side]);
        match self {
            Self::CrossValidation => {
                let growth = spare_rise / bounds.spare[side];
                residual_rise / bounds.residual[1 - side] - growth * (2.0 + growth)
            }
            Self::Risk { .. } => self.value(residual_rise, spare_rise),
        }
    }
}
