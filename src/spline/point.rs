//! Evaluates a spline at one point, straight from its block.
//!
//! Nothing here can overflow or be invalid, so it can run in the host's floating-point modes. The
//! results are those of [`super::evaluate`], bit for bit.

use super::header::{Count, HEADER_LEN, Header};
use super::polynomial::Polynomial;

/// Up to so many points are quicker one by one than through a view and a vector kernel.
pub(crate) const FEW_POINTS: usize = 16;

/// A spline's block.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    words: &'a [f64],
    header: Header<'a>,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(crate) fn new(words: &'a [f64]) -> Option<Self> {
        Some(Self { words, header: Header(words.first_chunk::<HEADER_LEN>()?) })
    }

    /// Like [`at`](Self::at), but also None for any other degree than 3 and in a crowded bucket. It
    /// calls nothing, so a caller that has nothing else to do needs no frame.
    #[inline(always)]
    pub(crate) fn cubic_at(self, derivative: usize, x: f64) -> Option<f64> {
        if self.header.count(Count::Order) != 4 {
            return None;
        }
        let first = *self.buckets().get(self.bucket(derivative, x)?)? as usize;
        let &[near, next] = self.run(self.header.count(Count::Edges).wrapping_add(first + 1))?;
        if x >= next {
            return None;
        }
        let piece = first + usize::from(x >= near);
        let cubic = Polynomial::of_row(self.run::<6>(self.header.count(Count::Rows).wrapping_add(6 * piece))?);
        // Constants unroll each case.
        if derivative == 0 {
            return Some(cubic.derivative_at(0, x));
        }
        Some(match derivative {
            1 => cubic.derivative_at(1, x),
            2 => cubic.derivative_at(2, x),
            _ => cubic.derivative_at(3, x),
        })
    }

    /// None unless `x` lies in the domain, and the result is sure to be finite.
    #[inline(always)]
    pub(crate) fn at(self, derivative: usize, x: f64) -> Option<f64> {
        self.cubic_at(derivative, x).or_else(|| any_at(self.words, derivative, x))
    }

    /// Sets each of `out`, unless it returns false.
    #[inline(always)]
    pub(crate) fn at_each(self, derivative: usize, x: impl Iterator<Item = f64>, out: &mut [f64]) -> bool {
        for (x, out) in x.zip(out) {
            let Some(value) = self.at(derivative, x) else { return false };
            *out = value;
        }
        true
    }

    #[inline(always)]
    fn buckets(self) -> &'a [u32] {
        bytemuck::cast_slice(self.words)
    }

    /// Its place among [`buckets`](Self::buckets).
    #[inline(always)]
    fn bucket(self, derivative: usize, x: f64) -> Option<usize> {
        if derivative >= self.header.count(Count::Tame) || !self.header.holds(x) {
            return None;
        }
        Some(self.header.count(Count::Buckets).wrapping_mul(2).wrapping_add(self.header.grid().bucket_within(x)))
    }

    /// So many words from `start`, after one comparison.
    #[inline(always)]
    fn run<const LEN: usize>(self, start: usize) -> Option<&'a [f64; LEN]> {
        if start <= self.words.len().checked_sub(LEN)? { self.words[start..].first_chunk() } else { None }
    }
}

#[inline(never)]
fn any_at(words: &[f64], derivative: usize, x: f64) -> Option<f64> {
    let block = Block::new(words)?;
    let &[first, last] = block.buckets().get(block.bucket(derivative, x)?..)?.first_chunk()?;
    let (edges, first) = (words.get(block.header.count(Count::Edges) + 1..)?, first as usize);
    let piece = match *edges.get(first..)?.first_chunk()? {
        [near, next] if x < next => first + usize::from(x >= near),
        _ => first + edges.get(first..last as usize)?.partition_point(|&edge| edge <= x),
    };
    let stride = block.header.count(Count::Order) + 2;
    let polynomial = Polynomial::of_row(words.get(block.header.count(Count::Rows) + piece * stride..)?.get(..stride)?);
    Some(if derivative == 0 { polynomial.derivative_at(0, x) } else { polynomial.derivative_at(derivative, x) })
}
