//! Agreement with SciPy and R, whose results `scripts/record_peers.py` recorded.

use crate::common::legacy::BSpline;
use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use knotwork::{End, EndCondition, Fit, Method, Smoothing, Spline};

#[test]
fn every_evaluator_agrees_with_scipy_for_orders_1_to_20() {
    for case in json("scipy-bsplines.json") {
        let (legacy, at) = (BSpline { t: numbers(&case["t"]), c: numbers(&case["c"]) }, numbers(&case["at"]));
        let order = legacy.order();
        let modern = Spline::from_bspline(order - 1, &legacy.t, &legacy.c).unwrap();
        for derivative in 0..order {
            let (expected, what) =
                (numbers(&case["derivatives"][derivative]), format!("order {order}, derivative {derivative}"));
            assert_close(
                &map(&at, |x| legacy.tg03a::<f64>(x, 99)[derivative]),
                &expected,
                1e-13,
                &format!("TG03AD, {what}"),
            );
            assert_close(
                &map(&at, |x| legacy.deriv::<f64>(derivative as i32, x, legacy.interval(x))),
                &expected,
                1e-13,
                &format!("DERIVD, {what}"),
            );
            assert_close(&modern.evaluate(derivative, &at).unwrap(), &expected, 1e-12, &what);
        }
        let (from, to, integral) = (at[5], at[6], case["integral"].as_f64().unwrap());
        assert_abs_diff_eq!(legacy.splint::<f64>(from, to), integral, epsilon = 1e-14);
        assert_abs_diff_eq!(modern.integral(from, to).unwrap(), integral, epsilon = 1e-14);
    }
}

#[test]
fn fits_agree_with_scipy() {
    for case in json("scipy-fits.json") {
        let [x, y, sigma, at] = ["x", "y", "sigma", "at"].map(|field| numbers(&case[field]));
        let knots = case.get("knots").map(numbers).unwrap_or_default();
        let conditions: Vec<EndCondition> = [("left", End::Left), ("right", End::Right)]
            .into_iter()
            .flat_map(|(field, end)| {
                let pairs = case[field].as_array().into_iter().flatten().map(numbers);
                pairs.map(move |pair| EndCondition { end, derivative: pair[0] as usize, value: pair[1] })
            })
            .collect();
        let fit = Fit::new().degree(count(&case["degree"])).knots(&knots).end_conditions(&conditions);
        let fit = match case["name"].as_str().unwrap() {
            "penalty" => fit.smoothing(Smoothing::Penalty(case["penalty"].as_f64().unwrap())),
            "least squares" => fit.method(Method::LeastSquares),
            "interpolation" => fit.method(Method::Interpolation),
            _ => fit.smoothing(Smoothing::Penalty(0.0)).period(1.0),
        };
        let spline = fit.fit(&x, &y, Some(&sigma)).unwrap();
        for (derivative, expected) in case["derivatives"].as_array().unwrap().iter().enumerate() {
            assert_close(
                &spline.evaluate(derivative, &at).unwrap(),
                &numbers(expected),
                1e-10,
                &format!("{fit:?}, derivative {derivative}"),
            );
        }
    }
}

#[test]
fn fitpacks_splines_move_in_with_their_roots_and_extrema() {
    for case in json("fitpack.json") {
        let spline = Spline::from_bspline(count(&case["degree"]), &numbers(&case["t"]), &numbers(&case["c"])).unwrap();
        assert_close(&spline.evaluate(0, &numbers(&case["at"])).unwrap(), &numbers(&case["values"]), 1e-14, "values");
        assert_close(&spline.roots(0.25).unwrap(), &numbers(&case["roots"]), 1e-12, "roots");
        let extrema: Vec<f64> = spline.extrema().unwrap().iter().map(|extremum| extremum.x).collect();
        assert_close(&extrema, &numbers(&case["extrema"]), 1e-12, "extrema");
    }
}

#[test]
fn automatic_smoothing_and_its_errors_agree_with_mgcv() {
    for case in json("mgcv.json") {
        let [x, y, sigma] = ["x", "y", "sigma"].map(|field| numbers(&case[field]));
        let fit = Fit::new().smoothing(if case["rule"] == "REML" { Smoothing::Reml } else { Smoothing::Gcv });
        let fit = if case["periodic"] == true { fit.period(1.0) } else { fit };
        let (spline, what) = (fit.fit(&x, &y, Some(&sigma)).unwrap(), format!("{fit:?}"));
        assert_relative_eq!(
            spline.report().unwrap().degrees_of_freedom,
            case["degrees_of_freedom"].as_f64().unwrap(),
            max_relative = 1e-5
        );
        assert_close(&spline.evaluate(0, &x).unwrap(), &numbers(&case["values"]), 1e-6, &what);
        assert_close(&spline.standard_errors(0, &x).unwrap(), &numbers(&case["errors"]), 1e-5, &what);
    }
}
