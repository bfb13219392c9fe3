"""The work that is timed. Cubic, in double precision and on even x, unless its name says otherwise."""

import ctypes as ct
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from scipy import interpolate as si

import bindings
from bindings import Array, Knotwork, address
from looping import compiled
from timing import Contest, Row, row


def wave(count: int, frequency: float = 20, uneven: bool = False) -> tuple[Array, Array]:
    """sin(frequency x) on [0, 1], with noise whose root mean square is exactly 0.1."""
    rng = np.random.default_rng(1)
    x = np.sort(rng.random(count)) if uneven else np.linspace(0, 1, count)
    noise = rng.normal(size=count)
    return x, np.sin(frequency * x) + 0.1 * noise / np.sqrt(np.mean(noise**2))


def clamped(breaks: Array, degree: int) -> Array:
    return np.concatenate([breaks[:1].repeat(degree), breaks, breaks[-1:].repeat(degree)])


def both(ours: Callable[[], Array], peer: Callable[[], Array]) -> Callable[[], tuple[Array, Array]]:
    return lambda: (ours().copy(), peer())


class Job(ct.Structure):
    _fields_ = [
        ("n", ct.c_int32),
        ("count", ct.c_int32),
        *[(name, ct.c_void_p) for name in ("t", "c", "x", "l", "out")],
    ]


