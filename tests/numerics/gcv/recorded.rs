//! The recorded outputs of the originals. Their searches stop within 3e-6 of the minimum.

use crate::common::gcv::{Cubgcv, Gcvspl, splder};
use crate::common::*;
use serde_json::Value;

fn integer(value: &Value) -> i32 {
    value.as_i64().unwrap() as i32
}

fn columns(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

/// Each against itself, but the fifth, which is a difference, against element `scale`.
#[track_caller]
fn assert_statistics(actual: &[f64], expected: &[f64], scale: usize, (relative, absolute): (f64, f64), name: &str) {
    for (index, (ours, theirs)) in actual.iter().zip(expected).enumerate() {
        let allowed = relative * expected[if index == 4 { scale } else { index }].abs() + absolute;
        assert!((ours - theirs).abs() <= allowed, "{name}: WK({}) is {ours}, not {theirs}", index + 1);
    }
}

#[test]
fn gcvspl_gives_the_originals_answers_and_codes() {
    let cases = json("gcvspl-cases.json");
    assert_eq!(cases.len(), 41);
    for case in cases {
        let (name, mut work) = (case["name"].as_str().unwrap(), Vec::new());
        for call in case["calls"].as_array().unwrap() {
            let own = |key: &str| call.get(key).unwrap_or(&case[key]);
            let (mut x, wx, wy) = (numbers(&case["x"]), numbers(&case["wx"]), numbers(&case["wy"]));
            x.truncate(call.get("n").map_or(x.len(), count));
            let mut problem = Gcvspl { m: integer(own("m")), x, columns: columns(own("y")), wx, wy, work };
            let result = problem.call(integer(&call["md"]), call["val"].as_f64().unwrap());
            work = problem.work;
            assert_eq!(result.ier, integer(&call["ier"]), "{name}");
            if result.ier != 0 {
                continue;
            }
            let (interpolates, is_given) = (name.contains("interp"), integer(&call["md"]).abs() == 1);
            let tolerance = if interpolates || is_given { 1e-9 } else { 1e-5 };
            assert_close(&result.c.concat(), &columns(&call["c"]).concat(), tolerance, name);
            if interpolates {
                assert_eq!(result.wk[1..], [0.0; 5], "{name}");
            } else {
                assert_statistics(
                    &result.wk,
                    &numbers(&call["wk"]),
                    5,
                    (if is_given { 1e-8 } else { 1e-5 }, 0.0),
                    name,
                );
            }
        }
    }
}

#[test]
fn splder_gives_the_originals_values_and_intervals() {
    let cases: Vec<Value> = json("gcvspl-cases.json").into_iter().filter(|case| case.get("splder").is_some()).collect();
    assert_eq!(cases.len(), 33);
    for case in cases {
        let (m, x, recorded) = (integer(&case["m"]), numbers(&case["x"]), &case["splder"]);
        let c = columns(&case["calls"].as_array().unwrap().last().unwrap()["c"]).pop().unwrap();
        for (ider, expected) in (0..).zip(columns(&recorded["values"])) {
            let values = numbers(&recorded["t"]).into_iter().enumerate().map(|(point, t)| {
                let mut l = integer(&recorded["l_in"][point]);
                let value = splder(ider, m, t, &x, &c, &mut l);
                assert_eq!(l, integer(&recorded[if ider < 2 * m { "l_out" } else { "l_in" }][point]));
                value
            });
            assert_close(&values.collect::<Vec<_>>(), &expected, 1e-9, &format!("{}, IDER = {ider}", case["name"]));
        }
    }
}

#[test]
fn cubgcv_gives_the_originals_answers_and_codes() {
    let cases = json("cubgcv-cases.json");
    assert_eq!(cases.len(), 23);
    for case in cases {
        let (name, var) = (case["name"].as_str().unwrap(), case["var"].as_f64().unwrap());
        let [x, f, df] = ["x", "f", "df"].map(|key| numbers(&case[key]));
        let result = Cubgcv { x, f, df, ic: integer(&case["ic"]), job: integer(&case["job"]) }.call(var);
        assert_eq!(result.ier, integer(&case["ier"]), "{name}");
        if result.ier != 0 {
            continue;
        }
        let (on_values, on_the_rest) = if var == 0.0 { (1e-10, 1e-10) } else { (1e-6, 1e-5) };
        assert_close(&result.y, &numbers(&case["y"]), on_values, name);
        for (power, (ours, theirs)) in result.c.iter().zip(columns(&case["c"])).enumerate() {
            if name.contains("line") && power > 0 {
                assert_eq!(largest(ours), 0.0, "{name}");
            } else {
                assert_close(ours, &theirs, on_the_rest, name);
            }
        }
        assert_close(&[result.var], &[case["var_out"].as_f64().unwrap()], on_the_rest, name);
        assert_statistics(&result.wk, &numbers(&case["wk"]), 2, (on_the_rest, 1e-12), name);
        if integer(&case["job"]) == 1 {
            assert_close(&result.se, &numbers(&case["se"]), on_the_rest, name);
        }
    }
}
