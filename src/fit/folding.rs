//! Folds x into one period, and ties the phases that differ only by rounding.

use crate::error::{Result, representable};

/// Relative to the largest x, a few roundings in double precision.
const DOUBLE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Coarser roundings: of single precision or six printed digits, and of steps that were added up.
const COARSE_ROUNDINGS: [f64; 3] = [1e-6, 1e-9, 1e-12];

/// Those count only if they explain a pattern: phases in clusters so many times narrower than the
/// gaps between clusters, with at least one point in `RAREST` joining one.
const SEPARATION: f64 = 100.0;
const RAREST: usize = 10;

/// Whether x, if it is sorted, ends so far short of one period that folding would leave it as it is.
pub(super) fn is_within_one(x: &[f64], period: f64) -> bool {
    let [first, .., last] = *x else { return false };
    let end = first + period;
    end.is_finite() && end - last > COARSE_ROUNDINGS[0] * first.abs().max(last.abs())
}

/// Each point is a position and its index in `x`. They come back in order of phase, within the period.
pub(super) fn fold(points: &mut [(f64, usize)], x: &[f64], (start, period): (f64, f64)) -> Result<()> {
    let (end, size) = (start + period, points.iter().map(|point| point.0.abs()).fold(0.0, f64::max));
    for (position, _) in points.iter_mut() {
        let phase = (*position - start).rem_euclid(period);
        representable(&[phase, end])?;
        if !(start..end).contains(position) {
            *position = start + phase;
        }
    }
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    // Close points of the same period are as the caller meant them.
    let may_tie = |a: (f64, usize), b: (f64, usize)| (x[a.1] - x[b.1]).abs() > 0.5 * period;
    let shows_pattern = |&tolerance: &f64| {
        let (mut joined, mut widest, mut narrowest, mut leader) = (0, 0.0, period, start);
        let seam = points.first().map(|first| (end, first.1));
        for (&point, next) in points.iter().zip(points.iter().skip(1).copied().chain(seam)) {
            if next.0 - point.0 > tolerance {
                (narrowest, leader) = (narrowest.min(next.0 - point.0), next.0);
            } else {
                joined += usize::from(next.0 > point.0 && (next.0 == end || may_tie(point, next)));
                widest = f64::max(widest, next.0 - leader);
            }
        }
        joined * RAREST >= points.len() && SEPARATION * widest <= narrowest && tolerance < narrowest
    };
    let coarse = COARSE_ROUNDINGS.into_iter().map(|rounding| rounding * size).find(shows_pattern);
    let tolerance = coarse.unwrap_or(DOUBLE_ROUNDING * size);

    let mut seam = end;
    for point in points.iter_mut().rev() {
        if seam - point.0 > tolerance {
            break;
        }
        seam = std::mem::replace(&mut point.0, start);
    }
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for cluster in points.chunk_by_mut(|a, b| b.0 - a.0 <= tolerance) {
        // The earliest x has been rounded least.
        let earliest = cluster.iter().copied().min_by(|a, b| x[a.1].total_cmp(&x[b.1])).unwrap_or(cluster[0]);
        if cluster.iter().any(|&point| may_tie(earliest, point)) {
            cluster.iter_mut().for_each(|point| point.0 = earliest.0);
        }
    }
    Ok(())
}
