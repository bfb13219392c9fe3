//! The cubic Hermite interpolant whose slopes add no extremum (Fritsch and Butland 1984; at the
//! ends, Moler 2004).

use super::Fit;
use super::observations::{Observations, Sites};
use super::points::Scaling;
use super::pooling::Pooled;
use super::report::{Figures, exact_fit};
use crate::column::{BLOCK, Column, blocks};
use crate::error::{Result, representable};
use crate::linalg::filter::gap;
use crate::memory;
use crate::simd::{Extent, Kernel, Lanes, dispatch_narrow, least_step};
use crate::spline::polynomial::{Polynomial, recentre};
use crate::spline::{CubicDraft, Description, Sections, Spline};

/// An interval's length and the slope of its chord.
type Chord = (f64, f64);

pub(super) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let sites = Sites::new(data, 2, 1)?;
    options.each_column(starts, |start| {
        let (values, units) = data.column(y, start)?;
        let Pooled { mut values, tally, .. } = Pooled::from_values(data, &sites, values)?;
        if options.period.is_some() {
            let first = values[0];
            memory::push(&mut values, first)?;
        }
        let figures = Figures::new(units, tally, tally.scatter, tally.sites as f64);
        let points = Points { x: &sites.x, y: &values, given: Scaling::NONE, scaling: units.scaling };
        points.spline(options, figures.describe((data.given, &[]), None, options.extension()))
    })
}

/// The same without a copy of the data. None unless x increases, and y is finite.
pub(super) fn fit_in_place(options: &Fit, x: &[f64], y: &[f64]) -> Result<Option<Vec<Spline>>> {
    let is_increasing = x.len() > 1 && least_step(Column::Double(x)) > 0.0;
    if options.period.is_some() || !is_increasing {
        return Ok(None);
    }
    let (columns, points) = (y.chunks_exact(x.len()), x.len());
    let Ok(extents) = memory::try_collect(columns.map(|y| Extent::of("y", Column::Double(y)))) else { return Ok(None) };
    let spline = |column: usize| {
        let scaling = Scaling::new(extents[column]);
        let own = Points { x, y: &y[column * points..][..points], given: scaling, scaling };
        own.spline(options, exact_fit(points, options.extension()))
    };
    options.each_column(&memory::collect(0..extents.len())?, spline).map(Some)
}

/// At least two, with x increasing.
#[derive(Clone, Copy)]
struct Points<'a> {
    x: &'a [f64],
    y: &'a [f64],
    /// What scales `y`, and what has scaled the caller's values by then.
    given: Scaling,
    scaling: Scaling,
}

impl Points<'_> {
    fn spline(self, options: &Fit, description: Description) -> Result<Spline> {
        let (x, last) = (self.x, self.x.len() - 1);
        representable(&[x[last] - x[0], self.per_x()])?;
        let chord = |step: usize| self.chord(self.per_x(), [x[step], x[step + 1]], [self.y[step], self.y[step + 1]]);
        let end_slopes = match options.period {
            Some(_) => [between(chord(last - 1), chord(0)); 2],
            None => [at_end(chord(0), chord(1.min(last - 1))), at_end(chord(last - 1), chord(last.saturating_sub(2)))],
        };
        let mut draft = CubicDraft::new(description, x, 2)?;
        dispatch_narrow(Construction { points: self, end_slopes, out: draft.sections() })?;
        draft.finish()
    }

    fn per_x(self) -> f64 {
        1.0 / (self.x[self.x.len() - 1] - self.x[0])
    }

    #[inline(always)]
    fn chord(self, per_x: f64, x: [f64; 2], y: [f64; 2]) -> Chord {
        let gap = gap(x[0], x[1], per_x, 1);
        (gap, (self.given.apply(y[1]) - self.given.apply(y[0])) / gap)
    }
}

struct Construction<'a> {
    points: Points<'a>,
    end_slopes: [f64; 2],
    out: Sections<'a>,
}

