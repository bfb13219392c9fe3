//! Sorted data as the B-spline fits read it, scaled so that sums of squares cannot overflow.

use crate::column::{BLOCK, Column};
use crate::error::Result;
use crate::memory;
use crate::simd::{Extent, Lanes};
use std::ops::Range;

/// The power of two that brings `magnitude` into [1/2, 1), as far as the exponent range allows.
fn normaliser(magnitude: f64) -> f64 {
    if magnitude == 0.0 {
        return 1.0;
    }
    let biased_exponent = (magnitude.to_bits() >> 52).clamp(23, 2023);
    f64::from_bits((2045 - biased_exponent) << 52)
}

/// Maps the values of y into about [-1, 1].
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    pub offset: f64,
    pub factor: f64,
}

impl Scaling {
    pub(crate) const NONE: Self = Self { offset: 0.0, factor: 1.0 };

    /// The offset is the value nearest zero. Unlike the mean, it makes no value larger, so small
    /// ones keep their digits.
    pub(crate) fn new(extent: Extent) -> Self {
        Self { offset: Self::offset(extent), factor: normaliser(Self::reach(extent)) }
    }

    /// For one of several columns whose residuals are added, and so share the factor of the widest.
    pub(crate) fn shared(own: Extent, all: &[Extent]) -> Self {
        Self { factor: normaliser(all.iter().map(|&extent| Self::reach(extent)).fold(0.0, f64::max)), ..Self::new(own) }
    }

    fn offset(extent: Extent) -> f64 {
        0f64.max(extent.min).min(extent.max)
    }

    fn reach(extent: Extent) -> f64 {
        (extent.max - Self::offset(extent)).max(Self::offset(extent) - extent.min)
    }

    #[inline(always)]
    pub(crate) fn apply(self, value: f64) -> f64 {
        (value - self.offset) * self.factor
    }

    #[inline(always)]
    pub(crate) fn undo(self, value: f64) -> f64 {
        value * (1.0 / self.factor) + self.offset
    }
}

/// One column of y.
#[derive(Clone, Copy)]
pub(crate) struct Ordinates<'a> {
    pub values: Column<'a>,
    pub scaling: Scaling,
}

impl<'a> Ordinates<'a> {
    /// Fails on a value that is not finite.
    pub(crate) fn new(values: Column<'a>) -> Result<Self> {
        Ok(Self { values, scaling: Scaling::new(Extent::of("y", values)?) })
    }

    /// Scaled values from the start of `values`, and zeros past their end.
    #[inline(always)]
    pub(crate) fn load<L: Lanes>(&self, zero: L, values: &[f64]) -> L {
        zero.load_padded(values, self.scaling.offset).shifted(-self.scaling.offset).scaled(self.scaling.factor)
    }
}

static ONES: [f64; BLOCK] = [1.0; BLOCK];

/// Positive weights. None stands for all ones.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    values: Option<Column<'a>>,
    /// Brings the largest weight to at most 1.
    pub factor: f64,
    /// The largest and the smallest, after scaling.
    pub extent: Extent,
    /// Whether they multiply the residuals themselves, rather than their squares.
    pub are_roots: bool,
}

impl<'a> Weights<'a> {
    pub(crate) const EQUAL: Self =
        Self { values: None, factor: 1.0, extent: Extent { min: 1.0, max: 1.0 }, are_roots: true };

    pub(crate) fn of_squares(values: Column<'a>, extent: Extent) -> Self {
        let factor = normaliser(extent.max);
        let extent = Extent { min: extent.min * factor, max: extent.max * factor };
        Self { values: Some(values), factor, extent, are_roots: false }
    }

    /// The reciprocals of `variances`, which are kept in `storage`.
    pub(crate) fn of_variances(variances: &[f64], storage: &'a mut Vec<f64>) -> Result<Self> {
        *storage = memory::collect(variances.iter().map(|variance| 1.0 / variance))?;
        let values = Column::Double(storage);
        Ok(Self::of_squares(values, Extent::of("sigma", values)?))
    }

    pub(crate) fn of_residuals(values: Column<'a>, extent: Extent) -> Self {
        Self { are_roots: true, ..Self::of_squares(values, extent) }
    }

    /// Unscaled.
    #[inline(always)]
    pub(crate) fn block<'b>(&'b self, range: Range<usize>, buffer: &'b mut [f64]) -> &'b [f64] {
        match self.values {
            Some(values) => values.block(range, buffer),
            None => &ONES[..range.len()],
        }
    }

    /// The scaled weight on one squared residual.
    #[inline(always)]
    pub(crate) fn on_square(&self, index: usize) -> f64 {
        let weight = self.values.map_or(1.0, |values| values.at(index) * self.factor);
        if self.are_roots { weight * weight } else { weight }
    }

    /// The same for a vector, from the start of a block, and zeros past its end.
    #[inline(always)]
    pub(crate) fn on_squares<L: Lanes>(&self, zero: L, block: &[f64]) -> L {
        let weights = zero.load_padded(block, 0.0).scaled(self.factor);
        if self.are_roots { weights * weights } else { weights }
    }

    /// Whether the rounding errors of a heavy point could swamp a light one in a block reduction.
    pub(crate) fn are_stiff(&self) -> bool {
        self.extent.min < self.extent.max * if self.are_roots { 1e-5 } else { 1e-10 }
    }
}

/// The side of a knot whose interval takes a point that lies on it. It matters only at a jump.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// A knot vector, with the sorted points shared out among its intervals.
pub(crate) struct Partition {
    pub knots: Vec<f64>,
    pub order: usize,
    /// The interval whose first B-spline is number `i` holds the points `starts[i]..starts[i + 1]`.
    pub starts: Vec<usize>,
}

impl Partition {
    /// Repeats each end of the domain `order` times, around interior knots that lie strictly inside.
    pub(crate) fn clamped(
        (lower, upper): (f64, f64),
        interior: impl ExactSizeIterator<Item = f64>,
        order: usize,
        x: Column,
        side: Side,
    ) -> Result<Self> {
        let mut starts = memory::with_capacity(interior.len() + 2)?;
        let mut knots = memory::with_capacity(interior.len() + 2 * order)?;
        knots.resize(order, lower);
        starts.push(0);
        for knot in interior {
            knots.push(knot);
            // Most likely this interval holds about as many points as the last.
            let guess = 2 * starts[starts.len() - 1] - starts[starts.len().saturating_sub(2)];
            starts.push(x.seek(guess, |x| x < knot || (x == knot && side == Side::Left)));
        }
        knots.resize(knots.len() + order, upper);
        starts.push(x.len());
        Ok(Self { knots, order, starts })
    }

    pub(crate) fn coefficient_count(&self) -> usize {
        self.knots.len() - self.order
    }

    /// The first B-spline and the points of each interval that has any.
    #[inline(always)]
    pub(crate) fn intervals(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1]).enumerate().filter(|(_, points)| !points.is_empty())
    }
}
