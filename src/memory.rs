//! Allocation that reports failure instead of aborting the host.

mod stored;

pub(crate) use stored::{Stored, Unaligned};

use crate::error::{Cause, Result};
use crate::host::prefer_huge_pages;
use bytemuck::Zeroable;

/// From so many bytes on, a block is likely to be fresh from the operating system.
const LARGE: usize = 4 << 20;

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Cause::OutOfMemory)?;
    Ok(advised(items))
}

fn advised<T>(items: Vec<T>) -> Vec<T> {
    let len = items.capacity() * size_of::<T>();
    if len >= LARGE {
        prefer_huge_pages(items.as_ptr().cast(), len);
    }
    items
}

pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

pub(crate) fn zeros(len: usize) -> Result<Vec<f64>> {
    zeroed(len)
}

pub(crate) fn zeroed<T: Zeroable + Clone>(len: usize) -> Result<Vec<T>> {
    if len < LARGE / size_of::<T>() {
        return filled(T::zeroed(), len);
    }
    // Fresh pages are zero already.
    Ok(advised(bytemuck::allocation::try_zeroed_vec(len).map_err(|()| Cause::OutOfMemory)?))
}

pub(crate) fn collect<T>(source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend(source);
    Ok(items)
}

/// Stops at the first failure.
pub(crate) fn try_collect<T>(source: impl ExactSizeIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    for item in source {
        items.push(item?);
    }
    Ok(items)
}

pub(crate) fn copy<T: Copy>(source: &[T]) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

/// Makes room for `len` items in all. The room grows geometrically.
pub(crate) fn reserve<T>(items: &mut Vec<T>, len: usize) -> Result<()> {
    Ok(items.try_reserve(len.saturating_sub(items.len())).map_err(|_| Cause::OutOfMemory)?)
}

pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1).map_err(|_| Cause::OutOfMemory)?;
    items.push(item);
    Ok(())
}
