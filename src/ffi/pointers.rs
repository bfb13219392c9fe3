//! Checked access to the caller's memory.
//!
//! Callers may pass one array twice. So inputs become shared slices, and outputs stay raw pointers
//! that are written once those slices are dead. A slice is alive for the whole of any call that takes
//! it, also inside a struct or a closure, so results are returned from such calls, never stored by them.

use crate::error::{Cause, Error, Result};
use crate::memory::{self, Unaligned};
use std::borrow::Cow;
use std::ops::Range;

#[cold]
#[inline(never)]
fn null(name: &'static str) -> Error {
    Cause::Argument(name, "is NULL").into()
}

#[inline(always)]
fn check<T>(name: &'static str, pointer: *const T, len: usize) -> Result<()> {
    if len > isize::MAX as usize / size_of::<T>() {
        // Shown as signed, since it most likely is a negative count in disguise.
        return Err(Error::count(name, len as isize, "elements is not a possible length"));
    }
    if len > 0 && pointer.is_null() { Err(null(name)) } else { Ok(()) }
}

/// # Safety
/// `pointer` is NULL or readable.
#[inline(always)]
pub(super) unsafe fn read<T: Copy>(name: &'static str, pointer: *const T) -> Result<T> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: not NULL, so readable by the contract above.
    Ok(unsafe { pointer.read_unaligned() })
}

/// # Safety
/// `pointer` is NULL, or has `len` readable elements that are not written while the slice is used.
#[inline(always)]
pub(super) unsafe fn input<'a, T>(name: &'static str, pointer: *const T, len: usize) -> Result<&'a [T]> {
    check(name, pointer, len)?;
    if len > 0 && !pointer.is_aligned() {
        return Err(Cause::Argument(name, "is not aligned for its type").into());
    }
    // SAFETY: checked for NULL, alignment and size; the rest is the contract above.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, len) } })
}

/// Like [`aligned_input`], with None for NULL.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn optional_input<'a, T: Copy>(
    name: &'static str,
    pointer: *const T,
    len: usize,
) -> Result<Option<Cow<'a, [T]>>> {
    // SAFETY: the same contract.
    (!pointer.is_null()).then(|| unsafe { aligned_input(name, pointer, len) }).transpose()
}

/// Like [`input`], at any address. For a routine that reads only a few elements.
///
/// # Safety
/// As for [`input`].
#[inline(always)]
pub(super) unsafe fn unaligned_input<'a, T>(
    name: &'static str,
    pointer: *const T,
    len: usize,
) -> Result<&'a [Unaligned<T>]> {
    // SAFETY: the same contract, and the wrapper has the size of what it wraps.
    unsafe { input(name, pointer.cast(), len) }
}

/// Like [`input`], but makes a copy of an array that is not aligned.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn aligned_input<'a, T: Copy>(
    name: &'static str,
    pointer: *const T,
    len: usize,
) -> Result<Cow<'a, [T]>> {
    // SAFETY: the same contract.
    unsafe {
        if pointer.is_aligned() {
            return input(name, pointer, len).map(Cow::Borrowed);
        }
        memory::collect(unaligned_input(name, pointer, len)?.iter().map(|&element| element.into_inner()))
            .map(Cow::Owned)
    }
}

/// Where an input lies. Unlike a reference, this does not keep it alive.
pub(super) fn addresses<T>(array: &[T]) -> Range<usize> {
    array.as_ptr().addr()..array.as_ptr_range().end.addr()
}

/// An array, or with a length of 1 a scalar, that receives results. It may lie at any address.
#[derive(Clone, Copy)]
pub(super) struct Output<T> {
    start: *mut T,
    len: usize,
}

impl<T: Copy> Output<T> {
    /// # Safety
    /// `start` is NULL or has `len` writable elements. No slice of an input that might share them is
    /// alive when they are written, or left out of the list that [`Output::draft`] is given.
    #[inline(always)]
    pub(super) unsafe fn new(name: &'static str, start: *mut T, len: usize) -> Result<Self> {
        check(name, start, len).map(|()| Self { start, len })
    }

    /// Writes from the start, and no further than the length.
    #[inline(always)]
    pub(super) fn write(self, values: impl IntoIterator<Item = T>) {
        for (index, value) in (0..self.len).zip(values) {
            // SAFETY: within the length, and writable by the contract of `new`.
            unsafe { self.start.add(index).write_unaligned(value) };
        }
    }

    /// Like `write`, to every so many elements.
    #[inline(always)]
    pub(super) fn write_every(self, stride: usize, values: impl IntoIterator<Item = T>) {
        if stride == 1 {
            return self.write(values);
        }
        values.into_iter().enumerate().for_each(|(index, value)| self.skip(index * stride).write([value]));
    }

    pub(super) fn up_to(self, end: usize) -> Self {
        Self { len: self.len.min(end), ..self }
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
    /// Whether it is aligned, not empty, and apart from `inputs`.
    pub(super) fn can_be_borrowed(self, inputs: &[Range<usize>]) -> bool {
        let (start, end) = (self.start.addr(), self.start.wrapping_add(self.len).addr());
        self.len > 0 && self.start.is_aligned() && inputs.iter().all(|input| end <= input.start || input.end <= start)
    }

    /// Room to compute the results in while `inputs` are still being read.
    pub(super) fn draft(self, inputs: &[Range<usize>]) -> Result<Draft> {
        Ok(Draft { out: self, copy: if self.can_be_borrowed(inputs) { None } else { Some(memory::zeros(self.len)?) } })
    }
}

/// An output itself, or a copy if it overlaps an input or is not aligned.
pub(super) struct Draft {
    out: Output<f64>,
    copy: Option<Vec<f64>>,
}

impl Draft {
    pub(super) fn values(&mut self) -> &mut [f64] {
        match &mut self.copy {
            Some(copy) => copy,
            // SAFETY: writable by the contract of `Output::new`, aligned, and apart from every live slice.
            None => unsafe { std::slice::from_raw_parts_mut(self.out.start, self.out.len) },
        }
    }

    /// Writes a copy to the output, so the inputs must be dead.
    pub(super) fn finish(self) {
        self.out.write(self.copy.into_iter().flatten());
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
