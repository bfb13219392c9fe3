//! Identities, invariances and optimality conditions on seeded random input.

use crate::common::legacy::*;
use crate::common::*;
use fastrand::Rng;
use knotwork::{End, EndCondition, Fit, Method, Smoothing, Spline};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// On [0, 1], with some interior knots repeated, and the outer ones either repeated or spaced out.
pub fn random_spline(rng: &mut Rng, degree: usize) -> BSpline {
    let count = rng.usize(0..12);
    let interior = random_sites(rng, count)
        .into_iter()
        .flat_map(|knot| vec![knot; if rng.bool() { 1 } else { rng.usize(1..=degree.max(1)) }])
        .collect();
    let outer = map(&linspace(0.0, degree as f64, degree + 1), |step| step * 0.1 * (count % 2) as f64);
    let t = [outer.iter().rev().map(|step| 0.0 - step).collect(), interior, map(&outer, |step| 1.0 + step)].concat();
    BSpline { c: noisy(rng, &t[degree + 1..], |_| 0.0, 1.0), t }
}

pub fn imported(spline: &BSpline) -> Spline {
    Spline::from_bspline(spline.order() - 1, &spline.t, &spline.c).unwrap()
}

/// Sorted, with no two much closer than the rest.
fn data(rng: &mut Rng, count: usize) -> [Vec<f64>; 3] {
    let x: Vec<f64> = (0..count).map(|i| (i as f64 + 0.8 * rng.f64()) / count as f64).collect();
    let y = noisy(rng, &x, |x| (7.0 * x).sin(), 0.1);
    [x, y, (0..count).map(|_| 0.05 + 0.1 * rng.f64()).collect()]
}

