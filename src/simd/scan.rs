//! The passes that validate data.

use super::{Kernel, Lanes, dispatch};
use crate::column::{BLOCK, Column, blocks};
use crate::error::{Result, finite};

/// The least and greatest element of a column.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub min: f64,
    pub max: f64,
}

impl Extent {
    /// Fails on the first element that is not finite.
    pub(crate) fn of(name: &'static str, column: Column) -> Result<Self> {
        let (extent, all_finite) = Scan::<false>(column).outcome();
        if !all_finite {
            for (index, value) in column.iter().enumerate() {
                finite((name, index), value)?;
            }
        }
        Ok(extent)
    }
}

/// The least difference between an element and the one before it. NaN if any is not finite.
pub(crate) fn least_step(column: Column) -> f64 {
    let (steps, all_finite) = Scan::<true>(column).outcome();
    if all_finite { steps.min } else { f64::NAN }
}

/// Scans the elements, or with `STEPS` their differences.
struct Scan<'a, const STEPS: bool>(Column<'a>);

impl<const STEPS: bool> Scan<'_, STEPS> {
    #[inline]
    fn outcome(self) -> (Extent, bool) {
        /// Fewer elements do not repay a kernel's buffer.
        const FEW: usize = 32;
        if self.0.len() >= FEW {
            return dispatch(self);
        }
        let (mut min, mut max, mut poison) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
        for index in usize::from(STEPS)..self.0.len() {
            let value = if STEPS { self.0.at(index) - self.0.at(index - 1) } else { self.0.at(index) };
            (min, max) = (if value < min { value } else { min }, if value > max { value } else { max });
            poison += value * 0.0;
        }
        (Extent { min, max }, poison == 0.0)
    }
}

impl<const STEPS: bool> Kernel for Scan<'_, STEPS> {
    type Output = (Extent, bool);

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let lag = usize::from(STEPS);
        let mut buffer = [0.0; BLOCK + 1];
        let mut extent = Extent { min: f64::INFINITY, max: f64::NEG_INFINITY };
        let mut mins = [zero.constant(extent.min); 4];
        let mut maxes = [zero.constant(extent.max); 4];
        // Zero times a value is NaN exactly when the value is not finite.
        let (mut poisons, mut poison) = ([zero; 4], 0.0);
        for range in blocks(0..self.0.len().saturating_sub(lag)) {
            let values = self.0.block(range.start..range.end + lag, &mut buffer);
            let current = values[lag..].chunks_exact(4 * L::LEN);
            let tail = values.len() - current.remainder().len();
            for (current, previous) in current.zip(values.chunks_exact(4 * L::LEN)) {
                for part in 0..4 {
                    let mut value = zero.load(&current[part * L::LEN..]);
                    if STEPS {
                        value = value - zero.load(&previous[part * L::LEN..]);
                    } else {
                        maxes[part] = maxes[part].max(value);
                    }
                    mins[part] = mins[part].min(value);
                    poisons[part] = value.times_plus(zero, poisons[part]);
                }
            }
            for index in tail..values.len() {
                let value = if STEPS { values[index] - values[index - 1] } else { values[index] };
                extent = Extent { min: extent.min.min(value), max: extent.max.max(value) };
                poison += value * 0.0;
            }
        }
        let min = mins[0].min(mins[1]).min(mins[2].min(mins[3]));
        let max = maxes[0].max(maxes[1]).max(maxes[2].max(maxes[3]));
        poison += (poisons[0] + poisons[1] + poisons[2] + poisons[3]).sum();
        for lane in 0..L::LEN {
            extent = Extent { min: extent.min.min(min.lanes()[lane]), max: extent.max.max(max.lanes()[lane]) };
        }
        (extent, poison == 0.0)
    }
}
