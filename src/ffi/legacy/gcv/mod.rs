//! The family of the library `knotwork-gcv`: Woltring's GCVSPL and SPLDER, and Hutchinson's CUBGCV.

pub(super) mod cubgcv;
pub(super) mod gcvspl;
pub(super) mod splder;

use crate::column::Column;
use crate::error::{Error, Result};
use crate::simd::Extent;

/// Requires every element to be finite and positive.
fn positive_extent(name: &'static str, values: &[f64]) -> Result<Extent> {
    let extent = Extent::of(name, Column::Double(values))?;
    if extent.min > 0.0 {
        return Ok(extent);
    }
    let index = values.iter().position(|&value| value <= 0.0).unwrap_or(0);
    Err(Error::value((name, index), values[index], "is not positive"))
}
