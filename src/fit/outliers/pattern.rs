//! Tells from the signs of a curve's misses whether a looser one could predict better.

/// Where a curve misses a feature, about this share of the misses have the sign of the one before.
const AGREEMENT: f64 = 0.85;

/// Such a stretch must be so many times likelier than chance, for each point of the sample.
const ODDS: f64 = 5.0;

/// To lower the logarithm of the misses' scale by `margin` takes at least that correlation between the signs of
/// trusted neighbours, or else a stretch that stands out.
pub(super) fn is_patternless(misses: &[f64], trust: &[f64], margin: f64) -> bool {
    let (mut last, mut points, mut changes) = (false, 0, 0);
    for (miss, _) in misses.iter().zip(trust).filter(|(_, trust)| **trust > 0.0) {
        (last, points, changes) = (*miss > 0.0, points + 1, changes + usize::from(last != (*miss > 0.0)));
    }
    points as f64 - 2.0 * changes as f64 <= margin * points as f64 && !has_one_sided_stretch(misses)
}

/// By a cumulative sum of the logarithm of the odds, which starts afresh whenever it falls below 0.
fn has_one_sided_stretch(misses: &[f64]) -> bool {
    let evidence = [2.0 * (1.0 - AGREEMENT), 2.0 * AGREEMENT].map(f64::ln);
    let (mut sum, limit) = (0.0, (ODDS * misses.len() as f64).ln());
    misses.windows(2).any(|pair| {
        sum = f64::max(sum + evidence[usize::from(pair[0] * pair[1] > 0.0)], 0.0);
        sum >= limit
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faint_wave_or_one_short_stretch_is_a_pattern_and_noise_is_not() {
        let (mut rng, trust) = (fastrand::Rng::with_seed(1), [1.0; 20_000]);
        let noise = trust.map(|_| rng.f64() - 0.5);
        let is_patternless_with = |added: fn(usize) -> f64| {
            let misses: Vec<f64> = noise.iter().enumerate().map(|(point, noise)| noise + added(point)).collect();
            is_patternless(&misses, &trust, 0.025)
        };
        assert!(is_patternless_with(|_| 0.0));
        assert!(!is_patternless_with(|point| 0.2 * (0.1 * point as f64).sin()));
        assert!(!is_patternless_with(|point| f64::from((500..530).contains(&point))));
    }
}
