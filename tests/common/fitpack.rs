//! Calls FITPACK's routines in any dialect, with arguments given by name.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call passes live arrays of the documented sizes")]

use super::legacy::*;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Real,
    Double,
    WithE,
}

pub const DIALECTS: [Dialect; 3] = [Dialect::Real, Dialect::Double, Dialect::WithE];

/// An argument in every type, so that a call allocates nothing. `passed` says which holds its result.
#[derive(Clone, Default)]
struct Slot {
    doubles: Vec<f64>,
    singles: Vec<f32>,
    integers: Vec<i32>,
    passed: Option<fn(&Slot) -> Vec<f64>>,
}

trait Argument {
    fn of(slot: &mut Slot) -> Self;
}

macro_rules! arguments {
    ($($field:ident: $type:ty),*) => {$(
        impl Argument for *mut $type {
            fn of(slot: &mut Slot) -> Self {
                slot.passed = Some(|slot| slot.$field.iter().map(|&value| value.into()).collect());
                slot.$field.as_mut_ptr()
            }
        }

        impl Argument for *const $type {
            fn of(slot: &mut Slot) -> Self {
                <*mut $type>::of(slot)
            }
        }
    )*};
}
arguments!(doubles: f64, singles: f32, integers: i32);

#[derive(Clone)]
pub struct Call {
    pub routine: String,
    slots: BTreeMap<String, Slot>,
    /// What SPLINT returned.
    pub value: f64,
}

impl std::fmt::Debug for Call {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shown = self.slots.keys().filter(|name| !name.contains("wrk") && self.slots[*name].passed.is_some());
        write!(out, "{} {:?}", self.routine, shown.map(|name| (name, self.all(name))).collect::<BTreeMap<_, _>>())
    }
}

impl Call {
    pub fn new(routine: &str) -> Self {
        Self { routine: routine.into(), slots: BTreeMap::new(), value: 0.0 }.with("ier", 0)
    }

    /// With unit weights, IOPT = 0, S = 0 and ample room. A curve has x as its parameter, and y as its points.
    pub fn fitter(routine: &str, x: &[f64], y: &[f64], degree: usize) -> Self {
        let (m, dimensions, ends) =
            (x.len(), y.len().checked_div(x.len()).unwrap_or(1), [x.first(), x.last()].map(|end| *end.unwrap_or(&0.0)));
        let (nest, is_curve) = (m + 2 * degree + 2, ["parcur", "clocur", "concur"].contains(&routine));
        let for_each_knot = if ["cocosp", "concon"].contains(&routine) { 2 * nest + 9 } else { 45 };
        let (lwrk, nc, np) = (6 * m + nest * for_each_knot, nest * dimensions, 2 * (degree + 1) * dimensions);
        let mut call = Self::new(routine).with_all("w", &vec![1.0; m]).with_all("u", x);
        let counts = [
            ("m", m),
            ("k", degree),
            ("idim", dimensions),
            ("nest", nest),
            ("lwrk", lwrk),
            ("kwrk", lwrk),
            ("maxbin", nest),
        ];
        let lengths = [
            ("mx", y.len()),
            ("nc", nc),
            ("np", np),
            ("nb", 3 * dimensions),
            ("ne", 3 * dimensions),
            ("maxtr", 1),
            ("ipar", 1),
        ];
        for (name, count) in counts.into_iter().chain(lengths) {
            call.set(name, &[count as f64]);
        }
        let scalars = ["iopt", "s", "n", "fp", "ib", "ie"].map(|name| (name, 1));
        let arrays = [
            ("t", nest),
            ("c", nc),
            ("wrk", lwrk),
            ("iwrk", nest),
            ("xx", y.len()),
            ("cp", np),
            ("sx", m),
            ("bind", nest),
        ];
        for (name, len) in scalars.into_iter().chain(arrays).chain(["db", "de"].map(|name| (name, 3 * dimensions))) {
            call.set(name, &vec![0.0; len]);
        }
        let call = call.with("xb", ends[0]).with("ub", ends[0]).with("xe", ends[1]).with("ue", ends[1]);
        call.with_all("x", if is_curve { y } else { x }).with_all("y", y)
    }

