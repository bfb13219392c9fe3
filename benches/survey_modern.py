"""The survey's entries for the modern interface, but for evaluation, interpolation, automatic smoothing and errors."""

import ctypes as ct
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.interpolate import BSpline, PPoly, make_interp_spline

import bindings
from bindings import Array, Knotwork, Spline, address, integer
from contests import both
from gcv_bindings import SIMBODY_GCVSPL, gcvspl, simbody
from looping import argument_list, calls_for
from survey_families import inner_values, task_of
from survey_peers import Entry, Peers, breaks_for, giving, random_points, random_spline, sine, times
from timing import Contest

ADAPTIVE_KNOTS = 5
GCVSPL_FREEDOM = 4
GRID = np.linspace(0, 1, 1000)


class Maker:
    """Repeats a call whose last argument receives splines, and keeps the latest."""

    def __init__(
        self, peers: Peers, name: str, arguments: list[Array | ct.c_void_p | int], calls: int, count: int = 1
    ) -> None:
        self.knotwork, self.handles, self.arguments = peers.classic.knotwork, (ct.c_void_p * count)(), arguments
        self.borrowed: object = None
        """What the arguments hold only the address of."""
        library, pointers = self.knotwork.library, argument_list([*arguments, ct.addressof(self.handles)])
        self.loop = partial(
            peers.loops.loop_making, library[name], library.knotwork_free, calls, pointers, count, self.handles
        )

    def __call__(self) -> None:
        self.knotwork.check(self.loop())

    def __del__(self) -> None:
        for handle in self.handles:
            self.knotwork.library.knotwork_free(ct.c_void_p(handle))

    def values(self, x: Array) -> Array:
        """Of the first spline of a new call."""
        self()
        spline, self.handles[0] = Spline(self.knotwork, ct.c_void_p(self.handles[0])), None
        return spline(x)