class Contests:
    def __init__(self, knotwork: Knotwork, scratch: Path) -> None:
        self.knotwork, self.ours, self.scratch = knotwork, knotwork.library, scratch

    @cached_property
    def loops(self) -> ct.CDLL:
        return compiled(self.scratch, "loops", "-lgsl", "-lgslcblas")

    @cached_property
    def listing(self) -> ct.CDLL | None:
        return bindings.listings(self.scratch, double=True)

    @cached_property
    def single_listing(self) -> ct.CDLL | None:
        return bindings.listings(self.scratch, double=False)

    def smoot(self, work: str, data: tuple[Array, Array], goal: float = 1, degree: int = 3) -> Contest:
        assert self.listing and self.single_listing
        (x, y), single = data, data[0].dtype == np.float32
        repeats = max(1, 20_000 // len(x))
        routines = (
            (self.ours.smoot_, self.single_listing.smoot_) if single else (self.ours.smootd_, self.listing.smoot_)
        )
        looped = [partial(self.loops.loop_smoot, routine, repeats) for routine in routines]
        ours, peer = (bindings.smoot(loop, x, y, np.full_like(x, 100), degree, len(x)) for loop in looped)

        def curves() -> tuple[Array, Array]:
            (our_code, *our_spline), (peer_code, *peer_spline) = ours(), peer()
            assert our_code == peer_code and np.allclose(our_spline[0], peer_spline[0], rtol=1e-6, atol=0)
            return si.BSpline(*our_spline, degree)(x), si.BSpline(*peer_spline, degree)(x)

        work += f", {len(ours()[1]):,} knots"
        return Contest(work, "listing", ours, peer, repeats * len(x), curves, 1e-3 if single else 1e-7, goal)

    def smooth(self, work: str, data: tuple[Array, Array], goal: float = 1) -> Contest:
        """Both reach S only roughly alike: the listing stops at its first overshoot."""
        assert self.listing
        arguments = (*data, np.full(len(data[0]), 0.1), 0.98 * len(data[0]))
        ours, peer = bindings.smooth(self.ours.smoothd_, *arguments), bindings.smooth(self.listing.smooth_, *arguments)
        return Contest(work, "listing", ours, peer, len(data[0]), lambda: (ours()[0], peer()[0]), 1e-3, goal)

    def splfit(self, work: str, data: tuple[Array, Array], breaks: Array, goal: float = 1) -> Contest:
        (x, y), w = data, np.full(len(data[0]), 10.0)
        ours = self.knotwork.splfit(x, y, w, breaks)

        def peer() -> Array:
            return np.asarray(si.splrep(x, y, w, 0.0, 1.0, task=-1, t=breaks[1:-1])[1][:-4])

        return Contest(work, "FITPACK", ours, peer, len(x), both(ours, peer), 1e-9, goal)

    def automatic(self, work: str, rule: str, goal: float) -> Contest:
        """x is in units of its step, the only ones in which SciPy's search finds the minimum."""
        x, y = np.arange(1e4), wave(10_000, 2000)[1]

        def ours() -> Array:
            return self.knotwork.fit(x, y, smoothing=bindings.RULES[rule.lower()])[0](x)

        def peer() -> Array:
            return np.asarray(si.make_smoothing_spline(x, y)(x))

        tolerance = 1e-5 if rule == "GCV" else 0.1
        return Contest(work, "SciPy's GCV", ours, peer, len(x), both(ours, peer), tolerance, goal)

    def evaluation(self, work: str, x: Array, breaks: Array, goal: float = 1, degree: int = 3) -> Contest:
        t, c = clamped(breaks, degree), np.random.default_rng(2).normal(size=len(breaks) + degree - 1)
        spline = si.BSpline(t, c, degree)
        peer_name, evaluator = ("BSpline", spline) if "BSpline" in work else ("PPoly", si.PPoly.from_spline(spline))
        ours, peer = self.knotwork.from_bspline(t, c, degree).evaluator(x), partial(evaluator, x)
        return Contest(work, peer_name, ours, peer, len(x), both(ours, peer), 1e-12, goal)

    def calls(self, work: str, routine: str, intervals: int, goal: float = 1, count: int = 4000) -> Contest:
        rng, t = np.random.default_rng(3), clamped(np.linspace(0, 1, intervals + 1), 3)
        if routine == "SPLINT":
            t = np.arange(-3, intervals + 4) / intervals
        c, x, out = rng.normal(size=len(t) - 4), 0.999 * rng.random(count), np.zeros(count)
        arrays = [t, c, x, np.searchsorted(t, x, "right").astype(np.int32), out]

        def runner(loop: Callable[..., None]) -> Callable[[], Array]:
            def run() -> Array:
                loop(ct.byref(Job(len(t), len(x), *map(address, arrays))))
                return out

            return run

        loop = getattr(self.loops, f"loop_{routine.lower()}")
        ours = runner(partial(loop, getattr(self.ours, f"{routine.lower()}d_")))
        is_gsl = routine == "TG03A"
        peer = runner(self.loops.loop_gsl if is_gsl else partial(loop, getattr(self.listing, f"{routine.lower()}_")))
        return Contest(work, "GSL" if is_gsl else "listing", ours, peer, len(x), both(ours, peer), 1e-11, goal)

    def against_listings(self) -> Iterator[Row]:
        x, y = wave(100_000)
        yield row("SMOOT, 1e5 points of sin 20x", self.smoot, (x, y), 50)
        yield row("SMOOT, 1e5 points of sin 2000x", self.smoot, wave(100_000, 2000), 25)
        yield row("SMOOT, 1,000 points", self.smoot, wave(1000), 12)
        yield row("SMOOT, 100 points", self.smoot, wave(100), 4)
        yield row("SMOOT, 1e5 points in REAL", self.smoot, (x.astype(np.float32), y.astype(np.float32)))
        yield row("SMOOT, 1e5 points, degree 2", self.smoot, (x, y), degree=2)
        yield row("SMOOT, 1e5 points, degree 5", self.smoot, (x, y), degree=5)
        yield row("SMOOT, 1e5 random points", self.smoot, wave(100_000, uneven=True))
        yield row("SMOOT, 1e5 clustered points", self.smoot, (x**4, y))
        yield row("SMOOTH, 1e6 points", self.smooth, wave(1_000_000), 4)
        yield row("SMOOTH, 1,000 points", self.smooth, wave(1000))
        yield row("One call of DERIV, 1,000 intervals", self.calls, "DERIV", 1000, 1.5)
        yield row("One call of SPLINT, 10,000 intervals", self.calls, "SPLINT", 10_000, 20)

    def against_libraries(self) -> Iterator[Row]:
        even, (x, y) = np.linspace(0, 1, 1001), wave(1_000_000)
        shuffled = np.random.default_rng(4).permutation(x)
        yield row("One call of TG03A, 10 intervals", self.calls, "TG03A", 10, 1.5)
        yield row("One call of TG03A, 1,000 intervals", self.calls, "TG03A", 1000, 1.5)
        yield row("SPLFIT, 1e6 points, 1,000 intervals", self.splfit, (x, y), even, 20)
        yield row("SPLFIT, 1e6 random points", self.splfit, wave(1_000_000, uneven=True), even)
        yield row("SPLFIT, 1e6 points, clustered knots", self.splfit, (x**4, y), even**4)
        yield row("SPLFIT, 5 points an interval", self.splfit, wave(5000), even, 5)
        for name, rule in (("default", "automatic"), ("REML", "REML"), ("GCV", "GCV")):
            yield row(f"Automatic smoothing by {name}, 1e4 points", self.automatic, rule, 300)
        yield row("Evaluation, 1e6 sorted points, 1,000 intervals", self.evaluation, x, even, 15)
        yield row("Evaluation, in random order", self.evaluation, shuffled, even, 15)
        yield row("Evaluation, sorted, against BSpline", self.evaluation, x, even)
        for order, points in (("sorted", x), ("random", shuffled)):
            yield row(f"Evaluation, {order}, degree 2", self.evaluation, points, even, degree=2)
            yield row(f"Evaluation, {order}, degree 5", self.evaluation, points, even, degree=5)
            goal = 10 if order == "random" else 1
            yield row(f"Evaluation, {order}, clustered knots", self.evaluation, points**8, even**8, goal)
        inside = [(2 * points - 1) ** 7 for points in (shuffled, even)]
        yield row("Evaluation, random, a cluster inside", self.evaluation, inside[0], inside[1])
        yield row("Evaluation, sorted, 2 points an interval", self.evaluation, x[::500].copy(), even)
