//! Numbers as the caller stores them: in either precision, and at any address.

/// An element of an array that is read as a double.
pub(crate) trait Stored: Copy + Into<f64> {
    #[inline(always)]
    fn get(self) -> f64 {
        self.into()
    }
}

impl<T: Copy + Into<f64>> Stored for T {}

/// A number at any address. Old programs carve their doubles out of INTEGER arrays.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(crate) struct Unaligned<T>(T);

impl<T> Unaligned<T> {
    #[inline(always)]
    pub(crate) fn into_inner(self) -> T {
        self.0
    }
}

impl<T: Stored> From<Unaligned<T>> for f64 {
    #[inline(always)]
    fn from(number: Unaligned<T>) -> Self {
        number.into_inner().into()
    }
}
