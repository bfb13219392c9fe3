//! The words at the start of a spline's block. Integers lie in them as bits, which is quicker to read.

use super::grid::Grid;
use super::{Outside, Report};

/// The fields that are integers.
#[derive(Clone, Copy)]
pub(super) enum Count {
    /// The length of the block.
    Words,
    Order,
    Outside,
    /// The number of points that the fit was given, used, and left out as outliers.
    Given,
    Points,
    Outliers,
    /// Where each section after the knots starts.
    Coefficients,
    Edges,
    Rows,
    Buckets,
    Rest,
    /// So many derivatives, from the value up, cannot overflow within the domain.
    Tame,
    /// The [`rank`] of the domain's lower end, and how far above it that of the upper end is.
    LowestRank,
    Ranks,
    Shift,
}

const GRID: usize = Count::Shift as usize + 1;
const REPORT: usize = GRID + 4;
pub(super) const HEADER_LEN: usize = REPORT + 5;

/// The length of a block, from its first word.
#[inline(always)]
pub(crate) fn block_len(first_word: f64) -> usize {
    first_word.to_bits() as usize
}

/// An integer that grows with `x`, modulo 2^64. Unlike `x`, it can be compared without raising an exception.
#[inline(always)]
fn rank(x: f64) -> u64 {
    x.to_bits() ^ ((x.to_bits() as i64 >> 63) as u64 >> 1)
}

#[derive(Clone, Copy)]
pub(super) struct Header<'a>(pub &'a [f64]);

impl Header<'_> {
    #[inline(always)]
    pub(super) fn count(self, field: Count) -> usize {
        self.0[field as usize].to_bits() as usize
    }

    #[inline(always)]
    pub(super) fn outside(self) -> Outside {
        Outside::from_code(self.count(Count::Outside) as i32).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn grid(self) -> Grid {
        let [lower, upper, density, bias] = std::array::from_fn(|at| self.0[GRID + at]);
        Grid { lower, upper, density, bias, shift: self.count(Count::Shift) as u32 }
    }

    /// Whether `x` lies in the domain. False for NaN, and for a zero of the wrong sign at an end.
    #[inline(always)]
    pub(super) fn holds(self, x: f64) -> bool {
        rank(x).wrapping_sub(self.0[Count::LowestRank as usize].to_bits()) <= self.0[Count::Ranks as usize].to_bits()
    }

    pub(super) fn report(self) -> Option<Report> {
        let [residual, penalty, degrees_of_freedom, noise, correlation] = std::array::from_fn(|at| self.0[REPORT + at]);
        let (points, outliers) = (self.count(Count::Points), self.count(Count::Outliers));
        (points > 0).then_some(Report { residual, penalty, degrees_of_freedom, noise, correlation, points, outliers })
    }
}

pub(super) fn set_count(words: &mut [f64], field: Count, count: usize) {
    words[field as usize] = f64::from_bits(count as u64);
}

pub(super) fn set_grid(words: &mut [f64], Grid { lower, upper, density, bias, shift }: Grid) {
    words[GRID..REPORT].copy_from_slice(&[lower, upper, density, bias]);
    words[Count::LowestRank as usize] = f64::from_bits(rank(lower));
    words[Count::Ranks as usize] = f64::from_bits(rank(upper).wrapping_sub(rank(lower)));
    set_count(words, Count::Shift, shift as usize);
}

/// Returns the figures that it has stored.
pub(super) fn set_report(words: &mut [f64], report: Report) -> &[f64] {
    let Report { residual, penalty, degrees_of_freedom, noise, correlation, points, outliers } = report;
    set_count(words, Count::Points, points);
    set_count(words, Count::Outliers, outliers);
    words[REPORT..HEADER_LEN].copy_from_slice(&[residual, penalty, degrees_of_freedom, noise, correlation]);
    &words[REPORT..HEADER_LEN]
}