fn weighted_misses(values: &[f64], y: &[f64], sigma: &[f64]) -> Vec<f64> {
    differences(y, values).iter().zip(sigma).map(|(miss, sigma)| miss / sigma).collect()
}

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1967), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn b_splines_sum_to_one_and_reproduce_x(seed: u64, degree in 1..=25usize) {
        let rng = &mut Rng::with_seed(seed);
        let t = random_spline(rng, degree).t;
        let at = [random_sites(rng, 20), t[degree..t.len() - degree].to_vec()].concat();
        let greville: Vec<f64> = t[1..t.len() - 1].windows(degree).map(|knots| knots.iter().sum::<f64>() / degree as f64).collect();
        for (c, expected) in [(vec![1.0; greville.len()], vec![1.0; at.len()]), (greville, at.clone())] {
            let (spline, tolerance) = (BSpline { t: t.clone(), c }, 4.0 * (degree + 1) as f64 * f64::EPSILON);
            assert_close(&spline.values(&at), &expected, tolerance, "DERIVD");
            assert_close(&map(&at, |x| spline.tg03a::<f64>(x, 1)[0]), &expected, tolerance, "TG03AD");
            assert_close(&imported(&spline).evaluate(0, &at).unwrap(), &expected, 1e-12, "evaluate");
        }
    }

    #[test]
    fn the_integral_of_the_derivative_is_the_rise(seed: u64, degree in 1..=12usize) {
        let rng = &mut Rng::with_seed(seed);
        let (BSpline { t, c }, from, to) = (random_spline(rng, degree), rng.f64(), rng.f64());
        let c_slope = (1..c.len()).map(|i| degree as f64 * (c[i] - c[i - 1]) / (t[i + degree] - t[i])).collect();
        let slope = BSpline { t: t[1..t.len() - 1].to_vec(), c: c_slope };
        let ends = BSpline { t, c }.values(&[from, to]);
        let tails = |x: f64| (0..slope.c.len()).map(|l| slope.c[l] * slope.bsplin::<f64>(l as i32 + 1, x)).sum::<f64>() / degree as f64;
        let integrals = [slope.splint::<f64>(from, to), imported(&slope).integral(from, to).unwrap(), tails(from) - tails(to)];
        prop_assert!(distance(&integrals, &[ends[1] - ends[0]; 3]) < 1e-12, "{integrals:?} for {ends:?}");
    }

    #[test]
    fn roots_and_extrema_are_complete(seed: u64, degree in 1..=9usize) {
        let spline = imported(&random_spline(&mut Rng::with_seed(seed), degree));
        let (roots, extrema) = (spline.roots(0.1).unwrap(), spline.extrema().unwrap());
        prop_assert!(roots.windows(2).all(|pair| pair[0] < pair[1]) && extrema.windows(2).all(|pair| pair[0].is_maximum != pair[1].is_maximum));
        prop_assert!(distance(&spline.evaluate(0, &roots).unwrap(), &vec![0.1; roots.len()]) < 1e-9);
        // Between any two points, the sign changes exactly if an odd number of zeros lie there.
        let grid = linspace(1e-9, 1.0 - 1e-9, 2000);
        for (derivative, level, zeros) in [(0, 0.1, roots), (1, 0.0, extrema.iter().map(|it| it.x).collect())] {
            let values = spline.evaluate(derivative, &grid).unwrap();
            for (ends, values) in grid.windows(2).zip(values.windows(2)) {
                let inside = zeros.iter().filter(|zero| (ends[0]..ends[1]).contains(zero)).count();
                prop_assert_eq!(inside % 2 == 1, (values[0] < level) != (values[1] < level));
            }
        }
    }

    #[test]
    fn every_fit_reproduces_polynomials_of_its_degree(seed: u64, degree in 1..=7usize, count in 40..300usize) {
        let rng = &mut Rng::with_seed(seed);
        let ([x, _, sigma], terms) = (data(rng, count), noisy(rng, &vec![0.0; degree + 1], |_| 0.0, 1.0));
        let polynomial = |degree: usize, x: &[f64]| map(x, |x| terms[..=degree].iter().rev().fold(0.0, |sum, term| sum * x + term));
        let (y, at, fit) = (polynomial(degree, &x), linspace(x[0], x[count - 1], 33), Fit::new().degree(degree));
        for fit in [fit.method(Method::LeastSquares).knots(&[0.3, 0.5]), fit.method(Method::Interpolation), fit.method(Method::AutomaticKnots).smoothing(Smoothing::Residual(1.0))] {
            assert_close(&fit.fit(&x, &y, Some(&sigma)).unwrap().evaluate(0, &at).unwrap(), &polynomial(degree, &at), 1e-10, &format!("{fit:?}"));
        }
        if degree > 1 {
            assert_close(&SmootProblem::new(&x, &y, 1.0, degree as i32, 1.0).solve::<f64>().spline.values(&at), &polynomial(degree, &at), 1e-8, "SMOOTD");
        }
        let cubic = splfit(&x, &polynomial(degree.min(3), &x), &sigma, &[0.0, 0.4, 1.0], [[0.0; 4]; 2]).unwrap();
        assert_close(&cubic.values(&at), &polynomial(degree.min(3), &at), 1e-13, "SPLFIT");
        assert_close(&smooth::<f64>(&x, &polynomial(1, &x), &sigma, 1.0)[0], &polynomial(1, &x), 1e-13, "SMOOTHD");
    }

    #[test]
    fn least_squares_agrees_with_a_dense_solution(seed: u64, degree in 1..=5usize, knot_count in 0..9usize, count in 60..600usize) {
        let rng = &mut Rng::with_seed(seed);
        let [x, y, sigma] = data(rng, count);
        let knots = &linspace(0.0, 1.0, knot_count + 2)[1..=knot_count];
        let wanted = [End::Left, End::Right].into_iter().flat_map(|end| (0..degree.div_ceil(2)).map(move |derivative| (end, derivative)));
        let conditions: Vec<_> = wanted.filter(|_| rng.bool()).map(|(end, derivative)| EndCondition { end, derivative, value: 0.5 }).take(degree).collect();
        let spline = Fit::new().method(Method::LeastSquares).degree(degree).knots(knots).domain(0.0, 1.0).end_conditions(&conditions).fit(&x, &y, Some(&sigma)).unwrap();

        let row = |derivative, x, scale: f64| (0..knot_count + degree + 1).map(|j| dense::b_spline(spline.knots(), j, degree, derivative, x) / scale).collect::<Vec<_>>();
        let rows: Vec<_> = x.iter().zip(&sigma).map(|(&x, &sigma)| row(0, x, sigma)).collect();
        let constraints: Vec<_> = conditions.iter().map(|it| (row(it.derivative, if it.end == End::Left { 0.0 } else { 1f64.next_down() }, 1.0), it.value)).collect();
        assert_close(spline.coefficients(), &dense::constrained_least_squares(&rows, &weighted_misses(&vec![0.0; count], &y, &sigma), &constraints), 1e-9, "coefficients");
    }

    /// The third derivative jumps by each weighted residual over the penalty, and the ends are free.
    #[test]
    fn the_smoothing_spline_is_stationary(seed: u64, count in 3..200usize, exponent in -9.0..6.0f64, periodic: bool) {
        let [x, y, sigma] = data(&mut Rng::with_seed(seed), count);
        let fit = Fit::new().smoothing(Smoothing::Penalty(10f64.powf(exponent)));
        let spline = if periodic { fit.period(1.0) } else { fit }.fit(&x, &y, Some(&sigma)).unwrap();
        let pulls = weighted_misses(&vec![0.0; count], &weighted_misses(&spline.evaluate(0, &x).unwrap(), &y, &sigma), &sigma);
        let [after, before] = [1e-9, -1e-9].map(|step| spline.evaluate(3, &map(&x, |x| x + step)).unwrap());
        prop_assert!(distance(&map(&differences(&after, &before), |jump| jump * 10f64.powf(exponent)), &pulls) < 1e-11 + 1e-9 * largest(&pulls));
    }

    /// The jumps of the highest derivative, weighted as Dierckx does, balance the residuals.
    #[test]
    fn the_automatic_knot_spline_is_stationary(seed: u64, degree in 1..=5usize, count in 30..200usize) {
        let [x, y, sigma] = data(&mut Rng::with_seed(seed), count);
        let spline = Fit::new().method(Method::AutomaticKnots).degree(degree).smoothing(Smoothing::Residual(1.3 * count as f64)).fit(&x, &y, Some(&sigma)).unwrap();
        let (t, penalty) = (spline.knots(), spline.report().unwrap().penalty);
        let misses = weighted_misses(&spline.evaluate(0, &x).unwrap(), &y, &sigma);
        let factorial = (1..=degree).product::<usize>() as f64;
        for j in 0..spline.coefficients().len() {
            let pull: f64 = (0..count).map(|i| dense::b_spline(t, j, degree, 0, x[i].min(x[count - 1].next_down())) * misses[i] / sigma[i]).sum();
            let resistance: f64 = t[degree..t.len() - degree].windows(3).map(|knots| {
                let (left, right) = (knots[0].midpoint(knots[1]), knots[1].midpoint(knots[2]));
                let (ours, its) = (spline.evaluate(degree, &[left, right]).unwrap(), [left, right].map(|at| dense::b_spline(t, j, degree, degree, at)));
                (ours[1] - ours[0]) * (its[1] - its[0]) * ((knots[1] - knots[0]) * (knots[2] - knots[1])).powi(degree as i32) / (factorial * factorial)
            }).sum();
            prop_assert!(penalty > 1e9 || (pull - penalty * resistance).abs() < 1e-5, "{pull} against {}", penalty * resistance);
        }
    }

    #[test]
    fn a_fit_keeps_its_promises_in_any_order_and_units(seed: u64, count in 12..150usize, kind in 0..7usize) {
        let rng = &mut Rng::with_seed(seed);
        let ([x, y, sigma], fit) = (data(rng, count), crate::user_cases::every_kind_of_fit()[kind]);
        let spline = fit.fit(&x, &y, Some(&sigma)).unwrap();
        let (values, report) = (spline.evaluate(0, &x).unwrap(), spline.report().unwrap());
        let misses = weighted_misses(&values, &y, &sigma);
        prop_assert!(report.outliers > 0 || (dense::dot(&misses, &misses) - report.residual).abs() < 1e-7 * (1.0 + report.residual));
        assert_close(&Spline::from_bspline(3, spline.knots(), spline.coefficients()).unwrap().evaluate(0, &x).unwrap(), &values, 1e-13, "export");

        let mut order: Vec<usize> = (0..count).collect();
        rng.shuffle(&mut order);
        let (across, up) = (1e12f64.powf(rng.f64() - 0.5), 1e12f64.powf(rng.f64() - 0.5));
        let moved = |values: &[f64], scale: f64, shift: f64| order.iter().map(|&i| scale * (values[i] + shift)).collect::<Vec<_>>();
        let other = fit.fit(&moved(&x, across, 3.0), &moved(&y, up, -9.0), Some(&moved(&sigma, up, 0.0))).unwrap();
        assert_close(&other.evaluate(0, &moved(&x, across, 3.0)).unwrap(), &moved(&values, up, -9.0), 1e-7, "values");
        assert_close(&other.standard_errors(0, &moved(&x, across, 3.0)).unwrap(), &moved(&spline.standard_errors(0, &x).unwrap(), up, 0.0), 1e-5, "errors");
    }

    #[test]
    fn the_legacy_fits_do_not_depend_on_units(seed: u64, count in 12..150usize, across in -80.0..80.0f64, up in -100.0..100.0f64) {
        let ([x, y, sigma], across, up) = (data(&mut Rng::with_seed(seed), count), 10f64.powf(across), 10f64.powf(up) * 1e-40f64.powf(up / 100.0));
        let curves = |across: f64, up: f64, shift: f64| {
            let (x, y, sigma) = (map(&x, |x| (x + shift) * across), map(&y, |y| (y + shift) * up), map(&sigma, |sigma| sigma * up));
            let smoot = SmootProblem { w: map(&sigma, |sigma| sigma.powi(-2)), ..SmootProblem::new(&x, &y, 1.0, 3, count as f64) }.solve::<f64>();
            let nielsen = splfit(&x, &y, &map(&sigma, f64::recip), &[x[0], x[count / 2], x[count - 1]], [[0.0; 4]; 2]).unwrap();
            let [reinsch, ..] = smooth::<f64>(&x, &y, &sigma, count as f64);
            map(&[smoot.spline.values(&x), nielsen.values(&x), reinsch, tb06a::<f64>(&x, &y, &x[2..count - 2]).c].concat(), |value| value / up - shift)
        };
        assert_close(&curves(across, up, 5.0), &curves(1.0, 1.0, 0.0), 1e-8, "curves");
    }
}
