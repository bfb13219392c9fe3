//! Writes a cubic interpolant's knots, coefficients and rows.

use super::bends::{Closure, solve, solve_periodic};
use crate::number::Number;
use crate::simd::{Kernel, Lanes};
use crate::spline::{Sections, knots};

pub(super) struct Construction<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub closures: [Closure; 2],
    pub bends: &'a mut [f64],
    pub out: Sections<'a>,
}

impl Kernel for Construction<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { x, y, closures, bends, out } = self;
        let Sections { knots, coefficients, lefts, rows } = out;
        // Each section is scratch space until its turn comes.
        if closures[0] == Closure::Periodic {
            solve_periodic::<L>(x, y, &mut knots[..x.len()], rows, bends);
        } else {
            solve::<L>(x, y, closures, &mut knots[..x.len()], bends);
        }

        let (last, [first, end]) = (x.len() - 1, closures.map(|closure| usize::from(closure == Closure::NotAKnot)));
        let (sites, pieces) = (first..=last - end, lefts.len());
        let bends = &mut bends[sites.clone()];
        knots[3..pieces + 4].copy_from_slice(&x[sites.clone()]);
        knots[..4].fill(x[0]);
        knots[pieces + 3..].fill(x[last]);
        if closures[0] == Closure::Periodic {
            knots::make_periodic(knots, 4);
        }
        lefts.copy_from_slice(&knots[3..pieces + 3]);
        coefficients[1..pieces + 2].copy_from_slice(&y[sites]);
        (coefficients[0], coefficients[1], coefficients[pieces + 1]) = (y[0], y[0], y[last]);

        let (gap, rise) = (x[last] - knots[pieces + 2], y[last] - coefficients[pieces]);
        write_pieces(zero, &knots[2..pieces + 4], bends, &mut coefficients[1..pieces + 2], rows);
        let last_step = rise + gap * gap * (bends[pieces - 1] + 2.0 * bends[pieces]);
        (coefficients[pieces + 1], coefficients[pieces + 2]) = (y[last] - last_step / 3.0, y[last]);
        if closures[0] == Closure::Periodic {
            coefficients[0] = coefficients[pieces];
            coefficients.copy_within(1..3, pieces + 1);
        }
    }
}

/// `knots` starts one before the first piece. `values` has those at the knots, and all but the last
/// become the coefficients of the B-splines that are centred there.
#[inline(always)]
fn write_pieces<L: Lanes>(zero: L, knots: &[f64], bends: &[f64], values: &mut [f64], rows: &mut [f64]) {
    let (rows, mut done) = (rows.as_chunks_mut::<6>().0, 0);
    for rows in rows.chunks_exact_mut(L::LEN) {
        let (knots, bends) = (&knots[done..][..L::LEN + 2], &bends[done..][..=L::LEN]);
        let values = &mut values[done..][..=L::LEN];
        let (coefficient, row) = piece(
            [zero.load(knots), zero.load(&knots[1..]), zero.load(&knots[2..])],
            [zero.load(values), zero.load(&values[1..])],
            [zero.load(bends), zero.load(&bends[1..])],
        );
        coefficient.store(values);
        for lane in 0..L::LEN {
            for entry in 0..6 {
                rows[lane][entry] = row[entry].lanes()[lane];
            }
        }
        done += L::LEN;
    }
    for at in done..rows.len() {
        let knots = [knots[at], knots[at + 1], knots[at + 2]];
        (values[at], rows[at]) = piece(knots, [values[at], values[at + 1]], [bends[at], bends[at + 1]]);
    }
}

/// The coefficient at a piece's left end, which is the polar form at the three knots, and the piece's row.
#[inline(always)]
fn piece<N: Number>([before, left, right]: [N; 3], values: [N; 2], bends: [N; 2]) -> (N, [N; 6]) {
    let (earlier, gap) = (left - before, right - left);
    let unit = gap.scaled(0.5);
    let (origin, scale) = (left + unit, unit.reciprocal());
    // The powers of (x - left) / unit.
    let square = unit * unit;
    let (second, third) = (bends[0].scaled(3.0) * square, (bends[1] - bends[0]).scaled(0.5) * square);
    let first = third.scaled_plus(-4.0, second.scaled_plus(-2.0, (values[1] - values[0]).scaled(0.5)));
    let behind = earlier * scale;
    let coefficient =
        ((behind.constant(2.0) - behind) * first - (behind + behind) * second).scaled_plus(1.0 / 3.0, values[0]);

    // In a short interval far from zero, the origin is rounded well away from the middle.
    let at = (origin - left) * scale;
    let (once, twice) = (third.times_plus(at, second), third * (at + at));
    let chord = once.times_plus(at, first);
    let slope = third.times_plus(at, once).times_plus(at, chord);
    (coefficient, [origin, scale, chord.times_plus(at, values[0]), slope, once + twice, third])
}
