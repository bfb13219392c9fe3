//! Checked access to the caller's memory.
//!
//! Callers may pass one array twice. So inputs become shared slices, and outputs stay raw pointers
//! that are written once those slices are no longer used.

use crate::error::{Cause, Error, Result};
use crate::memory;

#[cold]
fn unusable(name: &'static str, is_null: bool) -> Error {
    Cause::Argument(name, if is_null { "is NULL" } else { "is not aligned for its type" }).into()
}

#[inline(always)]
fn check<T>(name: &'static str, pointer: *const T, len: usize) -> Result<()> {
    if len > isize::MAX as usize / size_of::<T>() {
        // Shown as signed, since it most likely is a negative count in disguise.
        return Err(Error::count(name, len as isize, "elements is not a possible length"));
    }
    if len > 0 && (pointer.is_null() || !pointer.is_aligned()) {
        return Err(unusable(name, pointer.is_null()));
    }
    Ok(())
}

/// # Safety
/// `pointer` is NULL or readable.
#[inline(always)]
pub(super) unsafe fn read<T: Copy>(name: &'static str, pointer: *const T) -> Result<T> {
    if pointer.is_null() {
        return Err(unusable(name, true));
    }
    // SAFETY: not NULL, so readable by the contract above.
    Ok(unsafe { pointer.read_unaligned() })
}

/// # Safety
/// `pointer` is NULL, or has `len` readable elements that are not written while the slice is used.
#[inline(always)]
pub(super) unsafe fn input<'a, T>(name: &'static str, pointer: *const T, len: usize) -> Result<&'a [T]> {
    check(name, pointer, len)?;
    // SAFETY: checked for NULL, alignment and size; the rest is the contract above.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, len) } })
}

/// Like [`input`], with None for NULL.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn optional_input<'a, T>(
    name: &'static str,
    pointer: *const T,
    len: usize,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the same contract.
    (!pointer.is_null()).then(|| unsafe { input(name, pointer, len) }).transpose()
}

/// An array, or with a length of 1 a scalar, that receives results.
#[derive(Clone, Copy)]
pub(super) struct Output<T> {
    start: *mut T,
    len: usize,
}

impl<T: Copy> Output<T> {
    /// # Safety
    /// `start` is NULL or has `len` writable elements. No slice of an input that might share them is
    /// used after they are written, except through [`Output::compute`].
    #[inline(always)]
    pub(super) unsafe fn new(name: &'static str, start: *mut T, len: usize) -> Result<Self> {
        check(name, start, len).map(|()| Self { start, len })
    }

    /// Writes from the start, and no further than the length.
    #[inline(always)]
    pub(super) fn write(self, values: impl IntoIterator<Item = T>) {
        for (index, value) in (0..self.len).zip(values) {
            // SAFETY: within the length, and writable by the contract of `new`.
            unsafe { self.start.add(index).write(value) };
        }
    }

    pub(super) fn skip(self, count: usize) -> Self {
        Self { start: self.start.wrapping_add(count), len: self.len.saturating_sub(count) }
    }

    #[inline(always)]
    pub(super) fn fill(self, value: T) {
        self.write(std::iter::repeat(value));
    }
}

impl Output<f64> {
    /// Lets `work` fill the array while it reads `inputs`. If they overlap, it works on a copy that
    /// is written back only on success.
    pub(super) fn compute(self, inputs: [*const [f64]; 2], work: impl FnOnce(&mut [f64]) -> Result<()>) -> Result<()> {
        let (start, end) = (self.start.addr(), self.start.wrapping_add(self.len).addr());
        let overlaps =
            |input: &*const [f64]| input.addr() < end && start < input.cast::<f64>().wrapping_add(input.len()).addr();
        if self.len > 0 && !inputs.iter().any(overlaps) {
            // SAFETY: writable by the contract of `new`, and apart from every slice in use.
            return work(unsafe { std::slice::from_raw_parts_mut(self.start, self.len) });
        }
        let mut results = memory::zeros(self.len)?;
        work(&mut results)?;
        self.write(results);
        Ok(())
    }
}

/// Stores a status or a count, unless the caller gave nowhere to put it.
///
/// # Safety
/// `pointer` is NULL or writable.
#[inline(always)]
pub(super) unsafe fn store<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: not NULL, so writable by the contract above.
        unsafe { pointer.write_unaligned(value) };
    }
}
