//! The usual cubic interpolant, from one tridiagonal system. Least squares serves every other case.

mod bends;
mod pieces;

use super::least_squares::check_growth;
use super::observations::Observations;
use super::points::Scaling;
use super::report::exact_fit;
use super::{End, Fit, Method};
use crate::column::Column;
use crate::error::Result;
use crate::memory;
use crate::simd::{Extent, dispatch_narrow, least_step};
use crate::spline::{Description, Spline};
use bends::Closure;
use pieces::Construction;
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// With fewer, the two ends could share a piece.
const FEWEST_POINTS: usize = 5;

/// Gaps, ranges and values within these need no scaling: no product of them overflows, or underflows if it matters.
const MODERATE: RangeInclusive<f64> = 1e-40..=1e40;

/// For points without sigma; None unless it serves every column. Without `data`, x is as the caller gave it.
pub(super) fn fit(options: &Fit, x: &[f64], y: &[f64], data: Option<&Observations>) -> Result<Option<Vec<Spline>>> {
    let Some(interpolant) = CubicInterpolant::new(options, x)? else { return Ok(None) };
    let spline = |start: usize, extent: Extent| {
        let sorted = data.map(|data| data.unscaled_column(y, start)).transpose()?;
        let values = sorted.as_ref().map_or(&y[start..][..x.len()], |sorted| &sorted.0);
        interpolant.spline(values, extent, exact_fit(x.len(), options.extension()))
    };
    // Ten points take hardly longer than the lists for several columns would.
    if y.len() == x.len() {
        return moderate_extent(y).map(|extent| memory::try_collect([spline(0, extent)].into_iter())).transpose();
    }
    let mut extents = memory::with_capacity(y.len() / x.len())?;
    extents.extend(y.chunks_exact(x.len()).map_while(moderate_extent));
    if extents.len() < y.len() / x.len() {
        return Ok(None);
    }
    let columns = memory::collect(0..extents.len())?;
    options.each_column(&columns, |column| spline(column * x.len(), extents[column])).map(Some)
}

pub(super) fn moderate_extent(y: &[f64]) -> Option<Extent> {
    let extent = Extent::of("y", Column::Double(y)).ok()?;
    let size = extent.max.max(-extent.min);
    (size == 0.0 || MODERATE.contains(&size)).then_some(extent)
}

pub(super) struct CubicInterpolant<'a> {
    /// Followed, with a period, by the end of that.
    x: Cow<'a, [f64]>,
    shortest: f64,
    closures: [Closure; 2],
    has_conditions: bool,
}

impl<'a> CubicInterpolant<'a> {
    /// None unless the options ask for such a spline, and x increases in moderate steps. A period has folded it.
    pub(super) fn new(options: &Fit, x: &'a [f64]) -> Result<Option<Self>> {
        let is_usual = options.method == Method::Interpolation && options.degree == 3 && options.knots.is_empty();
        let Some(closures) = closures(options).filter(|_| is_usual && x.len() >= FEWEST_POINTS) else {
            return Ok(None);
        };
        let x = followed_by(x, options.period.map(|period| x[0] + period))?;
        let (shortest, range) = (least_step(Column::Double(&x)), x[x.len() - 1] - x[0]);
        let this = Self { x, shortest, closures, has_conditions: !options.end_conditions.is_empty() };
        Ok((MODERATE.contains(&shortest) && MODERATE.contains(&range)).then_some(this))
    }

    /// `extent` is that of y, and moderate.
    pub(super) fn spline(&self, y: &[f64], extent: Extent, description: Description) -> Result<Spline> {
        let (x, y, closures) = (&*self.x, &*followed_by(y, (y.len() < self.x.len()).then_some(y[0]))?, self.closures);
        let pieces = x.len() - 1 - closures.iter().filter(|&&closure| closure == Closure::NotAKnot).count();
        let (mut draft, mut bends) = (description.draft(4, pieces + 7, pieces)?, memory::zeros(x.len())?);
        dispatch_narrow(Construction { x, y, closures, bends: &mut bends, out: draft.sections() });

        let coefficients = draft.extent()?;
        if !self.has_conditions {
            check_growth(&[coefficients.min, coefficients.max].map(|it| Scaling::new(extent).apply(it)))?;
        }
        Ok(draft.finish(coefficients, self.shortest))
    }
}

/// None unless each end has at most a moderate slope or curvature.
fn closures(options: &Fit) -> Option<[Closure; 2]> {
    let mut closures = [if options.period.is_some() { Closure::Periodic } else { Closure::NotAKnot }; 2];
    for condition in options.end_conditions {
        let closure = &mut closures[usize::from(condition.end == End::Right)];
        let is_moderate = condition.value == 0.0 || MODERATE.contains(&condition.value.abs());
        *closure = match (*closure, condition.derivative) {
            (Closure::NotAKnot, 1) if is_moderate => Closure::Slope(condition.value),
            (Closure::NotAKnot, 2) if is_moderate => Closure::Curvature(condition.value),
            _ => return None,
        };
    }
    Some(closures)
}

fn followed_by(values: &[f64], last: Option<f64>) -> Result<Cow<'_, [f64]>> {
    let Some(last) = last else { return Ok(Cow::Borrowed(values)) };
    let mut longer = memory::with_capacity(values.len() + 1)?;
    longer.extend_from_slice(values);
    longer.push(last);
    Ok(Cow::Owned(longer))
}