@dataclass
class Modern:
    peers: Peers

    @property
    def knotwork(self) -> Knotwork:
        return self.peers.classic.knotwork

    def fit(self, x: Array, y: Array, sigma: float, **settings: object) -> Maker:
        """One spline for each row of y."""
        options, columns = bindings.Options(size=ct.sizeof(bindings.Options), **settings), y.size // len(x)
        arrays = [x, y, np.full(len(x), sigma), np.frombuffer(bytes(options), np.uint8)]
        return Maker(self.peers, "knotwork_smooth_columns", [len(x), columns, *arrays], calls_for(y.size), columns)

    def against_b_splines(
        self, work: str, count: int, ours: Maker, peer: Callable[[], tuple[Array, Array]], tolerance: float
    ) -> Contest:
        def answers() -> tuple[Array, Array]:
            return ours.values(GRID), BSpline(*peer(), 3)(GRID)

        return Contest(work, "", ours, peer, calls_for(count) * count, answers, tolerance)

    def least_squares(self, work: str, count: int) -> Contest:
        data, breaks = sine(count), breaks_for(count)
        ours = self.fit(
            *data, 0.1, method=bindings.METHODS["least squares"], knot_count=len(breaks) - 2, knots=address(breaks[1:])
        )
        ours.borrowed = breaks
        return self.against_b_splines(work, count, ours, self.peers.least_squares(*data, breaks), 1e-9)

    def automatic_knots(self, work: str, count: int) -> Contest:
        """The listing stops within 1% of its target, so ours is asked for the residual that it reached."""
        (x, y), listing = sine(count), self.peers.listing()
        routine = partial(self.peers.classic.loops.loop_smoot, listing.smoot_, calls_for(count))
        peer = bindings.smoot(routine, x, y, np.full(count, 100.0), 3, count)
        reached = 100 * np.sum((y - BSpline(*peer()[1:], 3)(x)) ** 2)
        method, rule = bindings.METHODS["automatic knots"], bindings.RULES["residual"]
        ours = self.fit(x, y, 0.1, method=method, smoothing=rule, amount=reached)
        return self.against_b_splines(work, count, ours, lambda: peer()[1:], 1e-3)

    def adaptive_knots(self, work: str, count: int) -> Contest:
        data = sine(count)
        ours = self.fit(*data, 0.1, method=ADAPTIVE_KNOTS, smoothing=bindings.RULES["residual"], amount=count)
        return self.against_b_splines(work, count, ours, self.peers.curfit(*data, s=count), 1e-6)

    def given_residual(self, work: str, count: int) -> Contest:
        (x, y), calls, target = sine(count), calls_for(count), 0.98 * count
        peer = bindings.smooth(
            self.peers.looper.looped(self.peers.listing().smooth_, calls), x, y, np.full(count, 0.1), target
        )
        ours = self.fit(x, y, 0.1, smoothing=bindings.RULES["residual"], amount=target)
        return Contest(work, "", ours, peer, calls * count, lambda: (ours.values(x), peer()[0]), 1e-3)

    def given_amount(self, rule: str, columns: int, work: str, count: int) -> Contest:
        task = task_of(2, "6 Hz cut-off", count)
        y, calls = task.y.repeat(columns, axis=0), calls_for(count * columns)
        # GCVSPL takes the residual's degrees of freedom, and finds them only roughly.
        amount, mode, tolerance = (
            (task.mode()[1], task.mode(), 1e-9)
            if rule == "penalty"
            else (0.3 * count, (GCVSPL_FREEDOM, 0.7 * count), 1e-4)
        )
        ours = self.fit(task.x, y, 1.0, smoothing=bindings.RULES[rule], amount=amount)
        peer = gcvspl(self.peers.looper.looped(simbody(SIMBODY_GCVSPL), calls), task.x, y, 2, *mode)
        answers = both(lambda: ours.values(task.x[3:-3]), lambda: inner_values(peer()[0][0]))
        return Contest(work, "", ours, peer, calls * count, answers, tolerance)

    def from_bspline(self, work: str, knots: int) -> Contest:
        """Both work out the power form of every piece."""
        spline, calls = random_spline(knots), calls_for(20 * knots)
        ours = Maker(self.peers, "knotwork_from_bspline", [3, knots, spline.t, len(spline.c), spline.c, 0], calls)
        peer = times(calls, lambda: PPoly.from_spline(spline))
        return Contest(work, "", ours, peer, calls * knots, lambda: (ours.values(GRID), peer()(GRID)), 1e-9)

    def derivative(self, order: int, work: str, knots: int) -> Contest:
        """The peer is PPoly, since a result of ours also has its power form."""
        spline, calls = random_spline(knots), calls_for(20 * knots)
        own, pieces = self.knotwork.from_bspline(spline.t, spline.c, 3), PPoly.from_spline(spline)
        ours = Maker(self.peers, "knotwork_derivative", [own.handle, order], calls)
        ours.borrowed = own
        peer = times(calls, lambda: pieces.derivative(order))
        return Contest(work, "", ours, peer, calls * knots, lambda: (ours.values(GRID), peer()(GRID)), 1e-9)

    def integral(self, work: str, knots: int) -> Contest:
        (x, y), loops = sine(knots), self.peers.loops
        spline = make_interp_spline(x, y, bc_type="natural")
        own, limits = (
            self.knotwork.from_bspline(spline.t, spline.c, 3),
            np.sort(random_points(knots).reshape(2, -1), axis=0),
        )
        loops.natural_spline.restype = ct.c_void_p
        theirs = ct.c_void_p(loops.natural_spline(ct.c_size_t(knots), address(x), address(y)))
        out = np.ones(limits.shape[1])
        rest = [len(out), address(limits[0]), address(limits[1]), address(out)]
        integrate = self.knotwork.library.knotwork_integrate
        ours = giving(lambda: self.knotwork.check(loops.loop_integrate(integrate, own.handle, *rest)), lambda: out)
        peer = giving(partial(loops.loop_gsl_integrate, theirs, *rest), lambda: out)
        weakref.finalize(peer, loops.gsl_spline_free, theirs)
        return Contest(work, "", ours, peer, len(out), both(ours, peer), 1e-9)

    def roots(self, work: str, knots: int) -> Contest:
        spline, calls, out, count = random_spline(knots), calls_for(knots), np.ones(3 * knots), np.zeros(1, np.uintp)
        own, loop = self.knotwork.from_bspline(spline.t, spline.c, 3), self.peers.loops.loop_roots
        rest = [calls, ct.c_size_t(len(out)), address(out), address(count)]
        ours = giving(
            lambda: self.knotwork.check(loop(self.knotwork.library.knotwork_roots, own.handle, *rest)),
            lambda: out[: count[0]],
        )
        found = integer(0)
        arguments = [
            spline.t,
            integer(knots),
            spline.c,
            integer(len(spline.c)),
            out,
            integer(len(out)),
            found,
            integer(0),
        ]
        peer = giving(
            self.peers.looper.repeated(self.peers.fitpack.peer.routine("sproot"), arguments, calls),
            lambda: out[: found[0]],
        )
        return Contest(work, "", ours, peer, calls * knots, both(ours, peer), 1e-8)

    def extrema(self, work: str, knots: int) -> Contest:
        spline, calls, out, count = (
            random_spline(knots),
            calls_for(20 * knots),
            np.ones(2 * knots),
            np.zeros(1, np.uintp),
        )
        own, pieces = self.knotwork.from_bspline(spline.t, spline.c, 3), PPoly.from_spline(spline)
        looped = self.peers.looper.looped(self.knotwork.library.knotwork_extrema, calls)
        ours = giving(lambda: looped(own.handle, len(out), out, 0, count), lambda: out[: count[0]])
        peer = times(calls, lambda: pieces.derivative().roots(extrapolate=False))
        return Contest(work, "", ours, peer, calls * knots, both(ours, lambda: np.sort(peer())), 1e-9)

    def __iter__(self) -> Iterator[Entry]:
        yield Entry("Least squares, 5 points an interval", "CURFIT", "points", self.least_squares)
        yield Entry("Automatic knots, given residual", "SMOOT's listing", "points", self.automatic_knots)
        yield Entry("Adaptive knots, given residual", "CURFIT", "points", self.adaptive_knots)
        yield Entry("Smoothing, given residual", "SMOOTH's listing", "points", self.given_residual)
        for work, rule, columns in (
            ("penalty", "penalty", 1),
            ("penalty, 8 columns", "penalty", 8),
            ("degrees of freedom", "freedom", 1),
        ):
            yield Entry(f"Smoothing, given {work}", "Simbody", "points", partial(self.given_amount, rule, columns))
        yield Entry("knotwork_from_bspline", "SciPy", "knots", self.from_bspline)
        yield Entry("knotwork_derivative", "SciPy", "knots", partial(self.derivative, 1))
        yield Entry("knotwork_derivative, antiderivative", "SciPy", "knots", partial(self.derivative, -1))
        yield Entry("knotwork_integrate, random limits", "GSL", "knots", self.integral)
        yield Entry("knotwork_roots", "SPROOT", "knots", self.roots)
        yield Entry("knotwork_extrema", "SciPy", "knots", self.extrema)
