//! Structs that gain fields at their end, so that a caller's may be shorter or longer than ours.
//!
//! None may have padding, since a later field could come to lie in it.

use crate::error::Result;
use crate::ffi::pointers::Output;
use std::mem::MaybeUninit;

/// More is taken for an uninitialised size.
const LARGEST: usize = 4096;

/// Whether some release's `T` can have this size. `first` is that of the first release's.
pub(super) fn is_possible<T>(size: usize, first: usize) -> bool {
    (first..=LARGEST).contains(&size) && size.is_multiple_of(align_of::<T>().min(size_of::<usize>()))
}

/// Fields that the caller lacks read as zero. None if it sets one that we lack.
///
/// # Safety
/// Any bytes make a valid `T`.
pub(super) unsafe fn read<T>(bytes: &[u8]) -> Option<T> {
    let (known, later) = bytes.split_at(bytes.len().min(size_of::<T>()));
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: `known` is no longer than a `T`, and the contract above makes the result valid.
    let value = unsafe {
        value.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len());
        value.assume_init()
    };
    later.iter().all(|&byte| byte == 0).then_some(value)
}

/// Writes the fields that the caller has, and zeros in those that we lack.
///
/// # Safety
/// `out` is NULL or has `size` writable bytes, and `T` has no padding.
pub(super) unsafe fn write<T>(name: &'static str, value: &T, out: *mut T, size: usize) -> Result<()> {
    // SAFETY: the contract above; without padding, every byte of the value is initialised.
    unsafe {
        let bytes = std::slice::from_raw_parts(std::ptr::from_ref(value).cast::<u8>(), size_of::<T>());
        Output::new(name, out.cast::<u8>(), size)?.write(bytes.iter().copied().chain(std::iter::repeat(0)));
    }
    Ok(())
}
