//! Order statistics, in linear time.

/// Reorders the values, of which there is at least one.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    *values.select_nth_unstable_by((share * values.len() as f64) as usize, f64::total_cmp).1
}

/// The same for values that are not negative, whose bits are in their order and quicker to compare.
pub(super) fn size_quantile(sizes: &mut [f64], share: f64) -> f64 {
    let bits: &mut [u64] = bytemuck::cast_slice_mut(sizes);
    f64::from_bits(*bits.select_nth_unstable((share * bits.len() as f64) as usize).1)
}