    /// For IOPT = -1, or COCOSP.
    pub fn with_knots(self, interior: &[f64]) -> Self {
        let ends = ["xb", "xe"].map(|end| vec![self.get(end); self.get("k") as usize + 1]);
        let mut knots = [&ends[0], interior, &ends[1]].concat();
        let count = knots.len();
        knots.resize(count.max(self.all("t").len()), 0.0);
        self.with("iopt", -1).with("n", count as f64).with_all("t", &knots)
    }

    /// Of one coordinate. The results are in "y", and where there is a second array, in "z".
    pub fn evaluator(routine: &str, t: &[f64], c: &[f64], x: &[f64]) -> Self {
        let (order, room) = (t.len() - c.len(), x.len().max(3 * t.len()));
        let mut call = Self::new(routine).with_all("t", t).with_all("c", c).with_all("x", x).with("b", x[x.len() - 1]);
        let counts = [
            ("n", t.len()),
            ("k", order - 1),
            ("k1", order),
            ("l", order),
            ("m", x.len()),
            ("room", room),
            ("idim", 1),
        ];
        for (name, count) in counts.into_iter().chain(["nu", "e", "iopt", "count"].map(|name| (name, 0))) {
            call.set(name, &[count as f64]);
        }
        ["y", "z", "wrk"].into_iter().fold(call, |call, name| call.with_all(name, &vec![0.0; room]))
    }

    /// An evaluator of the spline that this call has fitted, for one coordinate.
    pub fn then(&self, routine: &str, coordinate: usize, x: &[f64]) -> Self {
        let (n, order) = (self.get("n") as usize, self.slots.get("k").map_or(3.0, |_| self.get("k")) as usize + 1);
        Self::evaluator(routine, &self.all("t")[..n], &self.all("c")[coordinate * n..][..n - order], x)
    }

    /// That spline's values. The points are in order.
    pub fn values(&self, coordinate: usize, x: &[f64]) -> Vec<f64> {
        let mut call = self.then("splev", coordinate, x);
        call.run(Dialect::Double);
        call.all("y")[..x.len()].to_vec()
    }

    pub fn set(&mut self, name: &str, values: &[f64]) {
        let integers = values.iter().map(|&value| value as i32).collect();
        self.slots
            .insert(name.into(), Slot { doubles: values.into(), singles: narrow(values), integers, passed: None });
    }

    pub fn with(self, name: &str, value: impl Into<f64>) -> Self {
        self.with_all(name, &[value.into()])
    }

    pub fn with_all(mut self, name: &str, values: &[f64]) -> Self {
        self.set(name, values);
        self
    }

    pub fn all(&self, name: &str) -> Vec<f64> {
        let slot = &self.slots[name];
        slot.passed.map_or_else(|| slot.doubles.clone(), |read| read(slot))
    }

    pub fn get(&self, name: &str) -> f64 {
        self.all(name)[0]
    }

