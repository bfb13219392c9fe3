//! The fuzz targets for FITPACK's routines.

use super::input::Input;
use super::targets::{all_finite, misfit};
use crate::common::fitpack::{Call, DIALECTS, Dialect};
use crate::common::largest;
use crate::common::legacy::watch::watch;

/// IER. Every code but these must come with a message, and none of these may.
fn run(call: &mut Call, dialect: Dialect, plain: &[i32]) -> i32 {
    let (ier, message) = watch(&call.routine.to_uppercase(), || call.run(dialect));
    assert_eq!(plain.contains(&ier), message.is_none(), "IER {ier}, {message:?}: {call:?}");
    ier
}

/// Changes one count, though never upwards, since the arrays have to be as long as they say.
fn with_odd_count(input: &mut Input, call: Call, names: &[&str]) -> Call {
    let name = names[input.below(names.len())];
    let count = input.length(call.get(name) as usize);
    call.with(name, count)
}

/// The root of the spline's residual, and how far the rounding of its coefficients and knots could move that.
fn measured(call: &Call, dialect: Dialect) -> (f64, f64) {
    let is_curve = ["parcur", "clocur", "concur"].contains(&call.routine.as_str());
    let (count, mut sigma) = (call.get("m") as usize, call.all("w").iter().map(|w| 1.0 / w.abs()).collect::<Vec<_>>());
    let (x, y) = (&call.all(if is_curve { "u" } else { "x" })[..count], call.all(if is_curve { "x" } else { "y" }));
    let is_periodic = ["percur", "clocur"].contains(&call.routine.as_str());
    for (end, is_unused) in [(0, call.get("ib") > 0.0), (count - 1, call.get("ie") > 0.0 || is_periodic)] {
        sigma[end] = if is_unused { f64::INFINITY } else { sigma[end] };
    }
    let used = y.iter().filter(|y| y.is_finite());
    let size = used.fold(largest(&call.all("c")).max(largest(&call.all("cp"))), |size, y| size.max(y.abs()));
    let (dimensions, blur) =
        (call.get("idim") as usize, if dialect == Dialect::Real { 1e-5 * size + 1e-42 } else { 1e-12 * size });
    (0..dimensions).fold((0.0, 0.0), |(total, total_slack): (f64, f64), coordinate| {
        let column: Vec<f64> = y.iter().skip(coordinate).step_by(dimensions).take(count).copied().collect();
        let (miss, slack) = misfit(&call.values(coordinate, x), &column, sigma.iter().copied(), blur);
        (total.hypot(miss), total_slack.hypot(slack))
    })
}

/// A spline that comes back is finite, and FP is its residual.
fn assert_truthful(call: &Call, dialect: Dialect) {
    let results = [&call.all("t")[..call.get("n") as usize], &call.all("c"), &call.all("fp")].concat();
    assert!(all_finite(&results), "{call:?}");
    let ((miss, slack), reported) = (measured(call, dialect), call.get("fp").sqrt());
    let underflow = if dialect == Dialect::Real { 1e-18 } else { 1e-150 };
    assert!(
        !miss.is_finite() || (miss - reported).abs() <= 1e-3 * miss + slack + underflow,
        "{miss:e} for {reported:e}, {dialect:?}: {call:?}"
    );
}

