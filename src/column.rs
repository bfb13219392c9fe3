//! The caller's arrays, in either precision, read as doubles without a copy of the whole.

use std::ops::Range;

/// Points handled at a time: a few columns of this length stay in the first-level cache.
pub(crate) const BLOCK: usize = 256;

/// `range` cut into pieces of at most [`BLOCK`].
#[inline(always)]
pub(crate) fn blocks(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let Range { mut start, end } = range;
    std::iter::from_fn(move || {
        let block = start..end.min(start + BLOCK);
        start = block.end;
        (!block.is_empty()).then_some(block)
    })
}

#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Double(&'a [f64]),
    Single(&'a [f32]),
}

impl<'a> Column<'a> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Double(values) => values.len(),
            Self::Single(values) => values.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn at(self, index: usize) -> f64 {
        match self {
            Self::Double(values) => values[index],
            Self::Single(values) => values[index].into(),
        }
    }

    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + Clone + 'a {
        (0..self.len()).map(move |index| self.at(index))
    }

    pub(crate) fn up_to(self, end: usize) -> Self {
        match self {
            Self::Double(values) => Self::Double(&values[..end]),
            Self::Single(values) => Self::Single(&values[..end]),
        }
    }

    /// The elements in `range`, widened into `buffer` if they are single.
    #[inline(always)]
    pub(crate) fn block<'b>(self, range: Range<usize>, buffer: &'b mut [f64]) -> &'b [f64]
    where
        'a: 'b,
    {
        match self {
            Self::Double(values) => &values[range],
            Self::Single(values) => {
                let buffer = &mut buffer[..range.len()];
                for (wide, &narrow) in buffer.iter_mut().zip(&values[range]) {
                    *wide = narrow.into();
                }
                buffer
            }
        }
    }

    /// The first index whose element fails `is_before`, in a sorted column. Costs the logarithm of
    /// its distance from `guess`.
    pub(crate) fn seek(self, guess: usize, is_before: impl Fn(f64) -> bool) -> usize {
        let (mut low, mut high, mut stride) = (guess.min(self.len()), guess.min(self.len()), 1);
        while high < self.len() && is_before(self.at(high)) {
            (low, high, stride) = (high + 1, self.len().min(high + stride), 2 * stride);
        }
        while low > 0 && !is_before(self.at(low - 1)) {
            (low, high, stride) = (low.saturating_sub(stride), low - 1, 2 * stride);
        }
        let range = low..high;
        low + match self {
            Self::Double(values) => values[range].partition_point(|&value| is_before(value)),
            Self::Single(values) => values[range].partition_point(|&value| is_before(value.into())),
        }
    }
}

/// A precision that callers store their arrays in.
pub(crate) trait Real: Copy + Into<f64> {
    const EPSILON: f64;
    fn narrow(value: f64) -> Self;
    fn column(values: &[Self]) -> Column<'_>;

    #[inline(always)]
    fn widen(self) -> f64 {
        self.into()
    }
}

impl Real for f64 {
    const EPSILON: f64 = f64::EPSILON;
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }
    fn column(values: &[Self]) -> Column<'_> {
        Column::Double(values)
    }
}

impl Real for f32 {
    const EPSILON: f64 = f32::EPSILON as f64;
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }
    fn column(values: &[Self]) -> Column<'_> {
        Column::Single(values)
    }
}