impl Kernel for Construction<'_> {
    type Output = Result<()>;

    /// A block at a time, in loops that the compiler vectorises.
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> Result<()> {
        let Self { points, end_slopes, out: Sections { coefficients, rows, .. } } = self;
        let Points { x, y, given, scaling } = points;
        let (last, per_x, per_y) = (x.len() - 1, points.per_x(), 1.0 / scaling.factor);
        (coefficients[0], coefficients[2 * last + 1]) =
            (scaling.undo(given.apply(y[0])), scaling.undo(given.apply(y[last])));
        let (mut gaps, mut chords, mut slopes) = ([0.0; BLOCK + 1], [0.0; BLOCK + 1], [end_slopes[0]; BLOCK + 1]);
        for block in blocks(0..last) {
            let (len, chord_count) = (block.len(), (last - block.start).min(BLOCK + 1));
            let (x, y) = (&x[block.start..][..=chord_count], &y[block.start..][..=chord_count]);
            for step in 0..chord_count {
                (gaps[step], chords[step]) = points.chord(per_x, [x[step], x[step + 1]], [y[step], y[step + 1]]);
            }
            (slopes[0], slopes[len]) = (slopes[BLOCK], end_slopes[1]);
            for site in 1..chord_count {
                slopes[site] = between((gaps[site - 1], chords[site - 1]), (gaps[site], chords[site]));
            }

            let (x, y, gaps, slopes) = (&x[..=len], &y[..=len], &gaps[..len], &slopes[..=len]);
            let rows = &mut rows.as_chunks_mut::<6>().0[block.clone()];
            let pairs = &mut coefficients[1..].as_chunks_mut::<2>().0[block];
            for step in 0..len {
                let values = [given.apply(y[step]), given.apply(y[step + 1])];
                let [left, right] = [gaps[step] * slopes[step], gaps[step] * slopes[step + 1]];
                pairs[step] = [scaling.undo(values[0] + left / 3.0), scaling.undo(values[1] - right / 3.0)];

                let (half_rise, bend) = (0.5 * (values[1] - values[0]), 0.125 * (right - left));
                let twist = 0.125 * (left + right) - 0.5 * half_rise;
                let mut powers = [half_rise - bend, half_rise - twist, bend, twist];
                // In a short interval far from zero, the origin is rounded well away from the middle.
                let ((origin, unit), width) = (Polynomial::frame(x[step], x[step + 1]), x[step + 1] - x[step]);
                recentre(&mut powers, 2.0 * ((origin - x[step]) / width) - 1.0);
                let scale = 2.0 * (unit / width);
                let [slope, second, third] = [scale, scale * scale, scale * scale * scale].map(|power| power * per_y);
                let value = scaling.undo(values[0] + powers[0]);
                rows[step] = [origin, 1.0 / unit, value, powers[1] * slope, powers[2] * second, powers[3] * third];
            }
            representable(rows.as_flattened())?;
        }
        Ok(())
    }
}

/// A weighted harmonic mean, and 0 at a turning point.
#[inline(always)]
fn between((left_gap, left): Chord, (right_gap, right): Chord) -> f64 {
    let (on_left, on_right) = (left_gap + 2.0 * right_gap, 2.0 * left_gap + right_gap);
    let agree = ((left > 0.0) & (right > 0.0)) | ((left < 0.0) & (right < 0.0));
    let mean = (on_left + on_right) / (on_left / left + on_right / right);
    if agree { mean } else { 0.0 }
}

/// That of the parabola through three points, held between 0 and three times the outer chord's.
fn at_end((outer_gap, outer): Chord, (inner_gap, inner): Chord) -> f64 {
    (outer + (outer - inner) * (outer_gap / (outer_gap + inner_gap)))
        .clamp((3.0 * outer).min(0.0), (3.0 * outer).max(0.0))
}
