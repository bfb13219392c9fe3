//! Live comparisons with the published programs, which are not part of the project.
//! `make test-reference` runs them; `tests/numerics` covers the same ground from recorded outputs.

mod common;
#[path = "reference/gcv.rs"]
mod gcv;
#[path = "reference/reinsch.rs"]
mod reinsch;

use common::legacy::{SmootFn, SmootResult};
use common::smoot_problems::{disagreement, problem};
use knotwork::{Fit, Method, Smoothing};
use libloading::Library;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::Command;

fn reference_folder() -> PathBuf {
    std::env::var_os("KNOTWORK_REFERENCE")
        .expect("KNOTWORK_REFERENCE is not set: it names the folder of the listings")
        .into()
}

/// A listing as a library that is never unloaded. `companions` are compiled without the flag for the precision.
fn compile(name: &str, listing: &str, precision: &str, companions: &[&str]) -> &'static Library {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (object, library) = (folder.join(format!("{name}.o")), folder.join(format!("{name}.so")));
    let gfortran = |command: &mut Command| assert!(command.args(["-O2", "-fPIC"]).status().unwrap().success());
    gfortran(
        Command::new("gfortran")
            .args(["-std=legacy", "-w", "-c", precision, "-o"])
            .arg(&object)
            .arg(reference_folder().join(listing)),
    );
    gfortran(
        Command::new("gfortran").args(["-shared", "-Wl,-Bsymbolic", "-o"]).args([&library, &object]).args(companions),
    );
    // SAFETY: it runs nothing when it is loaded.
    Box::leak(Box::new(unsafe { Library::new(library) }.unwrap()))
}

/// SMOOT's listing keeps its work arrays in static storage, so each test builds a copy of its own.
fn build(name: &str, precision: &str, symbol: &[u8]) -> SmootFn<f64> {
    // SAFETY: the symbol has SMOOT's arguments.
    unsafe { *compile(name, "dierckx1975.F", precision, &["tests/reference/quadruple.f90"]).get(symbol).unwrap() }
}

#[test]
#[ignore = "needs KNOTWORK_REFERENCE; run by `make test-reference`"]
fn smoot_agrees_with_the_listing() {
    let (double, quadruple) =
        (build("double", "-fdefault-real-8", b"smoot_"), build("quadruple", "-freal-4-real-16", b"smoot_quadruple_"));
    let (mut decided_by_quadruple, mut ill_posed, mut failures) = (0, 0, Vec::new());
    let mut codes = std::collections::BTreeMap::new();
    for seed in 0..5000 {
        let problem = problem(seed);
        let ours = problem.solve::<f64>();
        *codes.entry(ours.ier).or_insert(0) += 1;
        if disagreement(&problem, &ours, &problem.solve_with(double)) <= 1e-7 {
            continue;
        }
        let exact = problem.solve_with(quadruple);
        if disagreement(&problem, &ours, &exact) <= 1e-7 {
            decided_by_quadruple += 1;
        } else if is_beyond_double_precision(&problem.y, &exact) {
            ill_posed += 1;
            // No answer can match here. But success must be true, and failure is for where the listing fails too.
            let keeps_promise = |result: &SmootResult| match result.ier {
                0 => (problem.residual(&result.spline) / problem.s - 1.0).abs() < 0.01,
                -1 => {
                    common::distance(&result.spline.values(&problem.x), &problem.y) < 1e-5 * common::largest(&problem.y)
                }
                -2 => problem.residual(&result.spline) < problem.s,
                code => code == 1,
            };
            if !keeps_promise(&ours) && (ours.ier <= 1 || keeps_promise(&problem.solve_with(double))) {
                failures.push(format!("seed {seed}: IER {}", ours.ier));
            }
        } else {
            let size = common::largest(&exact.spline.c) / common::largest(&problem.y);
            failures.push(format!(
                "seed {seed}: IER {} for {}, N {} for {}, off by {:e}, size {size:e}",
                ours.ier,
                exact.ier,
                ours.n,
                exact.n,
                disagreement(&problem, &ours, &exact)
            ));
        }
    }
    println!(
        "IER counts {codes:?}; quadruple precision decided {decided_by_quadruple}; {ill_posed} are beyond double precision"
    );
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Whether merely rounding the exact coefficients to double moves the curve by more than 1e-7 of the data.
fn is_beyond_double_precision(y: &[f64], exact: &SmootResult) -> bool {
    exact.ier == 4 || f64::EPSILON * common::largest(&exact.spline.c) > 1e-7 * common::largest(y)
}

#[test]
#[ignore = "needs KNOTWORK_REFERENCE; run by `make test-reference`"]
fn the_recorded_outputs_are_the_listings() {
    let quadruple = build("recorder", "-freal-4-real-16", b"smoot_quadruple_");
    let cases = (0..).map(|seed| (seed, problem(seed))).filter_map(|(seed, problem)| {
        let exact = problem.solve_with(quadruple);
        let is_compact = exact.spline.c.len() <= 40 && !is_beyond_double_precision(&problem.y, &exact);
        is_compact.then(|| {
            json!({"seed": seed, "ier": exact.ier, "n": exact.n, "t": exact.spline.t, "c": exact.spline.c}).to_string()
        })
    });
    let text = format!("[\n{}\n]\n", cases.take(250).collect::<Vec<_>>().join(",\n"));
    let path = "tests/data/smoot-listing.json";
    if std::env::var_os("KNOTWORK_RECORD").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == text, "set KNOTWORK_RECORD to rewrite {path}");
}

#[test]
#[ignore = "needs KNOTWORK_MCYCLE; run by `make test-reference`"]
fn the_motorcycle_data_reach_any_residual_above_their_ties() {
    let (x, y) =
        common::csv(&std::env::var("KNOTWORK_MCYCLE").expect("KNOTWORK_MCYCLE is not set: it names mcycle.csv"));
    for method in [Method::Smoothing, Method::AutomaticKnots] {
        let fit = |target: f64| Fit::new().method(method).smoothing(Smoothing::Residual(target)).fit(&x, &y, None);
        for target in common::linspace(28_000.0, 48_000.0, 41) {
            let misses = common::differences(&fit(target).unwrap().evaluate(0, &x).unwrap(), &y);
            approx::assert_relative_eq!(common::dense::dot(&misses, &misses), target, max_relative = 1e-7);
        }
        assert!(fit(23_000.0).unwrap_err().to_string().contains("below 23381.27"));
    }
}
