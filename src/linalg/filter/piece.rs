//! The curve between two sites, in terms of the state `z` at the first and `m` further numbers.
//!
//! Across a gap `h`, the `m`-th derivative is the sum of `bend[j] P_j(t / h)`, where `P_j` is
//! Legendre's polynomial on [0, 1]. So the roughness is the sum of `h bend[j]^2 / (2j + 1)`.

use super::MAX_STATES;

/// Up to `(2m + 1)!`, which the variance of an integral needs.
pub(crate) const FACTORIALS: [f64; 2 * MAX_STATES + 2] = {
    let (mut table, mut index) = ([1.0; 2 * MAX_STATES + 2], 1);
    while index < table.len() {
        table[index] = table[index - 1] * index as f64;
        index += 1;
    }
    table
};

#[inline(always)]
pub(crate) fn alternating(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// Derivative `r` of `P_j` at 0.
#[inline(always)]
pub(crate) fn legendre_derivative(j: usize, r: usize) -> f64 {
    alternating(j + r) * FACTORIALS[j + r] / (FACTORIALS[r] * FACTORIALS[j - r])
}

/// `step^i / i!`.
#[inline(always)]
pub(crate) fn taylor_terms<const M: usize>(step: f64) -> [f64; M] {
    let mut terms = [1.0; M];
    for power in 1..M {
        terms[power] = terms[power - 1] * step * (1.0 / power as f64);
    }
    terms
}

/// The state after a gap is the Taylor shift of `z` plus the sum of `bend[j] * pushes[j]`.
///
/// With `p = m - 1 - i`, `pushes[j][i]` is the integral of `(-t)^p / p! P_j(t / h)`, which is
/// `h (-h)^p p! / ((p - j)! (p + j + 1)!)`, and 0 for `j > p`.
#[inline(always)]
pub(crate) fn pushes<const M: usize>(gap: f64) -> [[f64; M]; M] {
    let (mut pushes, mut power) = ([[0.0; M]; M], gap);
    for p in 0..M {
        for j in 0..=p {
            pushes[j][M - 1 - p] = power * (FACTORIALS[p] / (FACTORIALS[p - j] * FACTORIALS[p + j + 1]));
        }
        power *= -gap;
    }
    pushes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pushes_and_a_shift_integrate_the_bends() {
        let (gap, shift) = (0.7, taylor_terms::<4>(0.7));
        for (j, push) in pushes::<4>(gap).iter().enumerate() {
            for i in 0..4 {
                let shifted: f64 = (i..4).map(|later| push[later] * shift[later - i]).sum();
                let integrated: f64 = (0..=j).map(|r| legendre_derivative(j, r) / FACTORIALS[r + 4 - i]).sum();
                assert!((shifted - integrated * gap.powi(4 - i as i32)).abs() < 1e-15, "bend {j}, derivative {i}");
            }
        }
    }
}
