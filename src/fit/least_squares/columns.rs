//! Takes columns of y through least squares or interpolation to finished splines.

use super::{Constraint, Problem, check_growth, is_exact};
use crate::column::Column;
use crate::error::{Cause, Error, Result};
use crate::fit::cubic_interpolant::{CubicInterpolant, moderate_extent};
use crate::fit::observations::{Observations, Sites};
use crate::fit::points::{Ordinates, Partition, Side, Weights};
use crate::fit::pooling::{Pooled, Tally};
use crate::fit::report::Figures;
use crate::fit::{End, Fit, Method, copies};
use crate::memory;
use crate::order::ANY_ORDER;
use crate::spline::uncertainty::{Covariance, Source};
use crate::spline::{Spline, knots};

pub(crate) fn fit(options: &Fit, data: &Observations, y: &[f64], starts: &[usize]) -> Result<Vec<Spline>> {
    let (x, domain) = (Column::Double(&data.x), options.domain_of(data)?);
    let interior = interior_knots(options, data, domain)?;
    let mut partition = Partition::clamped(domain, interior.into_iter(), options.degree + 1, x, Side::Right)?;
    if options.period.is_some() {
        partition.make_periodic();
    }
    let mut storage = Vec::new();
    let weights = Weights::of_variances(&data.variances, &mut storage)?;
    let constraints = memory::collect(options.end_conditions.iter().map(|condition| {
        let weights: [f64; ANY_ORDER] = std::array::from_fn(|derivative| f64::from(derivative == condition.derivative));
        Constraint { end: condition.end, weights, target: condition.value }
    }))?;

    let mut columns = memory::with_capacity(starts.len())?;
    for &start in starts {
        columns.push(data.unscaled_column(y, start)?);
    }
    let ordinates = memory::collect(
        columns.iter().map(|(values, units)| Ordinates { values: Column::Double(values), scaling: units.scaling }),
    )?;
    let problem = Problem {
        partition: &partition,
        side: Side::Right,
        x,
        weights: &weights,
        y: &ordinates,
        constraints: &constraints,
    };
    let solve = |problem: &Problem| if options.period.is_some() { problem.solve_periodic() } else { problem.solve() };
    let mut solution = solve(&problem)?;
    // An exact fit without sigma has no standard errors.
    let mut covariance = None;
    if solution.unknowns() < x.len() || columns[0].1.sigma_unit.is_some() {
        let arrays = [
            solution.covariance()?.scaled(partition.order, weights.factor)?,
            solution.factor().rows_over(weights.factor)?,
        ];
        covariance = Some((arrays, solution.factor().0.width(), solution.expansion()?));
    }
    if solution.unknowns() == x.len() && weights.extent.min < weights.extent.max {
        // The weights cannot change an interpolant, only add to its rounding errors.
        solution = solve(&Problem { weights: &Weights::EQUAL, ..problem })?;
    }

    let interpolates_ties = options.method == Method::Interpolation && solution.unknowns() < x.len();
    let tied_sites = interpolates_ties.then(|| Sites::new(data, 1, 1)).transpose()?;
    let cubic = CubicInterpolant::new(options, &data.x)?;
    options.each_column(&memory::collect(0..starts.len())?, |column| {
        let units = columns[column].1;
        if let Some(sites) = &tied_sites {
            let scaled = memory::collect(columns[column].0.iter().map(|&value| units.scaling.apply(value)))?;
            let scatter = Pooled::new(data, sites, &scaled)?.tally.scatter;
            if !is_exact(solution.residual(column) - scatter * weights.factor * (1.0 + 1e-9)) {
                return Err(Cause::Singular.into());
            }
        }
        let mut coefficients = solution.coefficients(column)?;
        if constraints.is_empty() {
            check_growth(&coefficients)?;
        }
        coefficients.iter_mut().for_each(|coefficient| *coefficient = units.scaling.undo(*coefficient));
        let residual = solution.residual(column) / weights.factor;
        let independent = x.len() - copies::count(&data.x, &columns[column].0)?;
        let tally = Tally { points: x.len(), independent, ..Tally::default() };
        let figures = Figures::new(units, tally, residual, solution.unknowns() as f64);
        let source = covariance.as_ref().map(|([band, factor], width, expansion)| {
            Source::Coefficients(Covariance { band, factor, width: *width, expansion })
        });
        let (parts, y) =
            (data.parts((&partition.knots, &coefficients), figures, source, options.extension()), &columns[column].0);
        // The same curve as without sigma, to the last bit.
        match cubic.as_ref().and_then(|cubic| Some((cubic, moderate_extent(y)?))) {
            Some((cubic, extent)) => cubic.spline(y, extent, parts.description),
            None => parts.assemble(),
        }
    })
}

fn interior_knots(options: &Fit, data: &Observations, (lower, upper): (f64, f64)) -> Result<Vec<f64>> {
    knots::check_knots(options.knots, 0..options.knots.len())?;
    if let Some(index) = options.knots.iter().position(|&knot| knot <= lower || knot >= upper) {
        return Err(Error::value(
            ("knots", index),
            options.knots[index],
            "is not strictly inside the spline's interval",
        ));
    }
    if options.method == Method::LeastSquares {
        return memory::copy(options.knots);
    }
    let degree = options.degree;
    let at = |end| options.end_conditions.iter().filter(|condition| condition.end == end).count();
    let (left, right) = (at(End::Left), at(End::Right));
    let periodic = options.period.is_some();
    let sites = Sites::new(data, if periodic { 2 } else { (degree + 1).saturating_sub(left + right).max(2) }, 1)?.x;
    let count = if periodic { sites.len() - 2 } else { sites.len() + left + right - degree - 1 };
    if !options.knots.is_empty() {
        if options.knots.len() != count {
            let problem = "is not the number of distinct x and end conditions, less degree + 1 (less 1 if periodic)";
            return Err(Error::count("the number of knots", options.knots.len(), problem));
        }
        return memory::copy(options.knots);
    }
    if periodic {
        // As in FITPACK: on the sites for odd degrees, and for even ones halfway from the site before.
        return memory::collect((0..count).map(|knot| sites[knot + degree % 2].midpoint(sites[knot + 1])));
    }
    if left.max(right) >= degree {
        return Err(Cause::Incompatible(
            "interpolation on default knots",
            "as many conditions at one end as the degree: give the knots",
        )
        .into());
    }
    // Each end counts as a site once more for each of its conditions.
    let site = |index: usize| sites[index.saturating_sub(left).min(sites.len() - 1)];
    memory::collect((0..count).map(|knot| {
        if left.max(right) <= degree / 2 {
            // Not-a-knot: on the sites for odd degrees, and halfway between them for even ones.
            site(knot + degree.div_ceil(2)).midpoint(site(knot + degree / 2 + 1))
        } else {
            let first = site(knot + 1);
            first + (1..=degree).map(|step| (site(knot + step) - first) / degree as f64).sum::<f64>()
        }
    }))
}