pub fn fitters(input: &mut Input) {
    let (routine, dialect) =
        (["curfit", "curfit", "percur", "parcur", "clocur", "concur"][input.below(6)], DIALECTS[input.below(3)]);
    let (count, degree, is_curve) = (input.below(50), 1 + input.below(5), !["curfit", "percur"].contains(&routine));
    let dimensions = if is_curve { 1 + input.below(3) } else { 1 };
    let (x, mut y, mut w) = (input.increasing(count), input.values(count * dimensions), input.positive(count));
    if routine == "clocur" && count > 0 {
        y.copy_within(..dimensions, (count - 1) * dimensions);
    }
    if routine == "curfit" && input.one_in(3) {
        w.iter_mut().for_each(|w| *w *= [1.0, 1.0, 0.0, -1.0][input.below(4)]);
    }
    let degree = if routine == "concur" { degree | 1 } else { degree };
    let mut call = Call::fitter(routine, &x, &y, degree).with_all("w", &w).with("ipar", input.below(2) as f64);
    if routine == "concur" {
        call = call.with("ib", input.below(3) as f64).with("ie", input.below(3) as f64);
        call = call.with_all("db", &input.values(3 * dimensions)).with_all("de", &input.values(3 * dimensions));
    }
    if input.one_in(5) {
        let interior = input.below(count / 2 + 1);
        call = call.with_knots(&input.increasing(interior + 2)[1..=interior]);
    }
    let room = call.get("nest") as usize;
    call = with_odd_count(input, call, &["k", "nest", "lwrk", "n", "ib", "nc"]);
    for _ in 0..=input.below(3) {
        call = call
            .with("s", input.number() / 4.0)
            .with("nest", if input.one_in(4) { input.below(room + 1) } else { room } as f64);
        let ier = run(&mut call, dialect, &[-2, -1, 0]);
        if ier != 10 {
            assert_truthful(&call, dialect);
            let is_off = (call.get("fp") - call.get("s")).abs() > 1.001e-3 * call.get("s") + 1e-44;
            assert!(!(ier == 0 && call.get("iopt") >= 0.0 && is_off), "{call:?}");
        }
        if input.one_in(8) {
            let name = ["wrk", "iwrk", "t"][input.below(3)];
            call.set(name, &[input.values(room), vec![0.0; call.all(name).len() - room]].concat());
            run(&mut call.clone().with("iopt", 1), dialect, &[-2, -1, 0]);
            return;
        }
        call.set("c", &vec![0.0; call.all("c").len()]);
        call = call.with("iopt", 1);
    }
}

pub fn convex(input: &mut Input) {
    let (routine, dialect, count) = (["cocosp", "concon"][input.below(2)], DIALECTS[input.below(3)], input.below(40));
    let (x, y, w, run_length) =
        (input.increasing(count), input.values(count), input.positive(count), 1 + input.below(30));
    let signs: Vec<f64> = input.values(count).into_iter().flat_map(|sign| vec![sign; run_length]).take(count).collect();
    let mut call = Call::fitter(routine, &x, &y, 3)
        .with_all("w", &w)
        .with_all("v", &signs)
        .with_all("e", &[signs, vec![1.0; 2]].concat());
    let interior = input.below(count / 2 + 1);
    call = call.with_knots(&input.increasing(interior + 2)[1..=interior]).with("iopt", input.below(8) as f64 / 7.0);
    call = with_odd_count(input, call, &["nest", "maxbin", "n", "lwrk"]).with("s", input.number());
    if run(&mut call, dialect, &[0]) <= 0 && call.get("iopt") == 0.0 {
        assert_truthful(&call, dialect);
        if run(&mut call.clone().with("iopt", 1).with("s", 0), dialect, &[0]) == 0 {
            assert!(all_finite(&call.all("sx")));
        }
    }
}

pub fn evaluators(input: &mut Input) {
    let order = if input.one_in(16) { 1 + input.below(40) } else { [4, 4, 1 + input.below(7)][input.below(3)] };
    let (count, points, dialect) =
        (order + input.below(12), 1 + input.below(2) * input.below(40), DIALECTS[input.below(3)]);
    let (t, c, mut x) =
        (input.increasing(count + order), input.values(count), input.increasing(points + 1).split_off(1));
    x[0] = if input.one_in(3) { t[input.below(t.len())] } else { x[0] * f64::from(input.byte()) / 256.0 };
    for routine in
        ["splev", "splder", "curev", "spalde", "cualde", "splint", "sproot", "fourco", "insert", "fpbspl", "fpchec"]
    {
        let wanted = input.below(order + 1);
        let call =
            Call::evaluator(routine, &t, &c, &x).with("nu", input.integer(wanted)).with("e", input.below(5) as f64);
        let call = call.with("l", input.below(t.len() + 1) as f64).with("iopt", input.below(2) as f64);
        // The cubic routines take the order as 4 whatever it is.
        let mut call =
            with_odd_count(input, call.with_all("c", &[&c[..], &vec![0.0; order]].concat()), &["n", "m", "room", "k1"]);
        if run(&mut call, dialect, &[0]) == 0 {
            assert!(all_finite(&[call.all("y"), call.all("z"), vec![call.value]].concat()), "{call:?}");
        }
    }
}