    /// Returns IER. For a routine without one, that is 10 if the result is NaN.
    #[rustfmt::skip]
    pub fn run(&mut self, dialect: Dialect) -> i32 {
        let slots = &mut self.slots;
        macro_rules! call {
            ($function:ident $($name:ident)*) => { unsafe { $function($(Argument::of(slots.get_mut(stringify!($name)).unwrap())),*) } };
        }
        macro_rules! each {
            ($real:ident $double:ident $with_e:ident: $($name:ident)*) => {
                match dialect {
                    Dialect::Real => call!($real $($name)*).into(),
                    Dialect::Double => call!($double $($name)*),
                    Dialect::WithE => call!($with_e $($name)*),
                }
            };
        }
        match (self.routine.as_str(), dialect) {
            ("curfit", _) => each!(knotwork_fitpack_curfit_ knotwork_fitpack_r8_curfit_ knotwork_fitpack_e_curfit_:
                iopt m x y w xb xe k s nest n t c fp wrk lwrk iwrk ier),
            ("percur", _) => each!(knotwork_fitpack_percur_ knotwork_fitpack_r8_percur_ knotwork_fitpack_e_percur_:
                iopt m x y w k s nest n t c fp wrk lwrk iwrk ier),
            ("parcur", _) => each!(knotwork_fitpack_parcur_ knotwork_fitpack_r8_parcur_ knotwork_fitpack_e_parcur_:
                iopt ipar idim m u mx x w ub ue k s nest n t nc c fp wrk lwrk iwrk ier),
            ("clocur", _) => each!(knotwork_fitpack_clocur_ knotwork_fitpack_r8_clocur_ knotwork_fitpack_e_clocur_:
                iopt ipar idim m u mx x w k s nest n t nc c fp wrk lwrk iwrk ier),
            ("concur", _) => each!(knotwork_fitpack_concur_ knotwork_fitpack_r8_concur_ knotwork_fitpack_e_concur_:
                iopt idim m u mx x xx w ib db nb ie de ne k s nest n t nc c np cp fp wrk lwrk iwrk ier),
            ("cocosp", _) => each!(knotwork_fitpack_cocosp_ knotwork_fitpack_r8_cocosp_ knotwork_fitpack_e_cocosp_:
                m x y w n t e maxtr maxbin c fp sx bind wrk lwrk iwrk kwrk ier),
            ("concon", _) => each!(knotwork_fitpack_concon_ knotwork_fitpack_r8_concon_ knotwork_fitpack_e_concon_:
                iopt m x y w v s nest maxtr maxbin n t c fp sx bind wrk lwrk iwrk kwrk ier),
            ("splev", Dialect::Real) => call!(knotwork_fitpack_splev_ t n c k x y m ier),
            ("splev", Dialect::Double) => call!(knotwork_fitpack_r8_splev_ t n c k x y m ier),
            ("splev", Dialect::WithE) => call!(knotwork_fitpack_e_splev_ t n c k x y m e ier),
            ("splder", Dialect::Real) => call!(knotwork_fitpack_splder_ t n c k nu x y m wrk ier),
            ("splder", Dialect::Double) => call!(knotwork_fitpack_r8_splder_ t n c k nu x y m wrk ier),
            ("splder", Dialect::WithE) => call!(knotwork_fitpack_e_splder_ t n c k nu x y m e wrk ier),
            ("spalde", _) => each!(knotwork_fitpack_spalde_ knotwork_fitpack_r8_spalde_ knotwork_fitpack_e_spalde_:
                t n c k1 x y ier),
            ("sproot", _) => each!(knotwork_fitpack_sproot_ knotwork_fitpack_r8_sproot_ knotwork_fitpack_e_sproot_:
                t n c y room count ier),
            ("fourco", _) => each!(knotwork_fitpack_fourco_ knotwork_fitpack_r8_fourco_ knotwork_fitpack_e_fourco_:
                t n c x m y z wrk wrk ier),
            ("insert", _) => each!(knotwork_fitpack_insert_ knotwork_fitpack_r8_insert_ knotwork_fitpack_e_insert_:
                iopt t n c k x y count z room ier),
            ("curev", _) => each!(knotwork_fitpack_curev_ knotwork_fitpack_r8_curev_ knotwork_fitpack_e_curev_:
                idim t n c n k x m y room ier),
            ("cualde", _) => each!(knotwork_fitpack_cualde_ knotwork_fitpack_r8_cualde_ knotwork_fitpack_e_cualde_:
                idim t n c n k1 x y room ier),
            ("fpchec", _) => each!(knotwork_fitpack_fpchec_ knotwork_fitpack_r8_fpchec_ knotwork_fitpack_e_fpchec_:
                x m t n k ier),
            ("splint", _) => {
                self.value = each!(knotwork_fitpack_splint_ knotwork_fitpack_r8_splint_ knotwork_fitpack_e_splint_: t n c k x b y);
                return if self.value.is_nan() { 10 } else { 0 };
            }
            ("fpbspl", _) => {
                let () = each!(knotwork_fitpack_fpbspl_ knotwork_fitpack_r8_fpbspl_ knotwork_fitpack_e_fpbspl_: t n k x l y);
                return if slots["y"].doubles[0].is_nan() || slots["y"].singles[0].is_nan() { 10 } else { 0 };
            }
            (other, _) => panic!("FITPACK has no {other}"),
        }
        slots["ier"].integers[0]
    }

    /// Runs, and must give this code.
    #[track_caller]
    pub fn giving(mut self, dialect: Dialect, ier: i32) -> Self {
        assert_eq!(self.run(dialect), ier, "{dialect:?}, {}: {self:?}", last_error());
        self
    }
}
