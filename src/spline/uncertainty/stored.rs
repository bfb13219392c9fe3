//! What a fit leaves behind for its standard errors, and how that lies in a spline's block.

use super::covariance::Covariance;
use super::posterior::{Credence, Posterior};
use super::sparse::Sparse;

#[derive(Clone, Copy)]
pub(crate) struct Uncertainty<'a> {
    /// The standard deviation that a variance of 1 in `source` stands for, if it is known.
    pub deviation: Option<f64>,
    /// Whether that is a sigma that the caller gave.
    pub is_given: bool,
    pub source: Source<'a>,
    /// The block of a better fit to the same data, if this one's own errors would hide its bias.
    pub reference: &'a [f64],
}

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Coefficients(Covariance<'a>),
    Smoother(Posterior<'a>),
}

/// Nine numbers, and the lengths of the six arrays that follow.
const HEADER_LEN: usize = 15;

impl<'a> Uncertainty<'a> {
    /// A width of 0 marks a smoother.
    fn fields(&self) -> ([f64; 7], [&'a [f64]; 6]) {
        match self.source {
            Source::Coefficients(Covariance { band, factor, width, expansion }) => (
                [width as f64, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
                [band, factor, expansion.as_flattened(), self.reference, &[], &[]],
            ),
            Source::Smoother(Posterior { penalty, credence, sites, variances, carries, fixed, sparse, .. }) => (
                [0.0, penalty, credence.overall, credence.ends[0], credence.ends[1], fixed[0].into(), fixed[1].into()],
                [sites, variances, carries, self.reference, sparse.sites, sparse.variances],
            ),
        }
    }

    pub(in crate::spline) fn stored_len(&self) -> usize {
        HEADER_LEN + self.fields().1.iter().map(|array| array.len()).sum::<usize>()
    }

    /// `words` has the stored length.
    pub(in crate::spline) fn store(&self, mut words: &mut [f64]) {
        let (numbers, arrays) = self.fields();
        let (first, lengths) =
            ([self.deviation.unwrap_or(-1.0), self.is_given.into()], arrays.map(|it| it.len() as f64));
        for part in [&first[..], &numbers, &lengths].into_iter().chain(arrays) {
            words.split_off_mut(..part.len()).unwrap_or_default().copy_from_slice(part);
        }
    }

    pub(in crate::spline) fn load(words: &'a [f64]) -> Option<Self> {
        let (header, mut rest) = words.split_first_chunk::<HEADER_LEN>()?;
        let [deviation, is_given, width, penalty, overall, at_left, at_right, left, right, lengths @ ..] = *header;
        let [first, second, third, reference, sites, variances] =
            lengths.map(|len| rest.split_off(..len as usize).unwrap_or_default());
        let source = if width > 0.0 {
            let (width, expansion) = (width as usize, third.as_chunks().0);
            Source::Coefficients(Covariance { band: first, factor: second, width, expansion })
        } else {
            let (fixed, credence) = ([left as u8, right as u8], Credence { overall, ends: [at_left, at_right] });
            let (sparse, range, cut) = (Sparse { sites, variances }, first.last()? - first.first()?, [false; 2]);
            let (sites, variances, carries) = (first, second, third);
            Source::Smoother(Posterior { penalty, credence, sites, variances, carries, fixed, sparse, range, cut })
        };
        Some(Self { deviation: (deviation >= 0.0).then_some(deviation), is_given: is_given != 0.0, source, reference })
    }
}
