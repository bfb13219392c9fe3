//! Allocation that reports failure instead of aborting the host.

mod stored;

pub(crate) use stored::{Stored, Unaligned};

use crate::error::{Cause, Result};

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Cause::OutOfMemory)?;
    Ok(items)
}

pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

pub(crate) fn zeros(len: usize) -> Result<Vec<f64>> {
    filled(0.0, len)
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
    collect(source.iter().copied())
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
