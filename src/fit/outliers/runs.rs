//! Tells a feature of the curve from a run of outliers. Outliers leave the curve at a jump, and soon return.

use crate::error::Result;
use crate::fit::quantile::quantile;
use crate::memory;
use std::ops::Range;

/// A shorter run is never a feature.
const SHORTEST_PEAK: usize = 4;

/// A peak's outer quarters are on average below this share of its middle.
const SHOULDER: f64 = 0.7;

/// Unless it has so many more points than the shortest, it also starts and ends below this share of its height.
const WELL_SAMPLED: usize = 3;
const FOOT: f64 = 0.4;

/// A run is a plateau if it has so many points and this share of all, or else a quarter of a small
/// sample, and if the other runs make so long a one this rare.
const SHORTEST_PLATEAU: (usize, f64) = (10, 0.04);
const RARE: f64 = 0.01;

/// Points of a plateau that are so many times as far out as most are outliers still.
const BEYOND_PLATEAU: f64 = 4.0;

/// Each further point makes a run of outliers about so many times less likely to look like a peak.
const RARER_BY_POINT: f64 = 4.0;

fn next_run(trusted: &[bool], from: usize) -> Option<Range<usize>> {
    let start = from + trusted[from..].iter().position(|&trusted| !trusted)?;
    Some(start..start + trusted[start..].iter().take_while(|&&trusted| !trusted).count())
}

pub(super) fn admit_features(misses: &[f64], trusted: &mut [bool]) -> Result<()> {
    let long = SHORTEST_PLATEAU.0.max((SHORTEST_PLATEAU.1 * trusted.len() as f64) as usize);
    let long = long.min((trusted.len() / 4).max(SHORTEST_PEAK + 1));
    let short_runs = trusted.split(|&trusted| trusted).map(<[bool]>::len).filter(|len| (1..long).contains(len));
    let (runs, points) = short_runs.fold((0.0, 0.0), |(runs, points), len| (runs + 1.0, points + len as f64));
    let is_plateau =
        |len: usize| len >= long && (runs == 0.0 || runs * f64::powf(1.0 - runs / points, len as f64 - 1.0) < RARE);
    // Among many runs of outliers, one will look like a peak by chance, unless it is longer.
    let shortest = SHORTEST_PEAK + (points - runs + 1.0).log(RARER_BY_POINT) as usize;

    let mut from = 0;
    while let Some(run) = next_run(trusted, from) {
        from = run.end;
        let has_feet = [run.start > 0, run.end < misses.len()];
        if run.len() >= shortest && is_peak(&misses[run.clone()], has_feet, shortest) {
            trusted[run].fill(true);
        } else if is_plateau(run.len()) {
            let level = quantile(&mut memory::collect(misses[run.clone()].iter().map(|miss| miss.abs()))?, 1.0 / 3.0);
            run.for_each(|point| trusted[point] = misses[point].abs() <= BEYOND_PLATEAU * level);
        }
    }
    Ok(())
}

/// At an end of the data, a peak lacks one foot.
fn is_peak(misses: &[f64], has_feet: [bool; 2], shortest: usize) -> bool {
    let (len, quarter) = (misses.len(), misses.len() / 4);
    let mean = |part: &[f64]| part.iter().map(|miss| miss.abs()).sum::<f64>() / part.len() as f64;
    let middle = &misses[quarter * usize::from(has_feet[0])..len - quarter * usize::from(has_feet[1])];
    let height = middle.iter().sum::<f64>().abs() / middle.len() as f64;
    let top = middle.iter().fold(0.0, |top: f64, miss| top.max(miss.abs()));
    // Neither one spike, nor outliers on both sides.
    let is_solid = 2 * middle.iter().filter(|miss| miss.abs() >= FOOT * height).count() > middle.len()
        && height >= SHOULDER * mean(middle);
    let sides = [(&misses[..quarter], misses[0]), (&misses[len - quarter..], misses[len - 1])];
    let is_low = |(shoulder, foot): (&[f64], f64)| {
        mean(shoulder) <= SHOULDER * height && (len >= shortest + WELL_SAMPLED || foot.abs() <= FOOT * top)
    };
    is_solid && sides.into_iter().zip(has_feet).all(|(side, has_foot)| !has_foot || is_low(side))
}
