//! The cubic Hermite interpolant whose slopes add no extremum (Fritsch and Butland 1984; at the
//! ends, Moler 2004).

use super::Fit;
use super::observations::{Observations, Sites};
use super::pooling::Pooled;
use super::report::Figures;
use crate::error::Result;
use crate::memory;
use crate::spline::Spline;

/// An interval's length and the slope of its chord.
type Chord = (f64, f64);

pub(super) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let sites = Sites::new(data, 2, 1)?;
    let (x, last) = (&sites.x, sites.gaps.len());
    // Each site is a double knot.
    let knots = memory::collect((0..2 * last + 6).map(|index| x[(index / 2).saturating_sub(1).min(last)]))?;
    options.each_column(starts, |start| {
        let (values, units) = data.column(y, start)?;
        let Pooled { values, tally, .. } = Pooled::new(data, &sites, &values)?;
        let value = |site: usize| values.get(site).copied().unwrap_or(values[0]);
        let chord = |step: usize| (sites.gaps[step], (value(step + 1) - value(step)) / sites.gaps[step]);
        let slopes = memory::collect((0..last + 1).map(|site| match site {
            _ if 0 < site && site < last => between(chord(site - 1), chord(site)),
            _ if options.period.is_some() => between(chord(last - 1), chord(0)),
            0 => at_end(chord(0), chord(1.min(last - 1))),
            _ => at_end(chord(last - 1), chord(last.saturating_sub(2))),
        }))?;
        let coefficients = memory::collect((0..2 * last + 2).map(|index| {
            let (site, side) = (index / 2, index % 2);
            let reach = sites.gaps.get((site + side).wrapping_sub(1)).map_or(0.0, |gap| [-gap, *gap][side] / 3.0);
            units.scaling.undo(value(site) + reach * slopes[site])
        }))?;
        let figures = Figures::new(units, tally, tally.scatter, tally.sites as f64);
        let per_y = 1.0 / units.scaling.factor;
        data.parts((&knots, &coefficients), figures, None, options.extension()).assemble_with(
            |first, origin, unit, powers| {
                let step = first / 2;
                let [left, right] = [step, step + 1].map(|site| 0.5 * sites.gaps[step] * slopes[site]);
                let (half_rise, bend) = (0.5 * (value(step + 1) - value(step)), 0.25 * (right - left));
                let twist = 0.25 * (left + right) - 0.5 * half_rise;
                // In a short interval far from zero, the origin is rounded well away from the middle.
                let width = x[step + 1] - x[step];
                let (shift, scale) = (2.0 * ((origin - x[step]) / width) - 1.0, 2.0 * (unit / width));
                let slope = half_rise - twist;
                let rise = half_rise - bend + shift * (slope + shift * (bend + shift * twist));
                powers.copy_from_slice(&[
                    units.scaling.undo(value(step) + rise),
                    (slope + shift * (2.0 * bend + 3.0 * shift * twist)) * scale * per_y,
                    (bend + 3.0 * shift * twist) * scale.powi(2) * per_y,
                    twist * scale.powi(3) * per_y,
                ]);
            },
        )
    })
}

/// A weighted harmonic mean, and 0 at a turning point.
fn between((left_gap, left): Chord, (right_gap, right): Chord) -> f64 {
    let (on_left, on_right) = (left_gap + 2.0 * right_gap, 2.0 * left_gap + right_gap);
    let agree = (left > 0.0 && right > 0.0) || (left < 0.0 && right < 0.0);
    if agree { (on_left + on_right) / (on_left / left + on_right / right) } else { 0.0 }
}

/// That of the parabola through three points, held between 0 and three times the outer chord's.
fn at_end((outer_gap, outer): Chord, (inner_gap, inner): Chord) -> f64 {
    (outer + (outer - inner) * (outer_gap / (outer_gap + inner_gap)))
        .clamp((3.0 * outer).min(0.0), (3.0 * outer).max(0.0))
}
